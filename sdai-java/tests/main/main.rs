//! Builds the jar from the library that cargo has just built, and runs Java programs on it.

mod generated;
mod manual;
mod suite;
mod workbench;
