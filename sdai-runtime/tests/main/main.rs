//! The runtime, through its public API.

mod catalog;
mod dictionary;
mod evaluation;
mod model;
mod part21;
mod session;
mod session_data;
mod tools;
