//! Aggregates and iterators.

use sdai_runtime::session::{self, AggregateMut, NewAggregate, Session};
use sdai_runtime::{AggregateRef, Model, ObjectId, Result, Value, ValueRef};

use super::{Aggregate, Sdai};
use crate::typed::{self, Change, TypedAggregate};

/// Names an iterator that the [`Sdai`] keeps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor {
    number: usize,
    aggregate: Aggregate,
}

impl From<Cursor> for ObjectId {
    fn from(cursor: Cursor) -> Self {
        Self::Cursor(cursor.aggregate)
    }
}

/// A select path, as the late binding takes it.
pub(super) fn new_aggregate(path: &[&str]) -> NewAggregate {
    path.iter()
        .copied()
        .fold(NewAggregate::new(), NewAggregate::typed)
}

/// An empty aggregate under a select path, which is how the typed binding creates one.
pub(super) fn empty(path: &[&str]) -> Value {
    let wrap = |value, name: &&str| Value::typed(*name, value);
    path.iter().rfold(Value::Aggregate(Vec::new()), wrap)
}

pub(super) fn id_of(value: ValueRef<'_>) -> Aggregate {
    let id = value.as_aggregate().and_then(|aggregate| aggregate.id());
    id.unwrap_or_else(|| panic!("expected an aggregate, found {value}"))
}

impl Sdai {
    /// For checking what an operation did.
    pub(crate) fn members(&self, aggregate: Aggregate) -> Vec<Value> {
        let session = self.session();
        session
            .aggregate(aggregate)
            .unwrap()
            .iter()
            .map(Into::into)
            .collect()
    }

    pub(crate) fn member_count(&self, aggregate: Aggregate) -> Result<usize> {
        self.read(
            aggregate,
            |typed, model| Some(typed.count(model)),
            |late| Ok(late.len()),
        )
    }

    pub(crate) fn is_member(&self, aggregate: Aggregate, value: impl Into<Value>) -> Result<bool> {
        let value = value.into();
        self.read(
            aggregate,
            |typed, model| typed.contains(model, &value),
            |late| Ok(late.contains(&value)),
        )
    }

    pub(crate) fn has_nested(&self, aggregate: Aggregate, nested: Aggregate) -> Result<bool> {
        self.late(|session| Ok(session.aggregate(aggregate)?.contains_aggregate(nested)))
    }

    pub(crate) fn get_by_index(&self, aggregate: Aggregate, index: i64) -> Result<Value> {
        self.read(
            aggregate,
            |typed, model| typed.get(model, index),
            |late| late.get_by_index(index).map(Into::into),
        )
    }

    pub(crate) fn aggregate_by_index(&self, aggregate: Aggregate, index: i64) -> Result<Aggregate> {
        self.late(|session| session.aggregate(aggregate)?.get_by_index(index).map(id_of))
    }

    pub(crate) fn test_by_index(&self, aggregate: Aggregate, index: i64) -> Result<bool> {
        self.late(|session| session.aggregate(aggregate)?.is_set_by_index(index))
    }

    pub(crate) fn put_by_index(
        &self,
        aggregate: Aggregate,
        index: i64,
        value: impl Into<Value>,
    ) -> Result<()> {
        let value = &value.into();
        self.change(aggregate, Change::PutAt(index, value), |late| {
            late.put_by_index(index, value)
        })
    }

    pub(crate) fn add_by_index(
        &self,
        list: Aggregate,
        index: i64,
        value: impl Into<Value>,
    ) -> Result<()> {
        let value = &value.into();
        self.change(list, Change::AddAt(index, value), |late| {
            late.add_by_index(index, value)
        })
    }

    pub(crate) fn remove_by_index(&self, list: Aggregate, index: i64) -> Result<()> {
        self.change(list, Change::RemoveAt(index), |late| {
            late.remove_by_index(index)
        })
    }

    pub(crate) fn unset_by_index(&self, array: Aggregate, index: i64) -> Result<()> {
        self.change(array, Change::UnsetAt(index), |late| {
            late.unset_by_index(index)
        })
    }

    pub(crate) fn add_unordered(
        &self,
        aggregate: Aggregate,
        value: impl Into<Value>,
    ) -> Result<()> {
        let value = &value.into();
        self.change(aggregate, Change::Add(value), |late| {
            late.add_unordered(value)
        })
    }

    pub(crate) fn remove_unordered(
        &self,
        aggregate: Aggregate,
        value: impl Into<Value>,
    ) -> Result<()> {
        let value = &value.into();
        self.change(aggregate, Change::Remove(value), |late| {
            late.remove_unordered(value)
        })
    }

    pub(crate) fn create_by_index(
        &self,
        aggregate: Aggregate,
        index: i64,
        path: &[&str],
    ) -> Result<Aggregate> {
        self.nest(aggregate, Change::PutAt(index, &empty(path)), |late| {
            late.create_by_index(index, new_aggregate(path))
        })
    }

