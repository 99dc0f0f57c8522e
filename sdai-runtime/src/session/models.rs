//! Models as wholes: creating, renaming and deleting them (10.5.1, 10.7.1, 10.7.2).

use std::fmt;
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use super::linking::refers_to;
use super::state::{ModelState, Purpose, State, ensure_named};
use super::{AccessMode, EntityType, ModelId, RepositoryId, SchemaInstanceId, Session};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::session::SessionStores;
use crate::store::Store;
use crate::{EntityKey, Error, ErrorCode, InstanceId, Model, Operation, Result, Schema};

/// What a session knows about a model, with or without access to its instances (8.4.2).
#[derive(Clone, Copy)]
pub struct ModelInfo<'s> {
    store_set: &'s SessionStores,
    session: &'s State,
    state: &'s ModelState,
}

impl<'s> ModelInfo<'s> {
    /// The model's id.
    pub fn id(self) -> ModelId {
        self.state.id
    }

    /// The model's name, which is case-sensitive.
    pub fn name(self) -> &'s str {
        &self.state.name
    }

    /// The repository that holds the model.
    pub fn repository(self) -> RepositoryId {
        self.state.repository
    }

    /// The schema that governs the model.
    pub fn schema(self) -> &'s Schema {
        &self.store_set.store(self.id().number).schema
    }

    /// The number of instances. This does not load the model.
    pub fn instance_count(self) -> u64 {
        let store = self.store_set.store_of(self.state);
        match self.is_loaded() {
            true => store.len() as u64,
            false => store.paging.summary.instances,
        }
    }

    /// Whether the model's instances are in memory. A model in a database is loaded when it is
    /// needed.
    pub fn is_loaded(self) -> bool {
        self.store_set.is_loaded(self.id().number)
    }

    /// The model's access mode, if access has been started.
    pub fn access(self) -> Option<AccessMode> {
        self.state.access.mode()
    }

    /// When the model was created, or its changes last became permanent.
    pub fn changed_at(self) -> SystemTime {
        self.state.changed_at
    }

    /// The schema instances of open repositories that the model is associated with.
    pub fn schema_instances(self) -> Vec<SchemaInstanceId> {
        let all = self.session.schema_instances.iter();
        all.filter(|instance| instance.models.contains(&self.id()))
            .filter(|instance| self.session.schema_instance(instance.id).is_ok())
            .map(|instance| instance.id)
            .collect()
    }

    /// The other models of open repositories that hold references into this model. This loads those
    /// models.
    pub fn referring_models(self) -> Vec<ModelId> {
        let number = self.id().number;
        (self.store_set.stores_that_may_use(number))
            .filter(|store| refers_to(store, |target| target == number))
            .map(|store| self.session.models[store.number.index()].id)
            .collect()
    }

    /// An entity of the model's schema (10.7.8).
    ///
    /// # Errors
    /// [`EntityNotDefined`] if the schema has no such entity.
    pub fn entity_type(self, entity: impl EntityKey) -> Result<EntityType> {
        self.store_set.perform(Operation::GetEntityDefinition, || {
            EntityType::new(self.schema(), entity)
        })
    }
}

impl fmt::Debug for ModelInfo<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("ModelInfo")
            .field("name", &self.name())
            .field("schema", &self.schema().name())
            .field("access", &self.access())
            .finish_non_exhaustive()
    }
}

