//! A store as pages: the file metadata, and then runs of a few instances each, in the store's order.
//!
//! An instance stays in its page permanently, and new instances join the last page. So a page is a
//! range of indices, a change touches one page, and every reader has the instances in one order.

mod read;
mod update;

use std::ops::Range;

pub(crate) use self::read::Loader;
pub(crate) use self::update::{catch_up, highest_referred};
use super::bytes::{Output, checksum};
use super::instances::Encoder;
use super::metadata;
use crate::Result;
use crate::ids::StoreId;
use crate::store::Store;
use crate::store::paging::{Span, Summary};

/// A page takes no more instances once it would exceed either of these limits.
const PAGE_BYTES: usize = 16_000;
const PAGE_INSTANCES: usize = 512;

/// The number of the page with the file metadata.
const METADATA: usize = 0;

pub(crate) struct Page {
    pub(super) number: usize,
    pub(super) data: Vec<u8>,
    pub(super) checksum: u32,
}

impl Page {
    fn new(model: u64, number: usize, data: Vec<u8>) -> Self {
        Self {
            number,
            checksum: Self::checksum_of(model, number, &data),
            data,
        }
    }

    pub(super) fn checksum_of(model: u64, number: usize, data: &[u8]) -> u32 {
        checksum([model as i64, number as i64], &[data])
    }
}

/// The pages that bring a repository up to date with a store.
pub(crate) struct Changes {
    pub(crate) pages: Vec<Page>,
    pub(crate) summary: Summary,
    pub(crate) links: Vec<StoreId>,
    spans: Vec<(usize, Span)>,
}

impl Changes {
    /// `key` is the model's key.
    pub(crate) fn of(store: &Store, key: u64, has_new_header: bool) -> Result<Self> {
        let paging = &store.paging;
        let mut packer = Packer {
            store,
            key,
            changes: Self {
                pages: Vec::new(),
                summary: Summary {
                    instances: store.len() as u64,
                    ..paging.summary
                },
                links: paging.links.clone(),
                spans: Vec::new(),
            },
        };
        if paging.spans.is_empty() {
            packer.whole()?;
        } else {
            packer.changed(has_new_header)?;
        }
        Ok(packer.changes)
    }

    /// Tells the store that the pages have been committed.
    pub(crate) fn record(self, store: &mut Store) {
        let paging = &mut store.paging;
        (paging.summary, paging.links) = (self.summary, self.links);
        for (number, span) in self.spans {
            paging.set(number, span);
        }
    }
}

struct Packer<'s> {
    store: &'s Store,
    key: u64,
    changes: Changes,
}

impl Packer<'_> {
    fn whole(&mut self) -> Result<()> {
        self.emit(METADATA, metadata::write(self.store)?, 0, 0);
        let mut start = 0;
        for (section, &end) in (1..).zip(&self.store.metadata.section_ends) {
            self.append(start..end, section);
            start = end;
        }
        self.append(start..self.store.index_limit(), 0);
        Ok(())
    }

    fn changed(&mut self, has_new_header: bool) -> Result<()> {
        let (store, paging) = (self.store, &self.store.paging);
        let changed = || store.changed();
        let sections = &store.metadata.sections;
        if has_new_header
            || !sections.signatures.is_empty()
            || (!sections.anchors.is_empty() && changed().any(|index| !store.contains(index)))
        {
            let end = paging.spans[METADATA].end;
            self.emit(METADATA, metadata::write(store)?, end, 0);
        }
        let old = changed().take_while(|&index| index < paging.end());
        let mut numbers: Vec<_> = old
            .map(|index| paging.spans.partition_point(|span| span.end <= index))
            .collect();
        let mut new = paging.end()..store.index_limit();
        let last = paging.spans.len() - 1;
        let fills_last = last != METADATA
            && paging.spans[last].section == 0
            && new.clone().any(|index| store.contains(index));
        numbers.extend(fills_last.then_some(last));
        numbers.dedup();
        for number in numbers {
            let section = paging.spans[number].section;
            let spare = if fills_last && number == last {
                new.end
            } else {
                0
            };
            let end = self.pack(number, section, paging.range(number), spare);
            new.start = new.start.max(end);
        }
        self.append(new, 0);
        Ok(())
    }

    /// Makes new pages.
    fn append(&mut self, indices: Range<u32>, section: u32) {
        let mut start = indices.start;
        while let Some(first) = (start..indices.end).find(|&index| self.store.contains(index)) {
            let number = self.changes.summary.pages as usize;
            start = self.pack(number, section, first..first + 1, indices.end);
        }
    }

    /// Makes a page of `indices`, and of later instances up to `limit` while there is room. Returns
    /// where the page ends.
    fn pack(&mut self, number: usize, section: u32, indices: Range<u32>, limit: u32) -> u32 {
        let store = self.store;
        let links = &mut self.changes.links;
        let mut encoder = Encoder { store, links };
        let mut data = Vec::with_capacity(PAGE_BYTES + PAGE_BYTES / 16);
        data.number(section.into());
        let (mut end, mut count) = (indices.end, 0);
        for index in (indices.start..limit.max(end)).filter(|&index| store.contains(index)) {
            let length = data.len();
            encoder.instance(&mut data, index);
            count += 1;
            if index >= indices.end && (data.len() > PAGE_BYTES || count > PAGE_INSTANCES) {
                data.truncate(length);
                break;
            }
            end = end.max(index + 1);
        }
        data.shrink_to_fit();
        self.emit(number, data, end, section);
        end
    }

    fn emit(&mut self, number: usize, data: Vec<u8>, end: u32, section: u32) {
        let page = Page::new(self.key, number, data);
        let span = Span {
            end,
            section,
            checksum: page.checksum,
        };
        let summary = &mut self.changes.summary;
        match self.store.paging.spans.get(number) {
            Some(old) => summary.seal = summary.seal.wrapping_sub(old.checksum),
            None => summary.pages += 1,
        }
        summary.seal = summary.seal.wrapping_add(page.checksum);
        self.changes.spans.push((number, span));
        self.changes.pages.push(page);
    }
}
