//! What the declarations of a common schema, which describes several schemas, are in one of them.

use std::sync::OnceLock;

use express_parser::{AttributeId, AttributeKind, EntityId, Schema, TypeId};
use rustc_hash::FxHashMap;

/// Tables that pair the declarations of two schemas by name.
pub(crate) struct Translation {
    /// By the ids of the common schema.
    entities: Vec<Option<EntityId>>,
    attributes: Vec<Vec<Option<Counterpart>>>,
    types: Vec<Option<TypeId>>,
    /// By the ids of the other schema.
    common_types: Vec<Option<TypeId>>,
}

/// An attribute of the other schema.
#[derive(Clone, Copy)]
pub(crate) struct Counterpart {
    pub(crate) id: AttributeId,
    /// The entity that stores it, and its position among that entity's values.
    pub(crate) stored: Option<(EntityId, u32)>,
    pub(crate) is_inverse: bool,
}

impl Translation {
    pub(crate) fn new(common: &Schema, schema: &Schema) -> Self {
        let mut translation = Self {
            entities: vec![None; common.entity_id_limit()],
            attributes: vec![Vec::new(); common.entity_id_limit()],
            types: vec![None; common.type_id_limit()],
            common_types: vec![None; schema.type_id_limit()],
        };
        // A lookup in the schema would miss what it interfaces only implicitly.
        let by_name: FxHashMap<_, _> = (schema.entities().rev())
            .map(|entity| (entity.name().to_ascii_lowercase(), entity.id()))
            .collect();
        for entity in common.entities() {
            let Some(&id) = by_name.get(&entity.name().to_ascii_lowercase()) else {
                continue;
            };
            let attributes = entity.attributes().iter();
            translation.entities[entity.id().index()] = Some(id);
            translation.attributes[entity.id().index()] = attributes
                .map(|attribute| Counterpart::find(schema, id, attribute.name()))
                .collect();
        }
        for defined in schema.types() {
            if let Some(found) = common.find_type(defined.name()) {
                translation.types[found.id().index()] = Some(defined.id());
                translation.common_types[defined.id().index()] = Some(found.id());
            }
        }
        translation
    }

    #[inline]
    pub(crate) fn entity(&self, common: EntityId) -> Option<EntityId> {
        *self.entities.get(common.index())?
    }

    #[inline]
    pub(crate) fn attribute(&self, common: AttributeId) -> Option<&Counterpart> {
        let attributes = self.attributes.get(common.entity().index())?;
        attributes.get(common.index())?.as_ref()
    }

    pub(crate) fn defined_type(&self, common: TypeId) -> Option<TypeId> {
        *self.types.get(common.index())?
    }

    pub(crate) fn common_type(&self, id: TypeId) -> Option<TypeId> {
        *self.common_types.get(id.index())?
    }
}

impl Counterpart {
    fn find(schema: &Schema, entity: EntityId, name: &str) -> Option<Self> {
        let attribute = schema.find_attribute(entity, name)?;
        let original = schema.attribute(attribute.original());
        let position = original.position();
        Some(Self {
            id: attribute.id(),
            stored: position.map(|position| (original.id().entity(), position as u32)),
            is_inverse: attribute.kind() == AttributeKind::Inverse,
        })
    }
}

/// A schema's translation for each common schema that has asked, by the digest of that schema.
///
/// Every getter of a common module looks here. A program has one or two such modules, so this is a
/// list that only grows and is read without a lock.
#[derive(Default)]
pub(crate) struct Translations(OnceLock<Box<Link>>);

struct Link {
    digest: u64,
    /// None if the common schema does not describe this one.
    translation: Option<Translation>,
    next: Translations,
}

impl Translations {
    #[inline]
    pub(crate) fn get_or_init(
        &self,
        digest: u64,
        make: impl Fn() -> Option<Translation>,
    ) -> Option<&Translation> {
        match self.0.get() {
            Some(first) if first.digest == digest => first.translation.as_ref(),
            _ => self.search(digest, &make),
        }
    }

    #[cold]
    fn search(&self, digest: u64, make: &dyn Fn() -> Option<Translation>) -> Option<&Translation> {
        let mut list = self;
        loop {
            let link = list.0.get_or_init(|| {
                Box::new(Link {
                    digest,
                    translation: make(),
                    next: Self::default(),
                })
            });
            if link.digest == digest {
                return link.translation.as_ref();
            }
            list = &link.next;
        }
    }
}
