//! Generates a typed Rust module from an EXPRESS schema (ISO 10303-11), for `sdai-runtime`.
//!
//! In `build.rs`:
//!
//! ```no_run
//! fn main() -> Result<(), sdai_codegen::Error> {
//!     sdai_codegen::Config::new().compile(&["schemas/ifc4.exp"])
//! }
//! ```
//!
//! In the crate, `mod ifc4 { sdai_runtime::include_schema!("ifc4"); }` then gives a struct and a
//! view for each entity, and an enum or an alias for each defined type. [`Config`] has the options.

mod build_script;
mod config;
mod emit;
mod error;
mod generate;
mod naming;
mod options;
mod output;
mod package;
mod plan;

pub use config::Config;
pub use error::Error;
pub use output::Output;
