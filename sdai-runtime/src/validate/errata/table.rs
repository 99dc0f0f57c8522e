//! The table of errata. Its opening lines describe the format.

use std::sync::LazyLock;

const TABLE: &str = include_str!("../../../data/errata.txt");

#[derive(Default)]
pub(super) struct Row {
    pub(super) rule: String,
    /// The schemas that have the fault, in words.
    pub(super) published_in: String,
    pub(super) digests: Vec<u32>,
    /// How the names of its schemas begin. Empty for any schema.
    pub(super) schemas: Vec<String>,
    pub(super) when: When,
    pub(super) change: Change,
    pub(super) reason: String,
}

/// How the schema must relate to a file's FILE_SCHEMA for an erratum to apply.
#[derive(Clone, Copy, Default)]
pub(super) enum When {
    #[default]
    Always,
    StandingIn,
    AnotherName,
    FurtherSchema,
}

#[derive(Default)]
pub(super) enum Change {
    #[default]
    Waive,
    /// Runs of tokens in the published rule, each with what stands there instead.
    Replace(Vec<(String, String)>),
    Rewrite(String),
}

pub(super) fn rows() -> &'static [Row] {
    static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
        let text = TABLE.replace("\r\n", "\n").replace("\n  ", " ");
        let records = text.split("\n\n").filter(|record| !record.starts_with('#'));
        records.map(row).collect()
    });
    &ROWS
}

fn row(record: &str) -> Row {
    let (mut row, mut old, mut new) = (Row::default(), Vec::new(), Vec::new());
    for line in record.lines() {
        let (key, value) = line.split_once(':').expect("a line has a key");
        let (value, words) = (value.trim().to_owned(), value.split_whitespace());
        let digest = |word| u32::from_str_radix(word, 16).expect("a digest is hexadecimal");
        match key {
            "rule" => row.rule = value,
            "in" => row.published_in = value,
            "digests" => row.digests = words.map(digest).collect(),
            "schemas" => row.schemas = words.map(String::from).collect(),
            "when" if value == "standing in" => row.when = When::StandingIn,
            "when" if value == "another name" => row.when = When::AnotherName,
            "when" if value == "further schema" => row.when = When::FurtherSchema,
            "replace" => old.push(value),
            "with" => new.push(value),
            "correction" => row.change = Change::Rewrite(value),
            "reason" => row.reason = value,
            _ => panic!("the table of errata has the unknown line `{line}`"),
        }
    }
    if !old.is_empty() {
        row.change = Change::Replace(old.into_iter().zip(new).collect());
    }
    row
}
