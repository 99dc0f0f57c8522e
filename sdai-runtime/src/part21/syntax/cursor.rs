//! A position in a buffer, with its line; blanks, comments and keywords.

use encoding_rs::Encoding;
use memchr::{memchr, memchr_iter, memrchr2};

use super::line_breaks::{
    is_line_break, print_directive_length, start_of_suffix, text_length, word_length,
};
use super::strings::Quoting;
use super::words::skip_capitals;
use crate::diagnostic::TextPosition;
use crate::part21::limits::{Limit, Limits};
use crate::part21::notes::{Kind, Notes};

impl TextPosition {
    /// The place after `bytes`, which begin here. LF, CR LF and a lone CR each end a line.
    pub(crate) fn after(self, bytes: &[u8]) -> TextPosition {
        let Some(last) = memrchr2(b'\n', b'\r', bytes) else {
            let column = self.column + bytes.len() as u64;
            return TextPosition { column, ..self };
        };
        let feeds = memchr_iter(b'\n', bytes).count();
        let returns = memchr(b'\r', bytes).map_or(0, |first| count_lone_returns(&bytes[first..]));
        TextPosition {
            line: self.line + (feeds + returns) as u64,
            column: (bytes.len() - last) as u64,
        }
    }
}

/// Counts each CR without an LF. The sum for a block fits a byte, so the compiler turns this into
/// vector code.
fn count_lone_returns(bytes: &[u8]) -> usize {
    let blocks = bytes.chunks(224).zip(bytes[1..].chunks(224));
    let count = |(firsts, seconds): (&[u8], &[u8])| {
        let pairs = firsts.iter().zip(seconds);
        let hits = pairs.map(|(&first, &second)| u8::from((first == b'\r') & (second != b'\n')));
        usize::from(hits.fold(0, u8::wrapping_add))
    };
    blocks.map(count).sum::<usize>() + usize::from(bytes.ends_with(b"\r"))
}

/// Why parsing went no further. The cursor stays where it happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The buffer ended.
    Incomplete,
    /// The syntax is broken: see [`Cursor::complaint`].
    Broken,
    Limit(Limit),
}

/// What the grammar needs of the options and the header.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) limits: Limits,
    /// The encoding of the bytes that `\X\` spells, and `\S\` before any `\P?\`. `None` is ISO 8859-1.
    pub(crate) byte_encoding: Option<&'static Encoding>,
    /// Whether characters beyond ASCII need no warning.
    pub(crate) expects_unicode: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub(crate) position: usize,
    pub(crate) place: TextPosition,
}

pub(crate) struct Cursor<'b> {
    pub(super) bytes: &'b [u8],
    pub(super) position: usize,
    line: u64,
    /// Where the line began. Negative if that was before the buffer.
    line_start: i64,
    /// Whether the input ends with this buffer.
    pub(crate) is_last: bool,
    pub(super) settings: Settings,
    pub(super) quoting: Quoting,
    /// What was expected where the syntax broke.
    pub(super) expected: &'static str,
    /// The first place of each kind of warning in this statement. The warnings are reported only
    /// once the statement is complete.
    pub(super) pending: Vec<(Kind, TextPosition)>,
    /// No `*/` follows this position. Without this field, many unclosed comments would take
    /// quadratic time.
    no_comment_end_from: usize,
    pub(super) scratch: String,
}

impl<'b> Cursor<'b> {
    pub(crate) fn new(
        bytes: &'b [u8],
        place: TextPosition,
        is_last: bool,
        settings: Settings,
    ) -> Self {
        Self {
            bytes,
            position: 0,
            line: place.line,
            line_start: 1 - place.column as i64,
            is_last,
            settings,
            quoting: Quoting::Standard,
            expected: "",
            pending: Vec::new(),
            no_comment_end_from: usize::MAX,
            scratch: String::new(),
        }
    }

    /// The byte at a position, or 0 beyond the end.
    #[inline(always)]
    pub(super) fn at(&self, position: usize) -> u8 {
        self.bytes.get(position).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub(crate) fn peek(&self) -> u8 {
        self.at(self.position)
    }

    #[inline(always)]
    pub(crate) fn rest(&self) -> &'b [u8] {
        &self.bytes[self.position..]
    }

    #[inline(always)]
    pub(crate) fn place(&self) -> TextPosition {
        TextPosition {
            line: self.line,
            column: (self.position as i64 - self.line_start + 1) as u64,
        }
    }

