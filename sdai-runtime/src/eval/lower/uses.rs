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
    /// Whether it reads, through an ALIAS, a variable that it does not name.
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

impl Lowering<'_> {
    pub(super) fn uses(&self, expression: &Expression) -> Uses {
        use ExpressionKind as Kind;
        let mut uses = Uses::default();
        match &expression.kind {
            Kind::Variable(id) => {
                uses.slots = Slots::of(id.index());
                uses.is_opaque = self.variables[id.index()].kind == VariableKind::Alias;
            }
            Kind::SelfValue => uses.slots = Slots::of(self.self_slot()),
            Kind::Attribute(_) => {
                (uses.slots, uses.cost) = (Slots::of(self.self_slot()), Cost::Reading)
            }
            Kind::Query(_) | Kind::BuiltIn(BuiltInFunction::UsedIn, _) => {
                uses.cost = Cost::Searching
            }
            Kind::Call(..) => uses.cost = Cost::Calling,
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
        let mut changed = Slots::default();
        if let Some(increment) = &repeat.increment {
            changed.add(Slots::of(increment.variable.index()));
        }
        self.add_changes(&repeat.body, &mut changed);
        changed
    }

    fn add_changes(&self, statements: &[Statement], changed: &mut Slots) {
        for statement in statements {
            match &statement.kind {
                StatementKind::Assign { target, .. } => changed.add(self.changed_through(target)),
                StatementKind::Call(_, arguments) | StatementKind::BuiltIn(_, arguments) => {
                    arguments
                        .iter()
                        .for_each(|argument| changed.add(self.changed_through(argument)));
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
                StatementKind::Repeat(inner) => changed.add(self.changed_by(inner)),
                _ => {}
            }
        }
    }

    fn changed_through(&self, target: &Expression) -> Slots {
        match root_of(target).kind {
            ExpressionKind::Variable(id)
                if self.variables[id.index()].kind == VariableKind::Alias =>
            {
                Slots::ALL
            }
            ExpressionKind::Variable(id) => Slots::of(id.index()),
            _ => Slots::default(),
        }
    }
}
