//! Two models as one graph, with hashes for values and labelled edges for references.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::rounding::Rounding;
use crate::tools::digest::{self, References, mix};
use crate::tools::equality::Form;
use crate::{Instance, Model, ValueRef};

/// How many references deep a hash looks from a node that leads to a cycle.
const DEPTH_IN_CYCLES: usize = 8;

/// An instance, or a *group*: an aggregate that holds references and is a member of a SET or a BAG.
/// Such an aggregate has no position, so edge labels alone could not show that its members belong
/// together.
///
/// The nodes of the first model come first. A model's groups follow its instances.
pub(super) type Node = u32;

#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    /// A hash of the attribute and of the positions in any ordered aggregates.
    pub(super) label: u32,
    pub(super) node: Node,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Direction {
    Users,
    Referents,
}

impl Direction {
    pub(super) const BOTH: [Self; 2] = [Self::Users, Self::Referents];
}

pub(super) struct Side<'m> {
    model: &'m Model,
    first: Node,
    /// The index in the store of each instance, and the other way round.
    indices: Vec<u32>,
    nodes: Vec<Node>,
    forms: Vec<Form>,
    /// The URIs of `@name` and `#name` in the REFERENCE section.
    resources: FxHashMap<(bool, u64), &'m str>,
    pub(super) rounding: Rc<Rounding>,
}

impl<'m> Side<'m> {
    fn new(model: &'m Model, first: Node, rounding: Rc<Rounding>) -> Self {
        let store = model.store();
        let indices: Vec<_> = store.indices().collect();
        let mut nodes = vec![0; store.index_limit() as usize];
        for (node, &index) in (first..).zip(&indices) {
            nodes[index as usize] = node;
        }
        let references = model.sections().references.iter();
        Self {
            model,
            rounding,
            first,
            indices,
            nodes,
            forms: store
                .layouts()
                .iter()
                .map(|layout| Form::of(layout, &store.schema))
                .collect(),
            resources: references
                .map(|entry| ((entry.is_value, entry.name), &*entry.resource))
                .collect(),
        }
    }

    /// None for an instance of another model of the session.
    pub(super) fn node(&self, instance: Instance<'_>) -> Option<Node> {
        std::ptr::eq(instance.store, self.model.store())
            .then(|| self.nodes[instance.index as usize])
    }

    pub(super) fn form(&self, instance: Instance<'_>) -> &Form {
        &self.forms[instance.store.layout_number(instance.index)]
    }

    pub(super) fn resource(&self, is_value: bool, name: u64) -> Option<&'m str> {
        self.resources.get(&(is_value, name)).copied()
    }

    pub(super) fn absent_digest(&self, is_value: bool, name: u64) -> u64 {
        self.resource(is_value, name).map_or(0, digest::name)
    }
}

/// The edges of every node, side by side.
struct Adjacency {
    starts: Vec<u32>,
    edges: Vec<Edge>,
}

