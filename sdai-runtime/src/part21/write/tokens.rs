//! The conforming spelling of each kind of value.

use crate::part21::syntax::plain_length;
use crate::part21::{Parameter, Record};

#[inline]
pub(crate) fn integer(out: &mut Vec<u8>, integer: i64) {
    out.extend_from_slice(itoa::Buffer::new().format(integer).as_bytes());
}

#[inline]
pub(crate) fn name(out: &mut Vec<u8>, name: u64) {
    out.push(b'#');
    out.extend_from_slice(itoa::Buffer::new().format(name).as_bytes());
}

/// The fewest digits that read back as the same bits. A file cannot spell a value that is not
/// finite, so such a value is written as unset.
#[inline]
pub(crate) fn real(out: &mut Vec<u8>, real: f64) {
    if !real.is_finite() {
        return out.push(b'$');
    }
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(real).as_bytes();
    let has_exponent = real != 0.0 && !(1e-4..1e15).contains(&real.abs());
    let marker = has_exponent.then(|| text.iter().position(|&byte| byte == b'e'));
    let (mantissa, exponent) = text.split_at(marker.flatten().unwrap_or(text.len()));
    let is_whole = mantissa.ends_with(b".0");
    out.extend_from_slice(&mantissa[..mantissa.len() - usize::from(is_whole)]);
    if let [_, digits @ ..] = exponent {
        if !mantissa.contains(&b'.') {
            out.push(b'.');
        }
        out.push(b'E');
        out.extend_from_slice(digits.strip_prefix(b"+").unwrap_or(digits));
    }
}

pub(crate) fn string(out: &mut Vec<u8>, mut text: &str) {
    out.push(b'\'');
    loop {
        let (plain, rest) = text.split_at(plain_length(text.as_bytes()));
        out.extend_from_slice(plain.as_bytes());
        let length = match rest.as_bytes() {
            [] => break,
            [byte @ (b'\'' | b'\\'), ..] => {
                out.extend([byte, byte]);
                1
            }
            _ => extended(out, rest),
        };
        text = &rest[length..];
    }
    out.push(b'\'');
}

/// Writes the leading characters that need the same kind of directive, and returns their length.
fn extended(out: &mut Vec<u8>, text: &str) -> usize {
    let digits_of = |character: char| match character {
        ' '..='~' => 0,
        '\u{10000}'.. => 8,
        _ => 4,
    };
    let digits = text.chars().next().map_or(0, digits_of);
    let length = text
        .find(|character| digits_of(character) != digits)
        .unwrap_or(text.len());
    out.extend_from_slice(if digits == 4 { br"\X2\" } else { br"\X4\" });
    for character in text[..length].chars() {
        let nibbles = (0..digits)
            .rev()
            .map(|index| character as usize >> (index * 4) & 15);
        out.extend(nibbles.map(|nibble| b"0123456789ABCDEF"[nibble]));
    }
    out.extend_from_slice(br"\X0\");
    length
}

#[inline]
pub(crate) fn capitals(out: &mut Vec<u8>, word: &str) {
    out.extend(word.bytes().map(|byte| byte.to_ascii_uppercase()));
}

/// A word in capitals between two marks: `.ITEM.` or `"0FF"`.
#[inline]
pub(crate) fn enclosed(out: &mut Vec<u8>, mark: u8, word: &str) {
    out.push(mark);
    capitals(out, word);
    out.push(mark);
}

/// `(a,b,c)`.
#[inline]
pub(crate) fn list<T>(
    out: &mut Vec<u8>,
    members: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut Vec<u8>, T),
) {
    out.push(b'(');
    for (index, member) in members.into_iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        write(out, member);
    }
    out.push(b')');
}

pub(crate) fn record(out: &mut Vec<u8>, record: &Record) {
    capitals(out, &record.keyword);
    list(out, &record.parameters, parameter);
}

pub(crate) fn parameter(out: &mut Vec<u8>, value: &Parameter) {
    match value {
        Parameter::Unset => out.push(b'$'),
        Parameter::Derived => out.push(b'*'),
        Parameter::Integer(value) => integer(out, *value),
        Parameter::Real(value) => real(out, *value),
        Parameter::String(text) => string(out, text),
        Parameter::Binary(digits) => enclosed(out, b'"', digits),
        Parameter::Enumeration(item) => enclosed(out, b'.', item),
        Parameter::Reference(target) => name(out, *target),
        Parameter::List(members) => list(out, members, parameter),
        Parameter::Typed(keyword, value) => {
            capitals(out, keyword);
            list(out, [&**value], parameter);
        }
        Parameter::Verbatim(text) => out.extend_from_slice(text.as_bytes()),
    }
}
