//! Storing a short text once for all the values of a batch that have it. Files repeat the same
//! names and enumeration items thousands of times.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::store::Cell;
use crate::store::arena::MAX_SHARED_TEXT;
use crate::store::batch::Batch;

const PLACES: usize = 256;

/// The latest cell for each hash of a text. All are strings, or all are enumeration items.
pub(super) struct SharedText(Box<[Cell; PLACES]>);

impl SharedText {
    pub(super) fn new() -> Self {
        Self(Box::new([Cell::UNSET; PLACES]))
    }

    /// This must be called whenever the batch loses text.
    pub(super) fn clear(&mut self) {
        self.0.fill(Cell::UNSET);
    }

    /// A cell of the batch that has this text, or else the one that `add` makes.
    #[inline(always)]
    pub(super) fn cell(
        &mut self,
        batch: &mut Batch,
        text: &[u8],
        add: impl FnOnce(&mut Batch) -> Cell,
    ) -> Cell {
        if text.len() > MAX_SHARED_TEXT {
            return add(batch);
        }
        let place = &mut self.0[FxBuildHasher.hash_one(text) as usize % PLACES];
        if !batch.arena.has_text(*place, text) {
            *place = add(batch);
        }
        *place
    }
}
