//! Who may read and change a model. Every access to an instance, typed or not, passes through here.

use std::sync::atomic::{AtomicU8, Ordering};

use super::repositories::Reach;
use super::state::{ModelState, Purpose, State};
use super::system::model_behind;
use super::{ModelId, Session, TransactionLevel};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::ids::StoreId;
use crate::model::StoreSet;
use crate::session::SessionStores;
use crate::{Error, ErrorCode, Instance, InstanceId, ObjectId, Operation, Result};

/// What a transaction, or the access to a model, allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AccessMode {
    /// Reading.
    ReadOnly = 1,
    /// Reading and changing.
    ReadWrite = 2,
}

/// The access to a model. Following a reference may start it, which needs no `&mut`.
pub(super) struct Access(AtomicU8);

impl Access {
    pub(super) fn new(mode: Option<AccessMode>) -> Self {
        Self(AtomicU8::new(mode.map_or(0, |mode| mode as u8)))
    }

    pub(super) fn mode(&self) -> Option<AccessMode> {
        match self.0.load(Ordering::Acquire) {
            0 => None,
            1 => Some(AccessMode::ReadOnly),
            _ => Some(AccessMode::ReadWrite),
        }
    }
}

impl ModelState {
    /// Starts read-only access, unless access has started already. The model's store must be
    /// loaded.
    fn activate(&self) {
        if self.access.mode().is_none() {
            let mode = AccessMode::ReadOnly as u8;
            self.access.0.store(mode, Ordering::Release);
        }
    }

    /// The error for an operation that the model's current access rules out.
    fn wrong_access(&self) -> Error {
        let (code, access) = match self.access.mode() {
            None => (ErrorCode::AccessNotDefined, "has not been started"),
            Some(AccessMode::ReadOnly) => (ErrorCode::AccessReadOnly, "is read-only"),
            Some(AccessMode::ReadWrite) => (ErrorCode::AccessReadWrite, "is read-write"),
        };
        Error::new(
            code,
            format!("access to the model `{}` {access}", self.name),
        )
        .with_base(self.id)
    }

    pub(super) fn ensure_read_write(&self) -> Result<()> {
        if self.access.mode() == Some(AccessMode::ReadWrite) {
            return Ok(());
        }
        let message = format!("access to the model `{}` is not read-write", self.name);
        Err(Error::new(ErrorCode::AccessNotReadWrite, message).with_base(self.id))
    }

    /// Fails with `code` for dictionary and session data.
    pub(super) fn ensure_application(&self, code: ErrorCode) -> Result<()> {
        if self.purpose == Purpose::Application {
            return Ok(());
        }
        let message = format!("the model `{}` belongs to the SDAI itself", self.name);
        Err(Error::new(code, message))
    }
}

impl State {
    /// Fails unless the transaction allows `mode`. Below level 3 no transaction is needed.
    pub(super) fn ensure_transaction(&self, mode: AccessMode) -> Result<()> {
        match self.transaction {
            _ if self.level != TransactionLevel::Transactions => Ok(()),
            None => Err(Error::new(
                ErrorCode::NoTransaction,
                "no transaction has been started",
            )),
            Some(AccessMode::ReadOnly) if mode == AccessMode::ReadWrite => {
                let message = "the transaction is read-only";
                let error = Error::new(ErrorCode::TransactionNotReadWrite, message);
                Err(error.with_base(ObjectId::Transaction))
            }
            Some(_) => Ok(()),
        }
    }

    /// The model of a store, if its repository and the transaction allow `mode`.
    fn within_reach(&self, number: StoreId, mode: AccessMode) -> Result<&ModelState> {
        if !self.is_open {
            return Err(Error::session_closed());
        }
        let model = (self.models.get(number.index()))
            .filter(|model| model.exists)
            .ok_or_else(|| Error::new(ErrorCode::NoSuchInstance, "the instance is in no model"))?;
        if model.purpose == Purpose::Application {
            self.open_repository(model.repository)?;
            self.ensure_transaction(mode)?;
        }
        Ok(model)
    }

    pub(super) fn ensure_readable(&self, number: StoreId) -> Result<()> {
        if number.is_built_in() {
            return self.ensure_readable(model_behind(number));
        }
        let model = self.within_reach(number, AccessMode::ReadOnly)?;
        if model.purpose == Purpose::Application && model.access.mode().is_none() {
            return Err(model.wrong_access());
        }
        Ok(())
    }

    pub(super) fn ensure_writable(&self, number: StoreId) -> Result<()> {
        match self.within_reach(number, AccessMode::ReadWrite)? {
            lists if lists.purpose == Purpose::Lists => Ok(()),
            model => model.ensure_read_write(),
        }
    }

    /// Makes a store readable for a reference into it (10.2). False if its model has been deleted.
    pub(super) fn enter(&self, store_set: &StoreSet, number: StoreId) -> Result<bool> {
        if number.is_built_in() {
            // Looking at a model's entry does not start access to it.
            let model = self.models.get(model_behind(number).index());
            return Ok(model.is_some_and(|model| model.exists));
        }
        if self.has_deleted(number) {
            return Ok(false);
        }
        let model = self.within_reach(number, AccessMode::ReadOnly)?;
        store_set.load(number)?;
        model.activate();
        Ok(true)
    }

