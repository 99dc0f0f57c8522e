//! Hints about the memory that will be used next. None of them changes a value.

use super::Store;

/// How many instances ahead the cells are fetched. Their records are fetched twice as early.
const LEAD: usize = 24;

impl Store {
    /// Prefetches the instances that follow `position` in a list of instances.
    ///
    /// The instances of one entity lie scattered among the rest, in a pattern that the hardware
    /// cannot predict. Without this, a loop over getters spends over half its time waiting.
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

/// Makes room for more items, and has the system map all their pages in one call. A fault for each
/// page would take nearly twice as long.
pub(super) fn reserve_mapped<T>(items: &mut Vec<T>, more: usize) {
    items.reserve(more);
    #[cfg(target_os = "linux")]
    map(&mut items.spare_capacity_mut()[..more]);
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn map<T>(room: &mut [T]) {
    /// Where pages are larger, most calls fail, and the pages are mapped on first use.
    const PAGE: usize = 4096;
    let start = room.as_mut_ptr().cast::<u8>();
    let skipped = start.addr().next_multiple_of(PAGE) - start.addr();
    let length = size_of_val(room).saturating_sub(skipped) / PAGE * PAGE;
    if length >= 4 * PAGE {
        let first_page = start.wrapping_add(skipped).cast();
        // SAFETY: the range is within `room`, and this advice changes no byte. A kernel before
        // 5.14 refuses it, which does no harm.
        unsafe { libc::madvise(first_page, length, libc::MADV_POPULATE_WRITE) };
    }
}
