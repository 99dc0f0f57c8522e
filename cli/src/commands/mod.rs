//! One module for each command.

mod check;
mod convert;
mod info;
mod manual;
pub(crate) mod schema;

use crate::outcome::Result;
use crate::output::Out;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Check(check::Check),
    Info(info::Info),
    Convert(convert::Convert),
    #[command(subcommand)]
    Schema(schema::SchemaCommand),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    pub(crate) fn run(self, out: &mut Out) -> Result {
        match self {
            Self::Check(command) => command.run(out),
            Self::Info(command) => command.run(out),
            Self::Convert(command) => command.run(),
            Self::Schema(command) => command.run(out),
            Self::Completions(command) => command.run(out),
            Self::Man(command) => command.run(out),
        }
    }
}
