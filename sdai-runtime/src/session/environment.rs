//! Opening and closing a session (10.3.1, 10.4.4).

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use elsa::sync::FrozenMap;

use super::events::EventLog;
use super::state::{SYSTEM_REPOSITORY, State};
use super::{Session, lists, system};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::model::StoreSet;
use crate::session::SessionStores;
use crate::{Error, ErrorCode, Model, ObjectId, Operation, Result};

/// How a session lets changes be undone: a transaction level of ISO 10303-22.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TransactionLevel {
    /// Level 1: a change is final. A database gets the changes to a model when access to the model
    /// ends, and from [`Session::flush`].
    Immediate = 1,
    /// Level 2: each model has [`Session::save_changes`] and [`Session::undo_changes`].
    SaveAndUndo = 2,
    /// Level 3: all work is done in transactions.
    #[default]
    Transactions = 3,
}

/// What the implementation says of itself (7.4.2).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Implementation {
    /// The name of this crate.
    pub name: &'static str,
    /// The version of this crate.
    pub level: &'static str,
    /// The object identifier of ISO 10303-22.
    pub sdai_version: &'static str,
    /// The language binding.
    pub binding_version: &'static str,
    /// The highest class with the session's transaction level.
    pub implementation_class: u8,
    /// From 1 to 3, as the session was opened.
    pub transaction_level: u8,
    /// 4: every expression is evaluated.
    pub expression_level: u8,
    /// 2: errors are recorded.
    pub recording_level: u8,
    /// 2: there are scopes.
    pub scope_level: u8,
    /// 2: there is domain equivalence.
    pub domain_equivalence_level: u8,
}

impl Implementation {
    pub(super) fn of(state: &State) -> Self {
        let level = state.level;
        Self {
            name: env!("CARGO_PKG_NAME"),
            level: env!("CARGO_PKG_VERSION"),
            sdai_version: "{ iso standard 10303 part(22) version(0) }",
            binding_version: state.binding.unwrap_or("Rust 1"),
            implementation_class: match level {
                TransactionLevel::Immediate => 3,
                TransactionLevel::SaveAndUndo => 4,
                TransactionLevel::Transactions => 7,
            },
            transaction_level: level as u8,
            expression_level: 4,
            recording_level: 2,
            scope_level: 2,
            domain_equivalence_level: 2,
        }
    }
}

/// Holds repositories from one session to the next. A clone is the same environment, and different
/// environments share nothing.
#[derive(Clone)]
pub struct Environment {
    /// Empty while a session has the store set.
    idle: Arc<Mutex<Option<StoreSet>>>,
}

impl Environment {
    /// An environment with no user repositories.
    pub fn new() -> Self {
        let mut store_set = StoreSet::new();
        store_set.session = Some(Box::new(State::new(store_set.tag)));
        Self {
            idle: Arc::new(Mutex::new(Some(store_set))),
        }
    }

    /// Opens a session with transactions (10.3.1).
    ///
    /// # Errors
    /// [`SessionOpen`] if a session is already open.
    pub fn open_session(&self) -> Result<Session> {
        self.open_session_at(TransactionLevel::Transactions)
    }

    /// Opens a session at any transaction level.
    ///
    /// # Errors
    /// [`SessionOpen`] if a session is already open.
    pub fn open_session_at(&self, level: TransactionLevel) -> Result<Session> {
        self.open_session_for(None, level)
    }

    /// Opens a session whose `binding_version` is that of another language.
    #[doc(hidden)]
    pub fn open_session_for(
        &self,
        binding: Option<&'static str>,
        level: TransactionLevel,
    ) -> Result<Session> {
        let mut store_set = self.idle().take().ok_or_else(|| {
            Error::new(ErrorCode::SessionOpen, "a session is open: close it first")
                .with_base(ObjectId::Session)
                .with_operation(Operation::OpenSession)
        })?;
        let stores = SessionStores::of_mut(&mut store_set);
        if let Some(state) = stores.any_state_mut() {
            state.is_open = true;
            state.environment = Some(self.clone());
            state.level = level;
            state.binding = binding;
            state.log = EventLog::default();
        }
        lists::prepare(stores)?;
        system::prepare(stores)?;
        Ok(Session {
            model: holder_of(store_set),
            views: FrozenMap::new(),
        })
    }

    fn idle(&self) -> MutexGuard<'_, Option<StoreSet>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn holder_of(store_set: StoreSet) -> Model {
    Model {
        store_set: Arc::new(store_set),
        focus: lists::STORE,
    }
}

impl Default for Environment {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Environment {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Environment")
            .field("has_session", &self.idle().is_none())
            .finish_non_exhaustive()
    }
}

impl Session {
    /// Whether the session is still open.
    pub fn is_open(&self) -> bool {
        self.state().is_ok()
    }

    /// What the implementation supports in this session.
    pub fn implementation(&self) -> Result<Implementation> {
        Ok(Implementation::of(self.state()?))
    }

    /// Undoes what has not been committed or saved, closes every repository, and lets the
    /// environment open another session (10.4.4). After this, every operation fails with
    /// [`SessionNotOpen`].
    ///
    /// # Errors
    /// At level 1, if changes cannot be written. The session then stays open, and dropping it loses
    /// the changes.
    pub fn close(&mut self) -> Result<()> {
        self.change(Operation::CloseSession, SessionStores::close_session)
    }
}

impl SessionStores {
    /// Hands the repositories back to their environment, and leaves a closed session in their place.
    fn close_session(&mut self) -> Result<()> {
        if self.state()?.level == TransactionLevel::Immediate {
            self.commit()?;
        }
        self.abort()?;
        self.state_mut()?.transaction = None;
        let repositories = self.state()?.known_repositories().map(|found| found.id);
        let repositories: Vec<_> = repositories.collect();
        for id in repositories {
            if id.number != SYSTEM_REPOSITORY {
                self.close_repository(id)?;
            }
        }
        lists::delete_all(self);
        let state = self.state_mut()?;
        state.is_open = false;
        let environment = state.environment.take();
        let mut closed = StoreSet::new();
        closed.tag = self.tag;
        closed.session = Some(Box::new(State::new(self.tag)));
        let listeners = self.take_listeners();
        let store_set = std::mem::replace(&mut **self, closed);
        if let Some(environment) = environment {
            *environment.idle() = Some(store_set);
        }
        if let Some(listeners) = listeners {
            listeners.dismiss();
        }
        Ok(())
    }

    /// Closes the session even if changes cannot be written, since nobody is left to try again.
    pub(super) fn abandon_session(&mut self) -> Result<()> {
        self.close_session().or_else(|_| {
            for id in self.writable_models()? {
                if self.persist(&[id]).is_err() {
                    self.roll_back(id)?;
                }
            }
            self.close_session()
        })
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        // This fails only if the session has been closed.
        let _ = self.change(Operation::CloseSession, SessionStores::abandon_session);
    }
}
