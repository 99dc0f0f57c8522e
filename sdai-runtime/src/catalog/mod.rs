//! Finding a schema on disk by the name that a file gives it.

mod choice;
mod files;
mod interfaces;
mod load;

use std::cmp::Reverse;
use std::env;
use std::path::{Path, PathBuf};

use self::choice::Candidates;
use self::files::{Found, MAX_DEPTH, list, scan};
use self::interfaces::{Module, Modules};
use self::load::Loader;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::part21::{Header, ReadOptions};
use crate::schema::editions::{Edition, nearness};
use crate::schema::names::{SchemaName, is_same_name};
use crate::schema::stand_in::{title_of, titled};
use crate::{Error, ErrorCode, Model, Result, Schema};

/// The places where schemas are looked for: folders of `.exp` files, or single files.
///
/// A folder is searched with four levels of subfolders, and a nearer file comes first. Only the file
/// that is chosen gets parsed, with the files that it interfaces. Nothing is ever downloaded.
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
    found: Found,
    /// Where to look for the schemas that it interfaces.
    places: Vec<PathBuf>,
    substitution: Option<String>,
}

/// What [`Catalog::rank`] gives: the name's place among those that are tried, how near the edition
/// is, and how new.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank(Reverse<usize>, Option<Reverse<u32>>, Option<u32>);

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
                .join("sdai")
                .join("schemas"),
        )
    }

    /// Where it looks.
    pub fn places(&self) -> &[PathBuf] {
        &self.places
    }

    /// Every schema in it. Places and files that cannot be read are passed over.
    pub fn entries(&self) -> Vec<CatalogEntry> {
        let candidates = self.candidates();
        let all = candidates.all().iter();
        all.map(|found| self.entry(found)).collect()
    }

    /// The schema for an entry of FILE_SCHEMA, whatever its case.
    ///
    /// Of several editions, the one that the identifier in braces names is taken. Without an
    /// identifier it is the newest. If the schema or the edition is not at hand, one that is known to
    /// stand in for it is taken, and [`CatalogEntry::substitution`] says so.
    ///
    /// # Errors
    /// [`SchemaNotDefined`], with the places that were searched.
    pub fn find(&self, name: &str) -> Result<CatalogEntry> {
        let (wanted, candidates) = (SchemaName::parse(name), self.candidates());
        let found = candidates.choose(&wanted);
        let found = found.ok_or_else(|| self.missing(&wanted.name))?;
        let reason = match Edition::wanted_by(&wanted) {
            _ if !is_same_name(&found.name, &wanted.name) => {
                format!("no schema is named {}", wanted.name)
            }
            _ if !found.edition.is_ruled_out_by(&wanted) => return Ok(self.entry(found)),
            Some(number @ 1..) => format!("edition {number} is not at hand"),
            _ => format!("{} is not at hand", title_of(&wanted, true)),
        };
        let (title, path) = (titled(&found.name, found.edition.number), &found.file.path);
        Ok(CatalogEntry {
            substitution: Some(format!(
                "{reason}, so {title} ({}) stands in for it",
                path.display()
            )),
            ..self.entry(found)
        })
    }

    /// Finds and parses the schema for a file with this header.
    ///
    /// Each name in FILE_SCHEMA is looked up as by [`Catalog::find`]. If that gives several schemas,
    /// the result is one that uses them all, or else, if they declare the same names, the one with
    /// the most entities. After reading, [`Model::stands_in_for`] tells what was not at hand.
    ///
    /// ```
    /// use sdai_runtime::Catalog;
    /// use sdai_runtime::part21::ReadOptions;
    ///
    /// # let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../schemas");
    /// let options = ReadOptions::new().recover(true).any_schema(true);
    /// let reader = options.open(folder.join("workshop.stp"))?;
    /// let schema = Catalog::new([&folder]).schema_for(reader.header())?;
    /// let model = reader.read(&schema)?;
    /// assert_eq!(model.stands_in_for(), None);
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`SchemaNotDefined`] if it has none of the file's schemas, or if one has faults;
    /// [`System`] if a schema cannot be read.
    pub fn schema_for(&self, header: &Header) -> Result<Schema> {
        self.try_schema_for(header).unwrap_or_else(|| {
            Err(match SchemaName::all_in(&header.schemas()).first() {
                Some(first) => self.missing(&first.name),
                None => Error::new(ErrorCode::SchemaNotDefined, "the file names no schema"),
            })
        })
    }

    /// As [`Catalog::schema_for`], but None if it has none of the file's schemas.
    #[doc(hidden)]
    pub fn try_schema_for(&self, header: &Header) -> Option<Result<Schema>> {
        Loader::new(&self.places).for_header(&self.candidates(), header)
    }

    /// Reads an exchange file as [`Model::read`] does, with the schema that
    /// [`Catalog::schema_for`] gives for it.
    ///
    /// ```
    /// # let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../schemas");
    /// let model = sdai_runtime::Catalog::new([&folder]).read(folder.join("workshop.stp"))?;
    /// assert_eq!(model.schema().name(), "workshop");
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Model::read`], and [`SchemaNotDefined`] if it has none of the file's schemas.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Model> {
        let reader = ReadOptions::new().any_schema(true).open(&path)?;
        let schema = self.schema_for(reader.header())?;
        reader.read(&schema)
    }

    /// The schema that a user means: by its file's name without `.exp`, or as [`Catalog::find`] does.
    ///
    /// # Errors
    /// [`SchemaNotDefined`], with the places that were searched.
    pub fn find_by_file_or_name(&self, name: &str) -> Result<CatalogEntry> {
        let mut files = list(&self.places, MAX_DEPTH);
        files.retain(|file| {
            (file.path.file_stem()).is_some_and(|stem| stem.eq_ignore_ascii_case(name))
        });
        let only_schema =
            (files.chunks(1)).find_map(|file| <[_; 1]>::try_from(scan(file, usize::MAX)).ok());
        match only_schema {
            Some([found]) if found.file.depth == 0 => Ok(self.entry(&found)),
            Some([found]) => self.find(name).or(Ok(self.entry(&found))),
            None => self.find(name),
        }
    }

    /// The SCHEMA names that [`Catalog::find`] tries for an entry of FILE_SCHEMA, in upper case and
    /// best first.
    pub fn names_for(name: &str) -> Vec<String> {
        let wanted = SchemaName::parse(name);
        let stand_ins = wanted.stand_ins().map(|(name, _)| name.to_owned());
        std::iter::once(wanted.name).chain(stand_ins).collect()
    }

    /// How well a schema that is not at hand would serve an entry of FILE_SCHEMA: greater is better.
    #[doc(hidden)]
    pub fn rank(entry: &str, name: &str, edition: Option<u32>) -> Option<Rank> {
        let wanted = SchemaName::parse(entry);
        let own = (wanted.name.as_str(), Edition::wanted_by(&wanted));
        let stand_ins = Vec::from_iter(wanted.stand_ins());
        let mut tried = (0..).zip(std::iter::once(own).chain(stand_ins));
        let (position, (_, number)) = tried.find(|(_, (other, _))| is_same_name(other, name))?;
        Some(Rank(Reverse(position), nearness(edition, number), edition))
    }

    /// These files, and the files that declare the schemas which they interface.
    #[doc(hidden)]
    pub fn with_interfaced(&self, files: &[PathBuf]) -> Result<Vec<PathBuf>> {
        let roots = files.iter().map(|file| Module::read(file));
        let mut modules = Modules::new(roots.collect::<std::io::Result<Vec<_>>>()?);
        modules.complete(&self.places)?;
        Ok(modules
            .into_vec()
            .into_iter()
            .map(|module| module.path)
            .collect())
    }

    /// Parses a schema of a file, which may interface those of this catalog.
    #[doc(hidden)]
    pub fn load_from(&self, file: &Path, name: &str) -> Result<Schema> {
        Loader::new(&self.places).named(file, name)
    }

    fn candidates(&self) -> Candidates {
        Candidates::new(list(&self.places, MAX_DEPTH))
    }

    fn entry(&self, found: &Found) -> CatalogEntry {
        CatalogEntry {
            found: found.clone(),
            places: self.places.clone(),
            substitution: None,
        }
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
        &self.found.name
    }

    /// The file that declares it.
    pub fn path(&self) -> &Path {
        &self.found.file.path
    }

    /// Which edition it is, if that is known.
    pub fn edition(&self) -> Option<u32> {
        self.found.edition.number
    }

    /// A sentence for the user, if this is not quite the schema that was asked for.
    pub fn substitution(&self) -> Option<&str> {
        self.substitution.as_deref()
    }

    /// Parses it. A schema that it interfaces is looked for in the files beside it, and then in the
    /// whole catalog.
    ///
    /// # Errors
    /// [`System`] if a file cannot be read; [`SchemaNotDefined`] if the
    /// schema has faults.
    pub fn load(&self) -> Result<Schema> {
        Loader::new(&self.places).named(self.path(), self.name())
    }
}
