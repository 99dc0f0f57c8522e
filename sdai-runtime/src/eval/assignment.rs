//! Assignment: what a declared type does to a value, and changes inside a variable.

use std::mem::take;
use std::rc::Rc;
use std::sync::Arc;

use express_parser::{AggregateKind, AlgorithmId};

use super::aggregate::{Aggregate, Bounds};
use super::code::{AggregateCoercion, Assignable, Coercion, Qualifier, Root, Routine, Slot};
use super::datum::{Datum, Tag};
use super::expressions::span;
use super::fields::Selector;
use super::machine::{Machine, Outcome};
use super::operators::as_kind;
use super::with_stack;
use crate::schema::layout::Access;

/// A place whose indices are evaluated.
#[derive(Clone)]
pub(super) struct Target<'m> {
    /// The frame that has the variable.
    base: usize,
    slot: Slot,
    coercion: &'m Coercion,
    path: Vec<Turn>,
}

#[derive(Clone, Copy)]
enum Turn {
    Field(Selector),
    /// The first and the last index; none if either is no integer.
    Indices(Option<(i64, i64)>),
    /// All the attributes of an entity.
    Contents,
}

impl Target<'_> {
    pub(super) fn contents(mut self) -> Self {
        self.path.push(Turn::Contents);
        self
    }
}

