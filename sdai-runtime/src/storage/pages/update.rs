//! Bringing other writers' changes into a loaded store. The changes pass through the journal, value
//! by value, so the ids of instances and of unchanged aggregates stay valid.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{METADATA, Page};
use crate::ids::StoreId;
use crate::storage::bytes::{Input, malformed};
use crate::storage::directory::ModelEntry;
use crate::storage::instances::{Encoder, Heads, Values};
use crate::storage::metadata;
use crate::store::metadata::Scope;
use crate::store::paging::Span;
use crate::store::uses::{Target, Use};
use crate::store::{Arena, Cell, Store};
use crate::{Result, Schema};

/// An instance as it is stored now.
struct Stored<'p> {
    index: u32,
    values: Vec<&'p [u8]>,
    scope: Scope,
}

/// Applies the changed `pages`, which must be in order. Fails if they do not follow from what the
/// store has, as when a backup has been restored. The store is then unusable.
pub(crate) fn catch_up(store: &mut Store, pages: &[Page], entry: &ModelEntry) -> Result<()> {
    let mut update = Update {
        heads: Heads::new(&store.schema),
        values: Values {
            links: store.paging.links.clone(),
            ..Values::default()
        },
        first_open_page: store.paging.spans.len().saturating_sub(1),
        stored: Vec::new(),
        deleted: Vec::new(),
        store,
    };
    // Every instance must exist before a value can refer to it.
    for page in pages {
        update.survey(page)?;
    }
    update.apply()?;
    if store.paging.summarize(store.len()) != entry.summary || !store.has_sound_scopes() {
        return Err(malformed());
    }
    entry.describe(store);
    Ok(())
}

/// The highest name in each other store that pages refer to.
pub(crate) fn highest_referred(
    schema: &Schema,
    links: &[StoreId],
    pages: &[Page],
) -> Result<FxHashMap<StoreId, u64>> {
    let (mut heads, mut scratch) = (Heads::new(schema), Store::new(schema));
    let mut values = Values {
        links: links.to_vec(),
        ..Values::default()
    };
    for page in pages.iter().filter(|page| page.number != METADATA) {
        let input = &mut Input(&page.data);
        let _section = input.small()?;
        scratch.arena = Arena::default();
        while !input.0.is_empty() {
            let slots = heads.read(input)?.layout.slots.len();
            values.read(input, &mut scratch, slots, 0)?;
            values.stack.clear();
        }
    }
    Ok(scratch.paging.highest_referred)
}

struct Update<'s, 'p> {
    store: &'s mut Store,
    heads: Heads,
    values: Values,
    /// The pages before this one cannot have gained an instance.
    first_open_page: usize,
    stored: Vec<Stored<'p>>,
    deleted: Vec<u32>,
}

impl<'p> Update<'_, 'p> {
    fn survey(&mut self, page: &'p Page) -> Result<()> {
        let paging = &self.store.paging;
        let mut span = match paging.spans.get(page.number) {
            Some(&span) => span,
            None if page.number == paging.spans.len() => Span {
                end: paging.end(),
                ..Span::default()
            },
            None => return Err(malformed()),
        };
        span.checksum = page.checksum;
        self.store.paging.set(page.number, span);
        if page.number == METADATA {
            return metadata::read(&page.data, self.store);
        }
        let input = &mut Input(&page.data);
        if input.small()? != span.section {
            return Err(malformed());
        }
        let mut kept = FxHashSet::default();
        let mut scratch = Store::new(&self.store.schema);
        while !input.0.is_empty() {
            let stored = self.instance(input, page.number, &kept, &mut scratch)?;
            kept.insert(stored.index);
            self.stored.push(stored);
        }
        let range = self.store.paging.range(page.number);
        let gone = range.filter(|index| self.store.contains(*index) && !kept.contains(index));
        self.deleted.extend(gone);
        Ok(())
    }

    /// Finds or creates the next instance of a page, and skips its values. `kept` are the instances
    /// before it.
    fn instance(
        &mut self,
        input: &mut Input<'p>,
        page: usize,
        kept: &FxHashSet<u32>,
        scratch: &mut Store,
    ) -> Result<Stored<'p>> {
        let store = &mut *self.store;
        let head = self.heads.read(input)?;
        let slots = head.layout.slots.len();
        // A substitute has the name of an instance that has left its page, or had another type.
        let is_substituted = |old: u32| match store.paging.range(page).contains(&old) {
            true => !kept.contains(&old) && store.layout(old).shape != head.layout.shape,
            false => self.deleted.binary_search(&old).is_ok(),
        };
        let index = match store.by_name.get(head.name) {
            Some(index) if !is_substituted(index) => index,
            old if page >= self.first_open_page => {
                store.ensure_room_for_instances(1)?;
                if let Some(old) = old {
                    store.vacate(old);
                }
                let index = store.insert(head.name, head.layout, &vec![Cell::UNSET; slots]);
                if let Some(old) = old {
                    store.redirect(Target::Local(old), Some(Target::Local(index)));
                }
                store.paging.spans[page].end = index + 1;
                index
            }
            _ => return Err(malformed()),
        };
        if !store.paging.range(page).contains(&index)
            || store.layout(index).shape != head.layout.shape
        {
            return Err(malformed());
        }
        let mut values = Vec::with_capacity(slots);
        for _ in 0..slots {
            let before = input.0;
            self.values.read(input, scratch, 1, 0)?;
            values.push(&before[..before.len() - input.0.len()]);
        }
        self.values.stack.clear();
        self.values.arrays.clear();
        Ok(Stored {
            index,
            values,
            scope: head.scope.unwrap_or_default(),
        })
    }

    fn apply(mut self) -> Result<()> {
        let mut scopes = Vec::new();
        let mut present = Vec::new();
        for stored in std::mem::take(&mut self.stored) {
            let user = stored.index;
            for (slot, value) in (0..).zip(stored.values) {
                present.clear();
                let (store, links) = (&*self.store, &mut self.values.links);
                Encoder { store, links }.value(&mut present, store.cells(user)[slot as usize]);
                if present != value {
                    self.put(Use { user, slot }, value)?;
                }
            }
            scopes.push((user, stored.scope));
        }
        // Those that have a substitute are gone already.
        self.deleted.retain(|&index| self.store.contains(index));
        scopes.extend(self.deleted.iter().map(|&index| (index, Scope::default())));
        self.store.replace_scopes(scopes);
        for index in self.deleted {
            self.store.delete(index);
        }
        Ok(())
    }

    fn put(&mut self, site: Use, value: &[u8]) -> Result<()> {
        self.store.arena.ensure_room(2 * value.len(), value.len())?;
        self.values.read(&mut Input(value), self.store, 1, 0)?;
        let cell = self.values.stack.pop().ok_or_else(malformed)?;
        self.store.put(site, cell);
        for (list, first) in self.values.arrays.drain(..) {
            self.store.set_first_index(site.user, list, first);
        }
        Ok(())
    }
}
