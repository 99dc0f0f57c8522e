//! Relational operators and intervals (ISO 10303-11, 12.2).

use super::operators::{Operand, symbol};
use super::{Checker, StaticType};
use crate::Span;
use crate::body::{BinaryOperator, Element, Expression, ExpressionKind, Interval, Literal};
use crate::diagnostic::Code;

fn is_ordered(ty: &StaticType) -> bool {
    !ty.is_entity() && !ty.is_aggregate()
}

impl Checker<'_> {
    pub(super) fn comparison(
        &mut self,
        whole: &Expression,
        operator: BinaryOperator,
        left: Operand<'_>,
        right: Operand<'_>,
    ) {
        use BinaryOperator::*;
        match operator {
            In => self.membership(whole.span, left, right),
            Like => self.like(left, right),
            _ if !self.check_comparable(whole.span, left, right) => {}
            Less | Greater if !self.check_ordered(operator, left, is_ordered) => {}
            // These two also test for a subset and a superset.
            LessOrEqual | GreaterOrEqual
                if !self.check_ordered(operator, left, |ty| !ty.is_entity()) => {}
            _ => self.check_comparison_is_open(whole.span, operator, left.value, right.value),
        }
    }

    /// Returns whether the two can be equal.
    pub(super) fn check_comparable(
        &mut self,
        place: Span,
        left: Operand<'_>,
        right: Operand<'_>,
    ) -> bool {
        for (one, other) in [(left, right), (right, left)] {
            if let ExpressionKind::Literal(Literal::Indeterminate) = one.value.kind {
                // Between two known values, this is no failed test of the data.
                let code = match self.known(other.value) {
                    Some(_) => Code::ConstantCondition,
                    None => Code::Incomparable,
                };
                self.warn(
                    code,
                    place,
                    "nothing can be compared with `?`",
                    "this is always UNKNOWN",
                    format!(
                        "test for a value with `EXISTS({})`",
                        self.quote(other.value)
                    ),
                );
                return false;
            }
        }
        if self.overlap(left.ty, right.ty) {
            if let (StaticType::Item(..), StaticType::Item(..)) = (left.ty, right.ty) {
                self.check_unambiguous(left.value);
            }
            self.check_names(left, right);
            return true;
        }
        let [ours, theirs] = [left, right].map(|operand| self.show(operand.ty));
        let is_literal = |it: Operand<'_>| matches!(it.value.kind, ExpressionKind::Literal(_));
        let convert = |from: Operand<'_>, to| self.conversion(from.value, from.ty, to);
        // In `parts > 0` it is the aggregate that needs converting, and not the literal.
        let help = match is_literal(right) && self.can_be(left.ty, |ty| !is_ordered(ty)) {
            true => convert(left, right.ty).or_else(|| convert(right, left.ty)),
            false => convert(right, left.ty).or_else(|| convert(left, right.ty)),
        };
        let (code, message) = if self.are_alike(left.ty, right.ty) {
            let message = format!("a value of {ours} is never equal to one of {theirs}");
            (Code::Incomparable, message)
        } else if self.is_namesake(left, right) || self.is_namesake(right, left) {
            let message = format!("{ours} and {theirs} are different enumerations");
            (Code::TypeMismatch, message)
        } else {
            (
                Code::Incomparable,
                format!("{ours} cannot be compared with {theirs}"),
            )
        };
        self.warn(
            code,
            place,
            message,
            format!("this compares {ours} with {theirs}"),
            help.unwrap_or_else(|| "compare two values of one type".into()),
        );
        false
    }

    /// Whether an item has the wrong type in front, and the right one has an item of that name.
    /// What is meant is then clear.
    fn is_namesake(&self, item: Operand<'_>, other: Operand<'_>) -> bool {
        let ExpressionKind::EnumerationItem { ty, name, .. } = &item.value.kind else {
            return false;
        };
        self.overlap(&StaticType::Item(*ty, name.as_str().into()), other.ty)
    }

    fn check_ordered(
        &mut self,
        operator: BinaryOperator,
        operand: Operand<'_>,
        is_allowed: fn(&StaticType) -> bool,
    ) -> bool {
        if self.can_be(operand.ty, is_allowed) {
            return true;
        }
        let help = self.conversion(operand.value, operand.ty, &StaticType::Number);
        let (symbol, shown) = (symbol(operator), self.show(operand.ty));
        self.warn(
            Code::Incomparable,
            operand.value.span,
            format!("`{symbol}` cannot compare values of {shown}, which have no order"),
            self.this_is(operand.ty),
            help.unwrap_or_else(|| "compare numbers, strings or enumeration items".into()),
        );
        false
    }

    /// `member IN aggregate`, and VALUE_IN.
    pub(super) fn membership(&mut self, place: Span, member: Operand<'_>, aggregate: Operand<'_>) {
        let Some(members) = self.members(aggregate.ty) else {
            let (ours, theirs) = (self.quote(member.value), self.quote(aggregate.value));
            let is_type_name = (self.known_string(member.value)).is_some_and(|it| it.contains('.'));
            let help = if self.must_be(member.ty, StaticType::is_aggregate) {
                format!("swap the operands: `{theirs} IN {ours}`")
            } else if is_type_name && !self.must_be(aggregate.ty, StaticType::is_string) {
                format!("to test its type, write `TYPEOF({theirs})`")
            } else {
                "compare two single values with `=` or `:=:`, or a string and a pattern with LIKE"
                    .into()
            };
            return self.warn(
                Code::Incomparable,
                aggregate.value.span,
                format!(
                    "IN needs an aggregate, but is given {}",
                    self.show(aggregate.ty)
                ),
                self.this_is(aggregate.ty),
                help,
            );
        };
        match &aggregate.value.kind {
            // Each of these is meant to match, so one that fits does not excuse the others.
            ExpressionKind::Aggregate(elements)
                if (elements.iter()).any(|it| self.type_of_leaf(&it.value) != StaticType::Any) =>
            {
                for Element { value, .. } in elements {
                    let ty = self.type_of_leaf(value);
                    self.check_comparable(value.span, member, Operand::new(value, &ty));
                }
            }
            _ if self.must_be(member.ty, StaticType::is_aggregate)
                && !self.can_be(&members, StaticType::is_aggregate) =>
            {
                self.warn(
                    Code::Incomparable,
                    member.value.span,
                    format!("{} has no member that is an aggregate", self.show(aggregate.ty)),
                    self.this_is(member.ty),
                    "IN tests one member; test for a subset with `<=`, or for common members with `SIZEOF(a * b) > 0`",
                );
            }
            _ if !self.overlap(member.ty, &members) => {
                let (ours, theirs) = (self.show(member.ty), self.show(&members));
                let help = self.conversion(member.value, member.ty, &members);
                self.warn(
                    Code::Incomparable,
                    place,
                    format!("{ours} cannot be compared with members that are {theirs}"),
                    format!("this looks for {ours} in {}", self.show(aggregate.ty)),
                    help.unwrap_or_else(|| format!("look for a value of {theirs}")),
                );
            }
            _ => _ = self.check_comparable(place, member, Operand::new(aggregate.value, &members)),
        }
    }

    fn like(&mut self, text: Operand<'_>, pattern: Operand<'_>) {
        for Operand { value, ty } in [text, pattern] {
            if !self.can_be(ty, StaticType::is_string) {
                let help = self.conversion(value, ty, &StaticType::STRING);
                self.warn(
                    Code::Incomparable,
                    value.span,
                    format!("LIKE compares strings, but is given {}", self.show(ty)),
                    self.this_is(ty),
                    help.unwrap_or_else(|| "compare other values with `=`".into()),
                );
            }
        }
    }

    pub(super) fn interval(&mut self, whole: &Expression, interval: &Interval) -> StaticType {
        let values = [&interval.low, &interval.item, &interval.high];
        let types = values.map(|value| self.type_of(value));
        self.check_interval(whole.span, interval, &types);
        StaticType::Logical
    }

    fn check_interval(&mut self, place: Span, interval: &Interval, types: &[StaticType; 3]) {
        let item = Operand::new(&interval.item, &types[1]);
        let is_sound = self.check_ordered(BinaryOperator::Less, item, is_ordered)
            && self.check_comparable(place, Operand::new(&interval.low, &types[0]), item)
            && self.check_comparable(place, item, Operand::new(&interval.high, &types[2]));
        if is_sound {
            self.check_interval_is_open(place, interval);
        }
    }
}
