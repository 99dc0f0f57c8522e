//! From a schema to its population of the dictionary schema (ISO 10303-22, clause 6).

mod interfaces;
mod types;

use express_parser::{
    AggregateKind, Attribute, AttributeKind, DefinedType, Entity, EntityId, Interfacing, Item,
    Rule, Type,
};
use rustc_hash::FxHashMap;

use super::cache::DictionaryCache;
use super::draft::{Draft, boolean};
use super::{Subject, own_schemas};
use crate::Schema;
use crate::store::{Cell, Store};

/// A new store, and the subjects of its first instances.
pub(super) struct Description {
    pub(super) store: Store,
    pub(super) subjects: Vec<Subject>,
}

pub(super) fn describe(schema: &Schema, cache: &DictionaryCache) -> Description {
    let subjects = subjects_of(schema);
    let mut draft = Draft::new(&own_schemas().dictionary);
    let reserved = subjects.iter().map(|subject| (subject, draft.reserve()));
    let mut describer = Describer {
        indices: reserved.collect(),
        schema,
        cache,
        draft,
        shared: FxHashMap::default(),
    };
    describer.schema();
    schema
        .entities()
        .for_each(|entity| describer.entity(entity));
    schema.types().for_each(|ty| describer.defined_type(ty));
    schema.rules().for_each(|rule| describer.global_rule(rule));
    describer.interfaces();
    let store = describer.draft.finish(1);
    Description { store, subjects }
}

/// Everything in a schema that has an identity, each declaration followed by its parts.
fn subjects_of(schema: &Schema) -> Vec<Subject> {
    let where_rules = |item: Item, count| (0..count).map(move |at| Subject::WhereRule(item, at));
    let mut subjects = vec![Subject::Schema];
    for entity in schema.entities() {
        let id = entity.id();
        subjects.push(id.into());
        let attributes = entity.attributes().iter();
        subjects.extend(attributes.map(|attribute| Subject::from(attribute.id())));
        subjects.extend((0..entity.unique_rules().len()).map(|at| Subject::UniqueRule(id, at)));
        subjects.extend(where_rules(id.into(), entity.where_rules().len()));
    }
    for ty in schema.types() {
        subjects.push(ty.id().into());
        subjects.extend(where_rules(ty.id().into(), ty.where_rules().len()));
    }
    for rule in schema.rules() {
        subjects.push(rule.id().into());
        subjects.extend(where_rules(rule.id().into(), rule.where_rules().len()));
    }
    subjects
}

/// Whether an instance of the entity may exist without another that refers to it.
pub(super) fn is_independent(entity: &Entity) -> bool {
    matches!(entity.interfacing(), Interfacing::Local | Interfacing::Used)
}

/// The entities in the order of their names in the dictionary.
pub(super) fn sorted_by_name(schema: &Schema, entities: &[EntityId]) -> Vec<EntityId> {
    let mut sorted = entities.to_vec();
    sorted.sort_by_cached_key(|&id| schema.entity(id).name().to_ascii_lowercase());
    sorted
}

struct Describer<'a> {
    schema: &'a Schema,
    cache: &'a DictionaryCache,
    draft: Draft,
    indices: FxHashMap<&'a Subject, u32>,
    /// The instances that need no identity of their own, by their entity and their one value.
    shared: FxHashMap<(&'static str, i64), Cell>,
}

