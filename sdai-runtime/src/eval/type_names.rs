//! Types and roles by their qualified names: TYPEOF, USEDIN and ROLESOF (ISO 10303-11, 15.20,
//! 15.25 and 15.26).

use std::sync::Arc;

use express_parser::{AggregateKind, AttributeId, EntityId, Item, NamedType, TypeId, Underlying};
use rustc_hash::{FxHashMap, FxHashSet};

use super::aggregate::Aggregate;
use super::datum::{Datum, Tag};
use super::machine::{Machine, Outcome};
use crate::schema::layout::Layout;
use crate::{Logical, Schema};

const KEYWORDS: [&str; 11] = [
    "INTEGER", "REAL", "NUMBER", "BOOLEAN", "LOGICAL", "STRING", "BINARY", "ARRAY", "LIST", "SET",
    "BAG",
];

/// What a string means as a member of TYPEOF's result.
#[derive(Clone, Copy, Debug)]
pub(crate) enum TypeName {
    Entity(EntityId),
    Defined(TypeId),
    Select(TypeId),
    Keyword(&'static str),
    /// No value has it, such as a name that is qualified by a schema which is not in the set.
    Unknown,
}

impl TypeName {
    pub(super) fn named(schema: &Schema, name: &str) -> Self {
        // TYPEOF answers in upper case, and strings compare by case.
        let qualified = name
            .split_once('.')
            .filter(|_| !name.contains(|letter: char| letter.is_ascii_lowercase()));
        match qualified.and_then(|(qualifier, name)| schema.find_qualified(qualifier, name)) {
            Some(Item::Entity(id)) => Self::Entity(id),
            Some(Item::Type(id))
                if matches!(schema.base_type(id).underlying(), Underlying::Select(_)) =>
            {
                Self::Select(id)
            }
            Some(Item::Type(id)) => Self::Defined(id),
            _ => KEYWORDS
                .iter()
                .find(|keyword| **keyword == name)
                .map_or(Self::Unknown, |keyword| Self::Keyword(keyword)),
        }
    }
}

/// A string such as `'PARTS.BOLT'` or `'PARTS.BOLT.HEAD'` as a long form would have it, if the schema
/// PARTS does not see BOLT but the governing schema does. Published short forms test for types that
/// they do not interface, and their long forms put the governing schema's name into every such string.
pub(super) fn as_in_long_form(schema: &Schema, text: &str) -> Option<String> {
    let (qualifier, rest) = text.split_once('.')?;
    let name = rest.split('.').next()?;
    let item = schema.find(name)?;
    let (_, declared_name) = schema.qualified_names(item).next()?;
    let is_unseen = schema.set_has_schema(qualifier)
        && !text.contains(|letter: char| letter.is_ascii_lowercase())
        && matches!(item, Item::Entity(_) | Item::Type(_))
        && declared_name.eq_ignore_ascii_case(name)
        && schema.find_qualified(qualifier, name).is_none();
    is_unseen.then(|| format!("{}.{rest}", schema.name().to_ascii_uppercase()))
}

/// The second argument of USEDIN.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    Any,
    /// An attribute, as first declared, of the instances of an entity.
    Through(EntityId, AttributeId),
    Unknown,
}

impl Role {
    pub(super) fn named(schema: &Schema, role: &str) -> Self {
        let find = || {
            let (qualifier, rest) = role.split_once('.')?;
            let (entity, attribute) = rest.split_once('.')?;
            let Item::Entity(entity) = schema.find_qualified(qualifier, entity)? else {
                return None;
            };
            Some(Self::Through(
                entity,
                schema.find_attribute(entity, attribute)?.original(),
            ))
        };
        if role.is_empty() {
            Self::Any
        } else {
            find().unwrap_or(Self::Unknown)
        }
    }

