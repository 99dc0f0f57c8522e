//! Matching Rust names to schema names, which use case and underscores differently.

use express_parser::{AttributeId, EntityId, Item};
use rustc_hash::FxHashMap;

use crate::model::keys::sealed::FindAttribute;
use crate::schema::layout::Layout;
use crate::{Error, ErrorCode, Instance, Result, Schema};

fn letters(name: &str) -> impl Iterator<Item = u8> {
    let letters = name.bytes().filter(|&byte| byte != b'_');
    letters.map(|byte| byte.to_ascii_lowercase())
}

/// The candidate called `name`, or else the only candidate that matches if underscores are ignored.
pub(super) fn pick<'a, T: PartialEq>(
    name: &str,
    candidates: impl Iterator<Item = (&'a str, T)> + Clone,
) -> Option<T> {
    let mut exact = candidates.clone();
    if let Some((_, found)) = exact.find(|(other, _)| other.eq_ignore_ascii_case(name)) {
        return Some(found);
    }
    let mut alike = candidates.filter(|(other, _)| letters(other).eq(letters(name)));
    let (_, first) = alike.next()?;
    alike.all(|(_, other)| other == first).then_some(first)
}

/// The entities and types of a schema by their letters alone. None where two names have the same
/// letters.
struct LooseNames(FxHashMap<Vec<u8>, Option<Item>>);

impl LooseNames {
    fn of(schema: &Schema) -> Self {
        let entities = schema.entities().map(|entity| Item::from(entity.id()));
        let mut items = FxHashMap::default();
        for item in entities.chain(schema.types().map(|ty| ty.id().into())) {
            let entry = items.entry(letters(schema.name_of(item)).collect());
            entry
                .and_modify(|first| *first = None)
                .or_insert(Some(item));
        }
        Self(items)
    }
}

fn item(schema: &Schema, name: &str) -> Option<Item> {
    let loosely = || {
        let cache = &schema.caches().loose_names;
        *cache
            .get_or_init(|| LooseNames::of(schema))
            .0
            .get(&*letters(name).collect::<Vec<_>>())?
    };
    let exact = schema.find(name);
    let exact = exact.filter(|item| matches!(item, Item::Entity(_) | Item::Type(_)));
    exact.or_else(loosely)
}

/// The entity or defined type that a variant of a select stands for.
pub(super) fn member(schema: &Schema, name: &str) -> Result<Item> {
    item(schema, name).ok_or_else(|| {
        let types = schema.types().map(|ty| ty.name());
        let known = types.chain(schema.entities().map(|entity| entity.name()));
        let message = format!(
            "the schema {} has no entity or type `{name}`{}",
            schema.name(),
            crate::error::did_you_mean(name, known)
        );
        Error::new(ErrorCode::EntityNotDefined, message)
    })
}

/// The entities in `a+b`.
pub(super) fn entities(schema: &Schema, names: &str) -> Result<Vec<EntityId>> {
    let entity = |name| match item(schema, name) {
        Some(Item::Entity(id)) => Ok(id),
        _ => Err(schema.no_such_entity(name)),
    };
    names.split('+').map(str::trim).map(entity).collect()
}

/// An attribute of one of `leaves`, by `name` or `entity.name`.
pub(super) fn attribute(schema: &Schema, leaves: &[EntityId], name: &str) -> Result<AttributeId> {
    let spelled = spelled(schema, leaves, name);
    spelled.map_or_else(|| Ok(name.find_attribute(schema, leaves)?.1), Ok)
}

/// The attribute of an instance of this layout, by `name` or `entity.name`, if it has one. An
/// attribute of `scope` comes before one of a subtype.
pub(super) fn declared(
    schema: &Schema,
    scope: &[EntityId],
    layout: &Layout,
    name: &str,
) -> Option<AttributeId> {
    match name.split_once('.') {
        Some((entity, name)) => match item(schema, entity)? {
            Item::Entity(id) if layout.is_kind_of(id) => spelled(schema, &[id], name),
            _ => None,
        },
        None => spelled(schema, scope, name).or_else(|| spelled(schema, &layout.leaves, name)),
    }
}

/// The entity and the explicit attribute in `entity.name`.
pub(super) fn role(schema: &Schema, role: &str) -> Result<(EntityId, AttributeId)> {
    let Some((entity, name)) = role.split_once('.') else {
        let message = format!("`{role}` is not of the form `entity.attribute`");
        return Err(Error::new(ErrorCode::AttributeNotDefined, message));
    };
    let Some(Item::Entity(entity)) = item(schema, entity) else {
        return Err(schema.no_such_entity(entity));
    };
    let attribute = attribute(schema, &[entity], name)?;
    let original = schema.attribute(schema.attribute(attribute).original());
    if original.position().is_none() {
        let message = format!("`{role}` is not an explicit attribute, so nothing is used in it");
        return Err(Error::new(ErrorCode::InvalidAttribute, message));
    }
    Ok((entity, attribute))
}

fn spelled(schema: &Schema, leaves: &[EntityId], name: &str) -> Option<AttributeId> {
    let ancestors = leaves.iter().flat_map(|&id| schema.entity(id).ancestry());
    let declared = ancestors.flat_map(|&id| schema.entity(id).attributes());
    let declared = declared.map(|attribute| (attribute.name(), attribute.original()));
    pick(name, declared)
}

/// What a type can be read from: an instance of all the entities of any one alternative.
pub(super) struct Kinds(Vec<Vec<EntityId>>);

impl Kinds {
    pub(super) fn find(schema: &Schema, alternatives: &[&str]) -> Result<Self> {
        let alternatives = alternatives.iter().map(|names| entities(schema, names));
        alternatives.collect::<Result<_>>().map(Self)
    }

    pub(super) fn include(&self, instance: Instance<'_>) -> bool {
        self.matching(instance).is_some()
    }

    /// The first alternative that the instance is of.
    pub(super) fn matching(&self, instance: Instance<'_>) -> Option<&[EntityId]> {
        let layout = instance.layout();
        let mut alternatives = self.0.iter().map(Vec::as_slice);
        alternatives.find(|all| all.iter().all(|&entity| layout.is_kind_of(entity)))
    }

    /// The text that follows "expected" in a message.
    pub(super) fn describe(&self, schema: &Schema) -> String {
        let joined = |all: &Vec<EntityId>| {
            let names: Vec<_> = all.iter().map(|&id| schema.name_of(id)).collect();
            names.join("+")
        };
        let alternatives: Vec<_> = self.0.iter().map(joined).collect();
        format!("an instance of {}", alternatives.join(" or "))
    }

    /// The error for an instance that matches no alternative.
    pub(super) fn refusal(&self, instance: Instance<'_>) -> Error {
        let (expected, place) = (self.describe(instance.schema()), instance.place_suffix());
        let message = format!("expected {expected}, found {instance}{place}");
        Error::new(ErrorCode::InvalidValueType, message)
    }
}
