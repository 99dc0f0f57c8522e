//! Choosing the schema for an entry of FILE_SCHEMA among those that were found.

use std::cell::OnceCell;
use std::cmp::Reverse;

use super::files::{Found, Listed, scan};
use crate::schema::editions::{Edition, OPENING_BYTES, nearness};
use crate::schema::names::{SchemaName, is_same_name};

/// The schemas of some files. The files are read whole only when their openings give no answer.
pub(super) struct Candidates {
    pub(super) files: Vec<Listed>,
    in_openings: OnceCell<Vec<Found>>,
    all: OnceCell<Vec<Found>>,
}

impl Candidates {
    pub(super) fn new(files: Vec<Listed>) -> Self {
        Self {
            files,
            in_openings: OnceCell::new(),
            all: OnceCell::new(),
        }
    }

    pub(super) fn all(&self) -> &[Found] {
        self.all.get_or_init(|| scan(&self.files, usize::MAX))
    }

    /// The schemas with a name, nearest first.
    pub(super) fn named(&self, name: &str) -> Vec<&Found> {
        let in_openings = (self.in_openings).get_or_init(|| scan(&self.files, OPENING_BYTES));
        let is_named = |found: &&Found| found.name.eq_ignore_ascii_case(name);
        match in_openings.iter().filter(is_named).collect::<Vec<_>>() {
            none if none.is_empty() => self.all().iter().filter(is_named).collect(),
            found => found,
        }
    }

    /// The schema that a file names, or else the best one that can stand in for it.
    pub(super) fn choose(&self, wanted: &SchemaName) -> Option<&Found> {
        let edition = Edition::wanted_by(wanted);
        let respelled = || {
            let all = self.all().iter();
            all.filter(|found| is_same_name(&found.name, &wanted.name))
                .collect()
        };
        best(self.named(&wanted.name), wanted, edition)
            .or_else(|| best(respelled(), wanted, edition))
            .or_else(|| {
                let mut stand_ins = wanted.stand_ins();
                stand_ins.find_map(|(name, edition)| best(self.named(name), wanted, edition))
            })
    }
}

fn best<'f>(found: Vec<&'f Found>, wanted: &SchemaName, edition: Option<u32>) -> Option<&'f Found> {
    found.into_iter().max_by_key(|found| {
        (
            found.edition.is_named_by(wanted),
            nearness(found.edition.number, edition),
            &found.edition,
            Reverse((found.file.depth, found.file.place)),
            // Nothing else tells two texts apart. A schema more often grows than shrinks.
            found.size,
        )
    })
}
