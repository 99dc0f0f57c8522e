//! Making a schema from EXPRESS text.

use std::path::Path;

use express_parser::{SchemaSet, Source, Summary};

use super::catalog::express_files;
use crate::{Result, Schema};

impl Schema {
    /// Parses the text of a schema.
    ///
    /// # Errors
    /// `SD_NDEF`, with each fault and its place in the message.
    pub fn parse(text: &str) -> Result<Self> {
        Ok(express_parser::Schema::parse(text.to_owned())?.into())
    }

    /// Reads an EXPRESS file, or those in and below a folder. Of several schemas there, the last that
    /// no other interfaces is taken. Schemas that a file interfaces are looked for in the files
    /// beside it.
    ///
    /// # Errors
    /// `SY_ERR` if a file cannot be read; `SD_NDEF` if the schema has faults.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let own = parse_files(path)?;
        let main = own.summaries().rfind(|schema| !schema.is_interfaced());
        match main.map(|schema| schema.name().to_owned()) {
            Some(name) => named(&with_siblings(own, path)?, &name),
            None => Ok(own.main_schema()?.into()),
        }
    }

    /// As [`Schema::load`], for the schema of this name.
    pub(super) fn load_named(path: &Path, name: &str) -> Result<Self> {
        named(&with_siblings(parse_files(path)?, path)?, name)
    }
}

/// A schema without the unrelated sources of its set, which is how the generator takes it too.
fn named(set: &SchemaSet, name: &str) -> Result<Schema> {
    let is_wanted = |schema: &Summary| schema.name().eq_ignore_ascii_case(name);
    let mut homes = set.independent_sets();
    homes.retain(|part| part.summaries().any(is_wanted));
    let home = if let [only] = &homes[..] { only } else { set };
    Ok(home.schema(name)?.into())
}

fn parse_files(place: &Path) -> Result<SchemaSet> {
    Ok(SchemaSet::parse(Source::read_all([place])?))
}

/// The set of a file, or that of its whole folder if it interfaces a schema that it lacks.
fn with_siblings(own: SchemaSet, path: &Path) -> Result<SchemaSet> {
    let is_declared = |name: &str| {
        own.summaries()
            .any(|schema| schema.name().eq_ignore_ascii_case(name))
    };
    let is_closed = own
        .summaries()
        .flat_map(|schema| schema.interfaces())
        .all(is_declared);
    if is_closed || path.is_dir() {
        return Ok(own);
    }
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    // Not those below it: the file may lie in a home folder.
    let siblings = express_files(folder.unwrap_or(Path::new(".")));
    Ok(SchemaSet::parse(Source::read_all(siblings)?))
}
