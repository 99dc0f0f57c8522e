//! Strings: where they end and what their control directives mean (ISO 10303-21, 6.4.3).

use std::borrow::Cow;

use encoding_rs::Encoding;
use memchr::memchr2;

use super::cursor::{Cursor, Stop, is_blank, is_line_break};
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
    /// `'Joe's house'`: only an apostrophe before a comma or a parenthesis.
    Loose,
}

impl Cursor<'_> {
    #[inline(always)]
    pub(super) fn string(&mut self, builder: &mut impl Builder) -> Result<(), Stop> {
        let body = &self.rest()[1..];
        let length = plain_length(body);
        match body[length..] {
            [b'\'', b',' | b')', ..] | [b'\'', b' ', b',' | b')', ..] => {
                self.check_token_length(length + 2)?;
                builder.push(Token::String(ascii(&body[..length])));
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
        let Some(length) = body_length(body, self.quoting) else {
            return Err(self.unclosed("the apostrophe that closes this string"));
        };
        self.check_token_length(length + 2)?;
        let mut decoder = Decoder {
            text: std::mem::take(&mut self.scratch),
            page: self.settings.default_page,
            quoting: self.quoting,
            faults: Vec::new(),
        };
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
            ([b'\'', b'\'', ..] | [b'\\', b'\\', ..], _) => 2,
            ([b'\'', ..], Quoting::Loose) if !ends_value(&body[ends[0]..]) => 1,
            ([b'\'', ..], _) => return Some(position),
            ([b'\\', b'S', b'\\', b'\'', b'\''], Quoting::DoubledOperand) => 5,
            ([b'\\', b'S', b'\\', b'\'', _], Quoting::PathEnd) if ends_value(&body[ends[3]..]) => 3,
            ([b'\\', b'S', b'\\', b' '..=b'~', _], _) => 4,
            ([b'\\', b'X', b'0' | b'2' | b'4', b'\\', _], _) => 4,
            ([b'\\', b'P', b'A'..=b'I', b'\\', _], _) => 4,
            _ => 1,
        };
        position = ends[length - 1];
    }
}

fn ends_value(rest: &[u8]) -> bool {
    let next = rest.iter().find(|&&byte| !is_blank(byte));
    matches!(next, Some(b',' | b')'))
}

struct Decoder {
    text: String,
    /// `None` is ISO 8859-1.
    page: Option<&'static Encoding>,
    quoting: Quoting,
    faults: Vec<Kind>,
}

impl Decoder {
    fn fault(&mut self, kind: Kind) {
        if !self.faults.contains(&kind) {
            self.faults.push(kind);
        }
    }

    /// Says whether the string has a line break in the file.
    fn decode(&mut self, body: &[u8]) -> bool {
        // With no early end, the compiler turns this into vector code.
        let has_control = body
            .iter()
            .fold(false, |has, byte| has | byte.is_ascii_control());
        let has_line_break = has_control && memchr2(b'\n', b'\r', body).is_some();
        let mut body = Cow::Borrowed(body);
        if has_line_break {
            body.to_mut().retain(|&byte| !is_line_break(byte));
        }
        if has_control && body.iter().any(u8::is_ascii_control) {
            self.fault(Kind::ControlCharacter);
        }
        let source = match str::from_utf8(&body) {
            Ok(source) if source.is_ascii() => Cow::Borrowed(source),
            Ok(source) => {
                self.fault(Kind::RawUnicode);
                Cow::Borrowed(source)
            }
            Err(_) => {
                self.fault(Kind::RawBytes);
                encoding_rs::WINDOWS_1252
                    .decode_without_bom_handling(&body)
                    .0
            }
        };
        self.text.clear();
        let mut rest = &*source;
        while let Some(plain) = memchr2(b'\'', b'\\', rest.as_bytes()) {
            self.text.push_str(&rest[..plain]);
            let length = self.escape(&rest.as_bytes()[plain..]);
            rest = &rest[plain + length..];
        }
        self.text.push_str(rest);
        has_line_break
    }

    /// Decodes what begins with an apostrophe or a backslash, and returns its length.
    fn escape(&mut self, rest: &[u8]) -> usize {
        let (character, length) = match rest {
            [b'\'', b'\'', ..] => ('\'', 2),
            [b'\'', ..] => ('\'', 1),
            // `folder\\X2\30B3\X0\` has no conforming reading: the first backslash is a path's.
            [b'\\', b'\\', ..] if run(&rest[1..]).is_none_or(|run| !run.is_conforming) => ('\\', 2),
            _ => match self.directive(rest) {
                Some(length) => return length,
                None => {
                    self.fault(Kind::StrayBackslash);
                    ('\\', 1)
                }
            },
        };
        self.text.push(character);
        length
    }

