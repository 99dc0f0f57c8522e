//! The EXPRESS files in some places, and the schemas in them, found without parsing.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use express_parser::schema_names;

use crate::schema::editions::Edition;

/// How many levels of subfolders are searched. The STEP module library needs three.
pub(super) const MAX_DEPTH: usize = 4;

/// An EXPRESS file, and where the search came upon it.
#[derive(Clone, Debug)]
pub(super) struct Listed {
    pub(super) path: PathBuf,
    /// How many folders lie between its place and it.
    pub(super) depth: usize,
    /// Which of the places has it.
    pub(super) place: usize,
}

/// The head of a schema in a file.
#[derive(Clone, Debug)]
pub(super) struct Found {
    pub(super) name: String,
    pub(super) edition: Edition,
    pub(super) file: Listed,
    pub(super) size: u64,
}

/// The `.exp` files in the places and in their subfolders, nearest first. A place can also be a file.
pub(super) fn list(places: &[PathBuf], max_depth: usize) -> Vec<Listed> {
    let mut files = Vec::new();
    for (place, path) in places.iter().enumerate() {
        let mut add = |path, depth| files.push(Listed { path, depth, place });
        if path.is_file() {
            add(path.clone(), 0);
        }
        let mut folders = vec![path.clone()];
        for depth in 0..=max_depth {
            for path in std::mem::take(&mut folders).iter().flat_map(contents) {
                let ending = path.extension();
                if ending.is_some_and(|ending| ending.eq_ignore_ascii_case("exp")) && path.is_file()
                {
                    add(path, depth);
                } else if depth < max_depth && !is_hidden(&path) && path.is_dir() {
                    folders.push(path);
                }
            }
        }
    }
    files.sort_by_key(|file| (file.depth, file.place));
    files
}

fn contents(folder: &PathBuf) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn is_hidden(path: &Path) -> bool {
    (path.file_name()).is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// The schemas that begin within the first `limit` bytes of the files.
pub(super) fn scan(files: &[Listed], limit: usize) -> Vec<Found> {
    let mut found = Vec::new();
    for file in files {
        let mut bytes = Vec::new();
        let size = File::open(&file.path).and_then(|opened| {
            (&opened).take(limit as u64).read_to_end(&mut bytes)?;
            Ok(opened.metadata()?.len())
        });
        let Ok(size) = size else { continue };
        found.extend(schema_names(&bytes).into_iter().map(|head| Found {
            edition: Edition::of_text(&head.name, head.version.as_deref(), &bytes),
            name: head.name,
            file: file.clone(),
            size,
        }));
    }
    found
}
