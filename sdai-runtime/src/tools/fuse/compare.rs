//! Joining instances, and drawing the conclusions.

use rustc_hash::FxHashMap;

use super::classes::{Classes, Node};
use super::{ConflictKind, Fuser};
use crate::text::excerpt;
use crate::tools::digest::{self, mix};
use crate::tools::equality::Equality;
use crate::tools::knowledge::QualifiedAttribute;
use crate::tools::knowledge::links::How;
use crate::tools::text::{separated, slot_names};
use crate::{Instance, ValueRef};

/// How many references a message follows to find the value that differs.
const MAX_DEPTH: usize = 32;

/// How many characters of that value it shows.
const EXCERPT: usize = 60;

/// The values of one attribute in two instances.
pub(super) struct Mismatch<'m> {
    pub(super) attribute: String,
    /// Whether the instances can become one all the same.
    is_history: bool,
    values: [ValueRef<'m>; 2],
    /// The first two referents that cannot become one.
    referents: Option<[Node; 2]>,
}

impl<'m> Fuser<'m> {
    /// Joins two instances, which must turn out to be equal.
    pub(super) fn join(&mut self, nodes: [Node; 2], cause: [Node; 2]) -> bool {
        let is_new = self.classes.join(nodes, &mut self.joined);
        self.pairs.extend(is_new.then_some((nodes, cause)));
        is_new
    }

    /// Joins two instances, of which the earlier one's values are kept.
    pub(super) fn supersede(&mut self, nodes: [Node; 2]) {
        if self.classes.join(nodes, &mut self.joined) {
            self.superseded.extend(nodes);
        }
    }

    /// Joins the equal layers and materials of different models.
    pub(super) fn join_the_alike(&mut self) {
        let mut firsts = FxHashMap::default();
        for model in self.classes.models() {
            let mut repeats = FxHashMap::default();
            let extents = self
                .rows
                .alike
                .iter()
                .filter_map(|&it| model.extent(it).ok());
            let nodes = extents.flatten().filter_map(|it| self.classes.node(it));
            for node in nodes.collect::<Vec<_>>() {
                let (classes, links) = (&self.classes, self.classes.links(node));
                let attachments = (classes.instance(node).own_uses())
                    .filter(|&(user, slot)| links.through(user, slot).next().is_some())
                    .filter_map(|(user, _)| Some(classes.hash(classes.node(user)?)));
                let hash = mix(classes.hash(node), digest::sum(attachments));
                let hash = numbered(hash, &mut repeats);
                let nodes = [*firsts.entry(hash).or_insert(node), node];
                self.join(nodes, nodes);
            }
        }
    }

    /// Where all data belongs to a project, an instance that is tied to nothing means nothing.
    /// Exporters leave many, and one of each is enough.
    pub(super) fn drop_repeated_leftovers(&mut self) {
        if self.rows.project.is_none() {
            return;
        }
        let mut firsts = FxHashMap::default();
        for model in self.classes.models() {
            let mut repeats = FxHashMap::default();
            for instance in model
                .instances()
                .filter(|it| it.own_uses().next().is_none())
            {
                if let Some(node) = self.classes.node(instance)
                    && self.classes.is_hashed_deeply(node)
                    && self.classes.links(node).of_user(instance).is_empty()
                    && !instance.layout().has_unknown_part()
                {
                    let hash = numbered(self.classes.hash(node), &mut repeats);
                    self.supersede([*firsts.entry(hash).or_insert(node), node]);
                }
            }
        }
    }

    /// Draws every conclusion from the classes so far.
    pub(super) fn settle(&mut self) {
        while !self.pairs.is_empty() || !self.joined.is_empty() {
            while let Some((nodes, cause)) = self.pairs.pop() {
                let (referents, mismatches) = self.compare(nodes);
                if let Some(all) = mismatches.filter(|all| all.iter().all(|it| it.is_history)) {
                    self.other_histories
                        .extend((!all.is_empty()).then_some(nodes));
                    referents
                        .into_iter()
                        .for_each(|it| _ = self.join(it, cause));
                    self.join_gathered(nodes, cause);
                } else {
                    self.report(nodes, cause);
                }
            }
            let mut joined = std::mem::take(&mut self.joined);
            joined.sort_unstable();
            (joined.into_iter()).for_each(|node| self.join_attachments(node));
        }
    }

