//! The syntax of declarations. A name, and an expression that is not yet parsed, is a span.

use crate::{AggregateKind, Span};

pub(crate) struct Schema {
    pub(crate) name: Span,
    pub(crate) span: Span,
    pub(crate) version: Option<String>,
    pub(crate) interfaces: Vec<Interface>,
    pub(crate) declarations: Vec<Declaration>,
    /// Whether a syntax error may have hidden a name.
    pub(crate) is_incomplete: bool,
}

pub(crate) struct Interface {
    pub(crate) is_use: bool,
    pub(crate) schema: Span,
    /// Each name with its AS. None stands for the whole schema.
    pub(crate) items: Option<Vec<(Span, Option<Span>)>>,
}

pub(crate) struct Declaration {
    pub(crate) name: Span,
    pub(crate) span: Span,
    pub(crate) definition: Definition,
}

/// After a syntax error, a definition holds what was read up to it.
pub(crate) enum Definition {
    Entity(Entity),
    Type(DefinedType),
    Constant(Constant),
    Constraint(Constraint),
    Algorithm(Algorithm),
}

#[derive(Default)]
pub(crate) struct Entity {
    pub(crate) is_abstract: bool,
    pub(crate) supertype_of: Option<(Span, Supertypes)>,
    pub(crate) subtype_of: Vec<Span>,
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) unique_rules: Vec<UniqueRule>,
    pub(crate) where_rules: Vec<DomainRule>,
    pub(crate) is_incomplete: bool,
}

pub(crate) enum Supertypes {
    Entity(Span),
    OneOf(Vec<Supertypes>),
    And(Vec<Supertypes>),
    AndOr(Vec<Supertypes>),
}

#[derive(Default)]
pub(crate) struct Constraint {
    pub(crate) entity: Option<Span>,
    pub(crate) is_abstract: bool,
    pub(crate) total_over: Option<Vec<Span>>,
    pub(crate) expression: Option<Supertypes>,
}

/// `attribute`, or an attribute that is qualified by an entity.
#[derive(Clone, Copy)]
pub(crate) struct AttributeName {
    pub(crate) entity: Option<Span>,
    pub(crate) attribute: Span,
}

pub(crate) struct Attribute {
    pub(crate) declared: AttributeName,
    pub(crate) renamed: Option<Span>,
    pub(crate) span: Span,
    pub(crate) ty: std::sync::Arc<Type>,
    pub(crate) role: Role,
}

#[derive(Clone, Copy)]
pub(crate) enum Role {
    Explicit { is_optional: bool },
    Derived(Span),
    Inverse(AttributeName),
}

pub(crate) struct UniqueRule {
    pub(crate) label: Option<Span>,
    pub(crate) span: Span,
    pub(crate) attributes: Vec<AttributeName>,
}

#[derive(Clone, Copy)]
pub(crate) struct DomainRule {
    pub(crate) label: Option<Span>,
    pub(crate) expression: Span,
}

#[derive(Default)]
pub(crate) struct DefinedType {
    pub(crate) underlying: Option<Underlying>,
    pub(crate) where_rules: Vec<DomainRule>,
}

pub(crate) enum Underlying {
    Type(Type),
    Enumeration(Constructed),
    Select(Constructed),
}

pub(crate) struct Constructed {
    pub(crate) is_extensible: bool,
    pub(crate) is_generic_entity: bool,
    pub(crate) based_on: Option<Span>,
    pub(crate) items: Vec<Span>,
}

pub(crate) struct Type {
    pub(crate) kind: TypeKind,
    pub(crate) span: Span,
}

pub(crate) enum TypeKind {
    Integer,
    Number,
    Boolean,
    Logical,
    Real(Option<Bound>),
    String(Option<Bound>, bool),
    Binary(Option<Bound>, bool),
    Named,
    Aggregate(Box<Aggregate>),
    Generic(Option<Span>),
    GenericEntity(Option<Span>),
}

pub(crate) struct Aggregate {
    pub(crate) kind: AggregateKind,
    pub(crate) label: Option<Span>,
    pub(crate) bounds: Option<(Bound, Bound)>,
    pub(crate) has_optional_members: bool,
    pub(crate) is_unique: bool,
    pub(crate) element: Type,
}

#[derive(Clone, Copy)]
pub(crate) struct Bound {
    pub(crate) value: BoundValue,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BoundValue {
    Constant(i64),
    Indeterminate,
    Computed,
    /// A literal of another type.
    NotInteger,
}

/// The type and the expression, unless they have a syntax error.
pub(crate) struct Constant(pub(crate) Option<(Type, Span)>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AlgorithmKind {
    Function,
    Procedure,
    Rule,
}

pub(crate) struct Algorithm {
    pub(crate) kind: AlgorithmKind,
    pub(crate) parameters: Vec<Variables>,
    pub(crate) result: Option<Type>,
    pub(crate) populations: Vec<Span>,
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) locals: Vec<Variables>,
    pub(crate) statements: Span,
    pub(crate) where_rules: Vec<DomainRule>,
    pub(crate) is_incomplete: bool,
}

/// Parameters or local variables that are declared together.
pub(crate) struct Variables {
    pub(crate) is_var: bool,
    pub(crate) names: Vec<Span>,
    pub(crate) ty: Type,
    pub(crate) initial: Option<Span>,
}
