//! What a build script tells Cargo, and how it clears away what an earlier run generated.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fs, io};

use express_parser::Diagnostic;

use crate::Error;
use crate::output::is_marked;

/// Cargo repeats a script's warnings in every build, so there must be few.
const SHOWN: usize = 3;
/// The file in `OUT_DIR` that lists what the script generated, each with the number of its call.
const RECORD: &str = "sdai-codegen.txt";

/// The files of each call of `compile` in this run. A script may make several.
static CALLS: Mutex<Vec<Vec<PathBuf>>> = Mutex::new(Vec::new());

pub(crate) fn warn(warnings: &[Diagnostic]) {
    for warning in warnings.iter().take(SHOWN) {
        let (file, line, column) = (warning.file(), warning.line(), warning.column());
        let message = warning.message().replace(['\r', '\n'], " ");
        println!("cargo:warning={file}:{line}:{column}: {message}");
    }
    if let Some(more @ 1..) = warnings.len().checked_sub(SHOWN) {
        println!("cargo:warning=and {more} more, which `sdai check` lists");
    }
}

/// Records the files that a call has generated, and removes the stale files of the last run. Does
/// nothing outside a build script.
pub(crate) fn remove_stale(files: Vec<PathBuf>) -> Result<(), Error> {
    // Cargo sets OUT_DIR for tests too, but the target's configuration only for build scripts.
    let (Some(out_dir), Some(_)) = (env::var_os("OUT_DIR"), env::var_os("CARGO_CFG_TARGET_OS"))
    else {
        return Ok(());
    };
    let mut calls = CALLS.lock().unwrap_or_else(PoisonError::into_inner);
    calls.push(files);
    let out_dir = fs::canonicalize(&out_dir).unwrap_or(out_dir.into());
    let record = out_dir.join(RECORD);
    let earlier = fs::read_to_string(&record).unwrap_or_default();
    let entries = earlier.lines().filter_map(|line| {
        let (call, path) = line.split_once(' ')?;
        Some((Path::new(path), call.parse().ok()?))
    });
    let mut entries: BTreeMap<&Path, usize> = entries.collect();
    for (call, files) in calls.iter().enumerate() {
        entries.extend(files.iter().map(|file| (file.as_path(), call)));
    }
    let mut text = String::new();
    for (path, call) in entries {
        // A later call may never come, so its files in OUT_DIR are removed now. If the call does
        // come, writing them again costs nothing.
        let is_due = call < calls.len() || path.starts_with(&out_dir);
        if is_due && calls.iter().flatten().all(|file| file != path) {
            remove(path).map_err(Error::io(path))?;
        } else {
            text += &format!("{call} {}\n", path.display());
        }
    }
    fs::write(&record, text).map_err(Error::io(&record))
}

/// Removes a generated file, unless the user has since made the module their own.
fn remove(path: &Path) -> io::Result<()> {
    let is_copy = path.to_string_lossy().ends_with(".exp.txt");
    match fs::read_to_string(path) {
        Ok(text) if is_copy || is_marked(&text) => fs::remove_file(path),
        _ => Ok(()),
    }
}
