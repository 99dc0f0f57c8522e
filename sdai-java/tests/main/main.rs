//! Builds the jar from the library that cargo has just built, and runs Java programs on it.

mod first_use;
mod generated;
mod manual;
mod released;
mod suite;
mod workbench;
