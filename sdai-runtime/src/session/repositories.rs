//! Repositories: finding, opening and closing them (10.4.5, 10.5.3).

use std::fmt;
use std::time::SystemTime;

use super::state::{Home, RepositoryState, SYSTEM_REPOSITORY, State, ensure_named};
use super::transactions::{Reversal, unresolved};
use super::{
    AccessMode, Location, ModelId, RepositoryId, SchemaInstanceId, Session, TransactionLevel,
};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::part21::Header;
use crate::session::SessionStores;
use crate::{Error, ErrorCode, Operation, Result, Schema};

/// A place for models and schema instances, borrowed from its session.
///
/// Asking for the contents of a closed repository fails with [`RepositoryNotOpen`].
#[derive(Clone, Copy)]
pub struct Repository<'s> {
    pub(super) store_set: &'s SessionStores,
    state: &'s RepositoryState,
}

impl<'s> Repository<'s> {
    /// The repository's id.
    pub fn id(self) -> RepositoryId {
        self.state.id
    }

    /// The repository's name, which is case-sensitive.
    pub fn name(self) -> &'s str {
        &self.state.name
    }

    /// Whether the repository is open in the session.
    pub fn is_open(self) -> bool {
        self.state.is_open
    }

    /// The repository's location. None if it is in memory, or degenerated.
    pub fn location(self) -> Option<&'s Location> {
        match &self.state.home {
            Home::Database(stored) => Some(&stored.location),
            _ => None,
        }
    }

    /// Whether the repository is known only because another repository refers to it. Opening it and
    /// following such a reference fail with [`RepositoryNotAvailable`] until it is
    /// [linked](Session::link_repository).
    pub fn is_degenerated(self) -> bool {
        matches!(self.state.home, Home::Unknown)
    }

    /// The repository's description, authors and the like (ISO/TS 10303-27, annex B).
    pub fn header(self) -> Result<&'s Header> {
        self.contents("header", |_| Ok(&self.state.header))
    }

    /// When the repository was created, or a change to it last became permanent.
    pub fn changed_at(self) -> Result<SystemTime> {
        self.contents("changed_at", |_| Ok(self.state.changed_at))
    }

    /// The schemas of the repository's models and schema instances, each once.
    pub fn schemas(self) -> Result<Vec<&'s Schema>> {
        self.contents("schemas", |state| {
            let models = state.models_in(self.id());
            let all = (models.map(|model| &self.store_set.store(model.id.number).schema))
                .chain(state.schema_instances_in(self.id()).map(|it| &it.schema));
            let mut schemas: Vec<&Schema> = Vec::new();
            for schema in all {
                if !schemas.iter().any(|known| known.is_same_as(schema)) {
                    schemas.push(schema);
                }
            }
            Ok(schemas)
        })
    }

    /// The repository's models, oldest first.
    pub fn models(self) -> Result<Vec<ModelId>> {
        self.contents("models", |state| {
            // A model that another repository refers to may have become known out of order.
            let mut models: Vec<_> = state.models_in(self.id()).collect();
            models.sort_by_key(|model| model.key);
            Ok(models.into_iter().map(|model| model.id).collect())
        })
    }

    /// The repository's schema instances, oldest first.
    pub fn schema_instances(self) -> Result<Vec<SchemaInstanceId>> {
        self.contents("schema_instances", |state| {
            let all = state.schema_instances_in(self.id());
            Ok(all.map(|instance| instance.id).collect())
        })
    }

    /// The model with this name, if the repository has one.
    pub fn find_model(self, name: &str) -> Result<Option<ModelId>> {
        self.contents("find_model", |state| {
            let found = state.models_in(self.id()).find(|model| model.name == name);
            Ok(found.map(|model| model.id))
        })
    }

    /// The schema instance with this name, if the repository has one.
    pub fn find_schema_instance(self, name: &str) -> Result<Option<SchemaInstanceId>> {
        self.contents("find_schema_instance", |state| {
            let mut all = state.schema_instances_in(self.id());
            Ok(all.find(|found| found.name == name).map(|found| found.id))
        })
    }

    fn contents<T>(
        self,
        method: &'static str,
        read: impl FnOnce(&'s State) -> Result<T>,
    ) -> Result<T> {
        self.store_set.perform(method, || {
            let state = self.store_set.state()?;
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
            .field("location", &self.location())
            .field("is_open", &self.is_open())
            .finish_non_exhaustive()
    }
}

impl Session {
    /// Adds an empty, closed repository to the environment. It is kept in memory, and an abort does
    /// not remove it. [`Session::create_repository_at`] makes a persistent repository.
    ///
    /// # Errors
    /// [`ValueNotSet`] for an empty name, [`DuplicateRepository`] for a name that is taken.
    pub fn create_repository(&mut self, name: &str) -> Result<RepositoryId> {
        self.change("create_repository", |store_set| {
            let state = store_set.state_mut()?;
            state.ensure_repository_name_free(name)?;
            Ok(state.add_repository(name))
        })
    }

    /// The repositories that the session knows, open or not. The first is called `sdai`, holds the
    /// data of the SDAI itself, and is always open. A closed session knows none.
    pub fn repositories(&self) -> impl Iterator<Item = Repository<'_>> {
        let store_set = self.store_set();
        let known = store_set
            .state()
            .into_iter()
            .flat_map(State::known_repositories);
        known.map(move |state| Repository { store_set, state })
    }

    /// The repository with this name.
    pub fn find_repository(&self, name: &str) -> Option<RepositoryId> {
        let mut known = self.repositories();
        known.find(|found| found.name() == name).map(Repository::id)
    }

    /// The repository that an id names.
    pub fn repository(&self, id: RepositoryId) -> Result<Repository<'_>> {
        let store_set = self.store_set();
        let state = store_set.perform("repository", || self.state()?.repository(id))?;
        Ok(Repository { store_set, state })
    }

    /// Makes the contents of a repository available (10.4.5). No model is loaded yet.
    ///
    /// # Errors
    /// [`RepositoryOpen`] if the repository is already open, [`RepositoryNotAvailable`] if it is
    /// degenerated, and the errors of its [database](Session::create_repository_at).
    pub fn open_repository(&mut self, id: RepositoryId) -> Result<()> {
        self.change(Operation::OpenRepository, |store_set| {
            let repository = store_set.state()?.repository(id)?;
            repository.ensure_closed()?;
            repository.ensure_located()?;
            store_set.state_mut()?.repositories[id.number as usize].is_open = true;
            let refreshed = store_set.refresh(id, Reach::All);
            refreshed.or_else(|error| store_set.close_repository(id).and(Err(error)))
        })
    }

    /// Replaces the [header](Repository::header) of a repository.
    pub fn set_repository_header(&mut self, id: RepositoryId, header: Header) -> Result<()> {
        self.edit("set_repository_header", |store_set| {
            let state = store_set.state_mut()?;
            state.ensure_editable(id)?;
            *state.edit_repository_header(id) = header;
            Ok(())
        })
    }

    /// Ends the access to a repository's models, and closes it (10.5.3). At level 1 this writes their
    /// changes, and at level 2 it undoes unsaved ones.
    ///
    /// # Errors
    /// [`TransactionReadWrite`] if the repository has changes to commit or abort;
    /// [`FunctionNotAvailable`] for the repository `sdai`.
    pub fn close_repository(&mut self, id: RepositoryId) -> Result<()> {
        self.change(Operation::CloseRepository, |store_set| {
            let state = store_set.state()?;
            let repository = state.open_repository(id)?;
            ensure_users(id)?;
            if state.transaction.is_some() && store_set.has_changes_in(state, id) {
                return Err(unresolved("repository", &repository.name));
            }
            store_set.close_repository(id)
        })
    }
}

