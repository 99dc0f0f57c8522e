//! Why a read cannot go on.

use std::sync::Arc;
use std::{fmt, io};

use crate::Error;
use crate::diagnostic::TextPosition;
use crate::error::Refusal;
use crate::part21::notes::Notes;

#[derive(Debug)]
pub(crate) enum Failure {
    Io(io::Error),
    Limit(String, Option<TextPosition>),
    /// The input is something else, which the message names.
    NotPart21(String),
    /// The model has no room for more.
    Store(Error),
}

impl Failure {
    pub(crate) fn into_error(self, file: &Arc<str>, notes: &Notes) -> Error {
        let error = match self {
            Failure::Io(cause) => Error::io("read", &**file, &cause).with_refusal(Refusal::Io),
            Failure::Limit(message, Some(TextPosition { line, column })) => {
                Refusal::Limit.error(format!("{message} ({file}:{line}:{column})"))
            }
            Failure::Limit(message, None) => Refusal::Limit.error(format!("{file}: {message}")),
            Failure::NotPart21(message) => Refusal::NotPart21.error(format!("{file}: {message}")),
            Failure::Store(error) => error.with_refusal(Refusal::Limit),
        };
        error.with_diagnostics(notes.report(file))
    }
}

/// An I/O error that stands for a limit, passed up through the `Read`s of the input.
#[derive(Debug)]
pub(crate) struct LimitExceeded(pub(crate) String);

impl fmt::Display for LimitExceeded {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for LimitExceeded {}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.downcast::<LimitExceeded>() {
            Ok(limit) => Failure::Limit(limit.0, None),
            Err(error) => Failure::Io(error),
        }
    }
}
