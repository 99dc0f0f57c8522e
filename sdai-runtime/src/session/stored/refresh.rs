//! Loading what other writers have committed.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Stored;
use crate::ids::StoreId;
use crate::session::access::Access;
use crate::session::repositories::Reach;
use crate::session::state::{ModelState, State};
use crate::session::{ModelId, RepositoryId, SchemaInstanceId, SessionStores};
use crate::storage::directory::{Address, Directory, ModelEntry, SchemaInstanceEntry, schema_key};
use crate::storage::pages::{self, Page};
use crate::storage::{Database, tables};
use crate::{Result, Schema};

/// Everything that a refresh must read from a repository. It is all read first, so that a failure
/// changes nothing.
struct News {
    directory: Arc<Directory>,
    schemas: FxHashMap<i64, Result<Schema>>,
    /// The changed pages of loaded models, by their keys.
    pages: BTreeMap<u64, Vec<Page>>,
}

impl SessionStores {
    /// Drops the changes to a model, and brings it up to date.
    pub(in crate::session) fn reload(
        &mut self,
        repository: RepositoryId,
        model: ModelId,
    ) -> Result<()> {
        let news = self.fetch(repository, Reach::IdleAnd(model))?;
        self.roll_back(model)?;
        self.adopt(repository, Reach::IdleAnd(model), news)
    }

    /// Refreshes every open repository that can be reached, and gives the first failure.
    pub(in crate::session) fn refresh_all(&mut self) -> Result<()> {
        let open = self.state()?.repositories.iter().filter(|it| it.is_open);
        let open: Vec<_> = open.map(|repository| repository.id).collect();
        let results: Vec<_> = (open.into_iter().map(|id| self.refresh(id, Reach::All))).collect();
        results.into_iter().collect()
    }

    /// Within a transaction, the state that this reads is held as a snapshot.
    pub(in crate::session) fn refresh(&mut self, id: RepositoryId, reach: Reach) -> Result<()> {
        let news = self.fetch(id, reach)?;
        self.adopt(id, reach, news)
    }

    fn is_within(&self, model: &ModelState, reach: Reach) -> bool {
        reach == Reach::IdleAnd(model.id)
            || model.access.mode().is_none()
            || (reach == Reach::All && !self.has_changes(model))
    }

    /// None for a repository in memory.
    fn fetch(&self, id: RepositoryId, reach: Reach) -> Result<Option<News>> {
        let state = self.state()?;
        let Some(stored) = state.stored(id) else {
            return Ok(None);
        };
        let mut connection = stored.connection();
        let news = connection.hold_snapshot().and_then(|()| {
            connection.run(|database| {
                let directory = tables::read_directory(database, Some(&stored.directory))?;
                let models = state.models_in(id);
                let models = models.filter(|model| self.is_within(model, reach));
                Ok(News {
                    schemas: new_schemas(database, &directory, stored, state)?,
                    pages: self.changed_pages(database, &directory, models)?,
                    directory,
                })
            })
        });
        if state.transaction.is_none() {
            connection.release();
        }
        news.map(Some).map_err(|error| error.with_base(id))
    }

