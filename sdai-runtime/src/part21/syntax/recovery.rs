//! What happens after a syntax error: the statement is parsed in other ways, or else dropped.

use std::ops::Range;

use super::bad_values::mend;
use super::cursor::{Cursor, Mark, Stop, begins_comment, is_blank, is_delimiter, printable};
use super::instances::Halt;
use super::line_breaks::{is_line_break, word_length};
use super::strings::{Quoting, body_length, ends_value};
use super::values::ascii;
use crate::part21::notes::{Kind, Notes};

/// How far a broken statement reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// To the next instance, or the end of the section or scope.
    Instance,
    /// To the next `;`, if that comes first.
    Statement,
}

/// How many bytes of a bad token a message shows.
const SHOWN: usize = 40;
const CLOSING_WORDS: [&str; 3] = ["ENDSEC", "ENDSCOPE", "END-ISO-10303-21"];

/// Whether the bytes begin like `#12=`, or `None` if they end too soon to tell.
pub(crate) fn begins_instance(bytes: &[u8]) -> Option<bool> {
    if *bytes.first()? != b'#' {
        return Some(false);
    }
    let mut visible = bytes[1..].iter().filter(|&&byte| !is_blank(byte));
    Some(visible.next()?.is_ascii_digit() && *visible.find(|byte| !byte.is_ascii_digit())? == b'=')
}

