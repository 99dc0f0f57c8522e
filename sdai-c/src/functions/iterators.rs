//! Iterators (6.10 to 6.17).

use sdai_runtime::session::{Cursor, NewAggregate, Session};
use sdai_runtime::{AggregateId, ErrorCode, Result, Value};

use crate::abi::{Boolean, Integer, Output, Primitive};
use crate::errors::{Outcome, fail_on};
use crate::expected_types::within;
use crate::handles::{Handle, Handles, Object, Route};
use crate::listings::{Aggregate, Iteration, Walk};
use crate::objects::missing;
use crate::reading::Found;
use crate::state::{State, call, call_on};
use crate::variadic::Rest;

fn find(handles: &mut Handles, iterator: Handle) -> Outcome<&mut Iteration> {
    match handles.get_mut(iterator) {
        Some(Object::Iterator(iteration)) => Ok(iteration),
        _ => missing(ErrorCode::NoSuchIterator, "iterator"),
    }
}

/// Finds an iterator. For a listing, also checks that the aggregate can be read; the runtime checks
/// stored aggregates itself.
fn readable(state: &mut State, iterator: Handle) -> Outcome<(&mut Iteration, &Session)> {
    if let Iteration::Listed(Walk { aggregate, .. }) = *find(&mut state.handles, iterator)? {
        state.ensure_listable(aggregate)?;
    }
    Ok((find(&mut state.handles, iterator)?, &state.session))
}

/// An iterator over an aggregate that the runtime holds.
fn cursor(handles: &mut Handles, iterator: Handle) -> Outcome<&mut Cursor> {
    match find(handles, iterator)? {
        Iteration::Stored(cursor) => Ok(cursor),
        Iteration::Listed(walk) => {
            let message = "this cannot be done with an aggregate that the library has computed";
            fail_on(walk.aggregate, ErrorCode::InvalidAggregate, message)
        }
    }
}

fn edit<T>(
    state: &mut State,
    iterator: Handle,
    change: impl FnOnce(&mut Cursor, &mut Session) -> Result<T>,
) -> Outcome<T> {
    let cursor = cursor(&mut state.handles, iterator)?;
    let changed = change(cursor, &mut state.session)?;
    cursor.anchor(&state.session)?;
    Ok(changed)
}

/// Moves a cursor so that it skips nothing if the program then deletes the current member.
fn step(
    cursor: &mut Cursor,
    session: &Session,
    step: fn(&mut Cursor, &Session) -> Result<bool>,
) -> Outcome<Boolean> {
    let is_at_member = step(cursor, session)?;
    cursor.anchor(session)?;
    Ok(is_at_member.into())
}

