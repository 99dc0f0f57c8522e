//! The attributes of a session, a repository, a model or a schema instance, to compare them later.

use std::time::SystemTime;

use super::ChangeSource;
use crate::Logical;
use crate::part21::Header;
use crate::session::state::State;
use crate::session::{
    AccessMode, Location, ModelId, RepositoryId, SchemaInstanceId, SessionStores,
};

#[derive(PartialEq)]
pub(super) enum Summary {
    Session {
        transaction: Option<AccessMode>,
        is_recording: bool,
        /// Each repository, with whether it is open.
        repositories: Vec<(RepositoryId, bool)>,
        active_models: Vec<ModelId>,
    },
    Repository {
        is_open: bool,
        name: String,
        location: Option<Location>,
        header: Header,
        models: Vec<ModelId>,
        schema_instances: Vec<SchemaInstanceId>,
    },
    Model {
        name: String,
        access: Option<AccessMode>,
        header: Header,
        changed_at: SystemTime,
        schema_instances: Vec<SchemaInstanceId>,
    },
    SchemaInstance {
        name: String,
        models: Vec<ModelId>,
        changed_at: SystemTime,
        validation: (SystemTime, Logical),
    },
}

impl Summary {
    /// None for what does not exist, and for instances and aggregates.
    pub(super) fn of(source: ChangeSource, store_set: &SessionStores) -> Option<Self> {
        let state = store_set.state().ok()?;
        match source {
            ChangeSource::Session => Some(Self::of_session(state)),
            ChangeSource::Repository(id) => Self::of_repository(state, id),
            ChangeSource::Model(id) => Self::of_model(store_set, state, id),
            ChangeSource::SchemaInstance(id) => Self::of_schema_instance(state, id),
            ChangeSource::Instance(_) | ChangeSource::Aggregate(_) => None,
        }
    }

    fn of_session(state: &State) -> Self {
        let known = state.known_repositories();
        let models = state.models.iter();
        let active = models.filter(|model| model.is_model() && model.access.mode().is_some());
        Self::Session {
            transaction: state.transaction,
            is_recording: !state.log.is_stopped,
            repositories: known.map(|found| (found.id, found.is_open)).collect(),
            active_models: active.map(|model| model.id).collect(),
        }
    }

    fn of_repository(state: &State, id: RepositoryId) -> Option<Self> {
        let repository = state.repository(id).ok()?;
        let schema_instances = state.schema_instances_in(id);
        Some(Self::Repository {
            is_open: repository.is_open,
            name: repository.name.clone(),
            location: state.stored(id).map(|stored| stored.location.clone()),
            header: repository.header.clone(),
            models: state.models_in(id).map(|model| model.id).collect(),
            schema_instances: schema_instances.map(|instance| instance.id).collect(),
        })
    }

    fn of_model(store_set: &SessionStores, state: &State, id: ModelId) -> Option<Self> {
        let model = Some(&state.models[id.number.index()]).filter(|model| model.exists)?;
        let all = state.schema_instances.iter();
        let associated = all.filter(|instance| instance.exists && instance.models.contains(&id));
        Some(Self::Model {
            name: model.name.clone(),
            access: model.access.mode(),
            header: store_set.store(id.number).metadata.header.clone(),
            changed_at: model.changed_at,
            schema_instances: associated.map(|instance| instance.id).collect(),
        })
    }

    fn of_schema_instance(state: &State, id: SchemaInstanceId) -> Option<Self> {
        let instance = &state.schema_instances[id.number as usize];
        instance.exists.then(|| Self::SchemaInstance {
            name: instance.name.clone(),
            models: state.models_of(instance).map(|model| model.id).collect(),
            changed_at: instance.changed_at,
            validation: (instance.validated_at, instance.validation_result),
        })
    }
}
