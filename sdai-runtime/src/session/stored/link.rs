//! Creating, linking, unlinking and deleting repositories (ISO/TS 10303-27: 4.2, 6.1, 6.3).

use std::sync::{Arc, Mutex};

use super::Stored;
use crate::session::repositories::ensure_users;
use crate::session::state::{Home, State, ensure_named, new_identity};
use crate::session::transactions::unresolved;
use crate::session::{ModelId, RepositoryId, Session, SessionStores};
use crate::storage::catalogue::Catalogue;
use crate::storage::{Connection, Location, tables};
use crate::store::{Kind, Store};
use crate::{Error, ErrorCode, Result};

/// These need no transaction, and no abort takes them back.
///
/// A database that fails gives `RP_NEXS` if it holds no repository, `RP_NAVL` if it cannot be
/// reached, refuses the password or has a newer format, and `SY_ERR` if it is damaged or its disk is
/// full. Without the Cargo feature `sqlite` or `postgres` that it takes, it gives `FN_NAVL`.
impl Session {
    /// Creates an empty repository that lasts, and links it (6.1.7). It is closed. A file must not
    /// exist yet, and a PostgreSQL database must.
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
    /// `RP_DUP` if the name or the place is taken, `VA_NSET` for an empty name.
    pub fn create_repository_at(
        &mut self,
        name: &str,
        location: &Location,
    ) -> Result<RepositoryId> {
        self.change("create_repository_at", |world| {
            let state = world.state_mut()?;
            state.ensure_repository_name_free(name)?;
            let location = location.fixed();
            let mut catalogue = Catalogue::new(new_identity(), name);
            Connection::create(&location, &mut catalogue)?;
            Ok(state.link(name, location, Arc::new(catalogue)))
        })
    }

    /// Makes a repository known under the name that it was created with (6.1.6). It is closed.
    /// Linking it again at the same place changes nothing.
    ///
    /// The repositories that it refers to become known too, as
    /// [degenerated](crate::session::Repository::is_degenerated) ones. If it was one itself, it keeps
    /// its id, wherever it has been moved.
    ///
    /// # Errors
    /// `RP_DUP` if the name is taken, or a copy of the repository is linked.
    pub fn link_repository(&mut self, location: &Location) -> Result<RepositoryId> {
        self.change("link_repository", |world| {
            world.state_mut()?.link_existing(None, location)
        })
    }

    /// As [`Session::link_repository`], under another name, which holds in this environment.
    pub fn link_repository_as(&mut self, name: &str, location: &Location) -> Result<RepositoryId> {
        self.change("link_repository_as", |world| {
            world.state_mut()?.link_existing(Some(name), location)
        })
    }

    /// Forgets where a closed repository is, and frees the memory of its models (6.3.9). The ids of
    /// their instances end here. If other repositories refer to it, it stays known as a degenerated
    /// one.
    ///
    /// # Errors
    /// `RP_OPN` if it is open, `FN_NAVL` if it is in memory.
    pub fn unlink_repository(&mut self, id: RepositoryId) -> Result<()> {
        self.change("unlink_repository", |world| {
            let repository = world.state()?.repository(id)?;
            ensure_users(id)?;
            repository.ensure_closed()?;
            if matches!(repository.home, Home::Memory) {
                let message = format!(
                    "the repository `{}` is in memory, so it can only be deleted",
                    repository.name
                );
                return Err(Error::new(ErrorCode::FunctionNotAvailable, message));
            }
            for model in world.all_models_of(id)? {
                world.unload(model.number);
            }
            let home = match world.is_referred_to(id)? {
                true => Home::Unknown,
                false => Home::Forgotten,
            };
            world.state_mut()?.repositories[id.number as usize].home = home;
            Ok(())
        })
    }

    /// Deletes a repository with all that it holds, for good (6.3.8). References into it read as
    /// unset. Any other tables of its database stay, and so does a file that has some. One that is
    /// too damaged to open can still be linked and deleted.
    ///
    /// # Errors
    /// `TR_RW` if it has changes to commit or abort; `RP_NAVL` if it is degenerated, or another
    /// program is using it.
    pub fn delete_repository(&mut self, id: RepositoryId) -> Result<()> {
        self.change("delete_repository", |world| {
            let state = world.state()?;
            let repository = state.repository(id)?;
            ensure_users(id)?;
            repository.ensure_located()?;
            if state.transaction.is_some() && world.has_changes_in(state, id) {
                return Err(unresolved("repository", &repository.name));
            }
            if let Some(stored) = state.stored(id) {
                let destroyed = stored.connection().destroy(repository.identity);
                destroyed.map_err(|error| error.with_base(id))?;
            }
            for model in world.all_models_of(id)? {
                world.state_mut()?.model_mut(model).exists = false;
                world.free_if_deleted(model)?;
            }
            let state = world.state_mut()?;
            for instance in &mut state.schema_instances {
                instance.exists &= instance.repository != id;
            }
            let repository = &mut state.repositories[id.number as usize];
            (repository.is_open, repository.home) = (false, Home::Deleted);
            Ok(())
        })
    }
}