fn begin(state: &State, aggregate: Handle) -> Outcome<Iteration> {
    Ok(match state.aggregate(aggregate)? {
        Aggregate::Stored(id) => Iteration::Stored(state.session.aggregate(id)?.cursor()?),
        Aggregate::Listed(listing) => Iteration::Listed(Walk {
            aggregate,
            listing,
            index: 0,
        }),
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateIterator(aggregate: Handle) -> Handle {
    call(|state| {
        let iteration = Box::new(begin(state, aggregate)?);
        Ok(state.handles.add(Object::Iterator(iteration)))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiDeleteIterator(iterator: Handle) {
    call_on(iterator, |state| {
        find(&mut state.handles, iterator)?;
        state.handles.remove(iterator);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiBeginning(iterator: Handle) {
    call_on(iterator, |state| {
        match readable(state, iterator)? {
            (Iteration::Stored(cursor), session) => cursor.beginning(session)?,
            (Iteration::Listed(walk), _) => walk.index = 0,
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiEnd(iterator: Handle) {
    call_on(iterator, |state| {
        match readable(state, iterator)? {
            (Iteration::Stored(cursor), session) => cursor.end(session)?,
            (Iteration::Listed(walk), _) => {
                walk.listing.ensure_ordered(walk.aggregate)?;
                walk.index = walk.listing.len() + 1;
            }
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiNext(iterator: Handle) -> Boolean {
    call_on(iterator, |state| {
        if let Iteration::Listed(Walk {
            aggregate,
            index: 0,
            ..
        }) = *find(&mut state.handles, iterator)?
        {
            *find(&mut state.handles, iterator)? = begin(state, aggregate)?;
        }
        Ok(match readable(state, iterator)? {
            (Iteration::Stored(cursor), session) => step(cursor, session, Cursor::next)?,
            (Iteration::Listed(walk), session) => walk.advance(session).into(),
        })
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiPrevious(iterator: Handle) -> Boolean {
    call_on(iterator, |state| match readable(state, iterator)? {
        (Iteration::Stored(cursor), session) => step(cursor, session, Cursor::previous),
        (Iteration::Listed(walk), _) => {
            walk.listing.ensure_ordered(walk.aggregate)?;
            walk.index = walk.index.saturating_sub(1);
            Ok((walk.index > 0).into())
        }
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetAggrByIterator(
    iterator: Handle,
    wanted: Primitive,
    to: Output,
) -> Output {
    call_on(iterator, |state| match readable(state, iterator)?.0 {
        Iteration::Stored(cursor) => {
            let (cursor, session) = (cursor.clone(), &state.session);
            let (value, route) = (cursor.get(session)?, Route::NONE);
            let (_, place) = within(session, cursor.aggregate())?;
            let found = Found {
                value,
                place,
                route,
            };
            (state.handles).deliver((session, &mut state.buffers), &found, wanted, to)
        }
        Iteration::Listed(walk) => {
            let (listing, index) = (walk.listing.clone(), walk.index);
            let member = state.member(&listing, index, ErrorCode::NoCurrentMember)?;
            state.deliver(member, wanted, to)
        }
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetAggrElementBoundByItr(iterator: Handle) -> Integer {
    call_on(iterator, |state| {
        let (cursor, session) = (cursor(&mut state.handles, iterator)?, &state.session);
        let (_, place) = within(session, cursor.aggregate())?;
        let constant = match place.is_select() || place.constant_bound().is_some() {
            true => place.inside(cursor.get(session)?).constant_bound(),
            false => None,
        };
        Ok(Integer(
            constant.map_or_else(|| cursor.value_bound(session), Ok)?,
        ))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiTestArrayByItr(iterator: Handle) -> Boolean {
    call_on(iterator, |state| {
        Ok(cursor(&mut state.handles, iterator)?
            .is_set(&state.session)?
            .into())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiRemoveByIterator(iterator: Handle) {
    call_on(iterator, |state| {
        edit(state, iterator, Cursor::remove).map(drop)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiUnsetArrayByItr(iterator: Handle) {
    call_on(iterator, |state| edit(state, iterator, Cursor::unset))
}

type Put = fn(&mut Cursor, &mut Session, Value) -> Result<()>;

fn put(state: &mut State, iterator: Handle, ty: Primitive, rest: Rest, put: Put) -> Outcome<()> {
    let aggregate = cursor(&mut state.handles, iterator)?.aggregate();
    let value = state.new_member(aggregate, &rest.value(state, ty)?)?;
    edit(state, iterator, |cursor, session| {
        put(cursor, session, value)
    })
}

#[unsafe(export_name = "sdai_private_PutAggrByIterator")]
extern "C-unwind" fn sdaiPutAggrByIterator(iterator: Handle, ty: Primitive, rest: Rest) {
    call_on(iterator, |state| {
        put(state, iterator, ty, rest, Cursor::put)
    })
}

#[unsafe(export_name = "sdai_private_InsertBefore")]
extern "C-unwind" fn sdaiInsertBefore(iterator: Handle, ty: Primitive, rest: Rest) {
    call_on(iterator, |state| {
        put(state, iterator, ty, rest, Cursor::add_before)
    })
}

#[unsafe(export_name = "sdai_private_InsertAfter")]
extern "C-unwind" fn sdaiInsertAfter(iterator: Handle, ty: Primitive, rest: Rest) {
    call_on(iterator, |state| {
        put(state, iterator, ty, rest, Cursor::add_after)
    })
}

type Nest = fn(&mut Cursor, &mut Session, NewAggregate) -> Result<AggregateId>;

fn nest(state: &mut State, iterator: Handle, block: Option<Handle>, nest: Nest) -> Outcome<Handle> {
    let aggregate = cursor(&mut state.handles, iterator)?.aggregate();
    let new = state.new_nested(aggregate, block)?;
    let created = edit(state, iterator, |cursor, session| {
        nest(cursor, session, new)
    })?;
    state.created(created, block)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateNestedAggrByItr(iterator: Handle) -> Handle {
    call_on(iterator, |state| {
        nest(state, iterator, None, Cursor::create)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateNestedAggrByItrADB(iterator: Handle, block: Handle) -> Handle {
    call_on(iterator, |state| {
        nest(state, iterator, Some(block), Cursor::create)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiInsertNestedAggrBefore(iterator: Handle) -> Handle {
    call_on(iterator, |state| {
        nest(state, iterator, None, Cursor::create_before)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiInsertNestedAggrBeforeADB(iterator: Handle, block: Handle) -> Handle {
    call_on(iterator, |state| {
        nest(state, iterator, Some(block), Cursor::create_before)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiInsertNestedAggrAfter(iterator: Handle) -> Handle {
    call_on(iterator, |state| {
        nest(state, iterator, None, Cursor::create_after)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiInsertNestedAggrAfterADB(iterator: Handle, block: Handle) -> Handle {
    call_on(iterator, |state| {
        nest(state, iterator, Some(block), Cursor::create_after)
    })
}
