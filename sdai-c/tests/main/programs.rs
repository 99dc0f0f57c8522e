//! Runs the programs of tests/programs.

use std::collections::BTreeSet;

use crate::misuse::{self, INFALLIBLE};
use crate::prototypes::{declared, names};
use crate::workbench::{C, CPP, Workbench};

const PROGRAMS: [&str; 7] = [
    "sessions.c",
    "values.c",
    "aggregates.c",
    "rules.c",
    "repositories.c",
    "threads.c",
    "misuse.c",
];

/// The functions that a program names in its lines of one kind.
fn reported<'a>(output: &'a str, kind: &str, end: char) -> BTreeSet<&'a str> {
    let lines = output.lines().filter_map(|line| line.strip_prefix(kind));
    let heads = lines.filter_map(|line| line.split(end).next());
    heads
        .flat_map(|head| head.split(|next: char| !next.is_ascii_alphanumeric()))
        .collect()
}

#[test]
fn every_function_succeeds_and_fails_and_leaks_nothing() {
    let bench = Workbench::new();
    bench.write("misuse.c", &misuse::program());
    let printed = PROGRAMS.map(|program| bench.run_checked(C, program));
    let (stdout, stderr): (String, String) =
        printed.into_iter().map(|it| (it.stdout, it.stderr)).unzip();
    assert_eq!(
        stderr,
        "sdaiAccessModelBN: sdaiMO_NEXS: there is no such model: `two lines`\n"
    );

    let declared = declared();
    let all = names(&declared);
    assert_eq!(
        &all - &reported(&stdout, "succeeded: ", '\n'),
        BTreeSet::new()
    );
    assert_eq!(
        &all - &reported(&stdout, "failed: ", ':'),
        INFALLIBLE.into()
    );
}

#[test]
fn a_handler_in_cpp_may_throw() {
    assert_eq!(Workbench::new().run_checked(CPP, "throwing.cpp").stderr, "");
}
