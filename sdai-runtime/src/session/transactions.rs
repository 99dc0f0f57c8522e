//! Keeping and undoing changes: transactions (10.4.6 to 10.4.11), save and undo (10.7.10, 10.7.11).

use std::panic::{self, AssertUnwindSafe};
use std::time::{Duration, SystemTime};

use super::access::Access;
use super::repositories::Reach;
use super::state::{Home, ModelState, SchemaInstanceState, State};
use super::{AccessMode, ModelId, RepositoryId, SchemaInstanceId, Session, TransactionLevel};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::ids::unique_number;
use crate::part21::Header;
use crate::session::SessionStores;
use crate::store::Store;
use crate::store::journal::Savepoint;
use crate::{Error, ErrorCode, ObjectId, Operation, Result};

/// A model as it was last made permanent.
pub(super) struct Checkpoint {
    /// None for a model in memory at level 1, which keeps no undo log.
    savepoint: Option<Savepoint>,
    version: u64,
    /// The header is lent out whole, so its changes do not pass through the store's journal.
    pub(super) header: Header,
}

impl Checkpoint {
    pub(super) fn release(self, store: &mut Store) {
        if let Some(savepoint) = self.savepoint {
            store.keep(savepoint);
        }
    }
}

/// What a model, a schema instance or a header was before a change. For a creation, the earlier
/// state is that the object did not exist.
pub(super) enum Reversal {
    Model {
        id: ModelId,
        name: String,
        exists: bool,
    },
    SchemaInstance(Box<SchemaInstanceState>),
    Header(RepositoryId, Header),
}

impl Reversal {
    pub(super) fn repository(&self, state: &State) -> RepositoryId {
        match self {
            Self::Model { id, .. } => state.models[id.number.index()].repository,
            Self::SchemaInstance(instance) => instance.repository,
            Self::Header(id, _) => *id,
        }
    }
}

impl State {
    /// A model, to rename, delete or bring into existence in a way that can be aborted.
    pub(super) fn edit_model(&mut self, id: ModelId) -> &mut ModelState {
        let model = &mut self.models[id.number.index()];
        let (name, exists) = (model.name.clone(), model.exists);
        self.reversals.push(Reversal::Model { id, name, exists });
        model
    }

    /// A schema instance, to change in a way that can be aborted.
    pub(super) fn edit_schema_instance(
        &mut self,
        id: SchemaInstanceId,
    ) -> &mut SchemaInstanceState {
        let instance = &mut self.schema_instances[id.number as usize];
        (self.reversals).push(Reversal::SchemaInstance(instance.clone().into()));
        instance
    }

    fn ensure_level(&self, level: TransactionLevel) -> Result<()> {
        if self.level == level {
            return Ok(());
        }
        let message = format!(
            "this needs a session at transaction level {}, and this one is at level {}",
            level as u8, self.level as u8
        );
        Err(Error::new(ErrorCode::FunctionNotAvailable, message))
    }
}

impl SessionStores {
    pub(super) fn has_changes(&self, model: &ModelState) -> bool {
        let store = self.store(model.id.number);
        model.checkpoint.as_ref().is_some_and(|checkpoint| {
            let has_other_instances = match checkpoint.savepoint {
                Some(savepoint) => store.has_changed_since(savepoint),
                None => checkpoint.version != model.version(store),
            };
            has_other_instances || checkpoint.header != store.metadata.header
        })
    }

    /// Whether the transaction has changed anything in a repository.
    pub(super) fn has_changes_in(&self, state: &State, repository: RepositoryId) -> bool {
        (state.reversals.iter()).any(|reversal| reversal.repository(state) == repository)
            || (state.models_in(repository)).any(|model| self.has_changes(model))
    }

    pub(super) fn set_checkpoint(&mut self, id: ModelId) -> Result<()> {
        let state = self.state()?;
        let model = &state.models[id.number.index()];
        let version = model.version(self.store(id.number));
        // Changes that a database refuses must be undone at any level.
        let can_undo =
            state.level != TransactionLevel::Immediate || state.stored(model.repository).is_some();
        let store = self.store_mut(id.number);
        let checkpoint = Checkpoint {
            savepoint: can_undo.then(|| store.savepoint()),
            version,
            header: store.metadata.header.clone(),
        };
        self.state_mut()?.model_mut(id).checkpoint = Some(checkpoint);
        Ok(())
    }

    /// Takes a model's checkpoint, if the model has changed since then.
    fn take_checkpoint(&mut self, id: ModelId) -> Result<Option<Checkpoint>> {
        if !self.has_changes(&self.state()?.models[id.number.index()]) {
            return Ok(None);
        }
        Ok(self.state_mut()?.model_mut(id).checkpoint.take())
    }

