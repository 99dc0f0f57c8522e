//! Prefetching the memory that a walk through an extent will read.
//!
//! The instances of one entity lie scattered among the rest, in a pattern that the hardware cannot
//! predict. Without this, a loop over getters spends over half its time waiting for memory.

use super::Store;

/// How many instances ahead the cells are fetched. Their records are fetched twice as early.
const LEAD: usize = 24;

impl Store {
    /// Prefetches the instances that follow `position` in a list of instances.
    #[inline(always)]
    pub(crate) fn prefetch(&self, indices: &[u32], position: usize) {
        let Some(&far) = indices.get(position + 2 * LEAD) else {
            return;
        };
        fetch(self.records.as_ptr().wrapping_add(far as usize));
        if let Some(record) = self.records.get(indices[position + LEAD] as usize) {
            let cells = self.arena.cells.as_ptr();
            let first = cells.wrapping_add(record.start as usize);
            fetch(first);
            // The members of an instance's aggregates are stored just before its own cells.
            fetch(first.wrapping_sub(4));
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
#[inline(always)]
fn fetch<T>(address: *const T) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 processor has SSE, and a prefetch cannot fault at any address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}

#[cfg(not(target_arch = "x86_64"))]
fn fetch<T>(_: *const T) {}
