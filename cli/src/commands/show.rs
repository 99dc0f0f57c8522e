//! `sdai show`.

use std::io::Write;
use std::path::PathBuf;

use sdai_runtime::tools::{self, Listing};
use sdai_runtime::{Instance, Model};

use crate::input::{Input, instance_name};
use crate::outcome::{Failure, Result};
use crate::output::{Format, Out, say_note, say_what_reading_found};

/// Show instances with their attribute names, including derived and inverse attributes
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai show house.ifc 41\n  sdai show house.ifc 41 52 --depth 2 --users\n  sdai show house.ifc --key 2XPyKWY018sA1ygZKgQPtU"
)]
pub(crate) struct Show {
    /// A STEP or IFC file, plain or compressed, or - for standard input
    file: PathBuf,
    /// Instance numbers, such as 41 or '#41'
    #[arg(required_unless_present = "keys", value_name = "ID", value_parser = instance_name)]
    names: Vec<u64>,
    /// Show the instance that has this value of a UNIQUE attribute, such as a GlobalId
    #[arg(long = "key", value_name = "VALUE")]
    keys: Vec<String>,
    /// Also show the instances that are at most this many references away
    #[arg(long, value_name = "N", default_value_t = 0)]
    depth: usize,
    /// Also list the instances that refer to each one
    #[arg(long)]
    users: bool,
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    input: Input,
}

impl Show {
    pub(crate) fn run(self, out: &mut Out) -> Result {
        let model = self.input.recover(&self.file, !self.keys.is_empty())?;
        let outcome = say_what_reading_found(&model);
        let instances = self.names.iter().map(|&name| model.by_name(name));
        let mut instances = instances.collect::<sdai_runtime::Result<Vec<_>>>()?;
        instances.extend(with_keys(&model, &self.keys)?);
        let listing = Listing::new(instances).depth(self.depth).users(self.users);
        match self.format {
            Format::Text => write!(out, "{listing}")?,
            Format::Json => writeln!(out, "{}", listing.json())?,
        }
        Ok(outcome)
    }
}

/// The instances that `--key` picks.
pub(super) fn with_keys<'m>(model: &'m Model, keys: &[String]) -> Result<Vec<Instance<'m>>> {
    let mut instances = Vec::new();
    for key in keys {
        let found = tools::find_by_key(model, key)?;
        match found.len() {
            0 => return Err(Failure::Other(format!("no instance has the key '{key}'"))),
            1 => {}
            count => say_note(format_args!(
                "{count} instances have the key '{key}', and all are taken"
            )),
        }
        instances.extend(found);
    }
    Ok(instances)
}
