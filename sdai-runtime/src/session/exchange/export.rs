//! Export clear text encoding (6.3.7).

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::time::SystemTime;

use rustc_hash::{FxHashMap, FxHashSet};

use super::copy_section;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::ids::StoreId;
use crate::model::StoreSet;
use crate::part21::{
    Anchor, DataSection, ExternalReference, Header, Parameter, Sections, WriteOptions,
};
use crate::session::copy::{Parcel, target_of};
use crate::session::repositories::ensure_users;
use crate::session::state::State;
use crate::session::system::model_behind;
use crate::session::{AccessMode, RepositoryId, Session, SessionStores};
use crate::store::arena::Foreign;
use crate::store::{Arena, Cell, Kind, Store};
use crate::{Diagnostic, Error, ErrorCode, Model, Result};

impl Session {
    /// Writes all the models of a repository as one exchange file, with their pending changes, and
    /// returns any warnings (ISO/TS 10303-27, 6.3.7). Each model gets read-only access if it has
    /// none.
    ///
    /// The file has the repository's name and header, or the first model's header if the repository
    /// has none. If there are several models, each becomes a data section with the model's name. An
    /// instance keeps its name unless an older model uses the same name. Schema instances are not
    /// written.
    ///
    /// # Errors
    /// [`RepositoryNotExportable`] if the repository has no model, if a model refers to another
    /// repository, or if two models have an anchor or a value reference of the same name; and the
    /// errors of [`WriteOptions::write`].
    pub fn export_repository(
        &self,
        repository: RepositoryId,
        path: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<Vec<Diagnostic>> {
        self.store_set().perform("export_repository", || {
            self.store_set().ensure_no_repository_at(path.as_ref())?;
            let (first, others) = self.exchange_structure(repository)?;
            options.write_with(&first, &others, path.as_ref(), None)
        })
    }

    /// As [`Session::export_repository`], to any `Write`.
    pub fn export_repository_to(
        &self,
        repository: RepositoryId,
        mut out: impl Write,
        options: &WriteOptions,
    ) -> Result<Vec<Diagnostic>> {
        self.store_set().perform("export_repository_to", || {
            let (first, others) = self.exchange_structure(repository)?;
            options.write_with(&first, &others, Path::new("output"), Some(&mut out))
        })
    }

    /// A copy of each data section. The first has the header and all the other sections.
    fn exchange_structure(&self, id: RepositoryId) -> Result<(Model, Vec<Store>)> {
        let (store_set, state) = (self.store_set(), self.state()?);
        let repository = state.open_repository(id)?;
        ensure_users(id)?;
        state.ensure_transaction(AccessMode::ReadOnly)?;
        let mut sources = Vec::new();
        for model in state.models_in(id) {
            store_set.enter(model.id.number)?;
            sources.push(Source::new(&model.name, store_set.store(model.id.number)));
        }
        if sources.is_empty() {
            return Err(not_exportable("the repository has no model".into()));
        }
        let mut export = Export { store_set, sources };
        export.ensure_closed()?;
        export.settle_names()?;
        let mut stores = export.copy_sections()?;
        let mut first = stores.remove(0);
        export.gather_sections(&mut first.metadata.sections)?;
        first.metadata.header = export.header(&repository.name, &repository.header);
        Ok((Model::from_store(first), stores))
    }
}

impl State {
    /// Fails if writing a file would replace a linked repository's file or its log.
    pub(in crate::session) fn ensure_no_repository_at(&self, path: &Path) -> Result<()> {
        let (true, Ok(target)) = (self.is_open, path.canonicalize()) else {
            return Ok(());
        };
        let is_there = |id| {
            let file = self.stored(id)?.location.path()?.canonicalize().ok()?;
            let ending = (target.as_os_str().as_encoded_bytes())
                .strip_prefix(file.as_os_str().as_encoded_bytes())?;
            Some(matches!(ending, b"" | b"-wal" | b"-shm"))
        };
        let mut known = self.known_repositories();
        let Some(found) = known.find(|it| is_there(it.id) == Some(true)) else {
            return Ok(());
        };
        let (path, name) = (path.display(), &found.name);
        let message = format!("cannot write {path}: it holds the repository `{name}`");
        Err(Error::new(ErrorCode::InvalidValue, message).with_base(found.id))
    }

