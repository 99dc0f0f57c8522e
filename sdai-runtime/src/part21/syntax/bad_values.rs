//! Replacing the tokens of a broken statement that are not values, so that the rest can be read.

use std::ops::Range;

use super::cursor::{Cursor, Settings, begins_comment, is_blank};
use super::strings::Quoting;
use crate::diagnostic::TextPosition;
use crate::part21::notes::Kind;
use crate::part21::record::Trees;

/// A statement in which each bad token has become `$` or a string.
pub(super) struct Mended {
    pub(super) text: Vec<u8>,
    /// Where each of those tokens was in the original, and what to say about it.
    pub(super) tokens: Vec<(Kind, Range<usize>)>,
}

/// An open parenthesis.
struct Level {
    /// For a typed value, where its keyword is in the new text.
    keyword: Option<usize>,
    /// Whether the last value inside the parenthesis became `$`.
    has_lost_value: bool,
}

/// Mends a statement that has no line breaks. `None` if it has no bad token, or if the bounds of a
/// bad token are in doubt, because a wrong guess would move later values to other attributes.
pub(super) fn mend(statement: &[u8], quoting: Quoting, settings: Settings) -> Option<Mended> {
    let mut cursor = Cursor::new(statement, TextPosition::START, true, settings);
    cursor.quoting = quoting;
    // All the fields of these header entries are strings.
    let holds_only_strings = statement.get(..5)?.eq_ignore_ascii_case(b"FILE_");
    let is_complex = skip_to_parenthesis(&mut cursor)?;
    let (mut text, mut tokens, mut copied) = (Vec::new(), Vec::new(), 0);
    let (mut levels, mut keyword) = (Vec::<Level>::new(), None);
    loop {
        let byte = cursor.next_byte().ok()?;
        let start = cursor.position;
        text.extend_from_slice(&statement[copied..start]);
        copied = start;
        match byte {
            b'(' => {
                cursor.position += 1;
                levels.push(Level {
                    keyword: keyword.take(),
                    has_lost_value: false,
                });
            }
            b')' => {
                cursor.position += 1;
                // A type without a value says nothing, so `LENGTH(nan)` becomes `$`.
                if let Level {
                    keyword: Some(keyword),
                    has_lost_value: true,
                } = levels.pop()?
                {
                    text.truncate(keyword);
                    text.push(b'$');
                    copied = cursor.position;
                    levels.last_mut()?.has_lost_value = true;
                }
                if levels.is_empty() {
                    text.extend_from_slice(&statement[copied..]);
                    return (!tokens.is_empty()).then_some(Mended { text, tokens });
                }
            }
            b',' => {
                cursor.position += 1;
                // A typed value that has a comma stays broken.
                levels.last_mut()?.keyword = None;
            }
            _ if skip_keyword(&mut cursor) => {
                keyword = (levels.len() > usize::from(is_complex)).then_some(text.len());
            }
            _ if skip_value(&mut cursor) => {}
            _ => {
                let token = bad_token(cursor.rest())?;
                let kind = if holds_only_strings || is_time_stamp(token) {
                    let unquoted = token
                        .strip_prefix(b"\"")
                        .and_then(|rest| rest.strip_suffix(b"\""));
                    text.extend([b"'", unquoted.unwrap_or(token), b"'"].concat());
                    Kind::Unquoted
                } else if could_be_several_values(token) {
                    return None;
                } else {
                    text.push(b'$');
                    levels.last_mut()?.has_lost_value = true;
                    Kind::BadValue
                };
                cursor.position += token.len();
                copied = cursor.position;
                tokens.push((kind, start..copied));
            }
        }
    }
}

/// Moves to the first `(`, and says whether it opens the list of parts of a complex instance.
fn skip_to_parenthesis(cursor: &mut Cursor<'_>) -> Option<bool> {
    let (is_instance, mut previous) = (cursor.peek() == b'#', b'=');
    loop {
        match cursor.next_byte().ok()? {
            b'(' => return Some(is_instance && previous == b'='),
            b'<' => drop(cursor.resource().ok()?),
            b';' | b'\'' | 0 => return None,
            byte => {
                previous = byte;
                cursor.position += 1;
            }
        }
    }
}

/// Moves over a keyword, if `(` follows it.
fn skip_keyword(cursor: &mut Cursor<'_>) -> bool {
    let start = cursor.mark();
    let is_keyword =
        cursor.keyword("").is_ok_and(|word| !is_nan(word)) && cursor.next_byte() == Ok(b'(');
    if !is_keyword {
        cursor.rewind(start);
    }
    is_keyword
}

