//! Ready-made typed modules for `sdai-runtime`, for use without running the generator.
//!
//! Use [`workshop`], a small example schema, to try the typed API. The other modules cover the
//! standard's own schemas: file headers, and schemas and sessions as data. IFC and the STEP
//! application protocols are not included; generate their modules with `sdai-codegen`.
//!
//! ```
//! use sdai_runtime::Model;
//! use sdai_schemas::workshop::{self, Customer};
//!
//! let mut model = Model::new(workshop::schema());
//! let club = model.insert(Customer { id: 1, name: "Touring club".into(), bicycles: vec![] })?;
//! assert!(model.get(club)?.jobs()?.is_empty());
//! # Ok::<(), sdai_runtime::Error>(())
//! ```

/// Schemas as data (ISO 10303-22, clause 6): the types for an [`sdai_runtime::Dictionary`].
#[path = "generated/sdai_dictionary_schema.rs"]
pub mod dictionary;

/// The header section of an exchange file (ISO 10303-21).
#[path = "generated/header_section_schema.rs"]
pub mod header;

/// The kinds of value that the operations of the SDAI take (ISO 10303-22, clause 9).
#[path = "generated/sdai_parameter_data_schema.rs"]
pub mod parameter_data;

/// Models, schema instances, extents and scopes as data (ISO 10303-22, clause 8).
#[path = "generated/sdai_population_schema.rs"]
pub mod population;

/// A session as data (ISO 10303-22, clause 7), with all of [`population`] and [`dictionary`]: the
/// types for [`Session::data`](sdai_runtime::session::Session::data).
#[path = "generated/sdai_session_schema.rs"]
pub mod session;

/// A bicycle workshop: an example schema that uses every construct of EXPRESS.
#[path = "generated/workshop.rs"]
pub mod workshop;
