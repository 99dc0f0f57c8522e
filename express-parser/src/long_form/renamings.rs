//! RENAMED attributes. The EXPRESS of 1994 lacks them, so they go back to their first names.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Attribute, AttributeId, Schema};

pub(super) struct Renamings<'a> {
    schema: &'a Schema,
    /// The original attributes whose first name an entity also has for another. They stay RENAMED.
    kept: FxHashSet<AttributeId>,
    /// The new names that become derived attributes, in lower case.
    derived: FxHashSet<String>,
}

impl<'a> Renamings<'a> {
    pub(super) fn of(schema: &'a Schema) -> Self {
        let key = |attribute: &Attribute| attribute.name().to_ascii_lowercase();
        let original = |attribute: &Attribute| schema.attribute(attribute.original());
        let is_renamed = |own: &&Attribute| !own.name().eq_ignore_ascii_case(original(own).name());
        let mut kept = FxHashSet::default();
        for entity in schema.entities() {
            let all = || schema.0.declarations.all_attributes(entity.id());
            if !all().any(|attribute| is_renamed(&attribute)) {
                continue;
            }
            let mut meanings = FxHashMap::<_, FxHashSet<_>>::default();
            for attribute in all() {
                meanings
                    .entry(key(attribute))
                    .or_default()
                    .insert(attribute.original());
            }
            let originals = all().filter(is_renamed).map(original);
            let is_shared =
                |first: &&Attribute| meanings.get(&key(first)).is_some_and(|all| all.len() > 1);
            kept.extend(originals.filter(is_shared).map(Attribute::id));
        }
        let all = schema.entities().flat_map(|entity| entity.attributes());
        let derived = all
            .filter(is_renamed)
            .filter(|own| !kept.contains(&own.original()));
        Self {
            schema,
            derived: derived.map(key).collect(),
            kept,
        }
    }

    /// The first name of an attribute, unless it stays RENAMED.
    pub(super) fn first_name(&self, attribute: &Attribute) -> Option<&'a str> {
        let original = attribute.original();
        (!self.kept.contains(&original)).then(|| self.schema.attribute(original).name())
    }

    pub(super) fn becomes_derived(&self, name: &str) -> bool {
        self.derived.contains(&name.to_ascii_lowercase())
    }
}
