//! The hooks through which models call the layers above them: a session, and the dictionary cache.
//!
//! Each of the two has one trait. A model that has no session pays one check for `None`.
//! Both traits require `Send`, `Sync` and unwind safety, because `Model` holds them as trait
//! objects and users rely on `Model` having those auto traits.

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::sync::Arc;

use express_parser::{AttributeId, EntityId};

use super::StoreSet;
use crate::error::Function;
use crate::ids::{StoreId, StoreKind};
use crate::schema::layout::Layout;
use crate::store::Store;
use crate::{Error, Instance, Model, Result};

/// Ends an operation on the contents of models. The flag says whether it succeeded.
pub(crate) type Ending = fn(&mut StoreSet, bool);

/// The state of a session, as the lower layers see it.
pub(crate) trait SessionHooks: Any + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Fails unless the repository, the transaction and the access mode allow reading a store.
    fn ensure_readable(&self, number: StoreId) -> Result<()>;

    /// Fails unless the repository, the transaction and the access mode allow changing a store.
    fn ensure_writable(&self, number: StoreId) -> Result<()>;

    /// Whether the model of a store has been deleted.
    fn has_deleted(&self, number: StoreId) -> bool;

    /// Whether the references of a store count as uses.
    fn counts_uses(&self, number: StoreId) -> bool;

    /// Whether a store is the one for non-persistent lists.
    fn holds_lists(&self, number: StoreId) -> bool;

    /// Makes a store readable for a reference into it (10.2). False if its model has been deleted.
    fn enter(&self, store_set: &StoreSet, number: StoreId) -> Result<bool>;

    /// Replaces a placeholder with the model from its database.
    fn load(&self, store_set: &StoreSet, number: StoreId) -> Result<()>;

    /// A store of session data. None unless the session is open and has that store.
    fn session_store<'w>(&self, store_set: &'w StoreSet, number: StoreId) -> Option<&'w Store>;

    /// Drops the session data, which a change is about to make stale.
    fn forget_snapshots(&mut self);

    /// The layout that an instance of another schema has in the schema of `viewer`. The layout has
    /// no entity if nothing in that schema is domain equivalent.
    fn equivalent_layout(&self, instance: Instance<'_>, viewer: &Store) -> &Layout;

    /// The slot of `instance` that corresponds to an attribute of the schema of `viewer`.
    fn equivalent_slot(
        &self,
        instance: Instance<'_>,
        viewer: &Store,
        attribute: AttributeId,
    ) -> Option<usize>;

    /// Whether session data refers to `instance` as `entity_instance` or a subtype of that (clause 9).
    fn has_sdai_supertype(
        &self,
        instance: Instance<'_>,
        user: Instance<'_>,
        entity: EntityId,
    ) -> bool;

    /// Fails if writing a file would replace a linked repository or its log.
    fn ensure_no_repository_at(&self, path: &Path) -> Result<()>;

    /// How the REFERENCE section of the store `user` names another store.
    fn address_of(&self, store_set: &StoreSet, store: StoreId, user: StoreId) -> Result<String>;

    /// Records a failure as an error event.
    fn record(&self, function: &'static str, error: Error) -> Error;

    /// Whether any listener has been added.
    fn has_listeners(&self) -> bool;

    /// Starts an operation that listeners are notified of. None inside another operation.
    fn begin_operation(&mut self) -> Option<Ending>;

    /// The function that closes the session when its stores are dropped. None if the session is not
    /// open.
    fn on_drop(&self) -> Option<fn(&mut StoreSet)>;
}

/// The read-only stores that describe schemas.
pub(crate) trait DictionaryStores: Any + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The store at a position. Stores are only ever added.
    fn get(&self, position: usize) -> Option<&Store>;

    fn count(&self) -> usize;
}

impl StoreSet {
    /// Runs the body of a public method. Its error names the operation, and a session records it.
    #[inline]
    pub(crate) fn perform<T>(
        &self,
        function: impl Into<Function>,
        body: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        body().map_err(|error| self.failed(function.into(), error))
    }

    #[cold]
    pub(crate) fn failed(&self, function: Function, error: Error) -> Error {
        let (function, error) = match function {
            Function::Operation(operation) => (operation.name(), error.with_operation(operation)),
            Function::Method(name) => (name, error),
        };
        match &self.session {
            Some(session) => session.record(function, error),
            None => error,
        }
    }

    /// See [`SessionHooks::enter`].
    pub(crate) fn enter(&self, number: StoreId) -> Result<bool> {
        (self.session.as_ref()).map_or(Ok(true), |session| session.enter(self, number))
    }

    /// Loads a store if it is a placeholder. Does not start access to the model.
    #[inline]
    pub(crate) fn load(&self, number: StoreId) -> Result<()> {
        match &self.session {
            Some(session) if !self.is_loaded(number) => session.load(self, number),
            _ => Ok(()),
        }
    }

    /// Loads the stores of open repositories that may refer to a store.
    #[inline]
    pub(crate) fn load_users(&self, number: StoreId) -> Result<()> {
        if self.session.is_none() {
            return Ok(());
        }
        let mut users = self.stores().filter(|it| it.paging.links.contains(&number));
        users.try_for_each(|store| self.load(store.number))
    }

