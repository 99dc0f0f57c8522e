//! Why a read cannot go on.

use std::io;
use std::sync::Arc;

use crate::part21::notes::Notes;
use crate::part21::syntax::Place;
use crate::{Error, ErrorCode};

#[derive(Debug)]
pub(crate) enum Failure {
    Io(io::Error),
    Limit(String, Option<Place>),
    /// The input is something else, which the message names.
    NotPart21(String),
    /// The model has no room for more.
    Store(Error),
}

impl Failure {
    pub(crate) fn into_error(self, file: &Arc<str>, notes: &Notes) -> Error {
        let error = match self {
            Failure::Io(cause) => Error::io("read", &**file, &cause).with_refusal(Refusal::Io),
            Failure::Limit(message, Some(Place { line, column })) => {
                Refusal::Limit.error(format!("{message} ({file}:{line}:{column})"))
            }
            Failure::Limit(message, None) => Refusal::Limit.error(format!("{file}: {message}")),
            Failure::NotPart21(message) => Refusal::NotPart21.error(format!("{file}: {message}")),
            Failure::Store(error) => error.with_refusal(Refusal::Limit),
        };
        error.with_diagnostics(notes.report(file))
    }
}

/// Why a file was not read: see [`Error::refusal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// Some of it could not be kept. [`ReadOptions::recover`](crate::part21::ReadOptions::recover)
    /// reads the rest. The code is `VA_NVLD`.
    Loss,
    /// It does not conform, and the read was [strict](crate::part21::ReadOptions::strict). The code
    /// is `VA_NVLD`.
    NotConforming,
    /// It names another schema. [`ReadOptions::any_schema`](crate::part21::ReadOptions::any_schema)
    /// goes on. The code is `SD_NDEF`.
    OtherSchema,
    /// It is empty, or in another format. The code is `SY_ERR`.
    NotPart21,
    /// It exceeds one of the [`Limits`](crate::part21::Limits). The code is `SY_ERR`.
    Limit,
    /// It could not be opened, read or unpacked. The code is `SY_ERR`.
    Io,
}

impl Refusal {
    pub(crate) fn error(self, message: String) -> Error {
        let code = match self {
            Refusal::Loss | Refusal::NotConforming => ErrorCode::InvalidValue,
            Refusal::OtherSchema => ErrorCode::SchemaNotDefined,
            Refusal::NotPart21 | Refusal::Limit | Refusal::Io => ErrorCode::System,
        };
        Error::new(code, message).with_refusal(self)
    }
}

/// An I/O error that stands for a limit, on its way up through the `Read`s of the input.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct LimitExceeded(pub(crate) String);

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.downcast::<LimitExceeded>() {
            Ok(limit) => Failure::Limit(limit.0, None),
            Err(error) => Failure::Io(error),
        }
    }
}
