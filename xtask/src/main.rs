//! The workspace's chores. This crate depends on none of the others, so it builds at once and
//! measures them only from outside.

mod bench;
mod conformance;
mod install;
mod java;
mod process;

use std::env;
use std::process::{Command, ExitCode};

use anyhow::Result;

use process::{cargo, workspace_root};

const USAGE: &str = "\
usage: cargo xtask TASK

  test [ARGUMENT...]           every test and doctest; the arguments go to `cargo test`
  ci [STEP...]                 the checks of .ci/run
  conformance                  the test purposes of ISO/TS 10303-35, counted
  java --out DIR [OPTION...]   sdai4j.jar, its sources and its POM; the options go to `cargo build`
  install [OPTION...]          installs from git and from packages, outside the checkout;
                               --release optimises, --verify lets cargo build each package
  bench [FILTER] [--runs N] [--against CHECKOUT]
                               the benchmark's row of that name, or those that contain it";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let (task, rest) = match arguments.split_first() {
        Some((task, rest)) => (task.as_str(), rest),
        None => ("", &[][..]),
    };
    let passed = match task {
        "test" => hand_over(
            cargo().args(["test", "--workspace", "--no-fail-fast"]),
            rest,
        ),
        "ci" => hand_over(Command::new("bash").arg(".ci/run"), rest),
        "bench" => bench::run(rest),
        "install" => install::check(rest),
        "java" => java::run(rest),
        "conformance" => conformance::run(rest),
        "help" | "--help" | "-h" => {
            println!("{USAGE}");
            Ok(true)
        }
        _ => Err(anyhow::anyhow!("expected a task\n\n{USAGE}")),
    };
    match passed {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

/// Runs a command that reports its own failures, and tells whether it passed.
fn hand_over(command: &mut Command, arguments: &[String]) -> Result<bool> {
    command.args(arguments).current_dir(workspace_root());
    Ok(process::start(command)?.wait()?.success())
}
