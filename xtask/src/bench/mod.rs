//! The benchmark: our programs beside pinned peers, on the same files, in the same run.
//! docs/performance.md gives the method. A new row goes into [`rows`].

mod exchange_file;
mod job;
mod report;
mod rows;
mod setup;

use std::num::NonZeroUsize;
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
    let (filter, runs) = parse_options(arguments)?;
    if let Some((name, prepare)) = rows::ALL.iter().find(|(name, _)| *name == filter) {
        return run_row(name, *prepare, runs);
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
        sound &= process::start(&mut row)?.wait()?.success();
    }
    Ok(sound)
}

fn run_row(name: &str, prepare: rows::Prepare, runs: Option<usize>) -> Result<bool> {
    eprintln!("preparing {name}");
    let setup = Setup::new()?;
    let comparison = prepare(&setup).with_context(|| format!("cannot prepare {name}"))?;
    let sides = [comparison.ours].into_iter().chain(comparison.others);
    let runs = runs.unwrap_or_else(|| rows::usual_runs(name));
    let outcomes = take_turns(sides, runs, &setup);
    let problems = report::problems(&outcomes, comparison.basis);
    println!("\n{name}: {} (runs: {runs})", comparison.title);
    print!(
        "{}",
        report::table(&outcomes, comparison.basis, comparison.file_size)
    );
    for problem in &problems {
        println!("  NOT VALID: {problem}");
    }
    Ok(problems.is_empty())
}

fn parse_options(arguments: &[String]) -> Result<(&str, Option<usize>)> {
    let (mut filter, mut runs) = (None, None);
    let mut arguments = arguments.iter();
    while let Some(argument) = arguments.next() {
        if argument == "--runs" {
            let count = arguments
                .next()
                .and_then(|count| count.parse::<NonZeroUsize>().ok());
            runs = Some(count.context("--runs takes a number from 1")?.get());
        } else if argument.starts_with('-') || filter.replace(argument.as_str()).is_some() {
            bail!("unexpected `{argument}`; usage: cargo xtask bench [FILTER] [--runs N]");
        }
    }
    Ok((filter.unwrap_or(""), runs))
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
        let (filter, runs) = parse_options(&arguments).ok()?;
        Some((filter.to_owned(), runs))
    }

    #[test]
    fn options_come_in_any_order() {
        assert_eq!(parse(""), Some((String::new(), None)));
        assert_eq!(parse("read --runs 2"), Some(("read".into(), Some(2))));
        assert_eq!(parse("--runs 2 read"), Some(("read".into(), Some(2))));
    }

    #[test]
    fn mistakes_are_refused() {
        for line in ["--runs", "--runs 0", "--runs many", "--run 3", "read write"] {
            assert_eq!(parse(line), None, "{line}");
        }
    }
}
