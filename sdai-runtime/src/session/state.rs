//! What a session knows besides the instances. This state lives in the store set, so that every
//! model sees it.

use std::time::SystemTime;

use super::access::Access;
use super::equivalence::Equivalences;
use super::events::EventLog;
use super::listeners::Listeners;
use super::stored::Stored;
use super::system::System;
use super::transactions::{Checkpoint, Reversal};
use super::{AccessMode, ModelId, RepositoryId, SchemaInstanceId, TransactionLevel};
use crate::ids::{StoreId, unique_number};
use crate::part21::Header;
use crate::session::SessionStores;
use crate::store::Store;
use crate::{Error, ErrorCode, Logical, Result, Schema};

/// The number of the repository for the data of the SDAI itself, which is always open.
pub(super) const SYSTEM_REPOSITORY: u32 = 0;

pub(crate) struct State {
    /// The tag of the session's store set.
    tag: u32,
    pub(super) is_open: bool,
    pub(super) level: TransactionLevel,
    /// The version of the language binding, unless that is Rust.
    pub(super) binding: Option<&'static str>,
    pub(super) transaction: Option<AccessMode>,
    /// What undoes the transaction's changes to models and schema instances as wholes.
    pub(super) reversals: Vec<Reversal>,
    pub(super) log: EventLog,
    /// None while nobody listens.
    pub(super) listeners: Option<Box<Listeners>>,
    pub(super) equivalences: Equivalences,
    pub(crate) system: System,
    pub(super) repositories: Vec<RepositoryState>,
    /// One for each store of the store set.
    pub(super) models: Vec<ModelState>,
    pub(super) schema_instances: Vec<SchemaInstanceState>,
    /// Counts the operations that may have changed any of this.
    pub(super) revision: u64,
    /// Where the store set goes when the session closes. None while the environment holds the store
    /// set.
    pub(super) environment: Option<super::Environment>,
}

pub(super) struct RepositoryState {
    pub(super) id: RepositoryId,
    pub(super) name: String,
    pub(super) is_open: bool,
    /// How many models the repository has ever had.
    pub(super) models_created: u64,
    /// The identity by which other repositories know this one.
    pub(super) identity: u128,
    pub(super) home: Home,
    pub(super) header: Header,
    pub(super) changed_at: SystemTime,
}

/// Where a repository is.
pub(super) enum Home {
    Memory,
    Database(Box<Stored>),
    /// Degenerated: the repository is known only because others refer to it.
    Unknown,
    /// The repository has been unlinked, and is no longer among the known ones.
    Forgotten,
    Deleted,
}

impl RepositoryState {
    fn is_known(&self) -> bool {
        !matches!(self.home, Home::Forgotten | Home::Deleted)
    }

    /// Fails for a degenerated repository.
    pub(super) fn ensure_located(&self) -> Result<()> {
        if !matches!(self.home, Home::Unknown) {
            return Ok(());
        }
        let message = format!("the repository `{}` has no location: link it", self.name);
        Err(Error::new(ErrorCode::RepositoryNotAvailable, message).with_base(self.id))
    }

    pub(super) fn ensure_closed(&self) -> Result<()> {
        if !self.is_open {
            return Ok(());
        }
        let message = format!("the repository `{}` is open", self.name);
        Err(Error::new(ErrorCode::RepositoryOpen, message).with_base(self.id))
    }
}

pub(super) fn new_identity() -> u128 {
    u128::from(unique_number()) << 64 | u128::from(unique_number())
}

/// What a store of the store set is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Application,
    /// Dictionary or session data, which can always be read and never be changed.
    System,
    /// The store holds the non-persistent lists, and is not a model.
    Lists,
}

pub(super) struct ModelState {
    pub(super) id: ModelId,
    pub(super) purpose: Purpose,
    pub(super) repository: RepositoryId,
    /// Distinguishes the model from every other model that its repository has had, whatever their
    /// names.
    pub(super) key: u64,
    pub(super) name: String,
    pub(super) exists: bool,
    pub(super) changed_at: SystemTime,
    pub(super) access: Access,
    /// Present while access is read-write.
    pub(super) checkpoint: Option<Checkpoint>,
    /// The store's revision after the last undo, and the version that the undo restored.
    pub(super) restored: (u64, u64),
    /// Keeps the model's versions distinct from those that other environments make of the same
    /// model.
    salt: u64,
    /// Instance names up to this one are labels without a model prefix.
    pub(super) shared_names: u64,
}

impl ModelState {
    /// Equal versions mean equal contents.
    pub(super) fn version(&self, store: &Store) -> u64 {
        let (paging, revision) = (&store.paging, store.revision());
        match self.restored {
            _ if paging.revision > 0 && paging.clean_at == revision => paging.version,
            (restored, version) if restored == revision => version,
            _ => self.salt.wrapping_add(revision),
        }
    }
}

#[derive(Clone)]
pub(super) struct SchemaInstanceState {
    pub(super) id: SchemaInstanceId,
    pub(super) repository: RepositoryId,
    pub(super) name: String,
    pub(super) exists: bool,
    pub(super) schema: Schema,
    /// Deleted models stay, so that undoing their deletion need not look here.
    pub(super) models: Vec<ModelId>,
    pub(super) changed_at: SystemTime,
    pub(super) validated_at: SystemTime,
    pub(super) validation_result: Logical,
    /// The version of each model at the last validation. None if the schema instance itself has
    /// changed since.
    pub(super) validated_versions: Option<Vec<(ModelId, u64)>>,
    /// The schema instance's key in a database.
    pub(super) key: u64,
    /// The mark of the row that the schema instance was last read from or written to.
    pub(super) stored_as: Option<(i64, u32)>,
}

