//! Finding the counterpart of an instance whose values have changed.

use std::cmp::Reverse;

use super::graph::{Direction, Graph, Node, Side};
use super::partition::Partners;
use crate::Instance;
use crate::tools::digest::{self, References, mix};

/// When a trait that nodes of both models share counts as evidence that the nodes are a pair.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standard {
    /// Exactly one node of each model has the trait.
    Unique,
    /// Equally many nodes of each model have the trait. They are paired in file order.
    EquallyCommon,
}

/// What an instance must keep to count as the same instance after its entity has changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Identity {
    /// The attributes under a UNIQUE rule.
    Keys,
    /// The attributes under a UNIQUE rule or, if there are none, all attributes.
    KeysOrAll,
}

pub(super) struct Likeness<'a> {
    pub(super) graph: &'a Graph<'a>,
    pub(super) partners: &'a Partners,
}

impl Likeness<'_> {
    /// The possible pairs among `nodes`, which must be sorted. Pairs that share the most come
    /// first.
    pub(super) fn candidates(&self, nodes: &[Node], standard: Standard) -> Vec<[Node; 2]> {
        let side = |node: &Node| self.graph.side(*node);
        if nodes.first().map(side) == nodes.last().map(side) {
            return Vec::new();
        }
        let mut traits = Vec::new();
        for &node in nodes {
            self.add_traits(node, &mut traits);
        }
        traits.sort_unstable();
        traits.dedup();
        let mut votes = Vec::new();
        for holders in traits.chunk_by(|left, right| left.0 == right.0) {
            let (first, second) =
                holders.split_at(holders.partition_point(|held| side(&held.1) == 0));
            if first.len() == second.len()
                && (first.len() == 1 || standard == Standard::EquallyCommon)
            {
                votes.extend(
                    first
                        .iter()
                        .zip(second)
                        .map(|(first, second)| [first.1, second.1]),
                );
            }
        }
        votes.sort_unstable();
        let mut tallies: Vec<_> = votes.chunk_by(|left, right| left == right).collect();
        tallies.sort_by_key(|votes| Reverse(votes.len()));
        tallies.into_iter().map(|votes| votes[0]).collect()
    }

    /// The pairs among `nodes`, which must be sorted, that differ in entity and share an identity
    /// that no other node has. Only the attributes of a common supertype can be the same.
    pub(super) fn retyped(&self, nodes: &[Node], identity: Identity) -> Vec<[Node; 2]> {
        let graph = self.graph;
        let side = |node: &Node| graph.side(*node);
        if nodes.first().map(side) == nodes.last().map(side) {
            return Vec::new();
        }
        let mut identities = Vec::new();
        for &node in nodes.iter().filter(|&&node| graph.instance(node).is_some()) {
            let mut attributes = self.key_attributes(node);
            if attributes.is_empty() && identity == Identity::KeysOrAll {
                attributes = self.attributes(node, |_| true);
            }
            if !attributes.is_empty() {
                identities.push((digest::sum(attributes.into_iter()), node));
            }
        }
        identities.sort_unstable();
        let alike = identities.chunk_by(|left, right| left.0 == right.0);
        let pairs = alike.filter_map(|holders| match *holders {
            [(_, first), (_, second)] => Some([first, second]),
            _ => None,
        });
        let differ = |&[first, second]: &[Node; 2]| {
            side(&first) != side(&second) && graph.kind(first) != graph.kind(second)
        };
        pairs.filter(differ).collect()
    }

    /// Whether two nodes are alike. They are if at most one attribute differs. Otherwise the
    /// attributes under a UNIQUE rule decide. If there are none, half of the attributes or of the
    /// referents must be the same.
    pub(super) fn are_alike(&self, nodes: [Node; 2]) -> bool {
        let attributes = nodes.map(|node| self.attributes(node, |_| true));
        let (equal, different) = overlap(&attributes);
        if different <= 1 {
            return true;
        }
        let keys = nodes.map(|node| self.key_attributes(node));
        if !keys[0].is_empty() {
            return keys[0] == keys[1];
        }
        let (shared, unshared) = overlap(&nodes.map(|node| self.referents(node)));
        different <= equal || shared >= unshared.max(2)
    }

    /// A node's traits are each attribute, all attributes but one, and each paired neighbour.
    fn add_traits(&self, node: Node, traits: &mut Vec<(u64, Node)>) {
        let (kind, attributes) = (self.graph.kind(node), self.attributes(node, |_| true));
        let all = digest::sum(attributes.iter().copied());
        let mut add = |hash| traits.push((mix(kind, hash), node));
        // This matches the "all but one" trait of a node that has one more attribute set.
        add(all);
        for attribute in attributes {
            add(attribute);
            add(all.wrapping_sub(attribute));
        }
        self.referents(node).into_iter().for_each(&mut add);
        for edge in self.graph.edges(node, Direction::Users) {
            if self.partners.of(edge.node).is_some() {
                add(mix(
                    edge.label.into(),
                    self.partners.common_name(edge.node).into(),
                ));
            }
        }
    }

    /// The referents of a node, sorted and each once, as numbers that only the two nodes of a pair
    /// share.
    fn referents(&self, node: Node) -> Vec<u64> {
        let edges = self.graph.edges(node, Direction::Referents).iter();
        let mut names: Vec<_> = edges
            .map(|edge| self.partners.common_name(edge.node).into())
            .collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    fn key_attributes(&self, node: Node) -> Vec<u64> {
        let Some(instance) = self.graph.instance(node) else {
            return Vec::new();
        };
        let form = self.graph.sides[self.graph.side(node)].form(instance);
        self.attributes(node, |slot| form.keys.contains(&slot))
    }

    /// A hash for each wanted slot that is set, sorted.
    fn attributes(&self, node: Node, is_wanted: impl Fn(usize) -> bool) -> Vec<u64> {
        let mut guess = Guess {
            likeness: self,
            user: node,
        };
        let Some(instance) = self.graph.instance(node) else {
            let edges = self.graph.edges(node, Direction::Referents).iter();
            return vec![digest::sum(
                edges.map(|edge| mix(edge.label.into(), guess.referent(edge.node))),
            )];
        };
        let slots = guess
            .side()
            .form(instance)
            .slots
            .iter()
            .filter(|(_, slot)| is_wanted(*slot));
        let values = slots.map(|&(key, slot)| (key, instance.slot(slot).value_or_dangling()));
        let values = values.filter(|(_, value)| !value.is_unset());
        let mut hashes: Vec<_> = values
            .map(|(key, value)| mix(key, digest::value(value, 0, &mut guess)))
            .collect();
        hashes.sort_unstable();
        hashes
    }
}

