//! Aggregate values, with a hash index for those that are searched often.

use std::cell::{Cell, OnceCell};

use express_parser::{AggregateKind, AggregateType};
use hashbrown::HashTable;
use rustc_hash::FxHashSet;

use super::datum::Datum;
use super::identity::{hash_of, same};
use super::population::StoredInstance;
use super::with_stack;
use crate::Logical;

/// Below this size a scan is as quick as a hash.
const SCANNED_SIZE: usize = 24;

/// The same for bare instances.
const SCANNED_INSTANCES: usize = 96;

/// An index costs about as much as this many scans.
const SCANS_BEFORE_INDEX: u8 = 8;

/// What LOBOUND and HIBOUND answer from.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Bounds<'m> {
    #[default]
    Undeclared,
    Known(i64, Option<i64>),
    /// Those of a stored value, evaluated only when asked for, with its instance as SELF if the
    /// type is written in the attribute.
    Declared(&'m AggregateType, Option<StoredInstance>),
}

/// Most aggregates that rules build hold instances alone. Kept as bare ids, they are copied,
/// searched and dropped without a look at each member.
#[derive(Clone, Debug)]
enum Members<'m> {
    Instances(Vec<StoredInstance>),
    Mixed(Vec<Datum<'m>>),
}

#[derive(Debug)]
pub(crate) struct Aggregate<'m> {
    /// `Aggregate` is an initializer, which takes the kind of what it meets.
    pub(crate) kind: AggregateKind,
    pub(crate) first_index: i64,
    pub(crate) bounds: Bounds<'m>,
    /// Whether the declared type of the members is an aggregate.
    pub(crate) is_nested: bool,
    members: Members<'m>,
    inner_weight: usize,
    has_held_built: bool,
    has_held_gap: bool,
    /// No member before this offset is or holds an initializer.
    first_initializer: Option<u32>,
    scans: Cell<u8>,
    index: OnceCell<Box<HashTable<u32>>>,
}

impl<'m> Aggregate<'m> {
    pub(crate) fn new(kind: AggregateKind) -> Self {
        Self::of_instances(kind, Vec::new())
    }

    pub(crate) fn of_instances(kind: AggregateKind, instances: Vec<StoredInstance>) -> Self {
        Self {
            kind,
            first_index: 1,
            bounds: Bounds::Undeclared,
            is_nested: false,
            members: Members::Instances(instances),
            inner_weight: 0,
            has_held_built: false,
            has_held_gap: false,
            first_initializer: None,
            scans: Cell::new(0),
            index: OnceCell::new(),
        }
    }

    pub(crate) fn of(kind: AggregateKind, members: impl IntoIterator<Item = Datum<'m>>) -> Self {
        let mut aggregate = Self::new(kind);
        members
            .into_iter()
            .for_each(|member| aggregate.push(member));
        aggregate
    }

