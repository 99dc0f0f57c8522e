//! Memory that is lent to the program (4.3.3).
//!
//! The standard lets a string go at the next reading. Programs often hold a few at once, so each
//! thread keeps its latest ones, and no other thread's reading ends them.

use std::collections::VecDeque;
use std::ptr;
use std::sync::atomic::AtomicPtr;

use rustc_hash::FxHashMap;

use crate::handles::{Handle, Handles};

/// How many strings, and how many arrays of blocks, a thread keeps.
const KEPT: usize = 256;
/// A larger buffer is freed when its turn comes again.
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
    /// Each twice, because the program may write to the one that it has.
    arrays: VecDeque<[Vec<Handle>; 2]>,
}

impl ReturnedBuffers {
    #[inline]
    fn of_this_thread(&mut self) -> &mut Lent {
        // Its address tells running threads apart, and a later thread takes over what one has left.
        thread_local!(static MARK: u8 = const { 0 });
        let thread = MARK.with(|mark| ptr::from_ref(mark).addr());
        self.threads.entry(thread).or_default()
    }

    /// Makes sure that the next `count` strings last together.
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

    /// An array of blocks for C, with a null one at its end. They are deleted when it goes.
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
    /// Laid out as plain pointers are, and unlike those `Send`.
    pointers: Vec<AtomicPtr<u8>>,
}

impl Names {
    /// Ends what it lent before.
    pub(crate) fn lend(&mut self, names: &[String]) -> *mut *mut u8 {
        let strings = names.iter().map(|name| format!("{name}\0").into_bytes());
        self.strings = strings.collect();
        let pointers = self.strings.iter_mut().map(Vec::as_mut_ptr);
        self.pointers = (pointers.chain([ptr::null_mut()]).map(AtomicPtr::new)).collect();
        self.pointers.as_mut_ptr().cast()
    }
}
