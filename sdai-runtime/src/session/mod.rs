//! Sessions, repositories, transactions and the other operations of the SDAI (ISO 10303-22).
//!
//! An [`Environment`] opens one [`Session`] at a time. The session opens repositories and hands out
//! their models as the same [`Model`] that reading a file gives, under access modes and
//! transactions.
//!
//! ```
//! use sdai_runtime::Schema;
//! use sdai_runtime::session::{AccessMode, Environment};
//!
//! let schema = Schema::parse("SCHEMA shop; ENTITY part; name : STRING; END_ENTITY; END_SCHEMA;")?;
//! let mut session = Environment::new().open_session()?;
//! let repository = session.create_repository("work")?;
//! session.open_repository(repository)?;
//!
//! session.start_transaction(AccessMode::ReadWrite)?;
//! let parts = session.create_model(repository, "parts", &schema)?;
//! session.start_access(parts, AccessMode::ReadWrite)?;
//! let bolt = session.model_mut(parts)?.create("part", [("name", "bolt".into())])?;
//! session.commit()?;
//!
//! session.model_mut(parts)?.put(bolt, "name", "screw")?;
//! session.abort()?;
//! assert_eq!(session.instance(bolt)?.get("name")?.as_str(), Some("bolt"));
//! # Ok::<(), sdai_runtime::Error>(())
//! ```
//!
//! Objects are named by `Copy` ids, read through borrowed views, and changed through the session or
//! the model that holds them. Besides the codes that it lists, an operation fails with
//! [`SessionNotOpen`] once the session is closed, with the `_NEXS` code of an id that names
//! nothing, with [`RepositoryNotOpen`] in a closed repository, and at [level
//! 3](TransactionLevel::Transactions) with [`NoTransaction`] or [`TransactionNotReadWrite`] without
//! a transaction that allows it.

mod access;
mod aggregates;
mod attributes;
#[doc(hidden)]
pub mod bindings;
mod copy;
mod deep_copy;
mod environment;
mod equivalence;
mod events;
mod exchange;
mod hooks;
mod labels;
mod linking;
mod listeners;
mod lists;
mod models;
mod query;
mod repositories;
mod schema_instances;
mod scopes;
mod state;
#[cfg_attr(
    not(any(feature = "sqlite", feature = "postgres")),
    path = "no_databases.rs"
)]
mod stored;
mod stores;
mod substitute;
mod system;
mod transactions;
mod types;
mod users;
mod validation;

use std::fmt;
use std::sync::Arc;

use elsa::sync::FrozenMap;

pub use self::access::AccessMode;
pub use self::aggregates::{AggregateMut, Cursor, Holder, NewAggregate};
pub use self::environment::{Environment, Implementation, TransactionLevel};
pub use self::events::ErrorEvent;
pub use self::exchange::ImportOptions;
pub use self::listeners::{ChangeEvent, ChangeKind, ChangeSource, ListenerId};
pub use self::models::ModelInfo;
pub use self::query::QuerySource;
pub use self::repositories::Repository;
pub use self::schema_instances::SchemaInstance;
pub use self::scopes::Scope;
use self::state::State;
use self::stores::SessionStores;
pub use self::types::EntityType;
pub use self::users::AgglomerateDomain;
pub use self::validation::{MergedPopulation, Verdict};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::ids::StoreId;
pub use crate::ids::{ModelId, RepositoryId, SchemaInstanceId};
pub use crate::location::Location;
use crate::{AggregateId, AggregateRef, Instance, InstanceId, Model, Operation, Result};

/// An SDAI session. Dropping it closes it, which undoes what has not been committed or saved.
///
/// Any number of threads may read through a session at once.
pub struct Session {
    /// Holds the store set, and is what [`Session::model_mut`] lends.
    model: Model,
    /// The models that [`Session::model`] has lent. They share the store set, so they are dropped
    /// before it changes.
    views: FrozenMap<StoreId, Box<Model>>,
}

impl Session {
    /// A model, to read.
    ///
    /// # Errors
    /// [`AccessNotDefined`] unless access to the model has been started.
    pub fn model(&self, id: ModelId) -> Result<&Model> {
        self.store_set().perform("model", || {
            let model = self.state()?.model(id)?;
            self.store_set().readable(id.number)?;
            Ok(self.view(self.store_set().store_of(model).number))
        })
    }

