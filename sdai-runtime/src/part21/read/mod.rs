//! From chunks of text to a model, or to a stream of instances.

mod buffer;
mod cells;
mod check;
mod failure;
mod fast_check;
mod header_model;
mod loader;
mod model;
mod options;
mod preamble;
mod section_names;
mod shared_text;
mod stream;
mod structure;
mod workers;

use std::fmt;
use std::sync::Arc;

use self::buffer::ParseBuffer;
pub(super) use self::failure::Failure;
#[cfg(feature = "archives")]
pub(super) use self::failure::LimitExceeded;
pub use self::options::ReadOptions;
pub use self::stream::Stream;
use self::structure::{Goal, Population, Structure};
use super::Header;
use super::input::{Chunk, Chunks, Gauges, Input, Source};
use super::notes::{Class, Kind, Notes};
use super::record::Trees;
use super::syntax::Settings;
use crate::diagnostic::TextPosition;
use crate::error::Refusal;
use crate::{Diagnostic, Error, Result};

/// How many diagnostics the message of a refusal shows.
const SHOWN: usize = 5;

/// A file whose header has been read, and whose instances are next. The input is read only once, so
/// a pipe will do.
///
/// ```no_run
/// use sdai_runtime::Schema;
/// use sdai_runtime::part21::ReadOptions;
///
/// # fn find_schema(_: &[&str]) -> Option<Schema> { None }
/// let reader = ReadOptions::new().open_reader(std::io::stdin(), "-")?;
/// let model = match find_schema(&reader.header().schemas()) {
///     Some(schema) => reader.read(&schema)?,
///     None => reader.read_without_schema()?,
/// };
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
pub struct Reader<'r> {
    file: Arc<str>,
    options: ReadOptions,
    chunks: Chunks<'r>,
    gauges: Gauges,
    parse_buffer: ParseBuffer,
    structure: Structure,
}

impl<'r> Reader<'r> {
    fn new(source: Source<'r>, file: Arc<str>, options: &ReadOptions) -> Result<Self> {
        let mut notes = Notes::new(options.diagnostics_per_kind);
        let input = Input::open(source, &file, options.encoding, &options.limits, &mut notes);
        let Input { text, gauges } = input.map_err(|failure| failure.into_error(&file, &notes))?;
        let settings = Settings {
            limits: options.limits,
            byte_encoding: options
                .encoding
                .filter(|encoding| encoding.is_ascii_compatible()),
            expects_unicode: gauges.is_transcoded && !options.strict,
        };
        let mut reader = Self {
            file,
            options: options.clone(),
            chunks: Chunks::new(text, options.chunk_size),
            gauges,
            parse_buffer: ParseBuffer::new(),
            structure: Structure::new(settings, notes),
        };
        while !reader.structure.has_header_ended() {
            let advanced = reader.advance(&mut Trees::default(), Goal::Header);
            advanced.map_err(|failure| reader.error(failure))?;
        }
        Ok(reader)
    }

    /// The file's header.
    pub fn header(&self) -> &Header {
        &self.structure.header
    }

    fn next_chunk(&mut self) -> Result<Chunk, Failure> {
        let chunk = self.chunks.next()?;
        self.options
            .listener
            .tell(self.gauges.consumed.get(), self.gauges.total);
        Ok(chunk)
    }

    /// Reads and parses one more chunk on this thread.
    fn advance(&mut self, population: &mut impl Population, goal: Goal) -> Result<(), Failure> {
        let chunk = self.next_chunk()?;
        self.parse_buffer.push(&chunk)?;
        self.chunks.recycle(chunk);
        self.parse_buffer
            .parse(&mut self.structure, population, goal)
    }

    fn error(&self, failure: Failure) -> Error {
        failure.into_error(&self.file, &self.structure.notes)
    }

    /// Notes what the decoder met, once the input has ended.
    fn note_undecodable(&mut self) {
        let count = self.gauges.undecodable.get();
        if count > 0 {
            self.structure
                .notes
                .add(Kind::Undecodable, TextPosition::START, || {
                    format!("{} ({count} in all)", Kind::Undecodable.summary())
                });
        }
    }

    /// Fails if the findings so far are more than the options allow.
    fn verdict(&self) -> Result<()> {
        let (notes, options) = (&self.structure.notes, &self.options);
        let (refusal, class, summary) =
            if notes.has(Class::Loss) && (options.strict || !options.recover) {
                (
                    Refusal::Loss,
                    Class::Loss,
                    "cannot be read without loss (a recovering read returns the rest)",
                )
            } else if notes.has(Class::Tolerated) && options.strict {
                (
                    Refusal::NotConforming,
                    Class::Tolerated,
                    "does not conform to ISO 10303-21",
                )
            } else {
                return Ok(());
            };
        let diagnostics = notes.report(&self.file);
        let reasons: Vec<&Diagnostic> = diagnostics
            .iter()
            .filter(|found| found.class() == Some(class))
            .collect();
        let mut lines = vec![format!("{} {summary}", self.file)];
        lines.extend(reasons.iter().take(SHOWN).map(ToString::to_string));
        if reasons.len() > SHOWN {
            lines.push("and more".to_owned());
        }
        Err(refusal
            .error(lines.join("\n  "))
            .with_diagnostics(diagnostics))
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Reader")
            .field("file", &self.file)
            .finish_non_exhaustive()
    }
}
