//! Finding where the exchange structure begins, or saying what the input is instead.

use memchr::{memchr_iter, memchr2_iter};

use super::failure::Failure;
use crate::part21::notes::{Kind, Notes};
use crate::part21::syntax::{Cursor, begins_instance, begins_with_word, word_length};

/// How far into the input the first keyword is looked for.
const REACH: usize = 1 << 20;
const KEYWORD: &str = "ISO-10303-21";
/// Enough bytes to recognise a keyword, with line breaks in it and blanks before its `;`.
pub(super) const OVERLAP: usize = 64;

/// Moves the cursor, which is past any blanks and comments, to the first statement. Returns
/// `false` if that takes more input.
pub(super) fn skip(cursor: &mut Cursor<'_>, notes: &mut Notes) -> Result<bool, Failure> {
    let rest = cursor.rest();
    if rest.len() < OVERLAP && !cursor.is_last {
        return Ok(false);
    }
    let after = |word| Some(&window(rest)[word_length(window(rest), word)?..]);
    let is_statement = [KEYWORD, "HEADER", "FILE_DESCRIPTION", "DATA"]
        .into_iter()
        .filter_map(after)
        .any(|rest| matches!(rest.trim_ascii_start(), [] | [b';' | b'(' | b'/', ..]));
    if is_statement || matches!(after(KEYWORD), Some([b'\n' | b'\r', ..])) {
        return Ok(true);
    }
    if rest.len() < REACH && !cursor.is_last {
        return Ok(false);
    }
    let head = &rest[..rest.len().min(REACH)];
    match (other_format(head), find_keyword(head)) {
        (None, Some(offset)) => {
            notes.add(Kind::SurroundingText, cursor.place(), || "the text before `ISO-10303-21;` is ignored".to_owned());
            cursor.advance(offset);
            Ok(true)
        }
        (None, None) if begins_instance(head) == Some(true) => Ok(true),
        (format, _) => Err(Failure::NotPart21(match format {
            Some(format) => format!("this is {format}, not an ISO 10303-21 (STEP, IFC) file"),
            None => "this is not an ISO 10303-21 (STEP, IFC) file: `ISO-10303-21;` is not near its start".to_owned(),
        })),
    }
}

/// A prefix that every examined buffer has, so that no answer depends on where the buffer ends.
fn window(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(OVERLAP)]
}

pub(super) fn begins_signature(bytes: &[u8]) -> bool {
    begins_with_word(window(bytes), "SIGNATURE")
}

/// The offset of an `ISO-10303-21;` that is not the end of `END-ISO-10303-21;`.
fn find_keyword(bytes: &[u8]) -> Option<usize> {
    memchr2_iter(b'I', b'i', bytes).find(|&start| {
        let window = window(&bytes[start..]);
        word_length(window, KEYWORD).is_some_and(|length| {
            window[length..].trim_ascii_start().starts_with(b";") && !bytes[..start].ends_with(b"-")
        })
    })
}

/// The offset of the first exchange structure or instance in some text.
pub(super) fn find_data(bytes: &[u8]) -> Option<usize> {
    let instance =
        memchr_iter(b'#', bytes).find(|&at| begins_instance(window(&bytes[at..])) == Some(true));
    instance.into_iter().chain(find_keyword(bytes)).min()
}

fn other_format(head: &[u8]) -> Option<&'static str> {
    let start = head[..head.len().min(4096)].to_ascii_lowercase();
    let has = |text: &str| memchr::memmem::find(&start, text.as_bytes()).is_some();
    let has_keyword = || find_keyword(head).is_some();
    Some(match start[..] {
        [] => "an empty file",
        [b'<', ..] if has("<!doctype html") || has("<html") => "an HTML page",
        [b'<', ..] if has("ifcxml") => "XML (ifcXML, ISO 10303-28)",
        [b'<', ..] if has("<?xml") || !has_keyword() => "XML",
        [b'{' | b'[', ..] if !has_keyword() => "JSON",
        [b'%', b'p', b'd', b'f', ..] => "a PDF document",
        [b'r', b'a', b'r', b'!', ..] => "a RAR archive",
        [b'7', b'z', 0xBC, ..] => "a 7z archive",
        [b'p', b'k', 3, 4, ..] | [0x1F, 0x8B, ..] => "an archive inside an archive",
        _ if start.get(257..262) == Some(b"ustar") => "a tar archive",
        _ if start.starts_with(b"version https://git-lfs") => "a Git LFS pointer",
        _ if start.starts_with(b"sqlite format") => "a SQLite database",
        _ if (start.starts_with(b"schema ") || start.starts_with(b"(*")) && !has_keyword() => {
            "an EXPRESS schema"
        }
        _ => return None,
    })
}