impl State {
    pub(super) fn new(tag: u32) -> Self {
        let mut state = Self {
            tag,
            is_open: false,
            level: TransactionLevel::default(),
            binding: None,
            transaction: None,
            reversals: Vec::new(),
            log: EventLog::default(),
            listeners: None,
            equivalences: Equivalences::default(),
            system: System::default(),
            repositories: Vec::new(),
            models: Vec::new(),
            schema_instances: Vec::new(),
            revision: 0,
            environment: None,
        };
        state.add_repository("sdai");
        state.repositories[SYSTEM_REPOSITORY as usize].is_open = true;
        state
    }

    pub(super) fn add_repository(&mut self, name: &str) -> RepositoryId {
        let id = RepositoryId {
            store_set: self.tag,
            number: self.repositories.len() as u32,
        };
        self.repositories.push(RepositoryState {
            id,
            name: name.to_owned(),
            is_open: false,
            models_created: 0,
            identity: new_identity(),
            home: Home::Memory,
            header: Header::default(),
            changed_at: SystemTime::now(),
        });
        id
    }

    pub(super) fn system_repository(&self) -> RepositoryId {
        self.repositories[SYSTEM_REPOSITORY as usize].id
    }

    pub(super) fn known_repositories(&self) -> impl Iterator<Item = &RepositoryState> {
        self.repositories.iter().filter(|found| found.is_known())
    }

    pub(super) fn repository(&self, id: RepositoryId) -> Result<&RepositoryState> {
        let found = self.repositories.get(id.number as usize);
        found
            .filter(|found| found.id == id && found.is_known())
            .ok_or_else(|| Error::new(ErrorCode::NoSuchRepository, "there is no such repository"))
    }

    pub(super) fn open_repository(&self, id: RepositoryId) -> Result<&RepositoryState> {
        let repository = self.repository(id)?;
        if repository.is_open {
            return Ok(repository);
        }
        repository.ensure_located()?;
        let message = format!("the repository `{}` is not open", repository.name);
        Err(Error::new(ErrorCode::RepositoryNotOpen, message).with_base(id))
    }

    /// A model of an open repository.
    pub(super) fn model(&self, id: ModelId) -> Result<&ModelState> {
        let found = self.models.get(id.number.index());
        let model = found
            .filter(|found| found.id == id && found.is_model())
            .ok_or_else(|| Error::new(ErrorCode::NoSuchModel, "there is no such model"))?;
        self.open_repository(model.repository)?;
        Ok(model)
    }

    pub(super) fn model_mut(&mut self, id: ModelId) -> &mut ModelState {
        &mut self.models[id.number.index()]
    }

    pub(super) fn models_in(&self, repository: RepositoryId) -> impl Iterator<Item = &ModelState> {
        let all = self.models.iter();
        all.filter(move |model| model.is_model() && model.repository == repository)
    }

    /// A schema instance of an open repository.
    pub(super) fn schema_instance(&self, id: SchemaInstanceId) -> Result<&SchemaInstanceState> {
        let found = self.schema_instances.get(id.number as usize);
        let instance = found
            .filter(|found| found.id == id && found.exists)
            .ok_or_else(|| {
                let message = "there is no such schema instance";
                Error::new(ErrorCode::NoSuchSchemaInstance, message)
            })?;
        self.open_repository(instance.repository)?;
        Ok(instance)
    }

    pub(super) fn schema_instances_in(
        &self,
        repository: RepositoryId,
    ) -> impl Iterator<Item = &SchemaInstanceState> {
        let all = self.schema_instances.iter();
        all.filter(move |instance| instance.exists && instance.repository == repository)
    }

    /// The models that are associated with a schema instance, those of closed repositories too.
    pub(super) fn models_of<'s>(
        &'s self,
        instance: &'s SchemaInstanceState,
    ) -> impl Iterator<Item = &'s ModelState> {
        let models = instance.models.iter();
        models
            .map(|id| &self.models[id.number.index()])
            .filter(|model| model.exists)
    }
}

impl ModelState {
    pub(super) fn is_model(&self) -> bool {
        self.exists && self.purpose != Purpose::Lists
    }
}

impl SessionStores {
    /// Makes a store a model of a repository that exists.
    pub(super) fn add_model(
        &mut self,
        repository: RepositoryId,
        name: &str,
        purpose: Purpose,
        store: Store,
    ) -> Result<ModelId> {
        let state = self.state_mut()?;
        let id = ModelId {
            store_set: state.tag,
            number: StoreId::model(state.models.len()),
        };
        let created = &mut state.repositories[repository.number as usize].models_created;
        *created += 1;
        state.models.push(ModelState {
            id,
            purpose,
            repository,
            key: *created,
            name: name.to_owned(),
            exists: true,
            changed_at: SystemTime::now(),
            access: Access::new((purpose == Purpose::System).then_some(AccessMode::ReadOnly)),
            checkpoint: None,
            restored: (0, 0),
            salt: unique_number(),
            shared_names: 0,
        });
        self.add(store);
        Ok(id)
    }
}

/// Fails for an empty name, and for one that not every database can hold.
pub(super) fn ensure_named(name: &str, owner: &str) -> Result<()> {
    if name.is_empty() {
        let message = format!("{owner} needs a name");
        return Err(Error::new(ErrorCode::ValueNotSet, message));
    }
    if name.contains('\0') {
        let message = format!("the name of {owner} cannot hold the character U+0000");
        return Err(Error::new(ErrorCode::InvalidValue, message));
    }
    Ok(())
}
