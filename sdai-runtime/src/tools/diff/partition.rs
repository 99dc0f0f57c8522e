//! Classes of nodes that nothing has told apart yet.
//!
//! This is colour refinement with Hopcroft's rule of the smaller half, which takes O(m log n), and
//! two changes that keep a difference between the models from spreading. Only a *balanced* class,
//! one with as many nodes of each model, splits others. And a class of one node of each model is a
//! *pair*, which is never split again. Between equal models every class is balanced, and this is
//! plain refinement.

use std::ops::Range;

use super::graph::{Direction, Graph, Node};
use crate::tools::digest::mix;

pub(super) type ClassId = u32;

const UNPAIRED: Node = Node::MAX;

/// The counterpart of each node.
pub(super) struct Partners(Vec<Node>);

impl Partners {
    #[inline]
    pub(super) fn of(&self, node: Node) -> Option<Node> {
        Some(self.0[node as usize]).filter(|&partner| partner != UNPAIRED)
    }

    /// A number that only the two nodes of a pair have in common.
    pub(super) fn common_name(&self, node: Node) -> Node {
        self.0[node as usize].min(node)
    }
}

#[derive(Clone)]
struct Class {
    /// The range of the class's nodes of each model in `Partition::order`.
    ranges: [Range<u32>; 2],
    /// For each direction, whether the class has yet to split the classes of its neighbours.
    is_due: [bool; 2],
}

/// A node that is to leave its class, together with the other nodes that have the same key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Leaver {
    class: ClassId,
    key: u64,
    node: Node,
}

pub(super) struct Partition<'g> {
    graph: &'g Graph<'g>,
    order: Vec<Node>,
    positions: Vec<u32>,
    class_of: Vec<ClassId>,
    classes: Vec<Class>,
    /// For each direction, classes that may be due.
    queues: [Vec<ClassId>; 2],
    pub(super) partners: Partners,
    /// The first node of each new pair. The matcher takes them from here.
    pub(super) new_pairs: Vec<Node>,
    leavers: Vec<Leaver>,
}

impl<'g> Partition<'g> {
    /// A class for each content.
    pub(super) fn new(graph: &'g Graph<'g>) -> Self {
        let count = graph.nodes().end;
        let middle = graph
            .nodes()
            .find(|&node| graph.side(node) == 1)
            .unwrap_or(count);
        let mut partition = Self {
            graph,
            order: graph.nodes().collect(),
            positions: graph.nodes().collect(),
            class_of: vec![0; count as usize],
            classes: vec![Class {
                ranges: [0..middle, middle..count],
                is_due: [true; 2],
            }],
            queues: Default::default(),
            partners: Partners(vec![UNPAIRED; count as usize]),
            new_pairs: Vec::new(),
            leavers: Vec::new(),
        };
        partition.split_all(|node| graph.content(node), |_| true);
        partition.schedule(0);
        partition
    }

    pub(super) fn class_count(&self) -> ClassId {
        self.classes.len() as ClassId
    }

    /// How many nodes of each model a class has.
    pub(super) fn sizes(&self, class: ClassId) -> [usize; 2] {
        let [first, second] = &self.classes[class as usize].ranges;
        [first.len(), second.len()]
    }

    pub(super) fn is_paired(&self, node: Node) -> bool {
        self.partners.of(node).is_some()
    }

    /// Whether a node's class is unbalanced, so that it may have no equal in the other model.
    pub(super) fn is_odd(&self, node: Node) -> bool {
        let [first, second] = self.sizes(self.class_of[node as usize]);
        first != second
    }

    /// One node of each model, if the class has them and is not a pair already.
    pub(super) fn sample(&self, class: ClassId) -> Option<[Node; 2]> {
        let [first, second] = self.classes[class as usize].ranges.clone();
        let nodes = [first.max()?, second.max()?].map(|at| self.order[at as usize]);
        (!self.is_paired(nodes[0])).then_some(nodes)
    }

    /// Makes a pair of two nodes that have no partner, whatever their classes.
    pub(super) fn pair(&mut self, nodes: [Node; 2]) {
        let (pair, old) = (
            self.class_count(),
            nodes.map(|node| self.class_of[node as usize]),
        );
        let ranges = nodes
            .map(|node| self.move_out(node, pair))
            .map(|at| at..at + 1);
        self.classes.push(Class {
            ranges,
            is_due: [true; 2],
        });
        for class in [old[0], old[1], pair] {
            self.schedule(class);
        }
    }

    /// Splits off the nodes of a class that have the same key, if `accepts` their numbers.
    pub(super) fn split_all(
        &mut self,
        key: impl Fn(Node) -> u64,
        accepts: impl Fn([usize; 2]) -> bool,
    ) {
        let unpaired = self.graph.nodes().filter(|&node| !self.is_paired(node));
        let mut leavers: Vec<_> = unpaired.map(|node| self.leaver(node, key(node))).collect();
        self.split(&mut leavers, accepts);
    }

