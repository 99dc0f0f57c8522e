//! The native library of `sdai4j`, the Java binding of the SDAI (ISO/TS 10303-27).
//!
//! This crate has no Rust API. `cargo xtask java` puts it into a jar with the classes in `java/`.
//! The manual is `docs/java.md` in the repository.

mod arguments;
mod failure;
mod natives;
mod operations;
mod reading;
mod state;
mod wire;
mod writing;
