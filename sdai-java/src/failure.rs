//! Why a call failed.

use sdai_runtime::{Error, ErrorCode};

pub(crate) type Outcome<T> = Result<T, Failure>;

pub(crate) enum Failure {
    Runtime(Error),
    /// A fault that only a caller in Java can make.
    Binding(ErrorCode, Box<str>),
}

impl Failure {
    pub(crate) fn code(&self) -> ErrorCode {
        match self {
            Self::Runtime(error) => error.code(),
            Self::Binding(code, _) => *code,
        }
    }

    pub(crate) fn message(&self) -> String {
        match self {
            Self::Runtime(error) => error.to_string(),
            Self::Binding(_, message) => message.to_string(),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Runtime(error)
    }
}

#[cold]
pub(crate) fn fail<T>(code: ErrorCode, message: impl Into<Box<str>>) -> Outcome<T> {
    Err(Failure::Binding(code, message.into()))
}

/// For a request that the classes of this version never make.
pub(crate) fn malformed<T>() -> Outcome<T> {
    let message = "the jar and the native library are of different versions";
    fail(ErrorCode::System, message)
}
