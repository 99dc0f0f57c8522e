//! `sdai query`.

use std::io::Write;
use std::path::PathBuf;

use sdai_runtime::{Model, tools};

use crate::input::{Input, OnLoss};
use crate::outcome::{Outcome, Result};
use crate::output::{Out, express_diagnostic_text, say, say_error, say_what_reading_found};

/// One fault in an expression is likely to show for every instance.
const ERRORS_SHOWN: usize = 5;

/// Evaluate EXPRESS expressions for each instance of an entity
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai query house.ifc IfcWall\n  sdai query house.ifc IfcDoor --where 'OverallWidth > 0.9' --select Name --format csv"
)]
pub(crate) struct Query {
    /// A STEP or IFC file, plain or compressed, or - for standard input
    file: PathBuf,
    /// The entity to list, such as IfcWall. Instances of its subtypes are included
    entity: String,
    /// List only the instances for which this EXPRESS expression is TRUE
    #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true)]
    conditions: Vec<String>,
    /// Add a column for this EXPRESS expression [default: the entity's explicit attributes]
    #[arg(long = "select", value_name = "EXPR", allow_hyphen_values = true)]
    columns: Vec<String>,
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Csv,
}

impl Query {
    pub(crate) fn run(self, out: &mut Out) -> Result {
        let model = self.input.read_typed(&self.file, OnLoss::Recover)?;
        let outcome = say_what_reading_found(&model);
        let query = filtered(&model, &self.entity, &self.conditions)?;
        let query = self
            .columns
            .iter()
            .try_fold(query, |query, text| query.select(text))?;
        say_warnings(&query);
        let table = query.run(&model)?;
        match self.format {
            Format::Text => write!(out, "{table}")?,
            Format::Json => writeln!(out, "{}", table.json())?,
            Format::Csv => write!(out, "{}", table.csv())?,
        }
        out.flush()?;
        table.errors().iter().take(ERRORS_SHOWN).for_each(say_error);
        if let more @ 1.. = table.errors().len().saturating_sub(ERRORS_SHOWN) {
            say_error(&format_args!("{more} more could not be evaluated"));
        }
        Ok(if table.errors().is_empty() {
            outcome
        } else {
            Outcome::Incomplete
        })
    }
}

/// The query for an entity and its `--where` conditions.
pub(super) fn filtered(model: &Model, entity: &str, conditions: &[String]) -> Result<tools::Query> {
    let query = tools::Query::new(model.schema(), entity)?;
    Ok((conditions.iter()).try_fold(query, |query, text| query.filter(text))?)
}

pub(super) fn say_warnings(query: &tools::Query) {
    for warning in query.warnings() {
        say(express_diagnostic_text(&warning));
    }
}
