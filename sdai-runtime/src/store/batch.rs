//! Filling a store in bulk, before anything looks at it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use super::prefetch::reserve_mapped;
use super::{Arena, Cell, FilePosition, NameTable, Record, Store};
use crate::Result;
use crate::schema::layout::Layout;

/// How many cells a thread links at a time.
const CELLS_PER_PIECE: usize = 1 << 16;

/// One instance of a [`Batch`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct BatchedInstance {
    pub(crate) name: u64,
    /// An index into `Batch::layouts`.
    pub(crate) layout: u32,
    /// Where `Arena::block` put the instance's cells, one for each slot.
    pub(crate) start: u32,
    pub(crate) place: FilePosition,
}

/// Instances that were decoded together, on any thread. References are still names.
#[derive(Default)]
pub(crate) struct Batch {
    pub(crate) arena: Arena,
    pub(crate) layouts: Vec<Arc<Layout>>,
    pub(crate) entries: Vec<BatchedInstance>,
}

impl Batch {
    /// Empties the batch for reuse. The batch keeps its memory and its layouts.
    pub(crate) fn clear(&mut self) {
        self.arena.cells.clear();
        self.arena.text.clear();
        self.entries.clear();
    }
}

impl Store {
    /// Adds the instances of a batch. An instance whose name is taken is left out, and passed to
    /// `repeated` with the position of the instance that has the name.
    pub(crate) fn append(
        &mut self,
        batch: &Batch,
        mut repeated: impl FnMut(&BatchedInstance, FilePosition),
    ) -> Result<()> {
        let Batch {
            arena,
            layouts,
            entries,
        } = batch;
        self.arena
            .ensure_room(arena.cells.len(), arena.text.len())?;
        self.ensure_room_for_instances(entries.len())?;
        let (cells, bytes) = (self.arena.cells.len(), self.arena.text.len());
        reserve_mapped(&mut self.arena.cells, arena.cells.len());
        self.arena
            .cells
            .extend(arena.cells.iter().map(|cell| cell.relocated(cells, bytes)));
        self.arena.text.push_str(&arena.text);
        self.arena.shared_text_end = self.arena.text.len();

        let mut numbers = vec![None; layouts.len()];
        for entry in entries {
            if let Some(first) = self.by_name.get(entry.name) {
                repeated(entry, self.place(first));
                continue;
            }
            let at = entry.layout as usize;
            let record = Record {
                layout: *numbers[at].get_or_insert_with(|| self.intern_layout(&layouts[at])),
                start: entry.start + cells as u32,
            };
            let index = self.push_record(record, entry.name, entry.place);
            self.by_name.insert(entry.name, index);
        }
        Ok(())
    }

    /// Adds a constructed entity value to a scratch store. No file has it, so its name is 0.
    pub(crate) fn add_nameless(&mut self, layout: &Arc<Layout>, cells: &[Cell]) -> u32 {
        let record = Record {
            layout: self.intern_layout(layout),
            start: self.arena.block(cells),
        };
        self.push_record(record, 0, FilePosition::default())
    }

    /// Turns names into references, once every batch is in. Returns whether any `#12` or `@12` is
    /// left unresolved.
    pub(crate) fn link(&mut self) -> bool {
        self.link_on(1)
    }

    /// As [`Store::link`], on up to `threads` threads.
    pub(crate) fn link_on(&mut self, threads: usize) -> bool {
        let (cells, names) = (&mut self.arena.cells, &self.by_name);
        let helpers = (1..threads).take(cells.len() / (4 * CELLS_PER_PIECE));
        let pieces = Mutex::new(cells.chunks_mut(CELLS_PER_PIECE));
        let has_names_left = AtomicBool::new(false);
        let next = || pieces.lock().ok()?.next();
        let work = || {
            while let Some(piece) = next() {
                has_names_left.fetch_or(!link_known(piece, names), Ordering::Relaxed);
            }
        };
        if helpers.len() == 0 {
            // Avoid `thread::scope` here. It gives the calling thread a handle, which the main
            // thread of a C program never frees.
            work();
        } else {
            thread::scope(|scope| {
                // If a thread cannot be started, the other threads do its share.
                helpers.for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, work)));
                work();
            });
        }
        has_names_left.into_inner() && self.link_rest()
    }

    /// Handles the names that are too long for a cell, and the names that no instance has.
    fn link_rest(&mut self) -> bool {
        let mut is_dangling = false;
        for at in 0..self.arena.cells.len() {
            let Some(name) = self.arena.name_of(self.arena.cells[at]) else {
                is_dangling |= self.arena.value_name_of(self.arena.cells[at]).is_some();
                continue;
            };
            if let Some(index) = self.by_name.get(name) {
                self.arena.cells[at] = Cell::reference(index);
            } else {
                // Otherwise, in the written file, this reference would point to a new instance with
                // this name.
                self.by_name.reserve(name);
                is_dangling = true;
            }
        }
        is_dangling
    }

    /// Puts another spelling of the same value into a slot.
    pub(crate) fn respell(&mut self, index: u32, slot: usize, cell: Cell) {
        self.arena.cells[self.records[index as usize].start as usize + slot] = cell;
    }

    pub(crate) fn ensure_room_for_instances(&self, count: usize) -> Result<()> {
        if self.records.len() + count >= super::DELETED as usize {
            let message = "the model is past the limit of 2 billion instances";
            return Err(crate::Error::new(crate::ErrorCode::System, message));
        }
        Ok(())
    }
}

/// Whether every name has become a reference.
fn link_known(cells: &mut [Cell], names: &NameTable) -> bool {
    let mut is_complete = true;
    for cell in cells {
        match cell.as_name().map(|name| names.get(name)) {
            Some(Some(index)) => *cell = Cell::reference(index),
            Some(None) => is_complete = false,
            None => is_complete &= !cell.may_spell_name(),
        }
    }
    is_complete
}

/// A batch is not part of a store yet, so its reader may still change what it has added.
impl Batch {
    /// Drops all that was added since the batch's arena had this [size](Arena::size).
    pub(crate) fn truncate_arena(&mut self, (cells, text): (usize, usize)) {
        self.arena.cells.truncate(cells);
        self.arena.text.truncate(text);
    }

    /// Turns the text that `add` puts into the arena to upper case.
    #[inline]
    pub(crate) fn in_capitals(&mut self, add: impl FnOnce(&mut Arena) -> Cell) -> Cell {
        let start = self.arena.text.len();
        let cell = add(&mut self.arena);
        self.arena.text[start..].make_ascii_uppercase();
        cell
    }
}
