//! Pairing the nodes of two models, from the strongest evidence to the weakest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::graph::{Direction, Graph, Node};
use super::likeness::{Identity, Likeness, Standard};
use super::partition::{Partition, Partners};
use crate::tools::digest::mix;

/// How often the whole remainder is searched for likenesses at one stage. Each search can only
/// build on the pairs from the previous search, so more searches gain little.
const MAX_SEARCHES: usize = 6;

/// How many other nodes a node is compared with between two searches. A large set is a candidate
/// once for each member, and each comparison takes time proportional to the set's size.
const MAX_TRIALS: u32 = 8;

pub(super) fn pair_up(graph: &Graph<'_>) -> Partners {
    let mut matcher = Matcher {
        graph,
        partition: Partition::new(graph),
        trials: FxHashMap::default(),
    };
    matcher.partition.refine();
    matcher.pair_the_retyped(Identity::Keys);
    matcher.pair_the_alike(Standard::Unique);

    // Refinement cannot tell two short cycles from one long one.
    let sizes = graph.component_sizes(|node| !matcher.partition.is_paired(node));
    let is_balanced = |[first, second]: [usize; 2]| first == second;
    matcher
        .partition
        .split_all(|node| sizes[node as usize].into(), is_balanced);
    matcher.break_ties(is_balanced);

    if graph.nodes().any(|node| !matcher.partition.is_paired(node)) {
        matcher.pair_the_alike(Standard::Unique);
        // A remaining node is interchangeable only with nodes that are equal at every depth.
        let deep = graph.deep_contents();
        matcher
            .partition
            .split_all(|node| deep[node as usize], |_| true);
        matcher.break_ties(|_| true);
        matcher.pair_the_alike(Standard::Unique);
        matcher.pair_the_alike(Standard::EquallyCommon);
        for _ in 0..MAX_SEARCHES {
            if !matcher.pair_the_retyped(Identity::KeysOrAll) {
                break;
            }
            matcher.pair_the_alike(Standard::Unique);
        }
    }
    matcher.partition.partners
}

struct Matcher<'g> {
    graph: &'g Graph<'g>,
    partition: Partition<'g>,
    trials: FxHashMap<Node, u32>,
}

impl Matcher<'_> {
    /// Draws every conclusion from the pairs so far.
    fn settle(&mut self) {
        self.partition.refine();
        while let Some(first) = self.partition.new_pairs.pop() {
            if let Some(second) = self.partition.partners.of(first) {
                self.pair_neighbours([first, second], Direction::Referents);
                self.pair_neighbours([first, second], Direction::Users);
            }
        }
    }

    /// Pairs the neighbours of a pair that have no equal in the other model, and are the only nodes
    /// of their kind under their edge label.
    fn pair_neighbours(&mut self, pair: [Node; 2], direction: Direction) {
        let graph = self.graph;
        let edges = pair.iter().flat_map(|&node| graph.edges(node, direction));
        let odd = edges.filter(|edge| self.partition.is_odd(edge.node));
        let mut places: Vec<_> = odd
            .map(|edge| (mix(edge.label.into(), graph.kind(edge.node)), edge.node))
            .collect();
        places.sort_unstable();
        places.dedup();
        for place in places.chunk_by(|left, right| left.0 == right.0) {
            // That two instances refer to the same instance is weak evidence on its own.
            if let [(_, first), (_, second)] = *place
                && graph.side(first) != graph.side(second)
            {
                match direction {
                    Direction::Referents => self.pair_if(|_| true, [first, second]),
                    Direction::Users => self.pair_if_alike([first, second]),
                };
            }
        }
    }

    fn likeness(&self) -> Likeness<'_> {
        Likeness {
            graph: self.graph,
            partners: &self.partition.partners,
        }
    }

    /// Returns whether the nodes had no partners, were accepted, and so have become a pair.
    fn pair_if(&mut self, accepts: impl FnOnce(&mut Self) -> bool, nodes: [Node; 2]) -> bool {
        let is_pair = nodes.iter().all(|&node| !self.partition.is_paired(node)) && accepts(self);
        if is_pair {
            self.partition.pair(nodes);
            self.partition.refine();
        }
        is_pair
    }

    fn pair_if_alike(&mut self, nodes: [Node; 2]) -> bool {
        let are_alike = |matcher: &mut Self| {
            let trials = nodes.map(|node| {
                let count = matcher.trials.entry(node).or_default();
                *count += 1;
                *count
            });
            trials.iter().all(|&count| count <= MAX_TRIALS) && matcher.likeness().are_alike(nodes)
        };
        self.pair_if(are_alike, nodes)
    }

    fn pair_the_alike(&mut self, standard: Standard) {
        for _ in 0..MAX_SEARCHES {
            self.trials.clear();
            let nodes = self.graph.nodes();
            let odd: Vec<_> = nodes.filter(|&node| self.partition.is_odd(node)).collect();
            let mut has_paired = false;
            for nodes in self.likeness().candidates(&odd, standard) {
                has_paired |= self.pair_if_alike(nodes);
                self.settle();
            }
            if !has_paired {
                return;
            }
        }
    }

    /// Pairs instances whose entity has changed, and returns whether there were any.
    fn pair_the_retyped(&mut self, identity: Identity) -> bool {
        let nodes = self.graph.nodes();
        let odd: Vec<_> = nodes.filter(|&node| self.partition.is_odd(node)).collect();
        let mut has_paired = false;
        for nodes in self.likeness().retyped(&odd, identity) {
            has_paired |= self.pair_if(|_| true, nodes);
        }
        self.settle();
        has_paired
    }

    /// Pairs nodes that nothing tells apart. The smallest class comes first, so that the
    /// neighbourhood of one choice is worked out before another is made.
    fn break_ties(&mut self, accepts: impl Fn([usize; 2]) -> bool) {
        let mut open = BinaryHeap::new();
        let mut seen = 0;
        let entry = |partition: &Partition<'_>, class| {
            let sizes = partition.sizes(class);
            let is_tied = accepts(sizes) && partition.sample(class).is_some();
            is_tied.then_some((Reverse(sizes[0] + sizes[1]), class))
        };
        loop {
            self.settle();
            let count = self.partition.class_count();
            open.extend((seen..count).filter_map(|class| entry(&self.partition, class)));
            seen = count;
            let Some((_, class)) = open.pop() else { return };
            if accepts(self.partition.sizes(class))
                && let Some(nodes) = self.partition.sample(class)
            {
                self.partition.pair(nodes);
                open.extend(entry(&self.partition, class));
            }
        }
    }
}
