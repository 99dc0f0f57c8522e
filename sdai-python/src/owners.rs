//! The threads that own transactions, and which of them wait for each other.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::{self, ThreadId};

use sdai_runtime::ErrorCode;

use crate::error::{Error, Result};
use crate::sharing::Process;

/// Each waiting thread, and the owner of the transaction that it waits for. The link breaks when
/// that transaction ends. The mutex is held for moments, and only with the GIL.
static WAITS: Mutex<Vec<(ThreadId, Weak<Owner>)>> = Mutex::new(Vec::new());

fn waits() -> MutexGuard<'static, Vec<(ThreadId, Weak<Owner>)>> {
    WAITS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The thread that began a transaction.
pub(crate) struct Owner(Process, ThreadId);

impl Owner {
    pub(crate) fn current() -> Arc<Self> {
        Arc::new(Self(Process::current(), thread::current().id()))
    }
}

/// A thread that wants to begin a transaction.
pub(crate) struct Waiter(ThreadId);

impl Waiter {
    pub(crate) fn new() -> Self {
        Self(thread::current().id())
    }

    /// Whether the owner is another thread. Fails if the wait for it would never end.
    pub(crate) fn must_wait_for(&self, owner: &Arc<Owner>) -> Result<bool> {
        if owner.1 == self.0 {
            return Ok(false);
        }
        (owner.0).ensure_current("another thread began a transaction on the model")?;
        let mut waits = waits();
        waits.retain(|(waiter, _)| *waiter != self.0);
        // No cycle is ever recorded, so this chain ends.
        let awaited = |by: &Arc<Owner>| waits.iter().find(|wait| wait.0 == by.1)?.1.upgrade();
        if std::iter::successors(awaited(owner), awaited).any(|awaited| awaited.1 == self.0) {
            let message = "deadlock: the thread that has a transaction on this model is waiting for one of yours; begin transactions on several models in the same order";
            return Err(Error::new(ErrorCode::TransactionNotAvailable, message));
        }
        waits.push((self.0, Arc::downgrade(owner)));
        Ok(true)
    }
}

impl Drop for Waiter {
    fn drop(&mut self) {
        waits().retain(|(waiter, _)| *waiter != self.0);
    }
}
