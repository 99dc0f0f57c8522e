//! Remembered results. The model does not change under an evaluation, so a function, a derived
//! attribute or a search gives the same value whenever it has the same arguments.

use rustc_hash::FxHashMap;

use super::aggregate::Bounds;
use super::datum::{Datum, Tag};

/// The members and entries kept before all is forgotten, which bounds the memory of each thread.
const CAPACITY: usize = 1 << 22;

/// An entry takes about as much memory as this many members.
const ENTRY_WEIGHT: usize = 8;

/// A piece of code with the values that it depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    site: usize,
    kinds: u16,
    words: [u64; 2],
}

impl Key {
    /// None unless there are at most two arguments and each fits a word.
    #[inline]
    pub(super) fn new<T>(site: &T, arguments: &[Datum<'_>]) -> Option<Self> {
        Self::with_stranger(site, arguments).filter(|_| !arguments.iter().any(Datum::is_stranger))
    }

    /// As [`Key::new`], for a caller that keeps the suspects with the result.
    #[inline]
    pub(super) fn with_stranger<T>(site: &T, arguments: &[Datum<'_>]) -> Option<Self> {
        let mut key = Key {
            site: std::ptr::from_ref(site).addr(),
            kinds: 0,
            words: [0; 2],
        };
        for (index, argument) in arguments.iter().enumerate() {
            let (kind, word) = match argument {
                Datum::Instance(id) => (1, id.to_bits()),
                Datum::Indeterminate => (2, 0),
                Datum::Integer(value, Tag::NONE) => (3, *value as u64),
                Datum::Logical(value, Tag::NONE) => (4, *value as u64),
                Datum::Aggregate(empty, Tag::NONE)
                    if empty.is_empty() && matches!(empty.bounds, Bounds::Undeclared) =>
                {
                    (5, empty.kind as u64)
                }
                _ => return None,
            };
            *key.words.get_mut(index)? = word;
            key.kinds = key.kinds << 8 | kind;
        }
        Some(key)
    }
}

#[derive(Default)]
pub(super) struct Memo<'m> {
    values: FxHashMap<Key, Datum<'m>>,
    weight: usize,
}

impl<'m> Memo<'m> {
    #[inline]
    pub(super) fn get(&self, key: &Key) -> Option<Datum<'m>> {
        self.values.get(key).cloned()
    }

    pub(super) fn insert(&mut self, key: Key, value: Datum<'m>) {
        if self.weight > CAPACITY {
            self.values.clear();
            self.weight = 0;
        }
        // A value that is large by itself must not push itself out at the next entry.
        self.weight += ENTRY_WEIGHT + value.weight().min(CAPACITY / 8);
        self.values.insert(key, value);
    }
}
