//! The runtime, through its public API.

mod catalog;
mod model;
mod part21;
