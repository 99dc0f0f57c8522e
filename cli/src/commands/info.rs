//! `sdai info`.

use std::io::{self, Write};
use std::path::PathBuf;

use sdai_runtime::Model;
use serde_json::{Map, Value, json};

use crate::input::{Input, OnLoss, bare_name};
use crate::outcome::{Outcome, Result};
use crate::output::{Format, Inert, Out, STRONG, diagnostic_text, diagnostics_json, write_json};

/// Show a file's header, its instance counts, and any problems found while reading it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdai info house.ifc")]
pub(crate) struct Info {
    /// A STEP or IFC file, plain or compressed, or - for standard input
    file: PathBuf,
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    input: Input,
}

impl Info {
    pub(crate) fn run(self, out: &mut Out) -> Result {
        let model = self.input.read(&self.file, OnLoss::Recover)?;
        match self.format {
            Format::Text => write_text(out, &model)?,
            Format::Json => write_json(out, &to_json(&model))?,
        }
        Ok(Outcome::of_reading(model.diagnostics()))
    }
}

/// The schema that governs the model, or the one that its file names if that was not at hand.
fn schema_name(model: &Model) -> &str {
    if model.has_schema() {
        return model.schema().name();
    }
    let named = model
        .header()
        .schemas()
        .first()
        .copied()
        .unwrap_or_default();
    bare_name(named)
}

fn to_json(model: &Model) -> Value {
    let header = model.header();
    let types = model
        .type_counts()
        .into_iter()
        .map(|(name, count)| (name.to_ascii_uppercase(), count.into()));
    json!({
        "schema": schema_name(model),
        "typed": model.has_schema(),
        "header": {
            "description": header.description(),
            "implementation_level": header.implementation_level(),
            "name": header.name(),
            "time_stamp": header.time_stamp(),
            "author": header.authors(),
            "organization": header.organizations(),
            "preprocessor_version": header.preprocessor_version(),
            "originating_system": header.originating_system(),
            "authorization": header.authorization(),
            "schema_identifiers": header.schemas(),
        },
        "instances": model.len(),
        "types": types.collect::<Map<_, _>>(),
        "diagnostics": diagnostics_json(model.diagnostics()),
    })
}

fn write_text(out: &mut Out, model: &Model) -> io::Result<()> {
    let header = model.header();
    let joined = |mut texts: Vec<&str>| {
        texts.retain(|text| !text.trim().is_empty());
        texts.join("; ")
    };
    let fields = [
        ("name", header.name().to_owned()),
        ("description", joined(header.description())),
        ("time stamp", header.time_stamp().to_owned()),
        ("author", joined(header.authors())),
        ("organization", joined(header.organizations())),
        ("made with", header.originating_system().to_owned()),
        ("written by", header.preprocessor_version().to_owned()),
        ("schema", schema_name(model).to_owned()),
        ("instances", model.len().to_string()),
    ];
    for (label, text) in fields.iter().filter(|field| !field.1.trim().is_empty()) {
        writeln!(out, "{STRONG}{label:<13}{STRONG:#}{}", Inert(text))?;
    }
    let mut counts = model.type_counts();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    for (name, count) in counts {
        writeln!(out, "{count:>11}  {name}")?;
    }
    model
        .diagnostics()
        .iter()
        .try_for_each(|diagnostic| writeln!(out, "{}", diagnostic_text(diagnostic)))
}
