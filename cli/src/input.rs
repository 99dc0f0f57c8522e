//! Opening a data file with its schema: the options that every command which reads data shares.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use sdai_runtime::part21::{Header, Limits, ReadOptions, Reader, WriteOptions};
use sdai_runtime::{Catalog, CatalogEntry, Model, Schema};

use crate::commands::schema::Published;
use crate::outcome::{Failure, Result};
use crate::output::say_note;
use crate::progress::Bar;

/// The value of `--schema`, and the entries of a file's FILE_SCHEMA.
type Request = (Option<PathBuf>, Vec<String>);

/// The latest schemas. Many files then share one schema and its compiled rules, and the command
/// does not spend time on freeing it at exit.
static LOADED: Mutex<Vec<(Request, Schema)>> = Mutex::new(Vec::new());
const MOST_LOADED: usize = 4;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Input {
    /// Use this schema instead of the one that the file names
    #[arg(long, value_name = "NAME|FILE.exp")]
    schema: Option<PathBuf>,
    /// The encoding of non-ASCII bytes, such as windows-1251 or shift_jis
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
    /// Reject a file whose syntax does not conform to Part 21
    #[arg(long)]
    strict: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Show at most N messages of each kind, and only count the rest [default: 100]
    #[arg(long, value_name = "N", hide_short_help = true)]
    diagnostics_per_kind: Option<usize>,
    /// The maximum nesting depth of values
    #[arg(long, value_name = "N", hide_short_help = true, default_value_t = Limits::default().nesting_depth)]
    nesting_depth: usize,
    /// The maximum length of one string or other token
    #[arg(long, value_name = "BYTES", hide_short_help = true, default_value_t = Limits::default().token_length)]
    token_length: usize,
    /// The maximum ratio of an archive's uncompressed size to its compressed size
    #[arg(long, value_name = "N", hide_short_help = true, default_value_t = Limits::default().archive_expansion)]
    archive_expansion: u64,
    /// The maximum number of different entity combinations in a file
    #[arg(long, value_name = "N", hide_short_help = true, default_value_t = Limits::default().instance_shapes)]
    instance_shapes: usize,
}

/// What to do about text that cannot be kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OnLoss {
    Fail,
    /// Read the rest. Each loss is a diagnostic of the model.
    Recover,
}

impl Input {
    pub(crate) fn threads(&self) -> Option<usize> {
        self.threads.map(NonZeroUsize::get)
    }

    /// For writing what was read.
    pub(crate) fn write_options(&self) -> WriteOptions {
        WriteOptions::new().threads(self.threads().unwrap_or(0))
    }

    /// Reads a file, and does so untyped if its schema is not at hand.
    pub(crate) fn read(&self, path: &Path, on_loss: OnLoss) -> Result<Model> {
        let reader = self.open(path, on_loss)?;
        match self.schema_for(reader.header())? {
            Ok(schema) => self.read_with(reader, &schema),
            Err(advice) => {
                say_note(advice);
                Ok(reader.read_without_schema()?)
            }
        }
    }

    /// Reads a file, and fails if its schema is not at hand.
    pub(crate) fn read_typed(&self, path: &Path, on_loss: OnLoss) -> Result<Model> {
        let reader = self.open(path, on_loss)?;
        let missing = |advice| Failure::Other(format!("{}: {advice}", path.display()));
        let schema = self.schema_for(reader.header())?.map_err(missing)?;
        self.read_with(reader, &schema)
    }

    /// Reads all of a file that can be read, for a job that may need its schema.
    pub(crate) fn recover(&self, path: &Path, needs_schema: bool) -> Result<Model> {
        match needs_schema {
            true => self.read_typed(path, OnLoss::Recover),
            false => self.read(path, OnLoss::Recover),
        }
    }

    fn read_with(&self, reader: Reader<'_>, schema: &Schema) -> Result<Model> {
        let model = reader.read(schema)?;
        if let Some(wanted) = model.stands_in_for().filter(|_| self.schema.is_none()) {
            let advice = how_to_get_own_schema(&model).map(|advice| format!("; {advice}"));
            say_note(format_args!(
                "{} stands in for {wanted}{}",
                schema.title(),
                advice.unwrap_or_else(|| {
                    match model.header().schemas().into_iter().all(is_at_hand) {
                        true => ", which declares some of the same entities".into(),
                        false => ", which is not at hand".into(),
                    }
                })
            ));
        }
        Ok(model)
    }

    fn open(&self, path: &Path, on_loss: OnLoss) -> Result<Reader<'static>> {
        let mut limits = Limits::default();
        limits.nesting_depth = self.nesting_depth;
        limits.token_length = self.token_length;
        limits.archive_expansion = self.archive_expansion;
        limits.instance_shapes = self.instance_shapes;
        let mut options = ReadOptions::new()
            .recover(on_loss == OnLoss::Recover)
            .strict(self.strict)
            .any_schema(true)
            .limits(limits)
            .threads(self.threads().unwrap_or(0))
            .progress(Bar::new("reading").into_listener());
        if let Some(label) = &self.encoding {
            options = options.encoding(label)?;
        }
        if let Some(count) = self.diagnostics_per_kind {
            options = options.diagnostics_per_kind(count);
        }
        Ok(match is_standard_stream(path) {
            true => options.open_reader(std::io::stdin(), "-")?,
            false => options.open(path)?,
        })
    }

    fn schema_for(&self, header: &Header) -> Result<std::result::Result<Schema, String>> {
        let names = header.schemas().into_iter().map(String::from).collect();
        let request = (self.schema.clone(), names);
        let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, schema)) = loaded.iter().find(|(earlier, _)| *earlier == request) {
            return Ok(Ok(schema.clone()));
        }
        let found = find_schema(self.schema.as_deref(), header, |note| say_note(note))?;
        if let Ok(schema) = &found {
            loaded.truncate(MOST_LOADED - 1);
            loaded.insert(0, (request, schema.clone()));
        }
        Ok(found)
    }
}

