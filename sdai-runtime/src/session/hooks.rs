//! The session's implementation of the hooks that models call.

use std::path::Path;

use express_parser::{AttributeId, EntityId};

use super::listeners::Reach;
use super::state::State;
use super::system::SessionStore;
use super::{EntityType, SessionStores, equivalence, lists};
use crate::ids::StoreId;
use crate::model::{Ending, SessionHooks, StoreSet};
use crate::schema::layout::Layout;
use crate::store::Store;
use crate::{Error, Instance, Result};

impl SessionHooks for State {
    fn ensure_readable(&self, number: StoreId) -> Result<()> {
        State::ensure_readable(self, number)
    }

    fn ensure_writable(&self, number: StoreId) -> Result<()> {
        State::ensure_writable(self, number)
    }

    fn has_deleted(&self, number: StoreId) -> bool {
        State::has_deleted(self, number)
    }

    fn counts_uses(&self, number: StoreId) -> bool {
        State::counts_uses(self, number)
    }

    fn holds_lists(&self, number: StoreId) -> bool {
        number == lists::STORE
    }

    fn enter(&self, store_set: &StoreSet, number: StoreId) -> Result<bool> {
        State::enter(self, store_set, number)
    }

    fn load(&self, store_set: &StoreSet, number: StoreId) -> Result<()> {
        SessionStores::of(store_set).load_now(number)
    }

    fn session_store<'w>(&self, store_set: &'w StoreSet, number: StoreId) -> Option<&'w Store> {
        SessionStores::of(store_set).session_store(SessionStore::of(number)?)
    }

    fn forget_snapshots(&mut self) {
        self.system.snapshots.forget();
    }

    fn equivalent_layout(&self, instance: Instance<'_>, viewer: &Store) -> &Layout {
        self.equivalences.layout_in(instance, viewer)
    }

    fn equivalent_slot(
        &self,
        instance: Instance<'_>,
        viewer: &Store,
        attribute: AttributeId,
    ) -> Option<usize> {
        equivalence::slot_for(instance, &viewer.schema, attribute)
    }

    fn has_sdai_supertype(
        &self,
        instance: Instance<'_>,
        user: Instance<'_>,
        entity: EntityId,
    ) -> bool {
        EntityType::new(user.schema(), entity)
            .is_ok_and(|supertype| instance.entity_type().is_under_sdai_type(&supertype))
    }

    fn ensure_no_repository_at(&self, path: &Path) -> Result<()> {
        State::ensure_no_repository_at(self, path)
    }

    fn address_of(&self, store_set: &StoreSet, store: StoreId, user: StoreId) -> Result<String> {
        SessionStores::of(store_set)
            .state()?
            .address_of(store_set, store, user)
    }

    fn record(&self, function: &'static str, error: Error) -> Error {
        State::record(self, function, error)
    }

    fn has_listeners(&self) -> bool {
        self.listeners.is_some()
    }

    fn begin_operation(&mut self) -> Option<Ending> {
        let is_outermost = self.listeners.as_mut()?.begin_operation();
        is_outermost.then_some(|store_set, has_succeeded| {
            SessionStores::of_mut(store_set).tell_listeners(match has_succeeded {
                true => Reach::Contents,
                false => Reach::Nothing,
            });
        })
    }

    fn on_drop(&self) -> Option<fn(&mut StoreSet)> {
        self.environment.is_some().then_some(|store_set| {
            // This fails only if the session has been closed.
            let _ = SessionStores::of_mut(store_set).abandon_session();
        })
    }
}
