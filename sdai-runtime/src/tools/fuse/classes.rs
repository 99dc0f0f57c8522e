//! The instances of several models, with their hashes, in classes that will each become one.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use crate::schema::layout::Layout;
use crate::store::Store;
use crate::tools::digest::{self, References, mix};
use crate::tools::equality::Form;
use crate::tools::knowledge::links::Links;
use crate::tools::knowledge::names::Names;
use crate::{Error, ErrorCode, Instance, Model, Result, Schema, ValueRef};

/// The index of an instance, after those of the models before its own.
pub(super) type Node = u32;

/// A UNIQUE rule whose attributes are all stored.
pub(super) struct Key {
    /// A hash of the rule's entity and position.
    rule: u64,
    pub(super) slots: Vec<usize>,
}

impl Key {
    fn all_of(layout: &Layout, schema: &Schema) -> Vec<Self> {
        let mut keys = Vec::new();
        for &entity in &layout.entities {
            for (position, rule) in (0..).zip(schema.entity(entity).unique_rules()) {
                let slots = rule
                    .attributes()
                    .iter()
                    .map(|&it| layout.slot_of(schema, it));
                let slots: Option<Vec<_>> = slots.collect();
                let slots =
                    slots.filter(|it| it.iter().all(|&it| layout.slots[it].derived_by.is_none()));
                let rule = mix(entity.index() as u64, position);
                keys.extend(slots.map(|slots| Self { rule, slots }));
            }
        }
        keys
    }
}

struct Source<'m> {
    model: &'m Model,
    store: &'m Store,
    start: Node,
    links: Links,
    names: Names,
    /// For each layout.
    forms: Vec<(Form, Vec<Key>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Hashed {
    No,
    Begun,
    /// By a key that holds no reference.
    ByKey,
    /// By its values, and by those of its referents down to instances with such a key.
    Deeply,
    /// The same, except for the referents that lead to a cycle.
    Partly,
}

pub(super) struct Classes<'m> {
    sources: Vec<Source<'m>>,
    places: FxHashMap<*const Store, usize>,
    /// An earlier node of the same class, or the node itself.
    earlier: Vec<Cell<Node>>,
    is_joined: Vec<bool>,
    /// Instances that can become one have equal hashes.
    hashes: Vec<u64>,
    hashed: Vec<Hashed>,
    /// The instances with a key that holds references, each after those that it refers to.
    pub(super) keyed_by_references: Vec<Node>,
}

impl<'m> Classes<'m> {
    pub(super) fn new(models: &[&'m Model]) -> Result<Self> {
        let (mut sources, mut count) = (Vec::new(), 0 as Node);
        for &model in models {
            let (store, schema) = (model.store(), model.schema());
            let forms = store.layouts().iter();
            sources.push(Source {
                model,
                store,
                start: count,
                links: Links::of(store),
                names: Names::of(store),
                forms: (forms.map(|it| (Form::of(it, schema), Key::all_of(it, schema)))).collect(),
            });
            count = count.checked_add(store.index_limit()).ok_or_else(|| {
                let message = "the models are past the limit of 4 billion instances";
                Error::new(ErrorCode::System, message)
            })?;
        }
        let stores = sources.iter().map(|it| std::ptr::from_ref(it.store));
        let mut classes = Self {
            places: stores.zip(0..).collect(),
            sources,
            earlier: (0..count).map(Cell::new).collect(),
            is_joined: vec![false; count as usize],
            hashes: vec![0; count as usize],
            hashed: vec![Hashed::No; count as usize],
            keyed_by_references: Vec::new(),
        };
        classes.hash_all();
        Ok(classes)
    }

    /// One more than the highest node.
    pub(super) fn len(&self) -> usize {
        self.earlier.len()
    }

    pub(super) fn models(&self) -> Vec<&'m Model> {
        self.sources.iter().map(|it| it.model).collect()
    }

