//! Comparing the values of two instances that have been paired.

use super::digest::{self, References};
use super::graph::{Graph, Node};
use super::partition::Partners;
use super::{AttributeChange, Change};
use crate::tools::text::slot_names;
use crate::{AggregateRef, Instance, ValueRef};

#[derive(Clone, Copy)]
pub(super) struct Comparison<'c, 'm> {
    pub(super) graph: &'c Graph<'m>,
    pub(super) partners: &'c Partners,
}

impl<'m> Comparison<'_, 'm> {
    /// None if nothing differs.
    pub(super) fn change(self, first: Node, second: Node) -> Option<Change<'m>> {
        let instances = [self.graph.instance(first)?, self.graph.instance(second)?];
        let slots = [0, 1].map(|side| &self.graph.sides[side].form(instances[side]).slots);
        let value = |side: usize, slot| instances[side].slot(slot).value_or_dangling();
        let find = |side: usize, key| {
            let at = slots[side]
                .binary_search_by_key(&key, |&(key, _)| key)
                .ok()?;
            Some(slots[side][at].1)
        };
        // Either instance may have a surplus value, or an attribute that the other's entity lacks.
        let in_first = slots[0].iter().map(|&(key, slot)| {
            let other = find(1, key).map_or(ValueRef::Unset, |other| value(1, other));
            (0, slot, [value(0, slot), other])
        });
        let in_second = slots[1].iter().filter(|(key, _)| find(0, *key).is_none());
        let in_second = in_second.map(|&(_, slot)| (1, slot, [ValueRef::Unset, value(1, slot)]));
        let all = in_first.chain(in_second);
        let mut differing: Vec<_> = all
            .filter(|(_, _, [first, second])| !self.are_equal(*first, *second))
            .collect();
        if differing.is_empty() && !super::is_retyped(instances) {
            return None;
        }
        differing.sort_by_key(|&(side, slot, _)| (side, slot));
        let names = instances.map(slot_names);
        let attributes = differing
            .into_iter()
            .map(|(side, slot, values): (usize, usize, _)| AttributeChange {
                name: names[side][slot].to_string(),
                values,
            });
        Some(Change {
            instances,
            attributes: attributes.collect(),
        })
    }

    fn are_equal(self, first: ValueRef<'m>, second: ValueRef<'m>) -> bool {
        use ValueRef as V;
        let sides = &self.graph.sides;
        let same_resource = |is_value, first, second| {
            sides[0].resource(is_value, first) == sides[1].resource(is_value, second)
        };
        match (first, second) {
            (V::Unset, V::Unset) | (V::Derived, V::Derived) => true,
            (V::Integer(first), V::Integer(second)) => first == second,
            (V::Real(first), V::Real(second)) => first == second,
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
            (V::Instance(first), V::Instance(second)) => {
                match sides[0].node(first).zip(sides[1].node(second)) {
                    Some((first, second)) => self.partners.of(first) == Some(second),
                    None => first == second,
                }
            }
            (V::Typed(first), V::Typed(second)) => {
                first.type_name().eq_ignore_ascii_case(second.type_name())
                    && self.are_equal(first.value(), second.value())
            }
            (V::Aggregate(first), V::Aggregate(second)) => {
                first.len() == second.len() && self.have_equal_members(first, second)
            }
            _ => false,
        }
    }

    fn have_equal_members(self, first: AggregateRef<'m>, second: AggregateRef<'m>) -> bool {
        if first.len() < 2 || !digest::is_unordered(first) || !digest::is_unordered(second) {
            return first
                .iter()
                .zip(second)
                .all(|(first, second)| self.are_equal(first, second));
        }
        let sorted = |side, aggregate: AggregateRef<'m>| {
            let mut members: Vec<_> = aggregate.iter().collect();
            let mut references = Paired {
                comparison: self,
                side,
            };
            members.sort_by_cached_key(|&member| digest::value(member, 0, &mut references));
            members
        };
        let mut pairs = sorted(0, first).into_iter().zip(sorted(1, second));
        pairs.all(|(first, second)| self.are_equal(first, second))
    }
}

struct Paired<'c, 'm> {
    comparison: Comparison<'c, 'm>,
    side: usize,
}

impl<'m> References<'m> for Paired<'_, 'm> {
    fn instance(&mut self, instance: Instance<'m>, _: u64) -> u64 {
        let Comparison { graph, partners } = self.comparison;
        let node = graph.sides[self.side].node(instance);
        node.map_or(!instance.name(), |node| partners.common_name(node).into())
    }

    fn absent(&self, is_value: bool, name: u64) -> u64 {
        self.comparison.graph.sides[self.side].absent_digest(is_value, name)
    }
}
