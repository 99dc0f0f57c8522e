//! Where the values of an instance stand.
//!
//! An instance's cells are in the order of the file. In both mappings of ISO 10303-21 the
//! attributes that one entity declares stand together, so one offset per entity finds any of them,
//! whatever the inheritance. The same table answers "is it a kind of".

use std::ops::Range;
use std::sync::OnceLock;

use express_parser::{Attribute, AttributeId, AttributeKind, Entity, EntityId, Schema};
use rustc_hash::FxHashMap;

/// The offset of an entity that the instance is not a kind of.
const ABSENT: u32 = u32::MAX;

/// The keyword of a record.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Keyword {
    Entity(EntityId),
    /// One that the schema does not have, in upper case. In a [`Shape`] it may name a carried-over
    /// entity, whose id differs from one release to the next and so is never stored.
    Unknown(Box<str>),
}

impl Keyword {
    pub(crate) fn name<'a>(&'a self, schema: &'a Schema) -> &'a str {
        match self {
            Keyword::Entity(id) => schema.entity(*id).name(),
            Keyword::Unknown(name) => name,
        }
    }
}

/// How an instance is written. Two instances of one shape share a [`Layout`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    /// Whether it is a list of partial records (the external mapping).
    pub(crate) is_complex: bool,
    /// Each record's keyword, and how many values it has beyond those that the schema declares.
    /// Too few values make no other shape: the rest are `Cell::MISSING`.
    pub(crate) records: Vec<(Keyword, u32)>,
}

impl Shape {
    /// Its records, with the carried-over entities looked up.
    ///
    /// A record counts as one only if that moves no value, since repositories store the values in
    /// order: it has the right number of them, and a complex instance lacks no supertype's record.
    fn resolved(&self, schema: &Schema) -> Vec<(Keyword, u32)> {
        let carried_over = |(keyword, count): &(Keyword, u32)| {
            let Keyword::Unknown(name) = keyword else {
                return None;
            };
            let entity = schema.find_supplementary(name)?;
            let ancestors = entity.ancestry().iter().map(|&id| schema.entity(id));
            let declared = match self.is_complex {
                true => entity.stored_count(),
                false => ancestors.map(Entity::stored_count).sum(),
            };
            (declared == *count as usize).then(|| (Keyword::Entity(entity.id()), 0))
        };
        let resolved: Vec<_> = (self.records.iter())
            .map(|record| carried_over(record).unwrap_or_else(|| record.clone()))
            .collect();
        let has_record = |&id: &EntityId| {
            resolved
                .iter()
                .any(|record| record.0 == Keyword::Entity(id))
        };
        let is_whole = |record: &(Keyword, u32)| match record.0 {
            Keyword::Entity(id) => schema.entity(id).ancestry().iter().all(has_record),
            Keyword::Unknown(_) => true,
        };
        if self.is_complex && resolved != self.records && !resolved.iter().all(is_whole) {
            return self.records.clone();
        }
        resolved
    }

    pub(crate) fn simple(entity: EntityId) -> Self {
        Self {
            is_complex: false,
            records: vec![(Keyword::Entity(entity), 0)],
        }
    }

    /// The entities and their supertypes in the order that ISO 10303-21 prescribes.
    pub(crate) fn complex(schema: &Schema, entities: &[EntityId]) -> Self {
        let mut all = closure_of(schema, entities);
        all.sort_by_cached_key(|&id| schema.entity(id).name().to_ascii_uppercase());
        Self {
            is_complex: true,
            records: all.into_iter().map(|id| (Keyword::Entity(id), 0)).collect(),
        }
    }
}

/// One record of an instance: all of a simple one, or a partial value of a complex one.
#[derive(Debug)]
pub(crate) struct RecordLayout {
    pub(crate) keyword: Keyword,
    pub(crate) slots: Range<usize>,
    /// How many of the slots are beyond those that the schema declares.
    pub(crate) surplus: usize,
    /// A supertype whose partial value the file left out. It follows the written ones.
    pub(crate) is_implied: bool,
}

/// The place of one value.
#[derive(Clone, Debug, Default)]
pub(crate) struct Slot {
    /// The attribute as first declared. None for a surplus value or one of an unknown entity.
    pub(crate) original: Option<AttributeId>,
    /// The explicit redeclarations that no other one redeclares in turn. The value must fit all.
    pub(crate) narrowed_by: Box<[AttributeId]>,
    /// The redeclaration that makes it derived, so that the file has `*` for it.
    pub(crate) derived_by: Option<AttributeId>,
    pub(crate) is_optional: bool,
}