    pub(super) fn instances(&self) -> impl Iterator<Item = (Node, Instance<'m>)> + use<'m> {
        let starts: Vec<_> = self.sources.iter().map(|it| (it.start, it.model)).collect();
        (starts.into_iter())
            .flat_map(|(start, model)| model.instances().map(move |it| (start + it.index, it)))
    }

    fn source(&self, node: Node) -> &Source<'m> {
        &self.sources[self.sources.partition_point(|it| it.start <= node) - 1]
    }

    /// A number that the nodes of one model share.
    pub(super) fn model_of(&self, node: Node) -> u64 {
        self.source(node).start.into()
    }

    pub(super) fn has_one_model(&self) -> bool {
        self.sources.len() == 1
    }

    fn source_of(&self, instance: Instance<'_>) -> Option<&Source<'m>> {
        Some(&self.sources[*self.places.get(&std::ptr::from_ref(instance.store))?])
    }

    /// None for an instance of some other model of a session.
    pub(super) fn node(&self, instance: Instance<'_>) -> Option<Node> {
        Some(self.source_of(instance)?.start + instance.index)
    }

    pub(super) fn instance(&self, node: Node) -> Instance<'m> {
        let source = self.source(node);
        Instance {
            store_set: &source.model.store_set,
            store: source.store,
            index: node - source.start,
        }
    }

    fn layout(&self, node: Node) -> &(Form, Vec<Key>) {
        let source = self.source(node);
        &source.forms[source.store.layout_number(node - source.start)]
    }

    pub(super) fn form(&self, node: Node) -> &Form {
        &self.layout(node).0
    }

    pub(super) fn keys(&self, node: Node) -> &[Key] {
        &self.layout(node).1
    }

    pub(super) fn links(&self, node: Node) -> &Links {
        &self.source(node).links
    }

    /// Whether the members in a slot are united, and not compared.
    pub(super) fn is_shared(&self, node: Node, slot: usize) -> bool {
        self.links(node).is_shared(self.instance(node), slot)
    }

    /// `#20 IfcWall 'South wall' (house.ifc:19)`.
    pub(super) fn describe(&self, instance: Instance<'_>) -> String {
        let source = self.source_of(instance);
        let label = source.map_or_else(|| instance.label(), |it| it.names.label(instance));
        label + &instance.place_suffix()
    }

    /// The first node of the class.
    pub(super) fn first(&self, mut node: Node) -> Node {
        loop {
            let earlier = self.earlier[node as usize].get();
            if earlier == node {
                return node;
            }
            self.earlier[node as usize].set(self.earlier[earlier as usize].get());
            node = earlier;
        }
    }

    /// Returns whether the nodes were in different classes. Those that were alone are added to `new`.
    pub(super) fn join(&mut self, nodes: [Node; 2], new: &mut Vec<Node>) -> bool {
        let [left, right] = nodes.map(|node| self.first(node));
        if left != right {
            self.earlier[left.max(right) as usize].set(left.min(right));
            let is_new =
                |&node: &Node| !std::mem::replace(&mut self.is_joined[node as usize], true);
            new.extend(nodes.into_iter().filter(is_new));
        }
        left != right
    }

    pub(super) fn is_joined(&self, node: Node) -> bool {
        self.is_joined[node as usize]
    }

    pub(super) fn has_joined(&self) -> bool {
        self.is_joined.contains(&true)
    }

    pub(super) fn hash(&self, node: Node) -> u64 {
        self.hashes[node as usize]
    }

    pub(super) fn has_plain_key(&self, node: Node) -> bool {
        self.hashed[node as usize] == Hashed::ByKey
    }

    /// Whether an equal hash all but proves that another instance is equal at every depth.
    pub(super) fn is_hashed_deeply(&self, node: Node) -> bool {
        self.hashed[node as usize] == Hashed::Deeply
    }

    /// The hash of a value of `owner`, in which a reference counts by its instance's hash.
    pub(super) fn content(&self, owner: Instance<'m>, value: ValueRef<'m>) -> u64 {
        self.digest(owner, value, |node| self.hash(node))
    }

