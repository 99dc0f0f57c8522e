//! The repository `sdai`: the session and the dictionaries as data (clauses 6 to 8).
//!
//! This repository's models are entries with empty stores. Their instances are in built-in stores,
//! which are made when they are first read.

mod contents;
mod data;
mod snapshots;

use express_parser::Entity;

pub(crate) use self::snapshots::SessionStore;
use self::snapshots::{Key, Snapshots};
use super::state::{ModelState, Purpose, State};
use super::{EntityType, ModelId, SchemaInstanceId, Session};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::dictionary::{self, Equivalent};
use crate::ids::StoreId;
use crate::session::SessionStores;
use crate::store::Store;
use crate::store::arena::Foreign;
use crate::store::uses::Target;
use crate::{Dictionary, Error, ErrorCode, Instance, Model, ObjectId, Result, Schema};

/// The number of the model `SDAI_SESSION_SCHEMA_DATA`.
const DATA_MODEL: StoreId = StoreId::model(1);
/// The number of the schema instance that has the dictionaries.
const DATA_DICTIONARY: usize = 0;

#[derive(Default)]
pub(crate) struct System {
    /// Each schema that the environment has met, with the model of its dictionary.
    dictionaries: Vec<(Schema, ModelId)>,
    pub(crate) snapshots: Snapshots,
}

impl System {
    /// The schemas that the environment has met.
    pub(super) fn schemas(&self) -> impl Iterator<Item = &Schema> {
        self.dictionaries.iter().map(|known| &known.0)
    }

    fn dictionary_model(&self, schema: &Schema) -> Option<ModelId> {
        let mut known = self.dictionaries.iter();
        Some(known.find(|known| known.0.is_same_as(schema))?.1)
    }

    fn described_by(&self, model: StoreId) -> Option<&Schema> {
        let mut known = self.dictionaries.iter();
        Some(&known.find(|known| known.1.number == model)?.0)
    }
}

/// Fills the repository of a store set that has not had a session. The store for lists comes first.
pub(super) fn prepare(store_set: &mut SessionStores) -> Result<()> {
    if !store_set.state()?.system.dictionaries.is_empty() {
        return Ok(());
    }
    let (repository, schema) = (
        store_set.state()?.system_repository(),
        &dictionary::own_schemas().session,
    );
    let name = "SDAI_SESSION_SCHEMA_DATA";
    let data = store_set.add_model(repository, name, Purpose::System, Store::new(schema))?;
    debug_assert_eq!(data.number, DATA_MODEL);
    let state = store_set.state_mut()?;
    for (name, models) in [
        ("SDAI_DICTIONARY_SCHEMA_INSTANCE", vec![]),
        ("SDAI_SESSION_SCHEMA_INSTANCE", vec![data]),
    ] {
        let id = state.add_schema_instance(repository, name, schema);
        let instance = &mut state.schema_instances[id.number as usize];
        (instance.exists, instance.models) = (true, models);
    }
    store_set.learn(&[
        &dictionary::own_schemas().dictionary,
        schema,
        &dictionary::own_schemas().population,
        &dictionary::own_schemas().parameter_data,
    ])
}

/// The number of the model whose access decides whether a built-in store can be read.
pub(super) fn model_behind(number: StoreId) -> StoreId {
    match SessionStore::of(number) {
        Some(SessionStore::Contents(model)) => model,
        _ => DATA_MODEL,
    }
}

impl State {
    fn free_dictionary_name(&self, schema: &Schema) -> String {
        let name = format!("{}_DICTIONARY_DATA", schema.name().to_ascii_uppercase());
        let known = self.system.dictionaries.iter();
        let namesakes = known.filter(|known| known.0.name().eq_ignore_ascii_case(schema.name()));
        match namesakes.count() {
            0 => name,
            count => format!("{name}_{}", count + 1),
        }
    }
}