    /// Whether the model of a store has been deleted.
    pub(super) fn has_deleted(&self, number: StoreId) -> bool {
        (self.models.get(number.index())).is_some_and(|model| !model.exists)
    }

    /// Whether the references of a store count as uses.
    pub(super) fn counts_uses(&self, number: StoreId) -> bool {
        let model = &self.models[number.index()];
        model.exists
            && model.purpose == Purpose::Application
            && self.repositories[model.repository.number as usize].is_open
    }
}

impl SessionStores {
    /// Makes all these models readable, or none.
    pub(super) fn enter_all(&self, models: &[ModelId]) -> Result<()> {
        let state = self.state()?;
        let reached = (models.iter()).map(|id| state.within_reach(id.number, AccessMode::ReadOnly));
        let reached = reached.collect::<Result<Vec<_>>>()?;
        models.iter().try_for_each(|id| self.load(id.number))?;
        reached.into_iter().for_each(ModelState::activate);
        Ok(())
    }

    /// Finds an instance, and starts read-only access to its model if there is no access.
    pub(super) fn reach(&self, id: InstanceId) -> Result<Instance<'_>> {
        self.state()?;
        if id.store_set == self.tag {
            self.enter(id.store)?;
        }
        self.instance(id)
    }

    /// Ends any access to a model, and undoes the changes that can be undone.
    pub(super) fn deactivate(&mut self, id: ModelId) -> Result<()> {
        self.undo(id)?;
        let model = self.state_mut()?.model_mut(id);
        model.access = Access::new(None);
        if let Some(checkpoint) = model.checkpoint.take() {
            checkpoint.release(self.store_mut(id.number));
        }
        Ok(())
    }

    fn allow_changes(&mut self, id: ModelId) -> Result<()> {
        self.state_mut()?.model_mut(id).access = Access::new(Some(AccessMode::ReadWrite));
        self.set_checkpoint(id)
    }
}

impl Session {
    /// Starts access to a model (10.7.3, 10.7.6), and loads it if it is in a database.
    ///
    /// # Errors
    /// [`AccessReadOnly`] or [`AccessReadWrite`] if there is access already;
    /// [`FunctionNotAvailable`] for read-write access to dictionary or session data.
    pub fn start_access(&mut self, model: ModelId, mode: AccessMode) -> Result<()> {
        let operation = match mode {
            AccessMode::ReadOnly => Operation::StartReadOnlyAccess,
            AccessMode::ReadWrite => Operation::StartReadWriteAccess,
        };
        self.change(operation, |store_set| {
            let state = store_set.state()?;
            let found = state.model(model)?;
            if mode == AccessMode::ReadWrite {
                found.ensure_application(ErrorCode::FunctionNotAvailable)?;
            }
            state.ensure_transaction(mode)?;
            if found.access.mode().is_some() {
                return Err(found.wrong_access());
            }
            if state.level != TransactionLevel::Transactions {
                store_set.refresh(found.repository, Reach::IdleAnd(model))?;
                store_set.state()?.model(model)?;
            }
            store_set.enter(model.number)?;
            match mode {
                AccessMode::ReadOnly => Ok(()),
                AccessMode::ReadWrite => store_set.allow_changes(model),
            }
        })
    }

    /// Turns read-only access to a model into read-write access (10.7.4).
    ///
    /// # Errors
    /// [`AccessNotDefined`] or [`AccessReadWrite`] unless access is read-only;
    /// [`FunctionNotAvailable`] for dictionary or session data.
    pub fn promote_access(&mut self, model: ModelId) -> Result<()> {
        self.change(Operation::PromoteModelToReadWrite, |store_set| {
            let state = store_set.state()?;
            let found = state.model(model)?;
            found.ensure_application(ErrorCode::FunctionNotAvailable)?;
            state.ensure_transaction(AccessMode::ReadWrite)?;
            if found.access.mode() != Some(AccessMode::ReadOnly) {
                return Err(found.wrong_access());
            }
            store_set.allow_changes(model)
        })
    }

    /// Ends the access that a model has (10.7.5, 10.7.7). At level 1 this writes the model's
    /// changes, and at level 2 it undoes unsaved changes.
    ///
    /// # Errors
    /// [`AccessNotDefined`], [`AccessReadOnly`] or [`AccessReadWrite`] unless the access is `mode`;
    /// [`TransactionReadWrite`] if the model has changes to commit or abort;
    /// [`FunctionNotAvailable`] for dictionary or session data.
    pub fn end_access(&mut self, model: ModelId, mode: AccessMode) -> Result<()> {
        let operation = match mode {
            AccessMode::ReadOnly => Operation::EndReadOnlyAccess,
            AccessMode::ReadWrite => Operation::EndReadWriteAccess,
        };
        self.change(operation, |store_set| {
            let state = store_set.state()?;
            let found = state.model(model)?;
            found.ensure_application(ErrorCode::FunctionNotAvailable)?;
            if found.access.mode() != Some(mode) {
                return Err(found.wrong_access());
            }
            if state.level == TransactionLevel::Transactions && store_set.has_changes(found) {
                return Err(super::transactions::unresolved("model", &found.name));
            }
            store_set.deactivate(model)
        })
    }
}
