//! Aggregates borrowed from a model, and their identity.

use std::fmt;

use express_parser::{AggregateType, Type};

use super::field::Field;
use super::{Value, ValueRef};
use crate::ids::Role;
use crate::store::Cell;
use crate::store::ended_vec::position_from_ends;
use crate::store::uses::Use;
use crate::{AggregateId, Error, ErrorCode, InstanceId};

/// Up to this many members are quicker to scan than to look up.
const SCANNED_SIZE: usize = 128;

/// An ARRAY, BAG, LIST or SET in a model. Positions count from 0, whatever its bounds.
#[derive(Clone, Copy)]
pub struct AggregateRef<'m> {
    pub(crate) field: Field<'m>,
    pub(crate) members: &'m [Cell],
}

impl<'m> AggregateRef<'m> {
    /// An error that has the aggregate as its base.
    pub(crate) fn refusal(&self, code: ErrorCode, reason: impl std::fmt::Display) -> Error {
        Error::new(code, format!("{}: {reason}", self.field.label())).with_any_base(self.id())
    }

    /// The number of members, unset ones included.
    #[inline]
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether the aggregate has no members.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The member at `position`.
    #[inline]
    pub fn get(&self, position: usize) -> Option<ValueRef<'m>> {
        Some(
            self.member(*self.members.get(position)?)
                .value_or_dangling(),
        )
    }

    /// The members in order.
    #[inline]
    pub fn iter(&self) -> Members<'m> {
        Members {
            aggregate: *self,
            rest: self.members.iter(),
        }
    }

    /// The declared kind, bounds and member type. None if the schema expects no aggregate here.
    pub fn declaration(&self) -> Option<&'m AggregateType> {
        match self
            .field
            .owner
            .schema()
            .unaliased(self.field.declared_type()?)
        {
            Type::Aggregate(aggregate) => Some(aggregate),
            _ => None,
        }
    }

    /// The id with which to change the aggregate. None for the value of an inverse or a derived
    /// attribute.
    pub fn id(&self) -> Option<AggregateId> {
        let Field {
            owner,
            store,
            cell,
            path,
        } = self.field;
        let list = cell
            .as_list()
            .filter(|_| matches!(path.role, Role::Slot(_)))?;
        let generation = store.arena.generation(list)?;
        Some(AggregateId {
            owner: owner.id(),
            path,
            list,
            generation,
        })
    }

    /// The position of the first member that is equal to a value.
    pub(crate) fn find(&self, value: &Value) -> Option<usize> {
        let any = || self.iter().position(|member| is_equal(member, value));
        let (store, owner) = (self.field.store, self.field.owner);
        let (&Value::Instance(id), Role::Slot(slot)) = (value, self.field.path.role) else {
            return any();
        };
        if id
            != (InstanceId {
                index: id.index,
                ..owner.id()
            })
        {
            return any();
        }
        let (reference, site) = (
            Cell::reference(id.index),
            Use {
                user: owner.index,
                slot,
            },
        );
        match self
            .is_worth_index()
            .then(|| store.count_uses(site, id.index))
        {
            Some(0) => None,
            Some(1) => position_from_ends(self.members, reference).or_else(any),
            _ => self
                .members
                .iter()
                .position(|&cell| match cell.as_reference() {
                    Some(_) => cell == reference,
                    None => is_equal(self.member(cell).value_or_dangling(), value),
                }),
        }
    }

    /// Whether to look a member up in the reverse index. The index is not built for an aggregate
    /// that is small compared with its model.
    fn is_worth_index(&self) -> bool {
        let store = self.field.store;
        self.len() > SCANNED_SIZE
            && (store.has_use_index() || self.len() > store.len() / SCANNED_SIZE)
    }

    /// One of `self.members`, with its place.
    #[inline]
    pub(crate) fn member(&self, cell: Cell) -> Field<'m> {
        Field {
            cell,
            path: self.field.path.member(),
            ..self.field
        }
    }
}

pub(crate) fn is_equal(stored: ValueRef<'_>, given: &Value) -> bool {
    match (stored, given) {
        (ValueRef::Instance(stored), Value::Instance(given)) => stored.id() == *given,
        (ValueRef::String(stored), Value::String(given)) => stored == given,
        (ValueRef::Integer(integer), &Value::Real(real))
        | (ValueRef::Real(real), &Value::Integer(integer)) => integer as f64 == real,
        (ValueRef::Enumeration(stored), Value::Enumeration(given)) => {
            stored.eq_ignore_ascii_case(given)
        }
        (ValueRef::Typed(stored), Value::Typed(name, given)) => {
            stored.type_name().eq_ignore_ascii_case(name) && is_equal(stored.value(), given)
        }
        (ValueRef::Typed(stored), _) => is_equal(stored.value(), given),
        (ValueRef::Aggregate(stored), Value::Aggregate(given)) => {
            stored.len() == given.len()
                && stored
                    .iter()
                    .zip(given)
                    .all(|(stored, given)| is_equal(stored, given))
        }
        _ => stored.to_value() == *given,
    }
}

/// The members of an [`AggregateRef`].
#[derive(Clone, Debug)]
pub struct Members<'m> {
    aggregate: AggregateRef<'m>,
    rest: std::slice::Iter<'m, Cell>,
}

impl<'m> Iterator for Members<'m> {
    type Item = ValueRef<'m>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(
            self.aggregate
                .member(*self.rest.next()?)
                .value_or_dangling(),
        )
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rest.size_hint()
    }
}

impl DoubleEndedIterator for Members<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        Some(
            self.aggregate
                .member(*self.rest.next_back()?)
                .value_or_dangling(),
        )
    }
}

impl ExactSizeIterator for Members<'_> {}

impl<'m> IntoIterator for AggregateRef<'m> {
    type Item = ValueRef<'m>;
    type IntoIter = Members<'m>;

    fn into_iter(self) -> Members<'m> {
        self.iter()
    }
}

impl fmt::Display for AggregateRef<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("(")?;
        for (position, member) in self.iter().enumerate() {
            write!(
                formatter,
                "{}{member}",
                if position == 0 { "" } else { ", " }
            )?;
        }
        formatter.write_str(")")
    }
}

impl fmt::Debug for AggregateRef<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
