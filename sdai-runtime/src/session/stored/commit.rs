//! Writing changes to the databases.
//!
//! Every repository is locked, checked for conflicts and written before any is committed. So only a
//! failure among the final commits can leave some changed and others not.

use std::collections::{BTreeMap, BTreeSet};
use std::io::ErrorKind;
use std::sync::Arc;
use std::time::SystemTime;

use super::Stored;
use crate::part21::Header;
use crate::session::state::{ModelState, SchemaInstanceState, State};
use crate::session::transactions::Reversal;
use crate::session::{ModelId, RepositoryId, SchemaInstanceId, SessionStores};
use crate::storage::directory::{
    Directory, DirectoryRow, ModelEntry, SchemaInstanceEntry, Title, schema_key,
};
use crate::storage::pages::Changes;
use crate::storage::{Database, conflict, schemas, tables};
use crate::{Error, ErrorCode, ObjectId, Result};

/// The changes to write to one repository.
struct Commit {
    repository: RepositoryId,
    /// The old header, if a new one has been set.
    old_header: Option<Header>,
    models: BTreeMap<ModelId, ModelChange>,
    schema_instances: BTreeSet<SchemaInstanceId>,
    /// The keys of faulty schemas whose rows have been removed or rewritten.
    mended: Vec<i64>,
}

impl Commit {
    fn has_only_equivalences(&self) -> bool {
        self.old_header.is_none() && self.models.is_empty() && self.schema_instances.is_empty()
    }
}

#[derive(Default)]
struct ModelChange {
    /// Whether the model has been created, renamed or deleted.
    is_edited: bool,
    contents: Option<Changes>,
}

/// A repository that has been written, and what it holds if it is committed.
type Written = (Commit, Directory);

impl SessionStores {
    /// Writes the contents of these models, which have changed, and every change that has a
    /// reversal. What is committed is made permanent in memory too.
    pub(in crate::session) fn write(&mut self, models: &[ModelId], now: SystemTime) -> Result<()> {
        let commits = self.plan(models)?;
        let repositories: Vec<_> = commits.iter().map(|commit| commit.repository).collect();
        let prepare = |commit: Commit| {
            let is_optional = commit.has_only_equivalences();
            match self.prepare(commit, now) {
                Err(error)
                    if is_optional && error.io_kind() == Some(ErrorKind::PermissionDenied) =>
                {
                    None
                }
                outcome => Some(outcome),
            }
        };
        let result = (commits.into_iter())
            .filter_map(prepare)
            .collect::<Result<Vec<_>>>()
            .and_then(|written| self.finish(written, models, now));
        let state = self.state()?;
        for stored in repositories.into_iter().filter_map(|id| state.stored(id)) {
            stored.connection().unlock();
        }
        result
    }

    /// The commits, ordered by the repositories' identities, so that no two writers wait for each
    /// other.
    fn plan(&self, models: &[ModelId]) -> Result<Vec<Commit>> {
        let state = self.state()?;
        let mut commits = BTreeMap::new();
        for reversal in &state.reversals {
            let Some(commit) = commit_for(&mut commits, state, reversal.repository(state)) else {
                continue;
            };
            match reversal {
                Reversal::Model { id, .. } => {
                    commit.models.entry(*id).or_default().is_edited = true
                }
                Reversal::SchemaInstance(old) => drop(commit.schema_instances.insert(old.id)),
                Reversal::Header(_, old) => {
                    commit.old_header.get_or_insert_with(|| old.clone());
                }
            }
        }
        for repository in state.lacking_equivalences() {
            commit_for(&mut commits, state, repository);
        }
        for &id in models {
            let repository = state.models[id.number.index()].repository;
            let Some(commit) = commit_for(&mut commits, state, repository) else {
                continue;
            };
            commit.models.entry(id).or_default();
            // Writing the row of a model reserves the names that it has assigned.
            for target in self.unwritten_targets(self.store(id.number))? {
                let repository = state.models[target.number.index()].repository;
                if let Some(commit) = commit_for(&mut commits, state, repository) {
                    commit.models.entry(target).or_default();
                }
            }
        }
        for (id, change) in commits.values_mut().flat_map(|commit| &mut commit.models) {
            let (model, store) = (&state.models[id.number.index()], self.store(id.number));
            if model.exists && (models.contains(id) || store.paging.revision == 0) {
                let has_new_header = (model.checkpoint.as_ref())
                    .is_some_and(|checkpoint| checkpoint.header != store.metadata.header);
                change.contents = Some(Changes::of(store, model.key, has_new_header)?);
            }
        }
        Ok(commits.into_values().collect())
    }

