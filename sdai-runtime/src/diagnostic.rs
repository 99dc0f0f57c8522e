//! What reading a file or a schema found, with its place.

use std::fmt;
use std::sync::Arc;

pub use express_parser::Severity;

/// One remark about a place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) code: &'static str,
    pub(crate) message: String,
    pub(crate) file: Arc<str>,
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Diagnostic {
    /// An error, or a warning about something that has one sensible meaning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// A name for the kind of diagnostic, which stays the same between releases.
    pub fn code(&self) -> &str {
        self.code
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line as usize
    }

    /// The column, counted from 1.
    pub fn column(&self) -> usize {
        self.column as usize
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            severity,
            code,
            message,
            file,
            line,
            column,
        } = self;
        let severity = if *severity == Severity::Error {
            "error"
        } else {
            "warning"
        };
        write!(
            formatter,
            "{severity}[{code}]: {message} ({file}:{line}:{column})"
        )
    }
}

/// A line and a column, both counted from 1. Columns count bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TextPosition {
    pub(crate) line: u64,
    pub(crate) column: u64,
}

impl TextPosition {
    pub(crate) const START: TextPosition = TextPosition { line: 1, column: 1 };
}
