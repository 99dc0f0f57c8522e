//! Finding the instances that stand for the same thing.

use rustc_hash::FxHashMap;

use super::Fuser;
use super::classes::Node;
use crate::ValueRef;
use crate::tools::digest::{self, mix};
use crate::tools::knowledge::QualifiedAttribute;
use crate::tools::knowledge::links::How;

/// The first instance with each key.
#[derive(Default)]
struct Firsts {
    anywhere: FxHashMap<u64, Node>,
    /// Only for keys that several instances have.
    by_model: FxHashMap<(u64, u64), Node>,
    by_values: FxHashMap<(u64, u64), Node>,
}

impl<'m> Fuser<'m> {
    pub(super) fn join_by_plain_keys(&mut self) {
        let mut firsts = Firsts::default();
        for (node, _) in self.classes.instances() {
            if self.classes.has_plain_key(node) {
                self.join_by_keys(node, &mut firsts);
            }
        }
        // The conflicts are found in file order.
        self.pairs.reverse();
    }

    /// A key with a reference in it is equal only once the referents have been joined. Returns
    /// whether anything was joined.
    pub(super) fn join_by_references(&mut self) -> bool {
        let (mut firsts, mut has_joined) = (Firsts::default(), false);
        for at in 0..self.classes.keyed_by_references.len() {
            has_joined |= self.join_by_keys(self.classes.keyed_by_references[at], &mut firsts);
            self.settle();
        }
        has_joined
    }

    fn join_by_keys(&mut self, node: Node, firsts: &mut Firsts) -> bool {
        let mut has_joined = false;
        for at in 0..self.classes.keys(node).len() {
            if let Some((hash, _)) = self.classes.key_hash(node, &self.classes.keys(node)[at]) {
                let nodes = [self.counterpart(node, hash, firsts), node];
                has_joined |= self.join(nodes, nodes);
            }
        }
        has_joined
    }

    /// The instance that `node` must become one with, or itself. If a model gives one key to
    /// different things, that fault is its own, and no reason not to fuse it with others.
    fn counterpart(&mut self, node: Node, key: u64, firsts: &mut Firsts) -> Node {
        let first = *firsts.anywhere.entry(key).or_insert(node);
        if first == node || self.classes.has_one_model() {
            return first;
        }
        let [_, [namesake, equal]] = [first, node].map(|it| {
            let by_model = firsts.by_model.entry((key, self.classes.model_of(it)));
            let by_values = firsts.by_values.entry((key, self.values_hash(it)));
            [*by_model.or_insert(it), *by_values.or_insert(it)]
        });
        if equal != node {
            equal
        } else if namesake == node {
            first
        } else {
            self.kept_apart.insert(node, namesake);
            node
        }
    }

    /// The values that two instances must agree on, each with a hash of its attribute's name.
    fn compared_values(&self, node: Node) -> impl Iterator<Item = (u64, ValueRef<'m>)> {
        let instance = self.classes.instance(node);
        let history = QualifiedAttribute::slot_in(self.rows.history, instance);
        (self.classes.form(node).slots.iter())
            .filter(move |it| history != Some(it.1) && !self.classes.is_shared(node, it.1))
            .map(move |&(key, slot)| (key, instance.slot(slot).value_or_dangling()))
    }

    /// Two views of one name differ if they gather different items.
    fn values_hash(&self, node: Node) -> u64 {
        let (classes, instance) = (&self.classes, self.classes.instance(node));
        let values = self.compared_values(node);
        let hashes = values.map(|(key, value)| mix(key, classes.content(instance, value)));
        let links = classes.links(node).of_user(instance).iter();
        let gathered = (links.filter(|link| link.how == How::Gathers))
            .map(|link| classes.content(instance, instance.slot(link.slot).value_or_dangling()));
        mix(classes.form(node).kind, digest::sum(hashes.chain(gathered)))
    }

    /// Exporters give relationships new keys each time. If those of two models tie one member to the
    /// same things, they become one, or else a wall would be in its storey twice.
    pub(super) fn join_repeated_relationships(&mut self) {
        let (mut firsts, mut repeated) = (FxHashMap::default(), Vec::new());
        let classes = &self.classes;
        for (node, instance) in classes.instances() {
            let (form, class) = (classes.form(node), classes.first(node));
            let is_shared = |it: &&(u64, usize)| classes.is_shared(node, it.1);
            if !classes.has_plain_key(node) {
                continue;
            }
            for &(key, slot) in form.slots.iter().filter(is_shared) {
                let ends = self
                    .compared_values(node)
                    .filter(|it| it.1.as_str().is_none());
                let ends = ends.map(|(key, it)| (key, classes.identity(instance, it)));
                let ends = digest::sum(ends.filter(|it| it.1 != 0).map(|it| mix(it.0, it.1)));
                instance.for_each_own_referent(slot, |member| {
                    if let Some(member) = classes.node(member).filter(|&it| classes.is_joined(it)) {
                        let tie = (form.kind, key, ends, classes.first(member));
                        let first = *firsts.entry(tie).or_insert(class);
                        if classes.model_of(first) != classes.model_of(class) {
                            repeated.push([first, class]);
                        }
                    }
                });
            }
        }
        repeated.retain(|&nodes| self.classes.join(nodes, &mut self.joined));
        self.note(
            "relationships that repeat another under a key of their own were united with it",
            &repeated,
        );
    }
}
