//! Who listens to what. The cost of a change to an instance does not grow with the listeners on
//! other instances.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::summary::Summary;
use super::{ChangeEvent, ChangeKind, ChangeSource, ListenerId, Reach};
use crate::InstanceId;
use crate::ids::StoreId;
use crate::session::SessionStores;
use crate::store::journal::Event;

type Callback = Box<dyn FnMut(ChangeEvent) + Send>;

#[derive(Default)]
pub(crate) struct Listeners {
    all: FxHashMap<ListenerId, Listener>,
    /// The listeners on anything but instances and aggregates.
    wholes: BTreeSet<ListenerId>,
    /// By the number of the store.
    stores: BTreeMap<StoreId, StoreListeners>,
    is_in_operation: bool,
}

struct Listener {
    source: ChangeSource,
    /// Never locked: the mutex only lets threads share the session.
    callback: Mutex<Callback>,
    is_valid: bool,
    summary: Option<Summary>,
}

#[derive(Default)]
struct StoreListeners {
    /// The listeners by the index of the instance that is, or holds, their source. None is the key
    /// for listeners on the model.
    by_owner: FxHashMap<Option<u32>, Vec<ListenerId>>,
    is_deleted: bool,
}

/// The listeners to look at, each with whether a journal saw its source change.
type Candidates = BTreeMap<ListenerId, bool>;

impl ChangeSource {
    /// The store whose journal sees this source change, and the source's key in
    /// [`StoreListeners::by_owner`].
    fn place(self) -> Option<(StoreId, Option<u32>)> {
        match self {
            Self::Model(id) => Some((id.number, None)),
            _ => self.owner().map(|id| (id.store, Some(id.index))),
        }
    }

    fn owner(self) -> Option<InstanceId> {
        match self {
            Self::Instance(id) => Some(id),
            Self::Aggregate(id) => Some(id.owner),
            _ => None,
        }
    }

    /// Whether an event about this source's owner modifies the source.
    fn is_modified_by(self, event: Event) -> bool {
        match (self, event) {
            (Self::Aggregate(id), Event::MembersChanged(_, list)) => id.list == list,
            (Self::Aggregate(_), _) => false,
            _ => true,
        }
    }
}

impl Listener {
    /// Checks the listener's source again, and returns what to notify the listener of.
    fn update(&mut self, store_set: &SessionStores, mut is_modified: bool) -> Option<ChangeKind> {
        let is_valid = match self.source.owner() {
            Some(owner) => self.is_stored_in(owner, store_set),
            None => {
                let summary = Summary::of(self.source, store_set);
                is_modified |= summary != self.summary;
                self.summary = summary;
                self.summary.is_some()
            }
        };
        match (std::mem::replace(&mut self.is_valid, is_valid), is_valid) {
            (true, false) => Some(ChangeKind::Invalid),
            (false, true) => Some(ChangeKind::Modified),
            (true, true) => is_modified.then_some(ChangeKind::Modified),
            (false, false) => None,
        }
    }

    fn is_stored_in(&self, owner: InstanceId, store_set: &SessionStores) -> bool {
        let store = store_set.store(owner.store);
        let has_owner = !is_deleted(store_set, owner.store) && store.contains(owner.index);
        match self.source {
            ChangeSource::Aggregate(id) => {
                has_owner && store.arena.generation(id.list) == Some(id.generation)
            }
            _ => has_owner,
        }
    }

    fn call(&mut self, kind: ChangeKind) {
        let source = self.source;
        let callback = self.callback.get_mut();
        callback.unwrap_or_else(PoisonError::into_inner)(ChangeEvent { source, kind });
    }
}

fn is_deleted(store_set: &SessionStores, store: StoreId) -> bool {
    store_set
        .state()
        .is_ok_and(|state| state.has_deleted(store))
}

impl Listeners {
    pub(super) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub(super) fn add(
        &mut self,
        store_set: &mut SessionStores,
        id: ListenerId,
        source: ChangeSource,
        callback: Callback,
    ) {
        if let Some((store, owner)) = source.place() {
            let by_owner = &mut self.stores.entry(store).or_default().by_owner;
            by_owner.entry(owner).or_default().push(id);
            store_set.store_mut(store).track_events();
        }
        if source.owner().is_none() {
            self.wholes.insert(id);
        }
        let listener = Listener {
            source,
            callback: Mutex::new(callback),
            is_valid: true,
            summary: Summary::of(source, store_set),
        };
        self.all.insert(id, listener);
    }

    pub(super) fn remove(&mut self, store_set: &mut SessionStores, id: ListenerId) -> bool {
        let Some(listener) = self.all.remove(&id) else {
            return false;
        };
        self.wholes.remove(&id);
        if let Some((store, owner)) = listener.source.place() {
            let by_owner = &mut self.stores.entry(store).or_default().by_owner;
            let others = by_owner.entry(owner).or_default();
            others.retain(|&other| other != id);
            if others.is_empty() {
                by_owner.remove(&owner);
            }
            if by_owner.is_empty() {
                self.stores.remove(&store);
                store_set.store_mut(store).stop_tracking_events();
            }
        }
        true
    }

    pub(super) fn stop_tracking(&self, store_set: &mut SessionStores) {
        for &store in self.stores.keys() {
            store_set.store_mut(store).stop_tracking_events();
        }
    }

    /// False within another operation.
    pub(in crate::session) fn begin_operation(&mut self) -> bool {
        !std::mem::replace(&mut self.is_in_operation, true)
    }

    /// Ends an operation, and finds which listeners to notify, and of what.
    pub(super) fn collect(
        &mut self,
        store_set: &mut SessionStores,
        reach: Reach,
    ) -> Vec<(ListenerId, ChangeKind)> {
        self.is_in_operation = false;
        let mut candidates = self.read_doors(store_set);
        match reach {
            Reach::Nothing => return Vec::new(),
            Reach::Contents => {}
            Reach::Everything => {
                for &id in &self.wholes {
                    candidates.entry(id).or_default();
                }
            }
        }
        let due = candidates.into_iter().filter_map(|(id, is_modified)| {
            Some((id, self.all.get_mut(&id)?.update(store_set, is_modified)?))
        });
        due.collect()
    }

    fn read_doors(&mut self, store_set: &mut SessionStores) -> Candidates {
        let mut candidates = Candidates::new();
        for (&number, store) in &mut self.stores {
            let is_deleted = is_deleted(store_set, number);
            if std::mem::replace(&mut store.is_deleted, is_deleted) != is_deleted {
                candidates.extend(store.by_owner.values().flatten().map(|&id| (id, false)));
            }
            let events = store_set.store_mut(number).take_events();
            for event in events {
                let owners = [None, Some(event.instance())].into_iter();
                let listening = owners.filter_map(|owner| store.by_owner.get(&owner));
                for &id in listening.flatten() {
                    let is_modified = self.all[&id].source.is_modified_by(event);
                    *candidates.entry(id).or_default() |= is_modified;
                }
            }
        }
        candidates
    }

    pub(super) fn call(&mut self, due: Vec<(ListenerId, ChangeKind)>) {
        for (id, kind) in due {
            if let Some(listener) = self.all.get_mut(&id) {
                listener.call(kind);
            }
        }
    }

    /// The session is closing: tells each listener that its source is invalid, unless it has been
    /// told already.
    pub(in crate::session) fn dismiss(mut self) {
        let valid = self.all.iter().filter(|(_, listener)| listener.is_valid);
        let mut due: Vec<_> = valid.map(|(&id, _)| (id, ChangeKind::Invalid)).collect();
        due.sort_by_key(|&(id, _)| id);
        self.call(due);
    }
}
