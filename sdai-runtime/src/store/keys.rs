//! Indexes from the value of an attribute to its instances. Each is built on first use, and the
//! journal keeps it up to date.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasher, RandomState};
use std::sync::{PoisonError, RwLock};

use express_parser::AttributeId;
use rustc_hash::FxHashMap;

use super::{Arena, Cell, Kind, Store};
use crate::Logical;

/// What an index knows of a value. Equal values have equal keys, but not the other way round.
#[derive(Clone, Copy, Hash)]
pub(crate) enum Key<'a> {
    Number(u64),
    Logical(Logical),
    /// A string, or an enumeration item in upper case.
    Text(&'a str),
    /// The index of an instance of the same store.
    Reference(u32),
    /// `*`: the value has to be computed.
    Derived,
    /// Any other value. All aggregates share this key, so a change to members changes no index.
    Other,
}

impl<'a> Key<'a> {
    pub(crate) fn number(value: f64) -> Self {
        // Adding zero turns -0 into 0.
        Self::Number((value + 0.0).to_bits())
    }

    /// None for an unset value.
    fn of(cell: Cell, arena: &'a Arena) -> Option<Self> {
        Some(match cell.kind() {
            Kind::Unset | Kind::Missing => return None,
            Kind::Typed(position) => return Self::of(arena.typed_at(position).1, arena),
            Kind::Integer(_) | Kind::BigInteger(_) => Self::number(arena.integer_of(cell)? as f64),
            Kind::Real(value) => Self::number(value),
            Kind::Logical(value) => Self::Logical(value),
            Kind::String(span) | Kind::Enumeration(span) => Self::Text(arena.str(span)),
            Kind::Reference(index) => Self::Reference(index),
            Kind::Derived => Self::Derived,
            _ => Self::Other,
        })
    }
}

/// The indexes of one store.
#[derive(Default)]
pub(super) struct KeyIndexes(RwLock<Vec<KeyIndex>>);

/// Holds hashes and no values, so it borrows nothing from the arena.
struct KeyIndex {
    /// An explicit attribute, as first declared.
    attribute: AttributeId,
    /// Seeded at random, so that a file cannot be made to collide.
    hasher: RandomState,
    /// One instance for each hash.
    first: FxHashMap<u64, u32>,
    /// The further instances of each hash. This is empty while the values are unique.
    others: BTreeSet<(u64, u32)>,
}

impl KeyIndex {
    fn build(store: &Store, attribute: AttributeId) -> Self {
        let mut built = Self {
            attribute,
            hasher: RandomState::new(),
            first: FxHashMap::default(),
            others: BTreeSet::new(),
        };
        for &index in &*store.extent(attribute.entity()) {
            if store.contains(index) {
                built.update(store, index, None, true);
            }
        }
        built
    }

    /// Adds or removes an instance, unless the attribute is in another slot than `only`.
    fn update(&mut self, store: &Store, index: u32, only: Option<u32>, is_present: bool) {
        let slot = store.layout(index).slot_of(&store.schema, self.attribute);
        let slot = slot.filter(|&slot| only.is_none_or(|only| only as usize == slot));
        let Some(key) = slot.and_then(|slot| Key::of(store.cells(index)[slot], &store.arena))
        else {
            return;
        };
        let hash = self.hasher.hash_one(key);
        match is_present {
            true => self.add(hash, index),
            false => self.remove(hash, index),
        }
    }

    fn add(&mut self, hash: u64, index: u32) {
        match self.first.entry(hash) {
            Entry::Vacant(vacant) => drop(vacant.insert(index)),
            Entry::Occupied(_) => drop(self.others.insert((hash, index))),
        }
    }

    fn remove(&mut self, hash: u64, index: u32) {
        if self.others.remove(&(hash, index)) {
            return;
        }
        self.first.remove(&hash);
        let next = self.others_with(hash).next();
        if let Some(next) = next {
            self.others.remove(&(hash, next));
            self.first.insert(hash, next);
        }
    }

    fn others_with(&self, hash: u64) -> impl Iterator<Item = u32> {
        let others = self.others.range((hash, 0)..=(hash, u32::MAX));
        others.map(|&(_, index)| index)
    }

    fn find(&self, keys: &[Key<'_>]) -> Vec<u32> {
        let mut found = Vec::new();
        for key in keys {
            let hash = self.hasher.hash_one(key);
            found.extend(self.first.get(&hash));
            found.extend(self.others_with(hash));
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

impl Store {
    /// The instances whose value for an explicit attribute may have one of the keys, in file order.
    /// `attribute` must be the first declaration.
    pub(crate) fn with_keys(&self, attribute: AttributeId, keys: &[Key<'_>]) -> Vec<u32> {
        let find = |all: &[KeyIndex]| {
            let index = all.iter().find(|index| index.attribute == attribute)?;
            Some(index.find(keys))
        };
        let known = find(&self.keys.0.read().unwrap_or_else(PoisonError::into_inner));
        known.unwrap_or_else(|| {
            let mut all = self.keys.0.write().unwrap_or_else(PoisonError::into_inner);
            // Another thread may have built the index meanwhile.
            find(&all).unwrap_or_else(|| {
                let built = KeyIndex::build(self, attribute);
                let found = built.find(keys);
                all.push(built);
                found
            })
        })
    }

    /// For the journal: adds the values of an instance to the indexes, or removes them. With
    /// `only`, just the value in that slot.
    #[inline]
    pub(super) fn update_keys(&mut self, index: u32, only: Option<u32>, is_present: bool) {
        if self.keys.all_mut().is_empty() {
            return;
        }
        let mut all = std::mem::take(self.keys.all_mut());
        for keys in &mut all {
            keys.update(self, index, only, is_present);
        }
        *self.keys.all_mut() = all;
    }
}

impl KeyIndexes {
    #[inline]
    fn all_mut(&mut self) -> &mut Vec<KeyIndex> {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}
