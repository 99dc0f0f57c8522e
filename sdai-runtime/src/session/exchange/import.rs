//! Import clear text encoding (6.1.8).

use std::mem;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::copy_section;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::ids::StoreId;
use crate::part21::{DataSection, Header, Parameter, ReadOptions};
use crate::schema::names::{Likeness, same_schema};
use crate::session::{AccessMode, Location, ModelId, RepositoryId, Session, SessionStores};
use crate::store::arena::Foreign;
use crate::store::{Arena, Store};
use crate::{Error, ErrorCode, Model, Result, Schema};

/// Options for [`Session::import_repository`]: the repository's name and location, and how the file
/// is read.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ImportOptions {
    name: Option<String>,
    location: Option<Location>,
    reading: ReadOptions,
}

impl ImportOptions {
    /// A repository in memory, with the name that the file's header gives.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the repository.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Keeps the repository in a file or a database.
    pub fn location(mut self, location: Location) -> Self {
        self.location = Some(location);
        self
    }

    /// Reads the file with these options.
    pub fn reading(mut self, reading: ReadOptions) -> Self {
        self.reading = reading;
        self
    }
}

impl Session {
    /// Makes a new, open repository of an exchange file (ISO/TS 10303-27, 6.1.8). The repository is
    /// written at once, and an abort does not undo that.
    ///
    /// The repository gets the file's header. Each data section becomes a model of the schema that
    /// the section names, or else of the file's schema. Instance names become persistent labels.
    /// The diagnostics from reading are in the [`Model::diagnostics`] of the first model of each
    /// schema.
    ///
    /// # Errors
    /// The errors of [`Model::read`] and [`Session::create_repository_at`]; [`SchemaNotDefined`]
    /// without a schema; [`InvalidValueType`] if neither the options nor the header give a name.
    /// After an error, no new repository remains.
    pub fn import_repository(
        &mut self,
        file: impl AsRef<Path>,
        schemas: &[Schema],
        options: &ImportOptions,
    ) -> Result<RepositoryId> {
        let readings = self.store_set().perform("import_repository", || {
            self.state()?.ensure_transaction(AccessMode::ReadWrite)?;
            Readings::new(file.as_ref(), schemas, &options.reading)
        })?;
        let name = options.name.as_deref().unwrap_or(readings.header().name());
        let created = match &options.location {
            _ if name.is_empty() => {
                let message = "the repository needs a name, and the file's header gives none";
                Err(Error::new(ErrorCode::InvalidValueType, message))
            }
            Some(location) => self.create_repository_at(name, location),
            None => self.create_repository(name),
        };
        let id = self.store_set().perform("import_repository", || created)?;
        let filled = (self.open_repository(id)).and_then(|()| {
            self.change("import_repository", |store_set| {
                store_set.fill(id, readings)
            })
        });
        if filled.is_err() {
            // The first failure is the one to report.
            let _ = self.delete_repository(id);
        }
        filled.map(|()| id)
    }
}

impl SessionStores {
    /// Fills a new repository and writes it. The transaction's own changes stay pending.
    fn fill(&mut self, id: RepositoryId, readings: Readings) -> Result<()> {
        let pending = mem::take(&mut self.state_mut()?.reversals);
        let added = self.add_contents(id, readings);
        let written = (added.and_then(|()| self.persist(&[]))).or_else(|error| self.give_up(error));
        self.state_mut()?.reversals = pending;
        written
    }

    fn add_contents(&mut self, repository: RepositoryId, readings: Readings) -> Result<()> {
        *self.state_mut()?.edit_repository_header(repository) = readings.header().clone();
        // The dictionary models are added first, so that the new models are numbered one after
        // another.
        for model in &readings.models {
            self.meet(model.schema())?;
        }
        let stores = readings.into_stores(self.state()?.models.len())?;
        let mut populations: Vec<(Schema, Vec<ModelId>)> = Vec::new();
        for (name, store) in model_names(&stores).into_iter().zip(stores) {
            let (schema, highest) = (store.schema.clone(), store.highest_name());
            let model = self.create_model(repository, &name, &schema, || store)?;
            self.state_mut()?.model_mut(model).shared_names = highest;
            match populations.iter_mut().find(|it| it.0.is_same_as(&schema)) {
                Some((_, models)) => models.push(model),
                None => populations.push((schema, vec![model])),
            }
        }
        for (number, (schema, models)) in (1..).zip(populations) {
            let id =
                self.create_schema_instance(repository, &format!("schema{number}"), &schema)?;
            self.state_mut()?.edit_schema_instance(id).models = models;
        }
        Ok(())
    }
}

/// A file, read once with each schema that its data sections need.
struct Readings {
    models: Vec<Model>,
    /// For each data section, the index of the reading that has it typed.
    of_sections: Vec<usize>,
    has_every_schema: bool,
}

/// The schema for the first of these names that matches any schema.
fn schema_for<'s>(names: &[&str], schemas: &'s [Schema]) -> Option<&'s Schema> {
    let find = |name, likeness| {
        (schemas.iter()).find(|schema| same_schema(name, schema.name()) == likeness)
    };
    (names.iter()).find_map(|name| find(name, Likeness::Exact).or(find(name, Likeness::Alias)))
}

