//! What a Python model holds: the runtime's model, its open transactions, and caches.

use std::collections::HashMap;
use std::sync::Arc;

use elsa::sync::FrozenMap;
use pyo3::Python;
use sdai_runtime::session::{ModelId, Session};
use sdai_runtime::tools::Outline;
use sdai_runtime::{ErrorCode, Instance, InstanceId, Model, Savepoint};

use crate::error::{Error, Result};
use crate::owners::{Owner, Waiter};
use crate::shape::Shape;
use crate::sharing::Process;

pub(crate) struct State {
    home: Home,
    /// What reports call the model.
    pub(crate) name: String,
    shapes: FrozenMap<usize, Box<Shape>>,
    /// The copy of each instance that has been added from another model.
    copies: HashMap<InstanceId, InstanceId>,
    /// The outermost comes first.
    transactions: Vec<Transaction>,
    transactions_begun: u64,
}

enum Home {
    Memory(Model),
    Repository(Stored),
}

/// A model of a repository, in a session of its own at the level `SaveAndUndo`.
struct Stored {
    /// None only while it is dropped.
    session: Option<Session>,
    id: ModelId,
    opened_in: Process,
}

struct Transaction {
    number: u64,
    owner: Arc<Owner>,
    /// None if the session can undo the changes.
    savepoint: Option<Savepoint>,
}

impl Stored {
    fn session_mut(&mut self) -> Result<&mut Session> {
        let problem = "the model was opened from its repository";
        self.opened_in.ensure_current(problem)?;
        Ok(self.session.as_mut().expect("it is not being dropped"))
    }

    fn end_transaction(&mut self, keep: bool) -> Result<()> {
        let (id, session) = (self.id, self.session_mut()?);
        if !keep {
            return Ok(session.undo_changes(id)?);
        }
        // The first error says why the changes are gone.
        let saved = session.save_changes(id);
        Ok(saved.inspect_err(|_| drop(session.undo_changes(id)))?)
    }
}

impl Drop for Stored {
    /// A forked process shares its parent's connections, so it must not close them.
    fn drop(&mut self) {
        if self.opened_in != Process::current() {
            std::mem::forget(self.session.take());
        }
    }
}

impl State {
    pub(crate) fn new(model: Model, name: impl Into<String>) -> Self {
        Self::at(Home::Memory(model), name.into())
    }

    pub(crate) fn stored(session: Session, id: ModelId, name: String) -> Self {
        let stored = Stored {
            session: Some(session),
            id,
            opened_in: Process::current(),
        };
        Self::at(Home::Repository(stored), name)
    }

    fn at(home: Home, name: String) -> Self {
        Self {
            home,
            name,
            shapes: FrozenMap::new(),
            copies: HashMap::new(),
            transactions: Vec::new(),
            transactions_begun: 0,
        }
    }

    /// Fails if another writer has deleted the model from its repository.
    #[inline]
    pub(crate) fn model(&self) -> Result<&Model> {
        match &self.home {
            Home::Memory(model) => Ok(model),
            Home::Repository(Stored { session, id, .. }) => {
                let session = session.as_ref().expect("it is not being dropped");
                Ok(session.model(*id)?)
            }
        }
    }

    pub(crate) fn model_mut(&mut self) -> Result<&mut Model> {
        Ok(self.model_and_copies()?.0)
    }

    pub(crate) fn model_and_copies(
        &mut self,
    ) -> Result<(&mut Model, &mut HashMap<InstanceId, InstanceId>)> {
        let model = match &mut self.home {
            Home::Memory(model) => model,
            // Nothing would ever store such a change.
            Home::Repository(_) if self.transactions.is_empty() => {
                let message = "change a model of a repository inside `with model.transaction():`";
                return Err(Error::new(ErrorCode::NoTransaction, message));
            }
            Home::Repository(stored) => {
                let id = stored.id;
                stored.session_mut()?.model_mut(id)?
            }
        };
        Ok((model, &mut self.copies))
    }

    #[inline]
    pub(crate) fn instance(&self, id: InstanceId) -> Result<Instance<'_>> {
        Ok(self.model()?.instance(id)?)
    }

    #[inline]
    pub(crate) fn shape_of(&self, instance: Instance<'_>) -> &Shape {
        let known = self.shapes.get(&Outline::key_of(instance));
        known.unwrap_or_else(|| self.shape(Outline::of(instance)))
    }

    pub(crate) fn shape(&self, outline: Outline) -> &Shape {
        let key = outline.key();
        let known = self.shapes.get(&key);
        known.unwrap_or_else(|| self.shapes.insert(key, Box::new(Shape::new(outline))))
    }

    /// Makes a call that may have to wait for a database.
    pub(crate) fn without_gil_if_stored<T: Send>(
        &mut self,
        py: Python<'_>,
        call: impl FnOnce(&mut Self) -> T + Send,
    ) -> T {
        match self.home {
            Home::Memory(_) => call(self),
            Home::Repository(_) => py.detach(|| call(self)),
        }
    }

    /// False while another thread has a transaction, since ending either would end both.
    pub(crate) fn can_begin(&self, waiter: &Waiter) -> Result<bool> {
        match self.transactions.first() {
            Some(open) => Ok(!waiter.must_wait_for(&open.owner)?),
            None => Ok(true),
        }
    }

    /// Returns the number of the new transaction.
    pub(crate) fn begin(&mut self) -> Result<u64> {
        let savepoint = match &mut self.home {
            Home::Repository(stored) if self.transactions.is_empty() => {
                stored.session_mut()?.refresh()?;
                None
            }
            _ => Some(self.model_mut()?.savepoint()?),
        };
        self.transactions_begun += 1;
        self.transactions.push(Transaction {
            number: self.transactions_begun,
            owner: Owner::current(),
            savepoint,
        });
        Ok(self.transactions_begun)
    }

    /// A suspended generator or coroutine may have left transactions open inside this one. They are
    /// unfinished, so they are undone.
    pub(crate) fn end(&mut self, number: u64, keep: bool) -> Result<()> {
        if keep && self.transactions.iter().all(|open| open.number != number) {
            let message = "the transaction was undone, because the one around it ended first";
            return Err(Error::new(ErrorCode::NoTransaction, message));
        }
        let is_open = self.transactions.iter().any(|open| open.number == number);
        while let Some(last) = self.transactions.last_mut()
            && is_open
            && last.number >= number
        {
            let keep = keep && last.number == number;
            let ended = match (last.savepoint.take(), &mut self.home) {
                (Some(savepoint), _) => {
                    (self.model_mut()).and_then(|model| Ok(model.end_savepoint(savepoint, keep)?))
                }
                (None, Home::Repository(stored)) => stored.end_transaction(keep),
                (None, Home::Memory(_)) => Ok(()),
            };
            self.transactions.pop();
            ended?;
        }
        Ok(())
    }
}
