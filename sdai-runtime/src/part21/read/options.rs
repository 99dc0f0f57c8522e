//! The options for reading.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;

use super::{Failure, Reader};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::part21::input::Source;
use crate::part21::limits::Limits;
use crate::part21::notes::Notes;
use crate::progress::{Listener, Progress};
use crate::{Error, ErrorCode, Model, Result, Schema};

/// How to read a file. The defaults are those of [`Model::read`].
///
/// ```no_run
/// use sdai_runtime::part21::ReadOptions;
///
/// # let schema = sdai_runtime::Schema::parse("SCHEMA ifc4; END_SCHEMA;")?;
/// let options = ReadOptions::new().recover(true).encoding("windows-1251")?;
/// let model = options.read(&schema, "damaged.ifc")?;
/// for lost in model.diagnostics().iter().filter(|found| found.is_loss()) {
///     eprintln!("{lost}");
/// }
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ReadOptions {
    pub(super) recover: bool,
    pub(super) strict: bool,
    pub(super) any_schema: bool,
    pub(super) encoding: Option<&'static Encoding>,
    pub(super) limits: Limits,
    pub(super) diagnostics_per_kind: usize,
    pub(super) threads: usize,
    pub(super) chunk_size: usize,
    pub(super) listener: Listener,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            recover: false,
            strict: false,
            any_schema: false,
            encoding: None,
            limits: Limits::default(),
            diagnostics_per_kind: 100,
            threads: 0,
            chunk_size: 64 << 10,
            listener: Listener::default(),
        }
    }
}

impl ReadOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Continues past data that cannot be kept, and returns everything else. Each loss is a
    /// diagnostic.
    pub fn recover(mut self, recover: bool) -> Self {
        self.recover = recover;
        self
    }

    /// Refuses a file whose syntax does not conform, even where the meaning is clear. Values that
    /// do not fit the schema are still kept.
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Continues, with a warning, when the file names another schema than the one it is read with.
    pub fn any_schema(mut self, any_schema: bool) -> Self {
        self.any_schema = any_schema;
        self
    }

    /// Names the encoding of the bytes beyond ASCII, by a label of the WHATWG Encoding Standard such
    /// as `windows-1251`, `shift_jis` or `gbk`. A byte order mark overrides it. It also applies
    /// to the bytes that `\X\` spells, and to those of `\S\` in a string that has no `\P?\`.
    ///
    /// # Errors
    /// [`InvalidValue`] if there is no such encoding.
    pub fn encoding(mut self, label: &str) -> Result<Self> {
        let encoding = Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            let message = format!("there is no encoding {label:?}; names are such as windows-1251, iso-8859-2, shift_jis and gbk");
            Error::new(ErrorCode::InvalidValue, message)
        })?;
        self.encoding = Some(encoding);
        Ok(self)
    }

    /// Sets the limits on the input.
    pub fn limits(mut self, mut limits: Limits) -> Self {
        limits.nesting_depth = limits.nesting_depth.min(Limits::MAX_NESTING_DEPTH);
        self.limits = limits;
        self
    }

    /// How many diagnostics of one kind are kept before the rest are only counted. The default is
    /// 100.
    pub fn diagnostics_per_kind(mut self, count: usize) -> Self {
        self.diagnostics_per_kind = count;
        self
    }

    /// How many threads parse. With 1, the caller's thread does all the work. With 0, the default,
    /// there is one thread for each core, up to 8. The result does not depend on this.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// How many bytes are read and parsed at a time. The default is 64 KiB. The result does not
    /// depend on this.
    #[doc(hidden)]
    pub fn chunk_size(mut self, bytes: usize) -> Self {
        self.chunk_size = bytes.clamp(1, 1 << 30);
        self
    }

    /// Calls `callback` on the caller's thread after each chunk.
    pub fn progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.listener = Listener::new(callback);
        self
    }

    /// Reads a file into a model.
    ///
    /// # Errors
    /// The errors of [`ReadOptions::open`] and [`Reader::read`].
    pub fn read(&self, schema: &Schema, path: impl AsRef<Path>) -> Result<Model> {
        self.open(path)?.read(schema)
    }

    /// Opens a file and reads its header.
    ///
    /// # Errors
    /// [`System`] if the file cannot be read, is no exchange file, or
    /// exceeds a limit.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Reader<'static>> {
        let name: Arc<str> = path.as_ref().to_string_lossy().into();
        match File::open(&path) {
            Ok(file) => Reader::new(Source::File(file, path.as_ref().to_owned()), name, self),
            Err(error) => Err(Failure::Io(error).into_error(&name, &Notes::new(0))),
        }
    }

    /// As [`ReadOptions::open`], from any `Read`. The reader need not be buffered. `name` is for
    /// messages.
    ///
    /// # Errors
    /// The errors of [`ReadOptions::open`].
    pub fn open_reader<'r>(&self, reader: impl Read + 'r, name: &str) -> Result<Reader<'r>> {
        Reader::new(Source::Reader(Box::new(reader)), name.into(), self)
    }
}
