//! `sdai flatten`.

use std::io::Write;
use std::path::{Path, PathBuf};

use express_parser::{Error, LongForm, SchemaSet, Source, schema_files};
use sdai_runtime::part21::replace_file;
use sdai_runtime::{Catalog, Severity};

use crate::input::schema_file;
use crate::outcome::{Failure, Outcome, Result};
use crate::output::{Inert, say, say_error, severity_style};

/// Write a schema and its imports as one self-contained schema (a long form)
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai flatten modules/ --schema shop --out shop.exp\n  sdai flatten mim.exp resources/ --name my_mim_lf --out mim_lf.exp"
)]
pub(crate) struct Flatten {
    /// EXPRESS files, folders, or names of installed schemas. They can import from each other
    #[arg(required = true, value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    /// The schema to flatten [default: the top-level schema, if there is only one]
    #[arg(long, value_name = "NAME")]
    schema: Option<String>,
    /// The name of the long form [default: the schema's name]
    #[arg(long, value_name = "NAME")]
    name: Option<String>,
    /// The file to write
    #[arg(long, value_name = "FILE.exp")]
    out: PathBuf,
}

impl Flatten {
    pub(crate) fn run(self) -> Result {
        let set = SchemaSet::parse(self.sources()?);
        let tops = set.summaries().filter(|schema| !schema.is_interfaced());
        let tops: Vec<_> = tops.map(|schema| schema.name()).collect();
        if let (None, [first, second, ..]) = (&self.schema, &tops[..]) {
            return Err(Failure::Other(format!(
                "there are several schemas to flatten, such as `{first}` and `{second}`; choose one with --schema"
            )));
        }
        let long_form = match self.long_form(&set) {
            Ok(long_form) => long_form,
            Err(error) => {
                say_error(&error);
                // An error elsewhere, such as in a name that was given, is no fault of the input.
                let place = error.diagnostics()[0].file();
                let is_in_input = set.sources().iter().any(|source| source.name() == place);
                return Ok(if is_in_input {
                    Outcome::Faults
                } else {
                    Outcome::Incomplete
                });
            }
        };
        let style = severity_style(Severity::Warning);
        for warning in long_form.warnings() {
            say(format_args!("{style}warning{style:#}: {}", Inert(warning)));
        }
        replace_file(&self.out, |file| {
            file.write_all(long_form.text().as_bytes())
        })
        .map_err(|cause| Failure::file("write", &self.out, cause))?;
        say(format_args!("wrote {}", self.out.display()));
        Ok(Outcome::Clean)
    }

    /// The files that were given, and the installed ones that they import.
    fn sources(&self) -> Result<Vec<Source>> {
        let unreadable = |cause: std::io::Error| Failure::Other(cause.to_string());
        let paths = self.paths.iter().map(|argument| schema_file(argument));
        let given = schema_files(paths.collect::<Result<Vec<_>>>()?).map_err(unreadable)?;
        let files = Catalog::from_env().with_interfaced(&given)?;
        let is_file = |out: &Path| {
            files
                .iter()
                .any(|file| file.canonicalize().is_ok_and(|file| file == out))
        };
        if self.out.canonicalize().is_ok_and(|out| is_file(&out)) {
            return Err(Failure::Other(format!(
                "{} is one of the files to read; write the long form somewhere else",
                self.out.display()
            )));
        }
        Source::read_all(&files).map_err(unreadable)
    }

    fn long_form(&self, set: &SchemaSet) -> std::result::Result<LongForm, Error> {
        let schema = match &self.schema {
            Some(name) => set.schema(name)?,
            None => set.main_schema()?,
        };
        schema.long_form(self.name.as_deref().unwrap_or(schema.name()))
    }
}
