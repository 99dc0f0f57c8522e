//! Finds the EXPRESS files that a user means by some paths.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::Source;

/// The files among `paths`, and the `.exp` files in and below the folders among them, in the order
/// of their names. A file that is reached twice is listed once. An error names its path.
///
/// A folder without any `.exp` file is an error.
pub fn schema_files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        let (path, known) = (path.as_ref(), files.len());
        if fs::metadata(path).map_err(at(path))?.is_dir() {
            collect(path, &mut files)?;
        } else {
            files.push(path.to_owned());
        }
        if files.len() == known {
            return Err(at(path)(io::Error::new(
                io::ErrorKind::NotFound,
                "no .exp file in this folder",
            )));
        }
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    Ok(files)
}

/// Whether Windows takes what looks like the path of a file, such as `NUL` or `aux.rs`, for a
/// device. The names differ between its versions, so the system is asked.
#[doc(hidden)]
pub fn is_reserved_name(path: &Path) -> bool {
    let is_device = |path: &Path| path.as_os_str().as_encoded_bytes().starts_with(br"\\.\");
    cfg!(windows) && !is_device(path) && std::path::absolute(path).is_ok_and(|it| is_device(&it))
}

impl Source {
    /// Reads the [`schema_files`] of some paths. An error names its path.
    pub fn read_all(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> io::Result<Vec<Self>> {
        schema_files(paths)?
            .iter()
            .map(|file| Self::read(file).map_err(at(file)))
            .collect()
    }
}

/// Links to folders are not followed, since they can form a cycle.
fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    let mut entries: Vec<_> = fs::read_dir(folder)
        .and_then(Iterator::collect)
        .map_err(at(folder))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        if entry.file_type().map_err(at(&path))?.is_dir() {
            collect(&path, files)?;
        } else if path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("exp"))
        {
            files.push(path);
        }
    }
    Ok(())
}

fn at(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}
