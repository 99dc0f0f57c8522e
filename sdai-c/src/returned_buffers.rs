//! Memory that is lent to the program (4.3.3).
//!
//! The standard lets a returned string expire at the next read. Programs often hold a few at once,
//! so each thread keeps its latest strings, and reads on other threads do not free them.

use std::collections::VecDeque;
use std::ptr;
use std::sync::atomic::AtomicPtr;

use rustc_hash::FxHashMap;

use crate::handles::{Handle, Handles};

/// How many strings, and how many arrays of blocks, a thread keeps.
const KEPT: usize = 256;
/// A larger buffer is freed instead of being reused.
const MAX_REUSED_BYTES: usize = 4096;

#[derive(Default)]
pub(crate) struct ReturnedBuffers {
    threads: FxHashMap<usize, Lent>,
}

#[derive(Default)]
struct Lent {
    strings: VecDeque<Vec<u8>>,
    /// The most strings that one call has asked for.
    largest_batch: usize,
    /// Each array is kept twice, because the program may write to its copy.
    arrays: VecDeque<[Vec<Handle>; 2]>,
}

impl ReturnedBuffers {
    #[inline]
    fn of_this_thread(&mut self) -> &mut Lent {
        // The address of `MARK` tells running threads apart. A later thread may take over the
        // buffers of one that has ended.
        thread_local!(static MARK: u8 = const { 0 });
        let thread = MARK.with(|mark| ptr::from_ref(mark).addr());
        self.threads.entry(thread).or_default()
    }

    /// Makes sure that the next `count` strings are valid at the same time.
    pub(crate) fn expect_strings(&mut self, count: usize) {
        let lent = self.of_this_thread();
        lent.largest_batch = lent.largest_batch.max(count);
    }

    /// A string for C, whose bytes `fill` appends.
    #[inline]
    pub(crate) fn string(&mut self, fill: impl FnOnce(&mut Vec<u8>)) -> *mut u8 {
        let lent = self.of_this_thread();
        let is_full = lent.strings.len() >= KEPT.max(lent.largest_batch);
        let oldest = lent.strings.pop_front_if(|_| is_full);
        let reused = oldest.filter(|buffer| buffer.capacity() <= MAX_REUSED_BYTES);
        let mut buffer = reused.unwrap_or_default();
        buffer.clear();
        fill(&mut buffer);
        buffer.push(0);
        let string = buffer.as_mut_ptr();
        lent.strings.push_back(buffer);
        string
    }

    /// An array of blocks for C, ended by a null handle. The blocks are deleted when the array is
    /// freed.
    pub(crate) fn blocks(&mut self, mut blocks: Vec<Handle>, handles: &mut Handles) -> *mut Handle {
        let arrays = &mut self.of_this_thread().arrays;
        if arrays.len() >= KEPT
            && let Some([oldest, _]) = arrays.pop_front()
        {
            oldest.into_iter().for_each(|block| handles.remove(block));
        }
        blocks.push(Handle::NULL);
        let array = blocks.as_mut_ptr();
        arrays.push_back([blocks.clone(), blocks]);
        array
    }
}

/// A vector of strings for C, with a null pointer at its end.
#[derive(Default)]
pub(crate) struct Names {
    strings: Vec<Vec<u8>>,
    /// Has the layout of plain pointers, but unlike them is `Send`.
    pointers: Vec<AtomicPtr<u8>>,
}

impl Names {
    /// Lends the names to C, and frees the names that were lent before.
    pub(crate) fn lend(&mut self, names: &[String]) -> *mut *mut u8 {
        let strings = names.iter().map(|name| format!("{name}\0").into_bytes());
        self.strings = strings.collect();
        let pointers = self.strings.iter_mut().map(Vec::as_mut_ptr);
        self.pointers = (pointers.chain([ptr::null_mut()]).map(AtomicPtr::new)).collect();
        self.pointers.as_mut_ptr().cast()
    }
}