    fn directive(&mut self, rest: &[u8]) -> Option<usize> {
        match *rest {
            [_, b'S', b'\\', operand @ b' '..=b'~', ..] => {
                self.text.push(upper_half(self.page, operand)?);
                let is_doubled =
                    self.quoting == Quoting::DoubledOperand && rest[3..].starts_with(b"''");
                Some(4 + usize::from(is_doubled))
            }
            [_, b'P', letter @ b'A'..=b'I', b'\\', ..] => {
                self.page = PAGES[usize::from(letter - b'A')];
                Some(4)
            }
            [_, b'X', b'\\', high, low, ..] => {
                self.text.push(char::from_u32(hexadecimal(&[high, low])?)?);
                if high.is_ascii_lowercase() || low.is_ascii_lowercase() {
                    self.fault(Kind::SloppyEscape);
                }
                Some(5)
            }
            _ => self.extended(rest),
        }
    }

    /// Decodes a `\X2\` or `\X4\` run, and the next one if a surrogate pair spans the two.
    fn extended(&mut self, rest: &[u8]) -> Option<usize> {
        let mut whole = run(rest)?;
        if matches!(whole.codes.last(), Some(0xD800..0xDC00)) {
            let next = run(&rest[whole.length..])?;
            whole.codes.extend(next.codes);
            whole.length += next.length;
            whole.is_conforming = false;
        }
        let mut units = Vec::with_capacity(whole.codes.len());
        for code in whole.codes {
            match u16::try_from(code) {
                Ok(unit) => units.push(unit),
                Err(_) => units.extend(&*char::from_u32(code)?.encode_utf16(&mut [0; 2])),
            }
        }
        self.text.push_str(&String::from_utf16(&units).ok()?);
        if !whole.is_conforming {
            self.fault(Kind::SloppyEscape);
        }
        Some(whole.length)
    }
}

/// The parts of ISO 8859. In the upper half that `\S\` reaches, Windows-1254 is the ninth.
static PAGES: [Option<&Encoding>; 9] = [
    None,
    Some(&encoding_rs::ISO_8859_2_INIT),
    Some(&encoding_rs::ISO_8859_3_INIT),
    Some(&encoding_rs::ISO_8859_4_INIT),
    Some(&encoding_rs::ISO_8859_5_INIT),
    Some(&encoding_rs::ISO_8859_6_INIT),
    Some(&encoding_rs::ISO_8859_7_INIT),
    Some(&encoding_rs::ISO_8859_8_INIT),
    Some(&encoding_rs::WINDOWS_1254_INIT),
];

fn upper_half(page: Option<&'static Encoding>, operand: u8) -> Option<char> {
    let byte = [operand | 0x80];
    let Some(page) = page else {
        return Some(char::from(byte[0]));
    };
    let text = page.decode_without_bom_handling_and_without_replacement(&byte)?;
    text.chars().next()
}

/// A `\X2\` or `\X4\` directive with its codes and its `\X0\`.
struct Run {
    codes: Vec<u32>,
    length: usize,
    is_conforming: bool,
}

fn run(rest: &[u8]) -> Option<Run> {
    let [b'\\', b'X' | b'x', size @ (b'2' | b'4'), b'\\', body @ ..] = rest else {
        return None;
    };
    let width = usize::from(size - b'0') * 2;
    let count = body
        .iter()
        .take_while(|byte| byte.is_ascii_hexdigit())
        .count();
    let (digits, after) = body.split_at(count);
    let closing = match after {
        [b'\\', b'X' | b'x', b'0', b'\\', ..] => 4,
        // A string that was cut to a width loses its `\X0\`.
        [] if count > 0 && rest[1] == b'X' => 0,
        _ => return None,
    };
    if count % width != 0 {
        return None;
    }
    let length = 4 + count + closing;
    Some(Run {
        codes: digits.chunks(width).filter_map(hexadecimal).collect(),
        length,
        is_conforming: count > 0
            && closing > 0
            && !rest[..length].iter().any(u8::is_ascii_lowercase),
    })
}

fn hexadecimal(digits: &[u8]) -> Option<u32> {
    let add = |code: u32, &digit: &u8| Some(code << 4 | char::from(digit).to_digit(16)?);
    digits.iter().try_fold(0, add)
}
