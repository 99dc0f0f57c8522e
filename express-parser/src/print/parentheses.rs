//! Which parentheses an expression needs.
//!
//! The judge is the grammar of the standard, which is stricter than our parser, so that other tools
//! can read the text too.

use crate::body::{BinaryOperator, UnaryOperator};
use crate::syntax::body_tree::{Expression, ExpressionKind};
use crate::syntax::token::Kind;
use crate::syntax::{BALANCED_FROM_DEPTH, Precedence};

/// Which parentheses around expressions are printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parentheses {
    /// Those of the source that the expression needs.
    Needed,
    /// All those of the source.
    AsWritten,
    /// One pair around every node of the tree. Two trees are equal if these texts are.
    Everywhere,
}

/// What an expression is a part of.
#[derive(Clone, Copy)]
pub(super) enum Position {
    /// Any expression can stand here.
    Free,
    /// The grammar asks for a `simple_expression`.
    Simple,
    /// The grammar asks for parentheses, as after RETURN.
    Enclosed,
    Left(BinaryOperator),
    Right(BinaryOperator),
    /// After a unary operator.
    Operand,
    /// Before a qualifier, or where a variable is named.
    Base,
}

pub(super) fn precedence(operator: BinaryOperator) -> Precedence {
    use BinaryOperator::*;
    match operator {
        Power => Precedence::Power,
        Multiply | Divide | IntegerDivide | Modulo | And | Combine => Precedence::Multiplication,
        Add | Subtract | Or | Xor => Precedence::Addition,
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | InstanceEqual
        | InstanceNotEqual | In | Like => Precedence::Relation,
    }
}

pub(super) fn is_logical(operator: BinaryOperator) -> bool {
    matches!(
        operator,
        BinaryOperator::And | BinaryOperator::Or | BinaryOperator::Xor
    )
}

/// Whether an expression that has parentheses must keep a pair. `first` is its first token.
pub(super) fn are_needed(expression: &Expression, first: Kind, position: Position) -> bool {
    use {ExpressionKind::*, Position::*};
    // A reserved word that serves as a name could start a clause, as `unique` would.
    let is_reserved = first.is_word()
        && !matches!(
            first,
            Kind::Name
                | Kind::Not
                | Kind::Query
                | Kind::SelfValue
                | Kind::True
                | Kind::False
                | Kind::Unknown
        );
    match (&*expression.kind, position) {
        (_, Enclosed) => true,
        (_, Free) => is_reserved,
        (SelfValue | Name(_) | Call(..) | Field(..) | Group(..) | Index(..), _) => is_reserved,
        (Literal(_), Operand) => false,
        (_, Operand | Base) => true,
        (Binary(own, ..), Simple) => precedence(*own) == Precedence::Relation,
        (Binary(own, ..), Right(outer)) => precedence(*own) <= precedence(outer),
        (Binary(own, ..), Left(outer)) if precedence(*own) == precedence(outer) => {
            matches!(precedence(outer), Precedence::Relation | Precedence::Power)
                // Without them the parser would regroup the two chains as one.
                || is_logical(outer) && expression.depth >= BALANCED_FROM_DEPTH
        }
        (Binary(own, ..), Left(outer)) => precedence(*own) < precedence(outer),
        // A unary operator binds tightest, but few readers expect that of `-a ** 2` or `NOT a IN b`.
        (Unary(..), Left(BinaryOperator::Power)) => true,
        (Unary(UnaryOperator::Not, _), Left(outer)) => precedence(outer) == Precedence::Relation,
        _ => false,
    }
}
