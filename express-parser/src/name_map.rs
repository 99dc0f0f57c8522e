//! A table keyed by EXPRESS names, in which case does not count.

use std::hash::Hasher;

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use crate::Text;

/// Keeps the order of insertion, so that nothing that is derived from it depends on a hash.
#[derive(Clone, Debug)]
pub(crate) struct NameMap<T> {
    positions: HashTable<u32>,
    entries: Vec<(Text, T)>,
}

impl<T> Default for NameMap<T> {
    fn default() -> Self {
        Self {
            positions: HashTable::new(),
            entries: Vec::new(),
        }
    }
}

impl<T> NameMap<T> {
    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.find(hash(name), name)
    }

    fn find(&self, hash: u64, name: &str) -> Option<usize> {
        // Most names are spelled as they were declared, and an exact comparison is much faster.
        let matches = |&at: &u32| {
            let known = self.entries[at as usize].0.as_str();
            known == name || known.eq_ignore_ascii_case(name)
        };
        self.positions.find(hash, matches).map(|&at| at as usize)
    }

    pub(crate) fn get(&self, name: &str) -> Option<&T> {
        self.position(name).map(|at| &self.entries[at].1)
    }

    /// Adds a name, or else returns the entry that already has it.
    pub(crate) fn insert(&mut self, name: Text, value: T) -> Option<(&Text, &mut T)> {
        let own_hash = hash(&name);
        if let Some(at) = self.find(own_hash, &name) {
            let (name, value) = &mut self.entries[at];
            return Some((name, value));
        }
        let entries = &mut self.entries;
        let rehash = |&at: &u32| hash(&entries[at as usize].0);
        self.positions
            .insert_unique(own_hash, entries.len() as u32, rehash);
        entries.push((name, value));
        None
    }

    pub(crate) fn entries(&self) -> &[(Text, T)] {
        &self.entries
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|(name, _)| name.as_str())
    }
}

fn hash(name: &str) -> u64 {
    const CASE_BITS: u64 = u64::from_ne_bytes([0x20; 8]);
    let mut hasher = FxHasher::default();
    let (words, rest) = name.as_bytes().as_chunks();
    let last = rest
        .iter()
        .fold(0, |word, &byte| word << 8 | u64::from(byte));
    for word in words.iter().copied().map(u64::from_le_bytes).chain([last]) {
        hasher.write_u64(word | CASE_BITS);
    }
    hasher.finish()
}
