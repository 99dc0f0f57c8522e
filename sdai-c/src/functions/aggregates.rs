//! Aggregates, by value and by index (6.10 to 6.17).

use sdai_runtime::express::AggregateKind;
use sdai_runtime::session::AggregateMut;
use sdai_runtime::{AggregateRef, ErrorCode, Result, Value};

use crate::abi::{Boolean, Integer, Output, Primitive};
use crate::datum::{Block, Datum};
use crate::errors::{Outcome, fail, fail_on};
use crate::expected_types::{ExpectedType, within};
use crate::handles::{Handle, Object, Route};
use crate::listings::{Aggregate, Listing};
use crate::reading::Found;
use crate::state::{State, call};
use crate::variadic::Rest;

fn stored(state: &State, aggregate: Handle) -> Outcome<AggregateRef<'_>> {
    Ok(state.session.aggregate(state.stored(aggregate)?)?)
}

fn edit(state: &mut State, aggregate: Handle) -> Outcome<AggregateMut<'_>> {
    let id = state.stored(aggregate)?;
    Ok(state.session.aggregate_mut(id)?)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetMemberCount(aggregate: Handle) -> Integer {
    call(|state| {
        Ok(match state.aggregate(aggregate)? {
            Aggregate::Stored(id) => state.session.aggregate(id)?.len().into(),
            Aggregate::Listed(listing) => listing.len().into(),
        })
    })
}

/// The value to compare members with. Without a type path the value equals a member of any type.
fn member_to_find(state: &State, place: ExpectedType<'_>, block: &Block) -> Outcome<Value> {
    let mut value = state.value_for(place, block)?;
    while let (true, Value::Typed(_, content)) = (block.path.is_empty(), &mut value) {
        value = std::mem::take(content);
    }
    Ok(value)
}

fn is_listed(state: &State, listing: &Listing, block: &Block) -> Outcome<bool> {
    Ok(match (listing, &block.datum) {
        (Listing::Set(members), &Datum::Instance(handle)) => {
            members.contains(&state.instance_id(handle)?)
        }
        (Listing::Set(_), _) => false,
        (Listing::List(members), datum) => members.iter().any(|member| {
            let is_equal = match (&member.datum, datum) {
                (Datum::Item(own), Datum::Item(item)) => own.eq_ignore_ascii_case(item),
                (own, _) => own == datum || datum.converted(own.primitive()).as_ref() == Some(own),
            };
            is_equal && (block.path.is_empty() || block.path.ends_with(&member.path))
        }),
    })
}

#[unsafe(export_name = "sdai_private_IsMember")]
extern "C-unwind" fn sdaiIsMember(aggregate: Handle, ty: Primitive, rest: Rest) -> Boolean {
    call(|state| {
        let (aggregate, block) = (state.aggregate(aggregate)?, rest.any_value(state, ty)?);
        let (members, place) = match aggregate {
            Aggregate::Listed(listing) => return Ok(is_listed(state, &listing, &block)?.into()),
            Aggregate::Stored(id) => within(&state.session, id)?,
        };
        Ok(match block.datum {
            Datum::Aggregate(nested) => members.contains_aggregate(state.stored(nested)?).into(),
            _ => members
                .contains(member_to_find(state, place, &block)?)
                .into(),
        })
    })
}

