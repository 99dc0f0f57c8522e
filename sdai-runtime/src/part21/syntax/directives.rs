//! What the text between the apostrophes of a string means (ISO 10303-21, 6.4.3).

use std::borrow::Cow;

use encoding_rs::Encoding;
use memchr::{memchr_iter, memchr2};

use super::line_breaks::is_line_break;
use super::strings::Quoting;
use crate::part21::notes::Kind;

pub(super) struct Decoder {
    pub(super) text: String,
    pub(super) faults: Vec<Kind>,
    quoting: Quoting,
    /// See [`Settings::byte_encoding`](super::Settings::byte_encoding).
    encoding: Option<&'static Encoding>,
    /// Bytes in that encoding that are not yet in `text`. A character may take several.
    bytes: Vec<u8>,
    /// The index into `PAGES` that the last `\P?\` chose.
    page: Option<usize>,
    /// Whether the string has stray backslashes, as a Windows path does. Then `\N\`, `\F\` and an
    /// unclosed `\X2\` are folders.
    is_path: bool,
}

impl Decoder {
    /// `text` is only for its memory.
    pub(super) fn new(text: String, quoting: Quoting, encoding: Option<&'static Encoding>) -> Self {
        Self {
            text,
            faults: Vec::new(),
            quoting,
            encoding,
            bytes: Vec::new(),
            page: None,
            is_path: false,
        }
    }

    fn fault(&mut self, kind: Kind) {
        if !self.faults.contains(&kind) {
            self.faults.push(kind);
        }
    }

    /// Says whether the string has a line break in the file.
    pub(super) fn decode(&mut self, body: &[u8]) -> bool {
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
        let earlier_faults = self.faults.len();
        self.unescape(&source);
        if self.faults.contains(&Kind::StrayBackslash) {
            self.faults.truncate(earlier_faults);
            (self.is_path, self.page) = (true, None);
            self.unescape(&source);
        }
        // In UTF-8, U+0080 to U+009F are 0xC2 and a byte below 0xA0.
        let text = self.text.as_bytes();
        if memchr_iter(0xC2, text).any(|at| text[at + 1] < 0xA0) {
            self.fault(Kind::C1Control);
        }
        has_line_break
    }

    fn unescape(&mut self, mut rest: &str) {
        self.text.clear();
        while let Some(plain) = memchr2(b'\'', b'\\', rest.as_bytes()) {
            self.push(&rest[..plain]);
            let length = self.escape(&rest.as_bytes()[plain..]);
            rest = &rest[plain + length..];
        }
        self.push(rest);
        self.flush();
    }

    /// ASCII after a byte beyond it may be the second half of a character, as in Shift JIS.
    #[inline]
    fn push(&mut self, mut text: &str) {
        if !self.bytes.is_empty() {
            let (ascii, rest) = text.split_at(text.bytes().take_while(u8::is_ascii).count());
            self.bytes.extend(ascii.bytes());
            if rest.is_empty() {
                return;
            }
            self.flush();
            text = rest;
        }
        self.text.push_str(text);
    }

    fn push_byte(&mut self, byte: u8) {
        match self.encoding {
            Some(_) => self.bytes.push(byte),
            None => self.text.push(char::from(byte)),
        }
    }

    #[inline]
    fn flush(&mut self) {
        let Some(encoding) = self.encoding.filter(|_| !self.bytes.is_empty()) else {
            return;
        };
        let bytes = std::mem::take(&mut self.bytes);
        match encoding.decode_without_bom_handling_and_without_replacement(&bytes) {
            Some(text) => self.text.push_str(&text),
            None => {
                self.fault(Kind::NotInEncoding);
                self.text.extend(bytes.iter().copied().map(char::from));
            }
        }
    }

    /// Decodes what begins with an apostrophe or a backslash, and returns its length.
    fn escape(&mut self, rest: &[u8]) -> usize {
        let (text, length) = match rest {
            [b'\'', b'\'', ..] => ("'", 2),
            [b'\'', ..] => ("'", 1),
            // `folder\\X2\30B3\X0\` has no conforming reading: the first backslash is a path's.
            [b'\\', b'\\', ..] if run(&rest[1..]).is_none_or(|run| !run.is_conforming) => ("\\", 2),
            _ => match self.directive(rest) {
                Some(length) => return length,
                None => {
                    self.fault(Kind::StrayBackslash);
                    ("\\", 1)
                }
            },
        };
        self.push(text);
        length
    }

