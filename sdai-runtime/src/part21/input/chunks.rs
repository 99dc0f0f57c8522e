//! Cutting the text into chunks that can be parsed independently.

use std::io::{self, Read};

use memchr::memrchr_iter;

use super::Bytes;
use crate::diagnostic::TextPosition;
use crate::part21::syntax::begins_instance;

pub(crate) struct Chunk {
    pub(crate) bytes: Vec<u8>,
    pub(crate) place: TextPosition,
    /// Whether the chunk begins with what looks like an instance. That may still be inside a string
    /// or a comment, which shows when the chunk before it does not end cleanly.
    pub(crate) seems_aligned: bool,
    pub(crate) is_last: bool,
}

pub(crate) struct Chunks<'r> {
    text: Bytes<'r>,
    size: usize,
    /// What was read beyond the last cut.
    tail: Vec<u8>,
    place: TextPosition,
    seems_aligned: bool,
    has_ended: bool,
    spare: Vec<Vec<u8>>,
}

impl<'r> Chunks<'r> {
    pub(crate) fn new(text: Bytes<'r>, size: usize) -> Self {
        Self {
            text,
            size,
            tail: Vec::new(),
            place: TextPosition::START,
            seems_aligned: false,
            has_ended: false,
            spare: Vec::new(),
        }
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// The next chunk. The last chunk, and any that is asked for after it, is marked as last.
    pub(crate) fn next(&mut self) -> io::Result<Chunk> {
        let mut bytes = self.spare.pop().unwrap_or_default();
        let filled = self.fill(&mut bytes)?;
        let found = if self.has_ended {
            None
        } else {
            last_boundary(&bytes[..filled])
        };
        // A CR and its LF stay together, or they would count as two lines.
        let is_split = !self.has_ended && bytes[..filled].ends_with(b"\r");
        let cut = found.unwrap_or(filled - usize::from(is_split));
        self.tail.extend_from_slice(&bytes[cut..filled]);
        bytes.truncate(cut);
        let chunk = Chunk {
            place: self.place,
            seems_aligned: self.seems_aligned,
            is_last: self.has_ended,
            bytes,
        };
        self.place = self.place.after(&chunk.bytes);
        self.seems_aligned = found.is_some();
        Ok(chunk)
    }

    /// Puts the tail and new text into `bytes`, and returns their length.
    fn fill(&mut self, bytes: &mut Vec<u8>) -> io::Result<usize> {
        let mut filled = self.tail.len();
        // Old bytes are overwritten, since clearing them first would cost a pass.
        bytes.resize(filled + self.size, 0);
        bytes[..filled].copy_from_slice(&self.tail);
        self.tail.clear();
        while !self.has_ended && filled < bytes.len() {
            match self.text.read(&mut bytes[filled..]) {
                Ok(0) => self.has_ended = true,
                Ok(length) => filled += length,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }

    /// Takes a chunk back, to reuse its memory.
    pub(crate) fn recycle(&mut self, chunk: Chunk) {
        self.spare.push(chunk.bytes);
    }
}

/// The offset of the last `#12=` that follows a `;` or a comment.
fn last_boundary(bytes: &[u8]) -> Option<usize> {
    memrchr_iter(b'#', bytes).find(|&at| {
        matches!(bytes[..at].trim_ascii_end(), [.., b';'] | [.., b'*', b'/'])
            && begins_instance(&bytes[at..]) == Some(true)
    })
}