impl SessionStores {
    /// Gives these schemas their dictionary models, and tells all dictionaries what is equivalent.
    /// An abort does not undo this.
    pub(super) fn learn(&mut self, schemas: &[&Schema]) -> Result<()> {
        for &schema in schemas {
            let state = self.state()?;
            if state.system.dictionary_model(schema).is_some() {
                continue;
            }
            let (repository, name) = (
                state.system_repository(),
                state.free_dictionary_name(schema),
            );
            let store = Store::new(&dictionary::own_schemas().dictionary);
            let model = self.add_model(repository, &name, Purpose::System, store)?;
            let state = self.state_mut()?;
            state.system.dictionaries.push((schema.clone(), model));
            state.schema_instances[DATA_DICTIONARY].models.push(model);
        }
        let state = self.state_mut()?;
        state.take_in_equivalences();
        let (known, equivalences) = (state.system.dictionaries.clone(), state.equivalences.copy());
        self.set_equivalents(Box::new(move |native| {
            let externals = known.iter().filter(|known| !known.0.is_same_as(native));
            let mut equivalents = Vec::new();
            for (external, _) in externals {
                for id in native.entities().map(Entity::id) {
                    let counterparts = equivalences.counterparts(native, id, external);
                    equivalents.extend(counterparts.into_iter().map(|other| Equivalent {
                        external_schema: external.name().to_ascii_lowercase(),
                        external_type: external.entity(other).name().to_ascii_lowercase(),
                        native_type: id,
                    }));
                }
            }
            equivalents
        }));
        Ok(())
    }

    /// As [`SessionStores::learn`], but at no cost if the schema is known.
    pub(super) fn meet(&mut self, schema: &Schema) -> Result<()> {
        match self.state()?.system.dictionary_model(schema) {
            Some(_) => Ok(()),
            None => self.learn(&[schema]),
        }
    }

    /// The store with the instances of a model. For the SDAI's own models this is a built-in store.
    pub(super) fn store_of(&self, model: &ModelState) -> &Store {
        let number = model.id.number;
        self.store(match model.purpose {
            Purpose::System if number == DATA_MODEL => {
                self.refresh_data();
                SessionStore::Data.number()
            }
            Purpose::System => SessionStore::Dictionary(number).number(),
            _ => number,
        })
    }

    /// The references to an instance from the session data, with their slots, if `domain` includes
    /// the session data's model. [`Instance::uses`] leaves them out, since no rule may count them.
    pub(super) fn uses_in_session_data(
        &self,
        used: Instance<'_>,
        domain: &[ModelId],
    ) -> Result<Vec<(Instance<'_>, usize)>> {
        if !domain.iter().any(|model| model.number == DATA_MODEL) {
            return Ok(Vec::new());
        }
        let state = self.state()?;
        let store = self.store_of(&state.models[DATA_MODEL.index()]);
        // A dictionary is also referred to through the number of its model.
        let model = self.described_in(used.store.number);
        let model = model.and_then(|schema| state.system.dictionary_model(schema));
        let alias = model.map(|model| SessionStore::Dictionary(model.number).number());
        let targets = alias.into_iter().chain([used.store.number]);
        let targets = targets.filter(|&number| number != store.number);
        let uses = targets.flat_map(|number| {
            store.uses(Target::Foreign(Foreign {
                store: number,
                name: used.name(),
            }))
        });
        let user = |index| Instance {
            store_set: self,
            store,
            index,
        };
        Ok(uses.map(|it| (user(it.user), it.slot as usize)).collect())
    }

    /// The id of the model that holds an instance. The id may name no existing model.
    pub(super) fn model_holding(&self, instance: Instance<'_>) -> Result<ModelId> {
        let (system, id) = (&self.state()?.system, ModelId::of(instance.id()));
        Ok(match self.described_in(id.number) {
            Some(schema) => system.dictionary_model(schema).unwrap_or(id),
            None if SessionStore::of(id.number).is_some() => ModelId {
                number: DATA_MODEL,
                ..id
            },
            None => id,
        })
    }
}

impl Session {
    /// The dictionary of any schema. Its `external_schemas` are those of the environment's schemas
    /// that have a domain equivalence with it.
    pub fn dictionary(&self, schema: &Schema) -> Result<&Dictionary> {
        self.state()?;
        Ok(self.store_set().dictionary(schema))
    }

    /// The model, in the repository `sdai`, that holds the dictionary of a schema.
    ///
    /// # Errors
    /// [`SchemaNotDefined`] unless the schema is one of the SDAI's schemas, or a model, a schema
    /// instance or an equivalence has been made with it.
    pub fn dictionary_model(&self, schema: &Schema) -> Result<ModelId> {
        self.store_set().perform("dictionary_model", || {
            self.state()?
                .system
                .dictionary_model(schema)
                .ok_or_else(|| {
                    let message = format!("the session has not met the schema {}", schema.name());
                    Error::new(ErrorCode::SchemaNotDefined, message)
                })
        })
    }

    /// The schema instance that has every [dictionary model](Session::dictionary_model) (7.4.1).
    pub fn data_dictionary(&self) -> Result<SchemaInstanceId> {
        Ok(self.state()?.schema_instances[DATA_DICTIONARY].id)
    }

