//! Aggregates as the standard sees them (10.12 to 10.19): a list is indexed from 1, an array as it
//! is declared, and each operation is for certain kinds of aggregate.

mod bounds;
mod creation;
mod cursor;
mod edit;

use std::ops::RangeInclusive;

use express_parser::AggregateKind;

pub use self::creation::NewAggregate;
pub use self::cursor::{Cursor, Holder};
pub use self::edit::AggregateMut;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::value::field::Field;
use crate::{AggregateId, AggregateRef, Error, ErrorCode, Operation, Result, Value, ValueRef};

/// The kinds of aggregate that an operation is for.
#[derive(Clone, Copy)]
enum Kinds {
    Any,
    Array,
    List,
    Ordered,
    Unordered,
    Resizable,
}

impl<'m> AggregateRef<'m> {
    /// Whether a member is equal to a value (10.12.2). A value without the name of a type is
    /// compared with the content of typed members.
    pub fn contains(&self, value: impl Into<Value>) -> bool {
        self.find(&value.into()).is_some()
    }

    /// Whether a member is this very aggregate (10.12.2).
    pub fn contains_aggregate(&self, nested: AggregateId) -> bool {
        let mut aggregates = self.iter().filter_map(ValueRef::as_aggregate);
        aggregates.any(|member| member.id() == Some(nested))
    }

    /// The indices of an ARRAY or a LIST.
    ///
    /// # Errors
    /// [`InvalidAggregate`] for a BAG or a SET.
    pub fn indices(&self) -> Result<RangeInclusive<i64>> {
        self.perform("indices", || {
            self.ensure(Kinds::Ordered)?;
            let first = self.first_index()?;
            Ok(first..=first.saturating_add(self.len() as i64 - 1))
        })
    }

    /// The member of an ARRAY or a LIST at an index (10.15.1).
    ///
    /// # Errors
    /// [`InvalidAggregate`] for a BAG or a SET, [`InvalidIndex`] for an index out of range,
    /// [`ValueNotSet`] for a member that is unset.
    pub fn get_by_index(&self, index: i64) -> Result<ValueRef<'m>> {
        self.perform(Operation::GetByIndex, || {
            self.ensure(Kinds::Ordered)?;
            self.value_at(self.position_at(index)?)
        })
    }

    /// Whether an ARRAY has a value at an index (10.17.1).
    ///
    /// # Errors
    /// [`InvalidAggregate`] for any other aggregate, [`InvalidIndex`] for an index out of range.
    pub fn is_set_by_index(&self, index: i64) -> Result<bool> {
        self.perform(Operation::TestByIndex, || {
            self.ensure(Kinds::Array)?;
            Ok(!self.at(self.position_at(index)?).value()?.is_unset())
        })
    }

    fn perform<T>(
        &self,
        function: impl Into<crate::error::Function>,
        body: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.field.owner.store_set.perform(function, body)
    }

    /// Where the schema expects no aggregate, the aggregate counts as a list.
    fn kind(&self) -> AggregateKind {
        self.declaration()
            .map_or(AggregateKind::List, |ty| ty.kind())
    }

    fn ensure(&self, kinds: Kinds) -> Result<()> {
        use AggregateKind::{Array, Bag, List, Set};
        let wanted = match (kinds, self.kind()) {
            (Kinds::Any, _)
            | (Kinds::Array | Kinds::Ordered, Array)
            | (Kinds::List | Kinds::Ordered | Kinds::Resizable, List)
            | (Kinds::Unordered | Kinds::Resizable, Bag | Set) => return Ok(()),
            (Kinds::Array, _) => "an array",
            (Kinds::List, _) => "a list",
            (Kinds::Ordered, _) => "an array or a list",
            (Kinds::Unordered, _) => "a bag or a set",
            (Kinds::Resizable, _) => "a bag, a list or a set",
        };
        Err(self.refusal(ErrorCode::InvalidAggregate, format!("it is not {wanted}")))
    }

    fn at(&self, position: usize) -> Field<'m> {
        self.member(self.members[position])
    }

    fn value_at(&self, position: usize) -> Result<ValueRef<'m>> {
        match self.at(position).value()? {
            ValueRef::Unset => {
                let message = format!("{}: the member has no value", self.field.label());
                Err(Error::new(ErrorCode::ValueNotSet, message))
            }
            value => Ok(value),
        }
    }

    fn position_at(&self, index: i64) -> Result<usize> {
        self.position_among(index, self.len())
    }

    fn position_among(&self, index: i64, count: usize) -> Result<usize> {
        let first = self.first_index()?;
        let position = index
            .checked_sub(first)
            .and_then(|at| usize::try_from(at).ok());
        position.filter(|&at| at < count).ok_or_else(|| {
            let reason = match count {
                0 => format!("there is no index {index}, as it is empty"),
                _ => {
                    let last = first.saturating_add(count as i64 - 1);
                    format!("the index must be from {first} to {last}, and is {index}")
                }
            };
            self.refusal(ErrorCode::InvalidIndex, reason)
        })
    }
}

impl Field<'_> {
    /// The id of the aggregate that this value is, or that it holds inside type names.
    pub(super) fn aggregate_id(self) -> Result<AggregateId> {
        let aggregate = self.value()?.as_aggregate();
        (aggregate.and_then(|aggregate| aggregate.id()))
            .ok_or_else(|| self.mismatch("a stored aggregate"))
    }
}
