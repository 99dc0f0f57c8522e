//! `sdai compile`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use express_parser::schema_files;
use sdai_codegen::{Config, Error, Language};
use sdai_runtime::Catalog;

use crate::input::{schema_file, schema_name};
use crate::installation;
use crate::outcome::{Failure, Outcome, Result};
use crate::output::{counted, say, say_error, say_note};

/// Generate typed code for each schema, or a whole Rust crate
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai compile ifc4.exp --out src/generated\n  sdai compile ifc4 --out walls --crate walls --only IfcWall,IfcDoor\n  sdai compile ifc2x3 ifc4 ifc4x3 --out src/generated --common ifc"
)]
pub(crate) struct Compile {
    /// EXPRESS files, folders, or names of installed schemas. They can import from each other
    #[arg(required = true, value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The language to generate
    #[arg(long, default_value = Language::default().name(), value_parser = language())]
    language: Language,
    /// Write a whole crate with this name, including tests
    #[arg(long = "crate", value_name = "NAME")]
    package: Option<String>,
    /// Where the generated crate gets sdai-runtime: a folder or a git URL
    /// [default: where this command was installed from]
    #[arg(long, value_name = "DIR|URL", requires = "package")]
    runtime: Option<PathBuf>,
    /// Generate only these entities and what they need
    #[arg(long, value_name = "ENTITY", value_delimiter = ',')]
    only: Vec<String>,
    /// Also generate the subtypes of the entities that --only names
    #[arg(long, requires = "only")]
    subtypes: bool,
    /// Add `new` for every entity, inherited constants, and more standard traits
    #[arg(long)]
    full_types: bool,
    /// Generate modules only for these schemas
    #[arg(long = "schema", value_name = "NAME", value_delimiter = ',')]
    schemas: Vec<String>,
    /// Generate one module with this name that works with all the schemas
    #[arg(long, value_name = "NAME")]
    common: Option<String>,
}

fn language() -> impl TypedValueParser<Value = Language> {
    let all = || Language::ALL.iter().copied();
    PossibleValuesParser::new(all().map(Language::name)).try_map(move |name| {
        let named = all().find(|language| language.name() == name);
        named.ok_or("unknown language")
    })
}

impl Compile {
    pub(crate) fn run(mut self) -> Result {
        let paths = self.paths.iter().map(|argument| schema_file(argument));
        let paths = paths.collect::<Result<Vec<_>>>()?;
        let given = schema_files(&paths).map_err(|cause| Failure::Other(cause.to_string()))?;
        let needed = Catalog::from_env().with_interfaced(&given)?;
        let has_chosen_schemas = !self.schemas.is_empty();
        // A schema that is only interfaced gets no module of its own.
        if self.schemas.is_empty() && (needed.len() > given.len() || self.common.is_some()) {
            let entries = Catalog::new(given).entries();
            self.schemas = entries.iter().map(|entry| entry.name().into()).collect();
        }
        let mut outcome = self.compile(&needed);
        // An error in a schema that merely shares a file with the named ones stops nothing.
        if matches!(outcome, Err(Error::Express(_)))
            && !has_chosen_schemas
            && let Some(named) = self.paths.iter().map(|path| schema_name(path)).collect()
        {
            self.schemas = named;
            outcome = self.compile(&needed).inspect(|()| {
                say_note("other schemas in the same file have errors, and were left out");
            });
        }
        match outcome {
            Ok(()) => Ok(Outcome::Clean),
            Err(Error::Express(faults)) => {
                say_error(&faults);
                Ok(Outcome::Faults)
            }
            Err(error) => Err(Failure::Other(error.to_string())),
        }
    }

    fn compile(&self, paths: &[PathBuf]) -> std::result::Result<(), Error> {
        let mut config = Config::new();
        config.language(self.language).full_types(self.full_types);
        match &self.common {
            Some(module) => config.common(module, &self.schemas),
            None => config.schemas(&self.schemas),
        };
        match self.subtypes {
            true => config.only_with_subtypes(&self.only),
            false => config.only(&self.only),
        };
        if let Some(name) = &self.package {
            config.package(name);
        }
        let installed_from = || installation::git_address().map(PathBuf::from);
        if let Some(runtime) = self.runtime.clone().or_else(installed_from) {
            match runtime.to_str().filter(|text| text.contains("://")) {
                Some(address) => config.runtime_git(address),
                None => config.runtime_path(runtime),
            };
        }
        let output = config.generate(paths)?;
        output.write(&self.out)?;
        if !output.warnings().is_empty() {
            say(format_args!(
                "{}: `sdai check` shows them",
                counted(output.warnings().len(), "warning", "warnings")
            ));
        }
        if self.language == Language::Java {
            // A package has thousands of files.
            let files = counted(output.files().len(), "file", "files");
            let folder = self.out.join("sdai4j");
            say(format_args!("wrote {files} in {}", folder.display()));
            return Ok(());
        }
        for (path, _) in output.files() {
            // Joined part by part, a path has the separators of the system.
            let path = self.out.join(PathBuf::from_iter(path));
            say(format_args!("wrote {}", path.display()));
        }
        Ok(())
    }
}