    pub(crate) fn add_aggregate_by_index(
        &self,
        list: Aggregate,
        index: i64,
        path: &[&str],
    ) -> Result<Aggregate> {
        self.nest(list, Change::AddAt(index, &empty(path)), |late| {
            late.add_aggregate_by_index(index, new_aggregate(path))
        })
    }

    pub(crate) fn create_unordered(
        &self,
        aggregate: Aggregate,
        path: &[&str],
    ) -> Result<Aggregate> {
        self.nest(aggregate, Change::Add(&empty(path)), |late| {
            late.create_unordered(new_aggregate(path))
        })
    }

    fn read<T>(
        &self,
        aggregate: Aggregate,
        typed: impl FnOnce(&dyn TypedAggregate, &mut Model) -> Option<Result<T>>,
        late: impl FnOnce(AggregateRef<'_>) -> Result<T>,
    ) -> Result<T> {
        self.either(
            aggregate.owner(),
            |model| typed(&*typed::find(model, aggregate)?, model),
            |session| late(session.aggregate(aggregate)?),
        )
    }

    fn change(
        &self,
        aggregate: Aggregate,
        typed: Change<'_>,
        late: impl FnOnce(&mut AggregateMut<'_>) -> Result<()>,
    ) -> Result<()> {
        self.unchanged_on_failure(aggregate.owner(), || {
            self.either(
                aggregate.owner(),
                |model| typed::find(model, aggregate)?.change(model, typed),
                |session| late(&mut session.aggregate_mut(aggregate)?),
            )
        })
    }

    /// A change that creates a member. A typed call does not return that, so it is looked up.
    fn nest(
        &self,
        aggregate: Aggregate,
        typed: Change<'_>,
        late: impl FnOnce(&mut AggregateMut<'_>) -> Result<Aggregate>,
    ) -> Result<Aggregate> {
        let mut returned = None;
        self.change(aggregate, typed, |it| {
            late(it).map(|id| returned = Some(id))
        })?;
        let session = self.session();
        let aggregate = session.aggregate(aggregate)?;
        match (returned, typed) {
            (Some(id), _) => Ok(id),
            (_, Change::PutAt(index, _) | Change::AddAt(index, _)) => {
                aggregate.get_by_index(index).map(id_of)
            }
            _ => Ok(id_of(aggregate.iter().next_back().unwrap())),
        }
    }
}

/// Operations on an iterator, as the method of [`session::Cursor`] that is called for each.
macro_rules! cursor_operations {
    ($(
        fn $name:ident($($argument:ident: $ty:ty)?) -> $output:ty =
            |$cursor:ident, $session:ident| $call:expr;
    )*) => {$(
        pub(crate) fn $name(&self, cursor: Cursor, $($argument: $ty)?) -> Result<$output> {
            self.with_cursor(cursor, |$cursor, $session| $call)
        }
    )*};
}

/// The typed binding has Rust's iterators in place of these.
impl Sdai {
    pub(crate) fn create_iterator(&self, aggregate: Aggregate) -> Result<Cursor> {
        let created = self.late(|session| session.aggregate(aggregate)?.cursor())?;
        let mut cursors = self.cursors.borrow_mut();
        cursors.push(created);
        let number = cursors.len() - 1;
        Ok(Cursor { number, aggregate })
    }

    cursor_operations! {
        fn delete_iterator() -> () = |cursor, session| cursor.delete(session);
        fn beginning() -> () = |cursor, session| cursor.beginning(session);
        fn end() -> () = |cursor, session| cursor.end(session);
        fn next() -> bool = |cursor, session| cursor.next(session);
        fn previous() -> bool = |cursor, session| cursor.previous(session);
        fn get_current() -> Value = |cursor, session| cursor.get(session).map(Into::into);
        fn current_aggregate() -> Aggregate = |cursor, session| cursor.get(session).map(id_of);
        fn test_current() -> bool = |cursor, session| cursor.is_set(session);
        fn unset_current() -> () = |cursor, session| cursor.unset(session);
        fn remove_current() -> bool = |cursor, session| cursor.remove(session);
        fn put_current(value: impl Into<Value>) -> () =
            |cursor, session| cursor.put(session, value);
        fn add_before(value: impl Into<Value>) -> () =
            |cursor, session| cursor.add_before(session, value);
        fn add_after(value: impl Into<Value>) -> () =
            |cursor, session| cursor.add_after(session, value);
        fn create_as_current(path: &[&str]) -> Aggregate =
            |cursor, session| cursor.create(session, new_aggregate(path));
        fn create_before(path: &[&str]) -> Aggregate =
            |cursor, session| cursor.create_before(session, new_aggregate(path));
        fn create_after(path: &[&str]) -> Aggregate =
            |cursor, session| cursor.create_after(session, new_aggregate(path));
    }

    fn with_cursor<T>(
        &self,
        cursor: Cursor,
        call: impl FnOnce(&mut session::Cursor, &mut Session) -> Result<T>,
    ) -> Result<T> {
        self.unchanged_on_failure(cursor.aggregate.owner(), || {
            self.late(|session| call(&mut self.cursors.borrow_mut()[cursor.number], session))
        })
    }
}
