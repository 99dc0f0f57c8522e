//! Comparing values of two models, where the caller says which references are equal.

use rustc_hash::FxHashMap;

use super::digest::{self, mix};
use crate::schema::layout::Layout;
use crate::{AggregateRef, Instance, Schema, ValueRef};

/// The first value of each pair is on side 0, and the second on side 1.
pub(super) trait Equality<'m> {
    fn are_same(&mut self, instances: [Instance<'m>; 2]) -> bool;

    /// A hash that equal values share. It lines up the members of two sets.
    fn digest(&self, side: usize, value: ValueRef<'m>) -> u64;

    /// The URI of `@name` or `#name` in the REFERENCE section.
    fn resource(&self, side: usize, is_value: bool, name: u64) -> Option<&'m str>;

    /// How far apart two equal reals may be.
    fn tolerance(&self) -> f64 {
        0.0
    }

    fn are_equal(&mut self, first: ValueRef<'m>, second: ValueRef<'m>) -> bool {
        use ValueRef as V;
        let same_resource = |is_value, first, second| {
            self.resource(0, is_value, first) == self.resource(1, is_value, second)
        };
        match (first, second) {
            (V::Unset, V::Unset) | (V::Derived, V::Derived) => true,
            (V::Integer(first), V::Integer(second)) => first == second,
            (V::Real(first), V::Real(second)) => (first - second).abs() <= self.tolerance(),
            (V::Logical(first), V::Logical(second)) => first == second,
            (V::Binary(first), V::Binary(second)) => first.iter().eq(second.iter()),
            (V::String(first), V::String(second))
            | (V::Enumeration(first), V::Enumeration(second)) => first == second,
            (V::Dangling(first), V::Dangling(second)) => same_resource(false, first, second),
            (V::Verbatim(first), V::Verbatim(second)) => {
                match digest::value_name(first).zip(digest::value_name(second)) {
                    Some((first, second)) => same_resource(true, first, second),
                    None => first == second,
                }
            }
            (V::Instance(first), V::Instance(second)) => self.are_same([first, second]),
            (V::Typed(first), V::Typed(second)) => {
                first.type_name().eq_ignore_ascii_case(second.type_name())
                    && self.are_equal(first.value(), second.value())
            }
            (V::Aggregate(first), V::Aggregate(second)) if first.len() != second.len() => false,
            (V::Aggregate(first), V::Aggregate(second)) => {
                if first.len() < 2 || !digest::is_unordered(first) || !digest::is_unordered(second)
                {
                    let mut pairs = first.iter().zip(second);
                    return pairs.all(|(first, second)| self.are_equal(first, second));
                }
                let mut pairs = (self.sorted(0, first).into_iter()).zip(self.sorted(1, second));
                pairs.all(|(first, second)| self.are_equal(first.1, second.1))
            }
            _ => false,
        }
    }

    /// The members, each after a key by which equal ones line up. Reals go by size, since those
    /// within the tolerance may hash differently.
    fn sorted(&self, side: usize, aggregate: AggregateRef<'m>) -> Vec<(u64, ValueRef<'m>)> {
        let key = |member: ValueRef<'m>| match member {
            ValueRef::Real(real) if real < 0.0 => !real.to_bits(),
            ValueRef::Real(real) => real.to_bits() | 1 << 63,
            _ => self.digest(side, member),
        };
        let mut members: Vec<_> = aggregate.iter().map(|it| (key(it), it)).collect();
        members.sort_by_key(|&(key, _)| key);
        members
    }
}

/// A layout in terms that hold for any schema and any order of partial values.
pub(super) struct Form {
    pub(super) kind: u64,
    /// A hash of each attribute's name with its slot, sorted.
    pub(super) slots: Vec<(u64, usize)>,
    /// The slots that a UNIQUE rule names.
    pub(super) keys: Vec<usize>,
}

impl Form {
    pub(super) fn of(layout: &Layout, schema: &Schema) -> Self {
        let mut slots = Vec::new();
        let mut unnamed: FxHashMap<u64, u64> = FxHashMap::default();
        for part in &layout.parts {
            let keyword = digest::name(part.keyword.name(schema));
            for slot in part.slots.clone() {
                let key = match layout.slots[slot].original {
                    Some(id) => mix(
                        digest::name(schema.name_of(id.entity())),
                        digest::name(schema.attribute(id).name()),
                    ),
                    None => mix(
                        keyword,
                        *unnamed
                            .entry(keyword)
                            .and_modify(|count| *count += 1)
                            .or_default(),
                    ),
                };
                slots.push((key, slot));
            }
        }
        slots.sort_unstable();
        let rules = layout
            .entities
            .iter()
            .flat_map(|&id| schema.entity(id).unique_rules());
        let keys = rules.flat_map(|rule| rule.attributes());
        Self {
            kind: digest::name(&layout.name),
            slots,
            keys: keys.filter_map(|&id| layout.slot_of(schema, id)).collect(),
        }
    }

    /// The slot of the attribute with this hash.
    pub(super) fn slot(&self, key: u64) -> Option<usize> {
        let at = self.slots.binary_search_by_key(&key, |&(key, _)| key);
        Some(self.slots[at.ok()?].1)
    }
}
