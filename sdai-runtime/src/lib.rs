#![doc = include_str!("front_page.md")]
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
#[doc(hidden)]
pub use model::Savepoint;
pub use model::{AttributeKey, EntityKey, Instance, Instances, Model};
pub use progress::Progress;
pub use schema::Schema;
pub use typed::{Complex, Handle, View};
pub use validate::{
    Erratum, Finding, FindingKind, Report, RuleTiming, UserRules, ValidationOptions,
};
pub use value::{AggregateRef, Bits, BitsRef, Members, Number, TypedRef, Value, ValueRef};

/// For generated code only.
#[doc(hidden)]
pub mod __generated {
    pub use crate::typed::v1;

    /// For the macros of `v1`. This changes with them.
    #[cfg(feature = "serde")]
    pub mod serde {
        pub use crate::tools::serialize::{InModel, Serialize, Serializer, select};
    }
}
