//! The values that follow from literals and constants alone.

use std::cmp::Ordering;

use super::Checker;
use crate::body::{
    BinaryOperator, BuiltInFunction, Expression, ExpressionKind, Interval, Literal, UnaryOperator,
};
use crate::resolve::Resolved;
use crate::{Bound, FormulaId};

/// The operators and operands that are looked at for one value. Constants can form long chains.
const MOST_STEPS: usize = 64;

/// A longer string or binary counts as not known.
const LONGEST_TEXT: usize = 4096;

impl Checker<'_> {
    pub(super) fn known(&self, expression: &Expression) -> Option<Literal> {
        self.known_for(expression, None)
    }

    /// The value of an expression, given that of SELF.
    pub(super) fn known_for(
        &self,
        expression: &Expression,
        subject: Option<&Literal>,
    ) -> Option<Literal> {
        let mut folding = Folding {
            set: self.set,
            subject,
            steps: MOST_STEPS,
        };
        folding.value(expression)
    }

    pub(super) fn known_integer(&self, expression: &Expression) -> Option<i64> {
        match self.known(expression)? {
            Literal::Integer(value) => Some(value),
            _ => None,
        }
    }

    pub(super) fn known_number(&self, expression: &Expression) -> Option<f64> {
        number(&self.known(expression)?)
    }

    pub(super) fn known_string(&self, expression: &Expression) -> Option<Box<str>> {
        match self.known(expression)? {
            Literal::String(text) => Some(text),
            _ => None,
        }
    }

    pub(super) fn is_known_as(&self, condition: &Expression, truth: bool) -> bool {
        self.known(condition) == Some(Literal::Logical(Some(truth)))
    }

    pub(super) fn known_bound(&self, bound: &Bound) -> Option<i64> {
        match bound {
            Bound::Formula(id) => self.known_integer(expression_of(self.set, *id)?),
            Bound::Local(expression) => self.known_integer(expression),
            _ => bound.constant(),
        }
    }
}

/// The expression of a formula that has no error.
pub(super) fn expression_of(set: &Resolved, id: FormulaId) -> Option<&Expression> {
    Some(&set.formula(id).result().ok()?.expression)
}

struct Folding<'a> {
    set: &'a Resolved,
    subject: Option<&'a Literal>,
    steps: usize,
}

impl Folding<'_> {
    fn value(&mut self, expression: &Expression) -> Option<Literal> {
        self.steps = self.steps.checked_sub(1)?;
        match &expression.kind {
            ExpressionKind::Literal(literal) => {
                (length(literal) <= LONGEST_TEXT).then(|| literal.clone())
            }
            ExpressionKind::SelfValue => self.subject.cloned(),
            ExpressionKind::Constant(id) => {
                let constant = &self.set.declarations.constants[id.index()];
                self.value(expression_of(self.set, constant.value())?)
            }
            ExpressionKind::Unary(operator, operand) => unary(*operator, self.value(operand)?),
            ExpressionKind::Binary(BinaryOperator::In, member, aggregate) => {
                self.membership(member, aggregate)
            }
            ExpressionKind::Binary(operator, left, right) => {
                binary(*operator, &self.value(left)?, &self.value(right)?)
            }
            ExpressionKind::Interval(interval) => self.interval(interval),
            ExpressionKind::BuiltIn(function, arguments) => {
                built_in(*function, self.value(arguments.first()?)?)
            }
            _ => None,
        }
    }

    fn membership(&mut self, member: &Expression, aggregate: &Expression) -> Option<Literal> {
        let ExpressionKind::Aggregate(elements) = &aggregate.kind else {
            return None;
        };
        let (member, mut is_found) = (self.value(member)?, false);
        for element in elements {
            element.repetition.is_none().then_some(())?;
            is_found |= order(&member, &self.value(&element.value)?)?.is_eq();
        }
        Some(Literal::Logical(Some(is_found)))
    }

    fn interval(&mut self, interval: &Interval) -> Option<Literal> {
        let item = self.value(&interval.item)?;
        let holds = |order: Ordering, is_included| order.is_lt() || is_included && order.is_eq();
        let above = order(&self.value(&interval.low)?, &item)?;
        let below = order(&item, &self.value(&interval.high)?)?;
        let is_within = holds(above, interval.includes_low) && holds(below, interval.includes_high);
        Some(Literal::Logical(Some(is_within)))
    }
}

