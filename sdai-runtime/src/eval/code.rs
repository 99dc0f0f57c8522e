//! The lowered form of expressions and statements: names are slots and keys, and the idioms of
//! published schemas are single nodes. It holds no values, so all threads share it.

use express_parser::body::{BinaryOperator, BuiltInFunction};
use express_parser::{
    AggregateKind, AlgorithmId, AttributeId, ConstantId, EntityId, FormulaId, FunctionId,
    ProcedureId, TypeId,
};

use super::construct::Constructor;
use super::datum::Tag;
use super::fields::Selector;
use super::type_names::{Role, TypeName};
use crate::Logical;

/// A place in the frame of the running algorithm or formula.
pub(crate) type Slot = usize;

#[derive(Debug)]
pub(crate) enum Node {
    Indeterminate,
    Integer(i64),
    Real(f64),
    Logical(Logical),
    Text(Box<str>),
    Binary(Box<[bool]>),
    Item(Box<str>, Tag),
    Variable(Slot),
    /// The last use of a variable before it is assigned, which leaves it `?`.
    Take(Slot),
    Outer(AlgorithmId, Slot),
    /// The value of what a VAR parameter stands for.
    Referred(Box<Root>),
    /// As [`Node::Take`], for a VAR parameter.
    TakeReferred(Slot),
    Constant(ConstantId),
    Population(EntityId),
    /// A bound of an attribute's type, with the SELF that it belongs to.
    Bound(FormulaId, Slot),
    Field(Box<Node>, Selector),
    Group(Box<Node>, EntityId),
    /// A group qualifier where its operator needs just that part of the entity.
    Part(Box<Node>, EntityId),
    Index(Box<[Node; 2]>),
    Slice(Box<[Node; 3]>),
    Call(FunctionId, Box<[Node]>),
    /// A call in which only the argument at this position varies.
    CallOn(FunctionId, usize, Box<[Node]>),
    BuiltIn(BuiltInFunction, Box<[Node]>),
    /// Constructors and other entity values, joined by `||`.
    Construct(Box<Constructor>),
    Negate(Box<Node>),
    Operate(BinaryOperator, Pairing, Box<[Node; 2]>),
    /// An operation whose left operand takes a variable, and so is evaluated last.
    Extend(BinaryOperator, Pairing, Box<[Node; 2]>),
    /// `[]`.
    Empty,
    /// Each value, with its repetition.
    Aggregate(Box<[(Node, Option<Node>)]>),
    Query(Box<Query>),
    Not(Box<Node>),
    And(Box<[Node; 2]>),
    Or(Box<[Node; 2]>),
    Xor(Box<[Node; 2]>),
    Compare(BinaryOperator, Box<[Node; 2]>),
    Interval([BinaryOperator; 2], Box<[Node; 3]>),
    /// `SIZEOF(QUERY(...))`, which stops counting at a limit.
    Count(Box<Query>, usize),
    /// `'S.T' IN TYPEOF(x)`.
    IsA(Box<Node>, TypeName),
    /// `SIZEOF(['S.T', 'S.U'] * TYPEOF(x))`.
    CountTypes(Box<Node>, Box<[TypeName]>),
    /// `USEDIN(x, 'S.E.A')`.
    UsedIn(Box<Node>, Role),
    Meet(Box<Meeting>),
    /// `member IN visited set`.
    Seek(Box<Node>, Slot),
    /// A call of the running function that passes its visited set on, as the parameter in this slot.
    Descend(FunctionId, Slot, Box<[Node]>),
    /// What does not change within a loop: evaluated at its first use, and kept in a slot that
    /// the loop clears on entry.
    Hoisted(Slot, Box<Node>),
    /// What depends on one variable or on none, and is kept for the next time it has that value.
    Remembered(Option<Slot>, Box<Node>),
    /// A point in a deep tree at which to make sure of the stack.
    Deep(Box<Node>),
}

/// How `+` and `-` combine their operands if both are aggregates.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Pairing {
    /// The one that nests less deeply is a member.
    Unknown,
    /// Member by member.
    Wholes,
    /// This one is a member.
    Member(Side),
    /// This one is a member if the select lists its type.
    MemberIfIn(TypeId, Side),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

#[derive(Debug)]
pub(crate) struct Query {
    pub(super) variable: Slot,
    pub(super) source: Node,
    pub(super) comparison: Option<Comparison>,
    pub(super) candidates: Option<Candidates>,
    pub(super) condition: Node,
    pub(super) hoisted: Box<[Slot]>,
}

/// A part of the condition of a QUERY over a population, which compares an attribute of the member
/// with a value that is the same for all members.
#[derive(Debug)]
pub(crate) struct Comparison {
    pub(super) fixed: Node,
    pub(super) test: Node,
}

/// The members of a population for which the condition of a QUERY can be TRUE.
#[derive(Debug)]
pub(crate) enum Candidates {
    /// Those that refer to an instance.
    Users(Node),
    /// Those that a function of the members of an entity singles out. The argument that is none
    /// is the member.
    Candidates(FunctionId, Box<[Option<Node>]>, EntityId),
}