    fn view(&self, focus: StoreId) -> &Model {
        let store_set = self.model.store_set.clone();
        self.views
            .insert(focus, Box::new(Model { store_set, focus }))
    }

    /// A model, to change.
    ///
    /// The model stands for the whole session, so never assign to it or swap it: that closes the
    /// session, which undoes what has not been committed or saved. [`Session::import_model`] brings
    /// in a model from elsewhere.
    ///
    /// # Errors
    /// [`AccessNotReadWrite`] unless access to the model is read-write.
    pub fn model_mut(&mut self, id: ModelId) -> Result<&mut Model> {
        self.store_set().perform("model_mut", || {
            self.state()?.model(id)?;
            self.store_set().writable(id.number)
        })?;
        let model = self.unshared();
        model.focus = id.number;
        Ok(model)
    }

    /// An instance of any model. Read-only access to that model starts if there is none (10.2).
    pub fn instance(&self, id: impl Into<InstanceId>) -> Result<Instance<'_>> {
        let store_set = self.store_set();
        store_set.perform("instance", || store_set.reach(id.into()))
    }

    /// Whether an instance exists in a model that is in memory, whatever the access to that model.
    /// Unlike [`Session::instance`], this records no error.
    pub fn contains(&self, id: impl Into<InstanceId>) -> bool {
        let (id, store_set) = (id.into(), self.store_set());
        id.store_set == store_set.tag
            && self.state().is_ok_and(|state| !state.has_deleted(id.store))
            && (store_set.find_store(id.store)).is_some_and(|store| store.contains(id.index))
    }

    /// An aggregate of any model, or a non-persistent list.
    ///
    /// # Errors
    /// [`AccessNotDefined`] unless access to its model has been started.
    pub fn aggregate(&self, id: AggregateId) -> Result<AggregateRef<'_>> {
        self.model.aggregate(id)
    }

    /// An aggregate of any model, or a non-persistent list, to change.
    ///
    /// # Errors
    /// [`AccessNotReadWrite`] unless access to its model is read-write.
    pub fn aggregate_mut(&mut self, id: AggregateId) -> Result<AggregateMut<'_>> {
        self.unshared().aggregate_mut(id)
    }

    fn store_set(&self) -> &SessionStores {
        SessionStores::of(&self.model.store_set)
    }

    fn state(&self) -> Result<&State> {
        self.store_set().state()
    }

    /// The model that holds the store set, once no other model shares the set.
    fn unshared(&mut self) -> &mut Model {
        if !self.views.as_mut().is_empty() {
            self.views = FrozenMap::new();
        }
        &mut self.model
    }

    /// Performs an operation that changes the session, and records its failure.
    fn change<T>(
        &mut self,
        function: impl Into<crate::error::Function>,
        change: impl FnOnce(&mut SessionStores) -> Result<T>,
    ) -> Result<T> {
        let store_set = Arc::get_mut(&mut self.unshared().store_set)
            .map(SessionStores::of_mut)
            .ok_or_else(crate::Error::session_closed);
        let result = store_set.and_then(|store_set| {
            store_set.state_mut()?.revision += 1;
            let result = change(store_set);
            store_set.tell_listeners(listeners::Reach::Everything);
            result
        });
        self.store_set().perform(function, || result)
    }

    /// As [`Session::change`], for a change to a repository, a model or a schema instance as a whole.
    fn edit<T>(
        &mut self,
        function: impl Into<crate::error::Function>,
        edit: impl FnOnce(&mut SessionStores) -> Result<T>,
    ) -> Result<T> {
        self.change(function, |store_set| {
            let result = edit(store_set)?;
            store_set.settle().map(|()| result)
        })
    }

    /// Performs an operation that only looks at the session, and records its failure.
    fn inspect<'s, T>(
        &'s self,
        operation: Operation,
        inspect: impl FnOnce(&'s State) -> Result<T>,
    ) -> Result<T> {
        self.store_set()
            .perform(operation, || inspect(self.state()?))
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Session")
            .field("is_open", &self.is_open())
            .field("transaction", &self.transaction_mode())
            .finish_non_exhaustive()
    }
}
