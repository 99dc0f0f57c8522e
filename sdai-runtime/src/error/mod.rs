//! The one error type of the runtime.

mod code;
mod operation;

use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex};

pub use self::code::ErrorCode;
pub use self::operation::Operation;
use crate::object::SchemaOfBase;
use crate::part21::Refusal;
use crate::{Diagnostic, Model, ObjectId, Schema};

/// The result of an operation of the runtime.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. A failed operation has changed nothing.
///
/// `Debug` prints the message too, so that returning an error from `main` reads well.
#[derive(Clone, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
struct Details {
    code: ErrorCode,
    message: String,
    diagnostics: Vec<Diagnostic>,
    /// Not a `source`, because the message includes it.
    io_kind: Option<std::io::ErrorKind>,
    refusal: Option<Refusal>,
    base: Option<ObjectId>,
    schema_of_base: Option<SchemaOfBase>,
    operation: Option<Operation>,
    /// Its place in the record of its session.
    event: Option<usize>,
    /// What a failed import was given. The error's clones share it.
    model: Option<Arc<Mutex<Option<Model>>>>,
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
            schema_of_base: None,
            operation: None,
            event: None,
            model: None,
        }))
    }

    /// A failure to `verb` the file at `path`.
    pub(crate) fn io(verb: &str, path: impl AsRef<Path>, cause: &std::io::Error) -> Self {
        let message = format!("cannot {verb} {}: {cause}", path.as_ref().display());
        std::io::Error::new(cause.kind(), message).into()
    }

    pub(crate) fn with_io_kind(mut self, kind: std::io::ErrorKind) -> Self {
        self.0.io_kind = Some(kind);
        self
    }

    /// Begins its message with the place that it is about.
    pub(crate) fn about(mut self, place: impl fmt::Display) -> Self {
        self.0.message = format!("{place}: {}", self.0.message);
        self
    }

    pub(crate) fn with_diagnostics(mut self, diagnostics: Vec<Diagnostic>) -> Self {
        self.0.diagnostics = diagnostics;
        self
    }

    pub(crate) fn with_model(mut self, model: Model) -> Self {
        self.0.model = Some(Arc::new(Mutex::new(Some(model))));
        self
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

    /// For a base that is an entity or an attribute.
    pub(crate) fn with_base_in(
        mut self,
        schema: &Schema,
        base: Option<impl Into<ObjectId>>,
    ) -> Self {
        self.0.schema_of_base = Some(SchemaOfBase(std::panic::AssertUnwindSafe(schema.clone())));
        self.with_any_base(base)
    }

    pub(crate) fn schema_of_base(&self) -> Option<&SchemaOfBase> {
        self.0.schema_of_base.as_ref()
    }

    pub(crate) fn with_operation(mut self, operation: Operation) -> Self {
        self.0.operation = Some(operation);
        self
    }

    pub(crate) fn event_mut(&mut self) -> &mut Option<usize> {
        &mut self.0.event
    }

    /// What it is about, where ISO 10303-22 gives its code a base.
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

    /// Whether another writer of a repository came first. Nothing has been written, and the changes
    /// are still in memory. Its code is `TR_NAVL`, and its base is what both have changed.
    pub fn is_conflict(&self) -> bool {
        self.0.code == ErrorCode::TransactionNotAvailable
    }

    /// The model that [`Session::import_model`](crate::session::Session::import_model) failed to
    /// import, as it was. Only one of an error's clones gets it.
    pub fn into_model(self) -> Option<Model> {
        self.0.model?.lock().ok()?.take()
    }

    /// Its indicator in ISO 10303-22.
    pub fn code(&self) -> ErrorCode {
        self.0.code
    }

    /// What reading had found when it failed. Empty for any other error.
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