/// How many members two sorted lists share, and how many more the longer has.
fn overlap([first, second]: &[Vec<u64>; 2]) -> (usize, usize) {
    let shared = first
        .iter()
        .filter(|hash| second.binary_search(hash).is_ok())
        .count();
    (shared, first.len().max(second.len()) - shared)
}

struct Guess<'a> {
    likeness: &'a Likeness<'a>,
    user: Node,
}

impl<'a> Guess<'a> {
    fn side(&self) -> &'a Side<'a> {
        &self.likeness.graph.sides[self.likeness.graph.side(self.user)]
    }

    /// Until a node has a partner, any node with the same content may turn out to be its partner.
    fn referent(&self, node: Node) -> u64 {
        let Likeness { graph, partners } = self.likeness;
        match partners.of(node) {
            _ if node == self.user => u64::MAX,
            Some(_) => partners.common_name(node).into(),
            None => graph.content(node),
        }
    }
}

impl<'m> References<'m> for Guess<'_> {
    fn instance(&mut self, instance: Instance<'m>, _: u64) -> u64 {
        let node = self.side().node(instance);
        node.map_or(instance.name(), |node| self.referent(node))
    }

    fn absent(&self, is_value: bool, name: u64) -> u64 {
        self.side().absent_digest(is_value, name)
    }

    fn real(&self, real: f64) -> f64 {
        self.side().rounding.apply(real)
    }
}
