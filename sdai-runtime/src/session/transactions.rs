//! Keeping and taking back changes: transactions (10.4.6 to 10.4.11), save and undo (10.7.10,
//! 10.7.11).

use std::panic::{self, AssertUnwindSafe};
use std::time::SystemTime;

use super::state::{ModelState, SchemaInstanceState, State};
use super::{AccessMode, ModelId, RepositoryId, SchemaInstanceId, Session, TransactionLevel};
use crate::part21::Header;
use crate::store::door::Savepoint;
use crate::store::{Store, World};
use crate::{Error, ErrorBase, ErrorCode, Operation, Result};

/// A model as it was last made permanent.
pub(super) struct Checkpoint {
    /// None at level 1, which keeps no undo log.
    savepoint: Option<Savepoint>,
    version: u64,
    /// The header is lent out whole, so its changes do not pass through the store's door.
    header: Header,
}

impl Checkpoint {
    pub(super) fn release(self, store: &mut Store) {
        if let Some(savepoint) = self.savepoint {
            store.keep(savepoint);
        }
    }
}

/// What a model or a schema instance was before a change. What was created did not exist.
pub(super) enum Reversal {
    Model {
        id: ModelId,
        name: String,
        exists: bool,
    },
    SchemaInstance(Box<SchemaInstanceState>),
}

impl State {
    /// A model, to rename, delete or bring into existence in a way that can be aborted.
    pub(super) fn edit_model(&mut self, id: ModelId) -> &mut ModelState {
        let model = &mut self.models[id.number as usize];
        if self.transaction.is_some() {
            let (name, exists) = (model.name.clone(), model.exists);
            self.reversals.push(Reversal::Model { id, name, exists });
        }
        model
    }

    /// A schema instance, to change in a way that can be aborted.
    pub(super) fn edit_schema_instance(
        &mut self,
        id: SchemaInstanceId,
    ) -> &mut SchemaInstanceState {
        let instance = &mut self.schema_instances[id.number as usize];
        match self.transaction {
            Some(_) => (self.reversals).push(Reversal::SchemaInstance(instance.clone().into())),
            None => instance.changed_at = SystemTime::now(),
        }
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

impl World {
    pub(super) fn has_changes(&self, model: &ModelState) -> bool {
        let store = self.store(model.id.number);
        model.checkpoint.as_ref().is_some_and(|checkpoint| {
            let has_other_instances = match checkpoint.savepoint {
                Some(savepoint) => store.has_changed_since(savepoint),
                None => checkpoint.version != model.version(store),
            };
            has_other_instances || checkpoint.header != store.envelope.header
        })
    }

    /// Whether the transaction has changed anything in a repository.
    pub(super) fn has_changes_in(&self, state: &State, repository: RepositoryId) -> bool {
        let mut changed = state.reversals.iter().map(|reversal| match reversal {
            Reversal::Model { id, .. } => state.models[id.number as usize].repository,
            Reversal::SchemaInstance(instance) => instance.repository,
        });
        changed.any(|changed| changed == repository)
            || (state.models_in(repository)).any(|model| self.has_changes(model))
    }

    pub(super) fn set_checkpoint(&mut self, id: ModelId) -> Result<()> {
        let state = self.state()?;
        let version = state.models[id.number as usize].version(self.store(id.number));
        let can_undo = state.level != TransactionLevel::Immediate;
        let store = self.store_mut(id.number);
        let checkpoint = Checkpoint {
            savepoint: can_undo.then(|| store.savepoint()),
            version,
            header: store.envelope.header.clone(),
        };
        self.state_mut()?.model_mut(id).checkpoint = Some(checkpoint);
        Ok(())
    }

    /// Takes the checkpoint of a model that has changed since.
    fn take_checkpoint(&mut self, id: ModelId) -> Result<Option<Checkpoint>> {
        if !self.has_changes(&self.state()?.models[id.number as usize]) {
            return Ok(None);
        }
        Ok(self.state_mut()?.model_mut(id).checkpoint.take())
    }

    /// Makes the changes to these models permanent, with every change to models and schema
    /// instances as wholes. At every level, this is where a repository has to write.
    pub(super) fn persist(&mut self, models: &[ModelId]) -> Result<()> {
        let now = SystemTime::now();
        for &id in models {
            if let Some(checkpoint) = self.take_checkpoint(id)? {
                checkpoint.release(self.store_mut(id.number));
                self.state_mut()?.model_mut(id).changed_at = now;
                self.set_checkpoint(id)?;
            }
        }
        for reversal in std::mem::take(&mut self.state_mut()?.reversals) {
            match reversal {
                Reversal::Model { id, .. } => {
                    self.state_mut()?.model_mut(id).changed_at = now;
                    self.free_if_deleted(id)?;
                }
                Reversal::SchemaInstance(old) => {
                    self.state_mut()?.schema_instances[old.id.number as usize].changed_at = now;
                }
            }
        }
        Ok(())
    }

    /// Takes a model back to its checkpoint. At level 1 its changes are kept instead.
    pub(super) fn undo(&mut self, id: ModelId) -> Result<()> {
        if self.state()?.level == TransactionLevel::Immediate {
            return self.persist(&[id]);
        }
        let Some(checkpoint) = self.take_checkpoint(id)? else {
            return Ok(());
        };
        let store = self.store_mut(id.number);
        if let Some(savepoint) = checkpoint.savepoint {
            store.roll_back(savepoint);
        }
        store.envelope.header = checkpoint.header;
        let revision = store.tracking.revision;
        self.state_mut()?.model_mut(id).restored = (revision, checkpoint.version);
        self.set_checkpoint(id)
    }

    fn writable_models(&self) -> Result<Vec<ModelId>> {
        let models = self.state()?.models.iter();
        let writable = models.filter(|model| model.checkpoint.is_some());
        Ok(writable.map(|model| model.id).collect())
    }

    fn commit(&mut self) -> Result<()> {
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
            }
        }
        (models.into_iter()).try_for_each(|id| self.free_if_deleted(id))
    }