    /// The name by which a file of the store `user` refers to another store. This is the file that
    /// the other store was read from, unless it is now in a database. Otherwise it is the model's
    /// name, with `repository/` in front if the model is in another repository.
    pub(in crate::session) fn address_of(
        &self,
        store_set: &StoreSet,
        store: StoreId,
        user: StoreId,
    ) -> Result<String> {
        let [model, user] = [store, user].map(|number| match number.is_built_in() {
            true => &self.models[model_behind(number).index()],
            false => &self.models[number.index()],
        });
        if let (Some(file), None) = (&store_set.store(store).file, self.stored(model.repository)) {
            return Ok(file.to_string());
        }
        if model.repository == user.repository {
            return Ok(model.name.clone());
        }
        let repository = &self.repositories[model.repository.number as usize];
        Ok(format!("{}/{}", repository.name, model.name))
    }
}

fn not_exportable(reason: String) -> Error {
    let message = format!("cannot export: {reason}");
    Error::new(ErrorCode::RepositoryNotExportable, message)
}

/// A model that is exported.
struct Source<'s> {
    name: &'s str,
    store: &'s Store,
    /// The names that are written in place of those that an older model uses.
    renamed: FxHashMap<u64, u64>,
    deleted: FxHashSet<u64>,
}

/// What a name stands for in the file.
#[derive(Clone, Copy, PartialEq)]
enum Meaning<'s> {
    /// An instance of the store with this number.
    Instance(StoreId),
    Dangling,
    External(&'s ExternalReference),
}

impl<'s> Source<'s> {
    fn new(name: &'s str, store: &'s Store) -> Self {
        Self {
            name,
            store,
            renamed: FxHashMap::default(),
            deleted: store.deleted_names(),
        }
    }

    fn for_each_value(&self, mut visit: impl FnMut(Cell)) {
        let store = self.store;
        for &value in store.indices().flat_map(|index| store.cells(index)) {
            store.arena.walk(value, &mut visit);
        }
    }

    /// Every name that the model uses, in order.
    fn meanings(&self) -> BTreeMap<u64, Meaning<'s>> {
        let store = self.store;
        let mut meanings = BTreeMap::new();
        self.for_each_value(|cell| {
            meanings.extend((store.arena.name_of(cell)).map(|name| (name, Meaning::Dangling)));
        });
        let references = store.metadata.sections.references.iter();
        meanings.extend(references.map(|entry| (entry.name, Meaning::External(entry))));
        let names = store.indices().map(|index| store.name(index));
        meanings.extend(names.map(|name| (name, Meaning::Instance(store.number))));
        meanings
    }

    fn written_name(&self, name: u64) -> u64 {
        self.renamed.get(&name).copied().unwrap_or(name)
    }

    /// None for a deleted instance.
    fn surviving_name(&self, name: u64) -> Option<u64> {
        (!self.deleted.contains(&name)).then(|| self.written_name(name))
    }

    fn anchor(&self, anchor: &Anchor) -> Anchor {
        let tags = anchor.tags.iter();
        Anchor {
            name: anchor.name.clone(),
            item: self.anchor_item(&anchor.item),
            tags: (tags.map(|(tag, item)| (tag.clone(), self.anchor_item(item)))).collect(),
        }
    }

    fn anchor_item(&self, item: &Parameter) -> Parameter {
        match item {
            Parameter::Reference(name) => {
                (self.surviving_name(*name)).map_or(Parameter::Unset, Parameter::Reference)
            }
            Parameter::List(items) => {
                Parameter::List(items.iter().map(|item| self.anchor_item(item)).collect())
            }
            other => other.clone(),
        }
    }

    /// The entries of FILE_SCHEMA that the model would have if it were written alone.
    fn schemas(&self) -> Vec<String> {
        let names = self.store.metadata.header.schemas().into_iter();
        let mut names: Vec<_> = names.map(str::to_owned).collect();
        names.retain(|name| !name.is_empty());
        if names.is_empty() {
            names.push(self.store.schema.name().to_ascii_uppercase());
        }
        names
    }

    /// How one of the model's data sections begins, in a file that has other models too.
    fn heading(&self, section: &DataSection) -> DataSection {
        let name = match (self.store.metadata.sections.data.len(), section.name()) {
            (2.., Some(part)) => format!("{}/{part}", self.name),
            _ => self.name.to_owned(),
        };
        let schema = section.schema().map(str::to_owned);
        let schema = schema.unwrap_or_else(|| self.schemas().remove(0));
        let schemas = Parameter::List(vec![Parameter::String(schema)]);
        DataSection {
            parameters: vec![Parameter::String(name), schemas],
        }
    }
}

struct Export<'s> {
    store_set: &'s SessionStores,
    /// Oldest first, and at least one.
    sources: Vec<Source<'s>>,
}