    fn changed_pages<'s>(
        &self,
        database: &mut dyn Database,
        directory: &Directory,
        models: impl Iterator<Item = &'s ModelState>,
    ) -> Result<BTreeMap<u64, Vec<Page>>> {
        let mut pages = BTreeMap::new();
        for model in models.filter(|model| self.is_loaded(model.id.number)) {
            let store = self.store(model.id.number);
            if (directory.models.get(&model.key)).is_some_and(|it| !it.has_contents_of(store)) {
                let changed =
                    tables::read_changed_pages(database, model.key, store.paging.revision);
                pages.insert(model.key, changed?);
            }
        }
        Ok(pages)
    }

    fn adopt(&mut self, id: RepositoryId, reach: Reach, news: Option<News>) -> Result<()> {
        let (Some(mut news), Some(stored)) = (news, self.state_mut()?.stored_mut(id)) else {
            return Ok(());
        };
        stored.directory = news.directory.clone();
        for (key, schema) in news.schemas {
            stored.faults.remove(&key);
            let schema = schema.or_else(|fault| {
                stored.faults.insert(key, fault);
                Schema::parse("SCHEMA unreadable; END_SCHEMA;")
            });
            stored.schemas.insert(key, schema?);
        }
        let (directory, schemas) = (&*news.directory, stored.schemas.clone());
        let repository = &mut self.state_mut()?.repositories[id.number as usize];
        repository.changed_at = directory.changed_at;
        repository.header.clone_from(&directory.header);

        // Every model gets its store before any model's links are looked up.
        let mut unmet = FxHashMap::default();
        for model in self.all_models_of(id)? {
            unmet.insert(self.state()?.models[model.number.index()].key, model);
        }
        let mut pairs = Vec::new();
        for (&key, entry) in &directory.models {
            let schema = &schemas[&entry.title.schema];
            pairs.push((self.model_for(id, (key, unmet.remove(&key)), schema)?, key));
        }
        let mut outcome = Ok(());
        for (model, key) in pairs {
            if !self.is_within(&self.state()?.models[model.number.index()], reach) {
                continue;
            }
            let (entry, pages) = (&directory.models[&key], news.pages.remove(&key));
            if let Some(pages) = &pages {
                let schema = &schemas[&entry.title.schema];
                let links = self.links_of(entry, schema)?;
                if let Err(conflict) = self.ensure_admissible(schema, &links, pages) {
                    if reach == Reach::IdleAnd(model) {
                        outcome = Err(conflict.with_base(model));
                    }
                    continue;
                }
            }
            self.adopt_model(model, entry, pages)?;
        }
        for model in unmet.into_values() {
            let state = &self.state()?.models[model.number.index()];
            if state.exists && self.is_within(state, reach) {
                self.lose_model(model)?;
            }
        }
        self.adopt_schema_instances(id, directory, &schemas)?;
        self.adopt_equivalences()?;
        outcome
    }

    /// The model for an entry: the one that has its key, or else a new placeholder.
    fn model_for(
        &mut self,
        repository: RepositoryId,
        (key, known): (u64, Option<ModelId>),
        schema: &Schema,
    ) -> Result<ModelId> {
        self.meet(schema)?;
        if let Some(id) = known {
            if self.store(id.number).schema.is_same_as(schema) {
                return Ok(id);
            }
            if !self.is_loaded(id.number) && self.store(id.number).index_limit() == 0 {
                self.store_mut(id.number).schema = schema.clone();
                return Ok(id);
            }
            // A diverged copy of the repository has given the key to another model.
            self.lose_model(id)?;
            self.state_mut()?.model_mut(id).key = 0;
        }
        self.add_placeholder(repository, key, schema)
    }

    fn lose_model(&mut self, id: ModelId) -> Result<()> {
        self.state_mut()?.model_mut(id).exists = false;
        self.free_if_deleted(id)
    }

    fn adopt_model(
        &mut self,
        id: ModelId,
        entry: &ModelEntry,
        pages: Option<Vec<Page>>,
    ) -> Result<()> {
        let model = self.state_mut()?.model_mut(id);
        model.exists = true;
        model.name.clone_from(&entry.title.name);
        (model.changed_at, model.shared_names) = (entry.changed_at, entry.shared_names);
        if entry.is_known_to(self.store(id.number)) {
            return Ok(());
        }
        let schema = self.store(id.number).schema.clone();
        let links = self.links_of(entry, &schema)?;
        let checkpoint = self.state_mut()?.model_mut(id).checkpoint.take();
        let is_writable = checkpoint.is_some();
        let store = self.store_mut(id.number);
        if let Some(checkpoint) = checkpoint {
            checkpoint.release(store);
        }
        store.paging.links.clone_from(&links);
        if let Some(pages) = pages
            && (pages::catch_up(store, &pages, entry))
                .and_then(|()| self.admit_references(self.store(id.number)))
                .is_err()
        {
            self.unload(id.number);
            self.store_mut(id.number).paging.links = links;
        }
        entry.describe(self.store_mut(id.number));
        let has_access = self.state_mut()?.model_mut(id).access.mode().is_some();
        if has_access && self.perform("refresh", || self.load(id.number)).is_err() {
            // Starting access again reports the error.
            self.state_mut()?.model_mut(id).access = Access::new(None);
        } else if is_writable {
            self.set_checkpoint(id)?;
        }
        Ok(())
    }

    fn links_of(&mut self, entry: &ModelEntry, schema: &Schema) -> Result<Vec<StoreId>> {
        let models = self.models_at(&entry.links, schema)?;
        Ok(models.into_iter().map(|model| model.number).collect())
    }

    fn models_at<'a>(
        &mut self,
        addresses: impl IntoIterator<Item = &'a Address>,
        schema: &Schema,
    ) -> Result<Vec<ModelId>> {
        (addresses.into_iter().map(|it| self.model_at(it, schema))).collect()
    }

    fn adopt_schema_instances(
        &mut self,
        repository: RepositoryId,
        directory: &Directory,
        schemas: &FxHashMap<i64, Schema>,
    ) -> Result<()> {
        let mut known = FxHashMap::default();
        for instance in &mut self.state_mut()?.schema_instances {
            if instance.repository == repository {
                instance.exists &= directory.schema_instances.contains_key(&instance.key);
                known.insert(instance.key, instance.id);
            }
        }
        for (key, entry) in &directory.schema_instances {
            let (state, schema) = (self.state_mut()?, &schemas[&entry.title.schema]);
            let add = || state.add_schema_instance(repository, "", schema);
            let id = known.get(key).copied().unwrap_or_else(add);
            let instance = &mut state.schema_instances[id.number as usize];
            instance.key = *key;
            if !instance.exists || instance.stored_as != Some(entry.mark()) {
                self.adopt_schema_instance(id, entry, schema)?;
            }
            // The schema instance's population may have grown since it was validated.
            if (directory.equivalences.iter()).any(|it| it.revision > entry.title.revision) {
                let instance = &mut self.state_mut()?.schema_instances[id.number as usize];
                instance.validated_versions = None;
            }
        }
        Ok(())
    }

    fn adopt_schema_instance(
        &mut self,
        id: SchemaInstanceId,
        entry: &SchemaInstanceEntry,
        schema: &Schema,
    ) -> Result<()> {
        self.meet(schema)?;
        let models = self.models_at(&entry.models, schema)?;
        let mut validated_versions = None;
        if let Some(validated) = &entry.validated {
            let models = self.models_at(validated.iter().map(|it| &it.0), schema)?;
            let versions = validated.iter().map(|it| it.1);
            validated_versions = Some(models.into_iter().zip(versions).collect());
        }
        let instance = &mut self.state_mut()?.schema_instances[id.number as usize];
        instance.name.clone_from(&entry.title.name);
        instance.exists = true;
        instance.stored_as = Some(entry.mark());
        instance.schema = schema.clone();
        instance.models = models;
        instance.changed_at = entry.changed_at;
        instance.validated_at = entry.validated_at;
        instance.validation_result = entry.validation_result;
        instance.validated_versions = validated_versions;
        Ok(())
    }
}

/// The schemas of a directory that have not been read yet, or that another writer may have
/// repaired.
fn new_schemas(
    database: &mut dyn Database,
    directory: &Directory,
    stored: &Stored,
    state: &State,
) -> Result<FxHashMap<i64, Result<Schema>>> {
    let mut schemas = FxHashMap::default();
    for key in directory.schemas() {
        let is_sound = stored.schemas.contains_key(&key) && !stored.faults.contains_key(&key);
        if !is_sound && !schemas.contains_key(&key) {
            let known = state.system.schemas().find(|it| schema_key(it) == key);
            schemas.insert(key, crate::storage::schemas::read(database, key, known)?);
        }
    }
    Ok(schemas)
}
