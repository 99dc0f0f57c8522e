//! Making a schema from EXPRESS text.

use std::path::Path;

use express_parser::{SchemaSet, Source};

use crate::{Error, Result, Schema};

impl Schema {
    /// Parses the text of a schema.
    ///
    /// # Errors
    /// `SD_NDEF`, with each fault and its place in the message.
    pub fn parse(text: &str) -> Result<Self> {
        Ok(express_parser::Schema::parse(text.to_owned())?.into())
    }

    /// Reads an EXPRESS file. Of several schemas in it, the last that no other interfaces is taken.
    ///
    /// # Errors
    /// `SY_ERR` if the file cannot be read; `SD_NDEF` if the schema has faults.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let source = Source::read(path).map_err(|cause| Error::io("read", path, &cause))?;
        let set = SchemaSet::parse([source]);
        Ok(set.main_schema()?.into())
    }
}
