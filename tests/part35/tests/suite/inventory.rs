//! Checks that `cases.tsv` has all the purposes of the standard, and the suite all of `cases.tsv`.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;
use std::{env, fs};

/// The number of purposes, by the last number of the clause.
fn counts() -> BTreeMap<u32, usize> {
    let rows = include_str!("../../cases.tsv").lines().skip(1);
    rows.map(|row| {
        let fields: Vec<_> = row.trim_start_matches("6.2.").split('\t').collect();
        (fields[0].parse().unwrap(), fields[1].parse().unwrap())
    })
    .collect()
}

/// The number that follows `prefix` in `text`.
fn number_after(text: &str, prefix: &str) -> Option<u32> {
    let rest = text.split_once(prefix)?.1;
    rest.split(|c: char| !c.is_ascii_digit())
        .next()?
        .parse()
        .ok()
}

#[test]
fn the_table_counts_what_the_standard_has() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let Ok(text) = fs::read_to_string(corpus.join("../standards/part-35-conformance-tests.txt"))
    else {
        return sdai_test_support::skip("needs the text of ISO/TS 10303-35");
    };
    let (mut found, mut clause) = (BTreeMap::new(), None);
    for line in text.lines() {
        if line.trim_start_matches(['#', '*', ' ']).starts_with("6.2.") {
            clause = number_after(line, "6.2.");
        }
        for _ in line.matches("purpose('") {
            let clause = clause.expect("a purpose is in a clause");
            *found.entry(clause).or_default() += 1;
        }
    }
    assert_eq!(counts(), found);
}

#[test]
fn every_purpose_has_a_test() {
    let listing = Command::new(env::current_exe().unwrap())
        .arg("--list")
        .output();
    let listing = String::from_utf8(listing.unwrap().stdout).unwrap();
    let run: Vec<_> = listing
        .lines()
        .filter_map(|name| Some((number_after(name, "::c6_2_")?, number_after(name, "::p")?)))
        .collect();
    let mut tested: BTreeSet<_> = run.iter().copied().collect();
    assert_eq!(tested.len(), run.len(), "two tests have one number");

    // The tests of `sdai-c` check that these are the ones that they run.
    let rows = include_str!("../../departures.tsv").lines();
    let in_c = rows.filter_map(|row| row.strip_prefix("in-c\t")?.split('\t').next());
    let in_c = in_c.flat_map(|purposes| purposes.split(' '));
    tested.extend(in_c.filter_map(|it| Some((number_after(it, "6.2.")?, number_after(it, "/")?))));
    let listed: BTreeSet<_> = counts()
        .into_iter()
        .flat_map(|(clause, count)| (1..=count as u32).map(move |purpose| (clause, purpose)))
        .collect();
    let differences: Vec<_> = listed.symmetric_difference(&tested).collect();
    assert!(
        differences.is_empty(),
        "missing or surplus: {differences:?}"
    );
}
