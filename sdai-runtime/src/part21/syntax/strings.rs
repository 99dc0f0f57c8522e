//! Where a string ends (ISO 10303-21, 6.4.3).

use memchr::{memchr_iter, memchr2};

use super::cursor::{Cursor, Stop, begins_comment, is_blank};
use super::directives::Decoder;
use super::line_breaks::is_line_break;
use super::values::{Builder, Token, ascii};
use super::words::plain_length;
use crate::part21::notes::Kind;

/// Which apostrophe ends a string. All but the first are tried only on a statement that is
/// otherwise broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quoting {
    Standard,
    /// `'C:\S\'`: a path that ends in a folder called S.
    PathEnd,
    /// `\S\''`: the operand is doubled as any other apostrophe is.
    DoubledOperand,
    /// `'Joe's house'`: only a single apostrophe before a comma or a parenthesis.
    Loose,
    /// `'width 6'',`: any apostrophe before a comma or a parenthesis, even the second of two.
    LooseEnd,
    /// As `Loose`, even if the text could also be two strings. In data, a wrong guess could move
    /// values to other attributes, so this is not for instances.
    Lax,
}

impl Cursor<'_> {
    #[inline(always)]
    pub(super) fn string(&mut self, builder: &mut impl Builder) -> Result<(), Stop> {
        let body = &self.rest()[1..];
        let length = plain_length(body);
        match body[length..] {
            [b'\'', b',' | b')', ..] | [b'\'', b' ', b',' | b')', ..]
                if self.quoting == Quoting::Standard =>
            {
                self.check_token_length(length + 2)?;
                builder.push(Token::Ascii(&body[..length]));
                self.position += length + 2;
            }
            _ => {
                self.decode_string()?;
                builder.push(Token::String(&self.scratch));
            }
        }
        Ok(())
    }

    /// Leaves the text of the string at the cursor in `scratch`.
    #[inline(never)]
    fn decode_string(&mut self) -> Result<(), Stop> {
        let body = &self.rest()[1..];
        if self.quoting == Quoting::Standard
            && let Some(length) = decode_usual(body, &mut self.scratch)
        {
            self.check_token_length(length + 2)?;
            self.position += length + 2;
            return Ok(());
        }
        let Some(length) = body_length(body, self.quoting) else {
            return Err(self.unclosed("the apostrophe that closes this string"));
        };
        self.check_token_length(length + 2)?;
        if matches!(self.quoting, Quoting::Loose | Quoting::LooseEnd)
            && could_be_two_strings(&body[..length])
        {
            return Err(self.fail("a string that has one reading"));
        }
        let text = std::mem::take(&mut self.scratch);
        let mut decoder = Decoder::new(text, self.quoting, self.settings.byte_encoding);
        let has_line_break = decoder.decode(&body[..length]);
        for kind in decoder.faults {
            if !(kind == Kind::RawUnicode && self.settings.expects_unicode) {
                self.tolerate(kind);
            }
        }
        self.scratch = decoder.text;
        match has_line_break {
            true => self.advance(length + 2),
            false => self.position += length + 2,
        }
        Ok(())
    }
}

/// Decodes the usual spelling of text beyond ASCII, which is conforming `\X2\` directives for
/// printable characters. Returns the offset of the closing apostrophe, or `None` for any other
/// string.
fn decode_usual(body: &[u8], text: &mut String) -> Option<usize> {
    let digit = |code: u32, &byte: &u8| match byte {
        b'0'..=b'9' => Some(code << 4 | u32::from(byte - b'0')),
        b'A'..=b'F' => Some(code << 4 | u32::from(byte - b'A' + 10)),
        _ => None,
    };
    let mut rest = body;
    text.clear();
    loop {
        let (plain, after) = rest.split_at(plain_length(rest));
        text.push_str(ascii(plain));
        if let [b'\'', b',' | b')', ..] = after {
            return Some(body.len() - after.len());
        }
        rest = after.strip_prefix(br"\X2\")?;
        rest = loop {
            let (digits, after) = rest.split_first_chunk::<4>()?;
            let code = digits.iter().try_fold(0, digit)?;
            text.push(char::from_u32(code).filter(|character| !character.is_control())?);
            match after.strip_prefix(br"\X0\") {
                Some(after) => break after,
                None => rest = after,
            }
        };
    }
}

/// The offset of the closing apostrophe in what follows an opening one.
pub(super) fn body_length(body: &[u8], quoting: Quoting) -> Option<usize> {
    let mut position = 0;
    loop {
        position += memchr2(b'\'', b'\\', &body[position..])?;
        // Line breaks may fall inside a directive, or between doubled apostrophes.
        let (mut ahead, mut ends) = ([0; 5], [0; 5]);
        let visible = (position..body.len()).filter(|&at| !is_line_break(body[at]));
        for (index, at) in visible.take(5).enumerate() {
            (ahead[index], ends[index]) = (body[at], at + 1);
        }
        let length = match (ahead, quoting) {
            ([b'\'', b'\'', ..], Quoting::LooseEnd) if ends_value(&body[ends[1]..]) => 1,
            ([b'\'', b'\'', ..] | [b'\\', b'\\', ..], _) => 2,
            ([b'\'', ..], Quoting::Loose | Quoting::LooseEnd | Quoting::Lax)
                if !ends_value(&body[ends[0]..]) =>
            {
                1
            }
            ([b'\'', ..], _) => return Some(position),
            ([b'\\', b'S', b'\\', b'\'', b'\''], Quoting::DoubledOperand) => 5,
            ([b'\\', b'S', b'\\', b'\'', _], Quoting::PathEnd) if ends_value(&body[ends[3]..]) => 3,
            ([b'\\', b'S', b'\\', b' '..=b'~', _], _) => 4,
            ([b'\\', b'X', b'0' | b'2' | b'4', b'\\', _], _) => 4,
            ([b'\\', b'P', b'A'..=b'I', b'\\', _], _) => 4,
            ([b'\\', b'N' | b'F', b'\\', ..], _) => 3,
            _ => 1,
        };
        position = ends[length - 1];
    }
}

/// Whether what follows an apostrophe can follow a value.
pub(super) fn ends_value(rest: &[u8]) -> bool {
    match rest.trim_ascii_start() {
        [b',', ..] => true,
        [b')', after @ ..] => {
            // A word is the next part of a complex instance only if its values follow.
            let after = after.trim_ascii_start();
            let is_in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
            match after.iter().take_while(is_in_word).count() {
                0 => !after.starts_with(b"'"),
                word => matches!(after[word..].trim_ascii_start(), [] | [b'(' | b'/', ..]),
            }
        }
        rest => begins_comment(rest),
    }
}

/// Whether an apostrophe in the body of a string could also open the next string, after a missing
/// apostrophe as in `'a,'b'` or a missing comma as in `'a' 'b'`.
fn could_be_two_strings(body: &[u8]) -> bool {
    let mut doubled = None;
    memchr_iter(b'\'', body).any(|at| {
        if doubled == Some(at) {
            return false;
        }
        if body.get(at + 1) == Some(&b'\'') {
            doubled = Some(at + 1);
            // At the end, the two apostrophes may be the start of an empty string.
            if at + 2 < body.len() {
                return false;
            }
        }
        let mut before = body[..at].iter().rev().filter(|&&byte| !is_blank(byte));
        match before.next() {
            Some(b',' | b'(') => true,
            Some(b'\'') => is_blank(body[at - 1]),
            _ => false,
        }
    })
}
