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
    /// [`System`] if a file cannot be read; [`SchemaNotDefined`] if the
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
        let own = parse(Source::read_all(self.path)?);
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
            let own = parse(Source::read_all([file])?);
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
            _ => Some(self.union(chosen)),
        }
    }

    /// One schema that uses all these. If two of them declare the same entity, as two long forms of
    /// STEP do, no schema can use both, and the one with the most entities is taken.
    fn union(&self, mut parts: Vec<&Found>) -> Result<Schema> {
        parts.sort_by_key(|part| part.name.to_ascii_lowercase());
        let load = |part: &&Found| self.named(&part.file.path, &part.name);
        let mut schemas = parts.iter().map(load).collect::<Result<Vec<_>>>()?;
        let mut uses = String::new();
        for (at, part) in parts.iter().enumerate() {
            let (before, schema) = (&schemas[..at], &schemas[at]);
            let clashes = |&item: &Item| before.iter().any(|other| clash(schema, item, other));
            let entities = schema.entities().map(|entity| Item::from(entity.id()));
            let types = schema.types().map(|defined| Item::from(defined.id()));
            let is_named = |&item: &Item| schema.find(schema.name_of(item)) == Some(item);
            let (left_out, kept): (Vec<_>, Vec<_>) =
                entities.chain(types).filter(is_named).partition(clashes);
            if kept.is_empty() || left_out.iter().any(|item| matches!(item, Item::Entity(_))) {
                schemas.sort_by_key(|schema| std::cmp::Reverse(schema.entities().count()));
                return Ok(schemas.swap_remove(0));
            }
            // A type that is left out is still interfaced, implicitly, for the entities that use it.
            let kept: Vec<_> = kept.into_iter().map(|item| schema.name_of(item)).collect();
            uses += &match left_out.is_empty() {
                true => format!("USE FROM {}; ", part.name),
                false => format!("USE FROM {} ({}); ", part.name, kept.join(", ")),
            };
        }
        let names: Vec<_> = parts.iter().map(|part| part.name.as_str()).collect();
        let name = names.join("_and_");
        let mut files: Vec<_> = parts.iter().map(|part| part.file.path.as_path()).collect();
        files.sort();
        files.dedup();
        let mut sources = self.sources(&files)?;
        sources.push(Source::new(
            UNION_SOURCE,
            format!("SCHEMA {name}; {uses}END_SCHEMA;"),
        ));
        Ok(SchemaSet::parse(sources).schema(&name)?.into())
    }
}

/// Parses what may be a long form. That is most of the start-up time of a command.
fn parse(sources: Vec<Source>) -> SchemaSet {
    match cfg!(feature = "parallel") {
        true => SchemaSet::parse_in_parallel(sources),
        false => SchemaSet::parse(sources),
    }
}

/// Whether `other` gives the name of an entity or a type of `schema` to another declaration.
fn clash(schema: &Schema, item: Item, other: &Schema) -> bool {
    fn origin(schema: &Schema, item: Item) -> Option<(&str, &str)> {
        let origin = match item {
            Item::Entity(id) => schema.entity(id).origin(),
            Item::Type(id) => schema.defined_type(id).origin(),
            _ => return None,
        };
        Some((origin.schema(), origin.name()))
    }
    let namesake = other.find(schema.name_of(item));
    (namesake.and_then(|found| origin(other, found)))
        .is_some_and(|found| Some(found) != origin(schema, item))
}

/// Whether a set has every schema that it interfaces.
fn is_closed(set: &SchemaSet) -> bool {
    let is_declared =
        |name: &str| (set.summaries()).any(|schema| schema.name().eq_ignore_ascii_case(name));
    set.summaries()
        .flat_map(|schema| schema.interfaces())
        .all(is_declared)
}