    /// Locks a repository and writes to it.
    fn prepare(&self, mut commit: Commit, now: SystemTime) -> Result<Written> {
        let (state, id) = (self.state()?, commit.repository);
        let stored = state.stored(id).ok_or_else(Error::session_closed)?;
        let mut connection = stored.connection();
        connection.lock().map_err(|error| error.with_base(id))?;
        let directory = connection.run(|database| {
            let before = tables::read_directory(database, Some(&stored.directory))?;
            let mut writer = Writer {
                store_set: self,
                state,
                stored,
                database,
                directory: Directory::clone(&before),
            };
            writer.directory.revision += 1;
            writer.directory.changed_at = now;
            commit.mended = writer.write(&commit, &before)?;
            Ok(writer.directory)
        });
        match directory {
            Ok(directory) => Ok((commit, directory)),
            Err(error) if error.base().is_some() => Err(error),
            Err(error) => Err(error.with_base(id)),
        }
    }

    fn finish(
        &mut self,
        mut written: Vec<Written>,
        models: &[ModelId],
        now: SystemTime,
    ) -> Result<()> {
        let mut committed = Vec::new();
        while !written.is_empty() {
            let (commit, directory) = written.remove(next_to_commit(&written));
            let (state, id) = (self.state_mut()?, commit.repository);
            let name = format!("`{}`", state.repositories[id.number as usize].name);
            let directory = Arc::new(directory);
            if let Some(stored) = state.stored_mut(id) {
                let outcome = stored.connection().commit();
                outcome.map_err(|error| after(&committed, error).with_base(id))?;
                stored.directory = directory.clone();
                for key in &commit.mended {
                    stored.faults.remove(key);
                    stored.schemas.remove(key);
                }
            }
            self.record(commit, &directory)?;
            self.keep(models, |repository| repository == id, now)?;
            committed.push(name);
        }
        Ok(())
    }

    /// Records in the stores and schema instances what their repository now holds.
    fn record(&mut self, commit: Commit, directory: &Directory) -> Result<()> {
        for (id, change) in commit.models {
            let key = self.state_mut()?.model_mut(id).key;
            let store = self.store_mut(id.number);
            match (directory.models.get(&key), change.contents) {
                (Some(entry), Some(contents)) => {
                    contents.record(store);
                    entry.describe(store);
                }
                (Some(entry), None) => {
                    store.paging.revision = entry.title.revision;
                    store.paging.highest_name = entry.highest_name;
                }
                (None, _) => {}
            }
        }
        for id in commit.schema_instances {
            let instance = &mut self.state_mut()?.schema_instances[id.number as usize];
            let entry = directory.schema_instances.get(&instance.key);
            instance.stored_as = entry.map(SchemaInstanceEntry::mark);
        }
        Ok(())
    }
}

/// None for a repository in memory.
fn commit_for<'c>(
    commits: &'c mut BTreeMap<u128, Commit>,
    state: &State,
    repository: RepositoryId,
) -> Option<&'c mut Commit> {
    let identity = state.stored(repository)?.directory.identity;
    Some(commits.entry(identity).or_insert_with(|| Commit {
        repository,
        old_header: None,
        models: BTreeMap::new(),
        schema_instances: BTreeSet::new(),
        mended: Vec::new(),
    }))
}

/// Picks a repository that refers to none of the others, if there is one. A failure after its
/// commit then leaves no reference to data that was not stored.
fn next_to_commit(written: &[Written]) -> usize {
    let waits_for = |directory: &Directory, identity| {
        identity != directory.identity && written.iter().any(|it| it.1.identity == identity)
    };
    let is_free = |(_, directory): &Written| {
        !(directory.addresses()).any(|address| waits_for(directory, address.repository))
    };
    written.iter().position(is_free).unwrap_or_default()
}

/// The error of a commit that failed after other repositories had committed.
fn after(committed: &[String], error: Error) -> Error {
    if committed.is_empty() {
        return error;
    }
    let committed = committed.join(" and ");
    let message = format!("only the changes to {committed} have been committed: {error}");
    Error::new(ErrorCode::TransactionEndedAbnormally, message)
}

struct Writer<'a> {
    store_set: &'a SessionStores,
    state: &'a State,
    stored: &'a Stored,
    database: &'a mut dyn Database,
    directory: Directory,
}

