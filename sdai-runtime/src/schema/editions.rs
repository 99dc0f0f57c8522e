//! Telling apart the editions of a schema that share its name.

use super::names::{SchemaName, arcs_of};

const EDITIONS: &str = include_str!("editions.tsv");

/// Later editions compare greater.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edition {
    /// The numbers with which a file's identifier for this edition begins.
    arcs: Vec<u64>,
    pub(super) number: Option<u32>,
}

impl Edition {
    /// The edition of a schema, by its version identifier or else by the opening of its text.
    pub(super) fn of_text(name: &str, version: Option<&str>, opening: &str) -> Self {
        if let Some(version) = version {
            return Self {
                arcs: arcs_of(version),
                number: None,
            };
        }
        // A text also cites the document that it supersedes, so the latest one counts.
        let cited = known(name).filter(|(document, _)| opening.contains(document));
        cited.map(|(_, edition)| edition).max().unwrap_or_default()
    }

    /// The edition that a file asks for, if it is a known one.
    pub(super) fn wanted_by(wanted: &SchemaName) -> Option<Self> {
        known(&wanted.name)
            .map(|(_, edition)| edition)
            .find(|edition| edition.is_named_by(wanted))
    }

    pub(super) fn is_named_by(&self, wanted: &SchemaName) -> bool {
        !self.arcs.is_empty() && wanted.arcs.starts_with(&self.arcs)
    }
}

fn known(schema: &str) -> impl Iterator<Item = (&'static str, Edition)> {
    EDITIONS
        .lines()
        .filter_map(move |row| match row.split('\t').collect::<Vec<_>>()[..] {
            [name, number, document, identifier] if name.eq_ignore_ascii_case(schema) => Some((
                document,
                Edition {
                    arcs: arcs_of(identifier),
                    number: number.parse().ok(),
                },
            )),
            _ => None,
        })
}
