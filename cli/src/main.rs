//! The `sdai` command. It handles arguments and output; the libraries do the work.

mod commands;
mod input;
mod installation;
mod outcome;
mod output;
mod passwords;
mod progress;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
use crate::outcome::{Failure, Outcome};

/// Validate, inspect and convert STEP and IFC files, and check and compile EXPRESS schemas
#[derive(Parser)]
#[command(name = "sdai", version, max_term_width = 100, after_help = EXIT_CODES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXIT_CODES: &str = "\
Exit codes:
  0  success (there may be warnings)
  1  the input has errors, findings or differences
  2  the command could not do its job";

/// A mistake is explained by parsing again without the passwords, since clap quotes arguments.
fn parse_arguments() -> Arguments {
    Arguments::try_parse().unwrap_or_else(|mistake| {
        let masked = Arguments::try_parse_from(passwords::masked_arguments());
        (masked
            .err()
            .unwrap_or_else(|| clap::Error::new(mistake.kind())))
        .exit()
    })
}

fn main() -> ExitCode {
    let mut out = output::stdout();
    let ran = parse_arguments().command.run(&mut out);
    let flushed = std::io::Write::flush(&mut out).map_err(Failure::from);
    let outcome = ran
        .and_then(|outcome| flushed.map(|()| outcome))
        .unwrap_or_else(|failure| {
            if !failure.is_closed_pipe() {
                output::say_error(&failure);
            }
            failure.outcome()
        });
    ExitCode::from(match outcome {
        Outcome::Clean => 0,
        Outcome::Faults => 1,
        Outcome::Incomplete => 2,
    })
}
