//! From the bytes of a file to the text that the lexer reads.

use std::borrow::Cow;

/// What Windows-1252 puts at 0x80 to 0x9F, where Latin-1 has control characters.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads one code unit of UTF-16 in some byte order.
type Unit = fn([u8; 2]) -> u16;

fn utf16_order(bytes: &[u8]) -> Option<Unit> {
    match bytes {
        // Without a mark, UTF-16 shows in the zero half of the first character, which is ASCII.
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, _, 0, ..] => Some(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

pub(crate) fn is_utf16(bytes: &[u8]) -> bool {
    utf16_order(bytes).is_some()
}

pub(crate) fn decode(bytes: Vec<u8>) -> String {
    match utf16_order(&bytes) {
        Some(unit) => utf16(&bytes, unit),
        None => String::from_utf8(bytes).unwrap_or_else(|error| mixed(error.as_bytes())),
    }
}

fn utf16(bytes: &[u8], unit: Unit) -> String {
    char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit))
        .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

/// Long forms are pasted together from files in several encodings, so what is UTF-8 stays that.
fn mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| {
            let special = usize::from(byte.wrapping_sub(0x80));
            WINDOWS_1252
                .chars()
                .nth(special)
                .unwrap_or(char::from(byte))
        }));
    }
    text
}

/// Drops a byte order mark and any trailing Ctrl-Z and NUL, and makes every line end in `\n`.
pub(crate) fn normalize(text: Cow<'static, str>) -> Cow<'static, str> {
    let mut kept = text.trim_start_matches('\u{feff}');
    let is_padding = |letter| matches!(letter, '\0' | '\x1a');
    let end = kept
        .trim_end_matches(|letter: char| letter.is_whitespace() || is_padding(letter))
        .len();
    if let Some(blanks) = kept[end..].find(is_padding) {
        kept = &kept[..end + blanks];
    }
    if kept.len() == text.len() && memchr::memchr(b'\r', kept.as_bytes()).is_none() {
        return text;
    }
    let mut clean = String::with_capacity(kept.len());
    let mut copied = 0;
    for at in memchr::memchr_iter(b'\r', kept.as_bytes()) {
        clean.push_str(&kept[copied..at]);
        if kept.as_bytes().get(at + 1) != Some(&b'\n') {
            clean.push('\n');
        }
        copied = at + 1;
    }
    clean.push_str(&kept[copied..]);
    clean.into()
}
