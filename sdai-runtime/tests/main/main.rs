//! The runtime, through its public API.

mod catalog;
mod dictionary;
mod evaluation;
mod graph;
mod model;
mod part21;
#[cfg(feature = "sqlite")]
mod repositories;
mod session;
mod session_data;
mod tools;
