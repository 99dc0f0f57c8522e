//! Names for an instance that outlast a session (10.11.6 to 10.11.8).

use super::state::ModelState;
use super::{AccessMode, RepositoryId, Session};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::session::SessionStores;
use crate::{Error, ErrorCode, InstanceId, Operation, Result};

impl ModelState {
    /// Whether no other model of the same repository can have an instance with the label `#name`.
    fn labels_by_name(&self, name: u64) -> bool {
        self.key == 1 || (self.shared_names > 0 && name <= self.shared_names)
    }
}

impl SessionStores {
    /// Finds the instance with a label. Loads the models that may have it.
    fn labelled(&self, repository: RepositoryId, label: &str) -> Result<Option<InstanceId>> {
        let parts = label.split_once('#');
        let Some((key, name)) = parts.and_then(|(key, name)| Some((key, name.parse().ok()?)))
        else {
            return Ok(None);
        };
        let may_have = |model: &&ModelState| match key {
            "" => model.labels_by_name(name),
            key => key.parse() == Ok(model.key),
        };
        for model in self.state()?.models_in(repository).filter(may_have) {
            let (store_set, store) = (model.id.store_set, model.id.number);
            self.load(store)?;
            if let Some(index) = self.store(store).by_name.get(name) {
                return Ok(Some(InstanceId {
                    store_set,
                    store,
                    index,
                }));
            }
        }
        Ok(None)
    }
}

impl Session {
    /// A label that finds an instance in its repository in any later session (10.11.6).
    ///
    /// The label is the instance name, such as `#12`, in a repository's first model and for all
    /// instances from [`Session::import_repository`]. Any other label starts with a number for the
    /// model: `3#12`. A label survives renaming the model, and no other instance ever gets it. In a
    /// database this holds only once the instance has been committed or saved: until then, another
    /// writer may take its name.
    ///
    /// # Errors
    /// [`FunctionNotAvailable`] for dictionary or session data.
    pub fn persistent_label(&self, instance: impl Into<InstanceId>) -> Result<String> {
        self.inspect(Operation::GetPersistentLabel, |state| {
            let instance = self.store_set().reach(instance.into())?;
            let model = state.model(self.store_set().model_holding(instance)?)?;
            model.ensure_application(ErrorCode::FunctionNotAvailable)?;
            Ok(match instance.name() {
                name if model.labels_by_name(name) => format!("#{name}"),
                name => format!("{}#{name}", model.key),
            })
        })
    }

    /// The instance with a persistent label (10.11.7). Its model gets read-only access if it has
    /// none.
    ///
    /// # Errors
    /// [`NoSuchInstance`] if no instance has the label, [`ValueNotSet`] for an empty label.
    pub fn find_by_label(&self, repository: RepositoryId, label: &str) -> Result<InstanceId> {
        self.inspect(Operation::GetSessionIdentifier, |state| {
            let name = &state.open_repository(repository)?.name;
            state.ensure_transaction(AccessMode::ReadOnly)?;
            if label.is_empty() {
                return Err(Error::new(ErrorCode::ValueNotSet, "the label is empty"));
            }
            let found = self.store_set().labelled(repository, label)?;
            let found = found.ok_or_else(|| {
                let message = format!("the repository `{name}` has no instance `{label}`");
                Error::new(ErrorCode::NoSuchInstance, message)
            })?;
            Ok(self.store_set().reach(found)?.id())
        })
    }

    /// An instance in words for a person (10.11.8): its name, then the file that it was read from,
    /// or else its entity and label.
    pub fn description(&self, instance: impl Into<InstanceId>) -> Result<String> {
        self.inspect(Operation::GetDescription, |_| {
            let instance = self.store_set().reach(instance.into())?;
            Ok(match (&instance.store.file, instance.line()) {
                (Some(file), Some(_)) => format!("#{} {file}", instance.name()),
                _ if instance.store.number.is_built_in() => instance.to_string(),
                _ => format!("{instance} ({})", self.persistent_label(instance)?),
            })
        })
    }
}
