//! Creating, linking, refreshing, unlinking and deleting repositories (ISO/TS 10303-27: 4.2, 6.1, 6.3).

#[cfg(doc)]
use crate::ErrorCode::*;
use crate::ids::StoreId;
use crate::location::Location;
use crate::session::repositories::ensure_users;
use crate::session::state::Home;
use crate::session::transactions::unresolved;
use crate::session::{ModelId, RepositoryId, Session, SessionStores, TransactionLevel};
use crate::store::{Kind, Store};
use crate::{Error, ErrorCode, Result};

/// These methods need no transaction, and an abort does not undo them.
///
/// A database that fails gives [`NoSuchRepository`] if it holds no repository,
/// [`RepositoryNotAvailable`] if it cannot be reached, refuses the password or has a newer format,
/// and [`System`] if it is damaged or its disk is full. If its Cargo
/// feature, `sqlite` or `postgres`, is off, the error is [`FunctionNotAvailable`].
impl Session {
    /// Creates an empty, persistent repository, and links it (6.1.7). The repository starts closed.
    /// A SQLite file must not exist yet, but a PostgreSQL database must already exist.
    ///
    /// ```
    /// use sdai_runtime::session::{Environment, Location};
    ///
    /// # if !cfg!(feature = "sqlite") { return Ok(()) }
    /// # let folder = tempfile::tempdir()?;
    /// let location = Location::file(folder.path().join("plant.sdai"));
    /// Environment::new().open_session()?.create_repository_at("plant", &location)?;
    ///
    /// let mut session = Environment::new().open_session()?;
    /// let plant = session.link_repository(&location)?;
    /// assert_eq!(session.repository(plant)?.name(), "plant");
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`DuplicateRepository`] if the name or the location is taken, [`ValueNotSet`] for an empty
    /// name.
    pub fn create_repository_at(
        &mut self,
        name: &str,
        location: &Location,
    ) -> Result<RepositoryId> {
        self.change("create_repository_at", |store_set| {
            let state = store_set.state_mut()?;
            state.ensure_repository_name_free(name)?;
            state.create_stored(name, location)
        })
    }

    /// Makes a repository known under the name that it was created with (6.1.6). The repository
    /// starts closed. Linking it again at the same location changes nothing.
    ///
    /// The repositories that it refers to become known too, as
    /// [degenerated](crate::session::Repository::is_degenerated) ones. If the linked repository was
    /// degenerated itself, it keeps its id, wherever it has been moved.
    ///
    /// # Errors
    /// [`DuplicateRepository`] if the name is taken, or a copy of the repository is linked.
    pub fn link_repository(&mut self, location: &Location) -> Result<RepositoryId> {
        self.change("link_repository", |store_set| {
            store_set.state_mut()?.link_existing(None, location)
        })
    }

    /// As [`Session::link_repository`], under another name, which is valid in this environment.
    pub fn link_repository_as(&mut self, name: &str, location: &Location) -> Result<RepositoryId> {
        self.change("link_repository_as", |store_set| {
            store_set.state_mut()?.link_existing(Some(name), location)
        })
    }

    /// Forgets where a closed repository is, and frees the memory of its models (6.3.9). The ids of
    /// their instances go stale. If other repositories refer to it, it stays known as a degenerated
    /// repository.
    ///
    /// # Errors
    /// [`RepositoryOpen`] if the repository is open, [`FunctionNotAvailable`] if it is in memory.
    pub fn unlink_repository(&mut self, id: RepositoryId) -> Result<()> {
        self.change("unlink_repository", |store_set| {
            let repository = store_set.state()?.repository(id)?;
            ensure_users(id)?;
            repository.ensure_closed()?;
            if matches!(repository.home, Home::Memory) {
                let message = format!(
                    "the repository `{}` is in memory, so it can only be deleted",
                    repository.name
                );
                return Err(Error::new(ErrorCode::FunctionNotAvailable, message));
            }
            for model in store_set.all_models_of(id)? {
                store_set.unload(model.number);
            }
            let home = match store_set.is_referred_to(id)? {
                true => Home::Unknown,
                false => Home::Forgotten,
            };
            store_set.state_mut()?.repositories[id.number as usize].home = home;
            Ok(())
        })
    }

    /// Deletes a repository with all that it holds, permanently (6.3.8). References into it read as
    /// unset. Any other tables in its database are kept, and so is a file that has such tables. A
    /// repository that is too damaged to open can still be linked and deleted.
    ///
    /// # Errors
    /// [`TransactionReadWrite`] if the repository has changes to commit or abort;
    /// [`RepositoryNotAvailable`] if it is degenerated, or another program is using it.
    pub fn delete_repository(&mut self, id: RepositoryId) -> Result<()> {
        self.change("delete_repository", |store_set| {
            let state = store_set.state()?;
            let repository = state.repository(id)?;
            ensure_users(id)?;
            repository.ensure_located()?;
            if state.transaction.is_some() && store_set.has_changes_in(state, id) {
                return Err(unresolved("repository", &repository.name));
            }
            if let Some(stored) = state.stored(id) {
                let destroyed = stored.destroy(repository.identity);
                destroyed.map_err(|error| error.with_base(id))?;
            }
            for model in store_set.all_models_of(id)? {
                store_set.state_mut()?.model_mut(model).exists = false;
                store_set.free_if_deleted(model)?;
            }
            let state = store_set.state_mut()?;
            for instance in &mut state.schema_instances {
                instance.exists &= instance.repository != id;
            }
            let repository = &mut state.repositories[id.number as usize];
            (repository.is_open, repository.home) = (false, Home::Deleted);
            Ok(())
        })
    }
}

