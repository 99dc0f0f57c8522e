//! Which variables an expression reads and a loop changes.

use express_parser::body::{
    BuiltInFunction, Expression, ExpressionKind, Repeat, Statement, StatementKind, VariableKind,
};

use super::Lowering;
use crate::eval::code::Slot;

/// A set of slots. All those from the last bit on share it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Slots(u128);

impl Slots {
    pub(super) const ALL: Slots = Slots(u128::MAX);
    const LAST: usize = 127;

    pub(super) fn of(slot: Slot) -> Self {
        Self(1 << slot.min(Self::LAST))
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(super) fn meets(self, other: Slots) -> bool {
        self.0 & other.0 != 0
    }

    /// False for the slots that share the last bit.
    pub(super) fn surely_has(self, slot: Slot) -> bool {
        slot < Self::LAST && self.meets(Self::of(slot))
    }

    pub(super) fn only(self) -> Option<Slot> {
        let slot = self.0.trailing_zeros() as usize;
        (self.0.is_power_of_two() && slot < Self::LAST).then_some(slot)
    }

    pub(super) fn add(&mut self, other: Slots) {
        self.0 |= other.0;
    }
}

/// A rough measure of the work in an expression.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cost {
    /// Variables, literals and operators.
    #[default]
    Trivial,
    /// It reads attributes or makes an aggregate.
    Reading,
    Calling,
    /// It has a QUERY or a USEDIN.
    Searching,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Uses {
    pub(super) slots: Slots,
    pub(super) cost: Cost,
    /// Whether it reads, through an ALIAS or a VAR parameter, a variable that it does not name.
    pub(super) is_opaque: bool,
}

pub(in crate::eval) fn for_each_operand<'a>(
    expression: &'a Expression,
    mut visit: impl FnMut(&'a Expression),
) {
    use ExpressionKind as Kind;
    match &expression.kind {
        Kind::Call(_, operands) | Kind::BuiltIn(_, operands) | Kind::Construct(_, operands) => {
            operands.iter().for_each(visit);
        }
        Kind::Unary(_, operand) | Kind::Field(operand, _) | Kind::Group(operand, _) => {
            visit(operand)
        }
        Kind::Binary(_, left, right) => [&**left, right].into_iter().for_each(visit),
        Kind::Index(base, first, last) => {
            [&**base, first]
                .into_iter()
                .chain(last.as_deref())
                .for_each(visit);
        }
        Kind::Aggregate(elements) => {
            for element in elements {
                visit(&element.value);
                element.repetition.iter().for_each(&mut visit);
            }
        }
        Kind::Interval(interval) => [&interval.low, &interval.item, &interval.high]
            .into_iter()
            .for_each(visit),
        Kind::Query(query) => [&query.source, &query.condition]
            .into_iter()
            .for_each(visit),
        _ => {}
    }
}

pub(super) fn variable_of(expression: &Expression) -> Option<Slot> {
    match expression.kind {
        ExpressionKind::Variable(id) => Some(id.index()),
        _ => None,
    }
}

pub(super) fn is_variable(expression: &Expression, slot: Slot) -> bool {
    variable_of(expression) == Some(slot)
}

/// The variable under any qualifiers.
pub(super) fn root_of(mut expression: &Expression) -> &Expression {
    while let ExpressionKind::Field(base, _)
    | ExpressionKind::Group(base, _)
    | ExpressionKind::Index(base, ..) = &expression.kind
    {
        expression = base;
    }
    expression
}

/// What some statements may change.
#[derive(Default)]
struct Changes {
    variables: Slots,
    /// Whether they may change an entity, which any variable may share.
    has_entities: bool,
}

fn has_attribute(mut target: &Expression) -> bool {
    while let ExpressionKind::Index(base, ..) = &target.kind {
        target = base;
    }
    matches!(
        target.kind,
        ExpressionKind::Field(..) | ExpressionKind::Group(..)
    )
}

impl Lowering<'_> {
    fn stands_for_another(&self, slot: Slot) -> bool {
        matches!(
            self.variables[slot].kind,
            VariableKind::Alias | VariableKind::VarParameter
        )
    }

