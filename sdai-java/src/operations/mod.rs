//! What Java can ask for. A request is a list: the name of an operation, the object that it is
//! for, and its arguments. Each kind of object has a module here, and a class in `sdai4j.lang`.

mod aggregates;
mod instances;
mod models;
mod repositories;
mod schema_instances;
mod schemas;
mod sessions;

use sdai_runtime::ErrorCode;
use sdai_runtime::session::{
    ChangeKind, ChangeSource, ModelId, QuerySource, RepositoryId, SchemaInstanceId,
};

use crate::arguments::Arguments;
use crate::failure::{Outcome, fail, malformed};
use crate::state::State;
use crate::wire::{Item, Kind, list};

pub(crate) fn perform(state: &mut State, request: Item) -> Outcome<Item> {
    let arguments = &mut Arguments::of(request)?;
    let (name, receiver) = (arguments.text()?, arguments.item());
    let (number, source) = match receiver {
        Item::Null => return schemas::perform(state, &name, arguments),
        Item::Instance(id, _) => (id.to_bits().0, id.into()),
        Item::Aggregate(id) => (id.owner().to_bits().0, id.into()),
        Item::Object(kind, session, own) => match kind {
            Kind::Transaction => return sessions::transaction(state, (session, own), &name),
            Kind::Session => (session, ChangeSource::Session),
            Kind::Repository => (session, RepositoryId::from_bits(session, own).into()),
            Kind::Model => (session, ModelId::from_bits(session, own).into()),
            Kind::SchemaInstance => (session, SchemaInstanceId::from_bits(session, own).into()),
        },
        _ => return malformed(),
    };
    state.open(number)?;
    match (name.as_str(), source) {
        ("listen", _) => listen(state, number, source, arguments.integer()?),
        ("query", ChangeSource::Aggregate(id)) => query(state, number, id, arguments),
        ("query", ChangeSource::Model(id)) => query(state, number, id, arguments),
        ("query", ChangeSource::Repository(id)) => query(state, number, id, arguments),
        ("query", ChangeSource::SchemaInstance(id)) => query(state, number, id, arguments),
        (name, ChangeSource::Session) => sessions::perform(state, number, name, arguments),
        (name, ChangeSource::Repository(id)) => repositories::perform(state, id, name, arguments),
        (name, ChangeSource::Model(id)) => models::perform(state, id, name, arguments),
        (name, ChangeSource::Instance(id)) => instances::perform(state, id, name, arguments),
        (name, ChangeSource::Aggregate(id)) => aggregates::perform(state, id, name, arguments),
        (name, ChangeSource::SchemaInstance(id)) => {
            schema_instances::perform(state, id, name, arguments)
        }
        _ => malformed(),
    }
}

fn listen(state: &mut State, session: u32, source: ChangeSource, token: i64) -> Outcome<Item> {
    // A dictionary never changes.
    if session != state.library.number {
        let (events, open) = (state.events.0.clone(), state.open_mut(session)?);
        let id = open.session.add_listener(source, move |event| {
            let is_invalid = event.kind() == ChangeKind::Invalid;
            (events.send(list![token, is_invalid])).expect("the state has the receiver");
        })?;
        open.listeners.insert(token, id);
    }
    Ok(Item::Null)
}

fn query(
    state: &State,
    session: u32,
    source: impl Into<QuerySource>,
    arguments: &mut Arguments,
) -> Outcome<Item> {
    let (criteria, entity) = (arguments.text()?, arguments.optional(Arguments::instance)?);
    state.instances((state.open(session)?.session).query(source, &criteria, entity)?)
}

fn no_such_rule<T>() -> Outcome<T> {
    fail(ErrorCode::RuleNotDefined, "the schema has no such rule")
}
