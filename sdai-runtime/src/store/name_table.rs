//! From an instance's name (`#12`) to its index.
//!
//! Most files number their instances in rising order, often with gaps. An index then follows from
//! how many lower names are in use, so a name needs one bit.

use rustc_hash::FxHashMap;

/// The names in a [`Group`].
const GROUP: usize = u64::BITS as usize;
/// The groups may cover this many times as many names as are in use, so that memory grows with the
/// data and not with the largest name.
const MAX_SPARSENESS: usize = 8;
const ALWAYS_GROUPED: usize = 1 << 16;

/// Consecutive names.
#[derive(Clone, Copy, Debug, Default)]
struct Group {
    /// A bit for each name that is in use.
    used: u64,
    /// The index of its lowest name, or the number of its page.
    start: u32,
    /// If not, its names have consecutive indices in their own order.
    has_page: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct NameTable {
    groups: Vec<Group>,
    /// The index for each name of a group.
    pages: Vec<[u32; GROUP]>,
    sparse: FxHashMap<u64, u32>,
    len: usize,
    /// The largest name that has ever been given or referred to.
    highest: u64,
}

/// The number of a name's group, and its bit there.
#[inline]
fn split(name: u64) -> (usize, usize) {
    let number = usize::try_from(name / GROUP as u64).unwrap_or(usize::MAX);
    (number, (name % GROUP as u64) as usize)
}

impl Group {
    /// The index that the name with this bit has or would have, if the group has no page.
    #[inline]
    fn counted(self, bit: usize) -> u32 {
        self.start + (self.used & !(u64::MAX << bit)).count_ones()
    }

    #[inline]
    fn page<'p>(&mut self, pages: &'p mut Vec<[u32; GROUP]>) -> &'p mut [u32; GROUP] {
        if !self.has_page {
            self.add_page(pages);
        }
        &mut pages[self.start as usize]
    }

    #[inline(never)]
    fn add_page(&mut self, pages: &mut Vec<[u32; GROUP]>) {
        let (mut page, mut left) = ([0; GROUP], self.used);
        for index in self.start..self.start + left.count_ones() {
            page[left.trailing_zeros() as usize] = index;
            left &= left - 1;
        }
        (self.start, self.has_page) = (pages.len() as u32, true);
        pages.push(page);
    }
}

impl NameTable {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn get(&self, name: u64) -> Option<u32> {
        let (number, bit) = split(name);
        match self.groups.get(number) {
            Some(group) if group.used >> bit & 1 == 1 => Some(match group.has_page {
                true => self.pages[group.start as usize][bit],
                false => group.counted(bit),
            }),
            _ if self.sparse.is_empty() => None,
            _ => self.sparse.get(&name).copied(),
        }
    }

    /// `name` must not be in the table.
    #[inline(always)]
    pub(super) fn insert(&mut self, name: u64, index: u32) {
        self.len += 1;
        self.reserve(name);
        let (number, bit) = split(name);
        if number >= self.groups.len() {
            if number >= (ALWAYS_GROUPED + MAX_SPARSENESS * self.len) / GROUP {
                self.sparse.insert(name, index);
                return;
            }
            self.groups.resize(number + 1, Group::default());
        }
        let group = &mut self.groups[number];
        if !group.has_page && group.used == 0 {
            group.start = index;
        } else if group.has_page || group.used >> bit != 0 || group.counted(bit) != index {
            group.page(&mut self.pages)[bit] = index;
        }
        group.used |= 1 << bit;
    }

    /// `name` must be in the table.
    pub(super) fn remove(&mut self, name: u64) {
        self.len -= 1;
        if self.sparse.remove(&name).is_none() {
            let (number, bit) = split(name);
            let group = &mut self.groups[number];
            group.page(&mut self.pages);
            group.used &= !(1 << bit);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_answers_as_a_map_does() {
        for seed in 0..40 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (mut table, mut plain) = (NameTable::default(), FxHashMap::default());
            let (mut rising, disorder) = (seed % 2 * 66_000, 4 << (seed % 8));
            for index in 0..2000 {
                rising += random.u64(1..4);
                let name = match random.u32(..disorder) {
                    0 => rising.saturating_sub(random.u64(..300)),
                    1 => u64::MAX - random.u64(..9),
                    _ => rising,
                };
                match plain.remove(&name) {
                    Some(_) => table.remove(name),
                    None => {
                        table.insert(name, index);
                        plain.insert(name, index);
                    }
                }
            }
            for name in (rising.saturating_sub(6500)..rising + 99).chain(u64::MAX - 9..=u64::MAX) {
                assert_eq!(table.get(name), plain.get(&name).copied(), "#{name}");
            }
            assert_eq!(table.len(), plain.len());
        }
    }

    #[test]
    fn rising_names_need_no_pages() {
        let mut table = NameTable::default();
        (0..10_000).for_each(|index| table.insert(7 + 3 * u64::from(index), index));
        assert_eq!((table.pages.len(), table.sparse.len()), (0, 0));
    }
}
