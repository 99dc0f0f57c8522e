//! Resolved expressions (ISO 10303-11, clause 12).

use super::BuiltInFunction;
use crate::{
    AlgorithmId, AttributeId, ConstantId, EntityId, FunctionId, Span, Text, TypeId, VariableId,
};

/// An expression and its place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expression {
    /// What it is.
    pub kind: ExpressionKind,
    /// Its source, with any parentheses around it.
    pub span: Span,
}

/// The forms of an expression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ExpressionKind {
    /// A literal, `?`, PI or CONST_E.
    Literal(Literal),
    /// SELF.
    SelfValue,
    /// A variable of the current frame.
    Variable(VariableId),
    /// A parameter or LOCAL variable of an enclosing algorithm, in its latest activation.
    OuterVariable(AlgorithmId, VariableId),
    /// An attribute of SELF, named without a qualifier. The instance may redeclare it further.
    Attribute(AttributeId),
    /// A constant.
    Constant(ConstantId),
    /// An item of an enumeration, with or without its type in front.
    EnumerationItem {
        /// The enumeration.
        ty: TypeId,
        /// The item, as spelled here.
        name: Text,
        /// Whether other enumerations in scope have such an item too. Then `ty` is the first of
        /// them, and only the other operand tells which is meant.
        is_ambiguous: bool,
    },
    /// All instances of an entity.
    Population(EntityId),
    /// A call of a function, with as many arguments as it has parameters.
    Call(FunctionId, Vec<Expression>),
    /// A call of a built-in function, with as many arguments as it takes.
    BuiltIn(BuiltInFunction, Vec<Expression>),
    /// An entity constructor. The arguments are the entity's own stored attributes or, if there
    /// are more, those of its whole ancestry.
    Construct(EntityId, Vec<Expression>),
    /// `operator operand`.
    Unary(UnaryOperator, Box<Expression>),
    /// `left operator right`.
    Binary(BinaryOperator, Box<Expression>, Box<Expression>),
    /// `base.name`.
    Field(Box<Expression>, Text),
    /// `base\entity`.
    Group(Box<Expression>, EntityId),
    /// `base[index]` or `base[first:last]`.
    Index(Box<Expression>, Box<Expression>, Option<Box<Expression>>),
    /// `[a, b : 3]`.
    Aggregate(Vec<Element>),
    /// `{low < item <= high}`.
    Interval(Box<Interval>),
    /// `QUERY(variable <* source | condition)`.
    Query(Box<Query>),
}

/// A value that is written out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Literal {
    /// `?`.
    Indeterminate,
    /// An integer.
    Integer(i64),
    /// A real, PI or CONST_E.
    Real(f64),
    /// TRUE or FALSE; `None` is UNKNOWN.
    Logical(Option<bool>),
    /// A simple or an encoded string, decoded.
    String(Box<str>),
    /// The bits of a binary, first to last.
    Binary(Box<[bool]>),
}

/// An element of an aggregate initializer (12.9).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Element {
    /// The value.
    pub value: Expression,
    /// How often it occurs, if not once.
    pub repetition: Option<Expression>,
}

/// An interval expression (12.2.4).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interval {
    /// The lower bound.
    pub low: Expression,
    /// Whether the first operator is `<=`.
    pub includes_low: bool,
    /// The value that is tested.
    pub item: Expression,
    /// Whether the second operator is `<=`.
    pub includes_high: bool,
    /// The upper bound.
    pub high: Expression,
}

/// A query expression (12.6.7).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Query {
    /// The variable that takes each member in turn.
    pub variable: VariableId,
    /// The aggregate.
    pub source: Expression,
    /// What a member must satisfy.
    pub condition: Expression,
}

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOperator {
    /// `+`
    Plus,
    /// `-`
    Minus,
    /// `NOT`
    Not,
}

/// An operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOperator {
    /// `**`
    Power,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `DIV`
    IntegerDivide,
    /// `MOD`
    Modulo,
    /// `AND`
    And,
    /// `||`
    Combine,
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `OR`
    Or,
    /// `XOR`
    Xor,
    /// `=`
    Equal,
    /// `<>`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
    /// `:=:`
    InstanceEqual,
    /// `:<>:`
    InstanceNotEqual,
    /// `IN`
    In,
    /// `LIKE`
    Like,
}
