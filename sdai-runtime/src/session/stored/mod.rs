//! The part of a session that talks to its databases.
//!
//! A session has the directory of each open repository, and a placeholder for the store of each
//! model until the model is needed. Within a transaction the session holds a snapshot of the
//! database, so a model that is loaded late is consistent with those that were loaded early.

mod commit;
mod equivalences;
mod link;
mod load;
mod refresh;
mod unwritten;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::state::{Home, Purpose, SYSTEM_REPOSITORY, State};
use super::{ModelId, RepositoryId};
use crate::ids::StoreId;
use crate::location::Location;
use crate::session::SessionStores;
use crate::storage::Connection;
use crate::storage::directory::{
    Address, Directory, DirectoryRow, ModelEntry, SchemaInstanceEntry,
};
use crate::store::Store;
use crate::{Error, ErrorCode, Result, Schema};

/// A repository that is in a database.
pub(super) struct Stored {
    pub(super) location: Location,
    /// Behind a mutex, because following a reference may load a model without `&mut`.
    connection: Mutex<Connection>,
    /// The directory as it was last read or written.
    directory: Arc<Directory>,
    /// The schemas that have been read, by their keys.
    schemas: FxHashMap<i64, Schema>,
    /// Why some of those schemas are only empty placeholders. Their models cannot be loaded, but
    /// other models can.
    faults: FxHashMap<i64, Error>,
}

impl Stored {
    fn ensure_usable(&self, schema: i64) -> Result<()> {
        self.faults.get(&schema).cloned().map_or(Ok(()), Err)
    }

    /// The faulty schemas that no old entry uses any more, so that their rows can be rewritten.
    fn faults_to_mend(&self, before: &Directory, after: &Directory) -> Vec<i64> {
        let keys = self.faults.keys().copied();
        keys.filter(|&key| !after.has_kept_a_user_of(key, before))
            .collect()
    }

    /// Whether the repository refers to a model of the repository with this identity.
    pub(super) fn refers_to(&self, identity: u128) -> bool {
        (self.directory.addresses()).any(|address| address.repository == identity)
    }

    pub(super) fn disconnect(&self) {
        self.connection().disconnect();
    }

    pub(super) fn destroy(&self, identity: u128) -> Result<()> {
        self.connection().destroy(identity)
    }

    fn connection(&self) -> MutexGuard<'_, Connection> {
        (self.connection.lock()).unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    pub(super) fn stored(&self, id: RepositoryId) -> Option<&Stored> {
        match &self.repositories[id.number as usize].home {
            Home::Database(stored) => Some(stored),
            _ => None,
        }
    }

    fn stored_mut(&mut self, id: RepositoryId) -> Option<&mut Stored> {
        match &mut self.repositories[id.number as usize].home {
            Home::Database(stored) => Some(stored),
            _ => None,
        }
    }

    /// The key of a new model, if its repository is in a database.
    pub(super) fn take_model_key(&self, id: RepositoryId) -> Result<Option<u64>> {
        self.take_key::<ModelEntry>(id)
    }

    /// The key of a new schema instance, if its repository is in a database.
    pub(super) fn take_schema_instance_key(&self, id: RepositoryId) -> Result<Option<u64>> {
        self.take_key::<SchemaInstanceEntry>(id)
    }

    fn take_key<E: DirectoryRow>(&self, id: RepositoryId) -> Result<Option<u64>> {
        let take = |stored: &Stored| stored.connection().take_key::<E>(&stored.directory);
        let taken = self.stored(id).map(take).transpose();
        taken.map_err(|error| error.with_base(id))
    }

    pub(super) fn release_snapshots(&self) {
        for repository in &self.repositories {
            if let Home::Database(stored) = &repository.home {
                stored.connection().release();
            }
        }
    }

    /// How a repository refers to the model with this store.
    fn address(&self, number: StoreId) -> Result<Address> {
        let model = self.models.get(number.index());
        let model = model.filter(|model| model.repository.number != SYSTEM_REPOSITORY);
        let model = model.ok_or_else(|| {
            let message = "a database cannot keep a reference to dictionary or session data";
            Error::new(ErrorCode::InvalidValueType, message)
        })?;
        let repository = &self.repositories[model.repository.number as usize];
        Ok(Address {
            repository: repository.identity,
            repository_name: repository.name.clone(),
            key: model.key,
        })
    }

    /// The repository that an address is in. An unknown repository is added as a degenerated one.
    fn repository_at(&mut self, address: &Address) -> RepositoryId {
        let known = self.with_identity(address.repository);
        match known.map(|id| (id, &self.repositories[id.number as usize].home)) {
            None | Some((_, Home::Forgotten)) => {
                let name = self.free_repository_name(&address.repository_name);
                self.enrol(address.repository, &name, Home::Unknown)
            }
            Some((id, _)) => id,
        }
    }

    fn with_identity(&self, identity: u128) -> Option<RepositoryId> {
        let mut all = self.repositories.iter();
        Some(all.find(|known| known.identity == identity)?.id)
    }

    /// Makes a repository known, under its old id if it was known before.
    fn enrol(&mut self, identity: u128, name: &str, home: Home) -> RepositoryId {
        let id = (self.with_identity(identity)).unwrap_or_else(|| self.add_repository(name));
        let repository = &mut self.repositories[id.number as usize];
        (repository.identity, repository.home) = (identity, home);
        repository.name = name.to_owned();
        id
    }

    fn free_repository_name(&self, wanted: &str) -> String {
        let (mut name, mut count) = (wanted.to_owned(), 1);
        while self.known_repositories().any(|other| other.name == name) {
            count += 1;
            name = format!("{wanted} ({count})");
        }
        name
    }
}

impl SessionStores {
    /// The model at an address. Until its repository is opened, only its key is known, and it
    /// borrows `schema` from what refers to it.
    fn model_at(&mut self, address: &Address, schema: &Schema) -> Result<ModelId> {
        let state = self.state_mut()?;
        let repository = state.repository_at(address);
        let mut models = state.models.iter();
        let known = models.find(|it| it.repository == repository && it.key == address.key);
        if let Some(known) = known {
            return Ok(known.id);
        }
        let holder = &state.repositories[repository.number as usize];
        let may_exist = !holder.is_open && matches!(holder.home, Home::Database(_) | Home::Unknown);
        let id = self.add_placeholder(repository, address.key, schema)?;
        self.state_mut()?.model_mut(id).exists = may_exist;
        Ok(id)
    }

    fn add_placeholder(
        &mut self,
        repository: RepositoryId,
        key: u64,
        schema: &Schema,
    ) -> Result<ModelId> {
        let id = self.add_model(repository, "", Purpose::Application, Store::new(schema))?;
        self.state_mut()?.model_mut(id).key = key;
        self.unload(id.number);
        Ok(id)
    }
}
