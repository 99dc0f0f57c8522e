//! Finds the parameter that a function uses as its [visited set](crate::eval::visited_sets).
//!
//! The function is lowered on the guess that a parameter is one. The uses that a visited set allows get
//! nodes of their own, and any other marks the variable as looked at, which refutes the guess.

use express_parser::body::{BinaryOperator, Expression, ExpressionKind};
use express_parser::{AggregateKind, FunctionId, Type};

use super::Lowering;
use super::uses::{Slots, variable_of};
use crate::Schema;
use crate::eval::code::{Node, Slot};
use crate::eval::fields::unfold;

#[derive(Clone, Copy)]
pub(super) struct VisitedSet {
    function: FunctionId,
    pub(super) parameter: Slot,
    /// The parameter, and the variables that have been given it with more members.
    pub(super) variables: Slots,
    is_passed_on: bool,
}

impl VisitedSet {
    pub(super) fn guess(function: FunctionId, parameter: Slot) -> Self {
        Self {
            function,
            parameter,
            variables: Slots::of(parameter),
            is_passed_on: false,
        }
    }

    /// Whether the guess was right, once all of the function is lowered.
    pub(super) fn holds(self, looked_at: Slots) -> bool {
        self.is_passed_on && !looked_at.meets(self.variables)
    }
}

/// Whether it is a BAG, a LIST or a SET whose members are no aggregates, so that `+` only adds.
pub(super) fn suits_visited_set(schema: &Schema, ty: Option<&Type>) -> bool {
    let aggregate = |ty| match unfold(schema, ty).1 {
        Some(Type::Aggregate(aggregate)) => Some(aggregate),
        _ => None,
    };
    ty.and_then(aggregate).is_some_and(|outer| {
        use AggregateKind::{Bag, List, Set};
        matches!(outer.kind(), Bag | List | Set) && aggregate(outer.element()).is_none()
    })
}

impl Lowering<'_> {
    /// `member IN visited set`, or a call of the function itself that passes the visited set on.
    pub(super) fn use_of_visited_set(&mut self, expression: &Expression) -> Option<Node> {
        let visited_set = self.visited_set?;
        match &expression.kind {
            ExpressionKind::Binary(BinaryOperator::In, member, set) => {
                let slot = self.visited_set_variable(set)?;
                Some(Node::Seek(self.boxed(member), slot))
            }
            ExpressionKind::Call(function, arguments) if *function == visited_set.function => {
                self.extended_variable(arguments.get(visited_set.parameter)?)?;
                self.visited_set.as_mut()?.is_passed_on = true;
                let arguments = arguments.iter().enumerate().map(|(slot, argument)| {
                    match slot == visited_set.parameter {
                        true => self.sum(argument, Node::Variable),
                        false => self.argument(*function, slot, argument),
                    }
                });
                let arguments = arguments.collect();
                Some(Node::Descend(*function, visited_set.parameter, arguments))
            }
            _ => None,
        }
    }

    /// The value of `target := visited set + a + b`, which makes the target a part of the visited set.
    pub(super) fn longer_visited_set(&mut self, target: Slot, value: &Expression) -> Option<Node> {
        self.extended_variable(value)?;
        let variable = Slots::of(target);
        variable.only()?;
        if !suits_visited_set(self.schema, self.variables[target].ty.as_ref()) {
            return None;
        }
        self.visited_set.as_mut()?.variables.add(variable);
        Some(match self.extends(target, value) {
            true => self.sum(value, Node::Take),
            false => self.sum(value, Node::Variable),
        })
    }

    fn visited_set_variable(&self, expression: &Expression) -> Option<Slot> {
        let variables = self.visited_set?.variables;
        variable_of(expression).filter(|&slot| variables.meets(Slots::of(slot)))
    }

    /// The `visited set` of `visited set + a + b`.
    fn extended_variable(&self, mut value: &Expression) -> Option<Slot> {
        while let ExpressionKind::Binary(BinaryOperator::Add, left, _) = &value.kind {
            value = left;
        }
        self.visited_set_variable(value)
    }

    /// Lowers `visited set + a + b` without a look at the visited set.
    fn sum(&mut self, value: &Expression, read: fn(Slot) -> Node) -> Node {
        match &value.kind {
            ExpressionKind::Variable(id) => read(id.index()),
            ExpressionKind::Binary(operator, left, right) => self.deeper(|this| {
                let operands = [this.sum(left, read), this.expression(right)];
                Node::Operate(
                    *operator,
                    this.pairing(*operator, left, right),
                    Box::new(operands),
                )
            }),
            _ => self.expression(value),
        }
    }
}