    /// Makes the changes to these models permanent, with every change to models and schema
    /// instances as wholes. What cannot be written stays pending.
    pub(super) fn persist(&mut self, models: &[ModelId]) -> Result<()> {
        let (state, now) = (self.state()?, SystemTime::now());
        let mut changed = models.to_vec();
        changed.retain(|id| self.has_changes(&state.models[id.number.index()]));
        self.write(&changed, now)?;
        self.keep(&changed, |_| true, now)
    }

    /// The part of [`SessionStores::persist`] that is done in memory, for some repositories.
    pub(super) fn keep(
        &mut self,
        models: &[ModelId],
        includes: impl Fn(RepositoryId) -> bool,
        now: SystemTime,
    ) -> Result<()> {
        let mut changed = Vec::new();
        for &id in models {
            let repository = self.state()?.models[id.number.index()].repository;
            if includes(repository)
                && let Some(checkpoint) = self.take_checkpoint(id)?
            {
                checkpoint.release(self.store_mut(id.number));
                self.state_mut()?.model_mut(id).changed_at = now;
                self.set_checkpoint(id)?;
                changed.push(repository);
            }
        }
        for reversal in std::mem::take(&mut self.state_mut()?.reversals) {
            let state = self.state_mut()?;
            let repository = reversal.repository(state);
            if !includes(repository) {
                state.reversals.push(reversal);
                continue;
            }
            changed.push(repository);
            match reversal {
                Reversal::Model { id, .. } => {
                    state.model_mut(id).changed_at = now;
                    self.free_if_deleted(id)?;
                }
                Reversal::SchemaInstance(old) => {
                    state.schema_instances[old.id.number as usize].changed_at = now;
                }
                Reversal::Header(..) => {}
            }
        }
        for id in changed {
            self.state_mut()?.repositories[id.number as usize].changed_at = now;
        }
        Ok(())
    }

    /// Without a transaction, makes a change to a model or a schema instance as a whole permanent,
    /// or else undoes it.
    pub(super) fn settle(&mut self) -> Result<()> {
        if self.state()?.transaction.is_some() {
            return Ok(());
        }
        self.persist(&[]).or_else(|error| self.give_up(error))
    }

    /// Undoes what could not be settled. After a conflict, the next try has fresh data.
    pub(super) fn give_up<T>(&mut self, error: Error) -> Result<T> {
        let state = self.state()?;
        let repository = state.reversals.first().map(|it| it.repository(state));
        self.reverse()?;
        if let Some(id) = repository.filter(|_| error.is_conflict()) {
            // The failure that matters is the first.
            let _ = self.refresh(id, Reach::Idle);
        }
        Err(error)
    }

    /// Takes a model back to its checkpoint. At level 1 its changes are kept instead.
    pub(super) fn undo(&mut self, id: ModelId) -> Result<()> {
        match self.state()?.level {
            TransactionLevel::Immediate => self.persist(&[id]),
            _ => self.roll_back(id),
        }
    }

    pub(super) fn roll_back(&mut self, id: ModelId) -> Result<()> {
        let Some(checkpoint) = self.take_checkpoint(id)? else {
            return Ok(());
        };
        let store = self.store_mut(id.number);
        if let Some(savepoint) = checkpoint.savepoint {
            store.roll_back(savepoint);
        }
        store.metadata.header = checkpoint.header;
        store.forget_changed();
        let revision = store.revision();
        self.state_mut()?.model_mut(id).restored = (revision, checkpoint.version);
        self.unset_listed_losses(id)?;
        self.cut_references_to_unwritten(id)?;
        self.set_checkpoint(id)
    }

    pub(super) fn writable_models(&self) -> Result<Vec<ModelId>> {
        let models = self.state()?.models.iter();
        let writable = models.filter(|model| model.checkpoint.is_some());
        Ok(writable.map(|model| model.id).collect())
    }

    pub(super) fn commit(&mut self) -> Result<()> {
        self.persist(&self.writable_models()?)
    }

    /// Does nothing without a transaction.
    pub(super) fn abort(&mut self) -> Result<()> {
        if self.state()?.transaction.is_none() {
            return Ok(());
        }
        for id in self.writable_models()? {
            self.undo(id)?;
        }
        self.reverse()
    }

    /// Undoes every change that has a reversal.
    pub(super) fn reverse(&mut self) -> Result<()> {
        let state = self.state_mut()?;
        let mut models = Vec::new();
        while let Some(reversal) = state.reversals.pop() {
            match reversal {
                Reversal::Model { id, name, exists } => {
                    let model = state.model_mut(id);
                    (model.name, model.exists) = (name, exists);
                    models.push(id);
                }
                Reversal::SchemaInstance(old) => {
                    let at = old.id.number as usize;
                    state.schema_instances[at] = *old;
                }
                Reversal::Header(id, old) => state.repositories[id.number as usize].header = old,
            }
        }
        (models.into_iter()).try_for_each(|id| self.free_if_deleted(id))
    }

