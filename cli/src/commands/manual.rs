//! `sdai completions` and `sdai man`.

use std::io::Write;
use std::path::PathBuf;

use clap::CommandFactory;

use crate::Arguments;
use crate::outcome::{Failure, Outcome, Result};
use crate::output::Out;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  sdai completions bash > ~/.local/share/bash-completion/completions/sdai"
)]
pub(crate) struct Completions {
    /// The shell to print the script for
    shell: clap_complete::Shell,
}

impl Completions {
    pub(crate) fn run(self, out: &mut Out) -> Result {
        // The generator panics if it cannot write, so it is not given the pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "sdai", &mut script);
        out.write_all(&script)?;
        Ok(Outcome::Clean)
    }
}

/// Print the man page, or write a man page for each command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdai man --out ~/.local/share/man/man1")]
pub(crate) struct Man {
    /// The folder to write the pages to
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Man {
    pub(crate) fn run(self, out: &mut Out) -> Result {
        match self.out {
            None => clap_mangen::Man::new(Arguments::command()).render(out)?,
            Some(folder) => std::fs::create_dir_all(&folder)
                .and_then(|()| clap_mangen::generate_to(Arguments::command(), &folder))
                .map_err(|cause| Failure::file("write to", &folder, cause))?,
        }
        Ok(Outcome::Clean)
    }
}
