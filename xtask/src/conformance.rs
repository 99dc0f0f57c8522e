//! Runs the test cases of ISO/TS 10303-35 and counts the purposes that hold.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Write};
use std::fs;
use std::process::Stdio;

use anyhow::{Context, Result, bail, ensure};

use crate::process::{self, cargo, workspace_root};

pub(crate) fn run(arguments: &[String]) -> Result<bool> {
    ensure!(arguments.is_empty(), "conformance takes no arguments");
    let purposes = parse_cases(&table("cases.tsv")?).context("cases.tsv")?;
    let departures = table("departures.tsv")?;
    let departures = parse_departures(&departures, &purposes).context("departures.tsv")?;
    let in_java = table("java.tsv")?;

    let mut command = cargo();
    command.args(["test", "--package", "sdai-part35", "--package", "sdai-c"]);
    command.args(["--package", "sdai-java"]);
    command.args(["--no-fail-fast", "--", "--show-output", "--color=never"]);
    command.args(["cases::", "inventory::", "::the_purposes"]);
    let output = process::start(command.stdout(Stdio::piped()))?.wait_with_output()?;
    let log = String::from_utf8_lossy(&output.stdout);
    if !output.status.success() {
        print_failures(&log);
    }
    let results = Results::parse(&log);
    print!("{}", java_report(&purposes, &in_java, &results)?);
    let (report, all_hold) = report(&purposes, &departures, &results)?;
    print!("{report}");
    Ok(all_hold && output.status.success())
}

/// The `number`th purpose of the test case in 6.2.`clause`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Purpose {
    clause: u32,
    number: u32,
}

impl Purpose {
    /// From `6.2.31/4`.
    fn parse(text: &str) -> Option<Self> {
        let (clause, number) = text.strip_prefix("6.2.")?.split_once('/')?;
        Some(Self {
            clause: clause.parse().ok()?,
            number: number.parse().ok()?,
        })
    }

    /// From `c6_2_31_name::p4_name`, or C's `c6_2_31_p4`.
    fn of_test(name: &str) -> Option<Self> {
        let rest = name.split_once("c6_2_")?.1;
        let purpose = rest.split_once("::p").or_else(|| rest.split_once("_p"))?.1;
        let leading = |text: &str| text.split(['_', ' ']).next()?.parse().ok();
        Some(Self {
            clause: leading(rest)?,
            number: leading(purpose)?,
        })
    }
}

impl fmt::Display for Purpose {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "6.2.{}/{}", self.clause, self.number)
    }
}

/// Why Rust does not run a purpose word for word.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    InC,
    Contradiction,
    Adapted,
    NotApplicable,
}

/// Each kind's word in the table, and its heading in the report.
const KINDS: [(Kind, &str, &str); 4] = [
    (
        Kind::InC,
        "in-c",
        "Rust cannot write, and that are run through C",
    ),
    (
        Kind::Contradiction,
        "contradiction",
        "contradict Part 22, and are tested as it has them",
    ),
    (
        Kind::Adapted,
        "adapted",
        "are run with a change to their steps",
    ),
    (Kind::NotApplicable, "not-applicable", "do not apply"),
];

struct Departure<'a> {
    kind: Kind,
    purposes: Vec<Purpose>,
    reason: &'a str,
}

fn table(name: &str) -> Result<String> {
    let path = workspace_root().join("tests/part35").join(name);
    fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
}

fn rows(table: &str) -> impl Iterator<Item = Result<[&str; 3]>> {
    table.lines().skip(1).map(|row| {
        let fields: Vec<_> = row.split('\t').collect();
        fields
            .try_into()
            .ok()
            .with_context(|| format!("expected three fields: {row}"))
    })
}

fn parse_cases(table: &str) -> Result<BTreeSet<Purpose>> {
    let mut purposes = BTreeSet::new();
    for row in rows(table) {
        let [clause, count, _] = row?;
        let last = Purpose::parse(&format!("{clause}/{count}"));
        let last =
            last.with_context(|| format!("expected a clause and a count: {clause} {count}"))?;
        purposes.extend((1..=last.number).map(|number| Purpose { number, ..last }));
    }
    Ok(purposes)
}

fn parse_departures<'a>(table: &'a str, known: &BTreeSet<Purpose>) -> Result<Vec<Departure<'a>>> {
    // A purpose that runs through C may also depart in another way.
    let mut unlisted = [known.clone(), known.clone()];
    let mut departures = Vec::new();
    for row in rows(table) {
        let [word, names, reason] = row?;
        let Some(&(kind, ..)) = KINDS.iter().find(|kind| kind.1 == word) else {
            bail!("`{word}` is no kind of departure");
        };
        let purposes = names.split(' ').map(|name| {
            let purpose = Purpose::parse(name)
                .filter(|purpose| unlisted[usize::from(kind == Kind::InC)].remove(purpose));
            purpose.with_context(|| format!("{name} is no purpose, or is listed twice"))
        });
        departures.push(Departure {
            kind,
            purposes: purposes.collect::<Result<_>>()?,
            reason,
        });
    }
    Ok(departures)
}