    /// Splits classes by their neighbours until none is due.
    pub(super) fn refine(&mut self) {
        // What a node refers to says more about it than who uses it, so users are split first.
        let next = |queues: &mut [Vec<ClassId>; 2]| {
            let mut directions = Direction::BOTH.into_iter();
            directions.find_map(|direction| Some((direction, queues[direction as usize].pop()?)))
        };
        while let Some((direction, class)) = next(&mut self.queues) {
            let [first, second] = self.sizes(class);
            let is_due = &mut self.classes[class as usize].is_due[direction as usize];
            if first == second && std::mem::take(is_due) {
                self.split_neighbours(class, direction);
            }
        }
    }

    fn leaver(&self, node: Node, key: u64) -> Leaver {
        let class = self.class_of[node as usize];
        Leaver { class, key, node }
    }

    fn split_neighbours(&mut self, class: ClassId, direction: Direction) {
        let mut leavers = std::mem::take(&mut self.leavers);
        for at in self.classes[class as usize]
            .ranges
            .clone()
            .into_iter()
            .flatten()
        {
            let edges = self.graph.edges(self.order[at as usize], direction).iter();
            let edges = edges.filter(|edge| !self.is_paired(edge.node));
            leavers.extend(edges.map(|edge| self.leaver(edge.node, mix(0, edge.label.into()))));
        }
        leavers.sort_unstable_by_key(|leaver| leaver.node);
        leavers.dedup_by(|later, kept| {
            let is_same = later.node == kept.node;
            if is_same {
                kept.key = kept.key.wrapping_add(later.key);
            }
            is_same
        });
        self.split(&mut leavers, |_| true);
        leavers.clear();
        self.leavers = leavers;
    }

    fn split(&mut self, leavers: &mut [Leaver], accepts: impl Fn([usize; 2]) -> bool) {
        leavers.sort_unstable();
        for of_class in leavers.chunk_by(|left, right| left.class == right.class) {
            let (class, first_new) = (of_class[0].class, self.class_count());
            for group in of_class.chunk_by(|left, right| left.key == right.key) {
                let first = group.partition_point(|leaver| self.graph.side(leaver.node) == 0);
                let sizes = [first, group.len() - first];
                if sizes != self.sizes(class) && accepts(sizes) {
                    self.split_off(class, group);
                }
            }
            if first_new < self.class_count() {
                self.schedule_pieces(class, first_new);
            }
        }
    }

    fn split_off(&mut self, class: ClassId, group: &[Leaver]) {
        let (mut piece, id) = (self.classes[class as usize].clone(), self.class_count());
        for leaver in group {
            self.move_out(leaver.node, id);
        }
        for (range, rest) in piece
            .ranges
            .iter_mut()
            .zip(&self.classes[class as usize].ranges)
        {
            range.start = rest.end;
        }
        self.classes.push(piece);
    }

    /// Puts a node just past the end of its class, which shrinks, and returns that position.
    fn move_out(&mut self, node: Node, to: ClassId) -> u32 {
        let class = std::mem::replace(&mut self.class_of[node as usize], to);
        let range = &mut self.classes[class as usize].ranges[self.graph.side(node)];
        range.end -= 1;
        let (at, last) = (
            self.positions[node as usize],
            self.order[range.end as usize],
        );
        self.order.swap(at as usize, range.end as usize);
        self.positions.swap(node as usize, last as usize);
        range.end
    }

    /// The largest piece need not split other classes, since its effect follows from that of the
    /// other pieces, unless the whole class was still due.
    fn schedule_pieces(&mut self, rest: ClassId, first_new: ClassId) {
        let pieces = (first_new..self.class_count()).chain([rest]);
        let largest = pieces
            .clone()
            .max_by_key(|&piece| self.sizes(piece).iter().sum::<usize>());
        for piece in pieces {
            if Some(piece) != largest {
                self.classes[piece as usize].is_due = [true; 2];
            }
            self.schedule(piece);
        }
    }

    /// Takes note of a class whose nodes have changed.
    fn schedule(&mut self, class: ClassId) {
        let sizes = self.sizes(class);
        if sizes == [1, 1]
            && let Some([first, second]) = self.sample(class)
        {
            self.partners.0[first as usize] = second;
            self.partners.0[second as usize] = first;
            self.new_pairs.push(first);
            self.classes[class as usize].is_due = [true; 2];
        }
        for (queue, is_due) in self
            .queues
            .iter_mut()
            .zip(self.classes[class as usize].is_due)
        {
            queue.extend((is_due && sizes[0] == sizes[1]).then_some(class));
        }
    }
}
