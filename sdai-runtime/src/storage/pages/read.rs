//! Filling a store from all its pages.

use super::METADATA;
use crate::Result;
use crate::storage::bytes::{Input, malformed};
use crate::storage::directory::ModelEntry;
use crate::storage::instances::{Heads, Values};
use crate::storage::{damaged, metadata};
use crate::store::Store;
use crate::store::paging::Span;

pub(crate) struct Loader {
    store: Store,
    heads: Heads,
    values: Values,
    /// The store's number for each kind of head.
    layouts: Vec<Option<u32>>,
}

impl Loader {
    /// `placeholder` is the store of a model that is not loaded.
    pub(crate) fn new(placeholder: &Store) -> Self {
        let mut store = placeholder.emptied();
        store.paging = placeholder.paging.clone();
        Self {
            heads: Heads::new(&store.schema),
            values: Values {
                links: store.paging.links.clone(),
                ..Values::default()
            },
            layouts: Vec::new(),
            store,
        }
    }

    /// Takes the next page.
    pub(crate) fn page(&mut self, number: usize, data: &[u8], checksum: u32) -> Result<()> {
        if number != self.store.paging.spans.len() {
            return Err(damaged("a page is missing"));
        }
        let mut section = 0;
        if number == METADATA {
            metadata::read(data, &mut self.store)?;
        } else {
            self.store.arena.ensure_room(2 * data.len(), data.len())?;
            self.store.ensure_room_for_instances(data.len())?;
            let input = &mut Input(data);
            section = input.small()?;
            while !input.0.is_empty() {
                self.instance(input)?;
            }
        }
        let span = Span {
            end: self.store.index_limit(),
            section,
            checksum,
        };
        self.store.paging.set(number, span);
        Ok(())
    }

    #[inline]
    fn instance(&mut self, input: &mut Input<'_>) -> Result<()> {
        let (store, values) = (&mut self.store, &mut self.values);
        let head = self.heads.read(input)?;
        if store.by_name.get(head.name).is_some() {
            return Err(malformed());
        }
        if head.kind >= self.layouts.len() {
            self.layouts.resize(head.kind + 1, None);
        }
        let layout = &mut self.layouts[head.kind];
        let layout = *layout.get_or_insert_with(|| store.intern_layout(head.layout));
        values.read(input, store, head.layout.slots.len(), 0)?;
        store.restore(head.name, layout, &values.stack, head.place);
        values.stack.clear();
        if let Some(scope) = head.scope {
            store.metadata.scopes.insert(head.name, scope);
        }
        Ok(())
    }

    pub(crate) fn finish(self, entry: &ModelEntry) -> Result<Store> {
        let mut store = self.store;
        if store.paging.summarize(store.len()) != entry.summary || entry.summary.pages == 0 {
            return Err(damaged("a page is missing or out of date"));
        }
        store.link();
        for (list, first) in self.values.arrays {
            store.restore_first_index(list, first);
        }
        if !store.has_sound_scopes() {
            return Err(malformed());
        }
        store.metadata.section_ends = section_ends(&store)?;
        entry.describe(&mut store);
        Ok(store)
    }
}

fn section_ends(store: &Store) -> Result<Vec<u32>> {
    let mut ends = vec![0; store.metadata.sections.data.len()];
    for span in store.paging.spans.iter().filter(|span| span.section > 0) {
        *(ends.get_mut(span.section as usize - 1)).ok_or_else(malformed)? = span.end;
    }
    for at in 1..ends.len() {
        ends[at] = ends[at].max(ends[at - 1]);
    }
    Ok(ends)
}
