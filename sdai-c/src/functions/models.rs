//! Models, their extents, and creating instances in them (6.3.1, 6.5).

use sdai_runtime::session::{AccessMode, EntityType, ModelId};
use sdai_runtime::{ErrorCode, Schema};

use super::types::{complex_from_list, complex_from_names};
use crate::abi::{Mode, Text, Vector};
use crate::errors::{Outcome, fail};
use crate::handles::Handle;
use crate::listings::Source;
use crate::state::{State, call};

fn create(state: &mut State, repository: Handle, name: Text, schema: &Schema) -> Outcome<Handle> {
    let repository = state.repository(repository)?;
    let id = state
        .edit()
        .create_model(repository, name.name()?, schema)?;
    Ok(state.handles.of_entry(id))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateModel(repository: Handle, name: Text, schema: Handle) -> Handle {
    call(|state| create(state, repository, name, &state.schema(schema)?))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateModelBN(repository: Handle, name: Text, schema: Text) -> Handle {
    call(|state| {
        let schema = state.schema_named(schema)?;
        create(state, repository, name, &schema)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiDeleteModel(model: Handle) {
    call(|state| {
        let id = state.model(model)?;
        Ok(state.edit().delete_model(id)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiDeleteModelBN(repository: Handle, name: Text) {
    call(|state| {
        let id = state.model_named(repository, name)?;
        Ok(state.edit().delete_model(id)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiRenameModel(model: Handle, name: Text) {
    call(|state| {
        let id = state.model(model)?;
        Ok(state.edit().rename_model(id, name.name()?)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiRenameModelBN(repository: Handle, old: Text, name: Text) {
    call(|state| {
        let id = state.model_named(repository, old)?;
        Ok(state.edit().rename_model(id, name.name()?)?)
    })
}

fn access(state: &mut State, model: ModelId, mode: Mode) -> Outcome<Handle> {
    state.edit().start_access(model, mode.get()?)?;
    Ok(state.handles.of_entry(model))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiAccessModel(model: Handle, mode: Mode) -> Handle {
    call(|state| access(state, state.model(model)?, mode))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiAccessModelBN(repository: Handle, name: Text, mode: Mode) -> Handle {
    call(|state| access(state, state.model_named(repository, name)?, mode))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiPromoteModel(model: Handle) {
    call(|state| {
        let id = state.model(model)?;
        Ok(state.edit().promote_access(id)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiEndModelAccess(model: Handle) {
    call(|state| {
        let id = state.model(model)?;
        let mode = state.session.model_info(id)?.access();
        Ok((state.edit()).end_access(id, mode.unwrap_or(AccessMode::ReadOnly))?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiUndoChanges(model: Handle) {
    call(|state| {
        let id = state.model(model)?;
        Ok(state.edit().undo_changes(id)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiSaveChanges(model: Handle) {
    call(|state| {
        let id = state.model(model)?;
        Ok(state.edit().save_changes(id)?)
    })
}

fn schema_of(state: &State, model: Handle) -> Outcome<&Schema> {
    Ok(state.session.model_info(state.model(model)?)?.schema())
}

fn entity_of(state: &State, model: Handle, name: Text) -> Outcome<EntityType> {
    state.entity_named(schema_of(state, model)?, name)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetEntity(model: Handle, name: Text) -> Handle {
    call(|state| {
        let schema = schema_of(state, model)?;
        name.required(ErrorCode::EntityNotDefined)?;
        let entity = state.entity_named(schema, name)?;
        state.handle_of(state.session.definition(&entity)?.id())
    })
}

fn instantiate(state: &mut State, model: Handle, entity: &EntityType) -> Outcome<Handle> {
    let model = state.model(model)?;
    let instance = state.edit().model_mut(model)?.create(entity, [])?;
    state.handle_of(instance)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateInstance(model: Handle, entity: Handle) -> Handle {
    call(|state| {
        state.model(model)?;
        instantiate(state, model, &state.entity(entity)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateInstanceBN(model: Handle, name: Text) -> Handle {
    call(|state| instantiate(state, model, &entity_of(state, model, name)?))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateComplexInstance(model: Handle, entities: Handle) -> Handle {
    call(|state| {
        state.model(model)?;
        let entity = complex_from_list(state, entities)?;
        instantiate(state, model, &entity)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateComplexInstanceBN(
    model: Handle,
    count: i64,
    names: Vector<Text>,
) -> Handle {
    call(|state| {
        let entity = complex_from_names(state, schema_of(state, model)?, names.get(count)?)?;
        instantiate(state, model, &entity)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetEntityExtent(model: Handle, entity: Handle) -> Handle {
    call(|state| {
        let (schema, entity) = (schema_of(state, model)?, state.entity(entity)?);
        let is_native = entity.leaves().iter().all(|&leaf| schema.has_entity(leaf));
        if !schema.shares_ids(entity.schema()) || !is_native {
            let message = format!("{entity:?} is no entity of the schema {}", schema.name());
            return fail(ErrorCode::EntityNotDefined, message);
        }
        state.population(Source::extent(state.model(model)?, &entity))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetEntityExtentBN(model: Handle, name: Text) -> Handle {
    call(|state| {
        let entity = entity_of(state, model, name)?;
        state.population(Source::extent(state.model(model)?, &entity))
    })
}
