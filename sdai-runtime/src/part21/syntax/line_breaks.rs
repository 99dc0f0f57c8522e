//! Matching fixed text that line breaks may interrupt. Line breaks mean nothing anywhere in a file,
//! and some exporters wrap lines at a fixed width.

pub(super) fn is_line_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// How many line break bytes there are at the start.
pub(super) fn leading_breaks(bytes: &[u8]) -> usize {
    bytes
        .iter()
        .take_while(|&&byte| is_line_break(byte))
        .count()
}

/// The length of `text` at the start of `bytes`, ignoring case and any line breaks inside it.
#[inline]
pub(super) fn text_length(bytes: &[u8], text: &str) -> Option<usize> {
    let mut length = 0;
    for letter in text.bytes() {
        if length > 0 {
            length += leading_breaks(&bytes[length..]);
        }
        bytes
            .get(length)?
            .eq_ignore_ascii_case(&letter)
            .then_some(())?;
        length += 1;
    }
    Some(length)
}

/// As [`text_length`], if no letter, digit or underscore follows.
pub(crate) fn word_length(bytes: &[u8], word: &str) -> Option<usize> {
    let goes_on = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    text_length(bytes, word).filter(|&length| !bytes.get(length).is_some_and(goes_on))
}

pub(crate) fn begins_with_word(bytes: &[u8], word: &str) -> bool {
    word_length(bytes, word).is_some()
}

/// Where `text` begins, if `bytes` end with it.
pub(super) fn start_of_suffix(bytes: &[u8], text: &str) -> Option<usize> {
    let mut start = bytes.len();
    for letter in text.bytes().rev() {
        start = match start == bytes.len() {
            true => start.checked_sub(1)?,
            false => bytes[..start]
                .iter()
                .rposition(|&byte| !is_line_break(byte))?,
        };
        bytes[start].eq_ignore_ascii_case(&letter).then_some(())?;
    }
    Some(start)
}

/// The length of the `\N\` or `\F\` at the start (ISO 10303-21, clause 13).
pub(super) fn print_directive_length(bytes: &[u8]) -> Option<usize> {
    let length = text_length(bytes, r"\N\").or_else(|| text_length(bytes, r"\F\"))?;
    (!bytes[..length].iter().any(u8::is_ascii_lowercase)).then_some(length)
}
