//! Whether a schema is the one that a file names, or stands in for it.

use super::editions::Edition;
use super::names::{Likeness, SchemaName, same_schema};
use crate::Schema;

/// The name of the source that joins the schemas of a file which names several.
pub(crate) const UNION_SOURCE: &str = "<FILE_SCHEMA>";

const RELEASES: &str = include_str!("../../data/releases.tsv");

impl Schema {
    /// Which edition of a published schema it is, if that is known: 1, 2 or 3 for AP214.
    pub fn edition(&self) -> Option<u32> {
        self.edition_of_text().number
    }

    fn edition_of_text(&self) -> Edition {
        let texts = self.sources().iter().map(|source| source.text().as_bytes());
        let editions = texts.map(|text| Edition::of_text(self.name(), self.version(), text));
        editions.max().unwrap_or_default()
    }

    /// How an entry of FILE_SCHEMA relates to it, whatever the edition.
    pub(crate) fn likeness(&self, entry: &str) -> Likeness {
        let is_union = (self.sources().last()).is_some_and(|last| last.name() == UNION_SOURCE);
        if is_union && self.set_has_schema(&SchemaName::parse(entry).name) {
            return Likeness::Exact;
        }
        same_schema(entry, self.name())
    }

    /// The entries of FILE_SCHEMA that name another schema or another edition, in words.
    pub(crate) fn stands_in_for(&self, entries: &[&str]) -> Option<String> {
        let (edition, mut others) = (self.edition_of_text(), Vec::new());
        for (entry, wanted) in entries
            .iter()
            .map(|entry| (entry, SchemaName::parse(entry)))
        {
            if wanted.name.is_empty() {
                continue;
            }
            let is_named = self.likeness(entry) == Likeness::Exact;
            if !is_named || edition.is_ruled_out_by(&wanted) {
                others.push(title_of(&wanted, is_named));
            }
        }
        (!others.is_empty()).then(|| others.join(" and "))
    }

    /// The name of the release that it amends, or else its own name, in upper case.
    #[doc(hidden)]
    pub fn release(&self) -> String {
        let name = self.name().to_ascii_uppercase();
        let row = super::rows(RELEASES).find(|[amendment, _, _reason]| *amendment == name);
        row.map_or(name, |row| row[1].to_owned())
    }

    /// Its name, with its edition if that is known.
    #[doc(hidden)]
    pub fn title(&self) -> String {
        titled(self.name(), self.edition())
    }
}

pub(crate) fn titled(name: &str, edition: Option<u32>) -> String {
    match edition {
        None => name.to_owned(),
        Some(0) => format!("a draft of {name}"),
        Some(number) => format!("{name} edition {number}"),
    }
}

/// An identifier of no known edition is shown where the name alone would tell no difference.
pub(crate) fn title_of(wanted: &SchemaName, shows_identifier: bool) -> String {
    match Edition::wanted_by(wanted) {
        None if shows_identifier => {
            let arcs: Vec<_> = wanted.arcs.iter().map(u64::to_string).collect();
            format!("{} {{ {} }}", wanted.name, arcs.join(" "))
        }
        edition => titled(&wanted.name, edition),
    }
}