impl State {
    fn link_existing(&mut self, name: Option<&str>, location: &Location) -> Result<RepositoryId> {
        let location = location.fixed();
        let catalogue = read_to_link(&location)?;
        if let Some(id) = self.with_identity(catalogue.identity)
            && let Some(stored) = self.stored(id)
        {
            let known = &self.repositories[id.number as usize];
            if !stored.location.is_same_as(&location) || name.is_some_and(|it| it != known.name) {
                let message = format!(
                    "the repository is linked already, as `{}` at {}: unlink that first",
                    known.name, stored.location
                );
                return Err(Error::new(ErrorCode::DuplicateRepository, message).with_base(id));
            }
            if !known.is_open {
                // The password may be a new one.
                self.link(&known.name.clone(), location, catalogue);
            }
            return Ok(id);
        }
        let name = name.unwrap_or(&catalogue.name).to_owned();
        ensure_named(&name, "a repository")?;
        let namesake = self.known_repositories().find(|other| other.name == name);
        match namesake.filter(|other| other.identity != catalogue.identity) {
            // Its name is only a hint, so it makes way.
            Some(other) if matches!(other.home, Home::Unknown) => {
                let at = other.id.number as usize;
                self.repositories[at].name = self.free_repository_name(&name);
            }
            Some(_) => self.ensure_repository_name_free(&name)?,
            None => {}
        }
        Ok(self.link(&name, location, catalogue))
    }

    fn link(&mut self, name: &str, location: Location, catalogue: Arc<Catalogue>) -> RepositoryId {
        let stored = Stored {
            connection: Mutex::new(Connection::new(&location)),
            location,
            catalogue: catalogue.clone(),
            schemas: Default::default(),
            faults: Default::default(),
        };
        let id = self.enrol(catalogue.identity, name, Home::Database(stored.into()));
        for address in catalogue.addresses() {
            self.repository_at(address);
        }
        id
    }
}

impl SessionStores {
    /// Deleted ones too.
    pub(super) fn all_models_of(&self, id: RepositoryId) -> Result<Vec<ModelId>> {
        let models = self.state()?.models.iter();
        let own = models.filter(|model| model.repository == id);
        Ok(own.map(|model| model.id).collect())
    }

    /// Whether another repository that has a place refers to this one.
    fn is_referred_to(&self, id: RepositoryId) -> Result<bool> {
        let state = self.state()?;
        let identity = state.repositories[id.number as usize].identity;
        let is_other = |other: RepositoryId| {
            let home = &state.repositories[other.number as usize].home;
            other != id && matches!(home, Home::Memory | Home::Database(_))
        };
        let is_ours = |number: u32| {
            (state.models.get(number as usize)).is_some_and(|model| model.repository == id)
        };
        let others = state.repositories.iter().filter(|other| other.id != id);
        let catalogues = others.filter_map(|other| state.stored(other.id));
        let mut addresses = catalogues.flat_map(|stored| stored.catalogue.addresses());
        let mut members = (state.schema_instances.iter())
            .filter(|instance| instance.exists && is_other(instance.repository))
            .flat_map(|instance| &instance.models);
        let mut models =
            (state.models.iter()).filter(|it| it.is_model() && is_other(it.repository));
        Ok(addresses.any(|address| address.repository == identity)
            || members.any(|model| is_ours(model.number))
            || models.any(|model| refers_to(self.store(model.id.number), is_ours)))
    }
}

/// A damaged repository is linked as an empty one, so that it can be deleted. Opening it fails.
fn read_to_link(location: &Location) -> Result<Arc<Catalogue>> {
    let mut connection = Connection::new(location);
    match connection.read(|database| tables::read_catalogue(database, None)) {
        Err(error) if error.code() == ErrorCode::System => {
            let (identity, name) = connection.read(tables::read_identity).map_err(|_| error)?;
            let mut catalogue = Catalogue::new(identity, &name);
            // No row has this, so it is never taken for what is stored.
            catalogue.revision = -1;
            Ok(Arc::new(catalogue))
        }
        outcome => outcome,
    }
}

pub(in crate::session) fn refers_to(store: &Store, is_target: impl Fn(u32) -> bool) -> bool {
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
