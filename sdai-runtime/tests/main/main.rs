//! The runtime, through its public API.

mod catalog;
mod dictionary;
mod model;
mod part21;
