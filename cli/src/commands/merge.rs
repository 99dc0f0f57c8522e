//! `sdai merge`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use sdai_runtime::{ErrorCode, Finding, Model, ValidationOptions, tools};

use super::convert::{is_fit_to_copy, write_model};
use crate::input::Input;
use crate::outcome::{Failure, Outcome, Result};
use crate::output::{counted, say_error, say_note, say_warning};

/// How many conflicts are listed. Files that were never meant to be fused may have thousands.
const CONFLICTS_SHOWN: usize = 100;

/// Combine several files that share a schema into one
///
/// The instances are renumbered from 1. The header comes from the first file. A warning names each
/// UNIQUE or global rule that the result breaks and the files kept.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai merge frame.stp wheels.stp --out bicycle.stp\n  sdai merge walls.ifc pipes.ifc --fuse --out house.ifc"
)]
pub(crate) struct Merge {
    /// STEP or IFC files, plain or compressed, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    /// Make one instance of those with equal UNIQUE keys, and one IFC project
    #[arg(long)]
    fuse: bool,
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
        let mut models = Vec::new();
        for file in &self.files {
            let model = self.input.recover(file, self.fuse)?;
            if !is_fit_to_copy(&model, self.allow_loss) {
                return Ok(Outcome::Faults);
            }
            models.push(model);
        }
        let merged = match self.fuse {
            true => fuse(&models),
            false => tools::merge(&models).map(Some),
        };
        let merged = merged.map_err(|error| match error.code() {
            ErrorCode::ModelNotDomainEquivalent => {
                Failure::Other(format!("{error}; --schema reads all with one"))
            }
            _ => error.into(),
        })?;
        let Some(merged) = merged else {
            return Ok(Outcome::Faults);
        };
        write_model(&merged, &self.out, self.input.write_options())?;
        match merged.has_schema() {
            true => self.say_broken_rules(&merged, &models)?,
            false => say_note("without the schema, the result could not be checked"),
        }
        Ok(Outcome::Clean)
    }

    fn say_broken_rules(&self, merged: &Model, inputs: &[Model]) -> Result<()> {
        let options = ValidationOptions::new().threads(self.input.threads().unwrap_or(0));
        let report = tools::broken_rules(merged, inputs, &options)?;
        for (name, findings) in by_constraint(report.findings()) {
            let (count, first) = (counted(findings.len(), "finding", "findings"), findings[0]);
            say_warning(format_args!(
                "the result breaks {name}, which the files kept ({count})\n  {first}"
            ));
        }
        for (name, findings) in by_constraint(report.not_evaluated()) {
            let reason = findings[0].message();
            say_warning(format_args!(
                "{name} could not be checked in the result: {reason}"
            ));
        }
        if !self.fuse && !report.findings().is_empty() {
            say_note("--fuse makes one instance of those with equal keys, and one IFC project");
        }
        Ok(())
    }
}

/// None, with the reasons, if the models cannot be fused.
fn fuse(models: &[Model]) -> sdai_runtime::Result<Option<Model>> {
    let fusion = tools::fuse(models)?;
    let conflicts = fusion.conflicts();
    if conflicts.is_empty() {
        fusion.notes().iter().for_each(say_note);
        return fusion.into_model().map(Some);
    }
    conflicts.iter().take(CONFLICTS_SHOWN).for_each(say_error);
    let shown = match conflicts.len() > CONFLICTS_SHOWN {
        true => format!(", of which the first {CONFLICTS_SHOWN} are shown"),
        false => String::new(),
    };
    let count = counted(conflicts.len(), "conflict", "conflicts");
    say_error(&format_args!(
        "nothing was written, because of {count}{shown}"
    ));
    Ok(None)
}

fn by_constraint(findings: &[Finding]) -> BTreeMap<String, Vec<&Finding>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for finding in findings {
        let name = match (finding.rule(), finding.entity(), finding.attribute()) {
            (None, Some(entity), Some(attribute)) => format!("the bounds of {entity}.{attribute}"),
            (rule, ..) => rule.unwrap_or("a rule").to_owned(),
        };
        groups.entry(name).or_default().push(finding);
    }
    groups
}
