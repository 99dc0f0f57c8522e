//! What a repository needs of a store: to empty it, and to fill it again.

use super::door::Event;
use super::{Cell, DELETED, Place, Record, Store};

impl Store {
    /// A store in which all its instances have been deleted, so that their ids never come to name
    /// others. It has none of their values.
    pub(crate) fn emptied(&self) -> Self {
        let mut store = Self::new(&self.schema);
        let deleted = self.records.iter().map(|record| Record {
            layout: record.layout | DELETED,
            start: 0,
        });
        store.number = self.number;
        store.records = deleted.collect();
        store.names = self.names.clone();
        store.places = self.places.clone();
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

    /// Adds an instance before anything looks at the store. No instance has `name`.
    #[inline]
    pub(crate) fn restore(&mut self, name: u64, layout: u32, cells: &[Cell], place: Place) {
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

    /// Whether it was read with signatures, and has not been edited since.
    pub(crate) fn is_as_signed(&self) -> bool {
        let envelope = &self.envelope;
        self.tracking.revision == 0 && envelope.signed_header.as_ref() == Some(&envelope.header)
    }
}
