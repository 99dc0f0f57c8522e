//! The little that the benchmark must know of Part 21, kept apart from the reader it measures.
//!
//! Large files are streamed, because a child's peak memory counts from its parent's.

use std::io::{BufRead, Write};
use std::ops::Range;

use anyhow::{Context, Result};

/// Tells, byte by byte, what lies outside strings and comments.
#[derive(Clone, Copy, Default)]
enum ScanState {
    #[default]
    Outside,
    AfterSlash,
    InString,
    InComment,
    AfterStarInComment,
}

impl ScanState {
    fn is_outside_at(&mut self, byte: u8) -> bool {
        use ScanState::*;
        let was_outside = matches!(self, Outside | AfterSlash);
        // A doubled apostrophe ends one string and starts another, which comes to the same.
        *self = match (*self, byte) {
            (InString, b'\'') | (AfterStarInComment, b'/') => Outside,
            (InString, _) => InString,
            (InComment | AfterStarInComment, b'*') => AfterStarInComment,
            (InComment | AfterStarInComment, _) | (AfterSlash, b'*') => InComment,
            (_, b'\'') => InString,
            (_, b'/') => AfterSlash,
            _ => Outside,
        };
        was_outside
    }
}

/// Each instance has one `=`, and nothing else has.
pub(super) fn count_instances(file: impl BufRead) -> Result<u64> {
    let mut place = ScanState::default();
    let mut count = 0;
    for byte in file.bytes() {
        let byte = byte?;
        count += u64::from(place.is_outside_at(byte) && byte == b'=');
    }
    Ok(count)
}

/// Writes `file` with `copies` of its data section's contents, each under new instance names.
pub(super) fn enlarge(file: &[u8], copies: u64, mut out: impl Write) -> Result<()> {
    let data = data_section(file).context("the file has no data section")?;
    let names = instance_names(file, data.clone())?;
    let stride = names.iter().map(|&(_, name)| name).max().unwrap_or(0);

    out.write_all(&file[..data.start])?;
    for copy in 0..copies {
        let mut written = data.start;
        for (digits, name) in &names {
            out.write_all(&file[written..digits.start])?;
            write!(out, "{}", name + copy * stride)?;
            written = digits.end;
        }
        out.write_all(&file[written..data.end])?;
    }
    out.write_all(&file[data.end..])?;
    Ok(out.flush()?)
}

/// The offsets at which `token` starts outside strings and comments.
fn occurrences(file: &[u8], token: &[u8]) -> impl Iterator<Item = usize> {
    let mut place = ScanState::default();
    (0..file.len())
        .filter(move |&at| place.is_outside_at(file[at]) && file[at..].starts_with(token))
}

fn data_section(file: &[u8]) -> Option<Range<usize>> {
    let start = occurrences(file, b"DATA;").next()? + "DATA;".len();
    Some(start..occurrences(file, b"ENDSEC;").find(|&end| end >= start)?)
}

/// The place and the value of the digits after each `#`.
fn instance_names(file: &[u8], data: Range<usize>) -> Result<Vec<(Range<usize>, u64)>> {
    let marks = occurrences(file, b"#").filter(|mark| data.contains(mark));
    let names = marks.map(|mark| {
        let length = file[mark + 1..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        let digits = mark + 1..mark + 1 + length;
        let name = str::from_utf8(&file[digits.clone()])?.parse();
        Ok((
            digits,
            name.with_context(|| format!("no instance name at byte {mark}"))?,
        ))
    });
    names.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str =
        "HEADER;N('DATA;');ENDSEC;DATA;#1=A('it''s #1=');/* it's #9= **/#5=B((#1));ENDSEC;END";

    #[test]
    fn copies_get_new_names_while_strings_and_comments_stay() {
        let mut out = Vec::new();
        enlarge(FILE.as_bytes(), 2, &mut out).unwrap();
        let copy = "#6=A('it''s #1=');/* it's #9= **/#10=B((#6));ENDSEC;END";
        assert_eq!(
            str::from_utf8(&out).unwrap(),
            FILE.replace("ENDSEC;END", copy)
        );
        assert_eq!(count_instances(&out[..]).unwrap(), 4);
    }

    #[test]
    fn a_file_without_data_is_refused() {
        assert!(enlarge(b"HEADER;ENDSEC;", 2, Vec::new()).is_err());
    }
}
