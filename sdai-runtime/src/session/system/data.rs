//! A session and what it knows, as data (7.4, 8.4.1, 8.4.2).

use std::time::SystemTime;

use super::snapshots::{Key, SessionStore, Snapshot};
use super::{DATA_DICTIONARY, contents};
use crate::dictionary::Subject;
use crate::dictionary::draft::boolean;
use crate::session::state::{ModelState, RepositoryState, SchemaInstanceState, State};
use crate::session::{AccessMode, ErrorEvent, Implementation, SessionStores};
use crate::store::Cell;
use crate::store::arena::Foreign;
use crate::{InstanceId, ObjectId, Schema};

pub(super) fn write(snapshot: &mut Snapshot<'_>, store_set: &SessionStores, state: &State) {
    let mut writer = Writer {
        snapshot,
        store_set,
        state,
    };
    writer.session();
    for repository in state.known_repositories() {
        writer.repository(repository);
    }
}

struct Writer<'a, 's> {
    snapshot: &'a mut Snapshot<'s>,
    store_set: &'a SessionStores,
    state: &'a State,
}

impl Writer<'_, '_> {
    fn session(&mut self) {
        let state = self.state;
        let session = self.snapshot.reference(ObjectId::Session);
        let known = || state.known_repositories();
        let open = known().filter(|repository| repository.is_open);
        let models = state.models.iter().filter(|model| model.is_model());
        let active = models.filter(|model| model.access.mode().is_some());
        let dictionary = state.schema_instances[DATA_DICTIONARY].id;
        let values = [
            ("sdai_implementation", self.implementation()),
            ("recording_active", boolean(!state.log.is_stopped)),
            ("known_servers", self.set(known().map(|found| found.id))),
            ("active_servers", self.set(open.map(|found| found.id))),
            ("active_models", self.set(active.map(|found| found.id))),
            ("data_dictionary", self.snapshot.reference(dictionary)),
            ("errors", self.events()),
        ];
        self.write(ObjectId::Session, "sdai_session", &values);
        if state.transaction.is_some() {
            let mode = self.mode(state.transaction);
            let values = [("mode", mode), ("owning_session", session)];
            self.write(ObjectId::Transaction, "sdai_transaction", &values);
        }
    }

    fn implementation(&mut self) -> Cell {
        let about = Implementation::of(self.state);
        let texts = [
            ("name", about.name),
            ("level", about.level),
            ("sdai_version", about.sdai_version),
            ("binding_version", about.binding_version),
        ];
        let levels = [
            ("implementation_class", about.implementation_class),
            ("transaction_level", about.transaction_level),
            ("expression_level", about.expression_level),
            ("recording_level", about.recording_level),
            ("scope_level", about.scope_level),
            ("domain_equivalence_level", about.domain_equivalence_level),
        ];
        let mut values = Vec::from(texts.map(|(name, text)| (name, self.string(text))));
        values.extend(levels.map(|(name, level)| (name, self.integer(level))));
        (self.snapshot).write(Key::Implementation, "implementation", &values)
    }

    fn events(&mut self) -> Cell {
        let events = self.state.log.events().clone();
        let written = events.iter().enumerate();
        let written: Vec<_> = written.map(|(at, event)| self.event(at, event)).collect();
        self.snapshot.draft.list(&written)
    }

    fn event(&mut self, at: usize, event: &ErrorEvent) -> Cell {
        let base = self.base(event).unwrap_or(Cell::UNSET);
        let values = [
            ("function_id", self.string(event.function())),
            ("time", self.time(event.time())),
            ("error", self.integer(event.number())),
            ("description", self.string(event.description())),
            ("base", base),
        ];
        (self.snapshot).write(Key::Event(at, event.time()), "error_event", &values)
    }

    fn base(&mut self, event: &ErrorEvent) -> Option<Cell> {
        if let Some(token) = event.token {
            return Some(self.aggregate(Key::Token(token)));
        }
        let target = match event.base()? {
            ObjectId::Entity(id) => return self.definition(event, id.into()),
            ObjectId::Attribute(id) => return self.definition(event, id.into()),
            object @ ObjectId::Aggregate(_) => return Some(self.aggregate(Key::Object(object))),
            object @ ObjectId::Cursor(over) => {
                let values = [("subject", self.aggregate(Key::Object(over.into())))];
                return Some(
                    self.snapshot
                        .write(Key::Object(object), "iterator", &values),
                );
            }
            ObjectId::Instance(id) => self.instance(id)?,
            // The reference is by name even within this store, so that it reads as unset once its
            // target is gone.
            object => SessionStore::Data.at(self.snapshot.index(Key::Object(object))),
        };
        Some(self.snapshot.draft.foreign(target))
    }

    /// A value can refer only to an instance, so an instance stands for the aggregate.
    fn aggregate(&mut self, key: Key) -> Cell {
        self.snapshot.write(key, "aggregate_instance", &[])
    }

