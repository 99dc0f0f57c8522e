//! Names for an instance that outlast a session (10.11.6 to 10.11.8).

use super::{AccessMode, RepositoryId, Session};
use crate::dictionary::built_in::is_built_in;
use crate::{Error, ErrorCode, InstanceId, Operation, Result};

impl Session {
    /// A label that finds an instance in its repository in any later session (10.11.6).
    ///
    /// It is a number that stands for the model, then the name of the instance: `1#12`. It survives
    /// renaming the model, and no other instance ever gets it.
    ///
    /// # Errors
    /// `FN_NAVL` for dictionary or session data.
    pub fn persistent_label(&self, instance: impl Into<InstanceId>) -> Result<String> {
        self.inspect(Operation::GetPersistentLabel, |state| {
            let instance = self.world().reach(instance.into())?;
            let model = state.model(self.world().model_holding(instance)?)?;
            model.ensure_application(ErrorCode::FunctionNotAvailable)?;
            Ok(format!("{}#{}", model.key, instance.name()))
        })
    }

    /// The instance with a persistent label (10.11.7). Its model gets read-only access if it has
    /// none.
    ///
    /// # Errors
    /// `EI_NEXS` if there is none, `VA_NSET` for an empty label.
    pub fn find_by_label(&self, repository: RepositoryId, label: &str) -> Result<InstanceId> {
        self.inspect(Operation::GetSessionIdentifier, |state| {
            let name = &state.open_repository(repository)?.name;
            state.ensure_transaction(AccessMode::ReadOnly)?;
            if label.is_empty() {
                return Err(Error::new(ErrorCode::ValueNotSet, "the label is empty"));
            }
            let found = label.split_once('#').and_then(|(key, name)| {
                let key: u64 = key.parse().ok()?;
                let model = state.models_in(repository).find(|model| model.key == key)?;
                let store = self.world().store(model.id.number);
                Some(InstanceId {
                    world: model.id.world,
                    store: model.id.number,
                    index: store.by_name.get(name.parse().ok()?)?,
                })
            });
            let found = found.ok_or_else(|| {
                let message = format!("the repository `{name}` has no instance `{label}`");
                Error::new(ErrorCode::NoSuchInstance, message)
            })?;
            Ok(self.world().reach(found)?.id())
        })
    }

    /// An instance in words for a person (10.11.8): its name, then the file that it was read from,
    /// or else its entity and label.
    pub fn description(&self, instance: impl Into<InstanceId>) -> Result<String> {
        self.inspect(Operation::GetDescription, |_| {
            let instance = self.world().reach(instance.into())?;
            Ok(match (&instance.store.file, instance.line()) {
                (Some(file), Some(_)) => format!("#{} {file}", instance.name()),
                _ if is_built_in(instance.store.number) => instance.to_string(),
                _ => format!("{instance} ({})", self.persistent_label(instance)?),
            })
        })
    }
}
