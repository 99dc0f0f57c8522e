//! Making a schema from EXPRESS text.

use std::path::{Path, PathBuf};

use express_parser::{Item, SchemaSet, Source, schema_files};

use super::choice::Candidates;
use super::files::{Found, Listed};
use super::interfaces::{Module, Modules};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::part21::Header;
use crate::schema::names::SchemaName;
use crate::schema::stand_in::UNION_SOURCE;
use crate::{Catalog, Result, Schema};

impl Schema {
    /// Reads an EXPRESS file, or those in and below a folder. Of several schemas there, the last that
    /// no other interfaces is taken.
    ///
    /// A schema that it interfaces is looked for in the files beside it, then below its folder and
    /// in the places of [`Catalog::from_env`]. An error in a schema that is not used stops nothing.
    ///
    /// # Errors
    /// [`System`](crate::ErrorCode::System) if a file cannot be read; [`SchemaNotDefined`] if the
    /// schema has faults.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Loader::for_path(path.as_ref()).main()
    }

    /// As [`Schema::load`], but takes the schema there that a file's FILE_SCHEMA names, in the way of
    /// [`Catalog::schema_for`]. If the file names none of them, this is [`Schema::load`].
    ///
    /// # Errors
    /// As for [`Schema::load`].
    pub fn load_for(path: impl AsRef<Path>, header: &Header) -> Result<Self> {
        let loader = Loader::for_path(path.as_ref());
        let listed = |path| Listed {
            path,
            depth: 0,
            place: 0,
        };
        let files = Candidates::new(schema_files([&path])?.into_iter().map(listed).collect());
        loader
            .for_header(&files, header)
            .unwrap_or_else(|| loader.main())
    }
}

/// Parses schemas together with the files that they need.
pub(super) struct Loader<'a> {
    /// The file or the folder that the user gave, if any.
    path: Option<&'a Path>,
    /// Where else to look for interfaced schemas.
    places: Vec<PathBuf>,
}

impl<'a> Loader<'a> {
    pub(super) fn new(places: &[PathBuf]) -> Self {
        Self {
            path: None,
            places: places.to_vec(),
        }
    }

    fn for_path(path: &'a Path) -> Self {
        Self {
            path: Some(path),
            ..Self::new(Catalog::from_env().places())
        }
    }

    /// The files of the folder that the user gave.
    fn folder(&self) -> Result<Vec<Module>> {
        let files = schema_files(self.path.filter(|path| path.is_dir()))?;
        let modules = files.iter().map(|file| Module::read(file));
        Ok(modules.collect::<std::io::Result<_>>()?)
    }

    fn main(&self) -> Result<Schema> {
        let modules = self.folder()?;
        let is_interfaced = |name| {
            modules
                .iter()
                .any(|module| module.interfaces.contains(name))
        };
        let schemas = (modules.iter())
            .flat_map(|module| module.declares.iter().map(|name| (&module.path, name)));
        let main = schemas.clone().rfind(|(_, name)| !is_interfaced(name));
        if let Some((file, name)) = main.or(schemas.last()) {
            return self.named(file, name);
        }
        let own = SchemaSet::parse(Source::read_all(self.path)?);
        match (
            self.path,
            own.summaries().rfind(|schema| !schema.is_interfaced()),
        ) {
            (Some(file), Some(main)) if !is_closed(&own) => self.named(file, main.name()),
            _ => Ok(own.main_schema()?.into()),
        }
    }

    /// The schema of this name in a file.
    pub(super) fn named(&self, file: &Path, name: &str) -> Result<Schema> {
        // Most schemas are long forms, which need no search.
        if !self.path.is_some_and(Path::is_dir) {
            let own = SchemaSet::parse(Source::read_all([file])?);
            if is_closed(&own) {
                return Ok(own.schema(name)?.into());
            }
        }
        Ok(SchemaSet::parse(self.sources(&[file])?)
            .schema(name)?
            .into())
    }

    fn sources(&self, files: &[&Path]) -> Result<Vec<Source>> {
        let roots = files.iter().map(|file| Module::read(file));
        let mut modules = Modules::new(roots.collect::<std::io::Result<Vec<_>>>()?);
        modules.join(self.folder()?);
        modules.complete(&self.places)?;
        modules.sort();
        let modules = modules.into_vec().into_iter();
        Ok(modules.map(|module| module.source).collect())
    }

    /// The schema for all the names in FILE_SCHEMA. None if no candidate suits any of them.
    pub(super) fn for_header(
        &self,
        candidates: &Candidates,
        header: &Header,
    ) -> Option<Result<Schema>> {
        let mut chosen: Vec<&Found> = Vec::new();
        for wanted in SchemaName::all_in(&header.schemas()) {
            let is_new = |found: &&Found| chosen.iter().all(|other| other.name != found.name);
            chosen.extend(candidates.choose(&wanted).filter(is_new));
        }
        match chosen[..] {
            [] => None,
            [only] => Some(self.named(&only.file.path, &only.name)),
            _ => Some(self.union(&chosen)),
        }
    }

    /// One schema that uses all these. If two of them declare the same name, as two long forms of
    /// STEP do, it is the one with the most entities.
    fn union(&self, parts: &[&Found]) -> Result<Schema> {
        let load = |part: &&Found| self.named(&part.file.path, &part.name);
        let mut schemas = parts.iter().map(load).collect::<Result<Vec<_>>>()?;
        let mut rests = (1..schemas.len()).map(|at| schemas.split_at(at));
        if rests.any(|(before, rest)| before.iter().any(|schema| clash(schema, &rest[0]))) {
            schemas.sort_by_key(|schema| std::cmp::Reverse(schema.entities().count()));
            return Ok(schemas.swap_remove(0));
        }
        let names: Vec<_> = parts.iter().map(|part| part.name.as_str()).collect();
        let (name, uses) = (names.join("_and_"), names.join("; USE FROM "));
        let mut files: Vec<_> = parts.iter().map(|part| part.file.path.as_path()).collect();
        files.sort();
        files.dedup();
        let mut sources = self.sources(&files)?;
        let text = format!("SCHEMA {name}; USE FROM {uses}; END_SCHEMA;");
        sources.push(Source::new(UNION_SOURCE, text));
        Ok(SchemaSet::parse(sources).schema(&name)?.into())
    }
}

/// Whether the schemas give one name to two declarations.
fn clash(left: &Schema, right: &Schema) -> bool {
    let entities = left
        .entities()
        .map(|entity| (entity.name(), entity.origin()));
    let types = left
        .types()
        .map(|defined| (defined.name(), defined.origin()));
    entities.chain(types).any(|(name, origin)| {
        let other = match right.find(name) {
            Some(Item::Entity(id)) => right.entity(id).origin(),
            Some(Item::Type(id)) => right.defined_type(id).origin(),
            _ => return false,
        };
        (origin.schema(), origin.name()) != (other.schema(), other.name())
    })
}

/// Whether a set has every schema that it interfaces.
fn is_closed(set: &SchemaSet) -> bool {
    let is_declared =
        |name: &str| (set.summaries()).any(|schema| schema.name().eq_ignore_ascii_case(name));
    set.summaries()
        .flat_map(|schema| schema.interfaces())
        .all(is_declared)
}
