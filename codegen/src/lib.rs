//! Generate typed Rust code from an EXPRESS schema (ISO 10303-11), such as IFC4 or AP242.
//!
//! The generated module runs on `sdai-runtime`. It lets the compiler check the entity names,
//! attribute names and value types in your program.
//!
//! # From a build script
//!
//! Add this crate as a build dependency and `sdai-runtime` as a dependency. Then write `build.rs`:
//!
//! ```no_run
//! fn main() -> Result<(), sdai_codegen::Error> {
//!     sdai_codegen::Config::new().compile(&["schemas/ifc4.exp"])
//! }
//! ```
//!
//! Include the module in your crate with `mod ifc4 { sdai_runtime::include_schema!("ifc4"); }`.
//!
//! # What you get
//!
//! | in the schema | in the module |
//! |---|---|
//! | the schema itself | `schema()`, to pass to `Model::read` or `Model::new` |
//! | an entity, such as `IfcWall` | the struct `IfcWall` to create an instance, and the view `IfcWallRef` to read one |
//! | an attribute, such as `IfcRoot.Name` | the getter `name()`, and the constant `IfcRoot::NAME` for `Model::set` |
//! | an enumeration or a select | an enum |
//! | any other defined type | a type alias |
//!
//! # Options
//!
//! A large schema takes a while to compile. [`Config::only`] generates just the entities that you
//! use. [`Config::out_dir`] writes code for you to check in, and [`Config::package`] writes a whole
//! crate. [`Config::common`] generates one module for several schemas, such as the releases of IFC.
//! [`Config::language`] generates Java instead. [`Config`] lists the other options.

mod build_script;
mod common;
mod config;
mod emit;
mod error;
mod generate;
mod java;
mod language;
mod naming;
mod options;
mod output;
mod package;
mod plan;
#[doc(hidden)]
pub mod python;

pub use config::Config;
pub use error::Error;
pub use language::Language;
pub use output::Output;
