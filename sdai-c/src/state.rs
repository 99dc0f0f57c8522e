//! The one session of the process, and the wrapper that every function runs in.

use std::any::type_name;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, PoisonError};

use sdai_runtime::session::Session;
use sdai_runtime::{ErrorCode, InstanceId, Model, Schema};

use crate::errors::{self, Failure, Outcome, fail};
use crate::handles::{Handle, Handles};
use crate::returned_buffers::ReturnedBuffers;

pub(crate) struct State {
    /// Every change goes through [`State::edit`], except a change to values.
    pub(crate) session: Session,
    pub(crate) handles: Handles,
    pub(crate) buffers: ReturnedBuffers,
    /// The schemas that have been found on disk, each with the name that was asked for.
    pub(crate) loaded: Vec<(String, Schema)>,
    /// Grows whenever a model or a scope may have gained or lost an instance.
    pub(crate) revision: u64,
}

static OPEN: Mutex<Option<State>> = Mutex::new(None);

impl State {
    pub(crate) fn new(session: Session) -> Self {
        Self {
            session,
            handles: Handles::default(),
            buffers: ReturnedBuffers::default(),
            loaded: Vec::new(),
            revision: 0,
        }
    }

    pub(crate) fn edit(&mut self) -> &mut Session {
        self.revision += 1;
        &mut self.session
    }

    /// The model that holds an instance, to change which instances it or its scopes have.
    pub(crate) fn edit_model_of(&mut self, instance: InstanceId) -> Outcome<&mut Model> {
        let model = self.session.model_of(instance)?;
        Ok(self.edit().model_mut(model)?)
    }

    /// The model that holds an instance, to change values only.
    pub(crate) fn edit_values_of(&mut self, instance: InstanceId) -> Outcome<&mut Model> {
        let model = self.session.model_of(instance)?;
        Ok(self.session.model_mut(model)?)
    }
}

#[inline]
fn lock() -> MutexGuard<'static, Option<State>> {
    OPEN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs the body of a function that needs the session.
///
/// The closure must be written inside the exported function, whose name is taken from its type.
#[inline]
pub(crate) fn call<T: Default, F: FnOnce(&mut State) -> Outcome<T>>(body: F) -> T {
    guarded(type_name::<F>(), |open| body(opened(open)?))
}

/// As [`call`], for a function on an iterator, which is the base of `IR_NSET`.
#[inline]
pub(crate) fn call_on<T: Default, F: FnOnce(&mut State) -> Outcome<T>>(
    iterator: Handle,
    body: F,
) -> T {
    guarded(type_name::<F>(), |open| {
        body(opened(open)?).map_err(|failure| match failure.code() {
            Some(ErrorCode::NoCurrentMember) => failure.about(iterator),
            _ => failure,
        })
    })
}

/// As [`call`], for a function that opens or closes the session.
pub(crate) fn call_outside<T: Default, F: FnOnce(&mut Option<State>) -> Outcome<T>>(body: F) -> T {
    guarded(type_name::<F>(), body)
}

#[inline]
pub(crate) fn opened(open: &mut Option<State>) -> Outcome<&mut State> {
    match open {
        Some(state) => Ok(state),
        None => fail(ErrorCode::SessionNotOpen, "no session is open"),
    }
}

#[inline]
fn guarded<T: Default>(
    path: &'static str,
    body: impl FnOnce(&mut Option<State>) -> Outcome<T>,
) -> T {
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| body(&mut lock())));
    let outcome = outcome.unwrap_or_else(|_| fail(ErrorCode::System, "a fault in the library"));
    outcome.unwrap_or_else(|failure| {
        report(path, failure);
        T::default()
    })
}

#[cold]
fn report(path: &'static str, failure: Failure) {
    let function = path.rsplit("::").find(|name| name.starts_with("sdai"));
    let code = failure.note(
        function.unwrap_or(path),
        lock().as_ref().map(|state| &state.session),
    );
    errors::call_handler(code);
}
