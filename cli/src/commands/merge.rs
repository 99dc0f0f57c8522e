//! `sdai merge`.

use std::path::PathBuf;

use sdai_runtime::{ErrorCode, tools};

use super::convert::{read_to_copy, write_model};
use crate::input::Input;
use crate::outcome::{Failure, Outcome, Result};

/// Combine several files that share a schema into one
///
/// The instances are renumbered from 1. The header comes from the first file.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdai merge frame.stp wheels.stp --out bicycle.stp")]
pub(crate) struct Merge {
    /// STEP or IFC files, plain or compressed, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The file to write, or - for standard output. Its extension chooses the format
    #[arg(long)]
    out: PathBuf,
    /// Write the output even if part of the input cannot be read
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