/// What the test harness printed.
#[derive(Default)]
struct Results {
    /// Whether all the tests of a purpose passed.
    passed: BTreeMap<Purpose, bool>,
    in_c: BTreeSet<Purpose>,
    in_java: BTreeSet<Purpose>,
    typed: BTreeSet<Purpose>,
    /// The purposes that were run on each kind of repository.
    sites: BTreeMap<String, BTreeSet<Purpose>>,
}

impl Results {
    fn parse(log: &str) -> Self {
        let mut results = Self::default();
        for line in log.lines() {
            let Some(purpose) = Purpose::of_test(line) else {
                continue;
            };
            if line.starts_with("typed ") {
                results.typed.insert(purpose);
            } else if line.starts_with("through C: ") {
                results.in_c.insert(purpose);
            } else if line.starts_with("through Java: ") {
                results.in_java.insert(purpose);
            } else if let Some((site, _)) = line
                .strip_prefix("in ")
                .and_then(|rest| rest.split_once(':'))
            {
                results
                    .sites
                    .entry(site.to_owned())
                    .or_default()
                    .insert(purpose);
            } else if line.starts_with("test ") {
                *results.passed.entry(purpose).or_insert(true) &= line.ends_with(" ... ok");
            }
        }
        results
    }

    /// Why a purpose does not hold.
    fn fault(&self, purpose: Purpose, needs_c: bool) -> Option<&'static str> {
        match self.passed.get(&purpose) {
            Some(false) => Some("its test did not pass"),
            _ if needs_c => (!self.in_c.contains(&purpose)).then_some("it did not pass through C"),
            None => Some("no test ran"),
            Some(true) => None,
        }
    }
}

/// The text to print, and whether every purpose holds.
fn report(
    purposes: &BTreeSet<Purpose>,
    departures: &[Departure],
    results: &Results,
) -> Result<(String, bool)> {
    let of_kind = |kind| {
        departures
            .iter()
            .filter(move |departure| departure.kind == kind)
    };
    let listed =
        |kind| -> BTreeSet<_> { of_kind(kind).flat_map(|it| it.purposes.clone()).collect() };
    let mut text = String::new();
    for (kind, _, heading) in KINDS {
        writeln!(text, "Purposes that {heading}:")?;
        for departure in of_kind(kind) {
            let names: Vec<_> = departure.purposes.iter().map(Purpose::to_string).collect();
            writeln!(text, "  {}\n    {}", names.join(" "), departure.reason)?;
        }
        writeln!(text)?;
    }

    let in_c = listed(Kind::InC);
    let mut holding = purposes.clone();
    for &purpose in purposes {
        if let Some(fault) = results.fault(purpose, in_c.contains(&purpose)) {
            writeln!(text, "{purpose} does not hold: {fault}")?;
            holding.remove(&purpose);
        }
    }

    for site in ["memory", "SQLite", "PostgreSQL"] {
        let run = results.sites.get(site);
        let count = run.map_or(0, |run| holding.intersection(run).count());
        writeln!(
            text,
            "{count} are run through Rust on repositories in {site}"
        )?;
    }
    let typed = holding.intersection(&results.typed).count();
    writeln!(text, "{typed} are also run with typed calls alone")?;

    let count = |kind| holding.intersection(&listed(kind)).count();
    let (contradicting, idle) = (count(Kind::Contradiction), count(Kind::NotApplicable));
    let adapted = count(Kind::Adapted) + contradicting;
    let as_written = holding.len() - adapted - idle;
    let in_c = (&(&holding & &in_c) - &listed(Kind::Adapted)).len();
    writeln!(
        text,
        "\n{as_written} hold as written, {in_c} of them through C"
    )?;
    writeln!(
        text,
        "{adapted} are adapted, {contradicting} of them in what they expect"
    )?;
    writeln!(text, "{idle} do not apply")?;
    writeln!(
        text,
        "{} of {} purposes hold",
        holding.len(),
        purposes.len()
    )?;
    Ok((text, holding == *purposes))
}

/// The Java binding runs the purposes once more, with departures of its own. Its test fails unless
/// all hold that `table` does not leave out, so none are counted if it fails or is skipped.
fn java_report(purposes: &BTreeSet<Purpose>, table: &str, results: &Results) -> Result<String> {
    let mut text = String::from("Purposes that the Java binding leaves out, or adapts:\n");
    let mut adapted = 0;
    for row in rows(table) {
        let [kind, names, reason] = row?;
        writeln!(text, "  {kind}: {names}\n    {reason}")?;
        let listed = names.split(' ').filter_map(Purpose::parse);
        adapted += listed.filter(|it| results.in_java.contains(it)).count();
    }
    let (held, all) = (
        purposes.intersection(&results.in_java).count(),
        purposes.len(),
    );
    writeln!(
        text,
        "{held} of {all} hold through Java, {adapted} of them adapted to it\n"
    )?;
    Ok(text)
}

