//! Why generating failed.

use std::path::Path;
use std::{fmt, io};

/// Why no code was generated.
///
/// `Debug` prints the same as `Display`, so an error that the `main` of a build script returns
/// reads like a compiler's.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The EXPRESS text has errors.
    #[error(transparent)]
    Express(#[from] express_parser::Error),
    /// A file could not be read or written. The message names the file.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// An option is malformed, or does not fit the schemas.
    #[error("{0}")]
    Options(String),
}

impl Error {
    pub(crate) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| io::Error::new(cause.kind(), format!("{}: {cause}", path.display())).into()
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
