//! `sdai merge`.

use std::path::PathBuf;

use sdai_runtime::{ErrorCode, tools};

use super::convert::{read_to_copy, write_model};
use crate::input::Input;
use crate::outcome::{Failure, Outcome, Result};

/// Write several files of one schema as one, renumbered, with the header of the first
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdai merge frame.stp wheels.stp --out bicycle.stp")]
pub(crate) struct Merge {
    /// Part 21 files, which may be packed, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The file to write, in the form that its extension says, or - for standard output
    #[arg(long)]
    out: PathBuf,
    /// Write the rest, even if something could not be kept
    #[arg(long)]
    allow_loss: bool,
    #[command(flatten)]
    input: Input,
}

impl Merge {
    pub(crate) fn run(self) -> Result {
        let models = self
            .files
            .iter()
            .map(|file| read_to_copy(file, &self.input, self.allow_loss));
        let Some(models) = models.collect::<Result<Option<Vec<_>>>>()? else {
            return Ok(Outcome::Faults);
        };
        let merged = tools::merge(&models).map_err(|error| match error.code() {
            ErrorCode::ModelNotDomainEquivalent => {
                Failure::Other(format!("{error}; --schema reads all with one"))
            }
            _ => error.into(),
        })?;
        write_model(&merged, &self.out, self.input.write_options())?;
        Ok(Outcome::Clean)
    }
}