impl Session {
    /// The name, the access and the other properties of a model.
    pub fn model_info(&self, id: ModelId) -> Result<ModelInfo<'_>> {
        let store_set = self.store_set();
        store_set.perform("model_info", || {
            let session = self.state()?;
            Ok(ModelInfo {
                store_set,
                session,
                state: session.model(id)?,
            })
        })
    }

    /// The models to which access has been started.
    pub fn active_models(&self) -> impl Iterator<Item = ModelId> {
        let models = self.state().map_or(&[][..], |state| &state.models);
        (models.iter())
            .filter(|model| model.is_model() && model.access.mode().is_some())
            .map(|model| model.id)
    }

    /// The model that holds an instance (10.10.3).
    pub fn model_of(&self, instance: impl Into<InstanceId>) -> Result<ModelId> {
        self.inspect(Operation::FindEntityInstanceModel, |state| {
            let instance = self.store_set().reach(instance.into())?;
            Ok(state.model(self.store_set().model_holding(instance)?)?.id)
        })
    }

    /// Creates an empty model, with no access (10.5.1).
    ///
    /// # Errors
    /// [`DuplicateModel`] if the repository has a model with that name, [`ValueNotSet`] for an
    /// empty name.
    pub fn create_model(
        &mut self,
        repository: RepositoryId,
        name: &str,
        schema: &Schema,
    ) -> Result<ModelId> {
        self.edit(Operation::CreateModel, |store_set| {
            store_set.create_model(repository, name, schema, || Store::new(schema))
        })
    }

    /// Moves a model, such as one read from a file, into a repository. The new model has no access,
    /// and its instances have new ids but the same names. An abort drops it.
    ///
    /// # Errors
    /// As for [`Session::create_model`], and [`InvalidModel`] for a model of a session.
    /// [`Error::into_model`] then gives the model back.
    pub fn import_model(
        &mut self,
        repository: RepositoryId,
        name: &str,
        mut model: Model,
    ) -> Result<ModelId> {
        let imported = self.change("import_model", |store_set| {
            let refusal = || Error::new(ErrorCode::InvalidModel, "the model belongs to a session");
            let source =
                Arc::get_mut(&mut model.store_set).filter(|source| source.session.is_none());
            let store = source.ok_or_else(refusal)?.store_mut(model.focus);
            let schema = store.schema.clone();
            let take = || std::mem::replace(store, Store::new(&schema));
            let id = store_set.create_model(repository, name, &schema, take)?;
            if store_set.state()?.transaction.is_none()
                && let Err(error) = store_set.persist(&[])
            {
                std::mem::swap(store, store_set.store_mut(id.number));
                (store.number, store_set.store_mut(id.number).number) = (model.focus, id.number);
                return store_set.give_up(error);
            }
            Ok(id)
        });
        imported.map_err(|error| error.with_model(model))
    }

    /// Gives a model another name (10.7.2).
    ///
    /// # Errors
    /// As for [`Session::create_model`], and [`InvalidValueType`] for dictionary or session data.
    pub fn rename_model(&mut self, model: ModelId, name: &str) -> Result<()> {
        self.edit(Operation::RenameModel, |store_set| {
            let state = store_set.state_mut()?;
            let found = state.editable_model(model)?;
            if found.name != name {
                // Here ISO/TS 10303-35 wants the base to be this model, not the one with the name.
                let ensured = state.ensure_model_name_free(found.repository, name);
                ensured.map_err(|error| match error.code() {
                    ErrorCode::DuplicateModel => error.with_base(model),
                    _ => error,
                })?;
                state.edit_model(model).name = name.to_owned();
            }
            Ok(())
        })
    }

    /// Deletes a model with all that it holds (10.7.1). References into it read as unset.
    ///
    /// # Errors
    /// [`InvalidValueType`] for dictionary or session data.
    pub fn delete_model(&mut self, model: ModelId) -> Result<()> {
        self.edit(Operation::DeleteModel, |store_set| {
            let state = store_set.state_mut()?;
            state.editable_model(model)?;
            state.edit_model(model).exists = false;
            Ok(())
        })
    }
}

impl State {
    fn editable_model(&self, id: ModelId) -> Result<&ModelState> {
        let model = self.model(id)?;
        model.ensure_application(ErrorCode::InvalidValueType)?;
        self.ensure_editable(model.repository)?;
        Ok(model)
    }

    fn ensure_model_name_free(&self, repository: RepositoryId, name: &str) -> Result<()> {
        ensure_named(name, "a model")?;
        let Some(other) = self.models_in(repository).find(|other| other.name == name) else {
            return Ok(());
        };
        let message = format!("the repository has a model `{name}` already");
        Err(Error::new(ErrorCode::DuplicateModel, message).with_base(other.id))
    }
}

impl SessionStores {
    /// `store` is called only once nothing can fail.
    pub(super) fn create_model(
        &mut self,
        repository: RepositoryId,
        name: &str,
        schema: &Schema,
        store: impl FnOnce() -> Store,
    ) -> Result<ModelId> {
        let state = self.state()?;
        state.ensure_editable(repository)?;
        state.ensure_model_name_free(repository, name)?;
        let key = state.take_model_key(repository)?;
        self.meet(schema)?;
        let id = self.add_model(repository, name, Purpose::Application, store())?;
        let state = self.state_mut()?;
        let model = state.model_mut(id);
        (model.key, model.exists) = (key.unwrap_or(model.key), false);
        state.edit_model(id).exists = true;
        Ok(id)
    }
}

impl Error {
    fn with_model(self, model: Model) -> Self {
        self.with_attachment(Mutex::new(Some(model)))
    }

    /// The model that [`Session::import_model`] failed to import, as it was. Only one of an error's
    /// clones gets the model.
    pub fn into_model(self) -> Option<Model> {
        let model = self.attachment::<Mutex<Option<Model>>>()?;
        model.lock().ok()?.take()
    }
}