    #[inline(always)]
    pub(crate) fn mark(&self) -> Mark {
        Mark {
            position: self.position,
            place: self.place(),
        }
    }

    /// Goes back to the start of a statement, and forgets its warnings.
    pub(crate) fn rewind(&mut self, mark: Mark) {
        self.move_to(mark);
        self.pending.clear();
    }

    fn move_to(&mut self, Mark { position, place }: Mark) {
        self.position = position;
        self.line = place.line;
        self.line_start = position as i64 + 1 - place.column as i64;
    }

    /// Moves forward over bytes that may hold line breaks.
    pub(crate) fn advance(&mut self, length: usize) {
        let place = self.place().after(&self.rest()[..length]);
        let position = self.position + length;
        self.move_to(Mark { position, place });
    }

    /// Notes something that does not conform, at the cursor.
    #[cold]
    pub(crate) fn tolerate(&mut self, kind: Kind) {
        if self.pending.iter().all(|&(other, _)| other != kind) {
            self.pending.push((kind, self.place()));
        }
    }

    /// Hands over the warnings of a statement that has been read to its end.
    #[inline]
    pub(crate) fn commit(&mut self, notes: &mut Notes) {
        if !self.pending.is_empty() {
            for (kind, place) in self.pending.drain(..) {
                notes.add_plain(kind, place);
            }
        }
    }

    #[cold]
    pub(crate) fn fail(&mut self, expected: &'static str) -> Stop {
        self.expected = expected;
        if self.position < self.bytes.len() {
            Stop::Broken
        } else {
            Stop::Incomplete
        }
    }

    /// Says what was expected at the cursor and what was found there, up to `end`.
    pub(super) fn complaint(&self, end: usize) -> String {
        let rest = &self.bytes[self.position..end.min(self.position + 24)];

        let length = rest
            .iter()
            .position(|&byte| is_delimiter(byte))
            .unwrap_or(rest.len());
        let found = printable(&rest[..length.max(1).min(rest.len())]);
        format!("expected {}, found `{found}`", self.expected)
    }

    #[inline]
    pub(super) fn check_token_length(&self, length: usize) -> Result<(), Stop> {
        if length > self.settings.limits.token_length {
            return Err(Stop::Limit(Limit::TokenLength));
        }
        Ok(())
    }

    /// The stop for a token that begins at the cursor and does not end in the buffer.
    #[cold]
    pub(crate) fn unclosed(&mut self, expected: &'static str) -> Stop {
        self.expected = expected;
        let too_long = self.check_token_length(self.rest().len()).err();
        too_long.unwrap_or(Stop::Incomplete)
    }

    /// Skips blanks, but not comments.
    #[inline]
    pub(crate) fn skip_blanks(&mut self) {
        loop {
            let byte = self.peek();
            if !is_blank(byte) {
                return;
            }
            self.position += 1;
            if byte == b'\n' || (byte == b'\r' && self.peek() != b'\n') {
                self.line += 1;
                self.line_start = self.position as i64;
            }
        }
    }

    /// Skips blanks and comments, and returns the byte after them.
    #[inline(always)]
    pub(crate) fn next_byte(&mut self) -> Result<u8, Stop> {
        match self.peek() {
            byte if begins_token(byte) => Ok(byte),
            b' ' if begins_token(self.at(self.position + 1)) => {
                self.position += 1;
                Ok(self.peek())
            }
            _ => self.skip_separators(),
        }
    }

    #[inline(never)]
    fn skip_separators(&mut self) -> Result<u8, Stop> {
        loop {
            self.skip_blanks();
            if !self.skip_comment()? {
                return Ok(self.peek());
            }
        }
    }

    /// Skips a comment, a print directive or a blank beyond ASCII, if one begins here.
    #[inline]
    pub(crate) fn skip_comment(&mut self) -> Result<bool, Stop> {
        let length = match self.rest() {
            rest @ [b'/', ..] if begins_comment(rest) => match self.comment_length(self.position) {
                Some(length) => length,
                None => return Err(self.unclosed("the `*/` that closes this comment")),
            },
            rest @ [b'\\', ..] if let Some(length) = print_directive_length(rest) => length,
            // The end of the buffer may cut a comment or a print directive.
            [b'/', rest @ ..] | [b'\\', rest @ ..]
                if !self.is_last
                    && rest
                        .iter()
                        .filter(|&&byte| !is_line_break(byte))
                        .nth(1)
                        .is_none() =>
            {
                return Err(self.unclosed("a comment or a print directive"));
            }
            // A no-break space from a web page, and the byte order mark of a file that was pasted
            // in.
            [0xC2, 0xA0, ..] => self.odd_blank(2),
            [0xA0, ..] => self.odd_blank(1),
            [0xEF, 0xBB, 0xBF, ..] => self.odd_blank(3),
            _ => return Ok(false),
        };
        self.check_token_length(length)?;
        self.advance(length);
        Ok(true)
    }

