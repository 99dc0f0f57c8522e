//! One module for each command.

mod check;
mod compile;
mod convert;
mod diff;
mod explain;
mod extract;
mod flatten;
mod info;
mod manual;
mod merge;
mod query;
pub(crate) mod repo;
pub(crate) mod schema;
mod show;
pub(crate) mod validate;

use std::path::PathBuf;

use crate::outcome::Result;
use crate::output::Out;
use crate::wildcards;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Check(check::Check),
    Compile(compile::Compile),
    Flatten(flatten::Flatten),
    Explain(explain::Explain),
    Info(info::Info),
    Show(show::Show),
    Validate(validate::Validate),
    Query(query::Query),
    Convert(convert::Convert),
    Extract(extract::Extract),
    Merge(merge::Merge),
    Diff(diff::Diff),
    #[command(subcommand)]
    Schema(schema::SchemaCommand),
    #[command(subcommand)]
    Repo(repo::RepoCommand),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    /// The argument that takes any number of files.
    fn files(&mut self) -> Option<&mut Vec<PathBuf>> {
        match self {
            Self::Check(command) => Some(&mut command.paths),
            Self::Compile(command) => Some(&mut command.paths),
            Self::Flatten(command) => Some(&mut command.paths),
            Self::Validate(command) => Some(&mut command.files),
            Self::Merge(command) => Some(&mut command.files),
            Self::Schema(schema::SchemaCommand::Add { files, .. }) => Some(files),
            _ => None,
        }
    }

    pub(crate) fn run(mut self, out: &mut Out) -> Result {
        if cfg!(windows)
            && let Some(files) = self.files()
        {
            *files = wildcards::expand(files)?;
        }
        match self {
            Self::Check(command) => command.run(out),
            Self::Compile(command) => command.run(),
            Self::Flatten(command) => command.run(),
            Self::Explain(command) => command.run(out),
            Self::Info(command) => command.run(out),
            Self::Show(command) => command.run(out),
            Self::Validate(command) => command.run(out),
            Self::Query(command) => command.run(out),
            Self::Convert(command) => command.run(),
            Self::Extract(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Diff(command) => command.run(out),
            Self::Schema(command) => command.run(out),
            Self::Repo(command) => command.run(out),
            Self::Completions(command) => command.run(out),
            Self::Man(command) => command.run(out),
        }
    }
}
