//! Finding where the exchange structure begins, or saying what the input is instead.

use memchr::memchr_iter;

use super::failure::Failure;
use crate::part21::notes::{Kind, Notes};
use crate::part21::syntax::{Cursor, begins_instance, begins_with_word};

/// How far into the input the first keyword is looked for.
const REACH: usize = 1 << 20;
const KEYWORD: &[u8] = b"ISO-10303-21";
/// What is enough to recognise the keyword and the blanks before its `;`.
pub(super) const OVERLAP: usize = 32;

/// Moves the cursor, which is past any blanks and comments, to the first statement. Returns
/// `false` if that takes more input.
pub(super) fn skip(cursor: &mut Cursor<'_>, notes: &mut Notes) -> Result<bool, Failure> {
    let rest = cursor.rest();
    if rest.len() < OVERLAP && !cursor.is_last {
        return Ok(false);
    }
    let is_statement = ["ISO-10303-21", "HEADER", "FILE_DESCRIPTION", "DATA"]
        .iter()
        .any(|word| {
            begins_with_word(rest, word)
                && matches!(
                    rest[word.len()..].trim_ascii_start(),
                    [] | [b';' | b'(' | b'/', ..]
                )
        });
    if is_statement
        || begins_with_word(rest, "ISO-10303-21") && rest[KEYWORD.len()..].starts_with(b"\n")
    {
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

/// The offset of an `ISO-10303-21;` that is not the end of `END-ISO-10303-21;`.
fn find_keyword(bytes: &[u8]) -> Option<usize> {
    let starts = memchr_iter(b'-', bytes).filter_map(|dash| dash.checked_sub("ISO".len()));
    starts.into_iter().find(|&start| {
        let window = &bytes[start..bytes.len().min(start + OVERLAP)];
        window
            .split_at_checked(KEYWORD.len())
            .is_some_and(|(word, after)| {
                word.eq_ignore_ascii_case(KEYWORD)
                    && after.trim_ascii_start().starts_with(b";")
                    && !bytes[..start].ends_with(b"-")
            })
    })
}

/// The offset of the first exchange structure or instance in some text.
pub(super) fn find_data(bytes: &[u8]) -> Option<usize> {
    let window = |start: usize| &bytes[start..bytes.len().min(start + OVERLAP)];
    let instance = memchr_iter(b'#', bytes).find(|&at| begins_instance(window(at)) == Some(true));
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