    fn odd_blank(&mut self, length: usize) -> usize {
        self.tolerate(Kind::Punctuation);
        length
    }

    pub(super) fn comment_length(&mut self, start: usize) -> Option<usize> {
        if start >= self.no_comment_end_from {
            return None;
        }
        let opening = text_length(&self.bytes[start..], "/*")?;
        let body = &self.bytes[start + opening..];
        let is_end = |&slash: &usize| match (&body[..slash], body.get(slash + 1)) {
            ([.., b'*'], _) => true,
            // In a banner, a line of stars may be followed by one that begins with `/*` or `//`.
            (_, Some(b'*' | b'/')) => false,
            (_, None) if !self.is_last => false,
            _ => start_of_suffix(&body[..=slash], "*/").is_some(),
        };
        let found = memchr_iter(b'/', body).find(is_end);
        if found.is_none() {
            self.no_comment_end_from = start;
        }
        found.map(|slash| opening + slash + 1)
    }

    /// Takes `byte` if it comes next.
    #[inline(always)]
    pub(crate) fn accept(&mut self, byte: u8) -> Result<bool, Stop> {
        let found = self.peek() == byte || self.next_byte()? == byte;
        self.position += usize::from(found);
        Ok(found)
    }

    #[inline(always)]
    pub(crate) fn expect(&mut self, byte: u8, expected: &'static str) -> Result<(), Stop> {
        if self.accept(byte)? {
            return Ok(());
        }
        Err(self.fail(expected))
    }

    /// Takes a fixed word, ignoring case, if it is at the cursor.
    pub(crate) fn accept_word(&mut self, word: &str) -> bool {
        let Some(length) = word_length(self.rest(), word) else {
            return false;
        };
        if self.rest()[..length].iter().any(u8::is_ascii_lowercase) {
            self.tolerate(Kind::LowerCase);
        }
        self.advance(length);
        true
    }

    /// The end of the letters, digits and underscores from `start` on.
    #[inline(always)]
    pub(super) fn word_end(&mut self, start: usize) -> Result<usize, Stop> {
        let (mut end, mut classes) = (skip_capitals(self.bytes, start), 0);
        loop {
            let class = CLASSES[usize::from(self.at(end))] & !TOKEN;
            if class == 0 {
                break;
            }
            classes |= class;
            end += 1;
        }
        if classes & LOWER != 0 {
            self.tolerate(Kind::LowerCase);
        }
        self.check_token_length(end - start)?;
        Ok(end)
    }

    /// A standard or user-defined keyword, as it is spelled.
    #[inline(always)]
    pub(crate) fn keyword(&mut self, expected: &'static str) -> Result<&'b [u8], Stop> {
        let is_user_defined = self.next_byte()? == b'!';
        let start = self.position;
        let letters = start + usize::from(is_user_defined);
        if !matches!(self.at(letters), b'A'..=b'Z' | b'a'..=b'z' | b'_') {
            return Err(self.fail(expected));
        }
        self.position = self.word_end(letters)?;
        Ok(&self.bytes[start..self.position])
    }
}

const WORD: u8 = 1;
const LOWER: u8 = 2;
const TOKEN: u8 = 4;
static CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b'A'..=b'Z' | b'0'..=b'9' | b'_' => TOKEN | WORD,
            b'a'..=b'z' => TOKEN | WORD | LOWER,
            b'/' | b'\\' => 0,
            b'!'..=b'~' => TOKEN,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

/// Whether a byte is surely no blank, and begins no comment or print directive.
#[inline(always)]
fn begins_token(byte: u8) -> bool {
    CLASSES[usize::from(byte)] & TOKEN != 0
}

#[inline(always)]
pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub(super) fn is_delimiter(byte: u8) -> bool {
    is_blank(byte) || b"(),;".contains(&byte)
}

#[inline]
pub(super) fn begins_comment(bytes: &[u8]) -> bool {
    text_length(bytes, "/*").is_some()
}

/// Bytes of the file for a message.
pub(super) fn printable(bytes: &[u8]) -> String {
    let spell = |&byte: &u8| match byte {
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("<{byte:02X}>"),
    };
    bytes.iter().map(spell).collect()
}
