//! The built-in stores of a session. Each store shows the session as it was when the store was
//! made, and all are dropped by the next change.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::SystemTime;

use elsa::sync::FrozenMap;
use rustc_hash::FxHashMap;

use super::{DATA_MODEL, contents, data};
use crate::ObjectId;
use crate::dictionary::draft::Draft;
use crate::dictionary::own_schemas;
use crate::ids::{StoreId, StoreKind};
use crate::session::state::State;
use crate::session::{RepositoryId, SessionStores};
use crate::store::arena::Foreign;
use crate::store::{Cell, Store};

/// What the number of a built-in store means to a session. A model is identified by its number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SessionStore {
    Data,
    Contents(StoreId),
    /// Another number for the dictionary in a model, so that the dictionary can be referred to
    /// before it is made.
    Dictionary(StoreId),
}

impl SessionStore {
    pub(crate) fn of(number: StoreId) -> Option<Self> {
        let StoreKind::SessionData(position) = number.kind() else {
            return None;
        };
        Some(match position {
            0 => Self::Data,
            odd if odd % 2 == 1 => Self::Contents(StoreId::model(odd / 2)),
            even => Self::Dictionary(StoreId::model(even / 2 - 1)),
        })
    }

    pub(super) fn number(self) -> StoreId {
        StoreId::session_data(match self {
            Self::Data => 0,
            Self::Contents(model) => 2 * model.index() + 1,
            Self::Dictionary(model) => 2 * model.index() + 2,
        })
    }

    /// The instance at an index. Its name is the index plus one.
    pub(super) fn at(self, index: u32) -> Foreign {
        Foreign {
            store: self.number(),
            name: u64::from(index) + 1,
        }
    }
}

/// What an instance stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Object(ObjectId),
    /// The base of an error, as a language binding knows it.
    Token(usize),
    Implementation,
    RepositoryContents(RepositoryId),
    /// An error event, by its position in the record and also its time, because the record may be
    /// emptied.
    Event(usize, SystemTime),
    ModelContents,
    Extent(express_parser::EntityId),
    /// A scope, by the name of its owner.
    Scope(u64),
}

type Indices = FxHashMap<Key, u32>;

#[derive(Default)]
pub(crate) struct Snapshots {
    /// For each store, the index of every key that it has ever had. This keeps ids valid across
    /// snapshots.
    indices: Mutex<FxHashMap<StoreId, Indices>>,
    /// By number and edition.
    stores: OnceLock<FrozenMap<(StoreId, usize), Box<Store>>>,
    /// Increases with each change to what a shared reference can change: the errors, and the models
    /// with access.
    edition: AtomicUsize,
}

impl Snapshots {
    #[inline]
    pub(crate) fn forget(&mut self) {
        self.stores.take();
    }

    pub(super) fn index_of(&self, object: ObjectId) -> Option<u32> {
        let indices = self.indices();
        let data = indices.get(&SessionStore::Data.number())?;
        data.get(&Key::Object(object)).copied()
    }

    pub(super) fn key_at(&self, index: u32) -> Option<Key> {
        let indices = self.indices();
        let mut keys = indices.get(&SessionStore::Data.number())?.iter();
        keys.find_map(|(&key, &at)| (at == index).then_some(key))
    }

    fn indices(&self) -> MutexGuard<'_, FxHashMap<StoreId, Indices>> {
        self.indices.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn stores(&self, state: &State) -> &FrozenMap<(StoreId, usize), Box<Store>> {
        self.stores.get_or_init(|| {
            self.edition.store(edition_of(state), Ordering::Relaxed);
            FrozenMap::new()
        })
    }
}

fn edition_of(state: &State) -> usize {
    let models = state.models.iter();
    let active = models.filter(|model| model.access.mode().is_some());
    active.count() + state.log.events().len()
}

/// A store under construction, whose instances keep the indices that they had in earlier snapshots.
pub(super) struct Snapshot<'s> {
    pub(super) draft: Draft,
    snapshots: &'s Snapshots,
    part: SessionStore,
}

impl Snapshot<'_> {
    pub(super) fn index(&mut self, key: Key) -> u32 {
        let mut indices = self.snapshots.indices();
        let indices = indices.entry(self.part.number()).or_default();
        let next = indices.len() as u32;
        let index = *indices.entry(key).or_insert(next);
        self.draft.reserve_up_to(index);
        index
    }

    /// A reference to an instance that is written before or after.
    pub(super) fn reference(&mut self, object: impl Into<ObjectId>) -> Cell {
        Cell::reference(self.index(Key::Object(object.into())))
    }

    pub(super) fn write(&mut self, key: Key, entity: &str, values: &[(&str, Cell)]) -> Cell {
        let index = self.index(key);
        self.draft.write(index, entity, values);
        Cell::reference(index)
    }

    /// Finishes the store. An instance that only earlier snapshots had counts as deleted.
    fn finish(mut self) -> Store {
        let count = self.snapshots.indices()[&self.part.number()].len();
        self.draft.reserve_up_to(count as u32 - 1);
        let mut store = self.draft.finish(1);
        store.number = self.part.number();
        store
    }
}

impl SessionStores {
    /// Lets the session data catch up with what has happened through shared references.
    pub(super) fn refresh_data(&self) {
        if let Ok(state) = self.state() {
            let edition = &state.system.snapshots.edition;
            edition.fetch_max(edition_of(state), Ordering::Relaxed);
        }
    }

    /// None unless the session is open and has such a store.
    pub(crate) fn session_store(&self, part: SessionStore) -> Option<&Store> {
        let state = self.state().ok()?;
        let snapshots = &state.system.snapshots;
        let stores = snapshots.stores(state);
        let edition = match part {
            SessionStore::Dictionary(model) => {
                return Some(self.dictionary(state.system.described_by(model)?).store());
            }
            SessionStore::Data | SessionStore::Contents(DATA_MODEL) => {
                snapshots.edition.load(Ordering::Relaxed)
            }
            SessionStore::Contents(_) => 0,
        };
        let key = (part.number(), edition);
        if let Some(known) = stores.get(&key) {
            return Some(known);
        }
        let mut snapshot = Snapshot {
            draft: Draft::new(&own_schemas().session),
            snapshots,
            part,
        };
        match part {
            SessionStore::Contents(model) => {
                contents::write(&mut snapshot, self, state.models.get(model.index())?);
            }
            _ => data::write(&mut snapshot, self, state),
        }
        Some(stores.insert(key, Box::new(snapshot.finish())))
    }
}
