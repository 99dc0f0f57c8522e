//! The reverse index: who refers to an instance. It is built on first use, and the door keeps it.

use rustc_hash::FxHashMap;

use super::arena::Foreign;
use super::{Arena, Cell, Kind, Store};

/// One reference. An aggregate that holds an instance twice makes two equal ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Use {
    /// The index of the instance that refers.
    pub(crate) user: u32,
    pub(crate) slot: u32,
}

/// What a reference refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    Local(u32),
    Foreign(Foreign),
}

impl Target {
    #[inline]
    pub(crate) fn of(cell: Cell, arena: &Arena) -> Option<Self> {
        match cell.kind() {
            Kind::Reference(index) => Some(Self::Local(index)),
            Kind::Foreign(position) => Some(Self::Foreign(arena.foreign_at(position))),
            _ => None,
        }
    }
}

/// Sorted lists of uses: side by side as they were built, and apart once they have changed.
pub(super) struct UseIndex {
    starts: Vec<u32>,
    built: Vec<Use>,
    apart: FxHashMap<Target, UseList>,
}

impl UseIndex {
    fn build(store: &Store) -> Self {
        // Counting two places on leaves the starts in place when the second pass has advanced them.
        let mut starts = vec![0_u32; store.index_limit() as usize + 2];
        let mut apart = FxHashMap::<_, UseList>::default();
        for_each_use(store, |target, found| match target {
            Target::Local(index) => starts[index as usize + 2] += 1,
            Target::Foreign(_) => apart.entry(target).or_default().uses.push(found),
        });
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut built = vec![Use::default(); total as usize];
        for_each_use(store, |target, found| {
            if let Target::Local(index) = target {
                let next = &mut starts[index as usize + 1];
                built[*next as usize] = found;
                *next += 1;
            }
        });
        Self {
            starts,
            built,
            apart,
        }
    }

    #[inline]
    fn as_built(&self, target: Target) -> &[Use] {
        match target {
            Target::Local(index) => match self.starts.get(index as usize..index as usize + 2) {
                Some(&[start, end]) => &self.built[start as usize..end as usize],
                _ => &[],
            },
            Target::Foreign(_) => &[],
        }
    }

    fn list_mut(&mut self, target: Target) -> &mut UseList {
        let copy = (!self.apart.contains_key(&target)).then(|| self.as_built(target).to_vec());
        let uses = copy.unwrap_or_default();
        self.apart
            .entry(target)
            .or_insert(UseList { uses, start: 0 })
    }

    pub(super) fn add(&mut self, target: Target, added: Use) {
        self.list_mut(target).insert(added);
    }

    pub(super) fn remove(&mut self, target: Target, removed: Use) {
        self.list_mut(target).remove(removed);
    }
}

/// A sorted list that is cheap to change near either end. Thousands of instances may share one
/// target, and they tend to be deleted in file order, and restored in the reverse.
#[derive(Default)]
struct UseList {
    uses: Vec<Use>,
    /// The entries before this one are vacant.
    start: usize,
}

impl UseList {
    fn as_slice(&self) -> &[Use] {
        &self.uses[self.start..]
    }

    fn insert(&mut self, added: Use) {
        let before = self.as_slice().partition_point(|&other| other <= added);
        let at = self.start + before;
        if self.start > 0 && before < self.as_slice().len() / 2 {
            self.uses.copy_within(self.start..at, self.start - 1);
            self.uses[at - 1] = added;
            self.start -= 1;
        } else {
            self.uses.insert(at, added);
        }
    }

    fn remove(&mut self, removed: Use) {
        let Ok(before) = self.as_slice().binary_search(&removed) else {
            return;
        };
        let at = self.start + before;
        if before < self.as_slice().len() / 2 {
            self.uses.copy_within(self.start..at, self.start + 1);
            self.start += 1;
        } else {
            self.uses.remove(at);
        }
    }
}

fn for_each_use(store: &Store, mut visit: impl FnMut(Target, Use)) {
    for user in store.indices() {
        for (slot, &cell) in (0..).zip(store.cells(user)) {
            store.arena.walk(cell, &mut |inner| {
                if let Some(target) = Target::of(inner, &store.arena) {
                    visit(target, Use { user, slot });
                }
            });
        }
    }
}

impl Store {
    /// Every reference from this store to `target`, in file order.
    #[inline]
    pub(crate) fn uses(&self, target: Target) -> &[Use] {
        let index = self.uses.get_or_init(|| UseIndex::build(self));
        match index.apart.get(&target) {
            Some(list) => list.as_slice(),
            None => index.as_built(target),
        }
    }
}
