//! Expressions and statements, with every name resolved (ISO 10303-11, clauses 12 to 16).
//!
//! No tree is deeper than the [`limits`](crate::limits) allow, so it is safe to recurse on one.

mod built_ins;
mod expression;
mod statement;

pub use built_ins::{BuiltInFunction, BuiltInProcedure};
pub use expression::{
    BinaryOperator, Element, Expression, ExpressionKind, Interval, Literal, Query, UnaryOperator,
};
pub use statement::{CaseAction, Increment, Repeat, Statement, StatementKind};

use crate::{Source, Span, Text, Type};

/// An expression that stands alone: a WHERE rule, a derivation, a constant's value or a bound.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Formula {
    /// The expression.
    pub expression: Expression,
    /// Its frame, indexed by [`VariableId`](crate::VariableId): one variable for each QUERY.
    pub variables: Vec<Variable>,
}

/// The signature and body of a function, a procedure or a global rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Algorithm {
    /// Its frame, indexed by [`VariableId`](crate::VariableId): the parameters, the LOCAL
    /// variables, and then one variable for each QUERY, ALIAS and counting REPEAT.
    pub variables: Vec<Variable>,
    /// How many of the variables are parameters.
    pub parameter_count: usize,
    /// The result type of a function.
    pub result: Option<Type>,
    /// The statements, which run after the LOCAL variables got their initial values in order.
    pub statements: Vec<Statement>,
    /// The WHERE clause of a global rule, evaluated in the same frame after the statements.
    pub conditions: Vec<Expression>,
}

/// A slot in a frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: Text,
    /// What declares it.
    pub kind: VariableKind,
    /// The declared type of a parameter or a LOCAL variable.
    pub ty: Option<Type>,
    /// The initial value of a LOCAL variable.
    pub initial: Option<Expression>,
}

/// What declares a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariableKind {
    /// A parameter passed by value.
    Parameter,
    /// A VAR parameter of a procedure.
    VarParameter,
    /// LOCAL.
    Local,
    /// QUERY.
    Query,
    /// ALIAS.
    Alias,
    /// The increment control of a REPEAT.
    Counter,
}

/// The result of [`Schema::parse_expression`](crate::Schema::parse_expression).
#[derive(Clone, Debug)]
pub struct UserExpression {
    pub(crate) source: Source,
    pub(crate) formula: Formula,
}

impl UserExpression {
    /// The resolved expression.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// The text of the span of one of its parts.
    pub fn text(&self, span: Span) -> &str {
        self.source.text().get(span.range()).unwrap_or_default()
    }
}
