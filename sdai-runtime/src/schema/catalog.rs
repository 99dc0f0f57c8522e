//! Finding a schema on disk by the name that a file gives it.

use std::cmp::Reverse;
use std::env;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use express_parser::schema_names;

use super::editions::Edition;
use super::names::SchemaName;
use crate::part21::ReadOptions;
use crate::{Error, ErrorCode, Model, Result, Schema};

/// How much of each file is looked at first. A schema nearly always begins within it.
const OPENING_BYTES: u64 = 16 * 1024;

/// The places where schemas are looked for: folders of `.exp` files, or single files.
///
/// Only the file that is chosen gets parsed. Nothing is ever downloaded.
///
/// ```
/// # let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../schemas");
/// let catalog = sdai_runtime::Catalog::new([folder]);
/// let schema = catalog.find("WORKSHOP { 1 0 }")?.load()?;
/// assert_eq!(schema.name(), "workshop");
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Catalog {
    places: Vec<PathBuf>,
}

/// A schema in a [`Catalog`], not yet parsed.
#[derive(Clone, Debug)]
pub struct CatalogEntry {
    name: String,
    path: PathBuf,
    edition: Edition,
    /// Which of the catalog's places has it.
    place: usize,
    size: u64,
    substitution: Option<String>,
}

impl Catalog {
    /// A catalog of these places, of which earlier ones come first.
    pub fn new(places: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            places: places.into_iter().map(Into::into).collect(),
        }
    }

    /// The places in `SDAI_SCHEMA_PATH`, and then [`Catalog::user_folder`].
    pub fn from_env() -> Self {
        let path = env::var_os("SDAI_SCHEMA_PATH").unwrap_or_default();
        let places = env::split_paths(&path).filter(|place| !place.as_os_str().is_empty());
        Self::new(places.chain(Self::user_folder()))
    }

    /// Where `sdai schema add` and `sdai schema fetch` put schemas: `sdai/schemas` in
    /// `XDG_DATA_HOME`, `APPDATA` or `~/.local/share`.
    pub fn user_folder() -> Option<PathBuf> {
        let folder = |name| {
            env::var_os(name)
                .filter(|value| !value.is_empty())
                .map(PathBuf::from)
        };
        let data = folder("XDG_DATA_HOME").or_else(|| folder("APPDATA"));
        Some(
            data.or_else(|| Some(folder("HOME")?.join(".local/share")))?
                .join("sdai/schemas"),
        )
    }

    /// Where it looks.
    pub fn places(&self) -> &[PathBuf] {
        &self.places
    }

    /// Every schema in it. Places and files that cannot be read are passed over.
    pub fn entries(&self) -> Vec<CatalogEntry> {
        self.scan(u64::MAX)
    }

    /// The schema for an entry of FILE_SCHEMA, whatever its case.
    ///
    /// Of several editions, the one that the identifier in braces names is taken, and else the
    /// newest. If no schema has the name, one that is known to stand in for it is taken, and
    /// [`CatalogEntry::substitution`] says so.
    ///
    /// # Errors
    /// `SD_NDEF`, with the places that were searched.
    pub fn find(&self, name: &str) -> Result<CatalogEntry> {
        let wanted = SchemaName::parse(name);
        if let Some(entry) = best(&self.scan(OPENING_BYTES), &wanted.name, &wanted) {
            return Ok(entry.for_edition_in(&wanted));
        }
        let entries = self.entries();
        if let Some(entry) = best(&entries, &wanted.name, &wanted) {
            return Ok(entry.for_edition_in(&wanted));
        }
        let substitute = wanted
            .substitutes()
            .find_map(|name| best(&entries, name, &wanted));
        let mut entry = substitute.ok_or_else(|| self.missing(&wanted.name))?;
        entry.substitution = Some(format!(
            "no schema is named {}, so {} stands in for it",
            wanted.name,
            entry.title()
        ));
        Ok(entry)
    }

    /// Reads an exchange file as [`Model::read`] does, with the first schema in its FILE_SCHEMA
    /// that [`Catalog::find`] finds.
    ///
    /// ```
    /// # let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../schemas");
    /// let model = sdai_runtime::Catalog::new([&folder]).read(folder.join("workshop.stp"))?;
    /// assert_eq!(model.schema().name(), "workshop");
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Model::read`], and `SD_NDEF` if it has none of the file's schemas.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Model> {
        let reader = ReadOptions::new().any_schema(true).open(&path)?;
        let names = reader.header().schemas();
        let found = names.into_iter().map(|name| self.find(name));
        let entry = found.reduce(|first, next| first.or_else(|error| next.or(Err(error))));
        let nameless = || {
            let message = format!("{} names no schema", path.as_ref().display());
            Error::new(ErrorCode::SchemaNotDefined, message)
        };
        reader.read(&entry.ok_or_else(nameless)??.load()?)
    }

    /// The schema that a user means: by its file's name without `.exp`, or as [`Catalog::find`] does.
    ///
    /// # Errors
    /// `SD_NDEF`, with the places that were searched.
    pub fn find_by_file_or_name(&self, name: &str) -> Result<CatalogEntry> {
        let mut files = self.files().filter(|(_, path)| {
            path.file_stem()
                .is_some_and(|stem| stem.eq_ignore_ascii_case(name))
        });
        let only_schema = files
            .find_map(|(place, path)| <[_; 1]>::try_from(entries_in(place, &path, u64::MAX)).ok());
        only_schema.map_or_else(|| self.find(name), |[entry]| Ok(entry))
    }

    /// The SCHEMA names that [`Catalog::find`] tries for an entry of FILE_SCHEMA, in upper case and
    /// best first.
    pub fn names_for(name: &str) -> Vec<String> {
        let wanted = SchemaName::parse(name);
        let substitutes = wanted.substitutes().map(String::from);
        std::iter::once(wanted.name).chain(substitutes).collect()
    }

    fn scan(&self, bytes: u64) -> Vec<CatalogEntry> {
        self.files()
            .flat_map(|(place, path)| entries_in(place, &path, bytes))
            .collect()
    }

    fn files(&self) -> impl Iterator<Item = (usize, PathBuf)> {
        let by_place = self.places.iter().enumerate();
        by_place.flat_map(|(number, place)| {
            express_files(place)
                .into_iter()
                .map(move |path| (number, path))
        })
    }

    fn missing(&self, name: &str) -> Error {
        let places: Vec<_> = self
            .places
            .iter()
            .map(|place| place.display().to_string())
            .collect();
        let places = if places.is_empty() {
            "no place".to_owned()
        } else {
            places.join(", ")
        };
        let message = format!(
            "the schema {name} was not found (searched {places}); put its .exp file in a folder that SDAI_SCHEMA_PATH names, or see `sdai schema --help`"
        );
        Error::new(ErrorCode::SchemaNotDefined, message)
    }
}

impl CatalogEntry {
    /// Its SCHEMA name, as spelled.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file that declares it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Which edition it is, if that is known.
    pub fn edition(&self) -> Option<u32> {
        self.edition.number
    }

    /// A sentence for the user, if this is not quite the schema that was asked for.
    pub fn substitution(&self) -> Option<&str> {
        self.substitution.as_deref()
    }

    /// Parses it. Schemas that it interfaces are looked for in the files beside it.
    ///
    /// # Errors
    /// `SY_ERR` if a file cannot be read; `SD_NDEF` if the schema has faults.
    pub fn load(&self) -> Result<Schema> {
        Schema::load_named(&self.path, &self.name)
    }

    fn title(&self) -> String {
        let edition = self
            .edition()
            .map(|number| format!(" edition {number}"))
            .unwrap_or_default();
        format!("{}{edition} ({})", self.name, self.path.display())
    }

    fn for_edition_in(mut self, wanted: &SchemaName) -> Self {
        if let Some(number) = Edition::wanted_by(wanted).and_then(|edition| edition.number)
            && self.edition().is_some_and(|found| found != number)
        {
            self.substitution = Some(format!(
                "edition {number} is not at hand, so {} stands in for it",
                self.title()
            ));
        }
        self
    }
}

fn best(entries: &[CatalogEntry], name: &str, wanted: &SchemaName) -> Option<CatalogEntry> {
    let named = entries
        .iter()
        .filter(|entry| entry.name.eq_ignore_ascii_case(name));
    // Where nothing else tells, the longer text is the newer: published schemas only grow.
    named
        .max_by_key(|entry| {
            (
                entry.edition.is_named_by(wanted),
                &entry.edition,
                Reverse(entry.place),
                entry.size,
            )
        })
        .cloned()
}

/// The `.exp` files of a folder in the order of their names, or the file itself.
pub(super) fn express_files(place: &Path) -> Vec<PathBuf> {
    if place.is_file() {
        return vec![place.to_owned()];
    }
    let listed = fs::read_dir(place)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    let is_express = |path: &PathBuf| {
        path.extension()
            .is_some_and(|ending| ending.eq_ignore_ascii_case("exp"))
            && path.is_file()
    };
    let mut files: Vec<_> = listed.filter(is_express).collect();
    files.sort();
    files
}

/// The schemas that begin within the first `limit` bytes of a file.
fn entries_in(place: usize, path: &Path, limit: u64) -> Vec<CatalogEntry> {
    let mut bytes = Vec::new();
    let size = File::open(path).and_then(|file| {
        (&file).take(limit).read_to_end(&mut bytes)?;
        Ok(file.metadata()?.len())
    });
    let Ok(size) = size else {
        return Vec::new();
    };
    let opening = String::from_utf8_lossy(&bytes[..bytes.len().min(OPENING_BYTES as usize)]);
    let entry = |found: express_parser::SchemaName| CatalogEntry {
        edition: Edition::of_text(&found.name, found.version.as_deref(), &opening),
        name: found.name,
        path: path.to_owned(),
        place,
        size,
        substitution: None,
    };
    schema_names(&bytes).into_iter().map(entry).collect()
}