    /// Joins the equal members that two joined instances gather, such as the views of a part, so that
    /// uniting them does not give each twice.
    fn join_gathered(&mut self, nodes: [Node; 2], cause: [Node; 2]) {
        let (classes, mut firsts, mut pairs) = (&self.classes, FxHashMap::default(), Vec::new());
        for node in nodes {
            let (instance, mut repeats) = (classes.instance(node), FxHashMap::default());
            let links = classes.links(node).of_user(instance).iter();
            for link in links.filter(|link| link.how == How::Gathers) {
                instance.for_each_own_referent(link.slot, |member| {
                    let member = node - instance.index + member.index;
                    if classes.is_hashed_deeply(member) && !classes.is_joined(member) {
                        let hash = numbered(classes.hash(member), &mut repeats);
                        pairs.push([*firsts.entry(hash).or_insert(member), member]);
                    }
                });
            }
        }
        pairs.into_iter().for_each(|it| _ = self.join(it, cause));
    }

    /// The referents that must be joined if two instances are, and the attributes that differ. There
    /// is no such list if their entities differ.
    pub(super) fn compare(&self, nodes: [Node; 2]) -> (Vec<[Node; 2]>, Option<Vec<Mismatch<'m>>>) {
        let classes = &self.classes;
        let (instances, forms) = (
            nodes.map(|it| classes.instance(it)),
            nodes.map(|it| classes.form(it)),
        );
        if forms[0].kind != forms[1].kind {
            return (Vec::new(), None);
        }
        let mut comparison = Comparison {
            classes,
            instances,
            equal: Vec::new(),
            different: None,
        };
        let of_project = [self.rows.units, self.rows.contexts]
            .map(|it| QualifiedAttribute::slot_in(it, instances[0]));
        let surplus = forms[1]
            .slots
            .iter()
            .filter(|it| forms[0].slot(it.0).is_none());
        let mut mismatches = Vec::new();
        for &(key, _) in forms[0].slots.iter().chain(surplus) {
            let slots = forms.map(|form| form.slot(key));
            let is_shared =
                |side: usize| slots[side].is_some_and(|it| classes.is_shared(nodes[side], it));
            if is_shared(0) && is_shared(1) || slots[0].is_some() && of_project.contains(&slots[0])
            {
                continue;
            }
            let values = [0, 1].map(|side| {
                slots[side].map_or(ValueRef::Unset, |it| {
                    instances[side].slot(it).value_or_dangling()
                })
            });
            if !comparison.are_equal(values[0], values[1]) {
                let side = usize::from(slots[0].is_none());
                let slot = slots[side].unwrap_or_default();
                let attribute = slot_names(instances[side])[slot].to_string();
                let referents = comparison.different.take();
                mismatches.push((
                    slot,
                    Mismatch {
                        attribute,
                        is_history: QualifiedAttribute::slot_in(self.rows.history, instances[side])
                            == Some(slot),
                        values,
                        referents,
                    },
                ));
            }
        }
        mismatches.sort_by_key(|it| it.0);
        (
            comparison.equal,
            Some(mismatches.into_iter().map(|it| it.1).collect()),
        )
    }

    fn report(&mut self, nodes: [Node; 2], cause: [Node; 2]) {
        let mut difference = "are of different entities".to_owned();
        if let (_, Some(mismatches)) = self.compare(nodes) {
            let mismatches = mismatches.iter().filter(|it| !it.is_history);
            let names = separated(mismatches.map(|it| &it.attribute), ", ");
            difference = format!("differ in {names}: {}", self.first_difference(nodes));
        }
        let instances = cause.map(|it| self.classes.instance(it));
        let [first, second] = instances.map(|it| self.classes.describe(it));
        let key = self.classes.keys(cause[0]).iter().find(|&key| {
            let hash = self.classes.key_hash(cause[0], key);
            let mut others = self.classes.keys(cause[1]).iter();
            hash.is_some() && others.any(|it| self.classes.key_hash(cause[1], it) == hash)
        });
        let names = slot_names(instances[0]);
        let shared = match key {
            Some(key) => separated(key.slots.iter().map(|&it| &names[it]), " and ").to_string(),
            None => "place".to_owned(),
        };
        let subject = if nodes == cause {
            ""
        } else {
            "refer to instances that "
        };
        let message =
            format!("{first} and {second} have the same {shared}, but {subject}{difference}");
        self.conflict(ConflictKind::Values, instances, message);
    }

