//! The reverse index: who refers to an instance. It is built on first use, and the journal keeps it
//! up to date.

use rustc_hash::FxHashMap;

use super::arena::Foreign;
use super::ended_vec::EndedVec;
use super::{Arena, Cell, Store};

/// One reference. An aggregate that holds an instance twice makes two equal uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Use {
    /// The index of the instance that holds the reference.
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
        match cell.as_reference() {
            Some(index) => Some(Self::Local(index)),
            None => Some(Self::Foreign(arena.foreign_at(cell.as_foreign()?))),
        }
    }
}

/// Sorted lists of uses. The lists are contiguous as built, and a list moves to separate storage
/// once it changes.
pub(super) struct UseIndex {
    starts: Vec<u32>,
    built: Vec<Use>,
    apart: FxHashMap<Target, EndedVec<Use>>,
}

impl UseIndex {
    fn build(store: &Store) -> Self {
        // The counts are shifted by two places, so that the starts are right once the second pass
        // has advanced them.
        let mut starts = vec![0_u32; store.index_limit() as usize + 2];
        let mut apart = FxHashMap::<_, EndedVec<Use>>::default();
        for_each_value(store, |cell, found| match cell.as_reference() {
            Some(index) => starts[index as usize + 2] += 1,
            None if cell.as_foreign().is_some() => add_foreign(&mut apart, store, cell, found),
            None => {}
        });
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut built = vec![Use::default(); total as usize];
        for_each_value(store, |cell, found| {
            if let Some(index) = cell.as_reference() {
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

    fn list_mut(&mut self, target: Target) -> &mut EndedVec<Use> {
        let copy = (!self.apart.contains_key(&target)).then(|| self.as_built(target).to_vec());
        let uses = copy.unwrap_or_default();
        self.apart.entry(target).or_insert(uses.into())
    }

    pub(super) fn add(&mut self, target: Target, added: Use) {
        let list = self.list_mut(target);
        let at = list.as_slice().partition_point(|&other| other <= added);
        list.splice(at..at, &[added]);
    }

    pub(super) fn remove(&mut self, target: Target, removed: Use) {
        let list = self.list_mut(target);
        if let Ok(at) = list.as_slice().binary_search(&removed) {
            list.splice(at..at + 1, &[]);
        }
    }
}

#[inline(never)]
fn add_foreign(
    apart: &mut FxHashMap<Target, EndedVec<Use>>,
    store: &Store,
    cell: Cell,
    found: Use,
) {
    if let Some(target) = Target::of(cell, &store.arena) {
        apart.entry(target).or_default().push(found);
    }
}

/// Calls `visit` with the values of every instance, at any depth.
#[inline(always)]
fn for_each_value(store: &Store, mut visit: impl FnMut(Cell, Use)) {
    for user in store.indices() {
        for (slot, &cell) in (0..).zip(store.cells(user)) {
            let found = Use { user, slot };
            (store.arena).walk(cell, &mut |inner| visit(inner, found));
        }
    }
}

impl Store {
    /// Drops the reverse index, which the next lookup rebuilds.
    pub(crate) fn forget_uses(&mut self) {
        self.uses.take();
    }

    /// Every reference from this store to `target`, in file order.
    #[inline]
    pub(crate) fn uses(&self, target: Target) -> &[Use] {
        let index = self.uses.get_or_init(|| UseIndex::build(self));
        match index.apart.get(&target) {
            Some(list) => list.as_slice(),
            None => index.as_built(target),
        }
    }

    /// How often the value in a slot refers to an instance, at any depth.
    pub(crate) fn count_uses(&self, site: Use, target: u32) -> usize {
        self.count_uses_of(site, Target::Local(target))
    }

    /// As [`Store::count_uses`], for an instance of any store.
    pub(super) fn count_uses_of(&self, site: Use, target: Target) -> usize {
        let uses = self.uses(target);
        uses.partition_point(|&other| other <= site) - uses.partition_point(|&other| other < site)
    }

    /// Whether the reverse index has been built.
    pub(crate) fn has_use_index(&self) -> bool {
        self.uses.get().is_some()
    }
}
