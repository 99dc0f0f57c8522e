//! Conditions whose result does not depend on the data.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::Checker;
use super::known::{holds, order};
use crate::Span;
use crate::body::{BinaryOperator, BuiltInFunction, Expression, ExpressionKind, Interval, Literal};
use crate::diagnostic::Code;

impl Checker<'_> {
    fn report_foregone(&mut self, place: Span, result: bool, message: &str, help: &str) {
        let label = match result {
            true => "this is never FALSE",
            false => "this is never TRUE",
        };
        self.warn(Code::ConstantCondition, place, message, label, help);
    }

    /// A rule of literals and constants alone. A plain TRUE or FALSE is taken to be meant.
    pub(super) fn check_rule_is_open(&mut self, rule: &Expression) {
        if !matches!(rule.kind, ExpressionKind::Literal(_))
            && let Some(Literal::Logical(Some(result))) = self.known(rule)
        {
            let help = "test SELF or an attribute";
            self.report_foregone(
                rule.span,
                result,
                "this rule does not look at the data",
                help,
            );
        }
    }

    /// `SIZEOF(x) >= 0` and `x = x`.
    pub(super) fn check_comparison_is_open(
        &mut self,
        place: Span,
        operator: BinaryOperator,
        left: &Expression,
        right: &Expression,
    ) {
        use BuiltInFunction::{BLength, Length, SizeOf};
        let is_count = |it: &Expression| {
            matches!(
                it.kind,
                ExpressionKind::BuiltIn(SizeOf | Length | BLength, _)
            )
        };
        // The result for a count of 0, if every greater count gives the same.
        let for_counts = |limit: &Expression, turn: fn(Ordering) -> Ordering| {
            let at_zero = 0.0_f64.partial_cmp(&self.known_number(limit)?)?;
            let result = holds(operator, turn(at_zero))?;
            (at_zero.is_ge() && holds(operator, turn(Greater))? == result).then_some(result)
        };
        let counted = match (is_count(left), is_count(right)) {
            (true, _) => for_counts(right, |order| order),
            (_, true) => for_counts(left, Ordering::reverse),
            _ => None,
        };
        if let Some(result) = counted {
            let help = "test for none with `= 0`, and for some with `> 0`";
            self.report_foregone(place, result, "a count is never negative", help);
        } else if self.are_one_value(left, right)
            && let Some(result) = holds(operator, Equal)
        {
            let help = "change one of the operands";
            self.report_foregone(place, result, "this compares a value with itself", help);
        }
    }

    /// Whether two expressions are the same reference to a value. Calls do not count, since each
    /// can construct a new instance.
    fn are_one_value(&self, one: &Expression, other: &Expression) -> bool {
        use ExpressionKind::*;
        match (&one.kind, &other.kind) {
            (SelfValue, SelfValue) => true,
            (Variable(one), Variable(other)) => one == other,
            (Attribute(one), Attribute(other)) => one == other,
            (Field(one, name), Field(other, other_name)) => {
                name.eq_ignore_ascii_case(other_name) && self.are_one_value(one, other)
            }
            (Group(one, entity), Group(other, other_entity)) => {
                entity == other_entity && self.are_one_value(one, other)
            }
            (Index(one, at, None), Index(other, other_at, None)) => {
                let is_same_number = || {
                    let number = self.known_integer(at);
                    number.is_some() && number == self.known_integer(other_at)
                };
                self.are_one_value(one, other)
                    && (self.are_one_value(at, other_at) || is_same_number())
            }
            (BuiltIn(function, one), BuiltIn(other_function, other)) => {
                function == other_function
                    && one
                        .iter()
                        .zip(other)
                        .all(|(one, other)| self.are_one_value(one, other))
            }
            _ => false,
        }
    }

    /// `(x < 0) AND (x > 1)`, and `(x <> a) OR (x <> b)`.
    pub(super) fn check_pair_is_open(
        &mut self,
        place: Span,
        connective: BinaryOperator,
        left: &Expression,
        right: &Expression,
    ) {
        let (
            ExpressionKind::Binary(first, value, first_limit),
            ExpressionKind::Binary(second, same_value, second_limit),
        ) = (&left.kind, &right.kind)
        else {
            return;
        };
        let is_equality =
            |operator: &BinaryOperator| holds(*operator, Less) == holds(*operator, Greater);
        let limits = match (&first_limit.kind, &second_limit.kind) {
            _ if !self.are_one_value(value, same_value) => None,
            (
                ExpressionKind::EnumerationItem { name, .. },
                ExpressionKind::EnumerationItem { name: other, .. },
            ) => (is_equality(first) && is_equality(second)).then(|| {
                if name.eq_ignore_ascii_case(other) {
                    Equal
                } else {
                    Less
                }
            }),
            _ => (self.known(first_limit).zip(self.known(second_limit)))
                .and_then(|(first, second)| order(&first, &second)),
        };
        // How a value can compare with the first limit and with the second.
        let cases: &[_] = match limits {
            None => return,
            Some(Equal) => &[(Less, Less), (Equal, Equal), (Greater, Greater)],
            Some(Less) => &[
                (Less, Less),
                (Equal, Less),
                (Greater, Less),
                (Greater, Equal),
                (Greater, Greater),
            ],
            Some(Greater) => &[
                (Less, Less),
                (Less, Equal),
                (Less, Greater),
                (Equal, Greater),
                (Greater, Greater),
            ],
        };
        let (result, message, help) = match connective {
            BinaryOperator::And => (
                false,
                "no value meets both of these conditions",
                "use OR, or correct a comparison",
            ),
            BinaryOperator::Or => (
                true,
                "every value meets one of these conditions",
                "use AND, or correct a comparison",
            ),
            _ => return,
        };
        let decides = |operator: &BinaryOperator, order| holds(*operator, order) == Some(result);
        if cases
            .iter()
            .all(|case| decides(first, case.0) || decides(second, case.1))
        {
            self.report_foregone(place, result, message, help);
        }
    }

    pub(super) fn check_interval_is_open(&mut self, place: Span, interval: &Interval) {
        let limits = self.known(&interval.low).zip(self.known(&interval.high));
        let is_empty = match limits.and_then(|(low, high)| order(&low, &high)) {
            Some(Greater) => true,
            Some(Equal) => !(interval.includes_low && interval.includes_high),
            _ => false,
        };
        if is_empty {
            let help = "write the lesser limit first and the greater one last";
            self.report_foregone(place, false, "no value lies in this interval", help);
        }
    }
}
