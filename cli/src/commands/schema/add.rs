//! `sdai schema add`.

use std::fs;
use std::path::{Path, PathBuf};

use sdai_runtime::Catalog;

use super::{ensure_replaceable, install, user_folder};
use crate::outcome::{Failure, Outcome, Result};
use crate::output::{say, say_error, say_note};

/// A file to copy into the user's folder.
struct Addition {
    schemas: Vec<String>,
    text: Vec<u8>,
    target: PathBuf,
}

/// Every file is checked before any is copied.
pub(super) fn run(files: &[PathBuf], force: bool) -> Result {
    let at_hand = Catalog::from_env();
    let mut additions = Vec::new();
    for file in files {
        let text = fs::read(file).map_err(|cause| Failure::file("read", file, cause))?;
        let schemas = schemas_in(file);
        if schemas.is_empty() {
            say_error(&format!("{} declares no SCHEMA", file.display()));
            return Ok(Outcome::Faults);
        }
        // The files may interface each other.
        let catalog = Catalog::new(files.iter().chain(at_hand.places()));
        if let Some(error) = schemas
            .iter()
            .find_map(|name| catalog.load_from(file, name).err())
        {
            say_error(&error);
            return Ok(Outcome::Faults);
        }
        let target = target_for(file, &schemas, &text, &additions)?;
        ensure_replaceable(&target, |old| force || old == text)?;
        additions.push(Addition {
            schemas,
            text,
            target,
        });
    }
    for addition in &additions {
        install(&addition.target, &addition.text)?;
        let (schemas, target) = (addition.schemas.join(", "), addition.target.display());
        say(format_args!("added {schemas} as {target}"));
    }
    for Addition {
        schemas, target, ..
    } in &additions
    {
        for name in schemas {
            if let Ok(found) = at_hand.find(name)
                && found.path() != target
            {
                say_note(format_args!(
                    "a file that names only {name} gets {}; name the new one with --schema",
                    found.path().display()
                ));
            }
            if at_hand.load_from(target, name).is_err() {
                say_note(format_args!(
                    "{name} cannot be used until the schemas that it interfaces are added too"
                ));
            }
        }
    }
    Ok(Outcome::Clean)
}

fn schemas_in(file: &Path) -> Vec<String> {
    let entries = Catalog::new([file]).entries();
    entries
        .iter()
        .map(|entry| entry.name().to_owned())
        .collect()
}

/// The file's own name, or else that of its first schema. In a module library every file is called
/// `arm.exp` or `mim.exp`.
fn target_for(
    file: &Path,
    schemas: &[String],
    text: &[u8],
    additions: &[Addition],
) -> Result<PathBuf> {
    let (folder, first) = (user_folder()?, schemas[0].to_lowercase());
    let is_free = |target: &PathBuf| {
        // Windows and macOS ignore the case of names.
        let folded = |path: &Path| path.to_string_lossy().to_lowercase();
        let is_taken =
            |other: &Addition| folded(&other.target) == folded(target) && other.text != text;
        let is_kept = |old: &String| schemas.iter().any(|new| new.eq_ignore_ascii_case(old));
        !express_parser::is_reserved_name(target)
            && !additions.iter().any(is_taken)
            && schemas_in(target).iter().all(is_kept)
    };
    let own = folder.join(file.file_name().unwrap_or_default());
    let numbered = (2..).map(|number| folder.join(format!("{first}-{number}")));
    let names = [own, folder.join(&first)].into_iter().chain(numbered);
    let mut targets = names.map(|name| name.with_extension("exp"));
    Ok(targets.find(is_free).expect("the numbers do not run out"))
}