impl Slot {
    /// The most specific explicit declaration.
    pub(crate) fn declaration(&self) -> Option<AttributeId> {
        self.narrowed_by.last().copied().or(self.original)
    }
}

/// A [`Shape`], worked out against a schema.
// Threads clone its `Arc` while others read it. The alignment gives the count its own cache line.
#[repr(align(64))]
#[derive(Debug)]
pub(crate) struct Layout {
    offsets: Box<[u32]>,
    has_unknown_part: bool,
    /// Whether one of its entities is carried over from a draft or from another protocol.
    pub(crate) has_carried_over: bool,
    /// Whether nothing tells which of the schema's types it has.
    pub(crate) has_unknown_types: bool,
    pub(crate) shape: Shape,
    pub(crate) parts: Box<[RecordLayout]>,
    pub(crate) slots: Box<[Slot]>,
    /// Every entity that the instance is a kind of, supertypes before their subtypes.
    pub(crate) entities: Box<[EntityId]>,
    /// Those of them that are no supertype of another, in the order of their names.
    pub(crate) leaves: Box<[EntityId]>,
    /// The leaves and the unknown keywords, sorted and joined by `+`.
    pub(crate) name: Box<str>,
    /// How expressions reach its attributes.
    pub(crate) accesses: OnceLock<Accesses>,
}

impl Layout {
    /// Prefer `Schema::layout` and `Schema::complex_layout`, which keep the regular ones.
    pub(crate) fn new(schema: &Schema, shape: Shape) -> Self {
        let records = shape.resolved(schema);
        let named = records.iter().filter_map(|record| match record.0 {
            Keyword::Entity(id) => Some(id),
            Keyword::Unknown(_) => None,
        });
        let leaves = leaves_of(schema, &named.collect::<Vec<_>>());
        let entities = closure_of(schema, &leaves);
        let mut builder = Builder {
            schema,
            offsets: vec![
                ABSENT;
                if entities.is_empty() {
                    0
                } else {
                    schema.entity_id_limit()
                }
            ],
            entities: &entities,
            parts: Vec::new(),
            slots: Vec::new(),
        };
        for (keyword, surplus) in &records {
            builder.add_part(keyword, shape.is_complex, *surplus as usize, false);
        }
        // Repositories store values in this order.
        for &entity in &entities {
            if builder.offsets[entity.index()] == ABSENT {
                builder.add_part(&Keyword::Entity(entity), true, 0, true);
            }
        }
        let has_unknown_part =
            (records.iter()).any(|record| matches!(record.0, Keyword::Unknown(_)));
        let carried_over = entities
            .iter()
            .filter(|&&id| schema.is_supplementary(id))
            .count();
        Self {
            offsets: builder.offsets.into(),
            has_unknown_part,
            has_carried_over: carried_over > 0,
            has_unknown_types: has_unknown_part || carried_over == entities.len().max(1),
            parts: builder.parts.into(),
            slots: builder.slots.into(),
            name: joined_name(schema, &leaves, &records).into(),
            entities: entities.into(),
            leaves: leaves.into(),
            accesses: OnceLock::new(),
            shape,
        }
    }

    /// The slot of the first attribute that `entity` declares, if the instance is a kind of it.
    #[inline]
    pub(crate) fn offset(&self, entity: EntityId) -> Option<usize> {
        let offset = *self.offsets.get(entity.index())?;
        (offset != ABSENT).then_some(offset as usize)
    }

    #[inline]
    pub(crate) fn is_kind_of(&self, entity: EntityId) -> bool {
        self.offset(entity).is_some()
    }

    /// Whether the schema lacks one of its keywords.
    #[inline]
    pub(crate) fn has_unknown_part(&self) -> bool {
        self.has_unknown_part
    }

    /// The slot of an explicit attribute, given any declaration of it.
    pub(crate) fn slot_of(&self, schema: &Schema, attribute: AttributeId) -> Option<usize> {
        let original = schema.attribute(schema.attribute(attribute).original());
        Some(self.offset(original.id().entity())? + original.position()?)
    }

    /// The declaration of an attribute that holds for this instance. A derived one comes first.
    pub(crate) fn most_specific<'s>(
        &self,
        schema: &'s Schema,
        attribute: AttributeId,
    ) -> &'s Attribute {
        let original = schema.attribute(attribute).original();
        redeclarations(schema, &self.entities, original)
            .max_by_key(|attribute| attribute.kind() == AttributeKind::Derived)
            .unwrap_or_else(|| schema.attribute(original))
    }
}

