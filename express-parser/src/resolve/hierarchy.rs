//! SUBTYPE OF: the supertypes and the ancestry of each entity.

use rustc_hash::FxHashMap;

use super::scopes::repeated;
use super::{Outline, Resolved};
use crate::diagnostic::Code;
use crate::graph::{Components, through};
use crate::limits::MAX_SUPERTYPES;
use crate::{Diagnostic, EntityId};

/// Returns all entities, each after its supertypes.
pub(super) fn resolve_supertypes(set: &mut Resolved, outline: &Outline) -> Vec<EntityId> {
    let mut edges: Vec<_> = (0..outline.entities.len())
        .map(|index| direct_supertypes(set, outline, index))
        .collect();
    let components = Components::of(&edges);
    let cycles: Vec<_> = components.cycles(&edges).map(<[_]>::to_vec).collect();
    for cycle in cycles {
        let entities = &set.declarations.entities;
        let name = entities[cycle[0]].header.name.clone();
        let message = format!(
            "`{name}` is a subtype of itself{}",
            through(&cycle, |index| entities[index].name())
        );
        set.add(Diagnostic::error(Code::SubtypeCycle, name, message));
        for index in cycle {
            edges[index].clear();
            set.declarations.entities[index]
                .definition_mut()
                .is_incomplete = true;
        }
    }
    let order: Vec<_> = components
        .iter()
        .flatten()
        .map(|&index| EntityId::from_index(index))
        .collect();
    let mut listed_for = vec![None; order.len()];
    for &id in &order {
        inherit(set, id, &edges[id.index()], &mut listed_for);
    }
    order
}

fn direct_supertypes(set: &mut Resolved, outline: &Outline, index: usize) -> Vec<usize> {
    let (scope, syntax) = &outline.entities[index];
    let (mut supertypes, mut places, mut is_incomplete) =
        (Vec::new(), FxHashMap::default(), syntax.is_incomplete);
    for &name in &syntax.subtype_of {
        match set
            .lookup(*scope)
            .entity(name)
            .map(|id| (id, places.insert(id, name)))
        {
            Some((id, None)) => supertypes.push(id.index()),
            Some((_, Some(first))) => {
                set.add(repeated(set.scopes.text(name), set.scopes.text(first)))
            }
            None => is_incomplete = true,
        }
    }
    set.declarations.entities[index]
        .definition_mut()
        .is_incomplete = is_incomplete;
    supertypes
}

/// `listed_for` tells for each entity in whose ancestry it was last listed.
fn inherit(
    set: &mut Resolved,
    id: EntityId,
    supertypes: &[usize],
    listed_for: &mut [Option<EntityId>],
) {
    let entities = &set.declarations.entities;
    let inherited = supertypes
        .iter()
        .flat_map(|&index| entities[index].ancestry())
        .copied();
    let distinct =
        inherited.filter(|ancestor| listed_for[ancestor.index()].replace(id) != Some(id));
    let mut ancestry: Vec<_> = distinct.take(MAX_SUPERTYPES + 1).collect();
    let mut is_incomplete = supertypes
        .iter()
        .any(|&index| entities[index].definition.is_incomplete);
    let mut supertypes: Vec<_> = supertypes
        .iter()
        .copied()
        .map(EntityId::from_index)
        .collect();
    if ancestry.len() > MAX_SUPERTYPES {
        let name = entities[id.index()].header.name.clone();
        let message = format!(
            "`{name}` has more than the limit of {MAX_SUPERTYPES} direct and indirect supertypes"
        );
        set.report
            .add_unless(is_incomplete, Diagnostic::error(Code::Limit, name, message));
        (ancestry, supertypes, is_incomplete) = (Vec::new(), Vec::new(), true);
    }
    ancestry.push(id);
    let definition = set.declarations.entities[id.index()].definition_mut();
    (definition.supertypes, definition.ancestry) = (supertypes, ancestry);
    definition.is_incomplete |= is_incomplete;
}
