//! The session's answers to what models ask of it.

use std::path::Path;

use express_parser::{AttributeId, EntityId};

use super::listeners::Reach;
use super::state::State;
use super::system::Part;
use super::{EntityType, SessionStores, equivalence, lists};
use crate::model::{Ending, SessionHooks, World};
use crate::schema::layout::Layout;
use crate::store::Store;
use crate::{Error, Instance, Result};

impl SessionHooks for State {
    fn ensure_readable(&self, number: u32) -> Result<()> {
        State::ensure_readable(self, number)
    }

    fn ensure_writable(&self, number: u32) -> Result<()> {
        State::ensure_writable(self, number)
    }

    fn has_deleted(&self, number: u32) -> bool {
        State::has_deleted(self, number)
    }

    fn counts_uses(&self, number: u32) -> bool {
        State::counts_uses(self, number)
    }

    fn holds_lists(&self, number: u32) -> bool {
        number == lists::STORE
    }

    fn enter(&self, world: &World, number: u32) -> Result<bool> {
        State::enter(self, world, number)
    }

    fn load(&self, world: &World, number: u32) -> Result<()> {
        SessionStores::of(world).load_now(number)
    }

    fn session_store<'w>(&self, world: &'w World, number: u32) -> Option<&'w Store> {
        SessionStores::of(world).session_store(Part::of(number)?)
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

    fn address_of(&self, world: &World, store: u32, user: u32) -> Result<String> {
        SessionStores::of(world)
            .state()?
            .address_of(world, store, user)
    }

    fn record(&self, function: &'static str, error: Error) -> Error {
        State::record(self, function, error)
    }

    fn has_listeners(&self) -> bool {
        self.listeners.is_some()
    }

    fn begin_operation(&mut self) -> Option<Ending> {
        let is_outermost = self.listeners.as_mut()?.begin_operation();
        is_outermost.then_some(|world, has_succeeded| {
            SessionStores::of_mut(world).tell_listeners(match has_succeeded {
                true => Reach::Contents,
                false => Reach::Nothing,
            });
        })
    }

    fn on_drop(&self) -> Option<fn(&mut World)> {
        self.environment.is_some().then_some(|world| {
            // It only fails if the session has been closed.
            let _ = SessionStores::of_mut(world).abandon_session();
        })
    }
}