    fn directive(&mut self, rest: &[u8]) -> Option<usize> {
        match *rest {
            [_, b'S', b'\\', operand @ b' '..=b'~', ..] => {
                match self.page {
                    Some(page) => {
                        let character = in_page(PAGES[page], operand | 0x80)?;
                        self.flush();
                        self.text.push(character);
                    }
                    None => self.push_byte(operand | 0x80),
                }
                let is_doubled =
                    self.quoting == Quoting::DoubledOperand && rest[3..].starts_with(b"''");
                Some(4 + usize::from(is_doubled))
            }
            [_, b'P', letter @ b'A'..=b'I', b'\\', ..] => {
                self.page = Some(usize::from(letter - b'A'));
                Some(4)
            }
            [_, b'X', b'\\', high, low, ..] => {
                self.push_byte(hexadecimal(&[high, low])? as u8);
                if high.is_ascii_lowercase() || low.is_ascii_lowercase() {
                    self.fault(Kind::SloppyEscape);
                }
                Some(5)
            }
            [_, b'N' | b'F', b'\\', ..] if !self.is_path => Some(3),
            _ => self.extended(rest),
        }
    }

    /// Decodes a `\X2\` or `\X4\` run, and the next one if a surrogate pair spans the two.
    fn extended(&mut self, rest: &[u8]) -> Option<usize> {
        let mut whole = run(rest).filter(|run| run.has_end || !self.is_path)?;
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
        let text = String::from_utf16(&units).ok()?;
        self.flush();
        self.text.push_str(&text);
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

fn in_page(page: Option<&'static Encoding>, byte: u8) -> Option<char> {
    let Some(page) = page else {
        return Some(char::from(byte));
    };
    let byte = [byte];
    let text = page.decode_without_bom_handling_and_without_replacement(&byte)?;
    text.chars().next()
}

/// A `\X2\` or `\X4\` directive with its codes and its `\X0\`.
struct Run {
    codes: Vec<u32>,
    length: usize,
    /// Whether `\X0\`, a part of that or the end of the string follows the codes.
    has_end: bool,
    is_conforming: bool,
}

fn run(rest: &[u8]) -> Option<Run> {
    let [b'\\', b'X' | b'x', size @ (b'2' | b'4'), b'\\', body @ ..] = rest else {
        return None;
    };
    let width = usize::from(size - b'0') * 2;
    let (digits, spelled) = hexadecimal_digits(body);
    let closing = match body[spelled..] {
        [b'\\', b'X' | b'x', b'0', b'\\', ..] => Some(4),
        _ if digits.len() < width || rest[1] != b'X' => return None,
        [b'\\', b'X', b'0', ..] | [b'X', b'0', b'\\', ..] => Some(3),
        // The opening directive again, in place of the closing one.
        [b'\\', b'X', again, b'\\', ref after @ ..]
            if again == *size && hexadecimal_digits(after).0.len() < width =>
        {
            Some(4)
        }
        // A string that was cut to a width loses all or part of its `\X0\`.
        [] | [b'\\'] | [b'\\', b'X'] => Some(body.len() - spelled),
        _ => None,
    };
    let (count, length, has_end) = match closing {
        Some(closing) if digits.len() % width == 0 => (digits.len(), spelled + closing, true),
        Some(1..) => return None,
        // Text follows, and may itself begin with hexadecimal digits, as in `\X2\00FCber`.
        _ => {
            let is_digit = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'A'..=b'F');
            let count = body.iter().take_while(is_digit).count() / width * width;
            // `\X2\00D81200 mm` may be one code and a number, or two codes.
            let is_number = |code: &[u8]| code[0] != b'0' && code.iter().all(u8::is_ascii_digit);
            if body[..count].chunks(width).skip(1).any(is_number) {
                return None;
            }
            (count, Some(count).filter(|&count| count > 0)?, false)
        }
    };
    Some(Run {
        codes: digits[..count]
            .chunks(width)
            .filter_map(hexadecimal)
            .collect(),
        length: 4 + length,
        has_end,
        is_conforming: count > 0
            && body[spelled..].starts_with(br"\X0\")
            && !rest[..4 + length].iter().any(u8::is_ascii_lowercase),
    })
}

/// The hexadecimal digits at the start, and their length with any print directives among them.
pub(super) fn hexadecimal_digits(bytes: &[u8]) -> (Cow<'_, [u8]>, usize) {
    let digits_from = |start: usize| {
        let rest = &bytes[start..];
        &rest[..rest
            .iter()
            .take_while(|byte| byte.is_ascii_hexdigit())
            .count()]
    };
    let mut digits = Cow::Borrowed(digits_from(0));
    let mut length = digits.len();
    while let [b'\\', b'N' | b'F', b'\\', ..] = bytes[length..] {
        let more = digits_from(length + 3);
        digits.to_mut().extend_from_slice(more);
        length += 3 + more.len();
    }
    (digits, length)
}

fn hexadecimal(digits: &[u8]) -> Option<u32> {
    let add = |code: u32, &digit: &u8| Some(code << 4 | char::from(digit).to_digit(16)?);
    digits.iter().try_fold(0, add)
}
