//! Reading and writing exchange files: the clear text encoding of ISO 10303-21.
//!
//! [`Model::read`] and [`Model::write`] are the short way. [`ReadOptions`] and [`WriteOptions`] add
//! any `Read` or `Write`, recovery, strictness, encodings, limits and progress. A [`Reader`] shows
//! the header before the schema is chosen, and can [stream](Reader::stream) a file of any size.
//!
//! ```
//! use sdai_runtime::Schema;
//! use sdai_runtime::part21::{ReadOptions, WriteOptions};
//!
//! let schema = Schema::parse("SCHEMA notes; ENTITY note; text : STRING; END_ENTITY; END_SCHEMA;")?;
//! let file = r"ISO-10303-21; HEADER;
//!     FILE_DESCRIPTION((''),'2;1'); FILE_NAME('','',(''),(''),'','',''); FILE_SCHEMA(('NOTES'));
//!     ENDSEC; DATA; #7=note('C:\work'); ENDSEC; END-ISO-10303-21;";
//!
//! let model = ReadOptions::new().open_reader(file.as_bytes(), "notes.stp")?.read(&schema)?;
//! let codes: Vec<_> = model.diagnostics().iter().map(|found| found.code()).collect();
//! assert_eq!(codes, ["lower-case", "stray-backslash"]);
//!
//! let mut written = Vec::new();
//! WriteOptions::new().write_to(&model, &mut written)?;
//! assert!(String::from_utf8_lossy(&written).contains(r"#7=NOTE('C:\\work');"));
//! # Ok::<(), sdai_runtime::Error>(())
//! ```

mod header;
mod input;
mod limits;
mod notes;
mod read;
mod record;
mod syntax;
mod threads;
mod write;
#[cfg(feature = "archives")]
mod zip;

use std::path::Path;

pub use self::limits::Limits;
pub use self::read::{ReadOptions, Reader, Stream};
pub use self::record::StreamedInstance;
#[doc(hidden)]
pub use self::write::replace_file;
pub use self::write::{Packing, WriteOptions};
#[cfg(doc)]
use crate::ErrorCode::*;
pub use crate::error::Refusal;
pub use crate::store::metadata::{
    Anchor, DataSection, ExternalReference, Header, Parameter, Record, Sections,
};
use crate::{Diagnostic, Model, Result, Schema};

impl Model {
    /// Reads an exchange file, which may be packed as zip or gzip.
    ///
    /// Text that does not conform but has only one meaning is read as meant. Data that does not fit
    /// the schema is kept. [`Model::diagnostics`] reports both.
    ///
    /// # Errors
    /// If anything in the file could not be kept, if the file names another schema, or if it cannot
    /// be read. [`Error::refusal`](crate::Error::refusal) says which.
    pub fn read(schema: &Schema, path: impl AsRef<Path>) -> Result<Model> {
        ReadOptions::new().read(schema, path)
    }

    /// Writes the model as a conforming exchange file, packed if the extension says so (see
    /// [`Packing::of_path`]). [`WriteOptions::write`] also returns any warnings.
    ///
    /// # Errors
    /// [`System`] if the file cannot be written. Any old file is then
    /// untouched.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        WriteOptions::new().write(self, path).map(drop)
    }

    /// The diagnostics from reading, in file order. Beyond a cap, the rest of each kind are
    /// summarised in one diagnostic.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.store().metadata.diagnostics
    }

    /// The header, for editing.
    ///
    /// # Errors
    /// [`AccessNotReadWrite`] if the model may not be changed now.
    pub fn header_mut(&mut self) -> Result<&mut Header> {
        let number = self.focus;
        Ok(&mut self
            .set_to_change(number)?
            .store_mut(number)
            .metadata
            .header)
    }

    /// The anchors, external references, data sections and signatures of the model's file.
    pub fn sections(&self) -> &Sections {
        &self.store().metadata.sections
    }
}
