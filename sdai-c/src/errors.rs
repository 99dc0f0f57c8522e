//! Failures, the last error of each thread, and the stack of error handlers (6.1.3).

use std::borrow::Cow;
use std::cell::Cell;
use std::ffi::{c_char, c_int};
use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use sdai_runtime::session::Session;
use sdai_runtime::{Error, ErrorCode};

use crate::handles::Handle;

pub(crate) type Outcome<T> = Result<T, Failure>;

/// `SdaiErrorHandler`. None stands for the default handler.
pub(crate) type Handler = Option<extern "C-unwind" fn(c_int)>;

/// `sdaiAB_NEXS`, which only this binding has.
const NO_SUCH_BLOCK: c_int = 800;
/// How deeply handlers may nest for errors within handlers, so that a handler that always fails
/// still ends.
const MAX_HANDLER_DEPTH: u32 = 64;
const MESSAGE_SIZE: usize = 1024;

pub(crate) enum Failure {
    Runtime(Error),
    /// A failure of the binding itself. No code means `AB_NEXS`.
    Binding(Box<(Option<ErrorCode>, Cow<'static, str>)>),
    /// A failure with the identifier for the `base` of its event.
    About(Box<(Failure, Handle)>),
}

#[cold]
pub(crate) fn fail<T>(code: ErrorCode, message: impl Into<Cow<'static, str>>) -> Outcome<T> {
    Err(Failure::Binding(Box::new((Some(code), message.into()))))
}

/// As [`fail`], for an error that has a base.
#[cold]
pub(crate) fn fail_on<T>(
    base: Handle,
    code: ErrorCode,
    message: impl Into<Cow<'static, str>>,
) -> Outcome<T> {
    fail(code, message).map_err(|failure| failure.about(base))
}

#[cold]
pub(crate) fn no_such_block<T>() -> Outcome<T> {
    let message = "there is no such attribute data block";
    Err(Failure::Binding(Box::new((None, message.into()))))
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Runtime(error)
    }
}

impl Failure {
    /// None for `AB_NEXS`.
    pub(crate) fn code(&self) -> Option<ErrorCode> {
        match self {
            Self::Runtime(error) => Some(error.code()),
            Self::Binding(details) => details.0,
            Self::About(details) => details.0.code(),
        }
    }

    #[cold]
    pub(crate) fn about(self, base: Handle) -> Self {
        Self::About(Box::new((self, base)))
    }

