//! `sdai diff`.

use std::io::Write;
use std::path::PathBuf;

use sdai_runtime::tools::{self, DiffOptions, Difference};

use crate::input::{Input, OnLoss};
use crate::outcome::{Failure, Outcome, Result};
use crate::output::{Format, Inert, Out, say, say_note, say_what_reading_found};

/// Compare two files, and list the instances that were removed, added and changed
///
/// The comparison ignores the headers, the instance numbers, the order of instances, and the order
/// of members in sets and bags.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai diff monday.ifc tuesday.ifc\n  sdai diff monday.ifc tuesday.ifc --tolerance 1e-6"
)]
pub(crate) struct Diff {
    /// The old file, plain or compressed, or - for standard input
    #[arg(value_name = "A")]
    before: PathBuf,
    /// The new file
    #[arg(value_name = "B")]
    after: PathBuf,
    /// Take two reals as equal if they differ by at most X, such as 1e-6
    #[arg(
        long,
        value_name = "X",
        default_value_t = 0.0,
        allow_negative_numbers = true
    )]
    tolerance: f64,
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    input: Input,
}

impl Diff {
    pub(crate) fn run(self, out: &mut Out) -> Result {
        let options = DiffOptions::new().tolerance(self.tolerance)?;
        // Exit code 1 must mean a difference, not a file with errors.
        let read = |path| {
            let model = self.input.read(path, OnLoss::Fail);
            let model = model.map_err(|failure| Failure::Other(failure.to_string()));
            model.inspect(|model| _ = say_what_reading_found(model))
        };
        let (before, after) = (read(&self.before)?, read(&self.after)?);
        let schemas = [&before, &after].map(|model| model.header().schemas().join(", "));
        if !schemas[0].eq_ignore_ascii_case(&schemas[1]) {
            let [first, second] = schemas;
            say_note(format_args!(
                "the files name different schemas: {first} and {second}"
            ));
        }
        let difference = tools::diff_with(&before, &after, &options);
        match self.format {
            Format::Json => writeln!(out, "{}", difference.json())?,
            Format::Text => {
                write!(out, "{difference}")?;
                write_summary(out, &difference)?;
                out.flush()?;
                let (removed, added) = (difference.removed().len(), difference.added().len());
                say(format_args!(
                    "{removed} removed, {added} added, {} changed",
                    difference.changed().len()
                ));
            }
        }
        Ok(Outcome::faults_if(!difference.is_empty()))
    }
}

fn write_summary(out: &mut Out, difference: &Difference<'_>) -> std::io::Result<()> {
    if !difference.is_empty() {
        writeln!(out, "\nremoved    added  changed")?;
    }
    difference.summary().iter().try_for_each(|row| {
        let (removed, added, changed) = (row.removed, row.added, row.changed);
        writeln!(
            out,
            "{removed:7}  {added:7}  {changed:7}  {}",
            Inert(row.entity)
        )
    })
}
