//! Schemas as data: the dictionary of ISO 10303-22.
//!
//! A [`Dictionary`] is a read-only [`Model`] whose instances describe a schema. It is made when it
//! is first asked for, and is read as any other model is: by name, as here, or through the module
//! `sdai_schemas::dictionary`.
//!
//! ```
//! use sdai_runtime::{Model, Schema};
//!
//! let schema = Schema::parse("SCHEMA Shop; ENTITY Item; Price : REAL; END_ENTITY; END_SCHEMA;")?;
//! let mut model = Model::new(&schema);
//! let item = model.create("item", [("price", 9.5.into())])?;
//!
//! let item = model.instance(item)?;
//! let definition = item.definition()?;
//! assert_eq!(definition.get("name")?.as_str(), Some("item"));
//!
//! let price = model.dictionary().attribute("item", "price")?;
//! assert_eq!(price.get("parent_entity")?.as_instance(), Some(definition));
//! assert_eq!(item.get(price)?.as_real(), Some(9.5)); // a definition serves as a key
//! # Ok::<(), sdai_runtime::Error>(())
//! ```

mod built_in;
mod cache;
mod describe;
pub(crate) mod draft;
mod equivalents;
mod keys;
mod schemas;
mod subject;

use std::fmt;
use std::ops::Deref;

use express_parser::Item;

use self::cache::DictionaryStore;
pub(crate) use self::equivalents::{Equivalent, FindEquivalents};
pub(crate) use self::schemas::own_schemas;
pub use self::schemas::{
    dictionary_schema, parameter_data_schema, population_schema, release_schemas, session_schema,
};
pub use self::subject::Subject;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::model::StoreSet;
use crate::schema::layout::Layout;
use crate::validate::combination::layout_faults;
use crate::{
    AttributeKey, EntityKey, Error, ErrorCode, Instance, Model, Operation, Result, Schema,
};

/// The description of one schema, as instances of [`dictionary_schema`] (ISO 10303-22, clause 6).
///
/// A dictionary dereferences to a [`Model`]. Items that the schema interfaces are described as part
/// of the schema, under the names that they have in it.
///
/// A complex entity gets its definition on first request. From then on the definition is among the
/// `entities` of the `schema_definition`, but no extent of the model lists it. The same goes for
/// the `external_schemas` that a session adds.
pub struct Dictionary {
    model: Model,
    schema: Schema,
}

impl Dictionary {
    /// The dictionary of a schema. If you have a model, use [`Model::dictionary`].
    pub fn new(schema: &Schema) -> Self {
        let store_set = StoreSet::new();
        let focus = store_set.cache().dictionary_store(schema).store.number;
        let store_set = store_set.into();
        Self {
            model: Model { store_set, focus },
            schema: schema.clone(),
        }
    }

    /// The schema that the dictionary describes. [`Model::schema`] gives the dictionary's own
    /// schema.
    pub fn described_schema(&self) -> &Schema {
        &self.schema
    }

    /// The dictionary's single `schema_definition`.
    pub fn schema_definition(&self) -> Instance<'_> {
        self.store_set.first_of(self.dictionary_store())
    }

    /// The `entity_definition` of an entity (ISO 10303-22, 10.7.8). A complex entity is named by
    /// the names of its leaves, joined by `+`.
    ///
    /// # Errors
    /// As for [`Dictionary::complex_entity`].
    pub fn entity(&self, entity: impl EntityKey) -> Result<Instance<'_>> {
        self.complex_entity([entity])
    }

    /// The `entity_definition` of a combination of entities (ISO 10303-22, 10.9.1). Their order
    /// does not matter, nor whether supertypes are among them.
    ///
    /// # Errors
    /// [`EntityNotDefined`] for an unknown entity; [`ValueNotSet`] if none is given;
    /// [`InvalidEntity`] if the schema does not allow the combination.
    pub fn complex_entity(
        &self,
        entities: impl IntoIterator<Item = impl EntityKey>,
    ) -> Result<Instance<'_>> {
        let mut all = Vec::new();
        for key in entities {
            all.extend(key.find_leaves(&self.schema)?);
        }
        let layout = self.schema.complex_layout(&all);
        if layout.leaves.is_empty() {
            let message = "a complex entity needs at least one entity";
            return Err(Error::new(ErrorCode::ValueNotSet, message));
        }
        if let [first, _, ..] = *layout.leaves
            && let Some(fault) = layout_faults(&self.schema, &layout).first()
        {
            let message = format!("there can be no {}: {}", layout.name, fault.message());
            return Err(Error::new(ErrorCode::InvalidEntity, message)
                .with_base_in(&self.schema, Some(first)));
        }
        self.store_set.entity_definition(&self.schema, &layout)
    }

    /// The `attribute` that an entity declares or inherits, as last redeclared.
    ///
    /// # Errors
    /// [`EntityNotDefined`] or [`AttributeNotDefined`] if there is no such entity, or it has no
    /// such attribute.
    pub fn attribute(
        &self,
        entity: impl EntityKey,
        attribute: impl AttributeKey,
    ) -> Result<Instance<'_>> {
        let schema = &self.schema;
        let layout = schema.complex_layout(&entity.find_leaves(schema)?);
        let (owner, id) = attribute.find_attribute(schema, &layout.leaves)?;
        if !layout.is_kind_of(owner) {
            let name = schema.attribute(id).name();
            let message = format!("{} has no attribute `{name}`", layout.name);
            return Err(Error::new(ErrorCode::AttributeNotDefined, message));
        }
        self.definition(layout.most_specific(schema, id).id())
    }

    /// The instance that describes something, such as an [`EntityId`](express_parser::EntityId), a
    /// [`TypeId`](express_parser::TypeId) or an [`AttributeId`](express_parser::AttributeId).
    /// [`Instance::subject`] is the inverse.
    ///
    /// # Errors
    /// If the schema has no such thing: [`AttributeNotDefined`] for an attribute,
    /// [`RuleNotDefined`] for a rule, and else [`EntityNotDefined`].
    pub fn definition(&self, subject: impl Into<Subject>) -> Result<Instance<'_>> {
        match subject.into() {
            Subject::Complex(leaves) => self.complex_entity(leaves),
            subject => self.store_set.definition(&self.schema, &subject),
        }
    }

    /// The `entity_definition`, `defined_type` or `global_rule` with this name, ignoring case.
    pub fn find(&self, name: &str) -> Option<Instance<'_>> {
        let subject = match self.schema.find(name)? {
            Item::Entity(id) => Subject::Entity(id),
            Item::Type(id) => Subject::Type(id),
            Item::Rule(id) => Subject::Rule(id),
            _ => return None,
        };
        self.definition(subject).ok()
    }

    fn dictionary_store(&self) -> &DictionaryStore {
        self.store_set.cache().dictionary_store(&self.schema)
    }
}

