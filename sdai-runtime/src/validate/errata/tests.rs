use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;

use sdai_test_support::{corpus, workspace_root};

use super::*;
use crate::Catalog;

#[test]
fn a_digest_ignores_only_what_differs_between_copies_of_a_schema() {
    let digest = tokens::digest("'SHOP.BOLT' IN TYPEOF(SELF)");
    assert_eq!(
        digest,
        tokens::digest("'PARTS.' + 'BOLT' (* x *) in\ttypeof ( self )")
    );
    for other in [
        "'SHOP.Bolt' IN TYPEOF(SELF)",
        "NOT ('SHOP.BOLT' IN TYPEOF(SELF))",
    ] {
        assert_ne!(digest, tokens::digest(other), "{other}");
    }
}

#[test]
fn a_replacement_keeps_the_rest_of_the_text() {
    let replace = |old| tokens::replace("a  XOR ('S.' + 'T' IN b) -- xor", old, "?");
    assert_eq!(replace("xor").unwrap(), "a  ? ('S.' + 'T' IN b) -- xor");
    assert_eq!(replace("'$.T' IN").unwrap(), "a  XOR (? b) -- xor");
    assert_eq!(replace("'$.U'"), None);
}

#[test]
fn every_digest_is_that_of_a_published_text() {
    let Some(corpus) = corpus() else { return };
    let long_forms = ["schemas", "editions", "library-long-form.exp"].map(|name| corpus.join(name));
    let entries = Catalog::new(long_forms).entries();
    let mut schemas: Vec<_> = (entries.iter())
        .map(|entry| (entry.path().to_owned(), entry.load().unwrap()))
        .collect();
    for short_form in ["library", "modular/ap203"].map(|name| corpus.join(name)) {
        schemas.push((short_form.clone(), Schema::load(short_form).unwrap()));
    }
    let mut faults = String::new();
    for (number, row) in table::rows().iter().enumerate() {
        let (mut found, mut applied) = (BTreeMap::<_, Vec<_>>::new(), BTreeSet::new());
        for (path, schema) in &schemas {
            let Some(rule) = Namesake::of(schema, row) else {
                continue;
            };
            let files = found.entry(format!("{:08x}", rule.digest)).or_default();
            files.push(path.file_stem().unwrap().to_string_lossy());
            if let Some(amendment) = Amendment::of(schema, number, row) {
                applied.insert(rule.digest);
                if let Some(Err(error)) = amendment.condition(schema, true) {
                    writeln!(faults, "{} in {}: {error}", row.rule, path.display()).unwrap();
                }
            }
        }
        if applied.is_empty() || applied != row.digests.iter().copied().collect() {
            writeln!(faults, "{} in {}: {found:?}", row.rule, row.published_in).unwrap();
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn every_erratum_has_a_case() {
    let path = workspace_root().join("sdai-runtime/tests/main/evaluation/errata.toml");
    let cases: toml::Table = fs::read_to_string(path).unwrap().parse().unwrap();
    let cases = cases["case"].as_array().unwrap().iter();
    let tested: Vec<_> = cases.map(|case| case["rule"].as_str().unwrap()).collect();
    let rules: Vec<_> = table::rows().iter().map(|row| &row.rule).collect();
    assert_eq!(tested, rules);
}

#[test]
fn the_manual_lists_the_errata() {
    const HEAD: &str = "| rule | in | is | why |\n|---|---|---|---|\n";
    let mut table = HEAD.to_owned();
    for row in table::rows() {
        let change = match row.change {
            Change::Waive => "waived",
            _ => "corrected",
        };
        let when = match row.when {
            table::When::Always => "",
            table::When::StandingIn | table::When::AnotherName => " when standing in",
            table::When::FurtherSchema => " when the file names several schemas",
        };
        let (rule, schemas, reason) = (&row.rule, &row.published_in, &row.reason);
        writeln!(
            table,
            "| `{rule}` | {schemas} | {change}{when} | {reason} |"
        )
        .unwrap();
    }
    let path = workspace_root().join("docs/validation.md");
    let page = fs::read_to_string(&path).unwrap();
    let (before, rest) = page.split_once(HEAD).unwrap();
    let after = rest.find("\n\n").map_or("", |end| &rest[end + 1..]);
    sdai_test_support::assert_snapshot(&path, [before, &table, after].concat());
}
