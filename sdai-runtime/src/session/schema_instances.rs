//! Schema instances: the sets of models over which references and rules hold (10.5.2, 10.6).

use std::fmt;
use std::time::SystemTime;

use super::state::{SchemaInstanceState, State, ensure_named};
use super::{AccessMode, ModelId, RepositoryId, SchemaInstanceId, Session};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::session::SessionStores;
use crate::{Error, ErrorCode, Logical, Operation, Result, Schema};

/// A set of models that make up one population of a schema, borrowed from its session (8.4.1).
#[derive(Clone, Copy)]
pub struct SchemaInstance<'s> {
    pub(super) store_set: &'s SessionStores,
    pub(super) session: &'s State,
    pub(super) state: &'s SchemaInstanceState,
}

impl<'s> SchemaInstance<'s> {
    /// The schema instance's id.
    pub fn id(self) -> SchemaInstanceId {
        self.state.id
    }

    /// The schema instance's name, which is case-sensitive.
    pub fn name(self) -> &'s str {
        &self.state.name
    }

    /// The repository that holds the schema instance. Its models may be in any repository.
    pub fn repository(self) -> RepositoryId {
        self.state.repository
    }

    /// The native schema.
    pub fn schema(self) -> &'s Schema {
        &self.state.schema
    }

    /// The associated models, in the order in which they were added.
    pub fn models(self) -> impl Iterator<Item = ModelId> + 's {
        self.session.models_of(self.state).map(|model| model.id)
    }

    /// When the schema instance was created, or its changes last became permanent.
    pub fn changed_at(self) -> SystemTime {
        self.state.changed_at
    }

    /// When the schema instance was created or last validated.
    pub fn validated_at(self) -> SystemTime {
        self.state.validated_at
    }

    /// The result of the last validation. FALSE before the first validation.
    pub fn validation_result(self) -> Logical {
        self.state.validation_result
    }

    /// Whether the last validation gave TRUE, and neither the schema instance nor any of its models
    /// has changed since (10.6.9).
    pub fn is_validation_current(self) -> Result<bool> {
        self.store_set.perform(Operation::IsValidationCurrent, || {
            self.session.ensure_transaction(AccessMode::ReadOnly)?;
            Ok(self.state.validation_result == Logical::True
                && self.state.validated_versions == Some(self.versions()))
        })
    }

    pub(super) fn versions(self) -> Vec<(ModelId, u64)> {
        (self.session.models_of(self.state))
            .map(|model| {
                (
                    model.id,
                    model.version(self.store_set.store(model.id.number)),
                )
            })
            .collect()
    }
}

impl fmt::Debug for SchemaInstance<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("SchemaInstance")
            .field("name", &self.name())
            .field("schema", &self.schema().name())
            .finish_non_exhaustive()
    }
}

impl SessionStores {
    pub(super) fn create_schema_instance(
        &mut self,
        repository: RepositoryId,
        name: &str,
        schema: &Schema,
    ) -> Result<SchemaInstanceId> {
        let state = self.state_mut()?;
        state.ensure_editable(repository)?;
        state.ensure_schema_instance_name_free(repository, name)?;
        let key = state.take_schema_instance_key(repository)?;
        let id = state.add_schema_instance(repository, name, schema);
        state.schema_instances[id.number as usize].key = key.unwrap_or_default();
        state.edit_schema_instance(id).exists = true;
        self.meet(schema)?;
        Ok(id)
    }
}

