//! Entities and their attributes (ISO 10303-11, 9.2).

use std::sync::Arc;

use super::declaration::{Header, declaration};
use crate::{AttributeId, EntityId, FormulaId, Span, Text, Type, WhereRule};

/// An ENTITY, as one schema sees it.
#[derive(Clone, Debug)]
pub struct Entity {
    pub(crate) id: EntityId,
    pub(crate) header: Header,
    pub(crate) definition: Arc<EntityDefinition>,
    pub(crate) subtypes: Vec<EntityId>,
    pub(crate) constraints: Vec<SubtypeConstraint>,
    pub(crate) is_abstract: bool,
}

/// The part of an entity that is the same from every schema.
#[derive(Clone, Debug, Default)]
pub(crate) struct EntityDefinition {
    pub(crate) supertypes: Vec<EntityId>,
    pub(crate) ancestry: Vec<EntityId>,
    pub(crate) attributes: Vec<Attribute>,
    /// Indices into `attributes`, sorted by name.
    pub(crate) by_name: Vec<u32>,
    /// Each original attribute that it redeclares, sorted, with the index of the redeclaration.
    pub(crate) redeclarations: Vec<(AttributeId, u32)>,
    pub(crate) stored_count: usize,
    pub(crate) where_rules: Vec<WhereRule>,
    pub(crate) unique_rules: Vec<UniqueRule>,
    /// Whether an error hides some of its attributes or supertypes, so that a name which is not
    /// found in it is no news.
    pub(crate) is_incomplete: bool,
}

declaration!(Entity, EntityId);

impl Entity {
    /// For the resolver, which holds the only reference.
    pub(crate) fn definition_mut(&mut self) -> &mut EntityDefinition {
        Arc::make_mut(&mut self.definition)
    }

    /// Its direct supertypes, in the order of SUBTYPE OF.
    pub fn supertypes(&self) -> &[EntityId] {
        &self.definition.supertypes
    }

    /// Its direct subtypes in this schema, in the order of their ids.
    pub fn subtypes(&self) -> &[EntityId] {
        &self.subtypes
    }

    /// All its supertypes, each once, and then itself: the order in which the internal mapping of
    /// ISO 10303-21 lists attributes.
    pub fn ancestry(&self) -> &[EntityId] {
        &self.definition.ancestry
    }

    /// Whether it is `other` or a subtype of it, however remote.
    pub fn is_kind_of(&self, other: EntityId) -> bool {
        self.ancestry().contains(&other)
    }

    /// The attributes that it declares or redeclares, in text order.
    pub fn attributes(&self) -> &[Attribute] {
        &self.definition.attributes
    }

    /// How many of its own attributes are explicit and no redeclaration.
    pub fn stored_count(&self) -> usize {
        self.definition.stored_count
    }

    /// Whether its declaration or a SUBTYPE_CONSTRAINT makes it ABSTRACT.
    pub fn is_abstract(&self) -> bool {
        self.is_abstract
    }

    /// Its SUPERTYPE OF clause and every SUBTYPE_CONSTRAINT for it. All of them must hold.
    /// Subtypes that this schema does not see are pruned.
    pub fn constraints(&self) -> &[SubtypeConstraint] {
        &self.constraints
    }

    /// Its own domain rules.
    pub fn where_rules(&self) -> &[WhereRule] {
        &self.definition.where_rules
    }

    /// Its own uniqueness rules.
    pub fn unique_rules(&self) -> &[UniqueRule] {
        &self.definition.unique_rules
    }

    /// Its own redeclaration of an attribute, given that attribute's [`Attribute::original`].
    pub fn redeclaration_of(&self, original: AttributeId) -> Option<&Attribute> {
        let redeclarations = &self.definition.redeclarations;
        let at = redeclarations
            .binary_search_by_key(&original, |entry| entry.0)
            .ok()?;
        Some(&self.attributes()[redeclarations[at].1 as usize])
    }

    pub(crate) fn own_attribute(&self, name: &str) -> Option<&Attribute> {
        let EntityDefinition {
            attributes,
            by_name,
            ..
        } = &*self.definition;
        let key = |&index: &u32| attributes[index as usize].name();
        let first = by_name.partition_point(|index| compare_names(key(index), name).is_lt());
        let found = &attributes[*by_name.get(first)? as usize];
        found.name.eq_ignore_ascii_case(name).then_some(found)
    }
}

/// An order of names that ignores case and is quick to decide.
pub(crate) fn compare_names(left: &str, right: &str) -> std::cmp::Ordering {
    fn folded(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().map(|byte| byte.to_ascii_lowercase())
    }
    left.len()
        .cmp(&right.len())
        .then_with(|| folded(left).cmp(folded(right)))
}

