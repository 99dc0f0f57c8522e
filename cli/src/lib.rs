//! The `sdai` command. It handles arguments and output; the libraries do the work.
//!
//! This library is only for our own crates, and may change. The Python module gets from it the
//! command itself, and the ways in which the command finds schemas and reports on files.
#![doc(hidden)]

mod commands;
mod input;
mod installation;
mod outcome;
mod output;
mod passwords;
mod progress;
mod wildcards;

use std::ffi::OsString;

use clap::Parser;

use crate::commands::Command;
pub use crate::commands::repo::Open as OpenRepository;
#[cfg(feature = "fetch")]
pub use crate::commands::schema::fetch::Download;
pub use crate::commands::validate::report_json;
pub use crate::input::find_schema;
pub use crate::outcome::Failure;
use crate::outcome::Outcome;
pub use crate::output::diagnostics_json;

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
    Arguments::try_parse_from(passwords::arguments()).unwrap_or_else(|mistake| {
        let masked = Arguments::try_parse_from(passwords::masked_arguments());
        (masked
            .err()
            .unwrap_or_else(|| clap::Error::new(mistake.kind())))
        .exit()
    })
}

/// Runs a command line that begins with the name of the program, and returns the exit code. A
/// process can do so only once.
pub fn run(arguments: Vec<OsString>) -> u8 {
    passwords::set_arguments(arguments);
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
    match outcome {
        Outcome::Clean => 0,
        Outcome::Faults => 1,
        Outcome::Incomplete => 2,
    }
}
