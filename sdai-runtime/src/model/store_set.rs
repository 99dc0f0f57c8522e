//! The stores that can refer to one another: one for a model on its own, or all of a session.

use std::ops::RangeInclusive;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use elsa::sync::FrozenMap;
use express_parser::AttributeId;

use super::{DictionaryStores, SessionHooks};
use crate::ids::StoreId;
use crate::store::arena::Foreign;
use crate::store::type_check::{Referent, TypeCheck};
use crate::store::{Cell, Kind, Store};
use crate::{Error, ErrorCode, Instance, InstanceId, Result};

/// Identifies an attribute of an instance. The store is given by its address, so that it may be a
/// scratch store. The last part is that store's [`StoreSet::edition`].
type ComputedKey = (usize, u32, AttributeId, usize);

/// The value of an inverse or a derived attribute.
pub(crate) struct Computed {
    /// Holds what `cells` point to. If None, the cells point into the store of the instance.
    pub(crate) scratch: Option<Box<Store>>,
    pub(crate) cells: Box<[Cell]>,
}

/// The place of one store.
struct Slot {
    store: Store,
    /// If this is `Some`, `store` is an empty placeholder for a model in a database, and the loaded
    /// model goes here. Loading takes no `&mut`, since following a reference may trigger it.
    late: Option<Box<OnceLock<Store>>>,
    /// The highest instance name of this store in any reference that other stores have read from
    /// databases.
    highest_referred: AtomicU64,
}

impl Slot {
    #[inline]
    fn store(&self) -> &Store {
        match &self.late {
            None => &self.store,
            Some(late) => late.get().unwrap_or(&self.store),
        }
    }
}

pub(crate) struct StoreSet {
    /// Distinguishes the ids of this store set from those of any other.
    pub(crate) tag: u32,
    slots: Vec<Slot>,
    /// Empty until a dictionary is asked for.
    pub(crate) dictionaries: OnceLock<Box<dyn DictionaryStores>>,
    /// None for a model on its own.
    pub(crate) session: Option<Box<dyn SessionHooks>>,
    /// Kept until the next change, so that they can be borrowed as stored values are.
    computed: FrozenMap<ComputedKey, Box<Computed>>,
}

impl StoreSet {
    pub(crate) fn new() -> Self {
        static NEXT_TAG: AtomicU32 = AtomicU32::new(0);
        Self {
            tag: NEXT_TAG.fetch_add(1, Ordering::Relaxed),
            slots: Vec::new(),
            dictionaries: OnceLock::new(),
            session: None,
            computed: FrozenMap::new(),
        }
    }

    /// Adds a store, and returns its number.
    pub(crate) fn add(&mut self, mut store: Store) -> StoreId {
        self.forget_computed();
        let number = StoreId::model(self.slots.len());
        store.number = number;
        self.slots.push(Slot {
            store,
            late: None,
            highest_referred: AtomicU64::new(0),
        });
        number
    }

    #[inline]
    pub(crate) fn store(&self, number: StoreId) -> &Store {
        self.find_store(number).expect("the number of a store")
    }

    #[inline]
    pub(crate) fn find_store(&self, number: StoreId) -> Option<&Store> {
        let ordinary = self.slots.get(number.index()).map(Slot::store);
        ordinary.or_else(|| self.built_in_store(number))
    }

    pub(crate) fn store_mut(&mut self, number: StoreId) -> &mut Store {
        // No computed value depends on a non-persistent list.
        if !self.holds_lists(number) {
            self.forget_computed();
        }
        let slot = &mut self.slots[number.index()];
        if let Some(loaded) = slot.late.as_mut().and_then(|late| late.take()) {
            (slot.store, slot.late) = (loaded, None);
        }
        &mut slot.store
    }

    /// False for a placeholder.
    #[inline]
    pub(crate) fn is_loaded(&self, number: StoreId) -> bool {
        let slot = self.slots.get(number.index());
        let late = slot.and_then(|slot| slot.late.as_ref());
        late.is_none_or(|late| late.get().is_some())
    }

    /// Replaces a placeholder with the loaded store.
    pub(crate) fn supply(&self, store: Store) {
        if let Some(late) = &self.slots[store.number.index()].late {
            late.get_or_init(|| store);
        }
    }

    /// Replaces a store with a placeholder.
    pub(crate) fn unload(&mut self, number: StoreId) {
        let placeholder = self.store_mut(number).emptied();
        let slot = &mut self.slots[number.index()];
        (slot.store, slot.late) = (placeholder, Some(Box::default()));
    }

    /// Notes that a reference read from a database points to the instance `name` of a store.
    pub(crate) fn note_referred(&self, number: StoreId, name: u64) {
        let highest = &self.slots[number.index()].highest_referred;
        highest.fetch_max(name, Ordering::Relaxed);
    }

    /// The instance names that references show to be in a store's database, and that the store has
    /// not read yet.
    pub(crate) fn unread_names(&self, number: StoreId) -> Option<RangeInclusive<u64>> {
        let slot = self.slots.get(number.index())?;
        let (paging, highest) = (
            &slot.store().paging,
            slot.highest_referred.load(Ordering::Relaxed),
        );
        (paging.revision > 0 && paging.highest_name < highest)
            .then(|| paging.highest_name + 1..=highest)
    }

