//! Why a rule is false: the conditions in it that decide, and the values that they look at.

use std::sync::Arc;

use express_parser::Span;
use express_parser::body::{
    BinaryOperator, BuiltInFunction, Expression, ExpressionKind, Literal, UnaryOperator,
};

use super::code::Node;
use super::lower::{Lowering, for_each_operand, literal_text};
use super::machine::{Machine, Outcome};
use super::notation::{abridged, one_line};
use super::population::StoredInstance;
use super::with_stack;
use crate::{Evidence, Logical};

/// The most values that one finding shows.
const MAX_EVIDENCE: usize = 8;

#[derive(Default)]
pub(crate) struct Reasons {
    pub(crate) evidence: Vec<Evidence>,
    /// The members of the aggregates that had too many.
    pub(crate) offenders: Vec<StoredInstance>,
}

/// A rule, lowered so that its parts can be evaluated one by one.
pub(crate) struct Explanation {
    root: Term,
    frame_size: usize,
}

enum Term {
    Not(Box<Term>),
    /// AND, OR or XOR.
    Junction(BinaryOperator, Box<[Term; 2]>),
    Condition(Condition),
}

struct Condition {
    test: Node,
    shown: Vec<Shown>,
}

struct Shown {
    text: String,
    source: Arc<str>,
    value: Node,
    /// The `n` of `SIZEOF(value) = n`, or of another comparison.
    expected_size: Option<i64>,
}

impl Explanation {
    /// `text` gives the source of a part of the rule.
    pub(super) fn of<'s>(
        rule: &Expression,
        lowering: Lowering<'s>,
        text: &'s dyn Fn(Span) -> &'s str,
    ) -> Self {
        let mut builder = Builder { text, lowering };
        Self {
            root: builder.part(rule),
            frame_size: builder.lowering.frame_size(),
        }
    }
}

struct Builder<'s> {
    text: &'s dyn Fn(Span) -> &'s str,
    lowering: Lowering<'s>,
}

impl Builder<'_> {
    fn part(&mut self, expression: &Expression) -> Term {
        use BinaryOperator::{And, Or, Xor};
        match &expression.kind {
            ExpressionKind::Unary(UnaryOperator::Not, operand) => {
                Term::Not(Box::new(self.part(operand)))
            }
            ExpressionKind::Binary(operator @ (And | Or | Xor), left, right) => {
                Term::Junction(*operator, Box::new([self.part(left), self.part(right)]))
            }
            _ => Term::Condition(Condition {
                test: self.lowering.expression(expression),
                shown: self.shown_by(expression),
            }),
        }
    }

    fn shown_by(&mut self, condition: &Expression) -> Vec<Shown> {
        let mut shown = Vec::new();
        match &condition.kind {
            ExpressionKind::Binary(_, left, right) => {
                self.show(left, integer_literal(right), &mut shown);
                self.show(right, integer_literal(left), &mut shown);
            }
            ExpressionKind::Interval(_) | ExpressionKind::BuiltIn(..) => {
                for_each_operand(condition, |operand| self.show(operand, None, &mut shown));
            }
            _ => self.show(condition, None, &mut shown),
        }
        shown
    }

    fn show(
        &mut self,
        expression: &Expression,
        compared_with: Option<i64>,
        shown: &mut Vec<Shown>,
    ) {
        if shown.len() >= MAX_EVIDENCE || is_literal(expression) {
            return;
        }
        match &expression.kind {
            // The members tell more than their number, and a value more than its dozens of types.
            ExpressionKind::BuiltIn(BuiltInFunction::SizeOf, arguments)
                if !has_type_of(&arguments[0]) =>
            {
                self.add(&arguments[0], compared_with, shown);
            }
            _ if has_type_of(expression) => {
                for_each_operand(expression, |operand| self.show(operand, None, shown))
            }
            ExpressionKind::Call(..)
            | ExpressionKind::BuiltIn(..)
            | ExpressionKind::Binary(..)
            | ExpressionKind::Unary(..) => {
                self.add(expression, None, shown);
                for_each_operand(expression, |operand| self.show(operand, None, shown));
            }
            _ => self.add(expression, None, shown),
        }
    }

    fn add(&mut self, expression: &Expression, expected_size: Option<i64>, shown: &mut Vec<Shown>) {
        let source = (self.text)(expression.span);
        shown.push(Shown {
            text: abridged(one_line(source)),
            source: source.into(),
            value: self.lowering.expression(expression),
            expected_size,
        });
    }
}

