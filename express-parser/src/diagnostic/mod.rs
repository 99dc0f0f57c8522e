//! What is wrong with a text, and where.

pub(crate) mod codes;
mod render;
pub(crate) mod suggest;

use std::fmt;
use std::sync::Arc;

pub(crate) use self::codes::Code;
pub(crate) use self::suggest::Suggester;
use crate::{Span, Text};

/// How grave a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The text breaks a rule, but has one sensible meaning.
    Warning,
    /// The text has no meaning, or not one that its schema allows.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Severity::Warning => "warning",
            Severity::Error => "error",
        })
    }
}

/// One fault. `Display` shows it as a compiler would, with its source line.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    severity: Severity,
    code: Code,
    message: String,
    place: Text,
    label: Option<String>,
    related: Option<(Text, String)>,
    help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(
        severity: Severity,
        code: Code,
        place: Text,
        message: impl Into<String>,
    ) -> Self {
        Self(Box::new(Details {
            severity,
            code,
            message: message.into(),
            place,
            label: None,
            related: None,
            help: None,
        }))
    }

    pub(crate) fn error(code: Code, place: Text, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, place, message)
    }

    pub(crate) fn warning(code: Code, place: Text, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, place, message)
    }

    pub(crate) fn into_error(mut self) -> Self {
        self.0.severity = Severity::Error;
        self
    }

    pub(crate) fn into_warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    /// Adds the words that stand under its place.
    pub(crate) fn with_label(mut self, label: impl Into<String>) -> Self {
        self.0.label = Some(label.into());
        self
    }

    /// Adds a second label.
    pub(crate) fn with_related(mut self, place: Text, label: impl Into<String>) -> Self {
        self.0.related = Some((place, label.into()));
        self
    }

    pub(crate) fn with_help(mut self, help: impl Into<Option<String>>) -> Self {
        self.0.help = help.into();
        self
    }

    /// Error or warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Whether it is an error.
    pub fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    /// Its kind: one of [`DIAGNOSTIC_CODES`](crate::DIAGNOSTIC_CODES).
    pub fn code(&self) -> &'static str {
        self.0.code.as_str()
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The words that stand under its place, such as the type of the expression there.
    #[doc(hidden)]
    pub fn label(&self) -> Option<&str> {
        self.0.label.as_deref()
    }

    /// What to do about it, such as the name that may have been meant.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The name of its source.
    pub fn file(&self) -> &str {
        self.0.place.source.name()
    }

    /// The text that it points at.
    pub fn span(&self) -> Span {
        self.0.place.span
    }

    /// Its line, counted from 1.
    pub fn line(&self) -> usize {
        self.0.place.line()
    }

    /// Its column in characters, counted from 1.
    pub fn column(&self) -> usize {
        render::column(&self.0.place)
    }
}

/// Why a schema or a body cannot be used. `Display` and `Debug` show the diagnostics as a compiler
/// would, so that it reads well as the result of a build script's `main`.
#[derive(Clone)]
pub struct Error(Arc<[Diagnostic]>);

impl Error {
    /// Keeps the errors among these diagnostics, if there are any.
    #[doc(hidden)]
    pub fn among<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Option<Self> {
        let mut errors: Vec<_> = diagnostics
            .into_iter()
            .filter(|found| found.is_error())
            .cloned()
            .collect();
        errors.sort_by_key(Diagnostic::span);
        (!errors.is_empty()).then(|| Self(errors.into()))
    }

    /// The errors, in text order. There is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(Arc::new([diagnostic]))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&render::all(&self.0))
    }
}

impl std::error::Error for Error {}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
