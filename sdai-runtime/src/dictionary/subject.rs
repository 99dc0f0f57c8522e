//! What an instance of a dictionary describes.

use express_parser::{AttributeId, EntityId, Item, NamedType, RuleId, TypeId};

use crate::conversions::conversions;

/// The part of a schema that an instance of its [`Dictionary`](super::Dictionary) describes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Subject {
    /// The schema itself, for the `schema_definition`.
    Schema,
    /// For an `entity_definition`.
    Entity(EntityId),
    /// For a complex `entity_definition`: its leaves.
    Complex(Vec<EntityId>),
    /// For a `defined_type`.
    Type(TypeId),
    /// For an `attribute` of any kind. A redeclaration is a separate attribute.
    Attribute(AttributeId),
    /// For a `global_rule`.
    Rule(RuleId),
    /// For a `where_rule`: the entity, type or global rule, and the position in its WHERE clause,
    /// counted from 0.
    WhereRule(Item, usize),
    /// For a `uniqueness_rule`: the entity, and the position in its UNIQUE clause, counted from 0.
    UniqueRule(EntityId, usize),
}

impl Subject {
    /// The leaf entities, if the subject is an entity or a complex entity.
    pub fn leaves(&self) -> Option<&[EntityId]> {
        match self {
            Self::Entity(id) => Some(std::slice::from_ref(id)),
            Self::Complex(leaves) => Some(leaves),
            _ => None,
        }
    }
}

conversions! {
    Subject:
    Entity(EntityId),
    Type(TypeId),
    Attribute(AttributeId),
    Rule(RuleId),
}

impl From<NamedType> for Subject {
    fn from(named: NamedType) -> Self {
        match named {
            NamedType::Entity(id) => id.into(),
            NamedType::Defined(id) => id.into(),
        }
    }
}