impl<'m> Machine<'m> {
    #[inline]
    pub(super) fn coerce(&mut self, value: &mut Datum<'m>, coercion: &'m Coercion) -> Outcome<()> {
        match (coercion, &mut *value) {
            (Coercion::Simple { tag, to_real: true }, &mut Datum::Integer(integer, own)) => {
                *value = Datum::Real(integer as f64, own.or(*tag));
            }
            (Coercion::Simple { tag, .. }, _) => value.set_tag(value.tag().or(*tag)),
            (Coercion::Aggregate(coercion), Datum::Aggregate(aggregate, tag)) => {
                *tag = tag.or(coercion.tag);
                if aggregate.kind != coercion.kind
                    || coercion.bounds.is_some()
                    || aggregate.holds_initializer()
                {
                    self.coerce_aggregate(aggregate, coercion)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    #[inline]
    pub(super) fn coerce_variable(&mut self, slot: Slot, coercion: &'m Coercion) -> Outcome<()> {
        if !matches!(coercion, Coercion::None) {
            let mut value = take(self.variable(slot));
            self.coerce(&mut value, coercion)?;
            *self.variable(slot) = value;
        }
        Ok(())
    }

    fn coerce_aggregate(
        &mut self,
        aggregate: &mut Rc<Aggregate<'m>>,
        coercion: &'m AggregateCoercion,
    ) -> Outcome<()> {
        let converts = aggregate.kind != coercion.kind && coercion.kind != AggregateKind::Aggregate;
        let is_nested = aggregate.is_nested || matches!(coercion.member, Coercion::Aggregate(_));
        if converts && aggregate.is_empty() && !is_nested {
            *aggregate = self.empty_aggregate(coercion.kind);
        } else if converts {
            self.spend_on_members(aggregate.len())?;
            let mut converted = if aggregate.kind == AggregateKind::Aggregate
                && !matches!(coercion.member, Coercion::None)
            {
                let mut converted = Aggregate::new(coercion.kind);
                for mut member in aggregate.iter() {
                    with_stack(|| self.coerce(&mut member, &coercion.member))?;
                    converted.add(member);
                }
                converted
            } else {
                as_kind(aggregate, coercion.kind)
            };
            converted.is_nested |= matches!(coercion.member, Coercion::Aggregate(_));
            *aggregate = Rc::new(converted);
        }
        if aggregate.holds_initializer() && matches!(coercion.member, Coercion::Aggregate(_)) {
            let aggregate = self.owned(aggregate)?;
            let members = aggregate.split_off_initializers();
            self.spend_on_members(members.len())?;
            for mut member in members {
                with_stack(|| self.coerce(&mut member, &coercion.member))?;
                aggregate.add(member);
            }
        }
        let Some([lower, upper]) = &coercion.bounds else {
            return Ok(());
        };
        let (lower, upper) = (
            self.evaluate(lower)?.as_integer(),
            self.evaluate(upper)?.as_integer(),
        );
        if let Some(lower) = lower
            && !matches!(aggregate.bounds, Bounds::Known(low, high) if (low, high) == (lower, upper))
        {
            let aggregate = self.owned(aggregate)?;
            aggregate.bounds = Bounds::Known(lower, upper);
            if aggregate.kind == AggregateKind::Array {
                aggregate.first_index = lower;
            }
        }
        Ok(())
    }

    /// The index of what a VAR parameter stands for.
    fn reference(&mut self, owner: Option<AlgorithmId>, slot: Slot) -> Outcome<usize> {
        let base = owner.map_or(Ok(self.base), |owner| self.base_of(owner))?;
        match self.stack[base + slot] {
            Datum::Integer(index, _) => Ok(index as usize),
            _ => self.halt("a VAR parameter has no argument"),
        }
    }

    #[inline(never)]
    pub(super) fn referred(&mut self, parameter: Root) -> Outcome<Datum<'m>> {
        let index = self.reference(parameter.owner, parameter.slot)?;
        let Target { base, slot, .. } = self.references[index];
        let mut value = self.stack[base + slot].clone();
        let turns = self.references[index].path.len();
        self.spend_on_members(turns)?;
        for at in 0..turns {
            value = match (self.references[index].path[at], value.as_aggregate()) {
                (Turn::Field(selector), _) => self.field(&value, selector)?,
                (Turn::Indices(Some((index, _))), Some(members)) => {
                    members.get(members.offset_of(index).unwrap_or(usize::MAX))
                }
                (Turn::Indices(Some((first, last))), None) => {
                    self.substring(&value, first, last)?
                }
                (Turn::Indices(None) | Turn::Contents, _) => Datum::Indeterminate,
            };
        }
        Ok(value)
    }

    #[inline(never)]
    pub(super) fn take_referred(&mut self, parameter: Slot) -> Outcome<Datum<'m>> {
        let index = self.reference(None, parameter)?;
        match &self.references[index] {
            whole if whole.path.is_empty() => Ok(take(&mut self.stack[whole.base + whole.slot])),
            _ => self.referred(Root {
                owner: None,
                slot: parameter,
                is_reference: true,
            }),
        }
    }

    /// The value for a VAR parameter that stands for `target`. An ARRAY gets its places now, as the
    /// procedure may ask for its bounds.
    pub(super) fn refer_to(&mut self, target: Target<'m>) -> Outcome<Datum<'m>> {
        if let Coercion::Aggregate(coercion) = target.coercion
            && coercion.kind == AggregateKind::Array
            && !self.stack[target.base + target.slot].exists()
        {
            let caller = std::mem::replace(&mut self.base, target.base);
            *self.variable(target.slot) = self.unassigned(coercion)?;
            self.base = caller;
        }
        self.references.push(target);
        Ok(Datum::count(self.references.len() - 1))
    }

    pub(super) fn locate(
        &mut self,
        place: &'m Assignable,
        routine: &'m Routine,
    ) -> Outcome<Target<'m>> {
        let Root {
            owner,
            slot,
            is_reference,
        } = place.root;
        let mut target = if is_reference {
            let index = self.reference(owner, slot)?;
            self.spend_on_members(self.references[index].path.len())?;
            self.references[index].clone()
        } else {
            let (routine, base) = match owner {
                Some(owner) => (self.routine(owner)?, self.base_of(owner)?),
                None => (routine, self.base),
            };
            Target {
                base,
                slot,
                coercion: routine.coercions.get(slot).unwrap_or(&Coercion::None),
                path: Vec::with_capacity(place.path.len()),
            }
        };
        for qualifier in &place.path {
            target.path.push(match qualifier {
                Qualifier::Field(selector) => Turn::Field(*selector),
                Qualifier::Index(index) => Turn::Indices(
                    self.evaluate(index)?
                        .as_integer()
                        .map(|index| (index, index)),
                ),
                Qualifier::Slice(first, last) => Turn::Indices(
                    self.evaluate(first)?
                        .as_integer()
                        .zip(self.evaluate(last)?.as_integer()),
                ),
            });
        }
        Ok(target)
    }

    pub(super) fn store(&mut self, target: &Target<'m>, value: Datum<'m>) -> Outcome<()> {
        // The bounds in the variable's type belong to its owner's frame.
        let caller = std::mem::replace(&mut self.base, target.base);
        let mut variable = take(self.variable(target.slot));
        self.change(&mut variable, &target.path, value, target.coercion)?;
        *self.variable(target.slot) = variable;
        self.base = caller;
        Ok(())
    }

    /// Assigns to a part of `whole`. If it has no such part, it becomes `?`, so that no rule is
    /// decided by a value that missed a change.
    fn change(
        &mut self,
        whole: &mut Datum<'m>,
        path: &[Turn],
        mut value: Datum<'m>,
        coercion: &'m Coercion,
    ) -> Outcome<()> {
        let Some((&turn, rest)) = path.split_first() else {
            self.coerce(&mut value, coercion)?;
            *whole = value;
            return Ok(());
        };
        let has_changed = with_stack(|| match turn {
            Turn::Field(selector) => self.change_field(whole, selector, rest, value),
            Turn::Contents => Ok(self.change_contents(whole, value)),
            Turn::Indices(None) => Ok(false),
            Turn::Indices(Some((first, last))) => match coercion {
                Coercion::Aggregate(coercion) => {
                    self.change_member(whole, first, rest, value, Some(coercion))
                }
                _ if whole.as_aggregate().is_some() => {
                    self.change_member(whole, first, rest, value, None)
                }
                _ => self.change_span(whole, first, last, &value),
            },
        })?;
        if !has_changed {
            *whole = Datum::Indeterminate;
        }
        Ok(())
    }

    fn change_field(
        &mut self,
        whole: &mut Datum<'m>,
        selector: Selector,
        rest: &[Turn],
        value: Datum<'m>,
    ) -> Outcome<bool> {
        if !self.constructed.may_change(whole) {
            *whole = self.copy_of(whole)?;
        }
        let Datum::Built(built) = whole else {
            return Ok(false);
        };
        let Some(Access::Stored(slot, attribute)) = self.access(&built.layout, selector) else {
            return Ok(false);
        };
        // Moved out, an aggregate can change in place. It stays if the path may lead back here.
        let goes_on = rest.iter().any(|turn| matches!(turn, Turn::Field(_)));
        let mut field = match &self.constructed.values(built)[slot] {
            held if goes_on && held.has_identity() => held.clone(),
            _ => self.constructed.replace(built, slot, Datum::Indeterminate),
        };
        let stays =
            matches!(rest.first(), Some(Turn::Field(_))) && self.constructed.may_change(&field);
        self.change(&mut field, rest, value, &Coercion::None)?;
        if !(stays && field.exists()) {
            let field = self.conform(field, attribute)?;
            self.constructed.replace(built, slot, field);
        }
        self.check_size(whole.weight())?;
        Ok(true)
    }

    fn change_contents(&mut self, whole: &mut Datum<'m>, value: Datum<'m>) -> bool {
        match (self.constructed.may_change(whole), &mut *whole, &value) {
            (true, Datum::Built(old), Datum::Built(new))
                if Arc::ptr_eq(&old.layout, &new.layout) =>
            {
                let values = self.constructed.values(new).to_vec();
                for (slot, value) in values.into_iter().enumerate() {
                    self.constructed.replace(old, slot, value);
                }
            }
            _ => *whole = value,
        }
        true
    }

    fn change_member(
        &mut self,
        whole: &mut Datum<'m>,
        index: i64,
        rest: &[Turn],
        value: Datum<'m>,
        coercion: Option<&'m AggregateCoercion>,
    ) -> Outcome<bool> {
        if let (Datum::Indeterminate, Some(coercion)) = (&*whole, coercion) {
            *whole = self.unassigned(coercion)?;
        }
        let Datum::Aggregate(aggregate, _) = whole else {
            return Ok(false);
        };
        self.check_size(aggregate.weight() + value.weight())?;
        let aggregate = self.owned(aggregate)?;
        // Published functions fill an empty list from its first index on.
        if aggregate.kind != AggregateKind::Array && index == aggregate.len() as i64 + 1 {
            aggregate.push(Datum::Indeterminate);
        }
        let Some(offset) = aggregate.offset_of(index) else {
            return Ok(false);
        };
        let mut member = aggregate.take(offset);
        self.change(
            &mut member,
            rest,
            value,
            coercion.map_or(&Coercion::None, |coercion| &coercion.member),
        )?;
        aggregate.restore(offset, member);
        Ok(true)
    }

    /// An aggregate that is assigned to member by member: an ARRAY has all its places from the start.
    fn unassigned(&mut self, coercion: &'m AggregateCoercion) -> Outcome<Datum<'m>> {
        let mut size = 0;
        if let (AggregateKind::Array, Some([lower, upper])) = (coercion.kind, &coercion.bounds)
            && let Some((lower, upper)) = self
                .evaluate(lower)?
                .as_integer()
                .zip(self.evaluate(upper)?.as_integer())
        {
            size = usize::try_from(upper.saturating_sub(lower).saturating_add(1)).unwrap_or(0);
        }
        self.make_room(size)?;
        let mut aggregate = Rc::new(Aggregate::of(
            AggregateKind::Aggregate,
            std::iter::repeat_n(Datum::Indeterminate, size),
        ));
        self.coerce_aggregate(&mut aggregate, coercion)?;
        Ok(Datum::Aggregate(aggregate, coercion.tag))
    }

    fn change_span(
        &mut self,
        whole: &mut Datum<'m>,
        first: i64,
        last: i64,
        value: &Datum<'m>,
    ) -> Outcome<bool> {
        let Some(range) = span(whole, first, last) else {
            return Ok(false);
        };
        let tag: Tag = whole.tag();
        *whole = if let (Datum::Binary(old, _), Datum::Binary(new, _)) = (&*whole, value) {
            self.make_room(old.len() + new.len())?;
            Datum::Binary(
                [&old[..range.start], new, &old[range.end..]]
                    .concat()
                    .into(),
                tag,
            )
        } else if let Some((old, new)) = whole.as_text().zip(value.as_text()) {
            self.make_room(old.len() + new.len())?;
            Datum::MadeText(
                [&old[..range.start], new, &old[range.end..]]
                    .concat()
                    .into(),
                tag,
            )
        } else {
            return Ok(false);
        };
        Ok(true)
    }
}