struct Builder<'a> {
    schema: &'a Schema,
    entities: &'a [EntityId],
    offsets: Vec<u32>,
    parts: Vec<RecordLayout>,
    slots: Vec<Slot>,
}

impl Builder<'_> {
    fn add_part(&mut self, keyword: &Keyword, is_partial: bool, surplus: usize, is_implied: bool) {
        let start = self.slots.len();
        match keyword {
            Keyword::Entity(id) if is_partial => self.add_attributes_of(*id),
            Keyword::Entity(id) => {
                for &ancestor in self.schema.entity(*id).ancestry() {
                    self.add_attributes_of(ancestor);
                }
            }
            Keyword::Unknown(_) => {}
        }
        self.slots
            .resize(self.slots.len() + surplus, Slot::default());
        self.parts.push(RecordLayout {
            keyword: keyword.clone(),
            slots: start..self.slots.len(),
            surplus,
            is_implied,
        });
    }

    fn add_attributes_of(&mut self, id: EntityId) {
        let entity = self.schema.entity(id);
        let start = self.slots.len();
        if self.offsets[id.index()] != ABSENT {
            // A repeated partial value is kept, but only the first one has a meaning.
            self.slots
                .resize(start + entity.stored_count(), Slot::default());
            return;
        }
        self.offsets[id.index()] = start as u32;
        for attribute in entity
            .attributes()
            .iter()
            .filter(|attribute| attribute.position().is_some())
        {
            self.slots.push(self.slot_for(attribute));
        }
    }

    fn slot_for(&self, original: &Attribute) -> Slot {
        let (derived, explicit): (Vec<_>, Vec<_>) =
            redeclarations(self.schema, self.entities, original.id())
                .partition(|attribute| attribute.kind() == AttributeKind::Derived);
        let is_overridden = |attribute: &Attribute| {
            explicit
                .iter()
                .any(|other| other.redeclares() == Some(attribute.id()))
        };
        let narrowest = explicit
            .iter()
            .filter(|attribute| !is_overridden(attribute));
        Slot {
            original: Some(original.id()),
            narrowed_by: narrowest.map(|attribute| attribute.id()).collect(),
            derived_by: derived.last().map(|attribute| attribute.id()),
            is_optional: original.is_optional()
                && explicit.iter().all(|attribute| attribute.is_optional()),
        }
    }
}

fn redeclarations<'s>(
    schema: &'s Schema,
    entities: &[EntityId],
    original: AttributeId,
) -> impl Iterator<Item = &'s Attribute> {
    entities
        .iter()
        .filter_map(move |&id| schema.entity(id).redeclaration_of(original))
}

/// The entities and all their supertypes, each once, supertypes first.
fn closure_of(schema: &Schema, entities: &[EntityId]) -> Vec<EntityId> {
    let mut seen = rustc_hash::FxHashSet::default();
    let ancestors = entities.iter().flat_map(|&id| schema.entity(id).ancestry());
    ancestors.copied().filter(|&id| seen.insert(id)).collect()
}

/// Those of the entities that are no supertype of another, each once, in the order of their names.
pub(crate) fn leaves_of(schema: &Schema, entities: &[EntityId]) -> Vec<EntityId> {
    let mut leaves = entities.to_vec();
    leaves.sort_unstable();
    leaves.dedup();
    let supertypes = leaves.iter().flat_map(|&id| schema.entity(id).supertypes());
    let inherited = closure_of(schema, &supertypes.copied().collect::<Vec<_>>());
    leaves.retain(|id| !inherited.contains(id));
    leaves.sort_by_cached_key(|&id| schema.entity(id).name().to_ascii_uppercase());
    leaves
}

fn joined_name(schema: &Schema, leaves: &[EntityId], records: &[(Keyword, u32)]) -> String {
    let unknown = records.iter().filter_map(|record| match &record.0 {
        Keyword::Entity(_) => None,
        Keyword::Unknown(name) => Some(&**name),
    });
    let mut names: Vec<_> = leaves
        .iter()
        .map(|&id| schema.entity(id).name())
        .chain(unknown)
        .collect();
    names.sort_by_cached_key(|name| name.to_ascii_uppercase());
    names.join("+")
}

/// How an instance of some layout has an attribute, with the declaration that holds for it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Access {
    Stored(usize, AttributeId),
    Derived(AttributeId),
    Inverse(AttributeId),
}

/// The attributes of one layout, by the keys that the evaluator's selectors have.
#[derive(Debug)]
pub(crate) struct Accesses(pub(crate) FxHashMap<u64, Access>);