    fn leave_transaction(&mut self) -> Result<()> {
        let state = self.state_mut()?;
        state.transaction = None;
        state.release_snapshots();
        Ok(())
    }

    /// Frees the memory of a model whose deletion is final.
    pub(super) fn free_if_deleted(&mut self, id: ModelId) -> Result<()> {
        let state = self.state_mut()?;
        let model = state.model_mut(id);
        if model.exists {
            return Ok(());
        }
        (model.checkpoint, model.access) = (None, Access::new(None));
        let repository = model.repository;
        match state.repositories[repository.number as usize].home {
            Home::Memory => self.empty_store(id.number),
            // A backup may bring the model back.
            _ => self.unload(id.number),
        }
        Ok(())
    }
}

pub(super) fn unresolved(noun: &str, name: &str) -> Error {
    let message = format!("the {noun} `{name}` has changes: commit or abort them first");
    Error::new(ErrorCode::TransactionReadWrite, message).with_base(ObjectId::Transaction)
}

/// Below [level 3](TransactionLevel::Transactions), the operations on transactions fail with
/// [`FunctionNotAvailable`].
impl Session {
    /// The mode of the transaction, if one is under way.
    pub fn transaction_mode(&self) -> Option<AccessMode> {
        self.state().ok()?.transaction
    }

    /// Starts a transaction (10.4.6, 10.4.7). The transaction sees the current state of each open
    /// repository.
    ///
    /// # Errors
    /// [`TransactionExists`] if a transaction is under way, [`RepositoryNotAvailable`] if an open
    /// repository cannot be reached.
    pub fn start_transaction(&mut self, mode: AccessMode) -> Result<()> {
        let operation = match mode {
            AccessMode::ReadOnly => Operation::StartTransactionReadOnlyAccess,
            AccessMode::ReadWrite => Operation::StartTransactionReadWriteAccess,
        };
        self.change(operation, |store_set| {
            let state = store_set.state_mut()?;
            state.ensure_level(TransactionLevel::Transactions)?;
            if state.transaction.is_some() {
                let message = "a transaction is under way: end it first";
                let error = Error::new(ErrorCode::TransactionExists, message);
                return Err(error.with_base(ObjectId::Transaction));
            }
            state.transaction = Some(mode);
            (store_set.refresh_all()).or_else(|error| store_set.leave_transaction().and(Err(error)))
        })
    }

    /// Makes the changes so far permanent (10.4.8). The transaction goes on, and now sees what
    /// others have committed.
    ///
    /// # Errors
    /// A [conflict](Error::is_conflict), or a failure of a database. The changes are then still in
    /// memory. Only after [`TransactionEndedAbnormally`] may any of them have been stored.
    pub fn commit(&mut self) -> Result<()> {
        self.resolve_and_go_on(Operation::Commit, SessionStores::commit)
    }

    /// Undoes the changes since the last commit (10.4.9), at a cost proportional to their size. The
    /// ids of deleted objects become valid again. The transaction goes on, and now sees what others
    /// have committed.
    pub fn abort(&mut self) -> Result<()> {
        self.resolve_and_go_on(Operation::Abort, SessionStores::abort)
    }

    /// Commits, and ends the transaction (10.4.10). Models keep their access for the next one.
    pub fn end_transaction_and_commit(&mut self) -> Result<()> {
        self.end_transaction(
            Operation::EndTransactionAccessAndCommit,
            SessionStores::commit,
        )
    }

    /// Aborts, and ends the transaction (10.4.11). Models keep their access for the next one.
    pub fn end_transaction_and_abort(&mut self) -> Result<()> {
        self.end_transaction(
            Operation::EndTransactionAccessAndAbort,
            SessionStores::abort,
        )
    }