    /// The stores of open repositories that may refer to a store. Placeholders among them are
    /// loaded. A failure to load is only recorded in the session, so callers that can fail call
    /// [`StoreSet::load_users`] first.
    pub(crate) fn stores_that_may_use(&self, number: StoreId) -> impl Iterator<Item = &Store> {
        self.stores().filter_map(move |store| {
            if self.is_loaded(store.number) {
                return Some(store);
            }
            store.paging.links.contains(&number).then_some(())?;
            self.perform("users", || self.load(store.number)).ok()?;
            Some(self.store(store.number))
        })
    }

    /// Whether a store is the one for non-persistent lists.
    pub(crate) fn holds_lists(&self, number: StoreId) -> bool {
        (self.session.as_ref()).is_some_and(|session| session.holds_lists(number))
    }

    /// The layout that an instance has in the schema of `viewer`.
    pub(crate) fn layout_in<'w>(&'w self, instance: Instance<'w>, viewer: &Store) -> &'w Layout {
        match &self.session {
            Some(session) if !instance.schema().is_same_as(&viewer.schema) => {
                session.equivalent_layout(instance, viewer)
            }
            _ => instance.layout(),
        }
    }

    /// See [`SessionHooks::ensure_no_repository_at`].
    pub(crate) fn ensure_no_repository_at(&self, path: &Path) -> Result<()> {
        (self.session.as_ref()).map_or(Ok(()), |session| session.ensure_no_repository_at(path))
    }

    /// See [`SessionHooks::address_of`].
    pub(crate) fn address_of(&self, store: StoreId, user: StoreId) -> Result<String> {
        let session = self.session.as_ref().ok_or_else(Error::session_closed)?;
        session.address_of(self, store, user)
    }

    /// A store of session data or of a dictionary.
    #[cold]
    pub(super) fn built_in_store(&self, number: StoreId) -> Option<&Store> {
        match number.kind() {
            StoreKind::SessionData(_) => self.session.as_ref()?.session_store(self, number),
            StoreKind::Dictionary(position) => self.dictionaries.get()?.get(position),
            StoreKind::Model(_) | StoreKind::Scratch => None,
        }
    }

    /// The built-in stores whose references count as uses of the instances of a store.
    pub(crate) fn built_in_users(&self, number: StoreId) -> impl Iterator<Item = &Store> {
        let dictionaries = self.dictionaries.get().filter(|_| number.is_dictionary());
        (0..).map_while(move |position| dictionaries?.get(position))
    }

    /// A number that changes when the instances of a store may have gained users without a change
    /// to the store set.
    #[inline]
    pub(crate) fn edition(&self, number: StoreId) -> usize {
        let dictionaries = number.is_dictionary().then(|| self.dictionaries.get());
        dictionaries.flatten().map_or(0, |all| all.count())
    }
}

/// Assigning to a lent `&mut Model` drops the store set of an open session. Committed changes must
/// survive that.
impl Drop for StoreSet {
    fn drop(&mut self) {
        if let Some(close) = self.session.as_ref().and_then(|session| session.on_drop()) {
            close(self);
        }
    }
}

impl Model {
    /// As [`StoreSet::perform`], for a method that changes the model.
    pub(crate) fn perform<T>(
        &mut self,
        function: impl Into<Function>,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let result = self.announcing(body);
        result.map_err(|error| self.store_set.failed(function.into(), error))
    }

    /// Runs an operation on the contents of models. The outermost operation notifies the listeners.
    #[inline]
    pub(crate) fn announcing<T>(&mut self, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let has_listeners =
            (self.store_set.session.as_ref()).is_some_and(|session| session.has_listeners());
        let ending = has_listeners.then(|| self.begin_operation()).flatten();
        let result = body(self);
        if let Some(end) = ending
            && let Some(store_set) = Arc::get_mut(&mut self.store_set)
        {
            end(store_set, result.is_ok());
        }
        result
    }

    #[cold]
    fn begin_operation(&mut self) -> Option<Ending> {
        let session = Arc::get_mut(&mut self.store_set)?.session.as_mut()?;
        session.begin_operation()
    }
}

impl Instance<'_> {
    /// Whether the instance counts as an `entity` of the schema of `viewer`, with `attribute` in
    /// this slot.
    pub(crate) fn has_role(
        self,
        slot: usize,
        viewer: &Store,
        entity: EntityId,
        attribute: AttributeId,
    ) -> bool {
        self.store_set.session.as_ref().is_some_and(|session| {
            self.store_set.layout_in(self, viewer).is_kind_of(entity)
                && session.equivalent_slot(self, viewer, attribute) == Some(slot)
        })
    }

    /// See [`SessionHooks::has_sdai_supertype`].
    #[inline]
    pub(crate) fn has_sdai_supertype(self, user: Instance<'_>, entity: EntityId) -> bool {
        user.store.number.is_built_in()
            && (user.store_set.session.as_ref())
                .is_some_and(|session| session.has_sdai_supertype(self, user, entity))
    }
}