    /// Call this before a store assigns names: a model that was read later may refer to names that
    /// the store has not seen.
    pub(crate) fn reserve_referred_names(&mut self, number: StoreId) {
        if let Some(names) = self.unread_names(number) {
            self.store_mut(number).by_name.reserve(*names.end());
        }
    }

    /// The stores whose references count as uses. Some may be placeholders.
    pub(crate) fn stores(&self) -> impl Iterator<Item = &Store> {
        let session = self.session.as_deref();
        (self.slots.iter().map(Slot::store))
            .filter(move |store| session.is_none_or(|state| state.counts_uses(store.number)))
    }

    /// Frees the memory of a store, and keeps its number taken.
    pub(crate) fn empty_store(&mut self, number: StoreId) {
        let store = self.store_mut(number);
        *store = Store::new(&store.schema);
        store.number = number;
    }

    /// Whether a reference can lead from one store to another.
    pub(crate) fn has_several_stores(&self) -> bool {
        self.slots.len() > 1
    }

    /// A store that may be read now.
    #[inline]
    pub(crate) fn readable(&self, number: StoreId) -> Result<&Store> {
        if let Some(session) = &self.session {
            session.ensure_readable(number)?;
        }
        self.find_store(number).ok_or_else(|| {
            Error::new(
                ErrorCode::NoSuchInstance,
                "the instance was made by a derivation, and is in no model",
            )
        })
    }

    /// Fails unless the store may be changed now.
    pub(crate) fn writable(&self, number: StoreId) -> Result<()> {
        if number.is_built_in() {
            return Err(read_only());
        }
        if let Some(session) = &self.session {
            session.ensure_writable(number)?;
        }
        self.readable(number)?.arena.ensure_room(0, 0)
    }

    #[inline]
    pub(crate) fn instance(&self, id: InstanceId) -> Result<Instance<'_>> {
        if id.store_set != self.tag {
            return Err(Error::new(
                ErrorCode::NoSuchInstance,
                "the instance belongs to another model",
            ));
        }
        let store = self.readable(id.store)?;
        if !store.contains(id.index) {
            let message = format!("#{} has been deleted", store.name(id.index));
            return Err(Error::new(ErrorCode::NoSuchInstance, message));
        }
        Ok(Instance {
            store_set: self,
            store,
            index: id.index,
        })
    }

    /// The target of a reference to another store. None if the target has been deleted.
    pub(crate) fn follow(&self, target: Foreign) -> Result<Option<Instance<'_>>> {
        if !self.enter(target.store)? {
            return Ok(None);
        }
        let store = self.readable(target.store)?;
        Ok(store.by_name.get(target.name).map(|index| Instance {
            store_set: self,
            store,
            index,
        }))
    }

    /// Whether the target of a reference to another store has been deleted.
    pub(crate) fn has_lost(&self, target: Foreign) -> bool {
        let is_deleted = |session: &dyn SessionHooks| session.has_deleted(target.store);
        self.session.as_deref().is_some_and(is_deleted)
            || (self.load(target.store).is_ok() && {
                let (store, unread) = (self.store(target.store), self.unread_names(target.store));
                let is_known = target.name <= store.highest_name()
                    && !unread.is_some_and(|names| names.contains(&target.name));
                store.by_name.get(target.name).is_none()
                    && (is_known || target.name == Foreign::CUT)
            })
    }

    /// A type check for the values of a store in this set.
    pub(crate) fn type_check<'w>(
        &'w self,
        store: &'w Store,
    ) -> TypeCheck<'w, 'w, impl Fn(Cell) -> Referent<'w>> {
        let referent = move |cell: Cell| match cell.kind() {
            Kind::Reference(index) => Referent::Instance(store.layout(index)),
            // Any instance counts as an `entity_instance`, though its layout does not say so.
            Kind::Foreign(_) if store.number.is_session_data() => Referent::Unseen,
            Kind::Foreign(position) => match self.follow(store.arena.foreign_at(position)) {
                Ok(Some(other)) => Referent::Instance(self.layout_in(other, store)),
                _ => Referent::Unseen,
            },
            _ if store.external_reference(cell).is_some() => Referent::Unseen,
            _ => Referent::Nothing,
        };
        TypeCheck {
            schema: &store.schema,
            arena: &store.arena,
            referent,
        }
    }

    /// The value of an attribute of `owner`, computed now or since the last change.
    pub(crate) fn computed(
        &self,
        owner: Instance<'_>,
        attribute: AttributeId,
        compute: impl FnOnce() -> Result<Computed>,
    ) -> Result<&Computed> {
        let key = (
            std::ptr::from_ref(owner.store).addr(),
            owner.index,
            attribute,
            self.edition(owner.store.number),
        );
        match self.computed.get(&key) {
            Some(known) => Ok(known),
            None => Ok(self.computed.insert(key, Box::new(compute()?))),
        }
    }

    pub(crate) fn forget_computed(&mut self) {
        if let Some(session) = &mut self.session {
            session.forget_snapshots();
        }
        if !self.computed.as_mut().is_empty() {
            self.computed = FrozenMap::new();
        }
    }
}

/// The error for any attempt to change a built-in store.
fn read_only() -> Error {
    let message = "dictionary and session data can only be read";
    Error::new(ErrorCode::AccessNotReadWrite, message)
}