/// The attribute that `name` means in `entity`: the most specific declaration of it.
pub(crate) fn find_attribute<'a>(
    entities: &'a [Entity],
    entity: EntityId,
    name: &str,
) -> Option<&'a Attribute> {
    let nearest_first = || {
        entities[entity.index()]
            .ancestry()
            .iter()
            .rev()
            .map(|id| &entities[id.index()])
    };
    let named = nearest_first().find_map(|ancestor| ancestor.own_attribute(name))?;
    // A later redeclaration may have RENAMED it.
    let redeclared = nearest_first()
        .take_while(|ancestor| ancestor.id != named.id.entity())
        .find_map(|ancestor| ancestor.redeclaration_of(named.original));
    Some(redeclared.unwrap_or(named))
}

/// The clause of an entity that declares an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AttributeKind {
    /// A value that an instance is given.
    Explicit,
    /// DERIVE.
    Derived,
    /// INVERSE.
    Inverse,
}

/// One declaration or redeclaration of an attribute.
#[derive(Clone, Debug)]
pub struct Attribute {
    pub(crate) id: AttributeId,
    pub(crate) name: Text,
    pub(crate) span: Span,
    pub(crate) ty: Type,
    pub(crate) kind: AttributeKind,
    pub(crate) is_optional: bool,
    pub(crate) redeclares: Option<AttributeId>,
    pub(crate) original: AttributeId,
    pub(crate) position: Option<u32>,
    pub(crate) inverted: Option<(EntityId, AttributeId)>,
    pub(crate) derivation: Option<FormulaId>,
}

impl Attribute {
    /// Its id.
    pub fn id(&self) -> AttributeId {
        self.id
    }

    /// Its name as spelled; the new one if it is RENAMED.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its EXPRESS source, which names several attributes if they are declared together.
    pub fn text(&self) -> &str {
        &self.name.source.text()[self.span.range()]
    }

    /// Where its source stands.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Its type. That of an inverse attribute is an entity, or a SET or BAG of one.
    pub fn ty(&self) -> &Type {
        &self.ty
    }

    /// Explicit, derived or inverse.
    pub fn kind(&self) -> AttributeKind {
        self.kind
    }

    /// Whether it is OPTIONAL.
    pub fn is_optional(&self) -> bool {
        self.is_optional
    }

    /// The attribute of a supertype that it redeclares.
    pub fn redeclares(&self) -> Option<AttributeId> {
        self.redeclares
    }

    /// The first declaration in its chain of redeclarations, which may be itself.
    pub fn original(&self) -> AttributeId {
        self.original
    }

    /// Its place among the stored attributes of its entity, if it is explicit and no
    /// redeclaration.
    pub fn position(&self) -> Option<usize> {
        self.position.map(|position| position as usize)
    }

    /// For an inverse attribute: the entity that refers to this one, and the attribute through
    /// which it does. That may be inherited or a redeclaration; see [`Attribute::original`].
    pub fn inverted(&self) -> Option<(EntityId, AttributeId)> {
        self.inverted
    }

    /// For a derived attribute: its expression, for [`Schema::formula`](crate::Schema::formula).
    pub fn derivation(&self) -> Option<FormulaId> {
        self.derivation
    }
}

/// A rule in the UNIQUE clause of an entity.
#[derive(Clone, Debug)]
pub struct UniqueRule {
    pub(crate) label: Option<Text>,
    pub(crate) text: Text,
    pub(crate) attributes: Vec<AttributeId>,
}

impl UniqueRule {
    /// Its label, if it has one.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// The source of its list of attributes.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The attributes whose values are unique when taken together.
    pub fn attributes(&self) -> &[AttributeId] {
        &self.attributes
    }
}

/// A SUPERTYPE OF clause or a SUBTYPE_CONSTRAINT (9.2.5, 9.7).
#[derive(Clone, Debug)]
pub struct SubtypeConstraint {
    pub(crate) name: Option<Text>,
    pub(crate) text: Text,
    pub(crate) total_over: Option<Vec<EntityId>>,
    pub(crate) expression: Option<SupertypeExpression>,
}

impl SubtypeConstraint {
    /// The name of a SUBTYPE_CONSTRAINT; none for a SUPERTYPE OF clause.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its EXPRESS source.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// TOTAL_OVER: every instance is also one of these.
    pub fn total_over(&self) -> Option<&[EntityId]> {
        self.total_over.as_deref()
    }

    /// The combinations of subtypes that it allows.
    pub fn expression(&self) -> Option<&SupertypeExpression> {
        self.expression.as_ref()
    }
}

/// The combinations in which subtypes may be instantiated.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SupertypeExpression {
    /// One subtype.
    Entity(EntityId),
    /// At most one of the operands. With no operands it stands for subtypes that this schema does
    /// not see, which no instance has; that only occurs as an operand of `And`.
    OneOf(Vec<SupertypeExpression>),
    /// All of the operands, or none.
    And(Vec<SupertypeExpression>),
    /// Any of the operands.
    AndOr(Vec<SupertypeExpression>),
}
