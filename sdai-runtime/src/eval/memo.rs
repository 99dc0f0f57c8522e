//! Remembered results. The model does not change under an evaluation, so a function, a derived
//! attribute or a search gives the same value whenever it has the same arguments.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::aggregate::Bounds;
use super::datum::{Datum, Tag};
use super::population::StoredInstance;
use crate::schema::layout::Layout;

/// The members and entries of costly results that are kept before all are forgotten, which bounds
/// the memory of each thread.
const CAPACITY: usize = 1 << 22;

/// The most cheap results that are kept. Most are needed again soon or never, and a small table
/// fits the processor's cache.
const CHEAP_PLACES: usize = 1 << 15;

/// From this size on, the table of cheap results grows only once it has been filled twice over.
const MODEST_PLACES: usize = 1 << 11;

/// The steps or the members from which on a result is costly.
pub(super) const COSTLY: u64 = 256;

/// An entry takes about as much memory as this many members.
const ENTRY_WEIGHT: usize = 8;

/// A piece of code with the values that it depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    site: usize,
    kinds: u16,
    words: [u64; 2],
}

/// What a word of a [`Key`] stands for.
#[derive(Clone, Copy)]
enum Word {
    Instance = 1,
    Indeterminate,
    Integer,
    Logical,
    Empty,
    Layout,
}

impl Key {
    /// None unless there are at most two arguments and each fits a word.
    #[inline]
    pub(super) fn new<T>(site: &T, arguments: &[Datum<'_>]) -> Option<Self> {
        Self::with_probe(site, arguments).filter(|_| !arguments.iter().any(Datum::is_probe))
    }

    #[inline]
    pub(super) fn of_instance<T>(site: &T, instance: StoredInstance) -> Self {
        Self::of_word(site, Word::Instance, instance.to_bits())
    }

    /// For what depends only on the types of a stored instance.
    #[inline]
    pub(super) fn of_layout<T>(site: &T, layout: &Layout) -> Self {
        Self::of_word(site, Word::Layout, std::ptr::from_ref(layout).addr() as u64)
    }

    #[inline]
    fn of_word<T>(site: &T, kind: Word, word: u64) -> Self {
        Self {
            site: std::ptr::from_ref(site).addr(),
            kinds: kind as u16,
            words: [word, 0],
        }
    }

    /// As [`Key::new`], for a caller that keeps the candidates with the result.
    #[inline]
    pub(super) fn with_probe<T>(site: &T, arguments: &[Datum<'_>]) -> Option<Self> {
        Self::of(site, arguments.iter())
    }

    /// As [`Key::new`], for all the arguments but one.
    #[inline]
    pub(super) fn without<T>(site: &T, arguments: &[Datum<'_>], left_out: usize) -> Option<Self> {
        let (before, after) = (&arguments[..left_out], &arguments[left_out + 1..]);
        Self::of(site, before.iter().chain(after))
    }

    #[inline]
    fn of<'a, 'm: 'a, T>(site: &T, arguments: impl Iterator<Item = &'a Datum<'m>>) -> Option<Self> {
        let mut key = Key {
            site: std::ptr::from_ref(site).addr(),
            kinds: 0,
            words: [0; 2],
        };
        for (index, argument) in arguments.enumerate() {
            let (kind, word) = match argument {
                Datum::Instance(id) => (Word::Instance, id.to_bits()),
                Datum::Indeterminate => (Word::Indeterminate, 0),
                Datum::Integer(value, Tag::NONE) => (Word::Integer, *value as u64),
                Datum::Logical(value, Tag::NONE) => (Word::Logical, *value as u64),
                Datum::Aggregate(empty, Tag::NONE)
                    if empty.is_empty() && matches!(empty.bounds, Bounds::Undeclared) =>
                {
                    (Word::Empty, empty.kind as u64)
                }
                _ => return None,
            };
            *key.words.get_mut(index)? = word;
            key.kinds = key.kinds << 8 | kind as u16;
        }
        Some(key)
    }
}

/// A result, with the [effort](super::effort) that using it saves.
pub(super) struct Entry<'m> {
    pub(super) value: Datum<'m>,
    pub(super) unaided_steps: u64,
    pub(super) height: u32,
    /// The latest evaluation that has computed or used it.
    pub(super) run: u32,
}

/// Cheap results are in a cache with one place for each hash. A result that is cheap only because
/// of others that are remembered becomes costly when those are forgotten, and is then kept for longer.
#[derive(Default)]
pub(super) struct Memo<'m> {
    /// It starts empty and grows with use, since many machines evaluate only one expression.
    cheap: Vec<Option<(Key, Entry<'m>)>>,
    cheap_insertions: usize,
    costly: FxHashMap<Key, Entry<'m>>,
    costly_weight: usize,
}

impl<'m> Memo<'m> {
    #[inline]
    pub(super) fn get(&mut self, key: &Key) -> Option<&mut Entry<'m>> {
        let place = self.place_of(key);
        match self.cheap.get_mut(place) {
            Some(Some((known, entry))) if known == key => Some(entry),
            _ => self.costly.get_mut(key),
        }
    }

    /// Keeps a value that took so many steps.
    pub(super) fn insert(&mut self, key: Key, entry: Entry<'m>, steps: u64) {
        let weight = entry.value.weight();
        if steps.max(weight as u64) >= COSTLY {
            if self.costly_weight > CAPACITY {
                self.costly.clear();
                self.costly_weight = 0;
            }
            // A value that is large by itself must not push itself out at the next entry.
            self.costly_weight += ENTRY_WEIGHT + weight.min(CAPACITY / 8);
            self.costly.insert(key, entry);
            return;
        }
        if self.cheap.len() < CHEAP_PLACES {
            self.make_room();
        }
        let place = self.place_of(&key);
        self.cheap[place] = Some((key, entry));
    }

    #[inline]
    fn place_of(&self, key: &Key) -> usize {
        FxBuildHasher.hash_one(key) as usize & self.cheap.len().wrapping_sub(1)
    }

    /// Grows the cache with its use, until it has all its places.
    fn make_room(&mut self) {
        self.cheap_insertions += 1;
        let most = match self.cheap.len() {
            places @ ..MODEST_PLACES => places / 4,
            places => 2 * places,
        };
        if self.cheap_insertions > most {
            let places = (4 * self.cheap.len()).max(32);
            let empty = std::iter::repeat_with(|| None).take(places).collect();
            for (key, entry) in std::mem::replace(&mut self.cheap, empty)
                .into_iter()
                .flatten()
            {
                let place = self.place_of(&key);
                self.cheap[place] = Some((key, entry));
            }
        }
    }
}
