//! Sharing a model among threads, callbacks and finalizers, without deadlock.
//!
//! Any number of calls may read a model, or one call may change it. Two rules keep that safe:
//!
//! - A thread waits for its turn only after it has released the GIL, and Ctrl-C ends the wait.
//! - A thread that has a turn on any model never waits. Python code can run in the middle of a turn,
//!   as a callback or a finalizer. If that code would have to wait, it gets an exception.
//!
//! A reader holds a clone of an `Arc`, so it can hand the model to another thread. A writer takes the
//! only clone out of its slot. The slot's mutex is held for moments, and only with the GIL.

use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use sdai_runtime::ErrorCode;

use crate::error::{Error, Result};

/// A writer that has not tried again for this long has given up.
const WRITER_PATIENCE: Duration = Duration::from_millis(250);
/// The reader that the writer waits for may itself be waiting for the one that gives way.
const MAX_GIVING_WAY: Duration = Duration::from_secs(10);

static FORKS: AtomicU32 = AtomicU32::new(0);

thread_local! {
    static TURNS: Cell<usize> = const { Cell::new(0) };
}

/// Tells a forked process from its ancestors, without a system call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Process(u32);

impl Process {
    pub(crate) fn current() -> Self {
        Self(FORKS.load(Ordering::Relaxed))
    }

    /// Fails in a child of this process, which has neither its other threads nor the right to use
    /// its connections.
    pub(crate) fn ensure_current(self, problem: &str) -> Result<()> {
        if self == Self::current() {
            return Ok(());
        }
        let message = format!("{problem} before this process was forked; open it again");
        Err(Error::new(ErrorCode::AccessNotReadWrite, message))
    }
}

/// To be called in the child after each fork.
#[pyfunction]
pub(crate) fn after_fork() {
    FORKS.fetch_add(1, Ordering::Relaxed);
}

pub(crate) struct Shared<T>(Mutex<Slot<T>>);

struct Slot<T> {
    /// None while a writer has it.
    value: Option<Arc<T>>,
    /// Where the oldest of the current turns began.
    taken_in: Process,
    /// When a writer last had to wait, if none has had its turn since.
    refused: Option<Instant>,
}

impl<T> Shared<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(Mutex::new(Slot {
            value: Some(Arc::new(value)),
            taken_in: Process::current(),
            refused: None,
        }))
    }

    /// Lets a waiting writer go first, since long reads that overlap would keep it out for ever.
    pub(crate) fn give_way(&self, py: Python<'_>) -> Result<()> {
        let start = Instant::now();
        let is_wanted = || (self.slot().refused).is_some_and(|at| at.elapsed() < WRITER_PATIENCE);
        while TURNS.get() == 0 && is_wanted() && start.elapsed() < MAX_GIVING_WAY {
            pause(py)?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn try_read(&self) -> Result<Option<Reading<T>>> {
        let slot = self.slot();
        match &slot.value {
            Some(value) => Ok(Some(Reading(value.clone(), Turn::begin()))),
            None => slot.busy(),
        }
    }

    pub(crate) fn try_write(&self) -> Result<Option<Writing<'_, T>>> {
        let mut slot = self.slot();
        let value = slot.value.take_if(|value| Arc::strong_count(value) == 1);
        slot.refused = value.is_none().then(Instant::now);
        match value {
            None => slot.busy(),
            value => Ok(Some(Writing(value, self, Turn::begin()))),
        }
    }

    #[inline]
    fn slot(&self) -> MutexGuard<'_, Slot<T>> {
        let mut slot = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if (slot.value.as_ref()).is_some_and(|value| Arc::strong_count(value) == 1) {
            slot.taken_in = Process::current();
        }
        slot
    }
}

impl<T> Slot<T> {
    #[cold]
    fn busy<U>(&self) -> Result<Option<U>> {
        let problem = "another thread began to use the model";
        self.taken_in.ensure_current(problem).map(|()| None)
    }
}

/// Repeats `attempt` until it gives something. An attempt on several models takes all or none.
#[inline]
pub(crate) fn wait_for<T>(
    py: Python<'_>,
    mut attempt: impl FnMut() -> Result<Option<T>>,
) -> Result<T> {
    loop {
        match attempt()? {
            Some(taken) => return Ok(taken),
            None => pause(py)?,
        }
    }
}

#[cold]
fn pause(py: Python<'_>) -> Result<()> {
    if TURNS.get() > 0 {
        let message = "the model is in use, and a callback or a finalizer cannot wait for it";
        return Err(Error::new(ErrorCode::AccessNotReadWrite, message));
    }
    py.detach(|| thread::sleep(Duration::from_millis(1)));
    Ok(py.check_signals()?)
}

/// Counts towards the turns of the thread that made it, and cannot leave that thread.
struct Turn(PhantomData<*const ()>);

impl Turn {
    #[inline]
    fn begin() -> Self {
        TURNS.with(|turns| turns.set(turns.get() + 1));
        Self(PhantomData)
    }
}

impl Drop for Turn {
    #[inline]
    fn drop(&mut self) {
        TURNS.with(|turns| turns.set(turns.get().saturating_sub(1)));
    }
}

pub(crate) struct Reading<T>(Arc<T>, Turn);

impl<T> Reading<T> {
    /// For a job, which keeps writers waiting until it ends.
    pub(crate) fn lend(&self) -> Arc<T> {
        self.0.clone()
    }
}

impl<T> Deref for Reading<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}

pub(crate) struct Writing<'a, T>(Option<Arc<T>>, &'a Shared<T>, Turn);

impl<T> Deref for Writing<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("it is there until the turn ends")
    }
}

impl<T> DerefMut for Writing<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        (self.0.as_mut().and_then(Arc::get_mut)).expect("a writer has the only clone")
    }
}

impl<T> Drop for Writing<'_, T> {
    fn drop(&mut self) {
        self.1.slot().value = self.0.take();
    }
}
