//! Runs the programs of tests/programs.

use std::collections::BTreeSet;

use crate::misuse::{self, INFALLIBLE};
use crate::prototypes::{declared, names};
use crate::workbench::{C, CPP, Workbench, has_compiler, has_valgrind};

const PROGRAMS: [&str; 8] = [
    "sessions.c",
    "values.c",
    "aggregates.c",
    "loops.c",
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
    // Once handlers nest too deep: both errors of the innermost, and the second of each other.
    let too_deep = "sdaiDeleteADB: sdaiAB_NEXS: there is no such attribute data block\n".repeat(65);
    let by_default = "sdaiAccessModelBN: sdaiMO_NEXS: there is no such model: `two lines`\n";
    assert_eq!(stderr, too_deep + by_default);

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

/// Describing the model again at each turn would allocate in proportion to its size each time.
#[test]
fn editing_each_instance_of_a_model_takes_linear_work() {
    if !has_valgrind() {
        return;
    }
    let bench = Workbench::new();
    bench.link(C, "growth.c");
    let [none, few, many] = [0, 100, 400].map(|size| {
        let options = "--undef-value-errors=no --read-inline-info=no";
        let report = bench
            .run(&format!("valgrind {options} ./program {size}"))
            .stderr;
        let head = report.split_once(" bytes allocated").unwrap().0;
        let bytes = head.rsplit(' ').next().unwrap().replace(',', "");
        bytes.parse::<u64>().unwrap()
    });
    assert!(many - none < 6 * (few - none), "{none}, {few}, {many}");
}

#[test]
fn a_program_without_transactions_runs_at_the_level_that_is_chosen() {
    if !has_compiler() {
        return;
    }
    let bench = Workbench::new();
    bench.link(C, "no_transactions.c");
    let at = |level: &str, line: &str| {
        bench.run(&format!("export SDAI_TRANSACTION_LEVEL={level}; {line}"))
    };
    let printed = at("1", "./program shop.sdai; ./program; ./program");
    assert_eq!(printed.stdout, "1\n2\n");
    for level in ["", "3"] {
        let said = at(level, "! ./program").stderr;
        assert!(
            said.contains("sdaiTR_NEXS") && said.contains("SDAI_TRANSACTION_LEVEL=1"),
            "{said}"
        );
    }
    let said = at("none", "! ./program").stderr;
    assert!(
        said.contains("sdaiSS_NAVL") && said.contains("must be 1, 2 or 3"),
        "{said}"
    );
}

#[test]
fn a_handler_in_cpp_may_throw() {
    assert_eq!(Workbench::new().run_checked(CPP, "throwing.cpp").stderr, "");
}
