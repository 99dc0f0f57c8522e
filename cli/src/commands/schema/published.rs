//! The published schemas that `sdai schema fetch` knows where to get.

use std::cmp::Reverse;

use sdai_runtime::{Catalog, Rank};

const TABLE: &str = include_str!("published.tsv");

/// One file, at a pinned address.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "fetch"), expect(dead_code))]
pub(crate) struct Published {
    pub(crate) short_name: &'static str,
    pub(super) schema_name: &'static str,
    edition: Option<u32>,
    /// What it is, and whose.
    pub(super) title: &'static str,
    /// `OWNER/REPOSITORY/COMMIT/PATH`.
    pub(super) address: String,
    pub(super) sha256: &'static str,
}

impl Published {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let rows = TABLE.lines().filter(|row| !row.starts_with('#'));
        rows.filter_map(|row| {
            let [
                short_name,
                schema_name,
                edition,
                title,
                repository,
                commit,
                path,
                sha256,
            ] = row.split('\t').collect::<Vec<_>>().try_into().ok()?;
            Some(Self {
                short_name,
                schema_name,
                edition: edition.parse().ok(),
                title,
                address: format!("{repository}/{commit}/{path}"),
                sha256,
            })
        })
    }

    /// The one with this short name, or the best one for this entry of FILE_SCHEMA.
    pub(crate) fn find(name: &str) -> Option<Self> {
        let by_short_name = Self::all().find(|schema| schema.short_name.eq_ignore_ascii_case(name));
        by_short_name.or_else(|| {
            let suitable = Self::all().filter(|schema| schema.rank(name).is_some());
            suitable.min_by_key(|schema| Reverse(schema.rank(name)))
        })
    }

    /// How well it serves an entry of FILE_SCHEMA: greater is better.
    pub(crate) fn rank(&self, entry: &str) -> Option<Rank> {
        Catalog::rank(entry, self.schema_name, self.edition)
    }
}
