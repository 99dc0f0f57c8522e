//! The one error type of the runtime.

mod code;
mod operation;
mod refusal;

use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::path::Path;
use std::sync::Arc;

pub use self::code::ErrorCode;
pub(crate) use self::operation::Function;
pub use self::operation::Operation;
pub use self::refusal::Refusal;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{Diagnostic, ObjectId};

/// The result of an operation of the runtime.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. A failed operation has changed nothing, except for an interrupted
/// commit ([`TransactionEndedAbnormally`]), of which some or all may have been stored.
///
/// `Debug` prints the message too, so that returning an error from `main` reads well.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    code: ErrorCode,
    message: String,
    diagnostics: Vec<Diagnostic>,
    /// Not a `source`, because the message includes it.
    io_kind: Option<std::io::ErrorKind>,
    refusal: Option<Refusal>,
    base: Option<ObjectId>,
    operation: Option<Operation>,
    /// The error's index among the error events of its session.
    event: Option<usize>,
    /// Values of types that higher layers define, such as the model of a failed import. The error's
    /// clones share them.
    attachments: Vec<Arc<dyn Any + Send + Sync + RefUnwindSafe>>,
}

impl Error {
    #[cold]
    pub(crate) fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            code,
            message: message.into(),
            diagnostics: Vec::new(),
            io_kind: None,
            refusal: None,
            base: None,
            operation: None,
            event: None,
            attachments: Vec::new(),
        }))
    }

    /// A failure to `verb` the file at `path`.
    pub(crate) fn io(verb: &str, path: impl AsRef<Path>, cause: &std::io::Error) -> Self {
        let message = format!("cannot {verb} {}: {cause}", path.as_ref().display());
        std::io::Error::new(cause.kind(), message).into()
    }

    pub(crate) fn session_closed() -> Self {
        Self::new(ErrorCode::SessionNotOpen, "the session has been closed")
    }

    pub(crate) fn with_io_kind(mut self, kind: std::io::ErrorKind) -> Self {
        self.0.io_kind = Some(kind);
        self
    }

    /// Prefixes the message with the place of the error.
    pub(crate) fn about(mut self, place: impl fmt::Display) -> Self {
        self.0.message = format!("{place}: {}", self.0.message);
        self
    }

    pub(crate) fn with_diagnostics(mut self, diagnostics: Vec<Diagnostic>) -> Self {
        self.0.diagnostics = diagnostics;
        self
    }

    pub(crate) fn with_attachment(mut self, value: impl Any + Send + Sync + RefUnwindSafe) -> Self {
        self.0.attachments.push(Arc::new(value));
        self
    }

    /// The last attachment of the type `T`.
    pub(crate) fn attachment<T: Any>(&self) -> Option<&T> {
        let mut attachments = self.0.attachments.iter().rev();
        attachments.find_map(|value| <dyn Any>::downcast_ref(&**value))
    }

    pub(crate) fn with_refusal(mut self, refusal: Refusal) -> Self {
        self.0.refusal = Some(refusal);
        self
    }

    pub(crate) fn with_base(self, base: impl Into<ObjectId>) -> Self {
        self.with_any_base(Some(base))
    }

    pub(crate) fn with_any_base(mut self, base: Option<impl Into<ObjectId>>) -> Self {
        self.0.base = base.map(Into::into);
        self
    }

    pub(crate) fn with_operation(mut self, operation: Operation) -> Self {
        self.0.operation = Some(operation);
        self
    }

    pub(crate) fn event_mut(&mut self) -> &mut Option<usize> {
        &mut self.0.event
    }

    /// The object that the error is about, if ISO 10303-22 defines a base for its code.
    pub fn base(&self) -> Option<ObjectId> {
        self.0.base
    }

    /// The operation of ISO 10303-22 that failed, if the method is one.
    pub fn operation(&self) -> Option<Operation> {
        self.0.operation
    }

    /// Why a file was not read. `None` for any other error.
    pub fn refusal(&self) -> Option<Refusal> {
        self.0.refusal
    }

    /// Whether another writer of a repository committed first. Nothing has been written, and the
    /// changes are still in memory. The error's code is [`TransactionNotAvailable`], and its base
    /// is the object that both writers changed.
    pub fn is_conflict(&self) -> bool {
        self.0.code == ErrorCode::TransactionNotAvailable
    }

    /// The error code: an indicator of ISO 10303-22.
    pub fn code(&self) -> ErrorCode {
        self.0.code
    }

    /// The diagnostics that a failed read had collected. Empty for any other error.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }

    /// What the operating system said, if input or output failed.
    pub fn io_kind(&self) -> Option<std::io::ErrorKind> {
        self.0.io_kind
    }
}

/// The end of a message about an unknown name: the nearest of the `known` ones, if any is near.
pub(crate) fn did_you_mean<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let nearest = express_parser::closest_name(name, known);
    nearest.map_or_else(String::new, |nearest| {
        format!("; did you mean `{nearest}`?")
    })
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{self} [{}]", self.code())
    }
}

impl From<std::io::Error> for Error {
    fn from(cause: std::io::Error) -> Self {
        Self::new(ErrorCode::System, cause.to_string()).with_io_kind(cause.kind())
    }
}

impl From<express_parser::Error> for Error {
    fn from(error: express_parser::Error) -> Self {
        Self::new(ErrorCode::SchemaNotDefined, error.to_string())
    }
}
