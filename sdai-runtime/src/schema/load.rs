//! Making a schema from EXPRESS text.

use std::path::Path;

use express_parser::{SchemaSet, Source};

use super::catalog::express_files;
use crate::{Error, Result, Schema};

impl Schema {
    /// Parses the text of a schema.
    ///
    /// # Errors
    /// `SD_NDEF`, with each fault and its place in the message.
    pub fn parse(text: &str) -> Result<Self> {
        Ok(express_parser::Schema::parse(text.to_owned())?.into())
    }

    /// Reads an EXPRESS file, or a folder of them. Of several schemas there, the last that no other
    /// interfaces is taken. Schemas that a file interfaces are looked for in the files beside it.
    ///
    /// # Errors
    /// `SY_ERR` if a file cannot be read; `SD_NDEF` if the schema has faults.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let own = parse_files(path)?;
        let main = own.summaries().rfind(|schema| !schema.is_interfaced());
        match main.map(|schema| schema.name().to_owned()) {
            Some(name) => Ok(with_siblings(own, path)?.schema(&name)?.into()),
            None => Ok(own.main_schema()?.into()),
        }
    }

    /// As [`Schema::load`], for the schema of this name.
    pub(super) fn load_named(path: &Path, name: &str) -> Result<Self> {
        Ok(with_siblings(parse_files(path)?, path)?
            .schema(name)?
            .into())
    }
}

fn parse_files(place: &Path) -> Result<SchemaSet> {
    let mut files = express_files(place);
    if files.is_empty() {
        // Reading it will tell what is wrong with it.
        files.push(place.to_owned());
    }
    let read = |path| Source::read(path).map_err(|cause| Error::io("read", path, &cause));
    Ok(SchemaSet::parse(
        files.iter().map(read).collect::<Result<Vec<_>>>()?,
    ))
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
    parse_files(folder.unwrap_or(Path::new(".")))
}