impl State {
    /// The header of a repository, to change in a way that can be aborted.
    pub(super) fn edit_repository_header(&mut self, id: RepositoryId) -> &mut Header {
        let header = &mut self.repositories[id.number as usize].header;
        self.reversals.push(Reversal::Header(id, header.clone()));
        header
    }

    pub(super) fn ensure_repository_name_free(&self, name: &str) -> Result<()> {
        ensure_named(name, "a repository")?;
        let Some(other) = self.known_repositories().find(|other| other.name == name) else {
            return Ok(());
        };
        let message = format!("there is a repository `{name}` already");
        Err(Error::new(ErrorCode::DuplicateRepository, message).with_base(other.id))
    }

    /// Fails unless what a repository holds may be created, renamed and deleted now.
    pub(super) fn ensure_editable(&self, repository: RepositoryId) -> Result<()> {
        self.repository(repository)?;
        ensure_users(repository)?;
        self.ensure_transaction(AccessMode::ReadWrite)?;
        self.open_repository(repository).map(drop)
    }
}

pub(super) fn ensure_users(repository: RepositoryId) -> Result<()> {
    if repository.number == SYSTEM_REPOSITORY {
        let message = "the repository `sdai` belongs to the SDAI itself";
        return Err(Error::new(ErrorCode::FunctionNotAvailable, message));
    }
    Ok(())
}

impl SessionStores {
    pub(super) fn close_repository(&mut self, id: RepositoryId) -> Result<()> {
        let models: Vec<_> = self.state()?.models_in(id).map(|model| model.id).collect();
        if self.state()?.level == TransactionLevel::Immediate {
            self.persist(&models)?;
        }
        for model in models {
            self.deactivate(model)?;
        }
        let state = self.state_mut()?;
        state.repositories[id.number as usize].is_open = false;
        if let Some(stored) = state.stored(id) {
            stored.disconnect();
        }
        Ok(())
    }
}

/// Which models are brought up to date. A model with changes of its own never is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    All,
    /// The models without access, whose contents the user cannot be relying on.
    Idle,
    /// The idle models and this one. It is a conflict if this model cannot be updated.
    IdleAnd(ModelId),
}
