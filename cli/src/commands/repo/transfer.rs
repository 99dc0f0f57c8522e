//! `sdai repo import` and `sdai repo export`.

use std::path::PathBuf;

use sdai_runtime::ErrorCode;
use sdai_runtime::part21::WriteOptions;
use sdai_runtime::session::AccessMode;

use super::RepositoryArgument;
use crate::commands::convert::{is_json, read_to_copy, write_model, write_part21};
use crate::input::{Input, is_standard_stream};
use crate::outcome::{Failure, Outcome, Result};
use crate::output::{Inert, counted, say};

/// Add a file to a repository as one model
///
/// The repository also stores the schema. Data that does not fit the schema is stored unchanged.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdai repo import site.sdai house.ifc --model house")]
pub(crate) struct Import {
    #[command(flatten)]
    place: RepositoryArgument,
    /// A STEP or IFC file, plain or compressed, or - for standard input
    file: PathBuf,
    /// The name of the new model [default: the file name without its extension]
    #[arg(long)]
    model: Option<String>,
    /// Replace the model that has the same name. References to it from other models become unset
    #[arg(long)]
    replace: bool,
    /// Import the file even if part of it cannot be read
    #[arg(long)]
    allow_loss: bool,
    #[command(flatten)]
    input: Input,
}

impl Import {
    pub(super) fn run(self) -> Result {
        let name = self.model_name()?;
        let mut open = self.place.open(AccessMode::ReadWrite)?;
        let (mut memberships, mut warnings) = (Vec::new(), Vec::new());
        match open.find(&name)? {
            Some(old) if self.replace => {
                memberships = open.session.model_info(old)?.schema_instances();
                warnings = open.delete(old)?;
            }
            Some(_) => {
                return Err(Failure::Other(format!(
                    "{} has a model `{name}` already; choose another with --model, or give --replace",
                    open.location
                )));
            }
            None => {}
        }
        let Some(model) = read_to_copy(&self.file, &self.input, self.allow_loss)? else {
            return Ok(Outcome::Faults);
        };
        let count = counted(model.len(), "instance", "instances");
        let id = (open.session).import_model(open.repository, &name, model)?;
        for instance in memberships {
            match open.session.add_model(instance, id) {
                Err(error) if error.code() == ErrorCode::ModelNotDomainEquivalent => {
                    let instance = open.session.schema_instance(instance)?.name();
                    warnings.push(format!("{error}, so it has left `{instance}`"));
                }
                added => added?,
            }
        }
        open.commit(&warnings)?;
        say(Inert(format_args!("imported {count} as `{name}`")));
        Ok(Outcome::Clean)
    }

    fn model_name(&self) -> Result<String> {
        let stem = (self.file.file_stem()).filter(|_| !is_standard_stream(&self.file));
        let name = self.model.clone();
        name.or_else(|| Some(stem?.to_string_lossy().into_owned()))
            .ok_or_else(|| Failure::Other("give the model a name with --model".into()))
    }
}

/// Write a model, or a whole repository, as a Part 21 file
///
/// The extension of OUT can ask for compression (.ifczip, .stpZ, .gz) or, for one model, JSON
/// (.json). An existing OUT is replaced only once the new file is complete.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai repo export site.sdai house.ifc --model house\n  sdai repo export site.sdai everything.stp"
)]
pub(crate) struct Export {
    #[command(flatten)]
    place: RepositoryArgument,
    /// The file to write, or - for standard output
    #[arg(value_name = "OUT")]
    target: PathBuf,
    /// Write only this model [default: all models, each as a data section]
    #[arg(long)]
    model: Option<String>,
}

impl Export {
    pub(super) fn run(self) -> Result {
        let mut open = self.place.open(AccessMode::ReadOnly)?;
        if let Some(path) = open.location.path()
            && let (Ok(source), Ok(target)) = (path.canonicalize(), self.target.canonicalize())
            && source == target
        {
            return Err(Failure::Other("OUT is the repository itself".into()));
        }
        let (options, target) = (WriteOptions::new(), &self.target);
        match &self.model {
            Some(name) => write_model(open.read(open.expect(name)?)?, target, options)?,
            None if is_json(target) => {
                return Err(Failure::Other(
                    "JSON holds one model; choose it with --model".into(),
                ));
            }
            None => {
                let (session, id) = (&open.session, open.repository);
                write_part21(target, options, |options, out| match out {
                    Some(out) => session.export_repository_to(id, out, options),
                    None => session.export_repository(id, target, options),
                })?;
            }
        }
        Ok(Outcome::Clean)
    }
}
