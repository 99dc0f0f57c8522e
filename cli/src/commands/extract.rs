//! `sdai extract`.

use std::path::PathBuf;

use sdai_runtime::tools;

use super::convert::{read_to_copy, write_model};
use crate::input::{Input, instance_name};
use crate::outcome::{Outcome, Result};

/// Copy instances, and everything that they refer to, into a new file
///
/// The copies are renumbered from 1.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdai extract house.ifc 41 52 --out walls.ifc")]
pub(crate) struct Extract {
    /// A STEP or IFC file, plain or compressed, or - for standard input
    file: PathBuf,
    /// Instance numbers, such as 41 or '#41'
    #[arg(required = true, value_name = "ID", value_parser = instance_name)]
    names: Vec<u64>,
    /// The file to write, or - for standard output. Its extension chooses the format
    #[arg(long)]
    out: PathBuf,
    /// Write the output even if part of the input cannot be read
    #[arg(long)]
    allow_loss: bool,
    #[command(flatten)]
    input: Input,
}

impl Extract {
    pub(crate) fn run(self) -> Result {
        let Some(model) = read_to_copy(&self.file, &self.input, self.allow_loss)? else {
            return Ok(Outcome::Faults);
        };
        let instances = self.names.iter().map(|&name| model.by_name(name));
        let instances = instances.collect::<sdai_runtime::Result<Vec<_>>>()?;
        write_model(
            &tools::extract(&model, instances)?,
            &self.out,
            self.input.write_options(),
        )?;
        Ok(Outcome::Clean)
    }
}