    /// The hash of a value of `owner`, in which a reference counts by its instance's class.
    pub(super) fn identity(&self, owner: Instance<'m>, value: ValueRef<'m>) -> u64 {
        self.digest(owner, value, |node| self.first(node).into())
    }

    fn digest(&self, owner: Instance<'m>, value: ValueRef<'m>, of: impl FnMut(Node) -> u64) -> u64 {
        let (classes, store) = (self, owner.store);
        digest::value(value, 0, &mut Referents { classes, store, of })
    }

    /// The hash of an instance's values under a key, and whether they hold a reference. None if one
    /// of them is not set.
    pub(super) fn key_hash(&self, node: Node, key: &Key) -> Option<(u64, bool)> {
        let (instance, mut hash, mut has_reference) = (self.instance(node), key.rule, false);
        for &slot in &key.slots {
            let value = instance.slot(slot).value_or_dangling();
            if matches!(
                value,
                ValueRef::Unset | ValueRef::Derived | ValueRef::Dangling(_)
            ) {
                return None;
            }
            let of = |node| {
                has_reference = true;
                self.first(node).into()
            };
            hash = mix(hash, self.digest(instance, value, of));
        }
        Some((hash, has_reference))
    }

    /// A depth-first search with its own stack, since a chain of references may be very long.
    fn hash_all(&mut self) {
        for (node, _) in self.instances() {
            let mut hashes = self
                .keys(node)
                .iter()
                .filter_map(|it| self.key_hash(node, it));
            if let Some((hash, _)) = hashes.find(|(_, has_reference)| !has_reference) {
                self.hashes[node as usize] = hash;
                self.hashed[node as usize] = Hashed::ByKey;
            }
        }
        let mut open = Vec::new();
        for (start, _) in self.instances() {
            open.push((start, false));
            while let Some((node, is_ready)) = open.pop() {
                if is_ready {
                    self.finish_hash(node);
                } else if self.hashed[node as usize] == Hashed::No {
                    self.hashed[node as usize] = Hashed::Begun;
                    open.push((node, true));
                    let instance = self.instance(node);
                    let slots = 0..instance.layout().slots.len();
                    for slot in slots.filter(|&slot| !self.is_shared(node, slot)) {
                        instance.for_each_own_referent(slot, |referent| {
                            open.push((node - instance.index + referent.index, false));
                        });
                    }
                }
            }
            // Such an instance may have a second key.
            if self.has_plain_key(start) && self.keys(start).len() > 1 {
                self.keyed_by_references.push(start);
            }
        }
    }

    fn finish_hash(&mut self, node: Node) {
        let (instance, form, mut hashed) = (self.instance(node), self.form(node), Hashed::Deeply);
        let mut of = |referent: Node| match self.hashed[referent as usize] {
            Hashed::ByKey | Hashed::Deeply => self.hash(referent),
            _ => {
                hashed = Hashed::Partly;
                0
            }
        };
        let slots = form.slots.iter().filter(|it| !self.is_shared(node, it.1));
        let values = slots.map(|&(key, slot)| {
            match self.digest(instance, instance.slot(slot).value_or_dangling(), &mut of) {
                0 => 0,
                value => mix(key, value),
            }
        });
        self.hashes[node as usize] = mix(form.kind, digest::sum(values));
        self.hashed[node as usize] = hashed;
        if !self.keys(node).is_empty() {
            self.keyed_by_references.push(node);
        }
    }
}

struct Referents<'a, 'm, F> {
    classes: &'a Classes<'m>,
    store: &'m Store,
    of: F,
}

impl<'m, F: FnMut(Node) -> u64> References<'m> for Referents<'_, 'm, F> {
    fn instance(&mut self, instance: Instance<'m>, _: u64) -> u64 {
        (self.classes.node(instance)).map_or(!instance.name(), &mut self.of)
    }

    fn absent(&self, is_value: bool, name: u64) -> u64 {
        let entry = self.store.reference_entry(is_value, name);
        entry.map_or(0, |entry| digest::name(&entry.resource))
    }
}
