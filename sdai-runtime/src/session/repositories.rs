//! Repositories: finding, opening and closing them (10.4.5, 10.5.3).

use std::fmt;

use super::state::{RepositoryState, SYSTEM_REPOSITORY, State, ensure_named};
use super::transactions::unresolved;
use super::{AccessMode, ModelId, RepositoryId, SchemaInstanceId, Session};
use crate::store::World;
use crate::{Error, ErrorCode, Operation, Result};

/// A place for models and schema instances, borrowed from its session.
///
/// What it holds can only be asked while it is open, and otherwise fails with `RP_NOPN`.
#[derive(Clone, Copy)]
pub struct Repository<'s> {
    pub(super) world: &'s World,
    state: &'s RepositoryState,
}

impl<'s> Repository<'s> {
    /// Its id.
    pub fn id(self) -> RepositoryId {
        self.state.id
    }

    /// Its name, in which case matters.
    pub fn name(self) -> &'s str {
        &self.state.name
    }

    /// Whether it is open in the session.
    pub fn is_open(self) -> bool {
        self.state.is_open
    }

    /// Its models, oldest first.
    pub fn models(self) -> Result<Vec<ModelId>> {
        self.contents("models", |state| {
            Ok(state.models_in(self.id()).map(|model| model.id).collect())
        })
    }

    /// Its schema instances, oldest first.
    pub fn schema_instances(self) -> Result<Vec<SchemaInstanceId>> {
        self.contents("schema_instances", |state| {
            let all = state.schema_instances_in(self.id());
            Ok(all.map(|instance| instance.id).collect())
        })
    }

    /// Its model with this name, if it has one.
    pub fn find_model(self, name: &str) -> Result<Option<ModelId>> {
        self.contents("find_model", |state| {
            let found = state.models_in(self.id()).find(|model| model.name == name);
            Ok(found.map(|model| model.id))
        })
    }

    /// Its schema instance with this name, if it has one.
    pub fn find_schema_instance(self, name: &str) -> Result<Option<SchemaInstanceId>> {
        self.contents("find_schema_instance", |state| {
            let mut all = state.schema_instances_in(self.id());
            Ok(all.find(|found| found.name == name).map(|found| found.id))
        })
    }

    fn contents<T>(
        self,
        method: &'static str,
        read: impl FnOnce(&State) -> Result<T>,
    ) -> Result<T> {
        self.world.perform(method, || {
            let state = self.world.state()?;
            state.open_repository(self.id())?;
            read(state)
        })
    }
}

impl fmt::Debug for Repository<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Repository")
            .field("name", &self.name())
            .field("is_open", &self.is_open())
            .finish_non_exhaustive()
    }
}

impl Session {
    /// Adds an empty, closed repository to the environment. It is kept in memory, and no abort
    /// takes it back.
    ///
    /// # Errors
    /// `VA_NSET` for an empty name, `VA_NVLD` for one that is taken.
    pub fn create_repository(&mut self, name: &str) -> Result<RepositoryId> {
        self.change("create_repository", |world| {
            ensure_named(name, "a repository")?;
            let state = world.state_mut()?;
            if let Some(other) = state.repositories.iter().find(|other| other.name == name) {
                let message = format!("there is a repository `{name}` already");
                return Err(Error::new(ErrorCode::InvalidValue, message).with_base(other.id));
            }
            Ok(state.add_repository(name))
        })
    }

    /// The repositories that it knows, open or not. The first is called `sdai`, holds the data of
    /// the SDAI itself, and is always open. A closed session knows none.
    pub fn repositories(&self) -> impl Iterator<Item = Repository<'_>> {
        let world = self.world();
        let known = world.state().map_or(&[][..], |state| &state.repositories);
        known.iter().map(move |state| Repository { world, state })
    }

    /// The repository with this name.
    pub fn find_repository(&self, name: &str) -> Option<RepositoryId> {
        let mut known = self.repositories();
        known.find(|found| found.name() == name).map(Repository::id)
    }

    /// The repository that an id names.
    pub fn repository(&self, id: RepositoryId) -> Result<Repository<'_>> {
        let world = self.world();
        let state = world.perform("repository", || self.state()?.repository(id))?;
        Ok(Repository { world, state })
    }

    /// Makes the contents of a repository available (10.4.5).
    ///
    /// # Errors
    /// `RP_OPN` if it is open.
    pub fn open_repository(&mut self, id: RepositoryId) -> Result<()> {
        self.change(Operation::OpenRepository, |world| {
            let state = world.state_mut()?;
            let repository = state.repository(id)?;
            if repository.is_open {
                let message = format!("the repository `{}` is open already", repository.name);
                return Err(Error::new(ErrorCode::RepositoryOpen, message).with_base(id));
            }
            state.repositories[id.number as usize].is_open = true;
            Ok(())
        })
    }

    /// Ends the access to a repository's models, and closes it (10.5.3). At level 2 this undoes
    /// unsaved changes.
    ///
    /// # Errors
    /// `TR_RW` if it has changes to commit or abort; `FN_NAVL` for the repository `sdai`.
    pub fn close_repository(&mut self, id: RepositoryId) -> Result<()> {
        self.change(Operation::CloseRepository, |world| {
            let state = world.state()?;
            let repository = state.open_repository(id)?;
            ensure_users(id)?;
            if state.transaction.is_some() && world.has_changes_in(state, id) {
                return Err(unresolved("repository", &repository.name));
            }
            world.close_repository(id)
        })
    }
}

impl State {
    /// Fails unless what a repository holds may be created, renamed and deleted now.
    pub(super) fn ensure_editable(&self, repository: RepositoryId) -> Result<()> {
        self.repository(repository)?;
        ensure_users(repository)?;
        self.ensure_transaction(AccessMode::ReadWrite)?;
        self.open_repository(repository).map(drop)
    }
}

fn ensure_users(repository: RepositoryId) -> Result<()> {
    if repository.number == SYSTEM_REPOSITORY {
        let message = "the repository `sdai` belongs to the SDAI itself";
        return Err(Error::new(ErrorCode::FunctionNotAvailable, message));
    }
    Ok(())
}

impl World {
    pub(super) fn close_repository(&mut self, id: RepositoryId) -> Result<()> {
        let models: Vec<_> = self.state()?.models_in(id).map(|model| model.id).collect();
        for model in models {
            self.deactivate(model)?;
        }
        self.state_mut()?.repositories[id.number as usize].is_open = false;
        Ok(())
    }
}
