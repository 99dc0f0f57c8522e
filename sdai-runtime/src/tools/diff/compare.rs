//! Comparing the values of two instances that have been paired.

use super::graph::{Graph, Node};
use super::partition::Partners;
use super::{AttributeChange, Change};
use crate::tools::digest::{self, References};
use crate::tools::equality::Equality;
use crate::tools::text::slot_names;
use crate::{Instance, ValueRef};

#[derive(Clone, Copy)]
pub(super) struct Comparison<'c, 'm> {
    pub(super) graph: &'c Graph<'m>,
    pub(super) partners: &'c Partners,
    pub(super) tolerance: f64,
}

impl<'m> Comparison<'_, 'm> {
    /// None if nothing differs.
    pub(super) fn change(mut self, first: Node, second: Node) -> Option<Change<'m>> {
        let instances = [self.graph.instance(first)?, self.graph.instance(second)?];
        let forms = [0, 1].map(|side| self.graph.sides[side].form(instances[side]));
        let value = |side: usize, slot| instances[side].slot(slot).value_or_dangling();
        let find = |side: usize, key| forms[side].slot(key);
        // Either instance may have a surplus value, or an attribute that the other's entity lacks.
        let in_first = forms[0].slots.iter().map(|&(key, slot)| {
            let other = find(1, key).map_or(ValueRef::Unset, |other| value(1, other));
            (0, slot, [value(0, slot), other])
        });
        let in_second = forms[1]
            .slots
            .iter()
            .filter(|(key, _)| find(0, *key).is_none());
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
                members: super::members::changed(&mut self, values),
            });
        Some(Change {
            instances,
            attributes: attributes.collect(),
            name: None,
            owners: Vec::new(),
            has_more_owners: false,
        })
    }
}

impl<'m> Equality<'m> for Comparison<'_, 'm> {
    fn are_same(&mut self, [first, second]: [Instance<'m>; 2]) -> bool {
        let sides = &self.graph.sides;
        match sides[0].node(first).zip(sides[1].node(second)) {
            Some((first, second)) => self.partners.of(first) == Some(second),
            None => first == second,
        }
    }

    fn digest(&self, side: usize, value: ValueRef<'m>) -> u64 {
        let comparison = *self;
        digest::value(value, 0, &mut Paired { comparison, side })
    }

    fn resource(&self, side: usize, is_value: bool, name: u64) -> Option<&'m str> {
        self.graph.sides[side].resource(is_value, name)
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }
}

struct Paired<'c, 'm> {
    comparison: Comparison<'c, 'm>,
    side: usize,
}

impl<'m> References<'m> for Paired<'_, 'm> {
    fn instance(&mut self, instance: Instance<'m>, _: u64) -> u64 {
        let Comparison {
            graph, partners, ..
        } = self.comparison;
        let node = graph.sides[self.side].node(instance);
        node.map_or(!instance.name(), |node| partners.common_name(node).into())
    }

    fn absent(&self, is_value: bool, name: u64) -> u64 {
        self.comparison.graph.sides[self.side].absent_digest(is_value, name)
    }

    fn real(&self, real: f64) -> f64 {
        self.comparison.graph.sides[self.side].rounding.apply(real)
    }
}