impl Adjacency {
    fn of(&self, node: Node) -> &[Edge] {
        &self.edges[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    fn reversed(&self) -> Self {
        let mut starts = vec![0; self.starts.len()];
        self.edges
            .iter()
            .for_each(|edge| starts[edge.node as usize] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut edges = vec![Edge::default(); self.edges.len()];
        for node in (0..starts.len() as Node - 1).rev() {
            for edge in self.of(node) {
                starts[edge.node as usize] -= 1;
                edges[starts[edge.node as usize] as usize] = Edge { node, ..*edge };
            }
        }
        Self { starts, edges }
    }
}

pub(super) struct Graph<'m> {
    pub(super) sides: [Side<'m>; 2],
    /// A hash of each node's type and values, in which all references to other nodes hash alike.
    contents: Vec<u64>,
    users: Adjacency,
    referents: Adjacency,
}

impl<'m> Graph<'m> {
    pub(super) fn new(models: [&'m Model; 2], rounding: Rounding) -> Self {
        let rounding = Rc::new(rounding);
        let mut contents = Vec::new();
        let mut referents = Adjacency {
            starts: vec![0],
            edges: Vec::new(),
        };
        let sides = models.map(|model| {
            let side = Side::new(model, contents.len() as Node, rounding.clone());
            let mut builder = Builder {
                side: &side,
                contents: &mut contents,
                referents: &mut referents,
                groups: Vec::new(),
            };
            builder.add_all();
            side
        });
        Self {
            sides,
            contents,
            users: referents.reversed(),
            referents,
        }
    }

    pub(super) fn nodes(&self) -> Range<Node> {
        0..self.contents.len() as Node
    }

    /// 0 for the first model, and 1 for the second.
    #[inline]
    pub(super) fn side(&self, node: Node) -> usize {
        usize::from(node >= self.sides[1].first)
    }

    /// None for a group.
    pub(super) fn instance(&self, node: Node) -> Option<Instance<'m>> {
        let Side {
            model,
            first,
            indices,
            ..
        } = &self.sides[self.side(node)];
        Some(Instance {
            store_set: &model.store_set,
            store: model.store(),
            index: *indices.get((node - first) as usize)?,
        })
    }

    /// A hash of the node's type. Nodes of different kinds are seldom paired.
    pub(super) fn kind(&self, node: Node) -> u64 {
        let side = &self.sides[self.side(node)];
        self.instance(node)
            .map_or(0, |instance| side.form(instance).kind)
    }

    pub(super) fn content(&self, node: Node) -> u64 {
        self.contents[node as usize]
    }

    #[inline]
    pub(super) fn edges(&self, node: Node, direction: Direction) -> &[Edge] {
        match direction {
            Direction::Users => self.users.of(node),
            Direction::Referents => self.referents.of(node),
        }
    }

    /// For each node, a hash of the node and everything that it refers to.
    pub(super) fn deep_contents(&self) -> Vec<u64> {
        let mut deep = self.contents.clone();
        let mut waiting: Vec<_> = self
            .nodes()
            .map(|node| self.referents.of(node).len())
            .collect();
        let mut ready: Vec<_> = self
            .nodes()
            .filter(|&node| waiting[node as usize] == 0)
            .collect();
        while let Some(node) = ready.pop() {
            for edge in self.users.of(node) {
                let user = edge.node as usize;
                deep[user] = deep[user].wrapping_add(mix(edge.label.into(), deep[node as usize]));
                waiting[user] -= 1;
                ready.extend((waiting[user] == 0).then_some(edge.node));
            }
        }
        let cyclic: Vec<_> = self
            .nodes()
            .filter(|&node| waiting[node as usize] > 0)
            .collect();
        for _ in 0..DEPTH_IN_CYCLES {
            let deeper = cyclic.iter().map(|&node| {
                let edges = self.referents.of(node).iter();
                let referents = edges.map(|edge| mix(edge.label.into(), deep[edge.node as usize]));
                mix(deep[node as usize], digest::sum(referents))
            });
            for (hash, &node) in deeper.collect::<Vec<_>>().into_iter().zip(&cyclic) {
                deep[node as usize] = hash;
            }
        }
        deep
    }

    /// For each included node, how many included nodes are connected with it.
    pub(super) fn component_sizes(&self, is_included: impl Fn(Node) -> bool) -> Vec<u32> {
        let mut sizes = vec![0; self.contents.len()];
        let mut component = Vec::new();
        for start in self.nodes().filter(|&node| is_included(node)) {
            let mut reach = |node: Node, component: &mut Vec<Node>| {
                if sizes[node as usize] == 0 && is_included(node) {
                    sizes[node as usize] = 1;
                    component.push(node);
                }
            };
            reach(start, &mut component);
            let mut next = 0;
            while let Some(&node) = component.get(next) {
                let edges = self.users.of(node).iter().chain(self.referents.of(node));
                edges.for_each(|edge| reach(edge.node, &mut component));
                next += 1;
            }
            component
                .drain(..)
                .for_each(|node| sizes[node as usize] = next as u32);
        }
        sizes
    }
}

struct Builder<'b, 'm> {
    side: &'b Side<'m>,
    contents: &'b mut Vec<u64>,
    referents: &'b mut Adjacency,
    groups: Vec<ValueRef<'m>>,
}

impl Builder<'_, '_> {
    fn add_all(&mut self) {
        for instance in self.side.model.instances() {
            let form = self.side.form(instance);
            let values = form.slots.iter().map(|&(key, slot)| {
                match digest::value(instance.slot(slot).value_or_dangling(), key, self) {
                    // An attribute that only one of two schemas has makes no difference if unset.
                    0 => 0,
                    value => mix(key, value),
                }
            });
            let content = mix(form.kind, digest::sum(values));
            self.finish_node(content);
        }
        let mut next = 0;
        while let Some(&group) = self.groups.get(next) {
            let content = digest::value(group, 0, self);
            self.finish_node(content);
            next += 1;
        }
    }

    fn finish_node(&mut self, content: u64) {
        self.contents.push(content);
        self.referents
            .starts
            .push(self.referents.edges.len() as u32);
    }

    fn add_edge(&mut self, label: u64, node: Node) {
        let label = label as u32;
        self.referents.edges.push(Edge { label, node });
    }
}

impl<'m> References<'m> for Builder<'_, 'm> {
    fn instance(&mut self, instance: Instance<'m>, label: u64) -> u64 {
        let Some(node) = self.side.node(instance) else {
            return instance.name();
        };
        self.add_edge(label, node);
        // The node that is being built is the next one.
        if node as usize == self.contents.len() {
            u64::MAX
        } else {
            0
        }
    }

    fn absent(&self, is_value: bool, name: u64) -> u64 {
        self.side.absent_digest(is_value, name)
    }

    fn real(&self, real: f64) -> f64 {
        self.side.rounding.apply(real)
    }

    fn group(&mut self, group: ValueRef<'m>, label: u64) -> u64 {
        if !has_references(group) {
            return digest::value(group, label, self);
        }
        let node = self.side.first as usize + self.side.indices.len() + self.groups.len();
        self.add_edge(label, node as Node);
        self.groups.push(group);
        1
    }
}

fn has_references(value: ValueRef<'_>) -> bool {
    match value.untyped() {
        ValueRef::Instance(_) => true,
        ValueRef::Aggregate(members) => members.iter().any(has_references),
        _ => false,
    }
}