    /// An empty one with the same kind, indices and bounds.
    pub(crate) fn emptied(&self) -> Self {
        let mut empty = Self::new(self.kind);
        empty.first_index = self.first_index;
        empty.bounds = self.bounds;
        empty.is_nested = self.is_nested;
        empty
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        match &self.members {
            Members::Instances(members) => members.len(),
            Members::Mixed(members) => members.len(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn weight(&self) -> usize {
        self.len().saturating_add(self.inner_weight)
    }

    pub(crate) fn has_held_built(&self) -> bool {
        self.has_held_built
    }

    /// The member at an offset from the first; `?` past the end.
    #[inline]
    pub(crate) fn get(&self, offset: usize) -> Datum<'m> {
        match &self.members {
            Members::Instances(members) if offset < members.len() => {
                Datum::Instance(members[offset])
            }
            Members::Mixed(members) if offset < members.len() => members[offset].clone(),
            _ => Datum::Indeterminate,
        }
    }

    /// The offset of the member that EXPRESS calls `[index]`.
    #[inline]
    pub(crate) fn offset_of(&self, index: i64) -> Option<usize> {
        let offset = usize::try_from(index.checked_sub(self.first_index)?).ok()?;
        (offset < self.len()).then_some(offset)
    }

    /// Its members, if it has only ever had instances.
    pub(crate) fn as_instances(&self) -> Option<&[StoredInstance]> {
        match &self.members {
            Members::Instances(members) => Some(members),
            Members::Mixed(_) => None,
        }
    }

    /// Whether it is a SET of instances with no declared bounds and no nesting.
    #[inline]
    pub(super) fn is_bare_set(&self) -> bool {
        self.kind == AggregateKind::Set
            && !self.is_nested
            && matches!(
                (&self.members, self.bounds),
                (Members::Instances(_), Bounds::Undeclared)
            )
    }

    /// Turns an aggregate of instances into [such a set](Self::is_bare_set), dropping repeats.
    pub(super) fn make_bare_set(&mut self) {
        if let Members::Instances(members) = &mut self.members {
            // The users of an instance are sorted already.
            if members.is_sorted() {
                members.dedup();
            } else {
                let mut seen = FxHashSet::default();
                members.retain(|&member| seen.insert(member));
            }
            *self = Self::of_instances(AggregateKind::Set, std::mem::take(members));
        }
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = Datum<'m>> {
        (0..self.len()).map(|offset| self.get(offset))
    }

    /// Makes room in an empty one.
    pub(crate) fn reserve(&mut self, size: usize, expects_instances: bool) {
        self.members = match expects_instances {
            true => Members::Instances(Vec::with_capacity(size)),
            false => Members::Mixed(Vec::with_capacity(size)),
        };
    }

    #[inline]
    pub(crate) fn push(&mut self, member: Datum<'m>) {
        match (&mut self.members, member) {
            (Members::Instances(members), Datum::Instance(id)) => members.push(id),
            (Members::Mixed(members), number @ (Datum::Real(..) | Datum::Integer(..))) => {
                members.push(number);
            }
            (_, member) => {
                self.note(self.len(), &member);
                self.mixed().push(member);
            }
        }
        if let Some(mut index) = self.index.take() {
            self.enter(&mut index, self.len() - 1);
            self.index = index.into();
        }
    }

    /// Adds a member as `+` does: a SET takes none that it has.
    #[inline]
    pub(crate) fn add(&mut self, member: Datum<'m>) {
        if self.kind != AggregateKind::Set || self.position(&member).is_none() {
            self.push(member);
        }
    }

    pub(crate) fn add_all(&mut self, other: &Aggregate<'m>) {
        let needs_no_search = self.kind != AggregateKind::Set
            || (self.is_empty() && other.kind == AggregateKind::Set);
        match (&mut self.members, &other.members) {
            (Members::Instances(members), Members::Instances(more)) if needs_no_search => {
                members.extend_from_slice(more);
                self.index.take();
            }
            (Members::Instances(members), Members::Instances(more))
                if members.len() + more.len() <= SCANNED_INSTANCES =>
            {
                members.reserve(more.len());
                for id in more {
                    if !members.contains(id) {
                        members.push(*id);
                    }
                }
                self.index.take();
            }
            _ => other.iter().for_each(|member| self.add(member)),
        }
    }

    pub(crate) fn insert(&mut self, offset: usize, member: Datum<'m>) {
        self.note(offset, &member);
        self.index.take();
        self.mixed().insert(offset, member);
    }

    pub(crate) fn remove(&mut self, offset: usize) {
        self.first_initializer = self.first_initializer.map(|first| first.min(offset as u32));
        self.index.take();
        match &mut self.members {
            Members::Instances(members) => drop(members.remove(offset)),
            Members::Mixed(members) => self.inner_weight -= members.remove(offset).weight(),
        }
    }

    /// Takes a member out to be changed in place; [`Aggregate::restore`] puts it back.
    pub(crate) fn take(&mut self, offset: usize) -> Datum<'m> {
        self.index.take();
        let member = std::mem::take(&mut self.mixed()[offset]);
        self.inner_weight -= member.weight();
        member
    }

    pub(crate) fn restore(&mut self, offset: usize, member: Datum<'m>) {
        self.note(offset, &member);
        self.mixed()[offset] = member;
    }

    /// The offset of a member that is instance equal to `wanted`.
    #[inline]
    pub(crate) fn position(&self, wanted: &Datum<'m>) -> Option<usize> {
        let is_large = match &self.members {
            Members::Instances(members) => members.len() > SCANNED_INSTANCES,
            Members::Mixed(members) => members.len() > SCANNED_SIZE,
        };
        if is_large && let Some(index) = self.index() {
            return self.look_up(index, wanted);
        }
        match (&self.members, wanted) {
            (Members::Instances(members), Datum::Instance(id)) => {
                members.iter().position(|member| member == id)
            }
            (Members::Instances(_), _) => None,
            (Members::Mixed(members), _) => {
                let is_wanted = |member| same(member, wanted) == Logical::True;
                members.iter().position(is_wanted)
            }
        }
    }

    /// The members that the next search may have to look at.
    #[inline]
    pub(crate) fn search_cost(&self) -> usize {
        if self.has_held_gap || self.index.get().is_none() {
            self.weight()
        } else {
            0
        }
    }

    /// `wanted IN self`.
    pub(crate) fn contains(&self, wanted: &Datum<'m>) -> Logical {
        if !wanted.exists() {
            Logical::Unknown
        } else if self.position(wanted).is_some() {
            Logical::True
        } else if self.has_held_gap && self.iter().any(|member| !member.exists()) {
            Logical::Unknown
        } else {
            Logical::False
        }
    }

    /// Whether a member may be or hold an initializer, which has yet to get a kind.
    #[inline]
    pub(crate) fn holds_initializer(&self) -> bool {
        self.first_initializer.is_some()
    }

    /// Takes off the first such member and all after it.
    pub(crate) fn split_off_initializers(&mut self) -> Vec<Datum<'m>> {
        let Some(first) = self.first_initializer.take() else {
            return Vec::new();
        };
        self.index.take();
        let members = self.mixed().split_off(first as usize);
        self.inner_weight -= members.iter().map(Datum::weight).sum::<usize>();
        members
    }