impl Deref for Dictionary {
    type Target = Model;

    fn deref(&self) -> &Model {
        &self.model
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_tuple("Dictionary");
        fields.field(&self.schema.name()).finish()
    }
}

impl Model {
    /// The dictionary of the model's schema. The ids of the dictionary's instances are valid in
    /// this model too.
    pub fn dictionary(&self) -> &Dictionary {
        self.store_set.dictionary(self.schema())
    }
}

impl<'m> Instance<'m> {
    /// The instance's `entity_definition` (ISO 10303-22, 10.10.4). A complex instance has one even
    /// if the schema does not allow its combination.
    ///
    /// # Errors
    /// [`EntityNotDefined`] if a file gave the instance an entity that the schema lacks.
    pub fn definition(self) -> Result<Instance<'m>> {
        self.store_set.perform(Operation::GetInstanceType, || {
            self.store_set
                .entity_definition(self.schema(), self.layout())
        })
    }

    /// For an instance of a dictionary: the schema, and the part of it that the instance describes.
    ///
    /// None for any other instance, and for what has no identity in a schema, such as a bound.
    pub fn subject(self) -> Option<(&'m Schema, &'m Subject)> {
        let dictionary_store = self.store_set.dictionary_store(self.store.number)?;
        Some((
            &dictionary_store.schema,
            dictionary_store.subjects.get(self.index as usize)?,
        ))
    }
}

impl StoreSet {
    /// The `entity_definition` for the instances with a layout.
    pub(crate) fn entity_definition(
        &self,
        schema: &Schema,
        layout: &Layout,
    ) -> Result<Instance<'_>> {
        if layout.has_unknown_part() || layout.has_carried_over {
            return Err(schema.no_such_entity(&layout.name));
        }
        if let [only] = *layout.leaves {
            return self.definition(schema, &only.into());
        }
        let cache = self.cache();
        Ok(self.first_of(cache.complex(cache.dictionary_store(schema), &layout.leaves)))
    }

    /// The instance for any subject but a complex entity.
    pub(crate) fn definition(&self, schema: &Schema, subject: &Subject) -> Result<Instance<'_>> {
        let dictionary_store = self.cache().dictionary_store(schema);
        let index = dictionary_store.index_of(subject).ok_or_else(|| {
            let code = match subject {
                Subject::Attribute(_) => ErrorCode::AttributeNotDefined,
                Subject::Rule(_) | Subject::WhereRule(..) | Subject::UniqueRule(..) => {
                    ErrorCode::RuleNotDefined
                }
                _ => ErrorCode::EntityNotDefined,
            };
            let message = format!("the schema {} has no {subject:?}", schema.name());
            Error::new(code, message)
        })?;
        Ok(Instance {
            index,
            ..self.first_of(dictionary_store)
        })
    }

    fn first_of<'w>(&'w self, dictionary_store: &'w DictionaryStore) -> Instance<'w> {
        Instance {
            store_set: self,
            store: &dictionary_store.store,
            index: 0,
        }
    }
}
