//! One module for each command.

mod check;
mod compile;
mod convert;
mod info;
mod manual;
pub(crate) mod schema;
mod validate;

use crate::outcome::Result;
use crate::output::Out;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Check(check::Check),
    Compile(compile::Compile),
    Info(info::Info),
    Validate(validate::Validate),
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
            Self::Compile(command) => command.run(),
            Self::Info(command) => command.run(out),
            Self::Validate(command) => command.run(out),
            Self::Convert(command) => command.run(),
            Self::Schema(command) => command.run(out),
            Self::Completions(command) => command.run(out),
            Self::Man(command) => command.run(out),
        }
    }
}
