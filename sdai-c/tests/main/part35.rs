//! The purposes of ISO/TS 10303-35 that Rust cannot write. `tests/part35` has the rest.

use std::collections::BTreeSet;
use std::fs;

use sdai_test_support::workspace_root;

use crate::workbench::{C, Workbench, has_compiler};

fn bench() -> Workbench {
    let bench = Workbench::new();
    let schema = workspace_root().join("tests/part35/ests.exp");
    fs::copy(schema, bench.path("ests.exp")).unwrap();
    bench
}

/// The purposes that `departures.tsv` leaves to C, such as `c6_2_10_p4`.
fn listed() -> BTreeSet<String> {
    let table = fs::read_to_string(workspace_root().join("tests/part35/departures.tsv")).unwrap();
    let rows = table.lines().filter_map(|row| row.strip_prefix("in-c\t"));
    let purposes = rows.flat_map(|row| row.split('\t').next().unwrap().split(' '));
    let name = |purpose: &str| format!("c{}", purpose.replace('.', "_").replace('/', "_p"));
    purposes.map(name).collect()
}

#[test]
fn the_purposes_hold_as_written_at_each_level() {
    if !has_compiler() {
        return;
    }
    let bench = bench();
    for program in ["arguments", "lists"] {
        bench.link(C, &format!("part35_{program}.c"));
        bench.run(&format!("mv program {program}"));
    }
    for (site, location) in [("memory", ""), ("SQLite", "given.db")] {
        for level in 1..=3 {
            let printed = bench.run(&format!(
                "export SDAI_TRANSACTION_LEVEL={level}
                 for program in arguments lists; do ./$program {location}; rm -f given.db; done"
            ));
            assert!(printed.stdout.contains(&format!("level: {level}\n")));
            let lines = printed.stdout.lines();
            let holding = lines.filter_map(|line| Some(line.strip_prefix("holds: ")?.to_owned()));
            let holding: BTreeSet<_> = holding.collect();
            assert_eq!(holding, listed(), "in {site} at level {level}");
        }
    }
    // `cargo xtask conformance` counts these lines.
    for purpose in listed() {
        println!("through C: {purpose}");
    }
}

#[test]
fn errors_have_their_bases_and_dictionary_instances_their_users() {
    if has_compiler() {
        bench().run_checked(C, "events.c");
    }
}