fn integer_literal(expression: &Expression) -> Option<i64> {
    match expression.kind {
        ExpressionKind::Literal(Literal::Integer(value)) => Some(value),
        _ => None,
    }
}

/// Whether its text says all about its value.
fn is_literal(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::Literal(_) | ExpressionKind::EnumerationItem { .. } => true,
        ExpressionKind::Unary(_, operand) => is_literal(operand),
        ExpressionKind::Aggregate(elements) => {
            elements.iter().all(|element| is_literal(&element.value))
        }
        _ => literal_text(expression).is_some(),
    }
}

/// Whether it is `TYPEOF(x)`, or an operation on that.
fn has_type_of(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::BuiltIn(function, _) => *function == BuiltInFunction::TypeOf,
        ExpressionKind::Binary(_, left, right) => has_type_of(left) || has_type_of(right),
        _ => false,
    }
}

impl<'m> Machine<'m> {
    /// Explains a rule in its frame, which is the last one.
    pub(super) fn explain(&mut self, explanation: &'m Explanation) -> Outcome<Reasons> {
        self.stack
            .resize_with(self.base + explanation.frame_size, Default::default);
        let mut reasons = Reasons::default();
        let (_, deciding) = self.deciding(&explanation.root)?;
        // In `NOT (a) OR (b)`, `a` says when the rule applies, and `b` who breaks it.
        let blamed = deciding.iter().map(|(value, _)| *value).min();
        let shown = deciding.iter().flat_map(|(value, condition)| {
            condition
                .shown
                .iter()
                .map(|shown| (Some(*value) == blamed, shown))
        });
        for (is_blamed, shown) in shown {
            let value = self.evaluate(&shown.value)?;
            if let Some((members, expected)) = value.as_aggregate().zip(shown.expected_size)
                && members.len() as i64 > expected
                && is_blamed
            {
                reasons
                    .offenders
                    .extend(members.iter().filter_map(|member| member.as_entry()));
            }
            let evidence = self.evidence(&shown.text, shown.source.clone(), &value);
            if reasons.evidence.len() < MAX_EVIDENCE && !reasons.evidence.contains(&evidence) {
                reasons.evidence.push(evidence);
            }
        }
        reasons.offenders.sort_unstable();
        reasons.offenders.dedup();
        Ok(reasons)
    }

    /// The value of a part, and the conditions that give it that value, with their own.
    fn deciding(&mut self, part: &'m Term) -> Outcome<(Logical, Vec<(Logical, &'m Condition)>)> {
        with_stack(|| match part {
            Term::Condition(condition) => self
                .test(&condition.test)
                .map(|value| (value, vec![(value, condition)])),
            Term::Not(operand) => self
                .deciding(operand)
                .map(|(value, conditions)| (!value, conditions)),
            Term::Junction(operator, operands) => {
                let (left, right) = (self.deciding(&operands[0])?, self.deciding(&operands[1])?);
                let value = match operator {
                    BinaryOperator::And => left.0 & right.0,
                    BinaryOperator::Or => left.0 | right.0,
                    _ => left.0 ^ right.0,
                };
                let decides =
                    |operand: &(Logical, _)| operand.0 == value || *operator == BinaryOperator::Xor;
                Ok((
                    value,
                    [left, right]
                        .into_iter()
                        .filter(decides)
                        .flat_map(|operand| operand.1)
                        .collect(),
                ))
            }
        })
    }
}
