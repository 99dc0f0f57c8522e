//! Instances as wholes: their users, copies and labels (6.8, 6.9).

use sdai_runtime::dictionary::Subject;
use sdai_runtime::session::{ModelId, SchemaInstanceId};
use sdai_runtime::{AttributeKey, ErrorCode, InstanceId, Schema};

use crate::abi::{Output, Text};
use crate::errors::Outcome;
use crate::handles::{Handle, Object};
use crate::objects::missing;
use crate::state::{State, call};

const LABEL_SIZE: usize = 256;
const DESCRIPTION_SIZE: usize = 1024;

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetInstanceModel(instance: Handle) -> Handle {
    call(|state| {
        let model = state.session.model_of(state.instance_id(instance)?)?;
        Ok(state.handles.of_entry(model))
    })
}

fn domain_in(state: &mut State, list: Handle) -> Outcome<Vec<SchemaInstanceId>> {
    let members = state.instances_in(list)?.into_iter();
    members
        .map(|member| state.schema_instance(member))
        .collect()
}

/// The instances of dictionaries that describe these things.
pub(super) fn definitions<'s>(
    state: &State,
    subjects: impl IntoIterator<Item = (&'s Schema, impl Into<Subject>)>,
) -> Outcome<Vec<InstanceId>> {
    let definition =
        |(schema, subject)| Ok(state.session.dictionary(schema)?.definition(subject)?.id());
    subjects.into_iter().map(definition).collect()
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiFindInstanceUsers(
    instance: Handle,
    domain: Handle,
    result: Handle,
) -> Handle {
    call(|state| {
        let (instance, domain) = (state.instance_id(instance)?, domain_in(state, domain)?);
        state.append(result, state.session.find_users(instance, &domain)?)
    })
}

fn used_in(
    state: &mut State,
    instance: InstanceId,
    role: impl AttributeKey,
    domain: Handle,
) -> Outcome<Vec<InstanceId>> {
    let domain = domain_in(state, domain)?;
    Ok(state.session.find_used_in(instance, role, &domain)?)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiFindInstanceUsedIn(
    instance: Handle,
    role: Handle,
    domain: Handle,
    result: Handle,
) -> Handle {
    call(|state| {
        let instance = state.instance(instance)?;
        let role = match state.handles.get(role) {
            Some(Object::Attribute(_, schema, id)) if schema.shares_ids(instance.schema()) => *id,
            _ => return missing(ErrorCode::AttributeNotDefined, "attribute"),
        };
        let found = used_in(state, instance.id(), role, domain)?;
        state.append(result, found)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiFindInstanceUsedInBN(
    instance: Handle,
    role: Text,
    domain: Handle,
    result: Handle,
) -> Handle {
    call(|state| {
        let instance = state.instance(instance)?;
        let role = role.get(ErrorCode::AttributeNotDefined)?;
        let Some(role) = local_role(instance.schema(), role) else {
            return missing(ErrorCode::AttributeNotDefined, &format!("role: `{role}`"));
        };
        let found = used_in(state, instance.id(), role, domain)?;
        state.append(result, found)
    })
}

/// A role as `entity.attribute` of `schema`, given in that form or as `schema.entity.attribute`.
fn local_role(schema: &Schema, role: &str) -> Option<String> {
    let (entity, attribute) = role.rsplit_once('.')?;
    let entity = match entity.split_once('.') {
        Some((declarer, name)) => schema.name_of(schema.find_qualified(declarer, name)?),
        None => entity,
    };
    Some(format!(
        "{}.{attribute}",
        schema.find_entity(entity)?.name()
    ))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiFindInstanceRolesOf(
    instance: Handle,
    domain: Handle,
    result: Handle,
) -> Handle {
    call(|state| {
        let (instance, domain) = (state.instance_id(instance)?, domain_in(state, domain)?);
        let roles = state.session.find_roles(instance, &domain)?.into_iter();
        let found = definitions(state, roles.map(|(schema, role)| (schema, role.id())))?;
        state.append(result, found)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiFindInstanceTypeOf(instance: Handle, result: Handle) -> Handle {
    call(|state| {
        let types = state
            .session
            .find_data_types(state.instance_id(instance)?)?;
        state.append(result, definitions(state, types)?)
    })
}

fn copy(state: &mut State, instance: InstanceId, model: ModelId) -> Outcome<Handle> {
    let copy = state.edit().model_mut(model)?.copy(instance)?;
    state.handle_of(copy)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiNearCopyInstance(instance: Handle) -> Handle {
    call(|state| {
        let instance = state.instance_id(instance)?;
        copy(state, instance, state.session.model_of(instance)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiFarCopyInstance(instance: Handle, model: Handle) -> Handle {
    call(|state| copy(state, state.instance(instance)?.id(), state.model(model)?))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiDeleteInstance(instance: Handle) {
    call(|state| {
        let instance = state.instance_id(instance)?;
        Ok(state.edit_model_of(instance)?.delete(instance)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetPersistentLabel(instance: Handle, buffer: Output) -> Output {
    call(|state| {
        let label = state
            .session
            .persistent_label(state.instance_id(instance)?)?;
        // SAFETY: `sdai.h` asks for a buffer of this size.
        unsafe { buffer.write_text(&label, LABEL_SIZE) }
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetSessionId(repository: Handle, label: Text) -> Handle {
    call(|state| {
        let repository = state.repository(repository)?;
        let label = label.required(ErrorCode::NoSuchInstance)?;
        state.handle_of(state.session.find_by_label(repository, label)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetDescription(instance: Handle, buffer: Output) -> Output {
    call(|state| {
        let description = state.session.description(state.instance_id(instance)?)?;
        // SAFETY: `sdai.h` asks for a buffer of this size.
        unsafe { buffer.write_text(&description, DESCRIPTION_SIZE) }
    })
}