impl Readings {
    fn new(file: &Path, schemas: &[Schema], options: &ReadOptions) -> Result<Self> {
        let reader = options.open(file)?;
        let first = schema_for(&reader.header().schemas(), schemas).or(schemas.first());
        let none = || Error::new(ErrorCode::SchemaNotDefined, "no schema has been given");
        let mut models = vec![reader.read(first.ok_or_else(none)?)?];
        let (mut of_sections, mut has_every_schema) = (Vec::new(), true);
        for stretch in models[0].store().stretches() {
            let Some(schema) = schema_for(stretch.section.schema().as_slice(), schemas) else {
                of_sections.push(0);
                has_every_schema = false;
                continue;
            };
            let known = (models.iter()).position(|model| model.schema().is_same_as(schema));
            of_sections.push(known.unwrap_or(models.len()));
            if known.is_none() {
                models.push(options.clone().any_schema(true).read(schema, file)?);
            }
        }
        let shape = |model: &Model| model.store().metadata.section_ends.clone();
        if models.iter().any(|model| shape(model) != shape(&models[0])) {
            let message = format!("{} changed while it was read", file.display());
            return Err(Error::new(ErrorCode::System, message));
        }
        Ok(Self {
            models,
            of_sections,
            has_every_schema,
        })
    }

    fn header(&self) -> &Header {
        self.models[0].header()
    }

    /// A store for each data section. The stores will be numbered from `first` on.
    fn into_stores(mut self, first: usize) -> Result<Vec<Store>> {
        if self.of_sections.len() == 1 {
            let model = &mut self.models[self.of_sections[0]];
            let empty = Store::new(model.schema());
            return Ok(vec![mem::replace(
                model.store_to_change(model.focus)?,
                empty,
            )]);
        }
        let mut stores = Vec::new();
        for (number, &reading) in self.of_sections.iter().enumerate() {
            stores.push(split_off(self.models[reading].store(), number, first)?);
        }
        share_out_anchors(self.models[0].store(), &mut stores);
        for (reading, model) in self.models.iter().enumerate() {
            if let Some(number) = self.of_sections.iter().position(|&of| of == reading) {
                // A section that one reading kept untyped is typed in another reading.
                let is_moot = |code| code == "foreign-section" && self.has_every_schema;
                let found = model.diagnostics().iter();
                let found = found.filter(|found| !is_moot(found.code()));
                stores[number].metadata.diagnostics = found.cloned().collect();
            }
        }
        Ok(stores)
    }
}

/// One data section of a file, with references to the stores that the other sections become.
fn split_off(whole: &Store, number: usize, first: usize) -> Result<Store> {
    let refer = |Foreign { name, .. }, arena: &mut Arena| {
        let ends = &whole.metadata.section_ends;
        let index = whole.by_name.get(name);
        match index.map(|index| ends.partition_point(|&end| end <= index)) {
            Some(section) if section != number => {
                let store = StoreId::model(first + section);
                arena.foreign(Foreign { store, name })
            }
            _ => arena.name(name),
        }
    };
    let mut part = copy_section(whole, whole.stretches().swap_remove(number), Some, refer)?;
    part.by_name.reserve(whole.highest_name());
    let metadata = &mut part.metadata;
    metadata.sections.references = whole.metadata.sections.references.clone();
    metadata.header = section_header(&whole.metadata.header, &metadata.sections.data[0]);
    Ok(part)
}

/// A file's header for one of its sections alone, without the entries that may name other sections.
fn section_header(whole: &Header, section: &DataSection) -> Header {
    const ABOUT_SECTIONS: [&str; 3] = ["FILE_POPULATION", "SECTION_LANGUAGE", "SECTION_CONTEXT"];
    let mut header = whole.clone();
    (header.entries_mut()).retain(|entry| !ABOUT_SECTIONS.contains(&entry.keyword.as_str()));
    if let Some(schema) = section.schema() {
        header.set_schemas([schema]);
    }
    header
}

/// An anchor goes with its instance. Any other anchor, and any signature, goes with the first
/// section.
fn share_out_anchors(whole: &Store, stores: &mut [Store]) {
    for anchor in &whole.metadata.sections.anchors {
        let holder = stores.iter().position(|store| {
            matches!(anchor.item, Parameter::Reference(name) if store.by_name.get(name).is_some())
        });
        let anchors = &mut stores[holder.unwrap_or(0)].metadata.sections.anchors;
        anchors.push(anchor.clone());
    }
    stores[0].metadata.sections.signatures = whole.metadata.sections.signatures.clone();
}

/// Each section's own name, or else the first of `model1`, `model2` and so on that is free.
fn model_names(stores: &[Store]) -> Vec<String> {
    let given = stores.iter().map(|store| {
        let section = store.metadata.sections.data.first();
        section?.name().filter(|name| !name.is_empty())
    });
    let reserved: FxHashSet<_> = given.clone().flatten().collect();
    let numbered = (1u64..).map(|number| format!("model{number}"));
    let mut spare = numbered.filter(|name| !reserved.contains(name.as_str()));
    let mut seen = FxHashSet::default();
    let name = |given: Option<_>| match given.filter(|&name| seen.insert(name)) {
        Some(name) => Some(str::to_owned(name)),
        None => spare.next(),
    };
    given.filter_map(name).collect()
}
