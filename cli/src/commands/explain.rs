//! `sdai explain`.

use std::io::Write;
use std::path::PathBuf;

use sdai_runtime::tools::Explanation;

use crate::input::named_schema;
use crate::outcome::{Outcome, Result};
use crate::output::Out;

/// Describe an entity, type, function or rule, with what it inherits and what refers to it
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai explain --schema ifc4 IfcWall\n  sdai explain --schema ifc4 IfcWall --format dot | dot -Tsvg > wall.svg"
)]
pub(crate) struct Explain {
    /// The name to look up, such as IfcWall. Case does not matter
    name: String,
    /// The schema to look in
    #[arg(long, value_name = "NAME|FILE.exp")]
    schema: PathBuf,
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Dot,
    Mermaid,
}

impl Explain {
    pub(crate) fn run(self, out: &mut Out) -> Result {
        let schema = named_schema(&self.schema)?;
        let explanation = Explanation::new(&schema, &self.name)?;
        match self.format {
            Format::Text => write!(out, "{explanation}")?,
            Format::Json => writeln!(out, "{}", explanation.json())?,
            Format::Dot => writeln!(out, "{}", explanation.dot())?,
            Format::Mermaid => writeln!(out, "{}", explanation.mermaid())?,
        }
        Ok(Outcome::Clean)
    }
}