    /// Follows the first reference that differs, down to two plain values.
    fn first_difference(&self, mut nodes: [Node; 2]) -> String {
        let mut text = String::new();
        for depth in 0..MAX_DEPTH {
            let mismatches = self.compare(nodes).1.unwrap_or_default();
            let Some(Mismatch {
                attribute,
                values,
                referents,
                ..
            }) = mismatches.into_iter().find(|it| !it.is_history)
            else {
                break;
            };
            let values = referents.map_or(values, |it| {
                it.map(|it| ValueRef::Instance(self.classes.instance(it)))
            });
            let [first, second] = values.map(|value| match value {
                ValueRef::Instance(it) => self.classes.describe(it),
                _ => excerpt(value, EXCERPT),
            });
            text = match depth {
                0 => format!("{first} and {second}"),
                _ => format!(
                    "{}.{attribute} is {first} and {second}",
                    self.classes.instance(nodes[0])
                ),
            };
            match referents {
                Some(next) if !next.iter().any(|&it| self.classes.has_plain_key(it)) => {
                    nodes = next
                }
                _ => break,
            }
        }
        text
    }

    /// Joins each user that only describes an instance with an equal one in the instance's class.
    fn join_attachments(&mut self, node: Node) {
        let (instance, class) = (self.classes.instance(node), self.classes.first(node));
        let (mut repeats, mut shape) = (FxHashMap::default(), None);
        for (user, slot) in instance.own_uses() {
            let (classes, user_node) = (&self.classes, node - instance.index + user.index);
            if classes.has_plain_key(user_node) {
                continue;
            }
            let links = || classes.links(node).through(user, slot);
            let hash = classes.hash(user_node);
            if links().any(|link| link.how == How::Shape) {
                shape = Some(hash.wrapping_add(shape.unwrap_or(0)));
            }
            let mut single = self.rows.single.iter();
            if let Some(which) =
                single.position(|it| it.slot(user.schema(), user.layout()) == Some(slot))
            {
                let first = self.attachments.entry((class, which as u64));
                let first = *first.or_insert(user_node);
                self.supersede([first, user_node]);
            } else if classes.is_hashed_deeply(user_node)
                && (links().next().is_some() || user.own_uses().next().is_none())
            {
                let hash = numbered(mix(hash, slot as u64), &mut repeats);
                let nodes = [
                    *self.attachments.entry((class, hash)).or_insert(user_node),
                    user_node,
                ];
                self.join(nodes, nodes);
            }
        }
        if let Some(shape) = shape
            && let (first, other) = *self.shapes.entry(class).or_insert((node, shape))
            && other != shape
        {
            let instances = [self.classes.instance(first), instance];
            let [first, second] = instances.map(|it| self.classes.describe(it));
            let message =
                format!("{first} and {second} belong to the same key, but their shapes differ");
            self.conflict(ConflictKind::Values, instances, message);
        }
    }
}

/// Makes a hash differ each time that it is repeated, so that equal instances that are side by
/// side in one model stay apart.
fn numbered(hash: u64, repeats: &mut FxHashMap<u64, u64>) -> u64 {
    mix(
        hash,
        *repeats.entry(hash).and_modify(|it| *it += 1).or_default(),
    )
}

/// Takes two referents as the same if they can become one, and leaves the proof for later.
struct Comparison<'a, 'm> {
    classes: &'a Classes<'m>,
    instances: [Instance<'m>; 2],
    equal: Vec<[Node; 2]>,
    different: Option<[Node; 2]>,
}

impl<'m> Equality<'m> for Comparison<'_, 'm> {
    fn are_same(&mut self, instances: [Instance<'m>; 2]) -> bool {
        let classes = self.classes;
        let [Some(first), Some(second)] = instances.map(|it| classes.node(it)) else {
            return instances[0] == instances[1];
        };
        if classes.first(first) == classes.first(second) {
            return true;
        }
        let is_same = classes.hash(first) == classes.hash(second);
        match is_same {
            true => self.equal.push([first, second]),
            false => self.different = Some([first, second]),
        }
        is_same
    }

    fn digest(&self, side: usize, value: ValueRef<'m>) -> u64 {
        self.classes.content(self.instances[side], value)
    }

    fn resource(&self, side: usize, is_value: bool, name: u64) -> Option<&'m str> {
        let entry = self.instances[side].store.reference_entry(is_value, name)?;
        Some(&entry.resource)
    }
}
