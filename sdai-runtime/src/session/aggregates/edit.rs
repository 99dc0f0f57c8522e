//! Changing an aggregate by value or by index (10.14, 10.16, 10.18, 10.19).

use std::fmt;
use std::ops::RangeInclusive;

use super::creation::{array_size, declared_indices};
use super::{Kinds, NewAggregate};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::session::attributes::assignable;
use crate::{AggregateId, AggregateRef, Error, ErrorCode, Model, Operation, Result, Value};

/// An aggregate, borrowed to be changed by the operations of the standard.
///
/// Each method fails with [`InvalidAggregate`] for a kind of aggregate that it does not apply to,
/// [`InvalidIndex`] for an index that the aggregate lacks, [`ValueNotSet`] for [`Value::Unset`] and
/// [`InvalidValueType`] for a value of the wrong type. Only validation checks bounds and
/// uniqueness. The id of an aggregate that is replaced or removed goes stale.
///
/// ```
/// use sdai_runtime::session::NewAggregate;
/// use sdai_runtime::{Model, Schema};
///
/// let schema = Schema::parse("SCHEMA s; ENTITY path; steps : LIST OF REAL; END_ENTITY; END_SCHEMA;")?;
/// let mut model = Model::new(&schema);
/// let path = model.create("path", [])?;
/// let steps = model.create_aggregate(path, "steps", NewAggregate::new())?;
/// model.aggregate_mut(steps)?.add_by_index(1, 2.5)?;
/// assert_eq!(model.aggregate(steps)?.get_by_index(1)?.as_real(), Some(2.5));
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
pub struct AggregateMut<'m> {
    model: &'m mut Model,
    id: AggregateId,
}

impl Model {
    /// The aggregate that an id names, to change by the operations of the standard.
    ///
    /// # Errors
    /// [`NoSuchAggregate`] if the aggregate is gone.
    pub fn aggregate_mut(&mut self, id: AggregateId) -> Result<AggregateMut<'_>> {
        self.perform("aggregate_mut", |model| {
            model.aggregate_to_change(id).map(drop)
        })?;
        Ok(AggregateMut { model: self, id })
    }
}