fn length(value: &Literal) -> usize {
    match value {
        Literal::String(text) => text.len(),
        Literal::Binary(bits) => bits.len(),
        _ => 0,
    }
}

fn number(value: &Literal) -> Option<f64> {
    match *value {
        Literal::Integer(value) => Some(value as f64),
        Literal::Real(value) => Some(value),
        _ => None,
    }
}

pub(super) fn order(left: &Literal, right: &Literal) -> Option<Ordering> {
    let rank = |truth: &Option<bool>| truth.map_or(1, |truth| 2 * u8::from(truth));
    match (left, right) {
        (Literal::Integer(left), Literal::Integer(right)) => Some(left.cmp(right)),
        (Literal::String(left), Literal::String(right)) => Some(left.cmp(right)),
        (Literal::Binary(left), Literal::Binary(right)) => Some(left.cmp(right)),
        (Literal::Logical(left), Literal::Logical(right)) => Some(rank(left).cmp(&rank(right))),
        _ => number(left)?.partial_cmp(&number(right)?),
    }
}

/// Whether a comparison holds of two values in this order. None for any other operator.
pub(super) fn holds(operator: BinaryOperator, order: Ordering) -> Option<bool> {
    use BinaryOperator::*;
    Some(match operator {
        Equal | InstanceEqual => order.is_eq(),
        NotEqual | InstanceNotEqual => order.is_ne(),
        Less => order.is_lt(),
        LessOrEqual => order.is_le(),
        Greater => order.is_gt(),
        GreaterOrEqual => order.is_ge(),
        _ => return None,
    })
}

fn unary(operator: UnaryOperator, operand: Literal) -> Option<Literal> {
    Some(match (operator, operand) {
        (UnaryOperator::Not, Literal::Logical(truth)) => Literal::Logical(truth.map(|is| !is)),
        (UnaryOperator::Minus, Literal::Integer(value)) => Literal::Integer(value.checked_neg()?),
        (UnaryOperator::Minus, Literal::Real(value)) => Literal::Real(-value),
        (UnaryOperator::Plus, value @ (Literal::Integer(_) | Literal::Real(_))) => value,
        _ => return None,
    })
}

fn binary(operator: BinaryOperator, left: &Literal, right: &Literal) -> Option<Literal> {
    use BinaryOperator::*;
    if let Some(truth) = order(left, right).and_then(|order| holds(operator, order)) {
        return Some(Literal::Logical(Some(truth)));
    }
    match (left, right) {
        (Literal::String(left), Literal::String(right)) => {
            (operator == Add).then(|| Literal::String([&**left, &**right].concat().into()))
        }
        (&Literal::Logical(Some(left)), &Literal::Logical(Some(right))) => {
            Some(Literal::Logical(Some(match operator {
                And => left && right,
                Or => left || right,
                Xor => left != right,
                _ => return None,
            })))
        }
        (&Literal::Integer(left), &Literal::Integer(right)) if operator != Divide => {
            Some(Literal::Integer(match operator {
                Add => left.checked_add(right)?,
                Subtract => left.checked_sub(right)?,
                Multiply => left.checked_mul(right)?,
                IntegerDivide if left >= 0 && right > 0 => left / right,
                Modulo if left >= 0 && right > 0 => left % right,
                Power => left.checked_pow(right.try_into().ok()?)?,
                _ => return None,
            }))
        }
        _ => {
            let (left, right) = (number(left)?, number(right)?);
            let value = match operator {
                Add => left + right,
                Subtract => left - right,
                Multiply => left * right,
                Divide => left / right,
                Power => left.powf(right),
                _ => return None,
            };
            value.is_finite().then_some(Literal::Real(value))
        }
    }
}

fn built_in(function: BuiltInFunction, argument: Literal) -> Option<Literal> {
    use BuiltInFunction::*;
    Some(match (function, argument) {
        (Abs, Literal::Integer(value)) => Literal::Integer(value.checked_abs()?),
        (Abs, Literal::Real(value)) => Literal::Real(value.abs()),
        (Odd, Literal::Integer(value)) => Literal::Logical(Some(value % 2 != 0)),
        (Length, Literal::String(text)) => Literal::Integer(text.chars().count() as i64),
        (BLength, Literal::Binary(bits)) => Literal::Integer(bits.len() as i64),
        _ => return None,
    })
}
