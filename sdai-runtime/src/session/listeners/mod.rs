//! Notifying an application of changes (ISO/TS 10303-27, annex C).
//!
//! Changes to instances and aggregates come from each store's journal. Everything else is compared
//! with its previous state, so that no operation has to announce what it changes.

mod registry;
mod summary;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(super) use self::registry::Listeners;
use super::{ModelId, RepositoryId, SchemaInstanceId, Session};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::conversions::conversions;
use crate::session::SessionStores;
use crate::typed::Entity;
use crate::{AggregateId, Error, ErrorCode, Handle, InstanceId, Model, Result};

/// What can be listened to. Each kind of id converts into this type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChangeSource {
    /// The session: its transaction, its recording, which repositories it knows and has open, and
    /// which models have access.
    Session,
    /// A repository: whether it is open, its location and header, and which models and schema
    /// instances it has.
    Repository(RepositoryId),
    /// A model: any of its instances, and its name, access, header, time of change and schema
    /// instances.
    Model(ModelId),
    /// A schema instance: its name, models, time of change and validation.
    SchemaInstance(SchemaInstanceId),
    /// An instance: its explicit attributes, with the members of their aggregates, and its scope.
    Instance(InstanceId),
    /// An aggregate or a non-persistent list: which members it has, and their indices.
    Aggregate(AggregateId),
}

conversions! {
    ChangeSource:
    Repository(RepositoryId),
    Model(ModelId),
    SchemaInstance(SchemaInstanceId),
    Instance(InstanceId),
    Aggregate(AggregateId),
}

impl<E: Entity> From<Handle<E>> for ChangeSource {
    fn from(handle: Handle<E>) -> Self {
        Self::Instance(handle.id())
    }
}

/// What has happened to the source of a [`ChangeEvent`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChangeKind {
    /// `MODIFIED`: the source has changed, or its deletion has been undone.
    Modified,
    /// `INVALID`: the source has been deleted, replaced or unlinked, or the session has closed.
    Invalid,
}

/// What a listener is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ChangeEvent {
    source: ChangeSource,
    kind: ChangeKind,
}

impl ChangeEvent {
    /// The source that the listener was added to.
    pub fn source(self) -> ChangeSource {
        self.source
    }

    /// What has happened to the source.
    pub fn kind(self) -> ChangeKind {
        self.kind
    }
}

/// Names a listener, to remove it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ListenerId(u64);

impl Session {
    /// Calls `listener` at the end of each operation that changes `source`, including an abort or
    /// an undo. Listeners are called in the order in which they were added, each at most once for
    /// an operation. They stay until they are removed or the session closes.
    ///
    /// A listener cannot reach the session. To read what has changed, pass the event on:
    ///
    /// ```
    /// use std::sync::mpsc;
    /// use sdai_runtime::session::{ChangeKind, Environment};
    ///
    /// let mut session = Environment::new().open_session()?;
    /// let repository = session.create_repository("work")?;
    /// let (sender, events) = mpsc::channel();
    /// session.add_listener(repository, move |event| sender.send(event).unwrap())?;
    ///
    /// session.open_repository(repository)?;
    /// session.close()?;
    /// let kinds: Vec<_> = events.iter().map(|event| event.kind()).collect();
    /// assert_eq!(kinds, [ChangeKind::Modified, ChangeKind::Invalid]);
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// The errors of reading the source, and [`FunctionNotAvailable`] for an instance or an
    /// aggregate of dictionary or session data.
    pub fn add_listener(
        &mut self,
        source: impl Into<ChangeSource>,
        listener: impl FnMut(ChangeEvent) + Send + 'static,
    ) -> Result<ListenerId> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let source = source.into();
        self.unshared().perform("add_listener", |model| {
            model.ensure_listenable(source)?;
            let store_set = Arc::get_mut(&mut model.store_set)
                .map(SessionStores::of_mut)
                .ok_or_else(Error::session_closed)?;
            let id = ListenerId(COUNT.fetch_add(1, Ordering::Relaxed));
            let mut listeners = store_set.lend_listeners().unwrap_or_default();
            listeners.add(store_set, id, source, Box::new(listener));
            store_set.state_mut()?.listeners = Some(listeners);
            Ok(id)
        })
    }

    /// Drops a listener. False if the session has no such listener.
    pub fn remove_listener(&mut self, id: ListenerId) -> bool {
        let Some(store_set) =
            Arc::get_mut(&mut self.unshared().store_set).map(SessionStores::of_mut)
        else {
            return false;
        };
        let Some(mut listeners) = store_set.lend_listeners() else {
            return false;
        };
        let was_there = listeners.remove(store_set, id);
        if let Some(state) = store_set.any_state_mut() {
            state.listeners = (!listeners.is_empty()).then_some(listeners);
        }
        was_there
    }
}

impl Model {
    fn ensure_listenable(&self, source: ChangeSource) -> Result<()> {
        let store_set = SessionStores::of(&self.store_set);
        let state = store_set.state()?;
        let instance = match source {
            ChangeSource::Session => return Ok(()),
            ChangeSource::Repository(id) => return state.repository(id).map(drop),
            ChangeSource::Model(id) => return state.model(id).map(drop),
            ChangeSource::SchemaInstance(id) => return state.schema_instance(id).map(drop),
            ChangeSource::Instance(id) => store_set.reach(id)?.id(),
            ChangeSource::Aggregate(id) => self.aggregate(id).map(|_| id.owner)?,
        };
        if instance.store.is_built_in() {
            let message = "dictionary and session data tell of no changes";
            return Err(Error::new(ErrorCode::FunctionNotAvailable, message));
        }
        Ok(())
    }
}

/// What an operation may have changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// The operation failed, and has undone whatever the journals recorded.
    Nothing,
    Contents,
    Everything,
}

impl SessionStores {
    /// Takes the listeners out of the state, so that they can look at the stores.
    fn lend_listeners(&mut self) -> Option<Box<Listeners>> {
        self.any_state_mut()?.listeners.take()
    }

    /// Ends an operation.
    pub(super) fn tell_listeners(&mut self, reach: Reach) {
        let Some(mut listeners) = self.lend_listeners() else {
            return;
        };
        let due = listeners.collect(self, reach);
        // The listeners are put back before any is called, since a listener may panic.
        if let Some(state) = self.any_state_mut() {
            state.listeners.insert(listeners).call(due);
        }
    }

    /// Takes the listeners from a session that is closing.
    pub(super) fn take_listeners(&mut self) -> Option<Box<Listeners>> {
        let listeners = self.lend_listeners()?;
        listeners.stop_tracking(self);
        Some(listeners)
    }
}
