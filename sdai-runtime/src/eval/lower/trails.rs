//! Finds the parameter that a function uses as its [trail](crate::eval::trails).
//!
//! The function is lowered on the guess that a parameter is one. The uses that a trail allows get
//! nodes of their own, and any other marks the variable as looked at, which refutes the guess.

use express_parser::body::{BinaryOperator, Expression, ExpressionKind};
use express_parser::{AggregateKind, FunctionId, Type};

use super::Lowering;
use super::uses::Slots;
use crate::Schema;
use crate::eval::code::{Node, Slot};
use crate::eval::fields::unfold;

#[derive(Clone, Copy)]
pub(super) struct Trail {
    function: FunctionId,
    pub(super) parameter: Slot,
    /// The parameter, and the variables that have been given it with more members.
    pub(super) variables: Slots,
    is_passed_on: bool,
}

impl Trail {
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
pub(super) fn suits_trail(schema: &Schema, ty: Option<&Type>) -> bool {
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
    /// `member IN trail`, or a call of the function itself that passes the trail on.
    pub(super) fn use_of_trail(&mut self, expression: &Expression) -> Option<Node> {
        let trail = self.trail?;
        match &expression.kind {
            ExpressionKind::Binary(BinaryOperator::In, member, set) => {
                let slot = self.trail_variable(set)?;
                Some(Node::Seek(self.boxed(member), slot))
            }
            ExpressionKind::Call(function, arguments) if *function == trail.function => {
                self.extended_variable(arguments.get(trail.parameter)?)?;
                self.trail.as_mut()?.is_passed_on = true;
                let arguments = arguments.iter().enumerate().map(|(slot, argument)| {
                    match slot == trail.parameter {
                        true => self.sum(argument, Node::Variable),
                        false => self.expression(argument),
                    }
                });
                let arguments = arguments.collect();
                Some(Node::Descend(*function, trail.parameter, arguments))
            }
            _ => None,
        }
    }

    /// The value of `target := trail + a + b`, which makes the target a part of the trail.
    pub(super) fn longer_trail(&mut self, target: Slot, value: &Expression) -> Option<Node> {
        self.extended_variable(value)?;
        let variable = Slots::of(target);
        variable.only()?;
        if !suits_trail(self.schema, self.variables[target].ty.as_ref()) {
            return None;
        }
        self.trail.as_mut()?.variables.add(variable);
        Some(match self.extends(target, value) {
            true => self.sum(value, Node::Take),
            false => self.sum(value, Node::Variable),
        })
    }

    fn trail_variable(&self, expression: &Expression) -> Option<Slot> {
        let ExpressionKind::Variable(id) = expression.kind else {
            return None;
        };
        let is_trail = self.trail?.variables.meets(Slots::of(id.index()));
        is_trail.then_some(id.index())
    }

    /// The `trail` of `trail + a + b`.
    fn extended_variable(&self, mut value: &Expression) -> Option<Slot> {
        while let ExpressionKind::Binary(BinaryOperator::Add, left, _) = &value.kind {
            value = left;
        }
        self.trail_variable(value)
    }

    /// Lowers `trail + a + b` without a look at the trail.
    fn sum(&mut self, value: &Expression, read: fn(Slot) -> Node) -> Node {
        match &value.kind {
            ExpressionKind::Variable(id) => read(id.index()),
            ExpressionKind::Binary(operator, left, right) => self.deeper(|this| {
                let operands = [this.sum(left, read), this.expression(right)];
                Node::Operate(*operator, Box::new(operands))
            }),
            _ => self.expression(value),
        }
    }
}
