//! Where a repository is.

#[cfg_attr(not(feature = "postgres"), allow(dead_code))]
pub(crate) mod keys;
pub(crate) mod url;

use std::ffi::OsStr;
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use self::url::Url;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{Error, ErrorCode, Result};

/// Where a repository is: a SQLite file, or a PostgreSQL database. Neither `Display` nor `Debug`
/// shows a password.
///
/// ```
/// use sdai_runtime::session::Location;
///
/// let shared = Location::parse("postgres://design:secret@db.example/plant?sslmode=verify-full")?;
/// assert_eq!(shared.to_string(), "postgres://design@db.example/plant?sslmode=verify-full");
/// assert_eq!(Location::parse("work/plant.sdai")?.default_name(), "plant");
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Location(pub(crate) Target);

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Target {
    File(PathBuf),
    Server(Url),
}

impl Location {
    /// A SQLite file, whatever its name looks like.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Target::File(path.into()))
    }

    /// A URL that begins with `postgres://` or `postgresql://`, or else the path of a file.
    ///
    /// # Errors
    /// [`InvalidValue`] for a faulty URL, or a URL of another kind. The message does not repeat the
    /// URL.
    pub fn parse(text: impl AsRef<OsStr>) -> Result<Self> {
        let text = text.as_ref();
        let lossy = text.to_string_lossy();
        let lower = lossy.to_ascii_lowercase();
        let mut schemes = ["postgres://", "postgresql://"].into_iter();
        if let Some(scheme) = schemes.find(|scheme| lower.starts_with(scheme)) {
            return Ok(Self(Target::Server(Url::parse(&lossy[scheme.len()..])?)));
        }
        // Taken for a path, a mistyped URL would be shown with its password.
        let signs = ["://", "password=", "postgres:", "postgresql:"];
        let has_login = lower.split_once(':').is_some_and(|(user, rest)| {
            // A single letter before the colon is a Windows drive.
            user.len() > 1 && !user.contains(['/', '\\']) && rest.contains('@')
        });
        if lower.is_empty() || has_login || signs.iter().any(|sign| lower.contains(sign)) {
            let message =
                "a repository's location is a path, or a URL that begins with postgres://";
            return Err(Error::new(ErrorCode::InvalidValue, message));
        }
        Ok(Self::file(text))
    }

    /// The path, if the location is a file.
    pub fn path(&self) -> Option<&Path> {
        match &self.0 {
            Target::File(path) => Some(path),
            Target::Server(_) => None,
        }
    }

    /// A default name for the repository: the file's name without its extension, or the database's
    /// name. `sdai` is the name of the SDAI's own repository, so it becomes `repository`.
    pub fn default_name(&self) -> String {
        let name = match &self.0 {
            Target::File(path) => path.file_stem().map(OsStr::to_string_lossy),
            Target::Server(url) => url.setting("dbname").map(Into::into),
        };
        let name = name.filter(|name| !["", "sdai"].contains(&&**name));
        name.map_or_else(|| "repository".to_owned(), Into::into)
    }

    /// The same location, reached through one connection at a time, as with `connections=1` in a
    /// URL. This suits a pool with few connections. A file is not affected.
    ///
    /// A transaction then gives up its snapshot when it creates a model or a schema instance, or
    /// fails to commit. After that, loading a model that another writer has changed is a
    /// [conflict](Error::is_conflict).
    #[must_use]
    pub fn with_single_connection(mut self) -> Self {
        if let Target::Server(url) = &mut self.0 {
            url.settings.insert("connections", "1".to_owned());
        }
        self
    }

    pub(crate) fn has_single_connection(&self) -> bool {
        matches!(&self.0, Target::Server(url) if url.setting("connections") == Some("1"))
    }

    /// The same location, independent of later changes to the working directory.
    pub(crate) fn fixed(&self) -> Self {
        let absolute = self.path().and_then(|path| std::path::absolute(path).ok());
        absolute.map_or_else(|| self.clone(), Self::file)
    }

    /// Whether both are known to be the same location.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        let real = |location: &Self| location.path()?.canonicalize().ok();
        self.to_string() == other.to_string()
            || real(self).is_some_and(|it| Some(it) == real(other))
    }

    pub(crate) fn lacks_feature(&self) -> Error {
        let feature = self.path().map_or("postgres", |_| "sqlite");
        let message = format!("sdai-runtime was built without its feature `{feature}`");
        Error::new(ErrorCode::FunctionNotAvailable, message)
    }
}

impl FromStr for Location {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Target::File(path) => path.display().fmt(formatter),
            Target::Server(url) => formatter.write_str(&url.shown),
        }
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Location({self})")
    }
}