    /// Frees the memory of a model whose deletion is final.
    pub(super) fn free_if_deleted(&mut self, id: ModelId) -> Result<()> {
        let model = self.state_mut()?.model_mut(id);
        if !model.exists {
            model.checkpoint = None;
            self.empty_store(id.number);
        }
        Ok(())
    }
}

pub(super) fn unresolved(noun: &str, name: &str) -> Error {
    let message = format!("the {noun} `{name}` has changes: commit or abort them first");
    Error::new(ErrorCode::TransactionReadWrite, message).with_base(ErrorBase::Transaction)
}

/// Below [level 3](TransactionLevel::Transactions), the operations on transactions fail with
/// `FN_NAVL`.
impl Session {
    /// The mode of the transaction, if one is under way.
    pub fn transaction_mode(&self) -> Option<AccessMode> {
        self.state().ok()?.transaction
    }

    /// Starts a transaction (10.4.6, 10.4.7).
    ///
    /// # Errors
    /// `TR_EXS` if one is under way.
    pub fn start_transaction(&mut self, mode: AccessMode) -> Result<()> {
        let operation = match mode {
            AccessMode::ReadOnly => Operation::StartTransactionReadOnlyAccess,
            AccessMode::ReadWrite => Operation::StartTransactionReadWriteAccess,
        };
        self.change(operation, |world| {
            let state = world.state_mut()?;
            state.ensure_level(TransactionLevel::Transactions)?;
            if state.transaction.is_some() {
                let message = "a transaction is under way: end it first";
                let error = Error::new(ErrorCode::TransactionExists, message);
                return Err(error.with_base(ErrorBase::Transaction));
            }
            state.transaction = Some(mode);
            Ok(())
        })
    }

    /// Makes the changes so far permanent (10.4.8). The transaction goes on.
    pub fn commit(&mut self) -> Result<()> {
        self.resolve(Operation::Commit, World::commit)
    }

    /// Takes back the changes since the last commit (10.4.9), at a cost that follows their size.
    /// The transaction goes on, and ids of what was deleted hold again.
    pub fn abort(&mut self) -> Result<()> {
        self.resolve(Operation::Abort, World::abort)
    }

    /// Commits, and ends the transaction (10.4.10). Models keep their access for the next one.
    pub fn end_transaction_and_commit(&mut self) -> Result<()> {
        self.end_transaction(Operation::EndTransactionAccessAndCommit, World::commit)
    }

    /// Aborts, and ends the transaction (10.4.11). Models keep their access for the next one.
    pub fn end_transaction_and_abort(&mut self) -> Result<()> {
        self.end_transaction(Operation::EndTransactionAccessAndAbort, World::abort)
    }

    /// Runs `work` in a read-write transaction of its own. That is committed if `work` returns
    /// `Ok`, and aborted if it returns `Err` or panics.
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
    /// Those of `work`, and `TR_EXS` if a transaction is under way.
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

    fn resolve(
        &mut self,
        operation: Operation,
        resolve: impl FnOnce(&mut World) -> Result<()>,
    ) -> Result<()> {
        self.change(operation, |world| {
            let state = world.state()?;
            state.ensure_level(TransactionLevel::Transactions)?;
            state.ensure_transaction(AccessMode::ReadOnly)?;
            resolve(world)
        })
    }

    fn end_transaction(
        &mut self,
        operation: Operation,
        resolve: fn(&mut World) -> Result<()>,
    ) -> Result<()> {
        self.resolve(operation, |world| {
            resolve(world)?;
            world.state_mut()?.transaction = None;
            Ok(())
        })
    }
}

/// Except at [level 2](TransactionLevel::SaveAndUndo) these fail with `FN_NAVL`, and with `MX_NRW`
/// unless access to the model is read-write.
impl Session {
    /// Makes the changes to the contents of a model permanent (10.7.11).
    pub fn save_changes(&mut self, model: ModelId) -> Result<()> {
        self.change(Operation::SaveChanges, |world| {
            ensure_savable(world.state()?, model)?;
            world.persist(&[model])?;
            world.state_mut()?.model_mut(model).changed_at = SystemTime::now();
            Ok(())
        })
    }

    /// Takes back the changes to the contents of a model since they were last saved (10.7.10).
    pub fn undo_changes(&mut self, model: ModelId) -> Result<()> {
        self.change(Operation::UndoChanges, |world| {
            ensure_savable(world.state()?, model)?;
            world.undo(model)
        })
    }
}

fn ensure_savable(state: &State, model: ModelId) -> Result<()> {
    state.ensure_level(TransactionLevel::SaveAndUndo)?;
    state.model(model)?.ensure_read_write()
}
