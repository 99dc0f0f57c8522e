//! Models, Part 21 files and validation for STEP and IFC data (ISO 10303).
//!
//! A [`Model`] holds the instances of one [`Schema`]. They can be reached by name, as here, or
//! through the typed module that `sdai-codegen` generates. Both see the same data.
//!
//! ```
//! use sdai_runtime::{Model, Schema};
//!
//! let schema = Schema::parse(
//!     "SCHEMA library;
//!      ENTITY author; name : STRING; INVERSE books : SET OF book FOR written_by; END_ENTITY;
//!      ENTITY book; title : STRING; written_by : author; END_ENTITY;
//!      END_SCHEMA;",
//! )?;
//! let mut model = Model::new(&schema);
//! let author = model.create("author", [("name", "Homer".into())])?;
//! model.create("book", [("title", "Odyssey".into()), ("written_by", author.into())])?;
//!
//! let books = model.instance(author)?.get("books")?;
//! assert_eq!(books.to_string(), "(#2)");
//! # Ok::<(), sdai_runtime::Error>(())
//! ```
//!
//! # Features
//!
//! | feature | default | adds |
//! |---|---|---|
//! | `archives` | yes | reading and writing zip and gzip |
//! | `parallel` | yes | several threads for a large model |
//! | `derive` | no | the derives of `sdai-derive`, in the module `mapping` |
//! | `sqlite` | no | repositories in SQLite files |
//! | `postgres` | no | repositories in PostgreSQL |

// Stores and sessions keep a few fields and methods that only storage reads.
#![cfg_attr(not(any(feature = "sqlite", feature = "postgres")), allow(dead_code))]

mod catalog;
mod conversions;
mod diagnostic;
pub mod dictionary;
mod error;
mod eval;
mod ids;
mod location;
mod logical;
pub mod mapping;
mod model;
pub mod part21;
mod progress;
mod schema;
pub mod session;
#[cfg(any(feature = "sqlite", feature = "postgres"))]
mod storage;
mod store;
mod text;
pub mod tools;
pub mod typed;
mod validate;
mod value;

#[doc(hidden)]
pub use catalog::Rank;
pub use catalog::{Catalog, CatalogEntry};
pub use diagnostic::{Diagnostic, Severity};
pub use dictionary::Dictionary;
pub use error::{Error, ErrorCode, Operation, Result};
pub use eval::{Budget, Evaluator, Evidence, Expression};
/// The declarations of a [`Schema`]: entities, attributes, types and their ids.
pub use express_parser as express;
pub use ids::{AggregateId, InstanceId, ObjectId};
pub use logical::Logical;
pub use model::{AttributeKey, EntityKey, Instance, Instances, Model};
pub use progress::Progress;
pub use schema::Schema;
pub use typed::{Complex, Handle, View};
pub use validate::{Erratum, Finding, FindingKind, Report, RuleTiming, ValidationOptions};
pub use value::{AggregateRef, Bits, BitsRef, Members, Number, TypedRef, Value, ValueRef};

/// For generated code only.
#[doc(hidden)]
pub mod __generated {
    pub use crate::typed::v1;
}
