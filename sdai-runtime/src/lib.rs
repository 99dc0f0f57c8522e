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

mod conversions;
mod diagnostic;
pub mod dictionary;
mod error;
mod eval;
pub mod mapping;
mod model;
mod object;
pub mod part21;
mod progress;
mod schema;
pub mod session;
mod storage;
mod store;
pub mod tools;
pub mod typed;
mod validate;
mod value;

pub use diagnostic::{Diagnostic, Severity};
pub use dictionary::Dictionary;
pub use error::{Error, ErrorCode, Operation, Result};
pub use eval::{Budget, Evaluator, Expression};
/// The declarations of a [`Schema`]: entities, attributes, types and their ids.
pub use express_parser as express;
pub use model::{AttributeKey, EntityKey, Instance, InstanceId, Instances, Model};
pub use object::ObjectId;
pub use progress::Progress;
#[doc(hidden)]
pub use schema::Rank;
pub use schema::{Catalog, CatalogEntry, Schema};
pub use typed::{Complex, Handle, View};
pub use validate::{
    Erratum, Evidence, Finding, FindingKind, Report, RuleTiming, ValidationOptions,
};
pub use value::{
    AggregateId, AggregateRef, Bits, BitsRef, Logical, Members, Number, TypedRef, Value, ValueRef,
};

/// For generated code only.
#[doc(hidden)]
pub mod __generated {
    pub use crate::typed::v1;
}
