//! What the declarations named by `only` need.

use std::collections::BTreeSet;

use express_parser::{Item, NamedType, Schema, Underlying};

use super::named_in;
use crate::options::Options;

pub(super) fn of(schema: &Schema, options: &Options) -> BTreeSet<NamedType> {
    let root = |name: &String| match schema.find(name)? {
        Item::Entity(id) => Some(NamedType::Entity(id)),
        Item::Type(id) => Some(NamedType::Defined(id)),
        _ => None,
    };
    let mut open: Vec<_> = options.only.iter().filter_map(root).collect();
    for declaration in options.with_subtypes.iter().filter_map(root) {
        let supertypes = match &declaration {
            NamedType::Entity(id) => std::slice::from_ref(id),
            NamedType::Defined(id) => schema.select_leaves(*id).entities(),
        };
        let subtypes =
            (schema.entities()).filter(|entity| supertypes.iter().any(|&id| entity.is_kind_of(id)));
        open.extend(subtypes.map(|entity| NamedType::Entity(entity.id())));
    }
    let mut closure = BTreeSet::new();
    while let Some(next) = open.pop() {
        if closure.insert(next) {
            open.extend(needs(schema, next));
        }
    }
    closure
}

fn needs(schema: &Schema, declaration: NamedType) -> Vec<NamedType> {
    match declaration {
        NamedType::Entity(id) => {
            let entity = schema.entity(id);
            let supertypes = entity.supertypes().iter().copied().map(NamedType::Entity);
            let types = entity
                .attributes()
                .iter()
                .filter_map(|attribute| named_in(attribute.ty()));
            supertypes.chain(types).collect()
        }
        NamedType::Defined(id) => match schema.defined_type(id).underlying() {
            Underlying::Type(ty) => named_in(ty).into_iter().collect(),
            Underlying::Select(select) => select.members().to_vec(),
            _ => Vec::new(),
        },
    }
}
