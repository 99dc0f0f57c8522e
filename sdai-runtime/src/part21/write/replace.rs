//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

/// How many symbolic links are followed, as in Linux.
const MAX_LINKS: usize = 40;

/// Lets `write` fill a temporary file beside `path`, which then takes the place of `path`.
///
/// After an error or a panic the old file is untouched and the temporary one is gone. A symbolic
/// link stays a link. A replaced file keeps its permissions, except on Windows, where it gets those
/// of its folder. A device or a pipe is written to directly.
///
/// ```
/// use std::io::Write;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("report.txt");
/// sdai_runtime::part21::replace_file(&path, |file| file.write_all(b"all or nothing"))?;
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn replace_file<T, E: From<io::Error>>(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut File) -> Result<T, E>,
) -> Result<T, E> {
    let path = path.as_ref();
    if express_parser::is_reserved_name(path) {
        // Whoever writes `NUL` means the device, and whoever writes `nul.stp` does not.
        if path.extension().is_some() {
            let message = "Windows reserves this name for a device";
            return Err(io::Error::new(io::ErrorKind::InvalidFilename, message).into());
        }
        return write(&mut File::options().write(true).open(path)?);
    }
    let old = fs::metadata(path).ok();
    if let Some(old) = &old {
        // Renaming needs no permission on the old file, so opening it is what protects a read-only
        // file.
        let mut file = File::options().write(true).open(path)?;
        if !old.is_file() {
            return write(&mut file);
        }
    }
    let target = follow_links(path)?;
    let (mut temporary, mut file) = Temporary::beside(&target)?;
    if let Some(old) = &old {
        // Some file systems have no permissions to set, and the data matters more.
        let _ = file.set_permissions(old.permissions());
    }
    let result = write(&mut file)?;
    if old.is_some() {
        // Otherwise a crash soon after the rename could leave neither the old data nor the new.
        file.sync_data()?;
    }
    drop(file);
    once_released(is_held_open, || fs::rename(&temporary.path, &target))?;
    temporary.is_renamed = true;
    Ok(result)
}

/// Whether renaming failed as it does on Windows while another program has either file open.
fn is_held_open(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    cfg!(windows)
        && matches!(
            error.raw_os_error(),
            Some(ACCESS_DENIED | SHARING_VIOLATION)
        )
}

/// Tries for two seconds, since virus scanners and indexers hold a new file for a moment.
fn once_released(
    is_held: impl Fn(&io::Error) -> bool,
    mut rename: impl FnMut() -> io::Result<()>,
) -> io::Result<()> {
    let mut pauses = (0..11).map(|step| Duration::from_millis(1 << step));
    loop {
        match (rename(), pauses.next()) {
            (Err(error), Some(pause)) if is_held(&error) => thread::sleep(pause),
            (Err(error), None) if is_held(&error) => {
                let message = format!("{error}; close any program that has the file open");
                return Err(io::Error::new(error.kind(), message));
            }
            (outcome, _) => return outcome,
        }
    }
}

/// Unlike `canonicalize`, this works when the last link leads to a file that is yet to be made.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(next) => path = path.parent().unwrap_or(&path).join(next),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

struct Temporary {
    path: PathBuf,
    is_renamed: bool,
}

impl Temporary {
    fn beside(target: &Path) -> io::Result<(Self, File)> {
        let mut attempt = 0_u32;
        loop {
            let path = target.with_file_name(format!(".sdai-{}-{attempt}.tmp", std::process::id()));
            match File::create_new(&path) {
                Ok(file) => {
                    return Ok((
                        Self {
                            path,
                            is_renamed: false,
                        },
                        file,
                    ));
                }
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
                Err(error) => return Err(error),
            }
        }
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if !self.is_renamed {
            let _ = fs::remove_file(&self.path);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::ErrorKind::{NotFound, PermissionDenied};

    use super::*;

    /// Renaming fails in these ways, and then works.
    fn outcome(failures: &[io::ErrorKind]) -> io::Result<()> {
        let mut failures = failures.iter();
        once_released(
            |error| error.kind() == PermissionDenied,
            || failures.next().map_or(Ok(()), |&kind| Err(kind.into())),
        )
    }

    #[test]
    fn only_a_held_file_is_waited_for_and_not_for_ever() {
        outcome(&[PermissionDenied; 3]).unwrap();
        assert_eq!(outcome(&[NotFound]).unwrap_err().kind(), NotFound);
        let error = outcome(&[PermissionDenied; 20]).unwrap_err();
        assert_eq!(error.kind(), PermissionDenied);
        assert!(error.to_string().ends_with("has the file open"));
    }
}
