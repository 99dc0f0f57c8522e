//! What a repository needs of a store: to empty it, and to fill it again.

use super::arena::Foreign;
use super::journal::Event;
use super::{Cell, DELETED, FilePosition, Kind, Record, Store};

impl Store {
    /// A copy of the store in which every instance is deleted, so that their ids are never reused.
    /// The copy has none of their values.
    pub(crate) fn emptied(&self) -> Self {
        let mut store = Self::new(&self.schema);
        let deleted = self.records.iter().map(|record| Record {
            layout: record.layout | DELETED,
            start: 0,
        });
        store.number = self.number;
        store.records = deleted.collect();
        store.names = self.names.clone();
        store.lines = self.lines.clone();
        store.columns = self.columns.clone();
        store.layouts = self.layouts.clone();
        store.layout_numbers = self.layout_numbers.clone();
        store.by_name.reserve(self.highest_name());
        store.tracking.revision = self.tracking.revision;
        store.tracking.events = self.tracking.events.clone();
        if let Some(events) = &mut store.tracking.events {
            events.extend(self.indices().map(Event::Deleted));
        }
        store
    }

    /// Adds an instance before anything looks at the store. `name` must be unused.
    #[inline]
    pub(crate) fn restore(&mut self, name: u64, layout: u32, cells: &[Cell], place: FilePosition) {
        let start = self.arena.block(cells);
        let index = self.push_record(Record { layout, start }, name, place);
        self.by_name.insert(name, index);
    }

    /// As [`Store::set_first_index`], before anything looks at the store.
    pub(crate) fn restore_first_index(&mut self, list: u32, first: i64) {
        if let Some(generation) = self.arena.generation(list) {
            self.first_indices.insert((list, generation), first);
        }
    }

    /// The largest name that has ever been given or referred to.
    pub(crate) fn highest_name(&self) -> u64 {
        self.by_name.fresh().map_or(u64::MAX, |fresh| fresh - 1)
    }

    /// Whether the store is in a database, and has assigned names that are not written there yet.
    pub(crate) fn has_unwritten_names(&self) -> bool {
        self.paging.revision > 0 && self.highest_name() > self.paging.highest_name
    }

    /// Whether an instance has an unwritten name no higher than `highest`.
    pub(crate) fn has_unwritten_instance_up_to(&self, highest: u64) -> bool {
        let written = self.paging.highest_name;
        let is_meant = |index| written < self.name(index) && self.name(index) <= highest;
        self.has_unwritten_names() && written < highest && self.indices().any(is_meant)
    }

    /// The positions of this store's references to unwritten names of `target`.
    pub(crate) fn references_to_unwritten(&self, target: &Store) -> Vec<u32> {
        // A name that was read from a database has been written, even if `target` has not seen it
        // yet.
        let read = self.paging.highest_referred.get(&target.number);
        let written = (target.paging.highest_name).max(read.copied().unwrap_or(0));
        let users: Vec<_> = match &self.tracking.changed {
            Some(changed) => changed
                .iter()
                .copied()
                .filter(|&it| self.contains(it))
                .collect(),
            None => self.indices().collect(),
        };
        let mut positions = Vec::new();
        for &value in users.into_iter().flat_map(|index| self.cells(index)) {
            self.arena.walk(value, &mut |cell| {
                if let Kind::Foreign(position) = cell.kind()
                    && let Foreign { store, name } = self.arena.foreign_at(position)
                    && store == target.number
                    && written < name
                    && name <= target.highest_name()
                {
                    positions.push(position);
                }
            });
        }
        positions
    }

    /// Makes references that read as unset stay unset. No value changes, so this bypasses the
    /// journal.
    pub(crate) fn cut_references(&mut self, positions: &[u32]) {
        for &position in positions {
            self.arena.cells[position as usize + 1] = self.arena.integer(Foreign::CUT as i64);
            self.forget_uses();
        }
    }

    /// Whether the store was read with signatures, and has not been edited since.
    pub(crate) fn is_as_signed(&self) -> bool {
        let metadata = &self.metadata;
        self.is_unedited() && metadata.signed_header.as_ref() == Some(&metadata.header)
    }

    pub(crate) fn is_unedited(&self) -> bool {
        self.tracking.revision == self.tracking.unedited_revision
    }

    /// To be called once every edit has been undone.
    pub(crate) fn mark_unedited(&mut self) {
        self.tracking.unedited_revision = self.tracking.revision;
    }
}
