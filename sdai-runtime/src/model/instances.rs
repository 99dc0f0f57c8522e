//! Walking through the instances of a model.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::{Instance, Model};
use crate::model::StoreSet;
use crate::store::Store;

/// Instances of a model, in file order.
#[derive(Clone)]
pub struct Instances<'m>(Walk<'m>);

#[derive(Clone)]
enum Walk<'m> {
    All(Source<'m>, Range<u32>),
    Listed(Listed<'m>),
}

/// The instances whose indices are in a list.
#[derive(Clone)]
pub(crate) struct Listed<'m> {
    place: Source<'m>,
    indices: Cow<'m, [u32]>,
    /// The positions in `indices` that are still to come.
    rest: Range<usize>,
}

#[derive(Clone, Copy)]
struct Source<'m> {
    store_set: &'m StoreSet,
    store: &'m Store,
}

impl<'m> Source<'m> {
    fn of(model: &'m Model) -> Self {
        Self {
            store_set: &model.store_set,
            store: model.store(),
        }
    }

    /// None if the instance has been deleted.
    #[inline(always)]
    fn instance(self, index: u32) -> Option<Instance<'m>> {
        let Self { store_set, store } = self;
        store.contains(index).then_some(Instance {
            store_set,
            store,
            index,
        })
    }

    /// Bounds on the number of live instances among this many indices.
    fn size_hint(self, indices: usize) -> (usize, Option<usize>) {
        let deleted = self.store.index_limit() as usize - self.store.len();
        (indices.saturating_sub(deleted), Some(indices))
    }
}

impl<'m> Instances<'m> {
    pub(super) fn all(model: &'m Model) -> Self {
        let place = Source::of(model);
        Self(Walk::All(place, 0..place.store.index_limit()))
    }

    pub(super) fn listed(listed: Listed<'m>) -> Self {
        Self(Walk::Listed(listed))
    }
}

impl<'m> Iterator for Instances<'m> {
    type Item = Instance<'m>;

    #[inline]
    fn next(&mut self) -> Option<Instance<'m>> {
        match &mut self.0 {
            Walk::All(place, rest) => rest.find_map(|index| place.instance(index)),
            Walk::Listed(listed) => listed.next(),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        match &self.0 {
            Walk::All(place, rest) => place.size_hint(rest.len()),
            Walk::Listed(listed) => listed.size_hint(),
        }
    }
}

impl DoubleEndedIterator for Instances<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Walk::All(place, rest) => rest.rev().find_map(|index| place.instance(index)),
            Walk::Listed(listed) => listed.next_back(),
        }
    }
}

impl fmt::Debug for Instances<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.clone()).finish()
    }
}

impl<'m> Listed<'m> {
    #[inline]
    pub(crate) fn new(model: &'m Model, indices: Cow<'m, [u32]>) -> Self {
        Self {
            place: Source::of(model),
            rest: 0..indices.len(),
            indices,
        }
    }
}

impl<'m> Iterator for Listed<'m> {
    type Item = Instance<'m>;

    #[inline(always)]
    fn next(&mut self) -> Option<Instance<'m>> {
        loop {
            let position = self.rest.next()?;
            let index = *self.indices.get(position)?;
            self.place.store.prefetch(&self.indices, position);
            if let Some(instance) = self.place.instance(index) {
                return Some(instance);
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.place.size_hint(self.rest.len())
    }
}

impl DoubleEndedIterator for Listed<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let mut positions = self.rest.by_ref().rev();
        positions.find_map(|position| self.place.instance(self.indices[position]))
    }
}
