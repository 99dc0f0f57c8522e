//! Nested selects, flattened.

use rustc_hash::{FxHashMap, FxHashSet};

use super::types::base_type;
use crate::limits::MAX_SELECT_PATHS;
use crate::{DefinedType, EntityId, NamedType, TypeId, Underlying};

/// All that a select can hold, through any nested selects, each once and in text order.
///
/// A defined type that only gives a select another name counts as a nested select.
#[derive(Clone, Debug, Default)]
pub struct SelectLeaves {
    entities: Vec<EntityId>,
    types: Vec<TypeId>,
    /// For each leaf and nested select, the selects that list it. `None` is the outermost.
    listed_by: FxHashMap<NamedType, Vec<Option<TypeId>>>,
}

impl SelectLeaves {
    pub(crate) fn of(types: &[DefinedType], select: TypeId) -> Self {
        let members = |id| match &base_type(types, id).underlying {
            Underlying::Select(select) => Some(select.members.iter()),
            _ => None,
        };
        let mut leaves = Self::default();
        let mut open: Vec<_> = members(select)
            .map(|members| (None, members))
            .into_iter()
            .collect();
        let mut on_path = FxHashSet::from_iter([select]);
        while let Some((parent, rest)) = open.last_mut() {
            let parent = *parent;
            let Some(&member) = rest.next() else {
                on_path.remove(&parent.unwrap_or(select));
                open.pop();
                continue;
            };
            // Leaving out the edges that close a cycle makes every path finite.
            if matches!(member, NamedType::Defined(id) if on_path.contains(&id)) {
                continue;
            }
            let parents = leaves.listed_by.entry(member).or_default();
            parents.push(parent);
            match member {
                _ if parents.len() > 1 => {}
                NamedType::Entity(id) => leaves.entities.push(id),
                NamedType::Defined(id) => match members(id) {
                    Some(nested) => {
                        on_path.insert(id);
                        open.push((Some(id), nested));
                    }
                    None => leaves.types.push(id),
                },
            }
        }
        leaves
    }

    /// The entities. Their subtypes can be selected too, and are not listed.
    pub fn entities(&self) -> &[EntityId] {
        &self.entities
    }

    /// The defined types that are not selects.
    pub fn types(&self) -> &[TypeId] {
        &self.types
    }

    /// The leaves and the nested selects, in no order.
    pub(crate) fn members(&self) -> impl Iterator<Item = NamedType> {
        self.listed_by.keys().copied()
    }

    /// Whether this is a leaf or one of the nested selects.
    pub fn contains(&self, member: NamedType) -> bool {
        self.listed_by.contains_key(&member)
    }

    /// The ways to reach a leaf or a nested select, at most [`MAX_SELECT_PATHS`] of them. Each
    /// lists the nested selects on the way, outermost first, so a direct member has an empty path.
    pub fn paths(&self, member: NamedType) -> Vec<Vec<TypeId>> {
        let mut paths = Vec::new();
        let mut open = vec![(Some(member), Vec::new())];
        while paths.len() < MAX_SELECT_PATHS
            && let Some((member, path)) = open.pop()
        {
            let Some(member) = member else {
                paths.push(path);
                continue;
            };
            for parent in self.listed_by.get(&member).into_iter().flatten().rev() {
                let longer = parent.iter().chain(&path).copied().collect();
                open.push((parent.map(NamedType::Defined), longer));
            }
        }
        paths
    }
}