/// An aggregate that the runtime computes has the bounds `[0:?]`.
fn bound(state: &State, aggregate: Handle, is_upper: bool) -> Outcome<Integer> {
    match state.aggregate(aggregate)? {
        Aggregate::Stored(id) => Ok(Integer(state.session.aggregate(id)?.any_bound(is_upper)?)),
        Aggregate::Listed(_) if is_upper => fail(ErrorCode::ValueNotSet, "the bound is `?`"),
        Aggregate::Listed(_) => Ok(Integer(0)),
    }
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetLowerBound(aggregate: Handle) -> Integer {
    call(|state| bound(state, aggregate, false))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetUpperBound(aggregate: Handle) -> Integer {
    call(|state| bound(state, aggregate, true))
}

fn array(state: &State, handle: Handle) -> Outcome<AggregateRef<'_>> {
    match stored(state, handle)? {
        array if array.is_among(&[AggregateKind::Array]) => Ok(array),
        _ => fail_on(
            handle,
            ErrorCode::InvalidAggregate,
            "the aggregate is no array",
        ),
    }
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetLowerIndex(aggregate: Handle) -> Integer {
    call(|state| Ok(Integer(*array(state, aggregate)?.indices()?.start())))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetUpperIndex(aggregate: Handle) -> Integer {
    call(|state| Ok(Integer(*array(state, aggregate)?.indices()?.end())))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetAggrByIndex(
    aggregate: Handle,
    index: i64,
    wanted: Primitive,
    to: Output,
) -> Output {
    call(|state| match state.aggregate(aggregate)? {
        Aggregate::Stored(id) => {
            let (members, place) = within(&state.session, id)?;
            let (value, route) = (members.get_by_index(index)?, Route::NONE);
            let found = Found {
                value,
                place,
                route,
            };
            (state.handles).deliver((&state.session, &mut state.buffers), &found, wanted, to)
        }
        Aggregate::Listed(listing) => {
            listing.ensure_ordered(aggregate)?;
            let index = usize::try_from(index).unwrap_or(0);
            let member = state.member(&listing, index, ErrorCode::InvalidIndex)?;
            state.deliver(member, wanted, to)
        }
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetAggrElementBoundByIndex(aggregate: Handle, index: i64) -> Integer {
    call(|state| Ok(Integer(stored(state, aggregate)?.any_value_bound(index)?)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiTestArrayByIndex(aggregate: Handle, index: i64) -> Boolean {
    call(|state| Ok(stored(state, aggregate)?.is_set_by_index(index)?.into()))
}

fn put(
    state: &mut State,
    aggregate: Handle,
    (ty, rest): (Primitive, Rest),
    put: impl FnOnce(&mut AggregateMut<'_>, Value) -> Result<()>,
) -> Outcome<()> {
    let value = state.new_member(state.stored(aggregate)?, &rest.value(state, ty)?)?;
    Ok(put(&mut edit(state, aggregate)?, value)?)
}

#[unsafe(export_name = "sdai_private_Add")]
extern "C-unwind" fn sdaiAdd(aggregate: Handle, ty: Primitive, rest: Rest) {
    call(|state| {
        put(state, aggregate, (ty, rest), |to, value| {
            to.add_unordered(value)
        })
    })
}

#[unsafe(export_name = "sdai_private_PutAggrByIndex")]
extern "C-unwind" fn sdaiPutAggrByIndex(aggregate: Handle, index: i64, ty: Primitive, rest: Rest) {
    call(|state| {
        put(state, aggregate, (ty, rest), |to, value| {
            to.put_by_index(index, value)
        })
    })
}

#[unsafe(export_name = "sdai_private_InsertByIndex")]
extern "C-unwind" fn sdaiInsertByIndex(aggregate: Handle, index: i64, ty: Primitive, rest: Rest) {
    call(|state| {
        put(state, aggregate, (ty, rest), |to, value| {
            to.add_by_index(index, value)
        })
    })
}

#[unsafe(export_name = "sdai_private_Remove")]
extern "C-unwind" fn sdaiRemove(aggregate: Handle, ty: Primitive, rest: Rest) {
    call(|state| {
        let (id, block) = (state.stored(aggregate)?, rest.any_value(state, ty)?);
        if let Datum::Aggregate(nested) = block.datum
            && let Some(&Object::Aggregate(nested)) = state.handles.get(nested)
            && stored(state, aggregate)?.is_among(&[AggregateKind::Bag, AggregateKind::Set])
        {
            return Ok(state.session.remove_nested(id, nested)?);
        }
        let (reader, place) = state.members_to_change(id)?;
        let plain = member_to_find(reader, place, &block)?;
        // A value that is not a member is type-checked as a new member would be.
        let value = match reader.session.aggregate(id)?.contains(&plain) {
            true => plain,
            false => reader.value_for(place, &block)?,
        };
        Ok(edit(state, aggregate)?.remove_unordered(value)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiRemoveByIndex(aggregate: Handle, index: i64) {
    call(|state| Ok(edit(state, aggregate)?.remove_by_index(index)?))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiUnsetArrayByIndex(aggregate: Handle, index: i64) {
    call(|state| Ok(edit(state, aggregate)?.unset_by_index(index)?))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiReindexArray(aggregate: Handle) {
    call(|state| Ok(edit(state, aggregate)?.reindex()?))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiResetArrayIndex(aggregate: Handle, lower: i64, upper: i64) {
    call(|state| Ok(edit(state, aggregate)?.reset_indices(lower..=upper)?))
}

/// Where a new aggregate goes in another.
#[derive(Clone, Copy)]
enum Nesting {
    Unordered,
    Instead(i64),
    Before(i64),
}

fn nest(
    state: &mut State,
    aggregate: Handle,
    nesting: Nesting,
    block: Option<Handle>,
) -> Outcome<Handle> {
    let new = state.new_nested(state.stored(aggregate)?, block)?;
    let mut outer = edit(state, aggregate)?;
    let created = match nesting {
        Nesting::Unordered => outer.create_unordered(new),
        Nesting::Instead(index) => outer.create_by_index(index, new),
        Nesting::Before(index) => outer.add_aggregate_by_index(index, new),
    };
    state.created(created?, block)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateNestedAggr(aggregate: Handle) -> Handle {
    call(|state| nest(state, aggregate, Nesting::Unordered, None))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateNestedAggrADB(aggregate: Handle, block: Handle) -> Handle {
    call(|state| nest(state, aggregate, Nesting::Unordered, Some(block)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateNestedAggrByIndex(aggregate: Handle, index: i64) -> Handle {
    call(|state| nest(state, aggregate, Nesting::Instead(index), None))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateNestedAggrByIndexADB(
    aggregate: Handle,
    index: i64,
    block: Handle,
) -> Handle {
    call(|state| nest(state, aggregate, Nesting::Instead(index), Some(block)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiInsertNestedAggrByIndex(aggregate: Handle, index: i64) -> Handle {
    call(|state| nest(state, aggregate, Nesting::Before(index), None))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiInsertNestedAggrByIndexADB(
    aggregate: Handle,
    index: i64,
    block: Handle,
) -> Handle {
    call(|state| nest(state, aggregate, Nesting::Before(index), Some(block)))
}