impl Cursor<'_> {
    /// Recovers from a statement that began at `start` and stopped at the cursor. `attempt` parses
    /// the statement again from a separate cursor, and returns whether that worked. After `Ok`, the
    /// cursor is at the next statement.
    pub(crate) fn recover(
        &mut self,
        stop: Stop,
        start: Mark,
        extent: Extent,
        notes: &mut Notes,
        attempt: impl FnMut(&mut Cursor<'_>, &mut Notes) -> bool,
    ) -> Result<(), Halt> {
        let (failure, expected) = (self.mark(), self.expected);
        // A token that the buffer's end cuts off may yet turn out right.
        let is_undecided = !self.is_last && !self.rest().iter().any(|&byte| is_delimiter(byte));
        self.rewind(start);
        let length = match stop {
            Stop::Limit(limit) => return Err(Halt::Limit(limit, failure.place)),
            Stop::Incomplete if !self.is_last => return Err(Halt::Starved),
            _ if is_undecided => None,
            _ => self.broken_length(extent),
        };
        let reach = length.unwrap_or(self.rest().len());
        if let Err(Stop::Limit(limit)) = self.check_token_length(reach) {
            return Err(Halt::Limit(limit, start.place));
        }
        if length.is_none() && !self.is_last {
            return Err(Halt::Starved);
        }
        if self.repair(reach, extent, notes, attempt) {
            return Ok(());
        }
        let subject = self.subject(reach);
        let cause = match self.has_stray_apostrophe(reach) {
            true => {
                "; the likely cause is an apostrophe that is missing, or is not doubled in a string"
            }
            false => "",
        };
        self.rewind(failure);
        if stop == Stop::Incomplete && length.is_none() {
            notes.add(Kind::CutShort, failure.place, || {
                format!("the file ends inside {subject}, which is lost: expected {expected}")
            });
        } else {
            // A string that lacks its closing apostrophe shows only in some later statement.
            let is_inside = failure.position < start.position + reach;
            let place = if is_inside {
                failure.place
            } else {
                start.place
            };
            notes.add(Kind::Syntax, place, || match stop {
                Stop::Broken if is_inside => format!(
                    "{subject} is lost: {}{cause}",
                    self.complaint(start.position + reach)
                ),
                _ => format!(
                    "{subject} is lost: a string, comment or parenthesis in it is not closed{cause}"
                ),
            });
        }
        self.rewind(start);
        self.advance(reach);
        Ok(())
    }

    /// What to call the `length` bytes at the cursor.
    fn subject(&self, length: usize) -> String {
        let text = &self.rest()[..length];
        let (first, last) = (
            self.place().line,
            self.place().after(text.trim_ascii_end()).line,
        );
        let digits = text
            .iter()
            .skip(1)
            .take(20)
            .take_while(|byte| byte.is_ascii_digit());
        // Instances inside an unclosed string or comment are lost with it, and must be reported.
        let has_others = (1..length).any(|at| begins_instance(&text[at..]) == Some(true));
        match (self.peek(), digits.count()) {
            (b'#', count @ 1..) if !has_others => ascii(&text[..=count]).to_owned(),
            _ if first == last => format!("a statement on line {first}"),
            _ => format!("the text of lines {first} to {last}"),
        }
    }

    /// Tries the readings that a whole statement of `length` bytes can have besides the plain one.
    fn repair(
        &mut self,
        length: usize,
        extent: Extent,
        notes: &mut Notes,
        mut attempt: impl FnMut(&mut Cursor<'_>, &mut Notes) -> bool,
    ) -> bool {
        // Line breaks mean nothing anywhere, and some exporters wrap lines in the middle of tokens.
        let statement = &self.rest()[..length];
        let joined: Vec<u8> = statement
            .iter()
            .copied()
            .filter(|&byte| !is_line_break(byte))
            .collect();
        let has_operand = memchr::memmem::find(&joined, b"\\S\\'").is_some();
        let has_string = joined.contains(&b'\'');
        let quotings = [
            (Quoting::Standard, true),
            (Quoting::PathEnd, has_operand),
            (Quoting::DoubledOperand, has_operand),
            (Quoting::Loose, has_string),
            (Quoting::LooseEnd, has_string),
            (Quoting::Lax, has_string && extent == Extent::Statement),
        ];
        let quotings = quotings.into_iter().filter(|&(_, applies)| applies);
        // Any reading that keeps every token is tried before any reading that replaces tokens.
        let readings = [false, true]
            .into_iter()
            .flat_map(|mends| quotings.clone().map(move |(quoting, _)| (quoting, mends)));
        let is_wrapped = joined.len() < statement.trim_ascii_end().len();
        for (quoting, mends) in readings.skip(usize::from(!is_wrapped)) {
            let mended = mends.then(|| mend(&joined, quoting, self.settings));
            let (text, tokens) = match &mended {
                None => (&joined, &[][..]),
                Some(Some(mended)) => (&mended.text, &mended.tokens[..]),
                Some(None) => continue,
            };
            let mut again = Cursor::new(text, self.place(), true, self.settings);
            again.quoting = quoting;
            if quoting != Quoting::Standard {
                again.tolerate(Kind::Apostrophe);
            }
            if attempt(&mut again, notes) {
                // What follows the statement is the same in both texts.
                let end = joined.len().saturating_sub(again.rest().len());
                let end = offset_with_breaks(statement, end.saturating_sub(1)) + 1;
                self.report_bad_tokens(&statement[..end.min(length)], &joined, tokens, notes);
                self.advance(end.min(length));
                return true;
            }
        }
        false
    }

    /// Reports the first token of each kind. `tokens` are places in `joined`, which is the
    /// statement at the cursor without its line breaks.
    fn report_bad_tokens(
        &self,
        statement: &[u8],
        joined: &[u8],
        tokens: &[(Kind, Range<usize>)],
        notes: &mut Notes,
    ) {
        for (kind, problem) in [
            (
                Kind::Unquoted,
                "has no apostrophes around it, and is read as a string",
            ),
            (Kind::BadValue, "is not a value, and is read as `$`"),
        ] {
            let mut ranges = tokens.iter().filter(|(other, _)| *other == kind);
            let Some((_, first)) = ranges.next() else {
                continue;
            };
            let place = self
                .place()
                .after(&statement[..offset_with_breaks(statement, first.start)]);
            notes.add(kind, place, || {
                let token = printable(&joined[first.start..first.end.min(first.start + SHOWN)]);
                let others = match ranges.count() {
                    0 => String::new(),
                    more => format!(" (and {more} more)"),
                };
                format!(
                    "`{token}`{others} in {} {problem}",
                    self.subject(statement.len())
                )
            });
        }
    }

    /// Whether the `length` bytes at the cursor have an apostrophe that neither opens nor closes a
    /// string in a place where a value can stand.
    fn has_stray_apostrophe(&mut self, length: usize) -> bool {
        let bytes = &self.rest()[..length];
        let (mut offset, mut previous) = (0, b';');
        while let Some(rest @ [byte, after @ ..]) = bytes.get(offset..) {
            if begins_comment(rest) {
                offset += self
                    .comment_length(self.position + offset)
                    .unwrap_or(length);
                continue;
            }
            if *byte == b'\'' {
                let can_end = |&body: &usize| {
                    let next = after[body + 1..].trim_ascii_start();
                    ends_value(next) || matches!(next, [] | [b';' | b'\'', ..])
                };
                match body_length(after, Quoting::Standard).filter(can_end) {
                    Some(body) if b"(,'".contains(&previous) => offset += body + 1,
                    _ => return true,
                }
            }
            offset += 1;
            if !is_blank(*byte) {
                previous = *byte;
            }
        }
        false
    }

    /// The length of the broken statement at the cursor, if it ends in this buffer.
    ///
    /// The statement's apostrophes may not pair up, so a string is recognised only where a value
    /// can stand. That keeps text inside strings from being taken for instances, and keeps one
    /// stray apostrophe from swallowing the instances after it.
    fn broken_length(&mut self, extent: Extent) -> Option<usize> {
        let bytes = self.rest();
        let (mut offset, mut previous) = (0, b'(');
        loop {
            let rest = &bytes[offset..];
            let byte = *rest.first()?;
            let skipped = match rest {
                [b'#', ..] if offset > 0 && begins_instance(rest)? => return Some(offset),
                [b'E' | b'e', ..]
                    if offset > 0 && (previous == b';' || is_line_break(bytes[offset - 1])) =>
                {
                    if let Some(length) = CLOSING_WORDS
                        .iter()
                        .find_map(|word| word_length(rest, word))
                    {
                        return (rest.len() > length || self.is_last).then_some(offset);
                    }
                    Some(1)
                }
                [b';', ..] if extent == Extent::Statement => return Some(offset + 1),
                [b'\'', body @ ..] if matches!(previous, b'(' | b',') => plausible_string(body),
                [b'<', body @ ..] if extent == Extent::Statement => plausible_uri(body),
                [b'/', ..] if begins_comment(rest) => self.comment_length(self.position + offset),
                _ => Some(1),
            };
            offset += skipped.or(self.is_last.then_some(1))?;
            if !is_blank(byte) && !begins_comment(rest) {
                previous = byte;
            }
        }
    }
}

/// How much to skip for an opening apostrophe: the string, or only the apostrophe.
fn plausible_string(body: &[u8]) -> Option<usize> {
    let length = body_length(body, Quoting::Standard)?;
    let next = body[length + 1..].iter().find(|&&byte| !is_blank(byte))?;
    Some(if b",)/".contains(next) { length + 2 } else { 1 })
}

/// How much to skip for a `<`: the URI, which may hold `;` and `'`, or only the `<`.
fn plausible_uri(body: &[u8]) -> Option<usize> {
    let length = body.iter().position(|byte| b"<> ".contains(byte))?;
    Some(if body[length] == b'>' { length + 2 } else { 1 })
}

/// The offset in `statement` of the byte that has the offset `joined` once line breaks are removed.
fn offset_with_breaks(statement: &[u8], joined: usize) -> usize {
    let mut visible = (0..statement.len()).filter(|&at| !is_line_break(statement[at]));
    visible.nth(joined).unwrap_or(statement.len())
}
