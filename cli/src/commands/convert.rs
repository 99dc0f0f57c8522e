//! `sdai convert`.

use std::path::{Path, PathBuf};

use sdai_runtime::part21::WriteOptions;
use sdai_runtime::{Diagnostic, Model};

use crate::input::{Input, OnLoss, is_standard_stream};
use crate::outcome::{Outcome, Result};
use crate::output::{say_diagnostics, say_error};
use crate::progress::Bar;

/// Write a file again as conforming Part 21, packed if OUT's extension says so
///
/// Data that does not fit the schema is written as it is. OUT is replaced only once it is complete.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai convert sloppy.stp clean.stp\n  sdai convert house.ifc house.ifczip"
)]
pub(crate) struct Convert {
    /// A Part 21 file, which may be packed, or - for standard input
    #[arg(value_name = "IN")]
    source: PathBuf,
    /// The file to write, or - for standard output
    #[arg(value_name = "OUT")]
    target: PathBuf,
    /// Write the rest, even if something could not be kept
    #[arg(long)]
    allow_loss: bool,
    #[command(flatten)]
    input: Input,
}

impl Convert {
    pub(crate) fn run(self) -> Result {
        let model = self.input.read(&self.source, OnLoss::Recover)?;
        say_diagnostics(model.diagnostics());
        if !self.allow_loss && model.diagnostics().iter().any(Diagnostic::is_loss) {
            say_error(
                &"nothing was written, because not all could be kept; --allow-loss writes the rest",
            );
            return Ok(Outcome::Faults);
        }
        write_model(&model, &self.target, &self.input)?;
        Ok(Outcome::Clean)
    }
}

/// Writes a Part 21 file, or to standard output for `-`.
pub(super) fn write_model(model: &Model, target: &Path, input: &Input) -> Result<()> {
    let options = WriteOptions::new().threads(input.threads().unwrap_or(0));
    let warnings = match is_standard_stream(target) {
        true => options.write_to(model, std::io::stdout().lock())?,
        false => options
            .progress(Bar::new("writing").into_listener())
            .write(model, target)?,
    };
    say_diagnostics(&warnings);
    Ok(())
}