impl SessionStores {
    /// The models of a repository, deleted ones included.
    pub(super) fn all_models_of(&self, id: RepositoryId) -> Result<Vec<ModelId>> {
        let models = self.state()?.models.iter();
        let own = models.filter(|model| model.repository == id);
        Ok(own.map(|model| model.id).collect())
    }

    /// Whether another repository that has a location refers to this one.
    fn is_referred_to(&self, id: RepositoryId) -> Result<bool> {
        let state = self.state()?;
        let identity = state.repositories[id.number as usize].identity;
        let is_other = |other: RepositoryId| {
            let home = &state.repositories[other.number as usize].home;
            other != id && matches!(home, Home::Memory | Home::Database(_))
        };
        let is_ours = |number: StoreId| {
            (state.models.get(number.index())).is_some_and(|model| model.repository == id)
        };
        let others = state.repositories.iter().filter(|other| other.id != id);
        let mut stored = others.filter_map(|other| state.stored(other.id));
        let mut members = (state.schema_instances.iter())
            .filter(|instance| instance.exists && is_other(instance.repository))
            .flat_map(|instance| &instance.models);
        let mut models =
            (state.models.iter()).filter(|it| it.is_model() && is_other(it.repository));
        Ok(stored.any(|other| other.refers_to(identity))
            || members.any(|model| is_ours(model.number))
            || models.any(|model| refers_to(self.store(model.id.number), is_ours)))
    }
}

pub(super) fn refers_to(store: &Store, is_target: impl Fn(StoreId) -> bool) -> bool {
    let mut is_found = false;
    if store.arena.has_had_foreign {
        for &value in store.indices().flat_map(|index| store.cells(index)) {
            store.arena.walk(value, &mut |cell| {
                if let Kind::Foreign(position) = cell.kind() {
                    is_found |= is_target(store.arena.foreign_at(position).store);
                }
            });
        }
    }
    is_found
}

impl Session {
    /// Loads what other writers have committed to the open repositories. Ids stay valid, and
    /// listeners are notified. A model with unwritten changes is not updated. Nor is a model whose
    /// new state refers to an instance of such a model by a name that this session has also
    /// assigned.
    ///
    /// At level 3 this is seldom needed, because starting a transaction, committing and aborting do
    /// the same.
    ///
    /// # Errors
    /// [`TransactionReadWrite`] if the transaction has changes.
    pub fn refresh(&mut self) -> Result<()> {
        self.change("refresh", |store_set| {
            let state = store_set.state()?;
            let mut open = state.repositories.iter().filter(|it| it.is_open);
            if state.transaction.is_some()
                && let Some(changed) = open.find(|it| store_set.has_changes_in(state, it.id))
            {
                return Err(unresolved("repository", &changed.name));
            }
            store_set.refresh_all()
        })
    }

    /// Drops a model's unwritten changes, and loads the changes of other writers. This is the way
    /// out of a [conflict](Error::is_conflict) at levels 1 and 2.
    ///
    /// # Errors
    /// [`FunctionNotAvailable`] for a model in memory, and at level 3, which has
    /// [`Session::abort`]. A conflict means that this model refers to another model, named in the
    /// error, which must be reloaded first. This model's changes are dropped even then.
    pub fn reload_model(&mut self, model: ModelId) -> Result<()> {
        self.change("reload_model", |store_set| {
            let state = store_set.state()?;
            let repository = state.model(model)?.repository;
            if state.level == TransactionLevel::Transactions || state.stored(repository).is_none() {
                let message =
                    "this needs a model in a database, and a session without transactions";
                return Err(Error::new(ErrorCode::FunctionNotAvailable, message));
            }
            store_set.reload(repository, model)
        })
    }
}
