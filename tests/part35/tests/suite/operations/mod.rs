//! The operations that the cases call (clause 7), each as the runtime's method for it.
//!
//! They take `&self` and `Copy` ids so that calls can nest. Every result and every error is the
//! runtime's own.

mod aggregates;
mod instances;
mod sessions;

use std::cell::{Cell, OnceCell, Ref, RefCell, RefMut};

pub(crate) use sdai_runtime::AggregateId as Aggregate;
pub(crate) use sdai_runtime::session::AccessMode::{
    ReadOnly as READ_ONLY, ReadWrite as READ_WRITE,
};
use sdai_runtime::session::{self, Environment, Session};
pub(crate) use sdai_runtime::session::{
    Implementation, ModelId, RepositoryId, SchemaInstanceId, TransactionLevel as Level,
};
use sdai_runtime::{InstanceId, Model, Result};

pub(crate) use self::aggregates::Cursor;
use crate::sites::Site;
use crate::stored;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Binding {
    Late,
    /// Typed calls wherever there is one, and late-bound calls for the rest.
    Typed,
}

/// The implementation under test: an environment of its own, and at most one session.
pub(crate) struct Sdai {
    environment: Environment,
    pub(crate) site: Site,
    level: Cell<Level>,
    binding: Binding,
    session: OnceCell<RefCell<Session>>,
    cursors: RefCell<Vec<session::Cursor>>,
    /// Which bindings the present purpose has reached application data through.
    calls: RefCell<Vec<Binding>>,
}

impl Sdai {
    pub(crate) fn new(level: Level, binding: Binding, site: Site) -> Self {
        Self {
            site,
            environment: Environment::new(),
            level: Cell::new(level),
            binding,
            session: OnceCell::new(),
            cursors: RefCell::default(),
            calls: RefCell::default(),
        }
    }

    /// Checks that a database has what the case has left, and removes that.
    pub(crate) fn finish(self) -> Result<()> {
        let level = self.level.get();
        if !matches!(self.site, Site::Memory) {
            let open = self.session.into_inner().map(RefCell::into_inner);
            let session = match open.filter(Session::is_open) {
                Some(session) => session,
                None => self.environment.open_session_at(level)?,
            };
            stored::compare_and_delete(session, level)?;
        }
        self.site.release();
        Ok(())
    }

    /// For the session that is yet to be opened.
    pub(crate) fn choose_level(&self, level: Level) {
        self.level.set(level);
    }

    pub(crate) fn has_transactions(&self) -> bool {
        self.level.get() == Level::Transactions
    }

    pub(crate) fn open_session(&self) -> Result<()> {
        let session = self.environment.open_session_at(self.level.get())?;
        self.session
            .set(session.into())
            .expect("a case has one session");
        Ok(())
    }

    pub(crate) fn session(&self) -> Ref<'_, Session> {
        self.session.get().expect("a session was opened").borrow()
    }

    pub(crate) fn session_mut(&self) -> RefMut<'_, Session> {
        self.session
            .get()
            .expect("a session was opened")
            .borrow_mut()
    }

    pub(crate) fn forget_calls(&self) {
        self.calls.take();
    }

    pub(crate) fn made_only_typed_calls(&self) -> bool {
        let calls = self.calls.borrow();
        !calls.is_empty() && !calls.contains(&Binding::Late)
    }

    /// A call on application data that only the late binding has.
    fn late<T>(&self, call: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
        self.calls.borrow_mut().push(Binding::Late);
        call(&mut self.session_mut())
    }

    /// The typed call on the model of `owner`, if that binding is under test and can express it.
    fn either<T>(
        &self,
        owner: InstanceId,
        typed: impl FnOnce(&mut Model) -> Option<Result<T>>,
        late: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        if self.binding == Binding::Typed
            && let Ok(model) = self.model_of(owner)
            && let Ok(model) = self.session_mut().model_mut(model)
            && let Some(result) = typed(model)
        {
            self.calls.borrow_mut().push(Binding::Typed);
            return result;
        }
        self.late(late)
    }
}
