//! What the cases are given, after the macros of 6.2.147 to 6.2.161.

use sdai_part35::ests;
use sdai_runtime::express::AttributeId;
use sdai_runtime::session::Implementation;
use sdai_runtime::{Result, Value};

use crate::operations::{
    Aggregate, Cursor, Level, ModelId, READ_WRITE, RepositoryId, SchemaInstanceId, Sdai,
};

/// An empty, closed repository. Nothing else in the suite creates one, so this alone decides where
/// they are kept.
fn new_repository(sdai: &Sdai, name: &str) -> Result<RepositoryId> {
    match sdai.site.location(name)? {
        Some(location) => sdai.session_mut().create_repository_at(name, &location),
        None => sdai.session_mut().create_repository(name),
    }
}

/// For a case that is about one transaction level.
pub(crate) fn at_level<T>(
    level: Level,
    given: fn(&Sdai) -> Result<T>,
) -> impl FnOnce(&Sdai) -> Result<T> {
    move |sdai| {
        sdai.choose_level(level);
        given(sdai)
    }
}

pub(crate) fn no_session(_: &Sdai) -> Result<()> {
    Ok(())
}

pub(crate) fn session(sdai: &Sdai) -> Result<Implementation> {
    sdai.open_session()?;
    sdai.session().implementation()
}

pub(crate) fn closed_repository(sdai: &Sdai) -> Result<RepositoryId> {
    sdai.open_session()?;
    new_repository(sdai, "first")
}

/// At level 3 there is a read-write transaction, as there is for all that follow.
pub(crate) fn open_repository(sdai: &Sdai) -> Result<RepositoryId> {
    let repository = closed_repository(sdai)?;
    sdai.open_repository(repository)?;
    if sdai.has_transactions() {
        sdai.start_transaction(READ_WRITE)?;
    }
    Ok(repository)
}

pub(crate) fn schema_instance(sdai: &Sdai) -> Result<(RepositoryId, SchemaInstanceId)> {
    let repository = open_repository(sdai)?;
    Ok((
        repository,
        sdai.create_schema_instance(repository, "given")?,
    ))
}

/// It is in a schema instance, and no change is pending.
pub(crate) fn model_without_access(sdai: &Sdai) -> Result<ModelId> {
    let (repository, instance) = schema_instance(sdai)?;
    let model = sdai.create_model(repository, "given")?;
    sdai.add_model(instance, model)?;
    sdai.settle(&[])?;
    Ok(model)
}

pub(crate) fn read_write_model(sdai: &Sdai) -> Result<ModelId> {
    let model = model_without_access(sdai)?;
    sdai.start_read_write(model)?;
    Ok(model)
}

/// They are in one schema instance, but in two repositories.
pub(crate) fn two_read_write_models(sdai: &Sdai) -> Result<(ModelId, ModelId)> {
    let first = read_write_model(sdai)?;
    let repository = new_repository(sdai, "second")?;
    sdai.open_repository(repository)?;
    let second = sdai.create_model(repository, "given")?;
    sdai.add_model(sdai.associated_with(first)?[0], second)?;
    sdai.start_read_write(second)?;
    sdai.settle(&[])?;
    Ok((first, second))
}

/// A new model without access, in the repository and the schema instance of `model`.
pub(crate) fn neighbour(sdai: &Sdai, model: ModelId, name: &str) -> Result<ModelId> {
    let created = sdai.create_model(sdai.repository_of(model)?, name)?;
    sdai.add_model(sdai.associated_with(model)?[0], created)?;
    Ok(created)
}

/// A new aggregate for an attribute of a new instance, and an iterator over it.
pub(crate) fn empty_aggregate(sdai: &Sdai, attribute: &str) -> Result<(Aggregate, Cursor)> {
    let (entity, _) = attribute.split_once('.').unwrap();
    let instance = sdai.create(entity, read_write_model(sdai)?)?;
    let aggregate = sdai.create_aggregate(instance, attribute, &[])?;
    Ok((aggregate, sdai.create_iterator(aggregate)?))
}

pub(crate) fn aggregate(attribute: &str) -> impl FnOnce(&Sdai) -> Result<(Aggregate, Cursor)> {
    move |sdai| empty_aggregate(sdai, attribute)
}

/// An iterator that has been deleted: the nearest that a program can come to giving none.
pub(crate) fn gone(sdai: &Sdai, aggregate: Aggregate) -> Result<Cursor> {
    let cursor = sdai.create_iterator(aggregate)?;
    sdai.delete_iterator(cursor)?;
    Ok(cursor)
}

/// A non-persistent list that has been deleted, likewise.
pub(crate) fn gone_list(sdai: &Sdai) -> Result<Aggregate> {
    let list = sdai.create_list()?;
    sdai.session_mut().delete_list(list)?;
    Ok(list)
}

pub(crate) fn append<'a>(
    sdai: &Sdai,
    list: Aggregate,
    values: impl IntoIterator<Item = &'a Value>,
) -> Result<()> {
    for value in values {
        sdai.add_by_index(list, sdai.member_count(list)? as i64 + 1, value)?;
    }
    Ok(())
}

/// The members that an iterator meets from the beginning. It is left at the end.
pub(crate) fn visit(sdai: &Sdai, cursor: Cursor) -> Result<Vec<Value>> {
    let mut members = Vec::new();
    sdai.beginning(cursor)?;
    while sdai.next(cursor)? {
        members.push(sdai.get_current(cursor)?);
    }
    Ok(members)
}

/// The id of `entity.attribute`.
pub(crate) fn attribute(name: &str) -> AttributeId {
    let (schema, (entity, name)) = (ests::schema(), name.split_once('.').unwrap());
    let entity = schema.find_entity(entity).unwrap().id();
    schema.find_attribute(entity, name).unwrap().id()
}

pub(crate) fn xi(integer: i64) -> Value {
    Value::typed("xi", integer)
}

pub(crate) fn chi<const N: usize>(reals: [f64; N]) -> Value {
    Value::typed("chi", reals)
}

pub(crate) fn stigma() -> Value {
    Value::typed("tau", Value::enumeration("STIGMA"))
}
