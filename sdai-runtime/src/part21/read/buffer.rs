//! The bytes that have been read but not yet parsed.

use super::failure::Failure;
use super::structure::{Goal, Population, Structure};
use crate::diagnostic::TextPosition;
use crate::part21::input::Chunk;
use crate::part21::syntax::Cursor;

pub(crate) struct ParseBuffer {
    bytes: Vec<u8>,
    /// The place of the first byte.
    place: TextPosition,
    is_last: bool,
    /// A statement that did not end in the buffer is not tried again before there are this many
    /// bytes. Doubling keeps the work on a huge statement linear.
    wanted: usize,
    is_finished: bool,
}

impl ParseBuffer {
    pub(crate) fn new() -> Self {
        Self {
            bytes: Vec::new(),
            place: TextPosition::START,
            is_last: false,
            wanted: 0,
            is_finished: false,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.is_finished
    }

    pub(crate) fn push(&mut self, chunk: &Chunk) -> Result<(), Failure> {
        let needed = self.bytes.len() + chunk.bytes.len();
        if needed > self.bytes.capacity() {
            let room = needed.max(self.wanted) - self.bytes.len();
            self.bytes
                .try_reserve_exact(room)
                .map_err(std::io::Error::from)?;
        }
        self.bytes.extend_from_slice(&chunk.bytes);
        self.is_last = chunk.is_last;
        Ok(())
    }

    /// Takes what is left of a chunk whose first instances were parsed elsewhere.
    pub(crate) fn resume(&mut self, chunk: &Chunk, position: usize, place: TextPosition) {
        self.bytes.extend_from_slice(&chunk.bytes[position..]);
        (self.place, self.is_last, self.wanted) = (place, chunk.is_last, 0);
    }

    /// Parses as much as there is.
    pub(crate) fn parse(
        &mut self,
        structure: &mut Structure,
        population: &mut impl Population,
        goal: Goal,
    ) -> Result<(), Failure> {
        if self.is_finished || self.bytes.len() < self.wanted && !self.is_last {
            return Ok(());
        }
        let mut cursor = Cursor::new(&self.bytes, self.place, self.is_last, structure.settings);
        structure.parse(&mut cursor, population, goal)?;
        let end = cursor.mark();
        self.bytes.drain(..end.position);
        self.place = end.place;
        if goal == Goal::Header && structure.has_header_ended() {
            self.wanted = 0;
            return Ok(());
        }
        // An endless token is refused soon after it passes the limit, not at twice that.
        let (left, limit) = (self.bytes.len(), structure.settings.limits.token_length);
        self.wanted = left * 2;
        if left <= limit {
            self.wanted = self.wanted.min(limit.saturating_add(limit / 16 + 1));
        }
        if self.is_last {
            self.is_finished = true;
            structure.finish(self.place);
        }
        Ok(())
    }
}
