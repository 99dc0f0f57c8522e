//! `sdai convert`.

use std::fs::File;
use std::io::{BufWriter, Read, StdoutLock, Write};
use std::path::{Path, PathBuf};

use sdai_runtime::part21::{Packing, WriteOptions, replace_file};
use sdai_runtime::{Diagnostic, Model, tools};

use crate::input::{Input, OnLoss, is_standard_stream};
use crate::outcome::{Failure, Outcome, Result};
use crate::output::{say_diagnostics, say_error, say_note};
use crate::progress::Bar;

/// Rewrite a file as conforming Part 21, compress it, or export it as JSON
///
/// The extension of OUT can ask for compression (.ifczip, .stpZ, .gz) or JSON (.json). Data that
/// does not fit the schema is written unchanged. An existing OUT is replaced only once the new file
/// is complete.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai convert sloppy.stp clean.stp\n  sdai convert house.ifc house.ifczip\n  sdai convert house.ifc house.json"
)]
pub(crate) struct Convert {
    /// A STEP or IFC file, plain or compressed, or - for standard input
    #[arg(value_name = "IN")]
    source: PathBuf,
    /// The file to write, or - for standard output
    #[arg(value_name = "OUT")]
    target: PathBuf,
    /// Write the output even if part of the input cannot be read
    #[arg(long)]
    allow_loss: bool,
    #[command(flatten)]
    input: Input,
}

impl Convert {
    pub(crate) fn run(self) -> Result {
        let Some(model) = read_to_copy(&self.source, &self.input, self.allow_loss)? else {
            return Ok(Outcome::Faults);
        };
        write_model(&model, &self.target, self.input.write_options())?;
        Ok(Outcome::Clean)
    }
}

/// Reads a file that is to be written again. None, with a message, if that would lose something.
pub(super) fn read_to_copy(path: &Path, input: &Input, allow_loss: bool) -> Result<Option<Model>> {
    let model = input.read(path, OnLoss::Recover)?;
    Ok(is_fit_to_copy(&model, allow_loss).then_some(model))
}

/// Tells what reading found. False, with a message, if a copy would lose something.
pub(super) fn is_fit_to_copy(model: &Model, allow_loss: bool) -> bool {
    say_diagnostics(model.diagnostics());
    if !allow_loss && model.diagnostics().iter().any(Diagnostic::is_loss) {
        say_error(
            &"nothing was written, because not all could be kept; --allow-loss writes the rest",
        );
        return false;
    }
    true
}

/// Writes a file in the form that its extension says, or Part 21 to standard output for `-`.
pub(super) fn write_model(model: &Model, target: &Path, options: WriteOptions) -> Result<()> {
    if is_json(target) {
        let written = replace_file(target, |file| {
            let mut out = BufWriter::new(file);
            writeln!(out, "{}", tools::json(model))?;
            out.flush()
        });
        return written.map_err(|cause| Failure::file("write", target, cause));
    }
    write_part21(target, options, |options, out| match out {
        Some(out) => options.write_to(model, out),
        None => options.write(model, target),
    })
}

pub(super) fn is_json(target: &Path) -> bool {
    (target.extension()).is_some_and(|ending| ending.eq_ignore_ascii_case("json"))
}

/// Gives `write` standard output for `-`, or else a progress bar, and tells its warnings.
pub(super) fn write_part21(
    target: &Path,
    options: WriteOptions,
    write: impl FnOnce(&WriteOptions, Option<StdoutLock<'_>>) -> sdai_runtime::Result<Vec<Diagnostic>>,
) -> Result<()> {
    let warnings = match is_standard_stream(target) {
        true => write(&options, Some(std::io::stdout().lock()))?,
        false => write(&options.progress(Bar::new("writing").into_listener()), None)?,
    };
    say_diagnostics(&warnings);
    if !suits_part21(target) && !is_zip(target) {
        let target = target.display();
        say_note(format_args!(
            "{target} was written as Part 21 text, whatever its extension suggests"
        ));
    }
    Ok(())
}

/// Whether the name has no extension, or a usual one for Part 21, plain or packed.
fn suits_part21(target: &Path) -> bool {
    let usual = ["ifc", "stp", "step", "p21", "stpnc", "spf", "txt"];
    if Packing::of_path(target) != Packing::Plain {
        return !is_json(&target.with_extension(""));
    }
    (target.extension())
        .is_none_or(|ending| usual.iter().any(|one| ending.eq_ignore_ascii_case(one)))
}

/// An archive that is written over stays one, whatever its name.
fn is_zip(target: &Path) -> bool {
    let mut start = [0; 2];
    target.is_file()
        && (File::open(target).and_then(|mut file| file.read_exact(&mut start))).is_ok()
        && start == *b"PK"
}
