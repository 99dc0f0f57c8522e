//! One schema's view of a resolved set: what it sees, and under which names.

mod extensions;
mod implicit;
mod subtypes;
pub(crate) mod supplement;

use std::sync::{Arc, OnceLock};

pub(crate) use self::implicit::Implicit;
use crate::name_map::NameMap;
use crate::resolve::Resolved;
use crate::schema::View;
use crate::{Interfacing, Item, Schema};

/// `is_reached` tells for each schema whether this one interfaces it, however indirectly.
pub(crate) fn schema(set: &Arc<Resolved>, index: usize, is_reached: &[bool]) -> Schema {
    let (mut declarations, mut names) = (set.declarations.clone(), NameMap::default());
    for (name, binding) in set.scopes.all[index].names.entries() {
        let Some(item) = binding.item else { continue };
        names.insert(name.clone(), item);
        let header = declarations.header_mut(item);
        if binding.interfacing < header.interfacing {
            (header.name, header.interfacing) = (name.clone(), binding.interfacing);
        }
    }
    for &item in &set.implicit(index).items {
        let header = declarations.header_mut(item);
        header.interfacing = Interfacing::Implicit;
        // A name that the schema gives to something else stays with that.
        names.insert(header.name.clone(), item);
    }
    subtypes::add_subtypes_and_constraints(set, &mut declarations, is_reached);
    extensions::complete_and_prune(set, &mut declarations);
    let select_leaves = vec![OnceLock::new(); declarations.types.len()];
    Schema(Arc::new(View {
        set: set.clone(),
        index,
        declarations,
        names,
        supplementary: NameMap::default(),
        select_leaves,
    }))
}

impl crate::schema::Declarations {
    fn sees(&self, item: impl Into<Item>) -> bool {
        self.header(item.into()).interfacing != Interfacing::Unseen
    }
}