    /// The `entity_definition` of a type. [`EntityType::defined_by`] is the inverse.
    ///
    /// # Errors
    /// [`EntityNotDefined`] for the type of an instance whose entity the schema lacks.
    pub fn definition(&self, ty: &EntityType) -> Result<Instance<'_>> {
        self.store_set().perform("definition", || {
            self.state()?;
            self.store_set().entity_definition(ty.schema(), &ty.layout)
        })
    }

    /// The session itself, as read-only instances of
    /// [`session_schema`](dictionary::session_schema): its repositories, models, schema instances,
    /// transaction and errors (clauses 7 and 8).
    ///
    /// The id of each instance is valid as long as the object that it stands for exists. If an
    /// error is recorded or an access starts while the result is borrowed, that shows only after
    /// the next call.
    pub fn data(&self) -> Result<&Model> {
        self.state()?;
        self.store_set().refresh_data();
        Ok(self.view(SessionStore::Data.number()))
    }

    /// The instance of the [session data](Session::data) that stands for a repository, a model, a
    /// schema instance, [the session](ObjectId::Session) or its transaction.
    ///
    /// # Errors
    /// [`NoSuchInstance`] if there is no such instance.
    pub fn data_for(&self, object: impl Into<ObjectId>) -> Result<Instance<'_>> {
        self.store_set().perform("data_for", || {
            let (object, data) = (object.into(), self.data()?);
            // Building the store assigns the indices.
            let store = data.store();
            let index = self.state()?.system.snapshots.index_of(object);
            let index = index.filter(|&index| store.contains(index));
            let index = index.ok_or_else(|| {
                let message = format!("the session data has no instance for {object:?}");
                Error::new(ErrorCode::NoSuchInstance, message)
            })?;
            data.by_name(store.name(index))
        })
    }

    /// The object that an instance of the session data stands for: the inverse of
    /// [`Session::data_for`]. If the `base` of an `error_event` is an aggregate or a cursor, this
    /// tells which.
    pub fn object_for(&self, instance: Instance<'_>) -> Option<ObjectId> {
        match self.key_of(instance)? {
            Key::Object(object) => Some(object),
            _ => None,
        }
    }

    /// The token of [`Session::set_base_of_last_error`], for the instance that stands for it.
    #[doc(hidden)]
    pub fn token_for(&self, instance: Instance<'_>) -> Option<usize> {
        match self.key_of(instance)? {
            Key::Token(token) => Some(token),
            _ => None,
        }
    }

    fn key_of(&self, instance: Instance<'_>) -> Option<Key> {
        let id = instance.id();
        if id.store_set != self.store_set().tag || id.store != SessionStore::Data.number() {
            return None;
        }
        self.state().ok()?.system.snapshots.key_at(id.index)
    }

    /// The schemas that have a [dictionary model](Session::dictionary_model), the SDAI's own first.
    pub fn schemas(&self) -> impl Iterator<Item = &Schema> {
        let known = self.state().map(|state| &state.system.dictionaries);
        known.into_iter().flatten().map(|known| &known.0)
    }

    /// The `sdai_model_contents` of a model, with its `entity_extent`s and `scope`s (8.4.3 to
    /// 8.4.5). The `contents` of an `sdai_model` lead here too.
    ///
    /// These instances are kept apart from the [session data](Session::data) because their size
    /// grows with the model. [`Model::extent`] is the quick way to the same instances.
    ///
    /// # Errors
    /// [`AccessNotDefined`] unless access to the model has been started.
    pub fn contents(&self, model: ModelId) -> Result<&Model> {
        self.store_set().perform("contents", || {
            self.model(model)?;
            Ok(self.view(SessionStore::Contents(model.number).number()))
        })
    }
}

impl EntityType {
    /// The type that an `entity_definition` of a dictionary defines.
    ///
    /// # Errors
    /// [`EntityNotDefined`] for any other instance.
    pub fn defined_by(definition: Instance<'_>) -> Result<Self> {
        let found = definition.subject();
        let found = found.and_then(|(schema, subject)| Some((schema, subject.leaves()?)));
        let (schema, leaves) = found.ok_or_else(|| {
            let message = format!("{definition} is no entity definition of a dictionary");
            Error::new(ErrorCode::EntityNotDefined, message)
        })?;
        Ok(Self {
            schema: schema.clone(),
            layout: schema.complex_layout(leaves),
        })
    }
}
