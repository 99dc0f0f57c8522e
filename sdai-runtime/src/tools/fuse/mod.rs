//! Merging models so that what they share becomes one instance.
//!
//! Instances are put into [`classes`], and the first of each class is copied. Equal [`keys`] start a
//! class. Two instances of a class are [`compare`]d, which joins what they refer to, and then their
//! styles and other attachments. Equal values alone never join two instances: two walls may have
//! equal placements or solids, and each must keep its own. The [`project`]s are joined by what
//! their units and georeferencing mean.

mod classes;
mod compare;
mod keys;
mod project;

use std::collections::BTreeMap;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use self::classes::{Classes, Node};
use super::copy::{Replacement, Selection};
use super::digest;
use super::knowledge::QualifiedAttribute;
use super::knowledge::project::ProjectRows;
use super::text::slot_names;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::part21::Parameter;
use crate::text::inert;
use crate::{Error, ErrorCode, Instance, InstanceId, Model, Result};

/// As [`merge`](super::merge()), but what the models share becomes one instance.
///
/// - Instances with equal values under a UNIQUE rule become one, together with all that they refer
///   to and with their styles. That also holds within one model.
/// - If they are relationships that list different members, as after
///   [`extract_with`](super::extract_with), the members are united. Equal layers and
///   materials become one too, and so do relationships that say the same under different keys.
/// - IFC projects become one, which has the name of the first. Units are compared by what they
///   mean, in any order.
///
/// There is no new model if units or georeferencing differ, or if two instances have one key and
/// different values. There are two exceptions, each with a [note](Fusion::notes). Of different IFC
/// owner histories, the first is kept. If one of several models repeats a key itself, those instances
/// stay apart. The time is close to linear in the size of the models.
///
/// ```
/// # use sdai_runtime::{Model, Schema, tools};
/// let schema = Schema::parse("SCHEMA s; ENTITY part; code, name : STRING; UNIQUE code; END_ENTITY; END_SCHEMA;")?;
/// let with = |name: &str| {
///     let mut model = Model::new(&schema);
///     model.create("part", [("code", "M6".into()), ("name", name.into())]).map(|_| model)
/// };
/// assert_eq!(tools::fuse(&[with("bolt")?, with("bolt")?])?.into_model()?.len(), 1);
///
/// let refused = tools::fuse(&[with("bolt")?, with("nut")?])?;
/// assert_eq!(refused.conflicts()[0].kind(), tools::ConflictKind::Values);
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
///
/// # Errors
/// Those of [`merge`](super::merge()), and [`SchemaNotDefined`] if the models were read without a
/// schema.
pub fn fuse<'m>(models: impl IntoIterator<Item = &'m Model>) -> Result<Fusion> {
    let mut models: Vec<_> = models.into_iter().collect();
    let mut selection = Selection::default();
    (models.iter()).try_for_each(|model| selection.whole_source(model))?;
    if selection.empty_store()?.metadata.is_untyped {
        let message = "models that were read without a schema have no keys to fuse them by";
        return Err(Error::new(ErrorCode::SchemaNotDefined, message));
    }
    let mut seen = FxHashSet::default();
    models.retain(|model| seen.insert(std::ptr::from_ref(model.store())));

    let mut fuser = Fuser {
        classes: Classes::new(&models)?,
        rows: ProjectRows::of(models[0].schema()),
        pairs: Vec::new(),
        joined: Vec::new(),
        attachments: FxHashMap::default(),
        shapes: FxHashMap::default(),
        superseded: Vec::new(),
        kept_apart: BTreeMap::new(),
        other_histories: Vec::new(),
        replacements: Vec::new(),
        conflicts: Vec::new(),
        notes: Vec::new(),
    };
    fuser.join_by_plain_keys();
    fuser.join_projects();
    fuser.join_the_alike();
    fuser.settle();
    while fuser.join_by_references() {}
    fuser.join_repeated_relationships();
    fuser.drop_repeated_leftovers();
    let apart = (fuser.kept_apart.iter()).map(|(&node, &namesake)| [namesake, node]);
    let apart: Vec<_> = apart.collect();
    fuser.note(
        "instances that have one key and different values within one file stay apart",
        &apart,
    );
    let histories = std::mem::take(&mut fuser.other_histories);
    fuser.note(
        "instances that differ only in their history became one, with that of the first",
        &histories,
    );
    if !fuser.classes.has_joined() {
        let note = "no two instances have the same UNIQUE key, so nothing was fused";
        fuser.notes.push(note.into());
    }
    let model = match fuser.conflicts.is_empty() {
        true => Some(fuser.copy(&models)?),
        false => None,
    };
    Ok(Fusion {
        model,
        conflicts: fuser.conflicts,
        notes: fuser.notes,
    })
}

