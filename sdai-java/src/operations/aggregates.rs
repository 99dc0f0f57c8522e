//! `Aggregate` and `SdaiIterator` (7.4, 7.5), for the aggregates that a model stores.

use sdai_runtime::express::AggregateKind::{Array, Bag, Set};
use sdai_runtime::session::Session;
use sdai_runtime::session::bindings::ExpectedType;
use sdai_runtime::{AggregateId, ErrorCode};

use crate::arguments::Arguments;
use crate::failure::{Outcome, fail, malformed};
use crate::reading::{Encoder, class_name, cursor_at, member, place_of};
use crate::state::State;
use crate::wire::{Item, list};
use crate::writing::{new_aggregate, value_for};

pub(super) fn perform(
    state: &mut State,
    id: AggregateId,
    name: &str,
    arguments: &mut Arguments,
) -> Outcome<Item> {
    if let "change" | "clear" | "reindex" | "reset_indices" = name {
        let session = &mut state.open_mut(id.owner().to_bits().0)?.session;
        // A lack of access is reported before any other fault.
        let mut aggregate = session.aggregate_mut(id)?;
        return Ok(match name {
            "change" => change(session, id, arguments)?,
            "clear" => session.clear_aggregate(id)?.into(),
            "reindex" => aggregate.reindex()?.into(),
            _ => (aggregate.reset_indices(arguments.integer()?..=arguments.integer()?)?).into(),
        });
    }
    let session = state.session_of(id.owner())?;
    let aggregate = session.aggregate(id)?;
    let expected = ExpectedType::of_members(&aggregate);
    Ok(match name {
        "count" => aggregate.len().into(),
        "class" => class_name(expected),
        "text" => aggregate.to_string().into(),
        "get" => {
            let (value, expected) = member(session, id, arguments.integer()?, arguments.flag())?;
            let subject = &format!("an aggregate of {}", session.instance(id.owner())?);
            Item::encoded(|out| {
                let route = Some(&mut Vec::new());
                let mut encoder = Encoder {
                    out,
                    route,
                    subject,
                };
                encoder.write(value, expected);
            })
        }
        "contains" => match (arguments.item(), arguments.path()?) {
            (Item::Aggregate(nested), _) => aggregate.contains_aggregate(nested).into(),
            (item, path) => aggregate.contains(value_for(expected, item, &path)?).into(),
        },
        "ensure_ordered" => aggregate.cursor()?.end(session)?.into(),
        "bound" => aggregate.any_bound(arguments.flag())?.into(),
        "index" if !aggregate.is_among(&[Array]) => {
            return fail(ErrorCode::InvalidAggregate, "the aggregate is no array");
        }
        "index" => match (arguments.flag(), aggregate.indices()?.into_inner()) {
            (true, (_, index)) | (false, (index, _)) => index.into(),
        },
        "value_bound" => match (arguments.integer()?, arguments.flag()) {
            (index, true) => aggregate.any_value_bound(index)?.into(),
            (place, false) => {
                let (value, expected) = member(session, id, place, false)?;
                let constant = expected.inside(value).constant_bound();
                (constant.map_or_else(|| cursor_at(id, place).value_bound(session), Ok)?).into()
            }
        },
        "type" => {
            let dictionary = state.library.session.dictionary(expected.schema())?;
            let Some(ty) = aggregate.aggregation_type(dictionary) else {
                let message = "the schema declares no aggregate here";
                return fail(ErrorCode::FunctionNotAvailable, message);
            };
            ty.into()
        }
        _ => return malformed(),
    })
}

/// Puts, creates, unsets or removes a member. The result is an iterator's new place, and the
/// aggregate that was created or whether the iterator is still at a member.
fn change(session: &mut Session, id: AggregateId, arguments: &mut Arguments) -> Outcome<Item> {
    let (verb, position, at) = (arguments.text()?, arguments.text()?, arguments.integer()?);
    let (path, item) = (arguments.path()?, arguments.item());
    let aggregate = session.aggregate(id)?;
    if let ("remove", &Item::Aggregate(nested)) = (verb.as_str(), &item)
        && aggregate.is_among(&[Bag, Set])
    {
        return Ok(list![at, session.remove_nested(id, nested)?]);
    }
    let expected = ExpectedType::of_members(&aggregate);
    let (new, value) = (
        new_aggregate(expected, &path),
        value_for(expected, item, &path)?,
    );
    let mut cursor = cursor_at(id, at);
    let result: Item = match (verb.as_str(), position.as_str()) {
        ("put", "CURRENT") => cursor.put(session, value)?.into(),
        ("put", "BEFORE") => cursor.add_before(session, value)?.into(),
        ("put", "AFTER") => cursor.add_after(session, value)?.into(),
        ("create", "CURRENT") => cursor.create(session, new)?.into(),
        ("create", "BEFORE") => cursor.create_before(session, new)?.into(),
        ("create", "AFTER") => cursor.create_after(session, new)?.into(),
        ("unset", "CURRENT") => cursor.unset(session)?.into(),
        ("remove", "CURRENT") => cursor.remove(session)?.into(),
        edit => {
            let mut aggregate = session.aggregate_mut(id)?;
            match edit {
                ("put", "INDEX") => aggregate.put_by_index(at, value)?.into(),
                ("put", "NEW_INDEX") => aggregate.add_by_index(at, value)?.into(),
                ("put", "ANYWHERE") => aggregate.add_unordered(value)?.into(),
                ("create", "INDEX") => aggregate.create_by_index(at, new)?.into(),
                ("create", "NEW_INDEX") => aggregate.add_aggregate_by_index(at, new)?.into(),
                ("create", "ANYWHERE") => aggregate.create_unordered(new)?.into(),
                ("unset", "INDEX") => aggregate.unset_by_index(at)?.into(),
                ("remove", "INDEX") => aggregate.remove_by_index(at)?.into(),
                ("remove", "ANYWHERE") => aggregate.remove_unordered(value)?.into(),
                _ => return malformed(),
            }
        }
    };
    Ok(list![place_of(&cursor), result])
}
