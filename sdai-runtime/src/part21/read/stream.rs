//! One pass over the instances, in constant memory.

use std::fmt;

use super::Reader;
use super::structure::{Boundary, Goal, Population};
use crate::diagnostic::TextPosition;
use crate::part21::notes::Notes;
use crate::part21::record::{StreamedInstance, Trees};
use crate::part21::syntax::Builder;
use crate::part21::{Header, Sections};
use crate::{Diagnostic, Error, Result};

/// The instances of a file, one by one and with no schema. The stream holds one chunk of the file
/// at a time, so it cannot see that a name is repeated or that a reference dangles. The members of
/// a scope come before its owner.
///
/// An error is always the last item. Unless the read recovers, an error follows soon after the
/// first loss.
///
/// ```no_run
/// use sdai_runtime::part21::ReadOptions;
///
/// let mut walls = 0;
/// for instance in ReadOptions::new().open("city.ifc")?.stream() {
///     walls += usize::from(instance?.records[0].keyword == "IFCWALL");
/// }
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
pub struct Stream<'r> {
    reader: Reader<'r>,
    trees: Trees,
    has_ended: bool,
    error: Option<Error>,
}

impl<'r> Reader<'r> {
    /// Goes through the instances without keeping them, for a file that is larger than memory.
    pub fn stream(self) -> Stream<'r> {
        Stream {
            reader: self,
            trees: Trees::default(),
            has_ended: false,
            error: None,
        }
    }
}

impl Stream<'_> {
    /// The file's header.
    pub fn header(&self) -> &Header {
        self.reader.header()
    }

    /// The other sections that have been met so far.
    pub fn sections(&self) -> &Sections {
        &self.reader.structure.sections
    }

    /// The diagnostics so far.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.reader.structure.notes.report(&self.reader.file)
    }

    fn refill(&mut self) -> Result<()> {
        let reader = &mut self.reader;
        reader
            .advance(&mut self.trees, Goal::End)
            .map_err(|failure| reader.error(failure))?;
        if reader.parse_buffer.is_finished() {
            reader.note_undecodable();
        }
        reader.verdict()
    }
}

impl Iterator for Stream<'_> {
    type Item = Result<StreamedInstance>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.trees.instances.is_empty() && !self.has_ended {
            self.error = self.refill().err();
            self.has_ended = self.error.is_some() || self.reader.parse_buffer.is_finished();
        }
        let instance = self.trees.instances.pop_front();
        instance.map(Ok).or_else(|| self.error.take().map(Err))
    }
}

impl fmt::Debug for Stream<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Stream").field(&self.reader).finish()
    }
}

impl Population for Trees {
    fn builder(&mut self) -> &mut impl Builder {
        self
    }

    fn boundary(&mut self, boundary: Boundary<'_>, _: TextPosition, _: &mut Notes) {
        if let Boundary::Section(number, _) = boundary {
            self.section = number;
        }
    }
}