    fn note(&mut self, offset: usize, member: &Datum<'m>) {
        if let Datum::Aggregate(inner, _) = member
            && (inner.kind == AggregateKind::Aggregate || inner.holds_initializer())
        {
            let offset = offset as u32;
            self.first_initializer = Some(
                self.first_initializer
                    .map_or(offset, |first| first.min(offset)),
            );
        }
        self.inner_weight = self.inner_weight.saturating_add(member.weight());
        self.has_held_built |= member.has_identity();
        self.has_held_gap |= !member.exists();
    }

    fn mixed(&mut self) -> &mut Vec<Datum<'m>> {
        if let Members::Instances(instances) = &self.members {
            self.members =
                Members::Mixed(instances.iter().map(|&id| Datum::Instance(id)).collect());
        }
        match &mut self.members {
            Members::Mixed(members) => members,
            Members::Instances(_) => unreachable!("they were just converted"),
        }
    }

    fn index(&self) -> Option<&HashTable<u32>> {
        if self.scans.get() < SCANS_BEFORE_INDEX {
            self.scans.set(self.scans.get() + 1);
            return None;
        }
        Some(self.index.get_or_init(|| {
            let mut index = Box::new(HashTable::with_capacity(2 * self.len()));
            (0..self.len()).for_each(|offset| self.enter(&mut index, offset));
            index
        }))
    }

    /// Enters only the first of equal members, or a bag of one value would fill one bucket.
    fn enter(&self, index: &mut HashTable<u32>, offset: usize) {
        let member = self.get(offset);
        if member.exists() && self.look_up(index, &member).is_none() {
            let rehash = |&offset: &u32| hash_of(&self.get(offset as usize));
            index.insert_unique(hash_of(&member), offset as u32, rehash);
        }
    }

    fn look_up(&self, index: &HashTable<u32>, wanted: &Datum<'m>) -> Option<usize> {
        let is_wanted = |&offset: &u32| same(&self.get(offset as usize), wanted) == Logical::True;
        let found = index.find(hash_of(wanted), is_wanted)?;
        Some(*found as usize)
    }
}

impl Clone for Aggregate<'_> {
    /// A copy is made in order to change it, so it gets room to grow and no index.
    fn clone(&self) -> Self {
        let members = match &self.members {
            Members::Instances(members) => {
                let mut copy = Vec::with_capacity(members.len() + 4);
                copy.extend_from_slice(members);
                Members::Instances(copy)
            }
            mixed => mixed.clone(),
        };
        Self {
            members,
            scans: Cell::new(0),
            index: OnceCell::new(),
            ..*self
        }
    }
}

impl Drop for Aggregate<'_> {
    fn drop(&mut self) {
        // A loop can nest these to any depth.
        if self.inner_weight > 0
            && let Members::Mixed(members) = &mut self.members
        {
            with_stack(|| members.clear());
        }
    }
}
