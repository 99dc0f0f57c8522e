//! Telling apart the editions of a schema that share its name.

use std::cmp::Reverse;

use super::names::{SchemaName, arcs_of, is_same_name};

const EDITIONS: &str = include_str!("../../data/editions.tsv");

/// How much of a text counts as its opening. A schema nearly always begins within it.
pub(crate) const OPENING_BYTES: usize = 16 * 1024;

/// Later editions compare greater.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edition {
    /// The numbers with which a file's identifier for this edition begins. Empty if unknown.
    arcs: Vec<u64>,
    /// 0 for the drafts before the first edition.
    pub(crate) number: Option<u32>,
}

impl Edition {
    /// The edition of a schema, by its version identifier or else by the opening of its text.
    pub(crate) fn of_text(name: &str, version: Option<&str>, text: &[u8]) -> Self {
        if let Some(version) = version {
            return Self {
                arcs: arcs_of(version),
                number: None,
            };
        }
        let opening = &text[..text.len().min(OPENING_BYTES)];
        let is_cited = |words: &str| memchr::memmem::find(opening, words.as_bytes()).is_some();
        // A text also cites the document that it supersedes, so the latest one counts.
        let cited =
            known(name).filter(|(words, edition)| edition.number > Some(0) && is_cited(words));
        cited.map(|(_, edition)| edition).max().unwrap_or_default()
    }

    /// The number of the edition that a file asks for, if it is a known one.
    pub(crate) fn wanted_by(wanted: &SchemaName) -> Option<u32> {
        let mut editions = known(&wanted.name).map(|(_, edition)| edition);
        editions.find(|edition| edition.is_named_by(wanted))?.number
    }

    pub(crate) fn is_named_by(&self, wanted: &SchemaName) -> bool {
        !self.arcs.is_empty() && wanted.arcs.starts_with(&self.arcs)
    }

    /// Whether the file's identifier is that of another edition.
    pub(crate) fn is_ruled_out_by(&self, wanted: &SchemaName) -> bool {
        !self.arcs.is_empty() && !wanted.arcs.is_empty() && !self.is_named_by(wanted)
    }
}

/// How well an edition serves a file that asks for another: greater is better. The next later
/// edition is best, since it has all the entities and the fewest changes.
pub(crate) fn nearness(edition: Option<u32>, wanted: Option<u32>) -> Option<Reverse<u32>> {
    edition?.checked_sub(wanted?).map(Reverse)
}

fn known(schema: &str) -> impl Iterator<Item = (&'static str, Edition)> {
    let rows = super::rows::<5>(EDITIONS).filter(move |[name, ..]| is_same_name(name, schema));
    rows.map(|[_, number, words, identifier, _reason]| {
        let (arcs, number) = (arcs_of(identifier), number.parse().ok());
        (words, Edition { arcs, number })
    })
}