/// `parameter.inverse * other`.
#[derive(Debug)]
pub(crate) struct Meeting {
    pub(super) parameter: Slot,
    pub(super) inverse: AttributeId,
    pub(super) other: Node,
    pub(super) is_left: bool,
}

/// What a declared type does to a value that is assigned to it.
#[derive(Debug, Default)]
pub(crate) enum Coercion {
    #[default]
    None,
    Simple {
        tag: Tag,
        to_real: bool,
    },
    Aggregate(Box<AggregateCoercion>),
}

#[derive(Debug)]
pub(crate) struct AggregateCoercion {
    pub(super) tag: Tag,
    pub(super) kind: AggregateKind,
    pub(super) bounds: Option<[Node; 2]>,
    pub(super) member: Coercion,
}

/// A variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Root {
    /// The enclosing algorithm that has the variable, if it is not this one.
    pub(super) owner: Option<AlgorithmId>,
    pub(super) slot: Slot,
    /// Whether it is a VAR parameter.
    pub(super) is_reference: bool,
}

/// What can be assigned to: a variable under any qualifiers.
#[derive(Debug)]
pub(crate) struct Assignable {
    pub(super) root: Root,
    pub(super) path: Vec<Qualifier>,
}

#[derive(Debug)]
pub(crate) enum Argument {
    Value(Node),
    /// For a VAR parameter.
    Reference(Assignable),
}

#[derive(Debug)]
pub(crate) enum Qualifier {
    Field(Selector),
    Index(Node),
    Slice(Node, Node),
}

pub(crate) type Block = Box<[Step]>;

#[derive(Debug)]
pub(crate) enum Step {
    /// Assigns to a whole variable of this frame.
    Set(Slot, Node),
    Assign(Assignable, Node),
    /// Gives an entity the values of another.
    Overwrite(Assignable, Node),
    If(Node, Block, Block),
    /// The selector, each action with its labels, and OTHERWISE.
    Case(Node, Box<[(Box<[Node]>, Block)]>, Block),
    Repeat(Box<Repeat>),
    Gather(Box<Gathering>),
    Call(ProcedureId, Box<[Argument]>),
    /// The list, the new member and the position.
    Insert(Assignable, Box<[Node; 3]>),
    /// The list and the position.
    Remove(Assignable, Box<[Node; 2]>),
    Return(Node),
    Escape,
    Skip,
    Deep(Block),
}

#[derive(Debug)]
pub(crate) struct Repeat {
    /// The counter, with its first value, its last and its step.
    pub(super) counter: Option<(Slot, [Node; 3])>,
    pub(super) while_condition: Option<Node>,
    pub(super) until_condition: Option<Node>,
    pub(super) body: Block,
    pub(super) hoisted: Box<[Slot]>,
}

/// A function that finds all that can be [reached](super::closures) from an instance.
#[derive(Debug)]
pub(crate) struct Closure {
    pub(super) start: Slot,
    /// The parameter for the instances to leave out.
    pub(super) visited: Slot,
    /// The instances that are one step from `start`.
    pub(super) next: Node,
}

/// A call of a [`Closure`], and a loop that adds something to a set for each instance that it finds.
#[derive(Debug)]
pub(crate) struct Gathering {
    pub(super) function: FunctionId,
    pub(super) start: Node,
    /// Where `body` expects the instance.
    pub(super) member: Slot,
    pub(super) result: Slot,
    pub(super) body: Block,
    pub(super) as_written: Block,
}

/// A lowered function, procedure or global rule.
#[derive(Debug)]
pub(crate) struct Routine {
    pub(super) id: AlgorithmId,
    pub(super) frame_size: usize,
    pub(super) parameter_count: usize,
    /// For each parameter and LOCAL variable.
    pub(super) coercions: Box<[Coercion]>,
    /// The parameters whose arguments are also kept as they came, each with the slot for that.
    pub(super) kept_arguments: Box<[(Slot, Slot)]>,
    pub(super) result: Coercion,
    /// The initial values, and then the statements.
    pub(super) body: Block,
    pub(super) conditions: Box<[Node]>,
    /// Whether its result follows from its arguments and the model alone.
    pub(super) is_pure: bool,
    /// The parameters that only a [`Meeting`] looks at, with the entity of each inverse attribute.
    pub(super) met: Box<[(Slot, EntityId)]>,
    /// The parameters that only TYPEOF and EXISTS look at.
    pub(super) seen_by_type: Box<[Slot]>,
    /// The parameter that is its [visited set](super::visited_sets).
    pub(super) visited_set: Option<Slot>,
    pub(super) closure: Option<Closure>,
    /// Whether all that it does is to put the members of its one parameter into a SET.
    pub(super) makes_set: bool,
}

/// A lowered expression that stands alone.
#[derive(Debug)]
pub(crate) struct Formula {
    pub(super) frame_size: usize,
    pub(super) self_slot: Slot,
    pub(super) node: Node,
    pub(super) result: Coercion,
}