/// Prints the harness's sections on failed tests, without the output of those that passed.
fn print_failures(log: &str) {
    let mut is_failure = false;
    for line in log.lines() {
        is_failure = line == "failures:" || (is_failure && !line.starts_with("test result:"));
        if is_failure {
            println!("{line}");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CASES: &str = "clause\tpurposes\tcase\n6.2.8\t3\tatc_put_it\n";
    const DEPARTURES: &str = "kind\tpurposes\treason\nin-c\t6.2.8/3\tIt has no name.\n";
    const LOG: &str = "\
test cases::c6_2_8_put_it::p1_first ... ok
test cases::c6_2_8_put_it::p2_second ... ok
test inventory::every_purpose_has_a_test ... ok
typed c6_2_8_put_it::p2_second
in memory: c6_2_8_put_it::p1_first, level 1
in memory: c6_2_8_put_it::p1_first, level 2
in memory: c6_2_8_put_it::p2_second, level 1
in SQLite: c6_2_8_put_it::p2_second, level 1
through C: c6_2_8_p3
";

    fn report_on(log: &str) -> (String, bool) {
        let purposes = parse_cases(CASES).unwrap();
        let departures = parse_departures(DEPARTURES, &purposes).unwrap();
        report(&purposes, &departures, &Results::parse(log)).unwrap()
    }

    #[test]
    fn counts_from_the_run() {
        let (text, all_hold) = report_on(LOG);
        assert!(
            all_hold && text.contains("  6.2.8/3\n    It has no name.\n"),
            "{text}"
        );
        let end = "2 are run through Rust on repositories in memory\n\
            1 are run through Rust on repositories in SQLite\n\
            0 are run through Rust on repositories in PostgreSQL\n\
            1 are also run with typed calls alone\n\n\
            3 hold as written, 1 of them through C\n0 are adapted, 0 of them in what they expect\n\
            0 do not apply\n3 of 3 purposes hold\n";
        assert!(text.ends_with(end), "{text}");
    }

    #[test]
    fn counts_what_ran_through_java() {
        let table = "kind\tpurposes\treason\nleft-out\t6.2.8/3\tNo.\nadapted\t6.2.8/2\tNearly.\n";
        let results = Results::parse("through Java: c6_2_8_p1\nthrough Java: c6_2_8_p2\n");
        let text = java_report(&parse_cases(CASES).unwrap(), table, &results).unwrap();
        let count = "2 of 3 hold through Java, 1 of them adapted";
        assert!(
            text.contains(count) && text.contains("left-out: 6.2.8/3"),
            "{text}"
        );
    }

    #[test]
    fn a_failed_ignored_or_missing_test_does_not_hold() {
        for (from, to, purpose) in [
            ("p1_first ... ok", "p1_first ... FAILED", "6.2.8/1"),
            ("p2_second ... ok", "p2_second ... ignored", "6.2.8/2"),
            ("p1_first", "p9_first", "6.2.8/1"),
            ("through C", "skipped", "6.2.8/3"),
        ] {
            let (text, all_hold) = report_on(&LOG.replace(from, to));
            assert!(text.contains(&format!("{purpose} does not hold")), "{text}");
            assert!(
                !all_hold && text.ends_with("\n2 of 3 purposes hold\n"),
                "{text}"
            );
        }
    }

    #[test]
    fn the_readme_has_the_counts_of_the_real_tables() {
        let purposes = parse_cases(&table("cases.tsv").unwrap()).unwrap();
        let departures = table("departures.tsv").unwrap();
        let departures = parse_departures(&departures, &purposes).unwrap();
        let results = Results {
            passed: purposes.iter().map(|&purpose| (purpose, true)).collect(),
            in_c: purposes.clone(),
            ..Results::default()
        };
        let (text, _) = report(&purposes, &departures, &results).unwrap();
        let readme = fs::read_to_string(workspace_root().join("README.md")).unwrap();
        for line in text.lines().rev().skip(1).take(3) {
            let count = line.split(',').next().unwrap();
            assert!(readme.contains(count), "the README lacks `{count}`");
        }
    }

    #[test]
    fn a_departure_names_a_purpose_once() {
        let purposes = parse_cases(CASES).unwrap();
        for names in ["6.2.8/4", "6.2.8/3 6.2.8/3"] {
            assert!(parse_departures(&DEPARTURES.replace("6.2.8/3", names), &purposes).is_err());
        }
    }
}
