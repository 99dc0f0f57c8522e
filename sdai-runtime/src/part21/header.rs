//! Checking the shape of the header section (ISO 10303-21, clause 8).

use super::notes::{Kind, Notes};
use crate::diagnostic::TextPosition;
use crate::store::metadata::header::{Header, REQUIRED};

const OPTIONAL: [&str; 4] = [
    "SCHEMA_POPULATION",
    "FILE_POPULATION",
    "SECTION_LANGUAGE",
    "SECTION_CONTEXT",
];

impl Header {
    /// Notes the entries and fields that are missing, surplus or misplaced. The fields' types are
    /// left to validation.
    pub(super) fn check_shape(&self, end: TextPosition, notes: &mut Notes) {
        let positions = REQUIRED.map(|(keyword, _)| self.position(keyword));
        for (index, entry) in self.entries().iter().enumerate() {
            let (keyword, count) = (entry.keyword.as_str(), entry.parameters.len());
            let problem = match REQUIRED
                .iter()
                .position(|(required, _)| *required == keyword)
            {
                Some(rank) if positions[rank] != Some(index) => "is repeated".to_owned(),
                Some(rank) if count != REQUIRED[rank].1.len() => {
                    format!("has {count} fields, not {}", REQUIRED[rank].1.len())
                }
                Some(rank) if rank != index && !positions.contains(&None) => {
                    format!("should be entry {} of the header", rank + 1)
                }
                None if !keyword.starts_with('!') && !OPTIONAL.contains(&keyword) => {
                    "is no standard header entry, and a user-defined one begins with `!`".to_owned()
                }
                _ => continue,
            };
            let place = self.place(index).unwrap_or(end);
            notes.add(Kind::Header, place, || format!("{keyword} {problem}"));
        }
        for ((keyword, _), position) in REQUIRED.iter().zip(positions) {
            if position.is_none() {
                notes.add(Kind::Header, end, || format!("the header lacks {keyword}"));
            }
        }
    }
}
