//! Assignment: what a declared type does to a value, and changes inside a variable.

use std::rc::Rc;

use express_parser::AggregateKind;

use super::aggregate::{Aggregate, Bounds};
use super::code::{AggregateCoercion, Assignable, Coercion, Qualifier, Routine, Slot};
use super::datum::{Datum, Tag};
use super::expressions::span;
use super::fields::Selector;
use super::machine::{Machine, Outcome};
use super::operators::as_kind;
use super::with_stack;
use crate::schema::layout::Access;

/// A place whose indices are evaluated.
pub(super) struct Target<'m> {
    place: &'m Assignable,
    path: Vec<Turn>,
}

#[derive(Clone, Copy)]
enum Turn {
    Field(Selector),
    /// The first and the last index; none if either is no integer.
    Indices(Option<(i64, i64)>),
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
                if aggregate.kind != coercion.kind || coercion.bounds.is_some() {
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
            let mut value = std::mem::take(self.variable(slot));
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
        if aggregate.kind != coercion.kind && coercion.kind != AggregateKind::Aggregate {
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

    pub(super) fn locate(&mut self, place: &'m Assignable) -> Outcome<Target<'m>> {
        let mut path = Vec::with_capacity(place.path.len());
        for qualifier in &place.path {
            path.push(match qualifier {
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
        Ok(Target { place, path })
    }

    pub(super) fn store(
        &mut self,
        target: &Target<'m>,
        value: Datum<'m>,
        routine: &'m Routine,
    ) -> Outcome<()> {
        let (routine, base) = match target.place.owner {
            Some(owner) => (self.routine(owner)?, self.base_of(owner)?),
            None => (routine, self.base),
        };
        let slot = target.place.slot;
        let coercion = routine.coercions.get(slot).unwrap_or(&Coercion::None);
        // The bounds in the variable's type belong to its owner's frame.
        let caller = std::mem::replace(&mut self.base, base);
        let mut variable = std::mem::take(self.variable(slot));
        self.change(&mut variable, &target.path, value, coercion)?;
        *self.variable(slot) = variable;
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
        if let Datum::Instance(_) = whole {
            *whole = self.copy_of(whole)?;
        }
        let Datum::Built(built) = whole else {
            return Ok(false);
        };
        let Some(Access::Stored(slot, attribute)) = self.access(&built.layout, selector) else {
            return Ok(false);
        };
        let built = Rc::make_mut(built);
        let mut field = built.replace(slot, Datum::Indeterminate);
        self.change(&mut field, rest, value, &Coercion::None)?;
        built.replace(slot, self.conform(field, attribute)?);
        self.check_size(whole.weight())?;
        Ok(true)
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
