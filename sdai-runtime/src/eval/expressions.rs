//! Evaluates expressions (ISO 10303-11, clause 12).

use std::rc::Rc;

use express_parser::AggregateKind;
use express_parser::body::BinaryOperator;

use super::aggregate::{Aggregate, Bounds};
use super::code::{Node, Pairing, Query, Slot};
use super::datum::{Datum, Tag};
use super::fields::Selector;
use super::machine::{Machine, Outcome};
use super::with_stack;
use crate::Logical;

impl<'m> Machine<'m> {
    #[inline(always)]
    pub(super) fn evaluate(&mut self, node: &'m Node) -> Outcome<Datum<'m>> {
        match node {
            Node::Variable(slot) => Ok(match *self.variable(*slot) {
                Datum::Instance(instance) => Datum::Instance(instance),
                ref other => other.clone(),
            }),
            Node::Integer(value) => Ok(Datum::integer(*value)),
            Node::Field(base, selector) => self.field_of(base, *selector),
            _ => self.compute(node),
        }
    }

    #[inline(never)]
    fn field_of(&mut self, base: &'m Node, selector: Selector) -> Outcome<Datum<'m>> {
        let base = self.evaluate(base)?;
        let value = self.field(&base, selector);
        base.discard();
        value
    }

    fn compute(&mut self, node: &'m Node) -> Outcome<Datum<'m>> {
        match node {
            Node::Indeterminate => Ok(Datum::Indeterminate),
            Node::Variable(slot) => Ok(self.variable(*slot).clone()),
            Node::Integer(value) => Ok(Datum::integer(*value)),
            Node::Real(value) => Ok(Datum::real(*value)),
            Node::Text(text) => Ok(Datum::Text(text, Tag::NONE)),
            Node::Binary(bits) => Ok(Datum::Binary(Rc::from(&**bits), Tag::NONE)),
            Node::Item(name, tag) => Ok(Datum::Item(name, *tag)),
            Node::Take(slot) => Ok(std::mem::take(self.variable(*slot))),
            Node::Outer(owner, slot) => self
                .base_of(*owner)
                .map(|base| self.stack[base + slot].clone()),
            Node::Referred(parameter) => self.referred(**parameter),
            Node::TakeReferred(parameter) => self.take_referred(*parameter),
            Node::Constant(id) => self.constant(*id),
            Node::Population(entity) => Ok(self.extent(*entity)),
            Node::Bound(id, subject) => {
                let subject = self.variable(*subject).clone();
                self.bound_formula(*id, subject)
            }
            Node::Field(base, selector) => self.field_of(base, *selector),
            Node::Group(base, entity) => {
                let base = self.evaluate(base)?;
                Ok(if self.is_kind_of(&base, *entity) {
                    base
                } else {
                    Datum::Indeterminate
                })
            }
            Node::Part(base, entity) => self.part(base, *entity),
            Node::Index(operands) => self.index(operands),
            Node::Slice(operands) => self.slice(operands),
            Node::Call(id, arguments) => self.call(*id, arguments),
            Node::CallOn(id, varying, arguments) => self.call_on(*id, *varying, arguments),
            Node::BuiltIn(function, arguments) => self.built_in(*function, arguments),
            Node::Construct(constructor) => self.construct(constructor),
            Node::Negate(operand) => match self.evaluate(operand)? {
                Datum::Integer(value, _) => self.whole_number(value.checked_neg()),
                Datum::Real(value, _) => Ok(Datum::real(-value)),
                _ => Ok(Datum::Indeterminate),
            },
            Node::Operate(operator, pairing, operands) => {
                self.operation(*operator, *pairing, operands)
            }
            Node::Extend(operator, pairing, operands) => {
                self.extension(*operator, *pairing, operands)
            }
            Node::Empty => Ok(self.empty(AggregateKind::Aggregate)),
            Node::Aggregate(elements) => self.initializer(elements),
            Node::Query(query) => self.query(query),
            Node::Count(query, limit) => self.count(query, *limit),
            Node::CountTypes(value, names) => {
                let value = self.evaluate(value)?;
                Ok(self.count_types(&value, names))
            }
            Node::UsedIn(target, role) => {
                let target = self.evaluate(target)?;
                self.used_in(&target, *role)
            }
            Node::Meet(meeting) => self.meet(meeting),
            Node::Descend(id, visited_set, arguments) => self.descend(*id, *visited_set, arguments),
            Node::Hoisted(slot, node) => self.hoisted(*slot, node),
            Node::Remembered(variable, node) => self.remembered(*variable, node),
            Node::Deep(node) => with_stack(|| self.evaluate(node)),
            Node::Logical(_)
            | Node::Not(_)
            | Node::And(_)
            | Node::Or(_)
            | Node::Xor(_)
            | Node::Compare(..)
            | Node::Interval(..)
            | Node::Seek(..)
            | Node::IsA(..) => self.test(node).map(Datum::logical),
        }
    }

    /// Evaluates a condition, in which `?` counts as UNKNOWN.
    pub(super) fn test(&mut self, node: &'m Node) -> Outcome<Logical> {
        Ok(match node {
            Node::Logical(value) => *value,
            Node::Not(operand) => !self.test(operand)?,
            Node::And(operands) => match self.test(&operands[0])? {
                Logical::False => Logical::False,
                first => first & self.test(&operands[1])?,
            },
            Node::Or(operands) => match self.test(&operands[0])? {
                Logical::True => Logical::True,
                first => first | self.test(&operands[1])?,
            },
            Node::Xor(operands) => self.test(&operands[0])? ^ self.test(&operands[1])?,
            Node::Compare(operator, operands) => {
                let (left, right) = (self.evaluate(&operands[0])?, self.evaluate(&operands[1])?);
                let verdict = self.compare(*operator, &left, &right)?;
                left.discard();
                right.discard();
                verdict
            }
            Node::Interval(operators, operands) => self.interval(*operators, operands)?,
            Node::Seek(member, visited_set) => self.seek(member, *visited_set)?,
            Node::IsA(value, name) => {
                let value = self.evaluate(value)?;
                let verdict = self.is_a(&value, *name);
                value.discard();
                verdict
            }
            _ => self.evaluate(node)?.as_logical(),
        })
    }

    #[inline(never)]
    fn operation(
        &mut self,
        operator: BinaryOperator,
        pairing: Pairing,
        [left, right]: &'m [Node; 2],
    ) -> Outcome<Datum<'m>> {
        let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
        self.operate(operator, pairing, left, right)
    }

    #[inline(never)]
    fn extension(
        &mut self,
        operator: BinaryOperator,
        pairing: Pairing,
        [left, right]: &'m [Node; 2],
    ) -> Outcome<Datum<'m>> {
        let (right, left) = (self.evaluate(right)?, self.evaluate(left)?);
        self.operate(operator, pairing, left, right)
    }

    #[inline(never)]
    fn hoisted(&mut self, slot: Slot, node: &'m Node) -> Outcome<Datum<'m>> {
        if self.variable(slot).exists() {
            return Ok(self.variable(slot).clone());
        }
        let searches = self.constructed.searches;
        let value = self.evaluate(node)?;
        if !value.has_identity() && self.constructed.searches == searches {
            *self.variable(slot) = value.clone();
        }
        Ok(value)
    }

    pub(super) fn clear(&mut self, slots: &[Slot]) {
        for &slot in slots {
            self.set(slot, Datum::Indeterminate);
        }
    }

    #[inline(never)]
    fn index(&mut self, [base, index]: &'m [Node; 2]) -> Outcome<Datum<'m>> {
        // `members[i]` is the commonest of all, and needs no copy of either.
        if let (Node::Variable(base), Node::Variable(index)) = (base, index)
            && let (Datum::Aggregate(members, _), Datum::Integer(index, _)) = (
                &self.stack[self.base + base],
                &self.stack[self.base + index],
            )
        {
            return Ok(members.get(members.offset_of(*index).unwrap_or(usize::MAX)));
        }

        let base = self.evaluate(base)?;
        let Some(index) = self.evaluate(index)?.as_integer() else {
            return Ok(Datum::Indeterminate);
        };
        match base.as_aggregate() {
            Some(aggregate) => Ok(aggregate
                .offset_of(index)
                .map(|offset| aggregate.get(offset))
                .unwrap_or_default()),
            None => self.substring(&base, index, index),
        }
    }

    #[inline(never)]
    fn slice(&mut self, [base, first, last]: &'m [Node; 3]) -> Outcome<Datum<'m>> {
        let base = self.evaluate(base)?;
        match (
            self.evaluate(first)?.as_integer(),
            self.evaluate(last)?.as_integer(),
        ) {
            (Some(first), Some(last)) => self.substring(&base, first, last),
            _ => Ok(Datum::Indeterminate),
        }
    }

    /// Characters of a string or bits of a binary, counted from 1.
    #[inline(never)]
    pub(super) fn substring(
        &mut self,
        base: &Datum<'m>,
        first: i64,
        last: i64,
    ) -> Outcome<Datum<'m>> {
        let Some(range) = span(base, first, last) else {
            return Ok(Datum::Indeterminate);
        };
        self.spend_on_members(range.end)?;
        Ok(match base {
            Datum::Text(text, _) => Datum::Text(&text[range], Tag::NONE),
            Datum::MadeText(text, _) => Datum::text(&text[range]),
            Datum::Binary(bits, _) => Datum::Binary(bits[range].into(), Tag::NONE),
            _ => Datum::Indeterminate,
        })
    }

    #[inline(never)]
    fn initializer(&mut self, elements: &'m [(Node, Option<Node>)]) -> Outcome<Datum<'m>> {
        let mut aggregate = Aggregate::new(AggregateKind::Aggregate);
        for (value, repetition) in elements {
            let value = self.evaluate(value)?;
            let times = match repetition {
                Some(times) => self
                    .evaluate(times)?
                    .as_integer()
                    .and_then(|times| usize::try_from(times).ok()),
                None => Some(1),
            };
            let Some(times) = times else {
                return Ok(Datum::Indeterminate);
            };
            self.check_size(
                times
                    .saturating_mul(1 + value.weight())
                    .saturating_add(aggregate.weight()),
            )?;
            self.spend_on_members(times)?;
            if aggregate.is_empty() {
                aggregate.reserve(elements.len(), value.as_entry().is_some() || times == 0);
            }
            match times {
                1 => aggregate.push(value),
                _ => std::iter::repeat_n(value, times).for_each(|member| aggregate.push(member)),
            }
        }
        Ok(aggregate.into())
    }

    #[inline]
    pub(super) fn selects(&mut self, query: &'m Query, member: Datum<'m>) -> Outcome<bool> {
        self.spend(1)?;
        let exists = member.exists();
        self.set(query.variable, member);
        Ok(exists && self.test(&query.condition)? == Logical::True)
    }

    #[inline(never)]
    fn query(&mut self, query: &'m Query) -> Outcome<Datum<'m>> {
        let Some(source) = self.members_to_try(query)? else {
            return Ok(Datum::Indeterminate);
        };
        self.clear(&query.hoisted);
        let is_array = source.kind == AggregateKind::Array;
        // Most queries choose all or none, and then need no aggregate of their own.
        let mut leading = 0;
        while leading < source.len() && self.selects(query, source.get(leading))? {
            leading += 1;
        }
        if leading == source.len() && (is_array || matches!(source.bounds, Bounds::Undeclared)) {
            return Ok(Datum::Aggregate(source, Tag::NONE));
        }
        let mut chosen = source.emptied();
        if !is_array {
            chosen.bounds = Bounds::Undeclared;
        }
        for (offset, member) in source.iter().enumerate() {
            if offset < leading || (offset > leading && self.selects(query, member.clone())?) {
                chosen.push(member);
            } else if is_array {
                chosen.push(Datum::Indeterminate);
            }
        }
        Ok(match chosen.is_empty() && !is_array && !chosen.is_nested {
            true => self.empty(chosen.kind),
            false => chosen.into(),
        })
    }

    #[inline(never)]
    fn count(&mut self, query: &'m Query, limit: usize) -> Outcome<Datum<'m>> {
        let Some(source) = self.members_to_try(query)? else {
            return Ok(Datum::Indeterminate);
        };
        // A query leaves an array its size, with `?` for the members that it rejects.
        if source.kind == AggregateKind::Array {
            return Ok(Datum::count(source.len()));
        }
        self.clear(&query.hoisted);
        let mut count = 0;
        for member in source.iter() {
            count += usize::from(self.selects(query, member)?);
            if count == limit {
                break;
            }
        }
        Ok(Datum::count(count))
    }
}

/// The bytes of a string, or the bits of a binary, that `[first:last]` names.
pub(super) fn span(base: &Datum<'_>, first: i64, last: i64) -> Option<std::ops::Range<usize>> {
    let start = usize::try_from(first).ok()?.checked_sub(1)?;
    let end = usize::try_from(last).ok().filter(|&end| end > start)?;
    if let Datum::Binary(bits, _) = base {
        return (end <= bits.len()).then_some(start..end);
    }
    let text = base.as_text()?;
    let mut boundaries = text.char_indices().map(|(at, _)| at).chain([text.len()]);
    Some(boundaries.nth(start)?..boundaries.nth(end - start - 1)?)
}
