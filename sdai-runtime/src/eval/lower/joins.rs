//! Finds the conditions and the parameters that let a QUERY try few
//! [candidates](crate::eval::candidates).

use express_parser::body::{BinaryOperator, Expression, ExpressionKind, Query};
use express_parser::{AttributeKind, EntityId, FunctionId, Type};
use rustc_hash::FxHashSet;

use super::Lowering;
use super::uses::{Cost, Slots, is_variable};
use crate::eval::code::{Candidates, Comparison, Meeting, Node, Slot};

/// The parts of a condition that AND joins.
fn conjuncts(condition: &Expression) -> impl Iterator<Item = &Expression> {
    let mut open = vec![condition];
    std::iter::from_fn(move || {
        loop {
            let next = open.pop()?;
            match &next.kind {
                ExpressionKind::Binary(BinaryOperator::And, left, right) => {
                    open.extend([&**right, left]);
                }
                _ => return Some(next),
            }
        }
    })
}

impl Lowering<'_> {
    pub(super) fn candidates(&mut self, query: &Query) -> Option<Candidates> {
        let (&ExpressionKind::Population(entity), true) = (&query.source.kind, self.shares) else {
            return None;
        };
        conjuncts(&query.condition)
            .find_map(|conjunct| self.candidates_of(conjunct, query.variable.index(), entity))
    }

    pub(super) fn comparison(&mut self, query: &Query) -> Option<Comparison> {
        let (ExpressionKind::Population(_), true) = (&query.source.kind, self.shares) else {
            return None;
        };
        let member = query.variable.index();
        // Take only the first cheap test. A later one may rely on an earlier one as its guard.
        let test = conjuncts(&query.condition).find(|it| self.uses(it).cost < Cost::Calling)?;
        let ExpressionKind::Binary(BinaryOperator::Equal | BinaryOperator::NotEqual, left, right) =
            &test.kind
        else {
            return None;
        };
        // A constant would be compared once in any case.
        let suits = |&(fixed, held): &(&Expression, &Expression)| {
            self.is_fixed(fixed, member)
                && !self.uses(fixed).slots.is_empty()
                && self.is_stored_attribute(held, member)
        };
        let (fixed, _) = [(&**left, &**right), (right, left)]
            .into_iter()
            .find(suits)?;
        Some(Comparison {
            fixed: self.expression(fixed),
            test: self.in_loop(Slots::ALL, |this| this.expression(test)).0,
        })
    }

    /// Whether it is quick to evaluate, and the same for every member.
    fn is_fixed(&self, operand: &Expression, member: Slot) -> bool {
        let uses = self.uses(operand);
        !uses.is_opaque && uses.cost <= Cost::Reading && !uses.slots.meets(Slots::of(member))
    }

    fn candidates_of(
        &mut self,
        condition: &Expression,
        member: Slot,
        entity: EntityId,
    ) -> Option<Candidates> {
        let is_fixed = |operand: &Expression| self.is_fixed(operand, member);
        let is_held = |target, holder| is_fixed(target) && self.is_stored_attribute(holder, member);
        let target = match &condition.kind {
            ExpressionKind::Binary(
                BinaryOperator::In | BinaryOperator::InstanceEqual,
                left,
                right,
            ) if is_held(left, right) => left,
            ExpressionKind::Binary(BinaryOperator::InstanceEqual, left, right)
                if is_held(right, left) =>
            {
                right
            }
            ExpressionKind::Call(function, arguments) => {
                let mut varying = arguments.iter().filter(|argument| !is_fixed(argument));
                if !is_variable(varying.next()?, member) || varying.next().is_some() {
                    return None;
                }
                let fixed = arguments.iter().map(|argument| {
                    (!is_variable(argument, member)).then(|| self.expression(argument))
                });
                return Some(Candidates::Candidates(*function, fixed.collect(), entity));
            }
            _ => return None,
        };
        Some(Candidates::Users(self.expression(target)))
    }

    /// Whether it is `member.attribute`, for an explicit attribute that no subtype derives.
    fn is_stored_attribute(&self, expression: &Expression, member: Slot) -> bool {
        let ExpressionKind::Field(base, name) = &expression.kind else {
            return false;
        };
        let is_of_member = is_variable(base, member)
            || matches!(&base.kind, ExpressionKind::Group(whole, _) if is_variable(whole, member));
        let Some(attribute) = self.attribute_of(base, name).filter(|_| is_of_member) else {
            return false;
        };
        let original = self.schema.attribute(attribute.original());
        let (mut open, mut seen) = (vec![original.id().entity()], FxHashSet::default());
        while let Some(entity) = open.pop().map(|id| self.schema.entity(id)) {
            if entity
                .redeclaration_of(original.id())
                .is_some_and(|other| other.kind() != AttributeKind::Explicit)
            {
                return false;
            }
            open.extend(entity.subtypes().iter().filter(|&&id| seen.insert(id)));
        }
        original.kind() == AttributeKind::Explicit
    }

    /// `parameter.inverse * other`, with the parameter on the left or on the right.
    pub(super) fn meeting(
        &mut self,
        users: &Expression,
        other: &Expression,
        is_left: bool,
    ) -> Option<Node> {
        let ExpressionKind::Field(base, name) = &users.kind else {
            return None;
        };
        let parameter = (0..self.function?.1).find(|&slot| is_variable(base, slot))?;
        let inverse = self.attribute_of(base, name)?;
        if inverse.kind() != AttributeKind::Inverse || !matches!(inverse.ty(), Type::Aggregate(_)) {
            return None;
        }
        self.met.push((parameter, inverse.id().entity()));
        Some(Node::Meet(Box::new(Meeting {
            parameter,
            inverse: inverse.id(),
            other: self.expression(other),
            is_left,
        })))
    }

    /// A call of the function itself. Passing a parameter on in its own place does not look at it.
    pub(super) fn recursion(
        &mut self,
        function: FunctionId,
        arguments: &[Expression],
    ) -> Option<Node> {
        self.function.filter(|(own, _)| *own == function)?;
        let arguments = arguments.iter().enumerate().map(|(slot, argument)| {
            let mut converted = self.converted.iter();
            let is_simple = converted.any(|other| other.parameter == slot && other.is_simple);
            match is_variable(argument, slot) && !is_simple {
                true => Node::Variable(slot),
                false => self.argument(function, slot, argument),
            }
        });
        Some(Node::Call(function, arguments.collect()))
    }
}
