//! What the tables in the folder `data` say about the instances of a store.
//!
//! A row applies to any schema that has the entities and attributes that it names, so one table
//! serves every edition.

pub(super) mod links;
pub(super) mod names;
pub(super) mod project;
#[cfg(test)]
mod tests;

use express_parser::{AttributeId, EntityId};

use crate::schema::layout::Layout;
use crate::schema::rows;
use crate::{Instance, Schema, ValueRef};

const LOCAL_RULES: &str = include_str!("../../../data/local-rules.tsv");

/// The schema's costly global rules that no merge can break.
pub(super) fn local_rules(schema: &Schema) -> impl Iterator<Item = &'static str> {
    let names = rows(LOCAL_RULES).map(|[name, _]| name);
    names.filter(|name| {
        schema
            .rules()
            .any(|it| it.name().eq_ignore_ascii_case(name))
    })
}

/// An entity of the schema, or one that is carried over.
fn entity(schema: &Schema, name: &str) -> Option<EntityId> {
    let found = schema.find_entity(name);
    Some(found.or_else(|| schema.find_supplementary(name))?.id())
}

/// An explicit attribute, in the instances of one entity that declares or inherits it.
#[derive(Clone, Copy)]
pub(super) struct QualifiedAttribute {
    pub(super) entity: EntityId,
    pub(super) attribute: AttributeId,
}

impl QualifiedAttribute {
    /// Looks up `entity.attribute`.
    fn find(schema: &Schema, name: &str) -> Option<Self> {
        let (owner, attribute) = name.split_once('.')?;
        Self::of(schema, entity(schema, owner)?, attribute)
    }

    fn of(schema: &Schema, entity: EntityId, name: &str) -> Option<Self> {
        let attribute = schema.find_attribute(entity, name)?.original();
        schema.attribute(attribute).position()?;
        Some(Self { entity, attribute })
    }

    pub(super) fn slot(self, schema: &Schema, layout: &Layout) -> Option<usize> {
        let slot = || layout.slot_of(schema, self.attribute);
        layout.is_kind_of(self.entity).then(slot)?
    }

    /// None if the schema or the instance lacks the attribute.
    pub(super) fn slot_in(attribute: Option<Self>, instance: Instance<'_>) -> Option<usize> {
        attribute?.slot(instance.schema(), instance.layout())
    }

    /// None if the instance is of another entity.
    pub(super) fn value(self, instance: Instance<'_>) -> Option<ValueRef<'_>> {
        let slot = self.slot(instance.schema(), instance.layout())?;
        Some(instance.slot(slot).value_or_dangling())
    }
}