impl<'s> Export<'s> {
    fn source(&self, store: StoreId) -> Option<&Source<'s>> {
        (self.sources.iter()).find(|source| source.store.number == store)
    }

    /// Fails if a reference leaves the repository.
    fn ensure_closed(&self) -> Result<()> {
        for source in &self.sources {
            let mut outside = None;
            source.for_each_value(|cell| {
                if let Kind::Foreign(_) = cell.kind()
                    && let target = target_of(source.store, cell)
                    && self.source(target.store).is_none()
                    && !self.store_set.has_lost(target)
                {
                    outside = outside.or(Some(target.name));
                }
            });
            if let Some(name) = outside {
                return Err(not_exportable(format!(
                    "the model `{}` refers to #{name} of a model of another repository",
                    source.name
                )));
            }
        }
        Ok(())
    }

    /// Renames whatever would otherwise clash with another name.
    fn settle_names(&mut self) -> Result<()> {
        if self.sources.len() == 1 {
            return Ok(());
        }
        let fresh = self
            .sources
            .iter()
            .map(|source| source.store.by_name.fresh());
        let mut fresh = fresh.reduce(|one, other| Some(one?.max(other?))).flatten();
        let mut taken = FxHashMap::default();
        for source in &mut self.sources {
            for (name, meaning) in source.meanings() {
                if *taken.entry(name).or_insert(meaning) == meaning {
                    continue;
                }
                let is_value = matches!(meaning, Meaning::External(entry) if entry.is_value);
                let Some(other) = fresh.filter(|_| !is_value) else {
                    return Err(not_exportable(format!(
                        "the model `{}` uses the name {name} as another does, and cannot give it up",
                        source.name
                    )));
                };
                source.renamed.insert(name, other);
                fresh = other.checked_add(1);
            }
        }
        Ok(())
    }

    fn copy_sections(&self) -> Result<Vec<Store>> {
        let mut copies = Vec::new();
        for source in &self.sources {
            for mut stretch in source.store.stretches() {
                if self.sources.len() > 1 {
                    stretch.section = source.heading(&stretch.section);
                }
                let rename = |name| source.surviving_name(name);
                let refer = |target, arena: &mut Arena| self.reference(source, target, arena);
                copies.push(copy_section(source.store, stretch, rename, refer)?);
            }
        }
        Ok(copies)
    }

    fn reference(&self, user: &Source<'_>, target: Foreign, arena: &mut Arena) -> Cell {
        let holder = match target.store {
            store if store == Parcel::NOWHERE || store == user.store.number => Some(user),
            store => self
                .source(store)
                .filter(|_| !self.store_set.has_lost(target)),
        };
        holder.map_or(Cell::UNSET, |holder| {
            arena.name(holder.written_name(target.name))
        })
    }

    /// The anchors, external references and signatures of all the models.
    fn gather_sections(&self, sections: &mut Sections) -> Result<()> {
        let (mut anchors, mut references) = (FxHashMap::default(), FxHashSet::default());
        for source in &self.sources {
            let own = &source.store.metadata.sections;
            for anchor in &own.anchors {
                if *anchors.entry(&anchor.name).or_insert(source.name) != source.name {
                    let reason = format!("more than one model has the anchor <{}>", anchor.name);
                    return Err(not_exportable(reason));
                }
                sections.anchors.push(source.anchor(anchor));
            }
            let renamed = own.references.iter().map(|entry| ExternalReference {
                name: source.written_name(entry.name),
                ..entry.clone()
            });
            let new = renamed.filter(|entry| references.insert((entry.name, entry.is_value)));
            sections.references.extend(new);
            // The writer drops signatures, and warns of that.
            sections.signatures.extend_from_slice(&own.signatures);
        }
        Ok(())
    }

    fn header(&self, name: &str, own: &Header) -> Header {
        let headers = || {
            self.sources
                .iter()
                .map(|source| &source.store.metadata.header)
        };
        let mut candidates = std::iter::once(own).chain(headers());
        let header = candidates.find(|header| !header.entries().is_empty());
        let mut header = header.cloned().unwrap_or_default();
        header.set_name(name);
        if header.time_stamp().is_empty() {
            let now = humantime::format_rfc3339_seconds(SystemTime::now());
            header.set_time_stamp(now.to_string());
        }
        let mut seen = FxHashSet::default();
        let schemas = self.sources.iter().flat_map(Source::schemas);
        header.set_schemas(schemas.filter(|schema| seen.insert(schema.clone())));

        // Several data sections came with edition 2.
        let least = if self.sources.len() > 1 { "3;1" } else { "2;1" };
        let levels = headers().chain([own]).map(Header::implementation_level);
        header.set_implementation_level(levels.fold(least, Ord::max));
        header
    }
}