impl Writer<'_> {
    /// Returns the keys of the faulty schemas that were repaired.
    fn write(&mut self, commit: &Commit, before: &Directory) -> Result<Vec<i64>> {
        let (store_set, state) = (self.store_set, self.state);
        if let Some(old) = &commit.old_header {
            if before.header != *old {
                return Err(conflict("changed the header of the repository"));
            }
            let repository = &state.repositories[commit.repository.number as usize];
            self.directory.header = repository.header.clone();
        }
        let models = || (commit.models.keys()).map(|id| &state.models[id.number.index()]);
        let instances = || {
            (commit.schema_instances.iter()).map(|id| &state.schema_instances[id.number as usize])
        };
        for (model, change) in models().zip(commit.models.values()) {
            self.model(model, change)?;
        }
        for instance in instances() {
            self.schema_instance(instance)?;
        }
        for model in models() {
            ensure_unique(&self.directory.models, model.key, model.id)?;
        }
        for instance in instances() {
            ensure_unique(&self.directory.schema_instances, instance.key, instance.id)?;
        }
        let mended = self.stored.faults_to_mend(before, &self.directory);
        for (model, change) in models().zip(commit.models.values()) {
            if let Some(entry) = self.directory.models.get(&model.key)
                && change.contents.is_some()
                && !mended.contains(&entry.title.schema)
            {
                self.stored.ensure_usable(entry.title.schema)?;
            }
        }
        let schemas = (models().map(|model| &store_set.store(model.id.number).schema))
            .chain(instances().map(|instance| &instance.schema));
        schemas::write(self.database, (before, &self.directory), &mended, schemas)?;
        state.update_equivalences(&mut self.directory);
        tables::write_directory(self.database, &mut self.directory)?;
        Ok(mended)
    }

    fn model(&mut self, model: &ModelState, change: &ModelChange) -> Result<()> {
        let (store, key) = (self.store_set.store(model.id.number), model.key);
        let overtaken = |verb| conflict(format!("{verb} the model `{}`", model.name));
        let old = self.directory.models.remove(&key);
        match &old {
            Some(old) if !old.is_known_to(store) => {
                return Err(overtaken("changed").with_base(model.id));
            }
            None if model.exists && store.paging.revision > 0 => {
                return Err(overtaken("deleted").with_base(model.id));
            }
            _ => {}
        }
        if !model.exists {
            tables::delete_pages(self.database, key)?;
            return tables::write_entry::<ModelEntry>(self.database, key, None);
        }
        let revision = self.directory.revision;
        let mut entry = old.unwrap_or_else(|| ModelEntry::new(schema_key(&store.schema)));
        if change.is_edited {
            entry.title.name.clone_from(&model.name);
        }
        (entry.title.revision, entry.changed_at) = (revision, self.directory.changed_at);
        (entry.shared_names, entry.highest_name) = (model.shared_names, store.highest_name());
        if let Some(contents) = &change.contents {
            let stored = (key, entry.summary.pages);
            tables::write_pages(self.database, stored, revision, &contents.pages)?;
            (entry.version, entry.summary) = (model.version(store), contents.summary);
            for &number in &contents.links[entry.links.len()..] {
                entry.links.push(self.state.address(number)?);
            }
        }
        tables::write_entry(self.database, key, Some(&entry))?;
        self.directory.models.insert(key, entry);
        Ok(())
    }

    fn schema_instance(&mut self, instance: &SchemaInstanceState) -> Result<()> {
        let (state, key) = (self.state, instance.key);
        let old = self.directory.schema_instances.remove(&key);
        if old.as_ref().map(SchemaInstanceEntry::mark) != instance.stored_as
            && (old.is_some() || instance.exists)
        {
            let verb = old.map_or("deleted", |_| "changed");
            let error = conflict(format!("{verb} the schema instance `{}`", instance.name));
            return Err(error.with_base(instance.id));
        }
        if !instance.exists {
            return tables::write_entry::<SchemaInstanceEntry>(self.database, key, None);
        }
        let models = instance.models.iter().map(|id| state.address(id.number));
        let versioned = |&(id, version): &(ModelId, u64)| Ok((state.address(id.number)?, version));
        let validated = (instance.validated_versions.as_ref())
            .map(|versions| versions.iter().map(versioned).collect::<Result<_>>());
        let entry = SchemaInstanceEntry {
            title: Title {
                name: instance.name.clone(),
                schema: old.map_or_else(|| schema_key(&instance.schema), |old| old.title.schema),
                revision: self.directory.revision,
            },
            changed_at: self.directory.changed_at,
            validated_at: instance.validated_at,
            validation_result: instance.validation_result,
            models: models.collect::<Result<_>>()?,
            validated: validated.transpose()?,
        };
        tables::write_entry(self.database, key, Some(&entry))?;
        self.directory.schema_instances.insert(key, entry);
        Ok(())
    }
}

fn ensure_unique<E: DirectoryRow>(
    entries: &BTreeMap<u64, E>,
    key: u64,
    base: impl Into<ObjectId>,
) -> Result<()> {
    let Some(name) = entries.get(&key).map(|entry| &entry.title().name) else {
        return Ok(());
    };
    if (entries.iter()).any(|(&other, entry)| other != key && entry.title().name == *name) {
        let error = conflict(format!("given the name `{name}` to another {}", E::NOUN));
        return Err(error.with_base(base));
    }
    Ok(())
}