impl AggregateMut<'_> {
    /// Adds a member to a BAG or a SET (10.14.1).
    pub fn add_unordered(&mut self, value: impl Into<Value>) -> Result<()> {
        let id = self.id;
        self.edit(
            Operation::AddUnordered,
            Kinds::Unordered,
            end,
            |model, at| model.splice(id, at..at, &[assignable(value.into())?]),
        )
    }

    /// Adds a new aggregate to a BAG or a SET (10.14.2).
    pub fn create_unordered(&mut self, new: NewAggregate) -> Result<AggregateId> {
        let (id, operation) = (self.id, Operation::CreateAggregateInstanceUnordered);
        self.edit(operation, Kinds::Unordered, end, |model, at| {
            model.create_member(id, at..at, &new)
        })
    }

    /// Removes one member of a BAG or a SET that is equal to a value (10.14.3).
    ///
    /// # Errors
    /// [`NoSuchValue`] if there is no such member.
    pub fn remove_unordered(&mut self, value: impl Into<Value>) -> Result<()> {
        let id = self.id;
        self.edit(
            Operation::RemoveUnordered,
            Kinds::Unordered,
            end,
            |model, _| {
                let value = assignable(value.into())?;
                if let Some(at) = model.aggregate(id)?.find(&value) {
                    return model.splice(id, at..at + 1, &[]);
                }
                model.ensure_member_fits(id, &value)?;
                let message = format!("{} has no such member", model.aggregate(id)?.field.label());
                Err(Error::new(ErrorCode::NoSuchValue, message))
            },
        )
    }

    /// Replaces the member of an ARRAY or a LIST at an index (10.16.1).
    pub fn put_by_index(&mut self, index: i64, value: impl Into<Value>) -> Result<()> {
        let id = self.id;
        self.edit(
            Operation::PutByIndex,
            Kinds::Ordered,
            member(index),
            |model, at| model.splice(id, at..at + 1, &[assignable(value.into())?]),
        )
    }

    /// Replaces the member of an ARRAY or a LIST at an index with a new aggregate (10.16.2).
    pub fn create_by_index(&mut self, index: i64, new: NewAggregate) -> Result<AggregateId> {
        let (id, operation) = (self.id, Operation::CreateAggregateInstanceByIndex);
        self.edit(
            operation,
            Kinds::Ordered,
            nesting(member(index)),
            |model, at| model.create_member(id, at..at + 1, &new),
        )
    }

    /// Unsets the member of an ARRAY at an index (10.18.1).
    pub fn unset_by_index(&mut self, index: i64) -> Result<()> {
        let id = self.id;
        self.edit(
            Operation::UnsetValueByIndex,
            Kinds::Array,
            member(index),
            |model, at| model.splice(id, at..at + 1, &[Value::Unset]),
        )
    }

    /// Inserts a member into a LIST, so that it gets this index (10.19.3).
    pub fn add_by_index(&mut self, index: i64, value: impl Into<Value>) -> Result<()> {
        let id = self.id;
        self.edit(
            Operation::AddByIndex,
            Kinds::List,
            gap(index),
            |model, at| model.splice(id, at..at, &[assignable(value.into())?]),
        )
    }

    /// Inserts a new aggregate into a LIST, so that it gets this index (10.19.6).
    pub fn add_aggregate_by_index(&mut self, index: i64, new: NewAggregate) -> Result<AggregateId> {
        let (id, operation) = (self.id, Operation::AddAggregateInstanceByIndex);
        self.edit(operation, Kinds::List, nesting(gap(index)), |model, at| {
            model.create_member(id, at..at, &new)
        })
    }

    /// Removes the member of a LIST at an index (10.19.7).
    pub fn remove_by_index(&mut self, index: i64) -> Result<()> {
        let id = self.id;
        self.edit(
            Operation::RemoveByIndex,
            Kinds::List,
            member(index),
            |model, at| model.splice(id, at..at + 1, &[]),
        )
    }

    /// Resizes an ARRAY whose bounds are expressions to the current values of those bounds
    /// (10.18.3). Members keep their indices. Members outside the new range are lost, and new
    /// members are unset.
    ///
    /// # Errors
    /// [`ValueNotSet`] if a bound is indeterminate.
    pub fn reindex(&mut self) -> Result<()> {
        let id = self.id;
        self.model.perform(Operation::ReindexArray, |model| {
            let array = model.aggregate(id)?;
            let indices = declared_indices(array.field, array.dependent_array()?)?;
            move_indices(model, id, indices)
        })
    }

    /// As [`AggregateMut::reindex`], with indices of the caller's choice (10.18.4).
    ///
    /// # Errors
    /// [`InvalidValue`] for an empty range.
    pub fn reset_indices(&mut self, indices: RangeInclusive<i64>) -> Result<()> {
        let id = self.id;
        self.model.perform(Operation::ResetArrayIndex, |model| {
            model.aggregate(id)?.dependent_array()?;
            move_indices(model, id, indices)
        })
    }

    /// Checks the kind, finds a position, and makes a change there.
    fn edit<T>(
        &mut self,
        operation: Operation,
        kinds: Kinds,
        locate: impl FnOnce(AggregateRef<'_>) -> Result<usize>,
        change: impl FnOnce(&mut Model, usize) -> Result<T>,
    ) -> Result<T> {
        let id = self.id;
        self.model.perform(operation, |model| {
            let aggregate = model.aggregate(id)?;
            aggregate.ensure(kinds)?;
            let position = locate(aggregate)?;
            change(model, position)
        })
    }
}

fn end(aggregate: AggregateRef<'_>) -> Result<usize> {
    Ok(aggregate.len())
}

fn member(index: i64) -> impl FnOnce(AggregateRef<'_>) -> Result<usize> {
    move |aggregate| aggregate.position_at(index)
}

fn gap(index: i64) -> impl FnOnce(AggregateRef<'_>) -> Result<usize> {
    move |aggregate| aggregate.position_among(index, aggregate.len() + 1)
}

fn nesting(
    locate: impl FnOnce(AggregateRef<'_>) -> Result<usize>,
) -> impl FnOnce(AggregateRef<'_>) -> Result<usize> {
    move |aggregate| aggregate.ensure_can_nest().and_then(|()| locate(aggregate))
}

/// Cuts or pads an array at both ends.
fn move_indices(model: &mut Model, id: AggregateId, indices: RangeInclusive<i64>) -> Result<()> {
    let size = array_size(&indices)?;
    let array = model.aggregate(id)?;
    let (length, first) = (array.len(), *indices.start());
    // An array whose first index is not known yet keeps its members from the start.
    let old_first = match array.first_index() {
        Err(error) if error.code() == ErrorCode::ValueNotSet => first,
        other => other?,
    };
    array.field.store.arena.ensure_room(size, 0)?;
    let shift = i128::from(first) - i128::from(old_first);
    let within = |at: i128, limit: usize| at.clamp(0, limit as i128) as usize;
    let kept = within(shift, length)..within(shift + size as i128, length);
    let before = within(-shift, size - kept.len());
    let after = size - kept.len() - before;
    model.splice(id, kept.end..length, &vec![Value::Unset; after])?;
    model.splice(id, 0..kept.start, &vec![Value::Unset; before])?;
    model.record_first_index(id, Some(first)).map(drop)
}

impl fmt::Debug for AggregateMut<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.model.aggregate(self.id).fmt(formatter)
    }
}
