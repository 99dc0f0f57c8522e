//! The variants of a select: one for each select path (ISO 10303-27, 8.6), and one for each entity.

use std::collections::HashSet;

use express_parser::{EntityId, NamedType, Schema, TypeId, Underlying};

pub(crate) struct Variants {
    pub(crate) entities: Vec<EntityId>,
    /// The types whose name an exchange file writes around a value. Nested selects are flattened,
    /// but a type that renames a select is written, so it is here in place of its leaves.
    pub(crate) types: Vec<TypeId>,
}

impl Variants {
    pub(crate) fn of(schema: &Schema, select: TypeId) -> Self {
        let is_path_step = |id| {
            let renames = matches!(schema.defined_type(id).underlying(), Underlying::Type(_));
            // A type that leads back to this select would make an enum that contains itself.
            renames && !schema.select_leaves(id).types().is_empty() && !reaches(schema, id, select)
        };
        let met = walk(schema, select, |id| !is_path_step(id));
        let is_variant = |&id: &TypeId| members(schema, id).is_none() || is_path_step(id);
        Self {
            entities: schema.select_leaves(select).entities().to_vec(),
            types: met.into_iter().filter(is_variant).collect(),
        }
    }
}

fn members(schema: &Schema, id: TypeId) -> Option<&[NamedType]> {
    match schema.base_type(id).underlying() {
        Underlying::Select(select) => Some(select.members()),
        _ => None,
    }
}

/// The defined types among the members of `select` and of the nested selects that `enter` accepts.
fn walk(schema: &Schema, select: TypeId, enter: impl Fn(TypeId) -> bool) -> Vec<TypeId> {
    let mut open: Vec<_> = members(schema, select)
        .unwrap_or_default()
        .iter()
        .rev()
        .collect();
    let mut seen = HashSet::new();
    let mut met = Vec::new();
    while let Some(&member) = open.pop() {
        if let NamedType::Defined(id) = member
            && seen.insert(id)
        {
            met.push(id);
            if let Some(nested) = members(schema, id).filter(|_| enter(id)) {
                open.extend(nested.iter().rev());
            }
        }
    }
    met
}

fn reaches(schema: &Schema, from: TypeId, select: TypeId) -> bool {
    let mut met = walk(schema, from, |_| true).into_iter().chain([from]);
    met.any(|id| schema.base_type(id).id() == select)
}
