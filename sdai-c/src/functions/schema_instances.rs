//! Schema instances, and finding schemas (6.3.2, 6.4).

use sdai_runtime::session::ModelId;
use sdai_runtime::{ErrorCode, Schema};

use crate::abi::Text;
use crate::errors::{Outcome, fail};
use crate::handles::Handle;
use crate::state::{State, call};

fn create(state: &mut State, name: Text, schema: &Schema, repository: Handle) -> Outcome<Handle> {
    let repository = state.repository(repository)?;
    let id = (state.edit()).create_schema_instance(repository, name.name()?, schema)?;
    Ok(state.handles.of_entry(id))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateSchemaInstance(
    name: Text,
    schema: Handle,
    repository: Handle,
) -> Handle {
    call(|state| create(state, name, &state.schema(schema)?, repository))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateSchemaInstanceBN(
    name: Text,
    schema: Text,
    repository: Handle,
) -> Handle {
    call(|state| {
        let schema = state.schema_named(schema)?;
        create(state, name, &schema, repository)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiDeleteSchemaInstance(instance: Handle) {
    call(|state| {
        let id = state.schema_instance(instance)?;
        Ok(state.edit().delete_schema_instance(id)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiDeleteSchemaInstanceBN(name: Text, repository: Handle) {
    call(|state| {
        let id = state.schema_instance_named(repository, name)?;
        Ok(state.edit().delete_schema_instance(id)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiRenameSchemaInstance(instance: Handle, name: Text) {
    call(|state| {
        let id = state.schema_instance(instance)?;
        Ok(state.edit().rename_schema_instance(id, name.name()?)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiRenameSchemaInstanceBN(old: Text, repository: Handle, name: Text) {
    call(|state| {
        let id = state.schema_instance_named(repository, old)?;
        Ok(state.edit().rename_schema_instance(id, name.name()?)?)
    })
}

/// The model to add or remove.
fn member(state: &State, model: Handle) -> Outcome<ModelId> {
    match model {
        Handle::NULL => fail(ErrorCode::ValueNotSet, "no model is given"),
        _ => state.model(model),
    }
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiAddModel(instance: Handle, model: Handle) {
    call(|state| {
        let (id, model) = (state.schema_instance(instance)?, member(state, model)?);
        Ok(state.edit().add_model(id, model)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiAddModelBN(instance: Handle, repository: Handle, name: Text) {
    call(|state| {
        let id = state.schema_instance(instance)?;
        let model = state.model_named(repository, name)?;
        Ok(state.edit().add_model(id, model)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiRemoveModel(instance: Handle, model: Handle) {
    call(|state| {
        let (id, model) = (state.schema_instance(instance)?, member(state, model)?);
        Ok(state.edit().remove_model(id, model)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiRemoveModelBN(instance: Handle, repository: Handle, name: Text) {
    call(|state| {
        let id = state.schema_instance(instance)?;
        let model = state.model_named(repository, name)?;
        Ok(state.edit().remove_model(id, model)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetSchema(name: Text) -> Handle {
    call(|state| {
        let schema = state.schema_named(name)?;
        state.handle_of(state.session.dictionary(&schema)?.schema_definition().id())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetSchemaInstance(name: Text, repository: Handle) -> Handle {
    call(|state| {
        let id = state.schema_instance_named(repository, name)?;
        Ok(state.handles.of_entry(id))
    })
}
