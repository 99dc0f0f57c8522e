//! Runs the JUnit tests in `tests/java`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs};

use sdai_test_support::{postgres, skip, workspace_root};

use crate::workbench::{compile, folder, generate, jar, java, library, package, succeed};

/// Each schema that the tests have a package of, and any entities that it is limited to.
const SCHEMAS: [(&str, &[&str]); 6] = [
    ("schemas/workshop.exp", &[]),
    ("tests/part35/ests.exp", &[]),
    ("tests/schemas/inheritance.exp", &[]),
    ("tests/schemas/mass_measure.exp", &[]),
    ("tests/schemas/selects.exp", &["ticket"]),
    ("tests/schemas/xlist.exp", &[]),
];

/// Runs some classes of tests, and returns what they print. None if they are skipped.
fn run(classes: &[&str], properties: &[String]) -> Option<String> {
    static COMPILED: OnceLock<PathBuf> = OnceLock::new();
    let jar = jar()?;
    let debian = "/usr/share/java/junit-platform-console-standalone.jar";
    let junit = PathBuf::from(env::var_os("SDAI_TEST_JUNIT").unwrap_or(debian.into()));
    if !junit.is_file() {
        skip("needs JUnit 5: Debian's package junit5, or its console jar in SDAI_TEST_JUNIT");
        return None;
    }
    let root = workspace_root();
    let compiled = COMPILED.get_or_init(|| {
        let out = folder("suite");
        for (schema, only) in SCHEMAS {
            generate(&root.join(schema), only, &out);
        }
        compile(&[&out, &package().join("tests/java")], &[jar, &junit]);
        out
    });
    let mut command = java(&[jar, &junit, compiled]);
    command.env("SDAI_SCHEMA_PATH", root.join("tests/schemas/options.exp"));
    command.arg(format!("-Dworkspace={}", root.display()));
    // Hundreds of commits need not each wait for a disk.
    if Path::new("/dev/shm").is_dir() {
        command.arg("-Djava.io.tmpdir=/dev/shm");
    }
    command.arg(format!("-Dsdai4j.library={}", library().display()));
    command
        .args(properties)
        .arg("org.junit.platform.console.ConsoleLauncher");
    command.args([
        "--fail-if-no-tests",
        "--disable-banner",
        "--details=summary",
    ]);
    command.args(
        classes
            .iter()
            .map(|it| format!("--select-class=suite.{it}")),
    );
    Some(succeed(&mut command))
}

#[test]
fn the_examples_values_and_sessions_hold() {
    let database = postgres::database();
    let url = database.iter().map(|it| format!("-Dpostgres={}", it.url()));
    run(
        &["AnnexesTest", "ValuesTest", "SessionsTest"],
        &Vec::from_iter(url),
    );
}

#[test]
fn every_method_of_the_standard_exists() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let text = corpus.join("../standards/part-27-java-binding.txt");
    if !text.is_file() {
        return skip("needs the text of ISO/TS 10303-27");
    }
    let printed = run(
        &["SignaturesTest"],
        &[format!("-Dstandard={}", text.display())],
    );
    print!("{}", printed.unwrap_or_default());
}

/// The purposes of Part 35, such as `c6_2_10_p4`, without those that `java.tsv` leaves out.
fn expressible() -> BTreeSet<String> {
    let table = |name| fs::read_to_string(workspace_root().join("tests/part35").join(name));
    let name = |purpose: &str| format!("c{}", purpose.replace('.', "_").replace('/', "_p"));
    let mut purposes = BTreeSet::new();
    for row in table("cases.tsv").unwrap().lines().skip(1) {
        let fields: Vec<_> = row.split('\t').collect();
        let numbers = 1..=fields[1].parse::<u32>().unwrap();
        purposes.extend(numbers.map(|number| name(&format!("{}/{number}", fields[0]))));
    }
    let departures = table("java.tsv").unwrap();
    for row in departures
        .lines()
        .filter_map(|it| it.strip_prefix("left-out\t"))
    {
        for purpose in row.split('\t').next().unwrap().split(' ') {
            assert!(purposes.remove(&name(purpose)), "{purpose}");
        }
    }
    purposes
}

#[test]
fn the_purposes_of_part_35_hold() {
    let classes = [
        "Part35SessionsTest",
        "Part35InstancesTest",
        "Part35AggregatesTest",
    ];
    let Some(printed) = run(&classes, &[]) else {
        return;
    };
    let holding = printed.lines().filter_map(|it| it.strip_prefix("holds: "));
    let holding: BTreeSet<_> = holding.map(String::from).collect();
    let differences = Vec::from_iter(&holding ^ &expressible());
    assert!(
        differences.is_empty(),
        "missing or surplus: {differences:?}"
    );
    // `cargo xtask conformance` counts these lines.
    for purpose in holding {
        println!("through Java: {purpose}");
    }
}
