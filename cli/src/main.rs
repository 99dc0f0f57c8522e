//! The `sdai` command.

use std::env;
use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(sdai_cli::run(env::args_os().collect()))
}