    fn definition(&mut self, event: &ErrorEvent, subject: Subject) -> Option<Cell> {
        let definition = self
            .store_set
            .definition(&event.schema.as_ref()?.0, &subject);
        Some(self.snapshot.draft.instance(definition.ok()))
    }

    fn instance(&self, id: InstanceId) -> Option<Foreign> {
        if id.store_set != self.store_set.tag {
            return None;
        }
        if let Some(part) = SessionStore::of(id.store) {
            return Some(part.at(id.index));
        }
        let store = self.store_set.find_store(id.store)?;
        store.contains(id.index).then(|| Foreign {
            store: id.store,
            name: store.name(id.index),
        })
    }

    /// A closed repository shows nothing of what it holds.
    fn repository(&mut self, repository: &RepositoryState) {
        let (state, id) = (self.state, repository.id);
        let models = || state.models_in(id).filter(|_| repository.is_open);
        let schemas = || state.schema_instances_in(id).filter(|_| repository.is_open);
        models().for_each(|model| self.model(model));
        schemas().for_each(|instance| self.schema_instance(instance));
        let values = [
            ("models", self.set(models().map(|model| model.id))),
            ("schemas", self.set(schemas().map(|instance| instance.id))),
        ];
        let key = Key::RepositoryContents(id);
        let contents = (self.snapshot).write(key, "sdai_repository_contents", &values);
        let values = [
            ("name", self.string(&repository.name)),
            ("contents", contents),
            ("description", self.string("")),
        ];
        self.write(id, "sdai_repository", &values);
    }

    fn model(&mut self, model: &ModelState) {
        let contents = SessionStore::Contents(model.id.number).at(contents::INDEX);
        let schema = &self.store_set.store(model.id.number).schema;
        let values = [
            ("name", self.string(&model.name)),
            ("contents", self.snapshot.draft.foreign(contents)),
            ("underlying_schema", self.schema_definition(schema)),
            ("repository", self.snapshot.reference(model.repository)),
            ("change_date", self.time(model.changed_at)),
            ("mode", self.mode(model.access.mode())),
        ];
        self.write(model.id, "sdai_model", &values);
    }

    fn schema_instance(&mut self, instance: &SchemaInstanceState) {
        let state = self.state;
        let models = state.models_of(instance).map(|model| model.id);
        let models = models.filter(|&id| state.model(id).is_ok());
        let level = Implementation::of(state).expression_level;
        let result = Cell::logical(instance.validation_result);
        let values = [
            ("name", self.string(&instance.name)),
            ("associated_models", self.set(models)),
            ("native_schema", self.schema_definition(&instance.schema)),
            ("repository", self.snapshot.reference(instance.repository)),
            ("change_date", self.time(instance.changed_at)),
            ("validation_date", self.time(instance.validated_at)),
            ("validation_result", result),
            ("validation_level", self.integer(level)),
        ];
        self.write(instance.id, "schema_instance", &values);
    }

    /// A reference to the `schema_definition`. That is the first instance of the dictionary, which
    /// is not made until the reference is followed.
    fn schema_definition(&mut self, schema: &Schema) -> Cell {
        let model = self.state.system.dictionary_model(schema);
        let target = model.map(|model| SessionStore::Dictionary(model.number).at(0));
        target.map_or(Cell::UNSET, |target| self.snapshot.draft.foreign(target))
    }

    fn write(&mut self, object: impl Into<ObjectId>, entity: &str, values: &[(&str, Cell)]) {
        (self.snapshot).write(Key::Object(object.into()), entity, values);
    }

    fn set(&mut self, objects: impl Iterator<Item = impl Into<ObjectId>>) -> Cell {
        let members: Vec<_> = objects.map(|id| self.snapshot.reference(id)).collect();
        self.snapshot.draft.list(&members)
    }

    fn mode(&mut self, mode: Option<AccessMode>) -> Cell {
        match mode {
            None => Cell::UNSET,
            Some(AccessMode::ReadOnly) => self.snapshot.draft.enumeration("READ_ONLY"),
            Some(AccessMode::ReadWrite) => self.snapshot.draft.enumeration("READ_WRITE"),
        }
    }

    fn time(&mut self, time: SystemTime) -> Cell {
        // The formatter accepts no time before the epoch, and a clock can be set to anything.
        let time = time.max(SystemTime::UNIX_EPOCH);
        // With whole seconds, two commits could leave the same `change_date`.
        self.string(&humantime::format_rfc3339_nanos(time).to_string())
    }

    fn string(&mut self, text: &str) -> Cell {
        self.snapshot.draft.string(text)
    }

    fn integer(&mut self, value: impl Into<i64>) -> Cell {
        self.snapshot.draft.integer(value.into())
    }
}
