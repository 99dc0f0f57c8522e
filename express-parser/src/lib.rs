//! Parse and check EXPRESS schemas (ISO 10303-11), the data modelling language of STEP and IFC.
//!
//! Use this crate to inspect a schema, or to build your own tools on one. To read data files, use
//! `sdai-runtime` instead, which parses schemas for you.
//!
//! 1. Make a [`Source`] from each file or string.
//! 2. Parse them together as a [`SchemaSet`], so that the schemas can import from each other.
//! 3. Call [`SchemaSet::check`] to get every error and warning as a [`Diagnostic`].
//! 4. Call [`SchemaSet::schema`] to get a [`Schema`], in which all names are resolved.
//!
//! ```
//! use express_parser::{SchemaSet, Source};
//!
//! let set = SchemaSet::parse([
//!     Source::new("parts.exp", "SCHEMA parts; ENTITY part; mass : REAL; END_ENTITY; END_SCHEMA;"),
//!     Source::new(
//!         "shop.exp",
//!         "SCHEMA shop;
//!            USE FROM parts (part AS article);
//!            ENTITY bolt SUBTYPE OF (article); WHERE light : mass < 1.0; END_ENTITY;
//!          END_SCHEMA;",
//!     ),
//! ]);
//! assert!(set.check().is_empty());
//!
//! let shop = set.schema("shop")?;
//! let bolt = shop.find_entity("bolt").unwrap();
//! let article = shop.entity(bolt.supertypes()[0]);
//! assert_eq!((article.name(), article.origin().name()), ("article", "part"));
//! let light = shop.formula(bolt.where_rules()[0].formula())?;
//! assert_eq!(shop.text(light.expression.span), "mass < 1.0");
//! # Ok::<(), express_parser::Error>(())
//! ```
//!
//! The module [`body`] has the syntax trees of expressions and statements. [`limits`] has the size
//! limits that the parser enforces.

pub mod body;
mod check;
mod diagnostic;
mod encoding;
mod files;
mod graph;
mod independent;
pub mod limits;
mod long_form;
mod name_map;
mod print;
mod remarks;
mod resolve;
mod scan;
mod schema;
mod set;
mod source;
mod syntax;
mod user_rules;
mod view;

pub use diagnostic::codes::DIAGNOSTIC_CODES;
#[doc(hidden)]
pub use diagnostic::suggest::closest_name;
pub use diagnostic::{Diagnostic, Error, Severity};
pub use files::{is_reserved_name, schema_files};
pub use long_form::LongForm;
#[doc(hidden)]
pub use print::{Parentheses, print};
#[doc(hidden)]
pub use scan::token_ranges;
pub use scan::{SchemaName, schema_names};
pub use schema::Schema;
pub use schema::algorithms::{Constant, Function, Procedure, Rule, RuleClause};
pub use schema::declaration::{Interfacing, Origin, WhereRule};
pub use schema::entity::{
    Attribute, AttributeKind, Entity, SubtypeConstraint, SupertypeExpression, UniqueRule,
};
pub use schema::ids::{
    AlgorithmId, AttributeId, ConstantId, EntityId, FormulaId, FunctionId, Item, ProcedureId,
    RuleId, TypeId, VariableId,
};
pub use schema::select_leaves::SelectLeaves;
pub use schema::types::{
    AggregateKind, AggregateType, Bound, DefinedType, Enumeration, NamedType, Select, Type,
    Underlying,
};
pub use set::{SchemaSet, Summary};
pub use source::{Source, Span, Text};
#[doc(hidden)]
pub use view::supplement::Supplement;