    pub(super) fn entity(self) -> Option<EntityId> {
        match self {
            Self::Through(entity, _) => Some(entity),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn admits(self, layout: &Layout, slot: usize) -> bool {
        match self {
            Self::Any => true,
            Self::Through(entity, attribute) => {
                layout.is_kind_of(entity) && layout.slots[slot].original == Some(attribute)
            }
            Self::Unknown => false,
        }
    }
}

/// For each entity and defined type, the selects that list it.
pub(super) struct Selects(FxHashMap<NamedType, Vec<TypeId>>);

impl Selects {
    fn of(schema: &Schema) -> Self {
        let mut listed_by = FxHashMap::<_, Vec<_>>::default();
        for id in (0..schema.type_id_limit()).map(TypeId::from_index) {
            if let Underlying::Select(select) = schema.base_type(id).underlying() {
                select
                    .members()
                    .iter()
                    .for_each(|&member| listed_by.entry(member).or_default().push(id));
            }
        }
        Self(listed_by)
    }

    /// The types, and then every select that holds one of them at any depth.
    fn around(&self, mut types: Vec<NamedType>) -> Vec<NamedType> {
        let mut seen = FxHashSet::default();
        let mut at = 0;
        while let Some(member) = types.get(at) {
            let selects = self.0.get(member).into_iter().flatten();
            types.extend(
                selects
                    .filter(|&&id| seen.insert(id))
                    .map(|&id| NamedType::Defined(id)),
            );
            at += 1;
        }
        types
    }
}

/// The answers of TYPEOF so far.
#[derive(Default)]
pub(super) struct TypeSets<'m> {
    /// By the address of the layout, which the entry keeps alive.
    of_entities: FxHashMap<usize, (Arc<Layout>, Datum<'m>)>,
    of_values: FxHashMap<(Option<TypeId>, &'static [&'static str]), Datum<'m>>,
}

/// The built-in types of a value: its own, and those that it specializes.
fn keywords(value: &Datum<'_>) -> &'static [&'static str] {
    match value {
        Datum::Integer(..) => &["INTEGER", "REAL", "NUMBER"],
        Datum::Real(..) => &["REAL", "NUMBER"],
        Datum::Logical(Logical::Unknown, _) => &["LOGICAL"],
        Datum::Logical(..) => &["BOOLEAN", "LOGICAL"],
        Datum::Text(..) | Datum::MadeText(..) => &["STRING"],
        Datum::Binary(..) => &["BINARY"],
        Datum::Aggregate(aggregate, _) => match aggregate.kind {
            AggregateKind::Array => &["ARRAY"],
            AggregateKind::List => &["LIST"],
            AggregateKind::Set => &["SET", "BAG"],
            AggregateKind::Bag => &["BAG"],
            _ => &[],
        },
        _ => &[],
    }
}

/// A defined type and those that it is defined as.
fn definitions(schema: &Schema, tag: Tag) -> impl Iterator<Item = TypeId> {
    tag.get().into_iter().flat_map(|id| schema.definitions(id))
}

impl<'m> Machine<'m> {
    /// Whether it is of an entity that the schema lacks. That may be a subtype of any other, so
    /// its TYPEOF is `?`, and the one fault is not reported again by the rules of its users.
    #[inline]
    pub(super) fn has_unknown_types(&self, value: &Datum<'m>) -> bool {
        self.layout_of(value)
            .is_some_and(|layout| layout.has_unknown_types)
    }

    /// Whether it is of this entity, or of one that the schema lacks.
    pub(crate) fn may_be_kind_of(&self, value: &Datum<'m>, entity: EntityId) -> bool {
        self.is_kind_of(value, entity) || self.has_unknown_types(value)
    }

    pub(super) fn count_types(&self, value: &Datum<'m>, names: &[TypeName]) -> Datum<'m> {
        if self.has_unknown_types(value) {
            return Datum::Indeterminate;
        }
        Datum::count(
            names
                .iter()
                .filter(|name| self.has_type(value, **name))
                .count(),
        )
    }

    /// `name IN TYPEOF(value)`.
    #[inline]
    pub(super) fn is_a(&self, value: &Datum<'m>, name: TypeName) -> Logical {
        match (self.layout_of(value), name) {
            (Some(layout), _) if layout.has_unknown_types => Logical::Unknown,
            (Some(layout), TypeName::Entity(entity)) => layout.is_kind_of(entity).into(),
            _ => self.has_type(value, name).into(),
        }
    }

    fn has_type(&self, value: &Datum<'m>, name: TypeName) -> bool {
        match name {
            TypeName::Entity(entity) => self.is_kind_of(value, entity),
            TypeName::Defined(wanted) => {
                definitions(self.schema, value.tag()).any(|id| id == wanted)
            }
            TypeName::Select(select) => {
                let leaves = self.schema.select_leaves(select);
                self.named_types(value)
                    .any(|member| leaves.contains(member))
            }
            TypeName::Keyword(keyword) => keywords(value).contains(&keyword),
            TypeName::Unknown => false,
        }
    }

    fn named_types(&self, value: &Datum<'m>) -> impl Iterator<Item = NamedType> {
        let entities = self
            .layout_of(value)
            .map_or(&[][..], |layout| &layout.entities);
        let defined = definitions(self.schema, value.tag()).map(NamedType::Defined);
        entities
            .iter()
            .copied()
            .filter(|&id| !self.schema.is_supplementary(id))
            .map(NamedType::Entity)
            .chain(defined)
    }

    pub(super) fn type_of(&mut self, value: &Datum<'m>) -> Datum<'m> {
        if self.has_unknown_types(value) {
            return Datum::Indeterminate;
        }
        let Some(layout) = self.shared_layout(value) else {
            let key = (value.tag().get(), keywords(value));
            if !self.type_sets.of_values.contains_key(&key) {
                let names = self.type_names(value);
                self.type_sets.of_values.insert(key, names);
            }
            return self.type_sets.of_values[&key].clone();
        };
        let address = Arc::as_ptr(layout).addr();
        if let Some((_, known)) = self.type_sets.of_entities.get(&address) {
            return known.clone();
        }
        let names = self.type_names(value);
        self.type_sets
            .of_entities
            .insert(address, (layout.clone(), names.clone()));
        names
    }

    fn type_names(&self, value: &Datum<'m>) -> Datum<'m> {
        let selects = self
            .program
            .selects
            .get_or_init(|| Selects::of(self.schema));
        let mut names = Aggregate::new(AggregateKind::Set);
        for ty in selects.around(self.named_types(value).collect()) {
            for (qualifier, name) in self.schema.qualified_names(ty) {
                names.add(Datum::text(
                    format!("{qualifier}.{name}").to_ascii_uppercase(),
                ));
            }
        }
        keywords(value)
            .iter()
            .for_each(|keyword| names.push(Datum::Text(keyword, Tag::NONE)));
        names.into()
    }

    pub(super) fn roles_of(&mut self, value: &Datum<'m>) -> Outcome<Datum<'m>> {
        let mut attributes = Vec::new();
        if let Datum::Instance(target) = value {
            self.population.for_each_use(*target, |_, layout, slot| {
                attributes.extend(layout.slots[slot].original)
            });
        } else if let Datum::Built(target) = value {
            let uses = self.constructed_uses(target, Role::Any, false)?;
            attributes.extend(uses.into_iter().map(|(_, attribute)| attribute));
        }
        self.spend(attributes.len())?;
        attributes.retain(|attribute| !self.schema.is_supplementary(attribute.entity()));
        attributes.sort_unstable();
        attributes.dedup();
        let mut roles = Aggregate::new(AggregateKind::Set);
        for attribute in attributes {
            let name = self.schema.attribute(attribute).name();
            for (qualifier, entity) in self.schema.qualified_names(attribute.entity()) {
                roles.add(Datum::text(
                    format!("{qualifier}.{entity}.{name}").to_ascii_uppercase(),
                ));
            }
        }
        Ok(roles.into())
    }
}
