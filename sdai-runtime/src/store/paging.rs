//! What a store remembers of the pages that hold it in a repository.

use crate::ids::StoreId;
use std::ops::Range;

use rustc_hash::FxHashMap;

/// What a store remembers of a page.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    /// The index after the page's last instance. A page begins where the previous page ends.
    pub(crate) end: u32,
    /// Which data section the page is in, counted from 1. 0 for instances that no file had.
    pub(crate) section: u32,
    pub(crate) checksum: u32,
}

/// What a model's row says of its pages, so that a missing or stale page is noticed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub(crate) instances: u64,
    pub(crate) pages: u64,
    /// The sum of the pages' checksums.
    pub(crate) seal: u32,
}

/// The state of a store relative to its repository. All zero for a store that has never been
/// written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Paging {
    /// The commit of the repository that last changed the model, as far as the store knows.
    pub(crate) revision: i64,
    /// The version of the contents at that commit.
    pub(crate) version: u64,
    /// The store's own count of changes when it had that version.
    pub(crate) clean_at: u64,
    pub(crate) summary: Summary,
    /// The stores that the pages refer to, by position in this list. No entry is ever removed.
    pub(crate) links: Vec<StoreId>,
    /// The highest instance name that the repository has for the model.
    pub(crate) highest_name: u64,
    /// The highest name in each other store that the pages referred to when they were read.
    pub(crate) highest_referred: FxHashMap<StoreId, u64>,
    /// Empty until the store is loaded.
    pub(crate) spans: Vec<Span>,
}

impl Paging {
    pub(crate) fn end(&self) -> u32 {
        self.spans.last().map_or(0, |span| span.end)
    }

    pub(crate) fn range(&self, number: usize) -> Range<u32> {
        self.spans[number - 1].end..self.spans[number].end
    }

    /// Replaces a span, or adds the next one.
    pub(crate) fn set(&mut self, number: usize, span: Span) {
        if number == self.spans.len() {
            self.spans.push(Span::default());
        }
        self.spans[number] = span;
    }

    /// What the summary must be, if these are all the pages.
    pub(crate) fn summarize(&self, instances: usize) -> Summary {
        let checksums = self.spans.iter().map(|span| span.checksum);
        Summary {
            instances: instances as u64,
            pages: self.spans.len() as u64,
            seal: checksums.fold(0, u32::wrapping_add),
        }
    }
}
