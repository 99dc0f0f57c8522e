//! From an instance's name (`#12`) to its index.

use rustc_hash::FxHashMap;

const VACANT: u32 = u32::MAX;
/// The dense table may be this many times as long as there are names, so that memory grows with the
/// data and not with the largest name.
const MAX_SPARSENESS: usize = 8;
const ALWAYS_DENSE: usize = 1 << 16;

#[derive(Clone, Debug, Default)]
pub(crate) struct NameTable {
    dense: Vec<u32>,
    sparse: FxHashMap<u64, u32>,
    len: usize,
    /// The largest name that has ever been given or referred to.
    highest: u64,
}

impl NameTable {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn get(&self, name: u64) -> Option<u32> {
        match usize::try_from(name).ok().and_then(|at| self.dense.get(at)) {
            Some(&index) if index != VACANT => Some(index),
            _ if self.sparse.is_empty() => None,
            _ => self.sparse.get(&name).copied(),
        }
    }

    /// `name` must not be in the table.
    #[inline]
    pub(super) fn insert(&mut self, name: u64, index: u32) {
        self.len += 1;
        self.reserve(name);
        let limit = ALWAYS_DENSE + MAX_SPARSENESS * self.len;
        match usize::try_from(name) {
            Ok(at) if at < self.dense.len() => self.dense[at] = index,
            Ok(at) if at < limit => {
                self.dense.resize(at + 1 + at.min(1024), VACANT);
                self.dense[at] = index;
            }
            _ => drop(self.sparse.insert(name, index)),
        }
    }

    /// `name` must be in the table.
    pub(super) fn remove(&mut self, name: u64) {
        self.len -= 1;
        if self.sparse.remove(&name).is_none() {
            self.dense[name as usize] = VACANT;
        }
    }

    /// Keeps `name` from ever being handed out as a fresh name.
    #[inline]
    pub(crate) fn reserve(&mut self, name: u64) {
        self.highest = self.highest.max(name);
    }

    /// A name that no instance has had, and that no dangling reference uses.
    pub(crate) fn fresh(&self) -> Option<u64> {
        self.highest.checked_add(1)
    }
}
