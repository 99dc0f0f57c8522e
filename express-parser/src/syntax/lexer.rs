//! Finds the next token (ISO 10303-11, clause 7).

use std::ops::Range;

use super::token::{Kind, Token};

/// The first token at or after an offset. White space and remarks are passed over.
pub(crate) fn token_at(text: &[u8], mut start: usize) -> Token {
    let (kind, length) = loop {
        start += blank_length(&text[start..]);
        let rest = &text[start..];
        if !matches!(rest, [b'-', b'-', ..] | [b'(', b'*', ..]) {
            break token(rest);
        }
        match remark_length(rest) {
            Some(length) => start += length,
            None => break (Kind::UnclosedRemark, rest.len()),
        }
    };
    Token {
        kind,
        start: start as u32,
        end: (start + length) as u32,
    }
}

/// The length of the white space at the start of a text.
#[inline]
pub(crate) fn blank_length(text: &[u8]) -> usize {
    let mut rest = text;
    loop {
        rest = match rest {
            [b'!'..=b'~', ..] => return text.len() - rest.len(),
            // Indentation is half of a pretty-printed long form, so it is passed a word at a time.
            [b' ', ..] if let Some(word) = rest.first_chunk() => {
                let others = u64::from_le_bytes(*word) ^ u64::from_le_bytes([b' '; 8]);
                &rest[others.trailing_zeros() as usize / 8..]
            }
            [b' ' | b'\t'..=b'\r' | 0x1A, after @ ..] => after,
            // A no-break space from a word processor, and the mark of a file that was appended.
            [0xC2, 0xA0, after @ ..] | [0xEF, 0xBB, 0xBF, after @ ..] => after,
            _ => return text.len() - rest.len(),
        };
    }
}

/// The length of the remark at the start of a text: 0 without one, and none if it is not closed.
pub(crate) fn remark_length(text: &[u8]) -> Option<usize> {
    match text {
        [b'-', b'-', ..] => Some(memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())),
        [b'(', b'*', ..] => embedded_remark_length(text),
        _ => Some(0),
    }
}

/// The remarks, with their delimiters, between an offset and the next token.
pub(crate) fn remarks_at(text: &[u8], mut at: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let start = at + blank_length(&text[at..]);
        at = start + remark_length(&text[start..]).filter(|&length| length > 0)?;
        Some(start..at)
    })
}

