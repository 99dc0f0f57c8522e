//! The record of failed operations (7.4.7, 10.4.1 to 10.4.3).

use std::borrow::Cow;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use super::Session;
use super::state::State;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::error::Function;
use crate::schema::SchemaOfBase;
use crate::{Error, ErrorCode, ObjectId, Operation, Result};

/// A failure that a session has recorded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ErrorEvent {
    function: Cow<'static, str>,
    time: SystemTime,
    number: i64,
    description: String,
    base: Option<ObjectId>,
    pub(super) schema: Option<SchemaOfBase>,
    /// A language binding's own identifier for the base.
    pub(super) token: Option<usize>,
}

impl ErrorEvent {
    /// The [name](Operation::name) of the operation. For a method that is no operation of the
    /// standard it is the name of the method.
    pub fn function(&self) -> &str {
        &self.function
    }

    /// When the operation failed.
    pub fn time(&self) -> SystemTime {
        self.time
    }

    /// The [number](ErrorCode::number) of the error's code, or whatever the application recorded.
    pub fn number(&self) -> i64 {
        self.number
    }

    /// The code with that number, if the standard has one.
    pub fn code(&self) -> Option<ErrorCode> {
        let mut all = ErrorCode::ALL.iter().copied();
        all.find(|code| i64::from(code.number()) == self.number)
    }

    /// The error's message.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The object that the error was about.
    pub fn base(&self) -> Option<ObjectId> {
        self.base
    }
}

#[derive(Default)]
pub(super) struct EventLog {
    pub(super) is_stopped: bool,
    events: Mutex<Vec<ErrorEvent>>,
}

impl EventLog {
    pub(super) fn events(&self) -> MutexGuard<'_, Vec<ErrorEvent>> {
        self.events.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    /// Records a failure. One method may call another, so if the error already has an event, that
    /// event is only renamed.
    pub(super) fn record(&self, function: &'static str, mut error: Error) -> Error {
        if !self.is_open || self.log.is_stopped {
            return error;
        }
        let event = ErrorEvent {
            function: function.into(),
            time: SystemTime::now(),
            number: error.code().number().into(),
            description: error.to_string(),
            base: error.base(),
            schema: error.schema_of_base().cloned(),
            token: None,
        };
        let mut events = self.log.events();
        let at = *error.event_mut().get_or_insert(events.len());
        match events.get_mut(at) {
            Some(recorded) => *recorded = event,
            None => events.push(event),
        }
        error
    }
}

impl Session {
    /// Whether failures are being recorded. Recording is on when a session opens.
    pub fn is_recording(&self) -> bool {
        self.state().is_ok_and(|state| !state.log.is_stopped)
    }

    /// Records failures from now on, and keeps those already recorded (10.4.2).
    pub fn start_recording(&mut self) -> Result<()> {
        self.set_recording(Operation::StartEventRecording, true)
    }

    /// Stops recording failures (10.4.3).
    pub fn stop_recording(&mut self) -> Result<()> {
        self.set_recording(Operation::StopEventRecording, false)
    }

    fn set_recording(&mut self, operation: Operation, is_recording: bool) -> Result<()> {
        self.change(operation, |store_set| {
            store_set.state_mut()?.log.is_stopped = !is_recording;
            Ok(())
        })
    }

    /// Records a failure of the application's own (10.4.1).
    ///
    /// # Errors
    /// [`RecordingNotSet`] while recording is stopped.
    pub fn record_error(&self, function: &str, number: i64, description: &str) -> Result<()> {
        self.inspect(Operation::RecordError, |state| {
            if state.log.is_stopped {
                let message = "recording has been stopped";
                return Err(Error::new(ErrorCode::RecordingNotSet, message));
            }
            state.log.events().push(ErrorEvent {
                function: function.to_owned().into(),
                time: SystemTime::now(),
                number,
                description: description.to_owned(),
                base: None,
                schema: None,
                token: None,
            });
            Ok(())
        })
    }

    /// Records an error as a failure of `function`, in place of any event that it has already. This
    /// is for a layer whose users know the operations by other names.
    #[doc(hidden)]
    pub fn record_error_as(&self, function: &'static str, error: Error) -> Error {
        self.store_set().failed(Function::Method(function), error)
    }

    /// Sets the base of the most recent event to an object that only a language binding knows, such
    /// as one of its iterators. [`Session::token_for`] gives the token back.
    #[doc(hidden)]
    pub fn set_base_of_last_error(&self, token: usize) {
        if let Ok(state) = self.state()
            && let Some(event) = state.log.events().last_mut()
        {
            event.token = Some(token);
        }
    }

    /// The recorded failures, oldest first.
    pub fn errors(&self) -> Result<Vec<ErrorEvent>> {
        Ok(self.state()?.log.events().clone())
    }

    /// Returns the recorded failures and forgets them, so that a long session does not grow.
    pub fn take_errors(&mut self) -> Result<Vec<ErrorEvent>> {
        self.change("take_errors", |store_set| {
            Ok(std::mem::take(&mut *store_set.state()?.log.events()))
        })
    }
}
