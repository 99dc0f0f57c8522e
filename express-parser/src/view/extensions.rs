//! The domains of enumerations and selects in one schema (ISO 10303-11, 8.4).

use rustc_hash::{FxHashMap, FxHashSet};

use crate::name_map::NameMap;
use crate::resolve::Resolved;
use crate::schema::Declarations;
use crate::schema::types::extended_types;
use crate::{TypeId, Underlying};

pub(super) fn complete_and_prune(set: &Resolved, view: &mut Declarations) {
    let types = &set.declarations.types;
    let mut extensions = FxHashMap::<TypeId, Vec<TypeId>>::default();
    for extension in types.iter().filter(|defined| view.sees(defined.id)) {
        extended_types(types, extension.id)
            .for_each(|base| extensions.entry(base).or_default().push(extension.id));
    }
    for defined in types {
        let mut family: Vec<_> = extended_types(types, defined.id).collect();
        family.reverse();
        family.extend(
            [defined.id]
                .iter()
                .chain(extensions.get(&defined.id).into_iter().flatten()),
        );
        let is_alone = family.len() == 1;
        let family = family.iter().map(|id| &types[id.index()]);
        let (mut listed, is_seen) = (FxHashSet::default(), view.sees(defined.id));
        let members = family
            .clone()
            .flat_map(|relative| relative.members())
            .copied();
        let members = members
            .filter(|&member| {
                (!is_seen || view.sees(member)) && (is_alone || listed.insert(member))
            })
            .collect();
        match &mut view.types[defined.id.index()].underlying {
            Underlying::Select(select) => select.members = members,
            Underlying::Enumeration(enumeration) if !is_alone => {
                let mut listed = NameMap::default();
                let items = family.flat_map(|relative| relative.items());
                enumeration.items = items
                    .filter(|&item| listed.insert(item.clone(), ()).is_none())
                    .cloned()
                    .collect();
            }
            _ => {}
        }
    }
}
