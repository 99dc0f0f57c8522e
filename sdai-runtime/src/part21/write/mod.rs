//! From a model to a conforming file.

mod instances;
mod packing;
mod replace;
mod structure;
pub(super) mod tokens;
#[cfg(feature = "archives")]
mod zip;

use std::io::Write;
use std::path::Path;

use self::packing::Contents;
pub use self::packing::Packing;
pub use self::replace::replace_file;
use self::structure::Plan;
use super::notes::Notes;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::progress::{Listener, Progress};
use crate::store::Store;
use crate::{Diagnostic, Error, Model, Result};

/// How to write a file. The defaults are those of [`Model::write`].
///
/// The text is conforming ASCII with one instance to a line, and the same model always gives the
/// same text. Instances keep their names and their order.
///
/// ```
/// use sdai_runtime::part21::WriteOptions;
/// use sdai_runtime::{Model, Schema};
///
/// let schema = Schema::parse("SCHEMA notes; ENTITY note; text : STRING; END_ENTITY; END_SCHEMA;")?;
/// let mut model = Model::new(&schema);
/// model.create("note", [("text", "45°".into())])?;
///
/// let mut file = Vec::new();
/// WriteOptions::new().write_to(&model, &mut file)?;
/// assert!(String::from_utf8_lossy(&file).contains(r"#1=NOTE('45\X2\00B0\X0\');"));
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct WriteOptions {
    packing: Option<Packing>,
    threads: usize,
    listener: Listener,
}

impl WriteOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the packing, whatever the file's extension. Without this option, a `Write` gets plain
    /// text.
    pub fn packing(mut self, packing: Packing) -> Self {
        self.packing = Some(packing);
        self
    }

    /// How many threads make the text, as in [`ReadOptions::threads`](super::ReadOptions::threads).
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Calls `callback` on the caller's thread after each block of instances.
    pub fn progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.listener = Listener::new(callback);
        self
    }

    /// Writes a temporary file beside `path`, renames it to `path`, and returns any warnings.
    ///
    /// # Errors
    /// [`System`] if the file cannot be written, and [`InvalidValue`] if
    /// the header has been given something that a file cannot spell, or if the file is a repository
    /// of the model's session. Any old file is then untouched.
    pub fn write(&self, model: &Model, path: impl AsRef<Path>) -> Result<Vec<Diagnostic>> {
        model.store_set.ensure_no_repository_at(path.as_ref())?;
        self.write_with(model, &[], path.as_ref(), None)
    }

    /// Writes to any `Write` and flushes it, and returns any warnings. The writer need not be
    /// buffered.
    ///
    /// # Errors
    /// The errors of [`WriteOptions::write`].
    pub fn write_to(&self, model: &Model, mut out: impl Write) -> Result<Vec<Diagnostic>> {
        self.write_with(model, &[], Path::new("output"), Some(&mut out))
    }

    /// The data sections of `others` follow the model's.
    pub(crate) fn write_with(
        &self,
        model: &Model,
        others: &[Store],
        path: &Path,
        out: Option<&mut dyn Write>,
    ) -> Result<Vec<Diagnostic>> {
        let mut notes = Notes::new(1);
        let plan = Plan::new(model, others, &mut notes)?;
        let names = model.header().schemas();
        let schema = names.first().copied().unwrap_or(model.schema().name());
        let origins = &model.store().metadata.origins;
        let replaced = (origins.iter()).find(|origin| out.is_none() && origin.has_others_at(path));
        let contents = Contents {
            name: packing::entry_name(path, schema.to_ascii_uppercase().starts_with("IFC")),
            time_stamp: model.header().time_stamp(),
            new_archive: (out.is_none() && replaced.is_none()).then_some(path),
            origin: replaced.or(origins.iter().find(|origin| !origin.is_indirect)),
        };
        // Whatever an archive is called, writing over it must not destroy its other members.
        let packing = self.packing.or(replaced.map(|_| Packing::Zip));
        let packing = packing.unwrap_or_else(|| Packing::of_path(path));
        let mut write = |out: &mut dyn Write| {
            packing.pack(out, &contents, &mut notes, |out| plan.write(out, self))
        };
        let written = match out {
            Some(out) => write(out),
            None => replace_file(path, |file| write(file)),
        };
        written.map_err(|cause| Error::io("write", path, &cause))?;
        Ok(notes.report(&path.to_string_lossy().into()))
    }
}