/// The result of [`fuse`]: a model, or else the conflicts that prevent one.
#[derive(Debug)]
#[must_use]
pub struct Fusion {
    model: Option<Model>,
    conflicts: Vec<Conflict>,
    notes: Vec<String>,
}

impl Fusion {
    /// Why there is no model. Empty if there is one.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
    }

    /// A sentence for each choice that the user should know of, such as which project's name was
    /// kept.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The new model.
    ///
    /// # Errors
    /// [`InvalidModel`] if there are conflicts.
    pub fn into_model(self) -> Result<Model> {
        self.model.ok_or_else(|| {
            let first = self.conflicts.first().map_or("", |it| &it.message);
            let more = match self.conflicts.len() {
                0 | 1 => String::new(),
                count => format!(" (the first of {count} conflicts)"),
            };
            let message = format!("the models cannot be fused: {first}{more}");
            Error::new(ErrorCode::InvalidModel, message)
        })
    }
}

/// What a [`Conflict`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ConflictKind {
    /// Two projects measure one quantity in different units.
    Units,
    /// Two projects have different origins, norths or places on the earth.
    Georeferencing,
    /// Two instances have one key and different values.
    Values,
}

/// A reason why models cannot be fused. `Display` says what differs, and where.
#[derive(Clone, Debug)]
pub struct Conflict {
    kind: ConflictKind,
    instances: [InstanceId; 2],
    message: String,
}

impl Conflict {
    /// What it is about.
    pub fn kind(&self) -> ConflictKind {
        self.kind
    }