impl Session {
    /// The schema instance that an id names.
    pub fn schema_instance(&self, id: SchemaInstanceId) -> Result<SchemaInstance<'_>> {
        let store_set = self.store_set();
        store_set.perform("schema_instance", || store_set.schema_instance(id))
    }

    /// Creates a schema instance with no models (10.5.2).
    ///
    /// # Errors
    /// [`DuplicateSchemaInstance`] if the repository has a schema instance with that name,
    /// [`ValueNotSet`] for an empty name.
    pub fn create_schema_instance(
        &mut self,
        repository: RepositoryId,
        name: &str,
        schema: &Schema,
    ) -> Result<SchemaInstanceId> {
        self.edit(Operation::CreateSchemaInstance, |store_set| {
            store_set.create_schema_instance(repository, name, schema)
        })
    }

    /// Gives a schema instance another name (10.6.2).
    ///
    /// # Errors
    /// As for [`Session::create_schema_instance`].
    pub fn rename_schema_instance(&mut self, id: SchemaInstanceId, name: &str) -> Result<()> {
        self.edit(Operation::RenameSchemaInstance, |store_set| {
            let state = store_set.state_mut()?;
            let instance = state.editable_schema_instance(id)?;
            if instance.name != name {
                state.ensure_schema_instance_name_free(instance.repository, name)?;
                state.modify_schema_instance(id).name = name.to_owned();
            }
            Ok(())
        })
    }

    /// Deletes a schema instance, and none of its models (10.6.1).
    pub fn delete_schema_instance(&mut self, id: SchemaInstanceId) -> Result<()> {
        self.edit(Operation::DeleteSchemaInstance, |store_set| {
            let state = store_set.state_mut()?;
            state.editable_schema_instance(id)?;
            state.modify_schema_instance(id).exists = false;
            Ok(())
        })
    }

    /// Associates a model of any open repository with a schema instance, unless it is associated
    /// already (10.6.3).
    ///
    /// # Errors
    /// [`ModelNotDomainEquivalent`] if the model has another schema, in which no entity is domain
    /// equivalent with an entity of the native schema.
    pub fn add_model(&mut self, id: SchemaInstanceId, model: ModelId) -> Result<()> {
        self.edit(Operation::AddModel, |store_set| {
            let state = store_set.state()?;
            let instance = state.editable_schema_instance(id)?;
            let name = &state.model(model)?.name;
            let schema = &store_set.store(model.number).schema;
            if !state.equivalences.relate(schema, &instance.schema) {
                let message = format!(
                    "the model `{name}` is of the schema {}, which has no equivalence with {}",
                    schema.name(),
                    instance.schema.name()
                );
                return Err(
                    Error::new(ErrorCode::ModelNotDomainEquivalent, message).with_base(model)
                );
            }
            if !instance.models.contains(&model) {
                (store_set.state_mut()?.modify_schema_instance(id).models).push(model);
            }
            Ok(())
        })
    }

    /// Ends the association of a model with a schema instance (10.6.4).
    ///
    /// # Errors
    /// [`InvalidModel`] if the model is not associated with the schema instance.
    pub fn remove_model(&mut self, id: SchemaInstanceId, model: ModelId) -> Result<()> {
        self.edit(Operation::RemoveModel, |store_set| {
            let state = store_set.state_mut()?;
            let instance = state.editable_schema_instance(id)?;
            let name = &state.model(model)?.name;
            if !instance.models.contains(&model) {
                let message = format!(
                    "the model `{name}` is not in the schema instance `{}`",
                    instance.name
                );
                return Err(Error::new(ErrorCode::InvalidModel, message).with_base(model));
            }
            (state.modify_schema_instance(id).models).retain(|&other| other != model);
            Ok(())
        })
    }
}

impl SessionStores {
    pub(super) fn schema_instance(&self, id: SchemaInstanceId) -> Result<SchemaInstance<'_>> {
        let session = self.state()?;
        Ok(SchemaInstance {
            store_set: self,
            session,
            state: session.schema_instance(id)?,
        })
    }
}

impl State {
    /// Adds the state for a schema instance that does not exist yet.
    pub(super) fn add_schema_instance(
        &mut self,
        repository: RepositoryId,
        name: &str,
        schema: &Schema,
    ) -> SchemaInstanceId {
        let id = SchemaInstanceId {
            store_set: repository.store_set,
            number: self.schema_instances.len() as u32,
        };
        let now = SystemTime::now();
        self.schema_instances.push(SchemaInstanceState {
            id,
            repository,
            name: name.to_owned(),
            exists: false,
            schema: schema.clone(),
            models: Vec::new(),
            changed_at: now,
            validated_at: now,
            validation_result: Logical::False,
            validated_versions: None,
            key: 0,
            stored_as: None,
        });
        id
    }

    pub(super) fn editable_schema_instance(
        &self,
        id: SchemaInstanceId,
    ) -> Result<&SchemaInstanceState> {
        let instance = self.schema_instance(id)?;
        self.ensure_editable(instance.repository)?;
        Ok(instance)
    }

    /// A schema instance, for a change that makes its validation stale.
    fn modify_schema_instance(&mut self, id: SchemaInstanceId) -> &mut SchemaInstanceState {
        let instance = self.edit_schema_instance(id);
        instance.validated_versions = None;
        instance
    }

    fn ensure_schema_instance_name_free(&self, repository: RepositoryId, name: &str) -> Result<()> {
        ensure_named(name, "a schema instance")?;
        let mut others = self.schema_instances_in(repository);
        let Some(other) = others.find(|other| other.name == name) else {
            return Ok(());
        };
        let message = format!("the repository has a schema instance `{name}` already");
        let error = Error::new(ErrorCode::DuplicateSchemaInstance, message);
        Err(error.with_base(other.id))
    }
}