/// Moves over a value, if `,` or `)` follows it.
fn skip_value(cursor: &mut Cursor<'_>) -> bool {
    let start = cursor.mark();
    let is_value = !cursor.peek().is_ascii_alphabetic()
        && cursor.parameter(&mut Trees::default(), 0).is_ok()
        && matches!(cursor.next_byte(), Ok(b',' | b')'));
    if !is_value {
        cursor.rewind(start);
    }
    is_value
}

/// `nan`, `-nan`, `sNaN` and the like. C libraries may print a reason in parentheses after it.
fn is_nan(word: &[u8]) -> bool {
    let word = word.to_ascii_lowercase();
    let unsigned = word.strip_prefix(b"-").or(word.strip_prefix(b"+"));
    matches!(
        unsigned.unwrap_or(&word),
        b"nan" | b"snan" | b"qnan" | b"nans" | b"nanq"
    )
}

/// The text up to the next `,`, `)` or comment. `None` if that text contains part of a string or a
/// list.
fn bad_token(rest: &[u8]) -> Option<&[u8]> {
    let mut length = 0;
    let through = |start: usize, closing: u8| {
        let is_end = |byte: &u8| *byte == closing || b"';".contains(byte);
        let end = start + 1 + rest[start + 1..].iter().position(is_end)?;
        (rest[end] == closing).then_some(end + 1)
    };
    loop {
        length = match rest.get(length)? {
            b',' | b')' => break,
            b'/' if begins_comment(&rest[length..]) => break,
            b'"' if length == 0 => through(length, b'"')?,
            b'(' if is_nan(&rest[..length]) => {
                through(length, b')').filter(|&end| !rest[..end].contains(&b','))?
            }
            b'(' | b'\'' | b'"' | b';' => return None,
            _ => length + 1,
        };
    }
    Some(rest[..length].trim_ascii_end()).filter(|token| !token.is_empty())
}

/// A date such as `2020-05-06`, with or without a time after it.
fn is_time_stamp(token: &[u8]) -> bool {
    let Some((date, time)) = token.split_at_checked(10) else {
        return false;
    };
    let fits = |(byte, pattern): (&u8, &u8)| match pattern {
        b'0' => byte.is_ascii_digit(),
        _ => byte == pattern,
    };
    let is_in_time = |byte: &u8| byte.is_ascii_digit() || b"TZ:.+- ".contains(byte);
    date.iter().zip(b"0000-00-00").all(fits)
        && time.iter().all(is_in_time)
        && (time.len() < 2 || time.contains(&b':'))
}

/// Whether a comma may be missing in the token, as in `1. 2.`, `#1#2` or `2.75.5`.
fn could_be_several_values(token: &[u8]) -> bool {
    let count = |mut rest: &[u8]| {
        let mut count = 0;
        while !rest.is_empty() {
            rest = &rest[simple_value_length(rest)?..];
            count += 1;
        }
        Some(count)
    };
    let mut words = token
        .split(|&byte| is_blank(byte))
        .filter(|word| !word.is_empty());
    match words.clone().count() {
        1 => count(token) > Some(1),
        _ => !token.starts_with(b"\"") && words.any(|word| count(word).is_some()),
    }
}

/// The length of the number, instance name, enumeration item or `$` at the start.
fn simple_value_length(bytes: &[u8]) -> Option<usize> {
    let skip = |start: usize, accepts: fn(&u8) -> bool| {
        start
            + bytes[start..]
                .iter()
                .take_while(|byte| accepts(byte))
                .count()
    };
    let digits = |start| skip(start, u8::is_ascii_digit);
    let optional = |at: usize, one_of: &[u8]| {
        at + usize::from(bytes.get(at).is_some_and(|byte| one_of.contains(byte)))
    };
    match bytes {
        [b'$', ..] => Some(1),
        [b'#', b'0'..=b'9', ..] => Some(digits(1)),
        [b'.', b'A'..=b'Z', ..] => {
            let end = skip(1, |byte| byte.is_ascii_alphanumeric() || *byte == b'_');
            (bytes.get(end) == Some(&b'.')).then_some(end + 1)
        }
        _ => {
            let mantissa = digits(optional(digits(optional(0, b"+-")), b"."));
            let end = match optional(mantissa, b"Ee") {
                marker if marker > mantissa => digits(optional(marker, b"+-")),
                _ => mantissa,
            };
            bytes[..mantissa]
                .iter()
                .any(u8::is_ascii_digit)
                .then_some(end)
        }
    }
}
