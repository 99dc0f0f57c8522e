//! The runtime, through its public API.

mod catalog;
mod model;
