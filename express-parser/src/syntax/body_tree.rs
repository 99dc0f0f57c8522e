//! The syntax of expressions and statements. A name is a span.

use crate::Span;
use crate::body::{BinaryOperator, Literal, UnaryOperator};

pub(crate) struct Expression {
    pub(crate) kind: Box<ExpressionKind>,
    pub(crate) span: Span,
    /// The levels of its tree.
    pub(crate) depth: u32,
}

pub(crate) enum ExpressionKind {
    Literal(Literal),
    SelfValue,
    Name(Span),
    Call(Span, Vec<Expression>),
    Unary(UnaryOperator, Expression),
    Binary(BinaryOperator, Expression, Expression),
    Field(Expression, Span),
    Group(Expression, Span),
    Index(Expression, Expression, Option<Expression>),
    /// Each value with its repetition.
    Aggregate(Vec<(Expression, Option<Expression>)>),
    /// The three operands, and whether each operator is `<=`.
    Interval([Expression; 3], [bool; 2]),
    /// The variable, the source and the condition.
    Query(Span, Expression, Expression),
}

impl ExpressionKind {
    /// The depth of its deepest operand.
    pub(super) fn operand_depth(&self) -> u32 {
        fn deepest<'a>(operands: impl IntoIterator<Item = &'a Expression>) -> u32 {
            operands
                .into_iter()
                .map(|operand| operand.depth)
                .max()
                .unwrap_or(0)
        }
        match self {
            Self::Literal(_) | Self::SelfValue | Self::Name(_) => 0,
            Self::Unary(_, operand) | Self::Field(operand, _) | Self::Group(operand, _) => {
                operand.depth
            }
            Self::Binary(_, left, right) | Self::Query(_, left, right) => deepest([left, right]),
            Self::Index(base, first, last) => deepest([base, first].into_iter().chain(last)),
            Self::Call(_, arguments) => deepest(arguments),
            Self::Interval(operands, _) => deepest(operands),
            Self::Aggregate(elements) => deepest(
                elements
                    .iter()
                    .flat_map(|(value, repetition)| std::iter::once(value).chain(repetition)),
            ),
        }
    }
}

pub(crate) struct Statement {
    pub(crate) kind: Box<StatementKind>,
    pub(crate) span: Span,
}

pub(crate) enum StatementKind {
    Null,
    Alias(Span, Expression, Vec<Statement>),
    Assign(Expression, Expression),
    /// The selector, each action with its labels, and OTHERWISE.
    Case(
        Expression,
        Vec<(Vec<Expression>, Statement)>,
        Option<Statement>,
    ),
    Compound(Vec<Statement>),
    Escape,
    If(Expression, Vec<Statement>, Vec<Statement>),
    Call(Span, Vec<Expression>),
    Repeat(Box<RepeatControl>, Vec<Statement>),
    Return(Option<Expression>),
    Skip,
}

pub(crate) struct RepeatControl {
    /// The variable, its first and last value, and the step.
    pub(crate) increment: Option<(Span, Expression, Expression, Option<Expression>)>,
    pub(crate) while_condition: Option<Expression>,
    pub(crate) until_condition: Option<Expression>,
}
