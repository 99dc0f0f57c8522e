//! `sdai compile`.

use std::path::PathBuf;

use sdai_codegen::{Config, Error};

use crate::outcome::{Failure, Outcome, Result};
use crate::output::{counted, say, say_error};

/// Generate a typed Rust module for each schema, or a whole crate
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai compile ifc4.exp --out src/generated\n  sdai compile ifc4.exp --out walls --crate walls --only IfcWall,IfcDoor"
)]
pub(crate) struct Compile {
    /// EXPRESS files, or folders of them, taken as one set
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Write a crate of this name, with tests
    #[arg(long = "crate", value_name = "NAME")]
    package: Option<String>,
    /// The folder of sdai-runtime, for the crate to depend on by path
    #[arg(long, value_name = "DIR", requires = "package")]
    runtime: Option<PathBuf>,
    /// Generate only these entities and what they need
    #[arg(long, value_name = "ENTITY", value_delimiter = ',')]
    only: Vec<String>,
    /// Generate only these schemas of the set
    #[arg(long = "schema", value_name = "NAME", value_delimiter = ',')]
    schemas: Vec<String>,
}

impl Compile {
    pub(crate) fn run(self) -> Result {
        match self.compile() {
            Ok(()) => Ok(Outcome::Clean),
            Err(Error::Express(faults)) => {
                say_error(&faults);
                Ok(Outcome::Faults)
            }
            Err(error) => Err(Failure::Other(error.to_string())),
        }
    }

    fn compile(self) -> std::result::Result<(), Error> {
        let mut config = Config::new();
        config.only(self.only).schemas(self.schemas);
        if let Some(name) = self.package {
            config.package(name);
        }
        if let Some(folder) = self.runtime {
            config.runtime_path(folder);
        }
        let output = config.generate(&self.paths)?;
        output.write(&self.out)?;
        if !output.warnings().is_empty() {
            say(format_args!(
                "{}: `sdai check` shows them",
                counted(output.warnings().len(), "warning", "warnings")
            ));
        }
        for (path, _) in output.files() {
            say(format_args!("wrote {}", self.out.join(path).display()));
        }
        Ok(())
    }
}
