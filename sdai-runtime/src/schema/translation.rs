//! What the declarations of a common schema, which describes several schemas, are in one of them.

use std::sync::OnceLock;

use express_parser::{Attribute, AttributeId, AttributeKind, EntityId, Schema, TypeId};
use rustc_hash::FxHashMap;

use super::layout::Layout;

/// Tables that pair the declarations of two schemas by name.
pub(crate) struct Translation {
    /// By the ids of the common schema.
    entities: Vec<Option<EntityId>>,
    attributes: Vec<Vec<Option<Counterpart>>>,
    /// For an attribute that has no counterpart, those of its redeclarations in subtypes.
    in_subtypes: FxHashMap<AttributeId, Vec<Counterpart>>,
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
            in_subtypes: FxHashMap::default(),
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
        for attribute in common.entities().flat_map(|entity| entity.attributes()) {
            translation.lend_to_supertypes(common, attribute);
        }
        for defined in schema.types() {
            if let Some(found) = common.find_type(defined.name()) {
                translation.types[found.id().index()] = Some(defined.id());
                translation.common_types[defined.id().index()] = Some(found.id());
            }
        }
        translation
    }

    /// Gives the counterpart of a redeclaration to the inherited declarations that have none.
    fn lend_to_supertypes(&mut self, common: &Schema, attribute: &Attribute) {
        let (Some(_), Some(&found)) = (attribute.redeclares(), self.attribute(attribute.id()))
        else {
            return;
        };
        let ancestry = common.entity(attribute.id().entity()).ancestry().iter();
        for inherited in ancestry.flat_map(|&id| common.entity(id).attributes()) {
            if inherited.original() == attribute.original()
                && self.attribute(inherited.id()).is_none()
                && !(found.is_inverse && inherited.kind() == AttributeKind::Explicit)
            {
                let known = self.in_subtypes.entry(inherited.id()).or_default();
                if known.iter().all(|other| other.id != found.id) {
                    known.push(found);
                }
            }
        }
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

    /// The counterpart of an attribute, or else those that the entity's subtypes have.
    pub(crate) fn counterparts(&self, common: AttributeId) -> &[Counterpart] {
        match self.attribute(common) {
            Some(found) => std::slice::from_ref(found),
            None => self.in_subtypes.get(&common).map_or(&[], Vec::as_slice),
        }
    }

    /// The counterpart that an instance with this layout has.
    pub(crate) fn counterpart_in(
        &self,
        layout: &Layout,
        common: AttributeId,
    ) -> Option<Counterpart> {
        let mut all = self.counterparts(common).iter().copied();
        all.find(|found| layout.is_kind_of(found.id.entity()))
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