/// 7.1.6.1 `embedded_remark`, which nests.
fn embedded_remark_length(text: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (1_usize, 2);
    while depth > 0 {
        at += memchr::memchr2(b'(', b'*', &text[at..])?;
        match text[at..] {
            [b'(', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b')', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

fn token(text: &[u8]) -> (Kind, usize) {
    match text {
        [] => (Kind::EndOfText, 0),
        [b'a'..=b'z' | b'A'..=b'Z', ..] => {
            let length = word_length(text);
            (Kind::of_word(&text[..length]), length)
        }
        [b'0'..=b'9', ..] => number(text),
        [b'\'', ..] => string(text),
        [b'"', rest @ ..] => match memchr::memchr2(b'"', b'\n', rest) {
            Some(at) if rest[at] == b'"' => (Kind::EncodedLiteral, at + 2),
            _ => (Kind::UnclosedString, 1),
        },
        [b'%', b'0' | b'1', ..] => (
            Kind::BinaryLiteral,
            1 + run(&text[1..], |bit| matches!(bit, b'0' | b'1')),
        ),
        [b':', b'<', b'>', b':', ..] => (Kind::InstanceNotEqual, 4),
        [b':', b'=', b':', ..] => (Kind::InstanceEqual, 3),
        [b':', b'=', ..] => (Kind::Assign, 2),
        [b'<', b'>', ..] => (Kind::NotEqual, 2),
        [b'<', b'=', ..] => (Kind::LessOrEqual, 2),
        [b'<', b'*', ..] => (Kind::Among, 2),
        [b'>', b'=', ..] => (Kind::GreaterOrEqual, 2),
        [b'*', b'*', ..] => (Kind::Power, 2),
        [b'|', b'|', ..] => (Kind::Combine, 2),
        [0x80..=0xFF, rest @ ..] => (
            Kind::Stray,
            1 + run(rest, |byte| matches!(byte, 0x80..0xC0)),
        ),
        [byte, ..] => (symbol(*byte), 1),
    }
}

fn symbol(byte: u8) -> Kind {
    match byte {
        b';' => Kind::Semicolon,
        b':' => Kind::Colon,
        b',' => Kind::Comma,
        b'.' => Kind::Dot,
        b'\\' => Kind::Backslash,
        b'?' => Kind::Question,
        b'(' => Kind::OpenParen,
        b')' => Kind::CloseParen,
        b'[' => Kind::OpenBracket,
        b']' => Kind::CloseBracket,
        b'{' => Kind::OpenBrace,
        b'}' => Kind::CloseBrace,
        b'+' => Kind::Plus,
        b'-' => Kind::Minus,
        b'*' => Kind::Star,
        b'/' => Kind::Slash,
        b'|' => Kind::Bar,
        b'=' => Kind::Equal,
        b'<' => Kind::Less,
        b'>' => Kind::Greater,
        _ => Kind::Stray,
    }
}

static WORD_BYTES: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// The length of the letters, digits and underscores at the start of a text.
#[inline]
fn word_length(text: &[u8]) -> usize {
    let is_in_word = |byte: u8| WORD_BYTES[usize::from(byte)];
    // Names are long, and a test of four bytes at once needs only one branch.
    let is_whole = |bytes: &&[u8; 4]| bytes.iter().fold(true, |all, &it| all & is_in_word(it));
    let whole = 4 * text.as_chunks().0.iter().take_while(is_whole).count();
    whole + run(&text[whole..], is_in_word)
}

fn run(text: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    text.iter()
        .position(|&byte| !belongs(byte))
        .unwrap_or(text.len())
}

/// `integer_literal` and `real_literal`. An exponent makes a real even without a point.
fn number(text: &[u8]) -> (Kind, usize) {
    let digits_end = |from: usize| from + run(&text[from..], |byte| byte.is_ascii_digit());
    let whole = digits_end(0);
    let mantissa = if text.get(whole) == Some(&b'.') {
        digits_end(whole + 1)
    } else {
        whole
    };
    let length = match text[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
            digits_end(mantissa + 2)
        }
        _ => mantissa,
    };
    (
        if length == whole {
            Kind::IntegerLiteral
        } else {
            Kind::RealLiteral
        },
        length,
    )
}

/// `simple_string_literal`, in which an apostrophe is doubled.
fn string(text: &[u8]) -> (Kind, usize) {
    let mut length = 0;
    while text.get(length) == Some(&b'\'') {
        match memchr::memchr(b'\'', &text[length + 1..]) {
            Some(at) => length += at + 2,
            None => return (Kind::UnclosedString, length + 1),
        }
    }
    (Kind::StringLiteral, length)
}

/// The offset of the semicolon that ends the code at the start of a text, found without reading
/// tokens. It gives up on a remark, on an END keyword of a declaration just before the semicolon,
/// and on code so long that searching it again and again could be slow.
pub(super) fn plain_semicolon(text: &[u8]) -> Option<usize> {
    let (text, mut start) = (&text[..text.len().min(1 << 15)], 0);
    loop {
        let code = &text[start..start + memchr::memchr2(b';', b'\'', &text[start..])?];
        let opens_remark = |at: usize| {
            matches!(
                code[at.saturating_sub(1)..=at],
                [b'-', b'-'] | [b'(', b'*'] | [.., b'"']
            )
        };
        if memchr::memchr3_iter(b'-', b'*', b'"', code).any(opens_remark) {
            return None;
        }
        start += code.len();
        if text[start] == b';' {
            let last_word = code
                .trim_ascii_end()
                .rsplit(|&byte| !WORD_BYTES[usize::from(byte)])
                .next()?;
            return (!Kind::of_word(last_word).ends_declaration()).then_some(start);
        }
        start += memchr::memchr(b'\'', &text[start + 1..])? + 2;
    }
}