    /// The two instances that disagree. Each id belongs to the model that has the instance.
    pub fn instances(&self) -> [InstanceId; 2] {
        self.instances
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

struct Fuser<'m> {
    classes: Classes<'m>,
    rows: ProjectRows,
    /// Joined instances that have yet to be compared, each with the pair whose key led to them.
    pairs: Vec<([Node; 2], [Node; 2])>,
    /// Instances that are new to a class, and whose attachments have yet to be joined.
    joined: Vec<Node>,
    /// The first attachment of each kind, by the class that it is attached to and by its hash.
    attachments: FxHashMap<(Node, u64), Node>,
    /// The first instance of each class that has a shape, with a hash of that shape.
    shapes: FxHashMap<Node, (Node, u64)>,
    /// Instances that were joined without being equal. What only they refer to is not copied.
    superseded: Vec<Node>,
    /// Instances that repeat a key of their own model with other values, with the first that has it.
    kept_apart: BTreeMap<Node, Node>,
    /// Pairs that were joined although their histories differ.
    other_histories: Vec<[Node; 2]>,
    replacements: Vec<(Instance<'m>, usize, Replacement<'m>)>,
    conflicts: Vec<Conflict>,
    notes: Vec<String>,
}

impl<'m> Fuser<'m> {
    fn conflict(&mut self, kind: ConflictKind, instances: [Instance<'m>; 2], message: String) {
        self.conflicts.push(Conflict {
            kind,
            instances: instances.map(Instance::id),
            message: inert(message).to_string(),
        });
    }

    /// Says what was done with some pairs, if there are any, and names the first.
    fn note(&mut self, what: &str, pairs: &[[Node; 2]]) {
        if let Some(pair) = pairs.first() {
            let [first, second] = pair.map(|it| self.classes.describe(self.classes.instance(it)));
            let more = match pairs.len() {
                1 => String::new(),
                count => format!(" (the first of {count} pairs)"),
            };
            self.notes
                .push(inert(format!("{what}: {first} and {second}{more}")).to_string());
        }
    }

    /// Gives the first of each class of relationships the members of all.
    fn unite_members(&mut self) {
        let classes = &self.classes;
        let mut lists = Vec::new();
        for (node, instance) in classes.instances() {
            let contexts = QualifiedAttribute::slot_in(self.rows.contexts, instance);
            for &(key, slot) in &classes.form(node).slots {
                if (classes.is_shared(node, slot) || contexts == Some(slot))
                    && let Some(members) = instance.slot(slot).as_aggregate()
                {
                    lists.push((classes.first(node), key, members));
                }
            }
        }
        // The longest of several ordered lists is the best guide to the order.
        lists.sort_by_key(|&(first, key, it)| (first, key, std::cmp::Reverse(it.len())));
        for class in lists.chunk_by(|left, right| (left.0, left.1) == (right.0, right.1)) {
            let (first, key, longest) = class[0];
            let Some(slot) = classes.form(first).slot(key) else {
                continue;
            };
            let (mut seen, mut united) = (FxHashSet::default(), Vec::new());
            for (_, _, members) in class {
                // A list may hold one member several times.
                let mut repeats = FxHashMap::default();
                for (&cell, value) in members.members.iter().zip(*members) {
                    let hash = classes.identity(members.field.owner, value);
                    let original = value.as_instance().map(|it| it.index);
                    let repeat = repeats.entry((hash, original)).or_insert(0_usize);
                    *repeat += 1;
                    united.extend(seen.insert((hash, *repeat)).then(|| members.member(cell)));
                }
            }
            let instance = classes.instance(first);
            if united.len() > longest.len() && !digest::is_unordered(longest) {
                self.notes.push(format!(
                    "no file has all of {} in {}, so check the order of its members",
                    slot_names(instance)[slot],
                    classes.describe(instance),
                ));
            }
            (self.replacements).push((instance, slot, Replacement::Members(united)));
        }
    }

    fn copy(&mut self, models: &[&'m Model]) -> Result<Model> {
        self.unite_members();
        let classes = &self.classes;
        // These are copied only if a copy refers to them.
        let mut is_optional = vec![false; classes.len()];
        while let Some(node) = self.superseded.pop() {
            classes.instance(node).for_each_referent(|referent| {
                let node = classes.node(referent);
                (self.superseded).extend(
                    node.filter(|&it| !std::mem::replace(&mut is_optional[it as usize], true)),
                );
            });
        }
        let stand_in = |it| (classes.node(it)).map_or(it, |it| classes.instance(classes.first(it)));
        let mut selection = Selection::default();
        selection.stand_ins = Some(&stand_in);
        for (instance, slot, replacement) in self.replacements.drain(..) {
            selection.replace(instance, slot, replacement);
        }
        for model in models {
            selection.whole_source(model)?;
        }
        for (node, instance) in classes.instances() {
            if classes.first(node) == node && !is_optional[node as usize] {
                selection.add(instance);
            }
        }
        for model in models {
            for anchor in &model.sections().anchors {
                let tags = anchor.tags.iter().map(|(_, item)| item);
                let mut open: Vec<_> = tags.chain([&anchor.item]).collect();
                while let Some(item) = open.pop() {
                    match item {
                        Parameter::List(members) => open.extend(members),
                        Parameter::Reference(name) if let Ok(it) = model.by_name(*name) => {
                            selection.add(it);
                        }
                        _ => {}
                    }
                }
            }
        }
        selection.copy()
    }
}
