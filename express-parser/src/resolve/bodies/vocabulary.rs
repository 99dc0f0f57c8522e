//! The enumeration items and attribute names of a set, which no scope lists.

use rustc_hash::FxHashMap;

use crate::name_map::NameMap;
use crate::schema::Declarations;
use crate::schema::types::extended_types;
use crate::{DefinedType, TypeId};

/// For each item, the first enumeration that has it, and whether another one has it too.
#[derive(Default)]
pub(crate) struct EnumerationItems(pub(super) NameMap<(TypeId, bool)>);

impl EnumerationItems {
    pub(super) fn of<'a>(types: impl IntoIterator<Item = &'a DefinedType>) -> Self {
        let mut items = Self::default();
        types.into_iter().for_each(|defined| items.add(defined));
        items
    }

    fn add(&mut self, defined: &DefinedType) {
        for item in defined.items() {
            if let Some((_, (first, is_ambiguous))) =
                self.0.insert(item.clone(), (defined.id, false))
            {
                *is_ambiguous |= *first != defined.id;
            }
        }
    }
}

pub(crate) struct Vocabulary {
    pub(super) all_items: EnumerationItems,
    /// By the enumeration that is based on no other: its items and those of all its extensions.
    families: FxHashMap<TypeId, EnumerationItems>,
    pub(super) attribute_names: NameMap<()>,
    /// Whether an error may have hidden an attribute.
    pub(super) is_incomplete: bool,
}

impl Vocabulary {
    pub(crate) fn of(declarations: &Declarations) -> Self {
        let Declarations {
            types, entities, ..
        } = declarations;
        let mut families = FxHashMap::<_, EnumerationItems>::default();
        for defined in types.iter().filter(|defined| !defined.items().is_empty()) {
            families
                .entry(root(types, defined.id))
                .or_default()
                .add(defined);
        }
        let mut attribute_names = NameMap::default();
        for attribute in entities.iter().flat_map(|entity| entity.attributes()) {
            attribute_names.insert(attribute.name.clone(), ());
        }
        let is_incomplete = entities
            .iter()
            .any(|entity| entity.definition.is_incomplete);
        Self {
            all_items: EnumerationItems::of(types),
            families,
            attribute_names,
            is_incomplete,
        }
    }

    /// The items that an enumeration has in any schema of the set.
    pub(crate) fn family(
        &self,
        types: &[DefinedType],
        enumeration: TypeId,
    ) -> Option<&NameMap<(TypeId, bool)>> {
        self.families
            .get(&root(types, enumeration))
            .map(|items| &items.0)
    }
}

fn root(types: &[DefinedType], id: TypeId) -> TypeId {
    extended_types(types, id).last().unwrap_or(id)
}
