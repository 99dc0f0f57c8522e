//! Resolved statements (ISO 10303-11, clause 13).

use super::{BuiltInProcedure, Expression};
use crate::{ProcedureId, Span, VariableId};

/// A statement and its place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement {
    /// What it is.
    pub kind: StatementKind,
    /// Its source.
    pub span: Span,
}

/// The forms of a statement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum StatementKind {
    /// `;`
    Null,
    /// `ALIAS variable FOR target; body END_ALIAS;`
    Alias {
        /// The new name.
        variable: VariableId,
        /// What it stands for.
        target: Expression,
        /// Where it does.
        body: Vec<Statement>,
    },
    /// `target := value;`
    Assign {
        /// A variable under any number of `Field`, `Group` and `Index` qualifiers.
        target: Expression,
        /// The new value.
        value: Expression,
    },
    /// `CASE selector OF actions OTHERWISE : otherwise END_CASE;`
    Case {
        /// The value to match.
        selector: Expression,
        /// The first of these that matches runs.
        actions: Vec<CaseAction>,
        /// What runs if none matches.
        otherwise: Option<Box<Statement>>,
    },
    /// `BEGIN statements END;`
    Compound(Vec<Statement>),
    /// `ESCAPE;`
    Escape,
    /// `IF condition THEN then ELSE otherwise END_IF;`
    If {
        /// The condition.
        condition: Expression,
        /// What runs if it is TRUE.
        then: Vec<Statement>,
        /// What runs if it is not.
        otherwise: Vec<Statement>,
    },
    /// A call of a procedure, with as many arguments as it has parameters.
    Call(ProcedureId, Vec<Expression>),
    /// A call of INSERT or REMOVE, with as many arguments as it takes.
    BuiltIn(BuiltInProcedure, Vec<Expression>),
    /// `REPEAT controls; body END_REPEAT;`
    Repeat(Box<Repeat>),
    /// `RETURN;` or `RETURN (value);`
    Return(Option<Expression>),
    /// `SKIP;`
    Skip,
}

/// One branch of a CASE statement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaseAction {
    /// The values that choose it.
    pub labels: Vec<Expression>,
    /// What it runs.
    pub statement: Statement,
}

/// A REPEAT statement (13.9).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repeat {
    /// `variable := from TO to BY step`.
    pub increment: Option<Increment>,
    /// WHILE, tested before each round.
    pub while_condition: Option<Expression>,
    /// UNTIL, tested after each round.
    pub until_condition: Option<Expression>,
    /// The statements of a round.
    pub body: Vec<Statement>,
}

/// The increment control of a REPEAT statement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Increment {
    /// The counter.
    pub variable: VariableId,
    /// Its first value.
    pub from: Expression,
    /// The value that it does not pass.
    pub to: Expression,
    /// The step, if not 1.
    pub step: Option<Expression>,
}
