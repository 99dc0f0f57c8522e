//! Entities that files use although their schema lacks them.
//!
//! They are numbered after all the declarations of the set. They are in no source, no scope and no
//! list of the schema, so they change neither its ids, nor its digest, nor what its rules mean.

use std::sync::Arc;

use crate::remarks::Remarks;
use crate::schema::View;
use crate::schema::declaration::Header;
use crate::schema::entity::{EntityDefinition, compare_names};
use crate::syntax::tree::{self, BoundValue, Definition, Role, TypeKind};
use crate::{
    AggregateType, Attribute, AttributeId, AttributeKind, Bound, Entity, EntityId, Error,
    Interfacing, Item, Origin, Schema, Source, Span, Text, Type,
};

/// One SCHEMA of entities that can be added to other schemas.
///
/// Its interfaces list the names that a schema must have to take them. Only the supertypes and the
/// explicit attributes of its entities count, and an entity comes after its supertypes.
pub struct Supplement {
    source: Source,
    syntax: tree::Schema,
    remarks: Arc<Remarks>,
}

impl Supplement {
    /// Parses the first schema of a source.
    pub fn parse(source: Source) -> Result<Self, Error> {
        let mut diagnostics = Vec::new();
        let schemas = crate::syntax::schemas(
            &source,
            u32::MAX,
            crate::syntax::Threads::One,
            &mut diagnostics,
        );
        match (Error::among(&diagnostics), schemas.into_iter().next()) {
            (None, Some(syntax)) => Ok(Self {
                remarks: Arc::new(Remarks::new(source.clone())),
                source,
                syntax,
            }),
            (error, _) => Err(error.expect("a text without a schema has a syntax error")),
        }
    }

    /// Adds the entities that `schema` lacks, and whose supertypes it has or gains.
    pub fn add_to(&self, mut schema: Schema) -> Schema {
        let interfaces = self.syntax.interfaces.iter();
        let mut needed = interfaces.flat_map(|interface| interface.items.iter().flatten());
        if !schema.0.supplementary.entries().is_empty()
            || !needed.all(|&(name, _)| schema.find(&self.text(name)).is_some())
        {
            return schema;
        }
        let view = Arc::make_mut(&mut schema.0);
        let entities = self.syntax.declarations.iter();
        let added: Vec<_> = entities
            .filter_map(|declaration| match &declaration.definition {
                Definition::Entity(syntax) => {
                    Some((self.declare(view, declaration, syntax)?, syntax))
                }
                _ => None,
            })
            .collect();
        for (id, syntax) in added {
            self.add_attributes(view, id, syntax);
        }
        schema
    }

    fn text(&self, span: Span) -> Text {
        self.source.excerpt(span)
    }

    fn declare(
        &self,
        view: &mut View,
        declaration: &tree::Declaration,
        syntax: &tree::Entity,
    ) -> Option<EntityId> {
        let name = self.text(declaration.name);
        if view.names.get(&name).is_some() {
            return None;
        }
        let supertypes = syntax.subtype_of.iter();
        let supertypes = supertypes.map(|&name| view.find(&self.text(name))?.entity());
        let supertypes: Vec<_> = supertypes.collect::<Option<_>>()?;
        let entities = &mut view.declarations.entities;
        let (id, mut ancestry) = (EntityId::from_index(entities.len()), Vec::new());
        for ancestor in supertypes
            .iter()
            .flat_map(|supertype| entities[supertype.index()].ancestry())
        {
            if !ancestry.contains(ancestor) {
                ancestry.push(*ancestor);
            }
        }
        ancestry.push(id);
        entities.push(Entity {
            id,
            header: Header {
                name: name.clone(),
                origin: Origin {
                    schema: self.text(self.syntax.name),
                    name: name.clone(),
                    remarks: self.remarks.clone(),
                },
                span: declaration.span,
                interfacing: Interfacing::Unseen,
            },
            definition: Arc::new(EntityDefinition {
                supertypes,
                ancestry,
                ..EntityDefinition::default()
            }),
            subtypes: Vec::new(),
            constraints: Vec::new(),
            is_abstract: false,
        });
        view.supplementary.insert(name, id);
        Some(id)
    }

    fn add_attributes(&self, view: &mut View, entity: EntityId, syntax: &tree::Entity) {
        let attribute = |(position, syntax): (u32, &tree::Attribute)| {
            let id = AttributeId::new(entity, position as usize);
            Attribute {
                id,
                name: self.text(syntax.declared.attribute),
                span: syntax.span,
                ty: self.ty(view, &syntax.ty),
                kind: AttributeKind::Explicit,
                is_optional: matches!(syntax.role, Role::Explicit { is_optional: true }),
                redeclares: None,
                original: id,
                position: Some(position),
                inverted: None,
                derivation: None,
            }
        };
        let explicit = (syntax.attributes.iter())
            .filter(|attribute| matches!(attribute.role, Role::Explicit { .. }));
        let attributes: Vec<_> = (0..).zip(explicit).map(attribute).collect();
        let name = |&index: &u32| attributes[index as usize].name();
        let mut by_name: Vec<_> = (0..attributes.len() as u32).collect();
        by_name.sort_by(|left, right| compare_names(name(left), name(right)));
        let definition = view.declarations.entities[entity.index()].definition_mut();
        (definition.stored_count, definition.by_name) = (attributes.len(), by_name);
        definition.attributes = attributes;
    }

    /// A name that the schema lacks stands for any value.
    fn ty(&self, view: &View, syntax: &tree::Type) -> Type {
        let bound = |bound: tree::Bound| match bound.value {
            BoundValue::Constant(value) => Bound::Constant(value),
            _ => Bound::Indeterminate,
        };
        match &syntax.kind {
            TypeKind::Integer => Type::Integer,
            TypeKind::Real(_) => Type::Real { precision: None },
            TypeKind::String(..) => Type::String {
                width: None,
                fixed: false,
            },
            TypeKind::GenericEntity(_) => Type::GenericEntity { label: None },
            TypeKind::Named => match view.find(&self.text(syntax.span)) {
                Some(Item::Entity(id)) => Type::Entity(id),
                Some(Item::Type(id)) => Type::Defined(id),
                _ => Type::UNKNOWN,
            },
            TypeKind::Aggregate(aggregate) => Type::Aggregate(Box::new(AggregateType {
                kind: aggregate.kind,
                element: self.ty(view, &aggregate.element),
                bounds: (aggregate.bounds).map(|(lower, upper)| (bound(lower), bound(upper))),
                is_unique: aggregate.is_unique,
                has_optional_members: aggregate.has_optional_members,
                label: None,
            })),
            _ => Type::UNKNOWN,
        }
    }
}

impl View {
    /// A declaration of the schema, or else an entity of its supplement.
    pub(crate) fn find(&self, name: &str) -> Option<Item> {
        let supplementary = || self.supplementary.get(name).map(|&id| id.into());
        self.names.get(name).copied().or_else(supplementary)
    }
}

impl Schema {
    /// The entity of this name that a [`Supplement`] has added.
    #[doc(hidden)]
    pub fn find_supplementary(&self, name: &str) -> Option<&Entity> {
        Some(self.entity(*self.0.supplementary.get(name)?))
    }

    /// Whether a [`Supplement`] has added the entity with this id.
    #[doc(hidden)]
    pub fn is_supplementary(&self, id: EntityId) -> bool {
        (self.0.set.declarations.entities.len()..self.entity_id_limit()).contains(&id.index())
    }
}
