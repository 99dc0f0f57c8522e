//! Ready-made typed modules, generated from the `.exp` files of this package.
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

/// The header section of an exchange file (ISO 10303-21).
#[path = "generated/header_section_schema.rs"]
pub mod header;

/// A bicycle workshop: an example with every construct of EXPRESS.
#[path = "generated/workshop.rs"]
pub mod workshop;