    /// Runs `work` in a read-write transaction of its own. The transaction is committed if `work`
    /// returns `Ok`, and aborted if it returns `Err` or panics.
    ///
    /// ```
    /// # use sdai_runtime::{Error, Schema, session::Environment};
    /// # let schema = Schema::parse("SCHEMA shop; END_SCHEMA;")?;
    /// # let mut session = Environment::new().open_session()?;
    /// # let repository = session.create_repository("work")?;
    /// # session.open_repository(repository)?;
    /// let twice = session.transaction(|session| {
    ///     session.create_model(repository, "parts", &schema)?;
    ///     session.create_model(repository, "parts", &schema)
    /// });
    /// assert!(twice.is_err());
    /// assert!(session.repository(repository)?.models()?.is_empty());
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// The errors of `work`, and [`TransactionExists`] if a transaction is under way. If the
    /// [commit](Session::commit) fails, the transaction is left under way with its changes.
    pub fn transaction<T, E: From<Error>>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        self.start_transaction(AccessMode::ReadWrite)?;
        // What a panic leaves half done is about to be aborted.
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| work(self)));
        if self.transaction_mode().is_some() {
            match outcome {
                Ok(Ok(_)) => self.end_transaction_and_commit()?,
                _ => self.end_transaction_and_abort()?,
            }
        }
        outcome.unwrap_or_else(|payload| panic::resume_unwind(payload))
    }

    /// As [`Session::transaction`], but after a [conflict](Error::is_conflict) this aborts and runs
    /// `work` again on fresh data, up to `retries` times. So `work` must recreate everything that
    /// it consumes, such as a model that it imports.
    ///
    /// # Errors
    /// As for [`Session::transaction`], from the last try.
    pub fn transaction_with_retries<T>(
        &mut self,
        retries: usize,
        mut work: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<T> {
        for retry in 0..retries {
            match self.transaction(&mut work) {
                Err(error) if error.is_conflict() => {}
                outcome => return outcome,
            }
            if self.transaction_mode().is_some() {
                self.end_transaction_and_abort()?;
            }
            // Back off, or writers that have conflicted once would keep conflicting.
            let longest = 500 << retry.min(7);
            std::thread::sleep(Duration::from_micros(unique_number() % longest));
        }
        self.transaction(work)
    }

    fn resolve_and_go_on(
        &mut self,
        operation: Operation,
        resolve: fn(&mut SessionStores) -> Result<()>,
    ) -> Result<()> {
        self.resolve(operation, |store_set| {
            resolve(store_set)?;
            // The operation has succeeded, so ignore a failure here. Later work on stale data ends
            // in a conflict.
            let _ = store_set.refresh_all();
            Ok(())
        })
    }

    fn resolve(
        &mut self,
        operation: Operation,
        resolve: impl FnOnce(&mut SessionStores) -> Result<()>,
    ) -> Result<()> {
        self.change(operation, |store_set| {
            let state = store_set.state()?;
            state.ensure_level(TransactionLevel::Transactions)?;
            state.ensure_transaction(AccessMode::ReadOnly)?;
            resolve(store_set)
        })
    }

    fn end_transaction(
        &mut self,
        operation: Operation,
        resolve: fn(&mut SessionStores) -> Result<()>,
    ) -> Result<()> {
        self.resolve(operation, |store_set| {
            resolve(store_set)?;
            store_set.leave_transaction()
        })
    }
}

/// Except at [level 2](TransactionLevel::SaveAndUndo) these methods fail with
/// [`FunctionNotAvailable`], and with [`AccessNotReadWrite`] unless access to the model is
/// read-write.
impl Session {
    /// Makes the changes to the contents of a model permanent (10.7.11).
    pub fn save_changes(&mut self, model: ModelId) -> Result<()> {
        self.change(Operation::SaveChanges, |store_set| {
            ensure_savable(store_set.state()?, model)?;
            store_set.persist(&[model])?;
            store_set.state_mut()?.model_mut(model).changed_at = SystemTime::now();
            Ok(())
        })
    }

    /// Undoes the changes to the contents of a model since they were last saved (10.7.10).
    ///
    /// # Errors
    /// A conflict, as for [`Session::reload_model`], if the model cannot then be read again.
    pub fn undo_changes(&mut self, model: ModelId) -> Result<()> {
        self.change(Operation::UndoChanges, |store_set| {
            ensure_savable(store_set.state()?, model)?;
            store_set.undo(model)?;
            let repository = store_set.state()?.model(model)?.repository;
            match store_set.refresh(repository, Reach::IdleAnd(model)) {
                Err(error) if error.is_conflict() => Err(error),
                // As after an abort.
                _ => Ok(()),
            }
        })
    }
}

impl Session {
    /// Writes the changes to all models to their databases, at [level 1](TransactionLevel::Immediate).
    ///
    /// # Errors
    /// [`FunctionNotAvailable`] at another level, and the errors of [`Session::commit`].
    pub fn flush(&mut self) -> Result<()> {
        self.change("flush", |store_set| {
            store_set
                .state()?
                .ensure_level(TransactionLevel::Immediate)?;
            store_set.commit()
        })
    }
}

fn ensure_savable(state: &State, model: ModelId) -> Result<()> {
    state.ensure_level(TransactionLevel::SaveAndUndo)?;
    state.model(model)?.ensure_read_write()
}