    /// Records the failure in the session, and makes it the last error of this thread. Returns its
    /// code.
    pub(crate) fn note(self, function: &'static str, session: Option<&Session>) -> c_int {
        let code = self.code();
        let mut message = match self {
            Self::About(details) => {
                let number = details.0.note(function, session);
                if let Some(session) = session.filter(|session| session.is_recording()) {
                    session.set_base_of_last_error(details.1.bits());
                }
                return number;
            }
            Self::Runtime(ref error) => error.to_string(),
            Self::Binding(ref details) => details.1.to_string(),
        };
        if let (Self::Runtime(_), Some(ErrorCode::NoTransaction)) = (&self, code) {
            message += ". A program without transactions needs SDAI_TRANSACTION_LEVEL=1 or 2";
        }
        let number = code.map_or(NO_SUCH_BLOCK, number_of);
        match (self, session.filter(|session| session.is_recording())) {
            (Self::Runtime(error), Some(session)) => drop(session.record_error_as(function, error)),
            (_, Some(session)) => drop(session.record_error(function, number.into(), &message)),
            (_, None) => {}
        }
        let indicator = code.map_or("AB_NEXS", ErrorCode::indicator);
        let line = format!("{function}: sdai{indicator}: {message}").replace(char::is_control, " ");
        let (mut bytes, length) = ([0; _], line.floor_char_boundary(MESSAGE_SIZE - 1));
        bytes[..length].copy_from_slice(&line.as_bytes()[..length]);
        MESSAGE.set(bytes);
        PENDING.set((ERA.load(Ordering::Relaxed), number));
        number
    }
}

fn number_of(code: ErrorCode) -> c_int {
    code.number() as c_int
}

/// Counts the times that a session has opened or closed, so it is odd while one is open.
static ERA: AtomicU64 = AtomicU64::new(0);
static HANDLERS: Mutex<Vec<Handler>> = Mutex::new(Vec::new());

// None of these owns memory, because a thread that C has started might never free it.
thread_local! {
    /// The error that has not been asked for yet, as its era and its code.
    static PENDING: Cell<(u64, c_int)> = const { Cell::new((0, 0)) };
    static MESSAGE: Cell<[u8; MESSAGE_SIZE]> = const { Cell::new([0; _]) };
    static NESTING: Cell<Nesting> = const { Cell::new(Nesting::NONE) };
}

/// The handlers that are running on a thread.
#[derive(Clone, Copy)]
#[repr(C)]
struct Nesting {
    depth: u32,
    /// Where on the stack the innermost handler was called.
    caller: usize,
    /// The limit has been reached. No handler is called until all have ended, or else a handler
    /// that fails twice would be called twice as often at each level.
    is_exhausted: bool,
}

impl Nesting {
    const NONE: Self = Self {
        depth: 0,
        caller: 0,
        is_exhausted: false,
    };
}

extern "C" fn leave_handler(outer: &Nesting) {
    let is_exhausted = outer.depth > 0 && NESTING.get().is_exhausted;
    NESTING.set(Nesting {
        is_exhausted,
        ..*outer
    });
}

unsafe extern "C-unwind" {
    /// In `guards.c`.
    safe fn sdai_run_handler(
        handler: extern "C-unwind" fn(c_int),
        code: c_int,
        leave: extern "C" fn(&Nesting),
        outer: &Nesting,
    );
}

/// A session has opened or closed, and earlier errors no longer count.
pub(crate) fn begin_era() {
    ERA.fetch_add(1, Ordering::Relaxed);
}

pub(crate) fn take_pending() -> c_int {
    let era = ERA.load(Ordering::Relaxed);
    match PENDING.take() {
        (raised, code) if raised == era && code != 0 => code,
        _ if era.is_multiple_of(2) => number_of(ErrorCode::SessionNotOpen),
        _ => 0,
    }
}

pub(crate) fn last_message() -> *const c_char {
    MESSAGE.with(Cell::as_ptr).cast()
}

pub(crate) fn handlers() -> MutexGuard<'static, Vec<Handler>> {
    HANDLERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Calls the handler for the error that was just noted. No lock is held and nothing is left to drop
/// by now, so the handler may call back, throw or `longjmp`.
pub(crate) fn call_handler(code: c_int) {
    let top = handlers().last().copied().flatten();
    let Some(handler) = top else {
        return print_message();
    };
    // A handler that is not further up the stack has been left by a jump.
    let here = std::ptr::from_ref(&top).addr();
    let outer = Some(NESTING.get()).filter(|outer| here < outer.caller);
    let outer = outer.unwrap_or(Nesting::NONE);
    if outer.is_exhausted || outer.depth >= MAX_HANDLER_DEPTH {
        NESTING.set(Nesting {
            is_exhausted: true,
            ..outer
        });
        return print_message();
    }
    let (pending, message) = (PENDING.get(), MESSAGE.get());
    NESTING.set(Nesting {
        depth: outer.depth + 1,
        caller: here,
        is_exhausted: false,
    });
    sdai_run_handler(handler, code, leave_handler, &outer);
    // The program's own call ends last, so restore its error, whatever has failed in the handler.
    MESSAGE.set(message);
    if PENDING.get().1 != 0 {
        PENDING.set(pending);
    }
}

fn print_message() {
    let mut line = MESSAGE.get();
    let end = line.iter().position(|&byte| byte == 0).unwrap_or_default();
    line[end] = b'\n';
    // There is nowhere else to say that this has failed.
    let _ = io::stderr().write_all(&line[..=end]);
}
