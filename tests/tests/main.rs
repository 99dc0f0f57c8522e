//! One binary for all the tests, so that it links once.

mod binding;
mod error_codes;
mod generated_crates;
mod generator;
mod packages;
