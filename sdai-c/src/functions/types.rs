//! Entity definitions, and how instances relate to them (6.7, 6.8.4 to 6.8.7).

use sdai_runtime::session::EntityType;
use sdai_runtime::{ErrorCode, Instance, Schema};

use crate::abi::{Boolean, Text, Vector};
use crate::errors::{Outcome, fail};
use crate::handles::Handle;
use crate::state::{State, call};

fn no_entities<T>(code: ErrorCode) -> Outcome<T> {
    fail(code, "a complex entity needs its entities")
}

pub(super) fn complex_from_list(state: &mut State, list: Handle) -> Outcome<EntityType> {
    let entities = state.instances_in(list)?.into_iter();
    let entities = entities.map(|entity| state.entity(entity));
    let entities = entities.collect::<Outcome<Vec<_>>>()?;
    match entities.first() {
        Some(first) => Ok(state
            .session
            .complex_entity_type(first.schema(), &entities)?),
        None => no_entities(ErrorCode::EntityNotDefined),
    }
}

pub(super) fn complex_from_names(
    state: &State,
    schema: &Schema,
    names: &[Text],
) -> Outcome<EntityType> {
    if names.is_empty() {
        return no_entities(ErrorCode::EntityNotDefined);
    }
    let names = names.iter().map(Text::entity);
    Ok((state.session).complex_entity_type(schema, names.collect::<Outcome<Vec<_>>>()?)?)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetComplexEntity(entities: Handle) -> Handle {
    call(|state| {
        if entities == Handle::NULL || state.instances_in(entities)?.is_empty() {
            return no_entities(ErrorCode::ValueNotSet);
        }
        let entity = complex_from_list(state, entities)?;
        state.handle_of(state.session.definition(&entity)?.id())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetComplexEntityBN(
    schema: Text,
    count: i64,
    names: Vector<Text>,
) -> Handle {
    call(|state| {
        let schema = state.schema_named(schema)?;
        if count == 0 || names.is_null() {
            return no_entities(ErrorCode::ValueNotSet);
        }
        let entity = complex_from_names(state, &schema, names.get(count)?)?;
        state.handle_of(state.session.definition(&entity)?.id())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsSubtypeOf(entity: Handle, other: Handle) -> Boolean {
    call(|state| {
        let (entity, other) = (state.entity(entity)?, state.entity(other)?);
        Ok(state.session.is_subtype_of(&entity, &other)?.into())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsSubtypeOfBN(schema: Text, entity: Text, other: Text) -> Boolean {
    call(|state| {
        let entity = state.entity_in(schema, entity)?;
        let other = state.entity_named(entity.schema(), other)?;
        Ok(state.session.is_subtype_of(&entity, &other)?.into())
    })
}

/// An entity of a schema, or else of the SDAI parameter data schema.
fn sdai_entity_named(state: &State, schema: &Schema, name: Text) -> Outcome<EntityType> {
    let text = name.entity()?;
    let parameters =
        (state.session.schemas()).filter(|it| it.name() == "sdai_parameter_data_schema");
    let mut schemas = [schema].into_iter().chain(parameters);
    let declarer = schemas.find(|schema| schema.find_entity(text).is_some());
    state.entity_named(declarer.unwrap_or(schema), name)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsSDAISubtypeOf(entity: Handle, other: Handle) -> Boolean {
    call(|state| {
        let (entity, other) = (state.entity(entity)?, state.entity(other)?);
        Ok(state.session.is_sdai_subtype_of(&entity, &other)?.into())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsSDAISubtypeOfBN(schema: Text, entity: Text, other: Text) -> Boolean {
    call(|state| {
        let schema = state.schema_named(schema)?;
        let entity = sdai_entity_named(state, &schema, entity)?;
        let other = sdai_entity_named(state, &schema, other)?;
        Ok(state.session.is_sdai_subtype_of(&entity, &other)?.into())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsDeqWith(entity: Handle, other: Handle) -> Boolean {
    call(|state| {
        let (entity, other) = (state.entity(entity)?, state.entity(other)?);
        Ok(state
            .session
            .is_domain_equivalent_with(&entity, &other)?
            .into())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsDeqWithBN(
    schema: Text,
    entity: Text,
    other_schema: Text,
    other: Text,
) -> Boolean {
    call(|state| {
        let entity = state.entity_in(schema, entity)?;
        let other = state.entity_in(other_schema, other)?;
        Ok(state
            .session
            .is_domain_equivalent_with(&entity, &other)?
            .into())
    })
}

fn attribute_definition(state: &mut State, entity: &EntityType, name: Text) -> Outcome<Handle> {
    let name = name.get(ErrorCode::AttributeNotDefined)?;
    let dictionary = state.session.dictionary(entity.schema())?;
    state.handle_of(dictionary.attribute(entity, name)?.id())
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetAttrDefinition(entity: Handle, name: Text) -> Handle {
    call(|state| attribute_definition(state, &state.entity(entity)?, name))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetAttrDefinitionBN(schema: Text, entity: Text, name: Text) -> Handle {
    call(|state| {
        let entity = state.entity_in(schema, entity)?;
        attribute_definition(state, &entity, name)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetInstanceType(instance: Handle) -> Handle {
    call(|state| state.handle_of(state.instance(instance)?.definition()?.id()))
}

// An instance answers for its own schema, even one that a derivation has made and that has no id.

fn is_instance_of(state: &State, instance: Instance<'_>, entity: &EntityType) -> Outcome<Boolean> {
    Ok(match instance.schema().shares_ids(entity.schema()) {
        true if instance.leaves() == entity.leaves() => true,
        _ if !state.session.contains(instance) => false,
        _ => state.session.is_instance_of(instance, entity)?,
    }
    .into())
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsInstanceOf(instance: Handle, entity: Handle) -> Boolean {
    call(|state| is_instance_of(state, state.instance(instance)?, &state.entity(entity)?))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsInstanceOfBN(instance: Handle, name: Text) -> Boolean {
    call(|state| {
        let instance = state.instance(instance)?;
        let entity = state.entity_named(instance.schema(), name)?;
        Ok((instance.leaves() == entity.leaves()).into())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsKindOf(instance: Handle, entity: Handle) -> Boolean {
    call(|state| {
        let (instance, entity) = (state.instance(instance)?, state.entity(entity)?);
        Ok(
            match std::ptr::eq(&**instance.schema(), &**entity.schema()) {
                true => instance.is_kind_of(&entity).into(),
                false => state.session.is_kind_of(instance, &entity)?.into(),
            },
        )
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsKindOfBN(instance: Handle, name: Text) -> Boolean {
    call(|state| {
        let instance = state.instance(instance)?;
        let entity = state.entity_named(instance.schema(), name)?;
        Ok(instance.is_kind_of(entity).into())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsSDAIKindOf(instance: Handle, entity: Handle) -> Boolean {
    call(|state| {
        let (own, entity) = (
            state.instance(instance)?.entity_type(),
            state.entity(entity)?,
        );
        Ok(state.session.is_sdai_subtype_of(&own, &entity)?.into())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsSDAIKindOfBN(instance: Handle, name: Text) -> Boolean {
    call(|state| {
        let own = state.instance(instance)?.entity_type();
        let entity = sdai_entity_named(state, own.schema(), name)?;
        Ok(state.session.is_sdai_subtype_of(&own, &entity)?.into())
    })
}
