//! Errors, and the exceptions that they become.

use std::io::{self, ErrorKind};

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use sdai_cli::Failure;
use sdai_runtime::ErrorCode;

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) enum Error {
    Runtime(sdai_runtime::Error),
    /// One that the binding itself finds, with the code that the runtime would give it.
    Own(ErrorCode, String),
    Python(PyErr),
}

impl Error {
    pub(crate) fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self::Own(code, message.into())
    }

    /// The command's own failures have no code, so they get this one.
    pub(crate) fn from_command(code: ErrorCode) -> impl Fn(Failure) -> Self {
        move |failure| match failure {
            Failure::Runtime(error) => Self::Runtime(error),
            other => Self::Own(code, other.to_string()),
        }
    }
}

impl From<sdai_runtime::Error> for Error {
    fn from(error: sdai_runtime::Error) -> Self {
        Self::Runtime(error)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Runtime(error.into())
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        let error = match error {
            Error::Python(error) => return error,
            Error::Own(code, message) => return exception(code, message, None),
            Error::Runtime(error) => error,
        };
        match error.io_kind() {
            Some(kind) if is_of_the_system(&error, kind) => os_error(kind, &error.to_string()),
            _ => {
                let found = |_| sdai_cli::diagnostics_json(error.diagnostics()).to_string();
                exception(error.code(), error.to_string(), error.refusal().map(found))
            }
        }
    }
}

/// The runtime keeps the system's error number only in its message. Python picks the class of the
/// exception by it. On Windows the number is not an `errno`.
fn os_error(kind: ErrorKind, message: &str) -> PyErr {
    let numbered = (message.strip_suffix(')')).and_then(|rest| rest.rsplit_once(" (os error "));
    match numbered.map(|(text, number)| (number.parse::<i32>(), text)) {
        Some((Ok(errno), text)) if cfg!(unix) => PyOSError::new_err((errno, text.to_owned())),
        _ => io::Error::new(kind, message).into(),
    }
}

/// A damaged archive also gives an I/O error, but then the fault is in the file's contents.
fn is_of_the_system(error: &sdai_runtime::Error, kind: ErrorKind) -> bool {
    use ErrorKind::{InvalidData, InvalidInput, Other, UnexpectedEof, Unsupported};
    let is_damage = matches!(
        kind,
        InvalidData | InvalidInput | Other | UnexpectedEof | Unsupported
    );
    error.code() == ErrorCode::System && !(is_damage && error.refusal().is_some())
}

/// `diagnostics` are given, as JSON, for a file that was refused.
fn exception(code: ErrorCode, message: String, diagnostics: Option<String>) -> PyErr {
    static MAKE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    Python::attach(|py| {
        let made = (MAKE.import(py, "sdai._errors", "exception"))
            .and_then(|make| make.call1((code.indicator(), message, diagnostics)));
        made.map_or_else(|error| error, PyErr::from_value)
    })
}
