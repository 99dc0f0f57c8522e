//! A vector that is cheap to change near either end.
//!
//! Thousands of instances may share one target or one aggregate, and they tend to be deleted in
//! file order or its reverse, and restored in the opposite order.

use std::ops::Range;

#[derive(Clone, Debug)]
pub(super) struct EndedVec<T> {
    items: Vec<T>,
    /// The items before this index are vacant.
    start: usize,
}

impl<T> Default for EndedVec<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> From<Vec<T>> for EndedVec<T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, start: 0 }
    }
}

impl<T: Copy> EndedVec<T> {
    #[inline]
    pub(super) fn as_slice(&self) -> &[T] {
        &self.items[self.start..]
    }

    pub(super) fn as_mut_slice(&mut self) -> &mut [T] {
        &mut self.items[self.start..]
    }

    pub(super) fn push(&mut self, item: T) {
        self.items.push(item);
    }

    /// Replaces some items, and moves the items on the shorter side of the range.
    pub(super) fn splice(&mut self, range: Range<usize>, new: &[T]) {
        let length = self.as_slice().len();
        if range.start >= length - range.end {
            let range = self.start + range.start..self.start + range.end;
            self.items.splice(range, new.iter().copied());
        } else {
            if self.start + range.len() < new.len() {
                let room = new.len() + length / 2;
                self.items.splice(..0, std::iter::repeat_n(new[0], room));
                self.start += room;
            }
            let start = self.start + range.len() - new.len();
            self.items
                .copy_within(self.start..self.start + range.start, start);
            self.items[start + range.start..][..new.len()].copy_from_slice(new);
            self.start = start;
        }
        // Otherwise a vector that is used as a queue would grow without end.
        if self.start > 2 * self.as_slice().len() {
            self.items.drain(..self.start);
            self.start = 0;
        }
    }
}

/// The position of an item, found in time proportional to its distance from the nearer end.
pub(crate) fn position_from_ends<T: Copy + PartialEq>(items: &[T], wanted: T) -> Option<usize> {
    const BLOCK: usize = 64;
    let count = items.len().div_ceil(BLOCK);
    let turns = (0..count).flat_map(|block| [block, count - 1 - block]);
    turns.take(count).find_map(|number| {
        let block = items[number * BLOCK..].iter().take(BLOCK);
        Some(number * BLOCK + block.copied().position(|item| item == wanted)?)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_changes_as_a_vector_does_and_stays_small() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut ended, mut plain) = (EndedVec::default(), Vec::new());
        for round in 0..3000 {
            let start = random.usize(..=plain.len());
            let range = start..plain.len().min(start + random.usize(..4));
            let most = if round < 1000 { 5 } else { 3 };
            let new: Vec<_> = (0..random.usize(..most)).map(|at| round * 5 + at).collect();
            ended.splice(range.clone(), &new);
            plain.splice(range, new);
            assert_eq!(ended.as_slice(), plain);
            assert!(ended.items.len() <= 3 * plain.len());
            let wanted = plain.get(start).copied();
            let found = position_from_ends(&plain, wanted.unwrap_or(usize::MAX));
            assert_eq!(found, wanted.map(|_| start));
        }
    }
}
