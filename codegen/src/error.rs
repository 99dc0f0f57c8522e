//! Why generating failed.

use std::path::Path;
use std::{fmt, io};

/// Why no code was generated.
///
/// `Debug` prints the same as `Display`, so an error that the `main` of a build script returns
/// reads like a compiler's.
#[non_exhaustive]
pub enum Error {
    /// The EXPRESS text has errors.
    Express(express_parser::Error),
    /// A file could not be read or written. The message names the file.
    Io(io::Error),
    /// An option is malformed, or does not fit the schemas.
    Options(String),
}

impl Error {
    pub(crate) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| io::Error::new(cause.kind(), format!("{}: {cause}", path.display())).into()
    }
}

impl From<express_parser::Error> for Error {
    fn from(error: express_parser::Error) -> Self {
        Self::Express(error)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Express(error) => fmt::Display::fmt(error, formatter),
            Self::Io(error) => fmt::Display::fmt(error, formatter),
            Self::Options(message) => formatter.write_str(message),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Io(error) => error.source(),
            Self::Express(_) | Self::Options(_) => None,
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The lines of a diagnostic are aligned, and `main` has already printed "Error: ".
        if matches!(self, Self::Express(_)) {
            writeln!(formatter, "the EXPRESS text has errors")?;
        }
        fmt::Display::fmt(self, formatter)
    }
}