/// The schema for a file with this header, or else how the user can supply it. `given` is what
/// `--schema` takes. If another schema stands in for that one, `note` is told.
pub fn find_schema(
    given: Option<&Path>,
    header: &Header,
    note: impl FnOnce(&str),
) -> Result<std::result::Result<Schema, String>> {
    let names = header.schemas();
    let catalog = Catalog::from_env();
    match given {
        Some(path) if is_path(path) => return Ok(Ok(Schema::load_for(path, header)?)),
        Some(name) => {
            // The file's own entry for that name also says which edition.
            let is_meant = |entry: &&str| name.as_os_str().eq_ignore_ascii_case(bare_name(entry));
            let entry = match names.iter().copied().find(is_meant) {
                Some(entry) if entry.contains('{') => catalog_entry(entry.as_ref())?,
                _ => catalog_entry(name)?,
            };
            return Ok(Ok(load(&entry, note)?));
        }
        None => {}
    }
    if let Some(schema) = catalog.try_schema_for(header) {
        return Ok(Ok(schema?));
    }
    let mut names = names.into_iter().filter(|name| !name.trim().is_empty());
    let fetchable = names.clone().find(|name| Published::find(name).is_some());
    Ok(Err(match fetchable.or(names.next()) {
        Some(name) => how_to_supply(name, &catalog),
        None => "the file names no schema; give one with --schema".into(),
    }))
}

/// The command that fetches a better schema for a model than the one that stands in.
pub(crate) fn how_to_get_own_schema(model: &Model) -> Option<String> {
    model.stands_in_for().filter(|_| cfg!(feature = "fetch"))?;
    let (schema, names) = (model.schema(), model.header().schemas());
    let is_better = |(entry, published): &(&str, Published)| {
        published.rank(entry) > Catalog::rank(entry, schema.name(), schema.edition())
    };
    let is_one_of_several = names.len() > 1;
    let published = (names.into_iter()).filter(|entry| !(is_one_of_several && is_at_hand(entry)));
    let mut published = published.filter_map(|entry| Some((entry, Published::find(entry)?)));
    let (_, better) = published.find(is_better)?;
    Some(format!(
        "for a closer match, run `sdai schema fetch {}`",
        better.short_name
    ))
}

/// Whether the schema that an entry of FILE_SCHEMA names can be found, with no substitute.
fn is_at_hand(entry: &str) -> bool {
    (Catalog::from_env().find(entry)).is_ok_and(|found| found.substitution().is_none())
}

/// An entry of FILE_SCHEMA without its identifier.
pub(crate) fn bare_name(entry: &str) -> &str {
    entry.split('{').next().unwrap_or(entry).trim()
}

/// The number in an argument such as `41` or `#41`.
pub(crate) fn instance_name(argument: &str) -> std::result::Result<u64, &'static str> {
    let digits = argument.strip_prefix('#').unwrap_or(argument);
    digits
        .parse()
        .map_err(|_| "expected an instance number, such as 41")
}

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The schema that `--schema` means: a file, or a name in the catalog.
pub(crate) fn named_schema(argument: &Path) -> Result<Schema> {
    if is_path(argument) {
        return Ok(Schema::load(argument)?);
    }
    load(&catalog_entry(argument)?, |note| say_note(note))
}

/// A file or a folder as it is, and for a name in the catalog the file of that schema.
pub(crate) fn schema_file(argument: &Path) -> Result<PathBuf> {
    if is_path(argument) || holds_schemas(argument) {
        return Ok(argument.to_owned());
    }
    let entry = catalog_entry(argument)?;
    entry.substitution().into_iter().for_each(say_note);
    Ok(entry.path().to_owned())
}

/// The name of the schema at hand that an argument stands for. None for a path.
pub(crate) fn schema_name(argument: &Path) -> Option<String> {
    if is_path(argument) || holds_schemas(argument) {
        return None;
    }
    Some(catalog_entry(argument).ok()?.name().to_owned())
}

/// A folder that is only named like a schema, such as the output of an earlier run, does not.
fn holds_schemas(folder: &Path) -> bool {
    express_parser::Source::read_all([folder]).is_ok_and(|sources| !sources.is_empty())
}

fn is_path(argument: &Path) -> bool {
    let is_express = argument
        .extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("exp"));
    is_express || argument.components().count() > 1 || argument.is_file()
}

fn catalog_entry(argument: &Path) -> Result<CatalogEntry> {
    let name = argument.to_string_lossy();
    let catalog = Catalog::from_env();
    let found = catalog.find_by_file_or_name(&name);
    found.map_err(|_| Failure::Other(how_to_supply(&name, &catalog)))
}

fn load(entry: &CatalogEntry, note: impl FnOnce(&str)) -> Result<Schema> {
    entry.substitution().map(note);
    Ok(entry.load()?)
}

/// The command to run comes first, since it is all that most people need.
fn how_to_supply(name: &str, catalog: &Catalog) -> String {
    let command = match Published::find(name).filter(|_| cfg!(feature = "fetch")) {
        Some(schema) => format!("fetch {}", schema.short_name),
        None => "add FILE.exp".into(),
    };
    let name = bare_name(name).to_uppercase();
    let places = catalog.places().iter().map(|place| place.to_string_lossy());
    let places = match places.collect::<Vec<_>>().join(", ") {
        none if none.is_empty() => "no place".into(),
        places => places,
    };
    format!(
        "the schema {name} was not found; run `sdai schema {command}`, or name its folder in SDAI_SCHEMA_PATH (searched {places})"
    )
}