    pub(super) fn uses(&self, expression: &Expression) -> Uses {
        use ExpressionKind as Kind;
        let mut uses = Uses::default();
        match &expression.kind {
            Kind::Variable(id) => {
                uses.slots = Slots::of(id.index());
                uses.is_opaque = self.stands_for_another(id.index());
            }
            Kind::SelfValue => uses.slots = Slots::of(self.self_slot()),
            Kind::Attribute(_) => {
                (uses.slots, uses.cost) = (Slots::of(self.self_slot()), Cost::Reading)
            }
            Kind::Query(_) | Kind::BuiltIn(BuiltInFunction::UsedIn, _) => {
                uses.cost = Cost::Searching
            }
            Kind::Call(..) => uses.cost = Cost::Calling,
            Kind::Aggregate(elements) if elements.is_empty() => {}
            Kind::Field(..) | Kind::Aggregate(_) | Kind::BuiltIn(BuiltInFunction::TypeOf, _) => {
                uses.cost = Cost::Reading
            }
            _ => {}
        }
        for_each_operand(expression, |operand| {
            let inner = self.uses(operand);
            uses.slots.add(inner.slots);
            uses.cost = uses.cost.max(inner.cost);
            uses.is_opaque |= inner.is_opaque;
        });
        if let Kind::Query(query) = &expression.kind
            && let Some(own) = Slots::of(query.variable.index()).only()
        {
            uses.slots.0 &= !Slots::of(own).0;
        }
        uses
    }

    /// The variables that may differ from one round of a loop to the next.
    pub(super) fn changed_by(&self, repeat: &Repeat) -> Slots {
        let mut changed = Changes::default();
        self.add_changes_of_loop(repeat, &mut changed);
        if changed.has_entities {
            Slots::ALL
        } else {
            changed.variables
        }
    }

    /// The variables that may get another value.
    pub(super) fn assigned_by(&self, statements: &[Statement]) -> Slots {
        let mut changed = Changes::default();
        self.add_changes(statements, &mut changed);
        changed.variables
    }

    fn add_changes_of_loop(&self, repeat: &Repeat, changed: &mut Changes) {
        if let Some(increment) = &repeat.increment {
            changed.variables.add(Slots::of(increment.variable.index()));
        }
        self.add_changes(&repeat.body, changed);
    }

    fn add_changes(&self, statements: &[Statement], changed: &mut Changes) {
        for statement in statements {
            match &statement.kind {
                StatementKind::Assign { target, .. } => self.add_change(target, changed),
                StatementKind::BuiltIn(_, arguments) => self.add_change(&arguments[0], changed),
                StatementKind::Call(_, arguments) => {
                    changed.has_entities = true;
                    for argument in arguments {
                        self.add_change(argument, changed);
                    }
                }
                StatementKind::Alias { body, .. } | StatementKind::Compound(body) => {
                    self.add_changes(body, changed)
                }
                StatementKind::If {
                    then, otherwise, ..
                } => {
                    self.add_changes(then, changed);
                    self.add_changes(otherwise, changed);
                }
                StatementKind::Case {
                    actions, otherwise, ..
                } => {
                    let branches = actions.iter().map(|action| &action.statement);
                    for branch in branches.chain(otherwise.as_deref()) {
                        self.add_changes(std::slice::from_ref(branch), changed);
                    }
                }
                StatementKind::Repeat(inner) => self.add_changes_of_loop(inner, changed),
                _ => {}
            }
        }
    }

    fn add_change(&self, target: &Expression, changed: &mut Changes) {
        changed.has_entities |= has_attribute(target);
        if let ExpressionKind::Variable(id) = root_of(target).kind {
            // A VAR parameter may stand for an attribute, but for no variable of this frame.
            changed.has_entities |= self.stands_for_another(id.index());
            changed
                .variables
                .add(match self.variables[id.index()].kind {
                    VariableKind::Alias => Slots::ALL,
                    _ => Slots::of(id.index()),
                });
        }
    }
}
