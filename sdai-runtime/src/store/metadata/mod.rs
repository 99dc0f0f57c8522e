//! All that a model keeps of its file besides the instances.

pub(crate) mod header;
pub(crate) mod origin;
mod record;
mod sections;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::header::Header;
use self::origin::Origin;
pub use self::record::{Parameter, Record};
pub use self::sections::{Anchor, DataSection, ExternalReference, Sections};
use crate::Diagnostic;
use crate::store::{Cell, Store};

#[derive(Clone, Debug, Default)]
pub(crate) struct FileMetadata {
    pub(crate) header: Header,
    pub(crate) sections: Sections,
    /// The position in `sections.references` of each name, and whether it names a value. The index
    /// is built on first use, so whatever replaces those references later must clear it.
    pub(crate) reference_index: OnceLock<FxHashMap<(bool, u64), usize>>,
    /// For each data section, the index after its last instance. Instances beyond the last of them
    /// were created later.
    pub(crate) section_ends: Vec<u32>,
    /// The section that created instances are written in: the last one of the model's own schema.
    pub(crate) home_section: usize,
    /// The scopes, by their owners' names. They must form a forest.
    pub(crate) scopes: BTreeMap<u64, Scope>,
    /// The header as it was read, if there are signatures that a change to it would invalidate.
    pub(crate) signed_header: Option<Header>,
    /// Whether the model was read with no schema.
    pub(crate) is_untyped: bool,
    /// The zip archives that the model came from. A repository does not keep these.
    pub(crate) origins: Vec<Origin>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// An `&SCOPE` block. Deleted instances are skipped when the scope is written, and the members of a
/// scope whose owner is gone are written outside it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Scope {
    /// The instances directly in the scope, the owners of nested scopes included.
    pub(crate) members: Vec<u64>,
    pub(crate) exports: Vec<u64>,
}

/// A data section, and the indices of its instances: those that were read, then any created since.
pub(crate) struct Stretch {
    pub(crate) section: DataSection,
    pub(crate) indices: [Range<u32>; 2],
}

impl Store {
    /// The entry of the REFERENCE section that a value names, if it is such a `#12` or `@12`.
    pub(crate) fn external_reference(&self, cell: Cell) -> Option<&ExternalReference> {
        match self.arena.value_name_of(cell) {
            Some(name) => self.reference_entry(true, name),
            None => self.reference_entry(false, self.arena.name_of(cell)?),
        }
    }

    /// The entry for `#name`, or for `@name` if `is_value`.
    pub(crate) fn reference_entry(&self, is_value: bool, name: u64) -> Option<&ExternalReference> {
        let references = &self.metadata.sections.references;
        if references.is_empty() {
            return None;
        }
        let index = self.metadata.reference_index.get_or_init(|| {
            let keys = references.iter().map(|entry| (entry.is_value, entry.name));
            keys.enumerate()
                .map(|(position, key)| (key, position))
                .rev()
                .collect()
        });
        references.get(*index.get(&(is_value, name))?)
    }

    /// The instances that an anchor names, so that other files can refer to them.
    pub(crate) fn anchored(&self) -> Vec<u32> {
        let (mut open, mut found) = (Vec::new(), Vec::new());
        for anchor in &self.metadata.sections.anchors {
            open.push(&anchor.item);
            open.extend(anchor.tags.iter().map(|(_, item)| item));
        }
        while let Some(parameter) = open.pop() {
            match parameter {
                Parameter::Reference(name) => found.extend(self.by_name.get(*name)),
                other => open.extend(other.members()),
            }
        }
        found
    }

    /// The model's data sections. There is at least one.
    pub(crate) fn stretches(&self) -> Vec<Stretch> {
        let metadata = &self.metadata;
        let created = metadata.section_ends.last().copied().unwrap_or(0)..self.index_limit();
        let mut sections = metadata.sections.data.clone();
        sections.resize_with(sections.len().max(1), DataSection::default);
        let mut start = 0;
        let stretch = |(number, section)| {
            let end = metadata
                .section_ends
                .get(number)
                .map_or(start, |&end: &u32| end);
            let is_home = number == metadata.home_section;
            let created = if is_home { created.clone() } else { 0..0 };
            let indices = [std::mem::replace(&mut start, end)..end, created];
            Stretch { section, indices }
        };
        sections.into_iter().enumerate().map(stretch).collect()
    }

    /// The deleted instances that an anchor or an export list may still name.
    pub(crate) fn deleted_names(&self) -> FxHashSet<u64> {
        if self.metadata.sections.anchors.is_empty() && self.metadata.scopes.is_empty() {
            return FxHashSet::default();
        }
        let deleted = (0..self.index_limit()).filter(|&index| !self.contains(index));
        let names = deleted.map(|index| self.name(index));
        names
            .filter(|&name| self.by_name.get(name).is_none())
            .collect()
    }
}
