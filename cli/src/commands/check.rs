//! `sdai check`.

use std::io::{self, Write};
use std::path::PathBuf;

use express_parser::{Diagnostic, SchemaSet, Source, Summary, schema_files};
use sdai_runtime::Catalog;
use serde_json::{Value, json};

use crate::outcome::{Failure, Outcome, Result};
use crate::output::{
    Format, Out, STRONG, counted, express_diagnostic_text, severity_name, write_json,
};

/// Check EXPRESS schemas for errors
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdai check schemas/")]
pub(crate) struct Check {
    /// EXPRESS files or folders. Their schemas can import from each other, and from installed ones
    #[arg(required = true, value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    /// Exit with 1 if there are any warnings
    #[arg(long)]
    deny_warnings: bool,
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Check {
    pub(crate) fn run(self, out: &mut Out) -> Result {
        let unreadable = |cause: io::Error| Failure::Other(cause.to_string());
        let given = schema_files(&self.paths).map_err(unreadable)?;
        // Looking for interfaces reads the files, and a pipe can be read only once.
        let files = match given.iter().all(|file| file.is_file()) {
            true => Catalog::from_env().with_interfaced(&given)?,
            false => given.clone(),
        };
        let set =
            SchemaSet::parse(Source::read_all(given.iter().chain(&files)).map_err(unreadable)?);
        let schemas: Vec<_> = (set.summaries())
            .filter(|schema| schema.source() < given.len())
            .collect();
        let diagnostics = set.check_first(given.len());
        match self.format {
            Format::Text => write_text(out, &schemas, &diagnostics)?,
            Format::Json => {
                let schemas: Value = schemas.into_iter().map(summary_json).collect();
                let diagnostics: Value = diagnostics.iter().map(diagnostic_json).collect();
                write_json(
                    out,
                    &json!({"schemas": schemas, "diagnostics": diagnostics}),
                )?;
            }
        }
        let fails = |diagnostic: &Diagnostic| self.deny_warnings || diagnostic.is_error();
        Ok(Outcome::faults_if(diagnostics.iter().any(fails)))
    }
}

fn write_text(out: &mut Out, schemas: &[&Summary], diagnostics: &[Diagnostic]) -> io::Result<()> {
    for diagnostic in diagnostics {
        writeln!(out, "{}\n", express_diagnostic_text(diagnostic))?;
    }
    for schema in schemas {
        let counts = [
            counted(schema.entities(), "entity", "entities"),
            counted(schema.types(), "type", "types"),
            counted(schema.functions(), "function", "functions"),
            counted(schema.rules(), "rule", "rules"),
        ];
        writeln!(
            out,
            "{STRONG}{}{STRONG:#}: {}",
            schema.name(),
            counts.join(", ")
        )?;
    }
    if !diagnostics.is_empty() {
        let errors = diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
            .count();
        let warnings = counted(diagnostics.len() - errors, "warning", "warnings");
        writeln!(out, "{}, {warnings}", counted(errors, "error", "errors"))?;
    }
    Ok(())
}

fn summary_json(schema: &Summary) -> Value {
    json!({
        "name": schema.name(),
        "file": schema.file(),
        "entities": schema.entities(),
        "types": schema.types(),
        "functions": schema.functions(),
        "rules": schema.rules(),
    })
}

fn diagnostic_json(diagnostic: &Diagnostic) -> Value {
    json!({
        "severity": severity_name(diagnostic.severity()),
        "code": diagnostic.code(),
        "message": diagnostic.message(),
        "label": diagnostic.label(),
        "help": diagnostic.help(),
        "file": diagnostic.file(),
        "line": diagnostic.line(),
        "column": diagnostic.column(),
    })
}
