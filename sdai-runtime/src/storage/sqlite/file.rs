//! What SQLite leaves to its caller: checking that a path still names the same file, and creating a
//! file atomically.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::{Error, ErrorCode, Result};

/// A file at one moment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stamp {
    /// Zero on systems that do not let an open file be replaced.
    pub(super) identity: (u64, u64),
    length: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    pub(super) fn of(path: &Path) -> Result<Self> {
        let metadata = fs::metadata(path).map_err(|cause| {
            let error = match cause.kind() {
                ErrorKind::NotFound => {
                    Error::new(ErrorCode::NoSuchRepository, "there is no such file")
                }
                _ => Error::new(ErrorCode::RepositoryNotAvailable, cause.to_string()),
            };
            error.with_io_kind(cause.kind())
        })?;
        if !metadata.is_file() {
            return Err(no_repository());
        }
        #[cfg(unix)]
        let identity = {
            use std::os::unix::fs::MetadataExt;
            (metadata.dev(), metadata.ino())
        };
        #[cfg(not(unix))]
        let identity = (0, 0);
        Ok(Self {
            identity,
            length: metadata.len(),
            modified: metadata.modified().ok(),
        })
    }
}

pub(super) fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The log or journal beside a file. Without one, the file has no writer and is complete.
pub(super) fn log_of(path: &Path) -> Option<PathBuf> {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let logs = ["-wal", "-journal"].map(|suffix| with_suffix(&path, suffix));
    logs.into_iter().find(|log| log.exists())
}

/// The log beside a file, if it has no `-shm` index. Then no program has the file open, as when the
/// file and its log have been copied.
pub(super) fn unindexed_log(path: &Path) -> Option<PathBuf> {
    let path = path.canonicalize().ok()?;
    let log = with_suffix(&path, "-wal");
    (log.exists() && !with_suffix(&path, "-shm").exists()).then_some(log)
}

/// Fails if there is a file, or a leftover log, which SQLite would apply to a new file.
pub(super) fn ensure_vacant(path: &Path) -> Result<()> {
    let message = match log_of(path) {
        _ if path.symlink_metadata().is_ok() => "the file exists already".to_owned(),
        Some(log) => format!(
            "{} is left from another repository: put it beside that one, or remove it",
            log.display()
        ),
        None => return Ok(()),
    };
    Err(Error::new(ErrorCode::DuplicateRepository, message))
}

/// Gives a finished file its name, unless another file has taken the name meanwhile.
pub(super) fn publish(draft: &Path, path: &Path) -> Result<()> {
    if fs::hard_link(draft, path).is_err() {
        // Not every file system has hard links.
        ensure_vacant(path)?;
        fs::rename(draft, path).map_err(|cause| system("create", &cause))?;
    }
    // Not every system can sync a folder.
    let _ = (path.parent()).map(|folder| File::open(folder).and_then(|it| it.sync_all()));
    Ok(())
}

pub(super) fn no_repository() -> Error {
    Error::new(ErrorCode::NoSuchRepository, "this is not a repository")
}

pub(super) fn system(verb: &str, cause: &io::Error) -> Error {
    Error::io(verb, "the file", cause)
}
