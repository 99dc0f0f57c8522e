//! `sdai show`.

use std::io::Write;
use std::path::PathBuf;

use sdai_runtime::tools::Listing;

use crate::input::{Input, OnLoss, instance_name};
use crate::outcome::Result;
use crate::output::{Format, Out, say_what_reading_found};

/// Show instances with their attribute names, including derived and inverse attributes
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai show house.ifc 41\n  sdai show house.ifc 41 52 --depth 2 --users"
)]
pub(crate) struct Show {
    /// A STEP or IFC file, plain or compressed, or - for standard input
    file: PathBuf,
    /// Instance numbers, such as 41 or '#41'
    #[arg(required = true, value_name = "ID", value_parser = instance_name)]
    names: Vec<u64>,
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
        let model = self.input.read(&self.file, OnLoss::Recover)?;
        let outcome = say_what_reading_found(&model);
        let instances = self.names.iter().map(|&name| model.by_name(name));
        let instances = instances.collect::<sdai_runtime::Result<Vec<_>>>()?;
        let listing = Listing::new(instances).depth(self.depth).users(self.users);
        match self.format {
            Format::Text => write!(out, "{listing}")?,
            Format::Json => writeln!(out, "{}", listing.json())?,
        }
        Ok(outcome)
    }
}
