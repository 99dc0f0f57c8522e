//! A parser and resolver for EXPRESS (ISO 10303-11).

#![allow(dead_code)]

pub mod body;
mod diagnostic;
mod encoding;
pub mod limits;
mod name_map;
mod remarks;
mod resolve;
mod schema;
mod source;

pub use diagnostic::codes::DIAGNOSTIC_CODES;
pub use diagnostic::{Diagnostic, Error, Severity};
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
pub use source::{Source, Span, Text};