impl Describer<'_> {
    /// A reference to a definition, unless the schema does not see its subject.
    fn find(&self, subject: impl Into<Subject>) -> Option<Cell> {
        let index = self.indices.get(&subject.into())?;
        Some(Cell::reference(*index))
    }

    fn reference(&self, subject: impl Into<Subject>) -> Cell {
        self.find(subject).unwrap_or(Cell::UNSET)
    }

    fn references(&mut self, subjects: &[impl Into<Subject> + Copy]) -> Cell {
        let found = subjects.iter().filter_map(|&subject| self.find(subject));
        self.draft.list(&found.collect::<Vec<_>>())
    }

    fn write(&mut self, subject: impl Into<Subject>, entity: &str, values: &[(&str, Cell)]) {
        self.draft
            .write(self.indices[&subject.into()], entity, values);
    }

    fn schema(&mut self) {
        let version = self.schema.version();
        let identification = version.map_or(Cell::UNSET, |text| self.draft.string(text));
        let values = [
            ("name", self.draft.identifier(self.schema.name())),
            ("identification", identification),
        ];
        self.write(Subject::Schema, "schema_definition", &values);
    }

    fn entity(&mut self, entity: &Entity) {
        let id = entity.id();
        let labels = entity.where_rules().iter().map(|rule| rule.label());
        let supertypes = sorted_by_name(self.schema, entity.supertypes());
        let values = [
            ("name", self.draft.identifier(entity.name())),
            ("where_rules", self.where_rules(id, labels)),
            ("parent_schema", self.reference(Subject::Schema)),
            ("supertypes", self.references(&supertypes)),
            ("complex", boolean(false)),
            ("instantiable", boolean(!entity.is_abstract())),
            ("independent", boolean(is_independent(entity))),
        ];
        self.write(id, "entity_definition", &values);
        for attribute in entity.attributes() {
            self.attribute(attribute);
        }
        for (at, rule) in entity.unique_rules().iter().enumerate() {
            let values = [
                ("label", self.draft.optional_identifier(rule.label())),
                ("attributes", self.references(rule.attributes())),
                ("parent_entity", self.reference(id)),
            ];
            self.write(Subject::UniqueRule(id, at), "uniqueness_rule", &values);
        }
    }

    fn attribute(&mut self, attribute: &Attribute) {
        let redeclared = attribute.redeclares().and_then(|id| self.find(id));
        let mut values = vec![
            ("name", self.draft.identifier(attribute.name())),
            ("parent_entity", self.reference(attribute.id().entity())),
            ("redeclaring", redeclared.unwrap_or(Cell::UNSET)),
            // Of an inverse SET or BAG, the domain is the entity in it.
            match attribute.kind() {
                AttributeKind::Inverse => ("domain", self.domain(attribute.ty().innermost())),
                _ => ("domain", self.domain(attribute.ty())),
            },
        ];
        let entity = match attribute.kind() {
            AttributeKind::Derived => "derived_attribute",
            AttributeKind::Explicit => {
                values.push(("optional_flag", boolean(attribute.is_optional())));
                "explicit_attribute"
            }
            AttributeKind::Inverse => {
                values.extend(self.inversion(attribute));
                "inverse_attribute"
            }
        };
        self.write(attribute.id(), entity, &values);
    }

    fn inversion(&mut self, attribute: &Attribute) -> [(&'static str, Cell); 4] {
        let inverted = attribute.inverted().map_or(Cell::UNSET, |(_, id)| {
            let named = self.schema.attribute(id);
            match named.kind() {
                AttributeKind::Explicit => self.reference(id),
                _ => self.reference(named.original()),
            }
        });
        let (min, max, is_bag) = match attribute.ty() {
            Type::Aggregate(users) => (
                self.bound(users.lower()),
                self.bound(users.upper()),
                users.kind() == AggregateKind::Bag,
            ),
            _ => (Cell::UNSET, Cell::UNSET, false),
        };
        [
            ("inverted_attr", inverted),
            ("min_cardinality", min),
            ("max_cardinality", max),
            ("duplicates", boolean(is_bag)),
        ]
    }

    fn defined_type(&mut self, ty: &DefinedType) {
        let labels = ty.where_rules().iter().map(|rule| rule.label());
        let values = [
            ("name", self.draft.identifier(ty.name())),
            ("where_rules", self.where_rules(ty.id(), labels)),
            ("parent_schema", self.reference(Subject::Schema)),
            ("domain", self.underlying(ty.underlying())),
        ];
        self.write(ty.id(), "defined_type", &values);
    }

    fn global_rule(&mut self, rule: &Rule) {
        let labels = rule.where_rules().iter().map(|clause| clause.label());
        let values = [
            ("name", self.draft.identifier(rule.name())),
            ("entities", self.references(rule.entities())),
            ("where_rules", self.where_rules(rule.id(), labels)),
            ("parent_schema", self.reference(Subject::Schema)),
        ];
        self.write(rule.id(), "global_rule", &values);
    }

    /// Writes the rules of a WHERE clause, and returns their list.
    fn where_rules<'l>(
        &mut self,
        parent: impl Into<Item> + Into<Subject> + Copy,
        labels: impl Iterator<Item = Option<&'l str>>,
    ) -> Cell {
        let mut rules = Vec::new();
        for (at, label) in labels.enumerate() {
            let subject = Subject::WhereRule(parent.into(), at);
            rules.push(self.reference(subject.clone()));
            let values = [
                ("label", self.draft.optional_identifier(label)),
                ("parent_item", self.reference(parent)),
            ];
            self.write(subject, "where_rule", &values);
        }
        self.draft.list(&rules)
    }
}
