//! The benchmark: our programs beside pinned peers, on the same files, in the same run.
//! docs/performance.md gives the method. A new row goes into [`rows`].

mod exchange_file;
mod job;
mod report;
mod rows;
mod setup;

use std::num::NonZeroUsize;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::process;
use job::{Job, Sample};
use report::{Basis, Outcome};
use setup::Setup;

/// One piece of work and those who do it.
struct Comparison {
    title: String,
    basis: Basis,
    /// The size in bytes against which peak memory is shown.
    file_size: Option<u64>,
    /// The side that the others' times are divided by.
    ours: Side,
    others: Vec<Side>,
}

struct Side {
    name: &'static str,
    /// An error says why this side could not be installed or built.
    job: Result<Job>,
    is_peer: bool,
}

impl Side {
    fn ours(name: &'static str, job: Result<Job>) -> Self {
        Self {
            name,
            job,
            is_peer: false,
        }
    }

    fn peer(name: &'static str, job: Result<Job>) -> Self {
        Self {
            name,
            job,
            is_peer: true,
        }
    }
}

/// Runs the chosen rows. False if a side of ours failed, or if two sides did different work.
pub(crate) fn run(arguments: &[String]) -> Result<bool> {
    let Options {
        filter,
        runs,
        against,
    } = parse_options(arguments)?;
    if let Some((name, prepare)) = rows::ALL.iter().find(|(name, _)| *name == filter) {
        let runs = runs.unwrap_or_else(|| rows::usual_runs(name));
        return match against {
            Some(checkout) => run_against(name, *prepare, runs, checkout.as_ref()),
            None => run_row(name, *prepare, runs),
        };
    }
    let names = || rows::ALL.iter().map(|(name, _)| *name);
    let chosen: Vec<_> = names().filter(|name| name.contains(filter)).collect();
    ensure!(
        !chosen.is_empty(),
        "no row matches `{filter}`; the rows are: {}",
        names().collect::<Vec<_>>().join(", ")
    );
    // A child's peak memory is never below its parent's, so no row may follow another in a process.
    let mut sound = true;
    for name in chosen {
        let mut row = Command::new(std::env::current_exe()?);
        row.args(["bench", name]);
        if let Some(runs) = runs {
            row.args(["--runs", &runs.to_string()]);
        }
        row.args(against.iter().flat_map(|checkout| ["--against", checkout]));
        sound &= process::start(&mut row)?.wait()?.success();
    }
    Ok(sound)
}

fn run_row(name: &str, prepare: rows::Prepare, runs: usize) -> Result<bool> {
    eprintln!("preparing {name}");
    let setup = Setup::new()?;
    let comparison = prepare(&setup).with_context(|| format!("cannot prepare {name}"))?;
    let sides = [comparison.ours].into_iter().chain(comparison.others);
    let outcomes = take_turns(sides, runs, &setup);
    println!("\n{name}: {} (runs: {runs})", comparison.title);
    Ok(print_table(
        &outcomes,
        comparison.basis,
        comparison.file_size,
    ))
}

/// Compares each of our sides of a row with the same side as another checkout builds it.
fn run_against(name: &str, prepare: rows::Prepare, runs: usize, checkout: &Path) -> Result<bool> {
    eprintln!("preparing {name}");
    let setup = Setup::for_checkout(process::workspace_root())?;
    let (here, there) = (prepare(&setup)?, prepare(&Setup::for_checkout(checkout)?)?);
    println!("\n{name}: {} (runs: {runs})", here.title);
    let others = here.others.into_iter().zip(there.others);
    let mut sound = true;
    for (side, mut other) in [(here.ours, there.ours)].into_iter().chain(others) {
        if !side.is_peer {
            other.name = "the other checkout";
            let outcomes = take_turns([side, other].into_iter(), runs, &setup);
            sound &= print_table(&outcomes, here.basis, here.file_size);
        }
    }
    Ok(sound)
}

/// False if the outcomes are not valid.
fn print_table(outcomes: &[Outcome], basis: Basis, file_size: Option<u64>) -> bool {
    let problems = report::problems(outcomes, basis);
    print!("{}", report::table(outcomes, basis, file_size));
    for problem in &problems {
        println!("  NOT VALID: {problem}");
    }
    problems.is_empty()
}

struct Options<'a> {
    filter: &'a str,
    runs: Option<usize>,
    against: Option<&'a str>,
}

fn parse_options(arguments: &[String]) -> Result<Options<'_>> {
    let (mut filter, mut runs, mut against) = (None, None, None);
    let mut arguments = arguments.iter();
    while let Some(argument) = arguments.next() {
        if argument == "--runs" {
            let count = arguments
                .next()
                .and_then(|count| count.parse::<NonZeroUsize>().ok());
            runs = Some(count.context("--runs takes a number from 1")?.get());
        } else if argument == "--against" {
            against = Some(
                arguments
                    .next()
                    .context("--against takes a folder")?
                    .as_str(),
            );
        } else if argument.starts_with('-') || filter.replace(argument.as_str()).is_some() {
            bail!(
                "unexpected `{argument}`; usage: cargo xtask bench [FILTER] [--runs N] [--against CHECKOUT]"
            );
        }
    }
    Ok(Options {
        filter: filter.unwrap_or(""),
        runs,
        against,
    })
}

/// Runs the sides in turn, so that a slow spell of the machine falls on all of them.
/// A side that fails once drops out.
fn take_turns(sides: impl Iterator<Item = Side>, runs: usize, setup: &Setup) -> Vec<Outcome> {
    let mut sides: Vec<(Side, Vec<Sample>)> = sides.map(|side| (side, Vec::new())).collect();
    for _ in 0..runs {
        for (side, samples) in &mut sides {
            let Ok(job) = &mut side.job else { continue };
            match job.measure(&setup.scratch("last-run")) {
                Ok(sample) => samples.push(sample),
                Err(error) => side.job = Err(error),
            }
        }
    }
    let outcomes = sides.into_iter().map(|(side, samples)| Outcome {
        name: side.name,
        is_peer: side.is_peer,
        samples: side.job.map(|_| samples),
    });
    outcomes.collect()
}

#[cfg(test)]
mod tests {
    use super::parse_options;

    fn parse(line: &str) -> Option<(String, Option<usize>)> {
        let arguments: Vec<String> = line.split_whitespace().map(String::from).collect();
        let options = parse_options(&arguments).ok()?;
        Some((options.filter.to_owned(), options.runs))
    }

    #[test]
    fn options_come_in_any_order() {
        assert_eq!(parse(""), Some((String::new(), None)));
        assert_eq!(parse("read --runs 2"), Some(("read".into(), Some(2))));
        assert_eq!(parse("--runs 2 read"), Some(("read".into(), Some(2))));
    }

    #[test]
    fn mistakes_are_refused() {
        for line in [
            "--runs",
            "--runs 0",
            "--runs many",
            "--run 3",
            "read write",
            "--against",
        ] {
            assert_eq!(parse(line), None, "{line}");
        }
    }
}
