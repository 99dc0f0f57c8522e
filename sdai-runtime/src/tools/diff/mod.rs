//! Comparing two models, whatever their numbering.
//!
//! Both become one [`graph`]. [`matching`] pairs each instance with its counterpart, and [`compare`]
//! then looks at the values of each pair, where two references are equal if they lead to a pair.
//! Hashes only guide the pairing, so a collision cannot hide a difference.

mod compare;
mod graph;
mod likeness;
mod matching;
mod members;
mod owners;
mod partition;
mod rounding;
mod text;

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use rustc_hash::FxHashMap;

use self::compare::Comparison;
use self::graph::Graph;
pub use self::members::MemberChange;
pub use self::owners::Owner;
use self::rounding::Rounding;
use super::json;
use super::knowledge::names::Names;
use super::text::slot_names;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{Error, ErrorCode, Instance, InstanceId, Model, Result, ValueRef};

/// The options of [`diff_with`]. The default compares as [`diff`] does.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct DiffOptions {
    tolerance: f64,
}

impl DiffOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes two reals as equal if they differ by at most this much, whatever their units.
    ///
    /// # Errors
    /// [`InvalidValue`] if the tolerance is negative or not finite.
    pub fn tolerance(mut self, tolerance: f64) -> Result<Self> {
        if !(0.0..f64::INFINITY).contains(&tolerance) {
            let message = format!("expected a tolerance of 0 or more, found {tolerance}");
            return Err(Error::new(ErrorCode::InvalidValue, message));
        }
        self.tolerance = tolerance;
        Ok(self)
    }
}

/// What was removed, added and changed from one model to another.
///
/// Numbering, the order of instances and the order within a SET or a BAG make no difference, nor
/// does the number in a dangling reference. Headers are not compared. A changed attribute counts as
/// a change to its own instance, not to the instances that refer to it. The same usually holds for
/// a change of entity, if the instance keeps its UNIQUE attributes (or all its values, if it has no
/// such attributes). A value that is left out counts as `$`. The time is close to linear in the
/// size of the models.
///
/// Instances have no identity across files, so which instance became which is inferred from their
/// values and their neighbours. The result is always a true account of how to get from one model to
/// the other, and nearly always the shortest.
///
/// ```
/// # use sdai_runtime::{Model, Schema, tools};
/// let schema = Schema::parse("SCHEMA s; ENTITY note; text : STRING; END_ENTITY; END_SCHEMA;")?;
/// let [mut before, mut after] = [Model::new(&schema), Model::new(&schema)];
/// before.create("note", [("text", "Oil the chain".into())])?;
/// after.create("note", [("text", "Wax the chain".into())])?;
///
/// let difference = tools::diff(&before, &after);
/// assert_eq!(difference.changed()[0].attributes()[0].name(), "text");
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
pub fn diff<'m>(before: &'m Model, after: &'m Model) -> Difference<'m> {
    diff_with(before, after, &DiffOptions::new())
}

/// As [`diff`], with options.
///
/// ```
/// # use sdai_runtime::{Model, Schema, tools::{self, DiffOptions}};
/// let schema = Schema::parse("SCHEMA s; ENTITY point; x : REAL; END_ENTITY; END_SCHEMA;")?;
/// let [mut before, mut after] = [Model::new(&schema), Model::new(&schema)];
/// before.create("point", [("x", 0.3.into())])?;
/// after.create("point", [("x", (0.1 + 0.2).into())])?;
///
/// assert!(!tools::diff(&before, &after).is_empty());
/// assert!(tools::diff_with(&before, &after, &DiffOptions::new().tolerance(1e-9)?).is_empty());
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
pub fn diff_with<'m>(before: &'m Model, after: &'m Model, options: &DiffOptions) -> Difference<'m> {
    let (models, tolerance) = ([before, after], options.tolerance);
    let (fine, coarse) = Rounding::both(models, tolerance);
    let mut difference = unnamed_difference(Graph::new(models, fine), tolerance);
    if let Some(coarse) = coarse.filter(|_| !difference.is_empty()) {
        let other = unnamed_difference(Graph::new(models, coarse), tolerance);
        difference = std::cmp::min_by_key(difference, other, |it| {
            it.removed.len() + it.added.len() + it.changed.len()
        });
    }
    difference.names = models.map(|model| Names::of(model.store()));
    owners::name_all(after, &difference.names[1], &mut difference.changed);
    difference
}

fn unnamed_difference(graph: Graph<'_>, tolerance: f64) -> Difference<'_> {
    let partners = matching::pair_up(&graph);
    let comparison = Comparison {
        graph: &graph,
        partners: &partners,
        tolerance,
    };
    let mut difference = Difference::default();
    for node in graph.nodes() {
        let Some(instance) = graph.instance(node) else {
            continue;
        };
        match (graph.side(node), partners.of(node)) {
            (0, Some(partner)) => difference.changed.extend(comparison.change(node, partner)),
            (0, None) => difference.removed.push(instance),
            (_, None) => difference.added.push(instance),
            _ => {}
        }
    }
    for change in &difference.changed {
        change.after().for_each_referent(|referent| {
            if let Some(node) = graph.sides[1].node(referent) {
                let former = partners.of(node).and_then(|it| graph.instance(it));
                (difference.former_names).insert(referent.id(), former.map(Instance::name));
            }
        });
    }
    difference
}

fn is_retyped([before, after]: [Instance<'_>; 2]) -> bool {
    !before.type_name().eq_ignore_ascii_case(after.type_name())
}

/// The result of [`diff`]. Each list is in file order.
///
/// `Display` prints a line for each instance, marked `-`, `+` or `~`. Below a changed instance come
/// its owners, and each attribute or member that changed.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Difference<'m> {
    removed: Vec<Instance<'m>>,
    added: Vec<Instance<'m>>,
    changed: Vec<Change<'m>>,
    names: [Names; 2],
    /// For each referent of a changed instance of the second model, its name in the first.
    former_names: FxHashMap<InstanceId, Option<u64>>,
}

/// How many instances of one entity differ. See [`Difference::summary`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntitySummary<'m> {
    /// The entity, as [`Instance::type_name`] gives it.
    pub entity: &'m str,
    /// How many only the first model has.
    pub removed: usize,
    /// How many only the second model has.
    pub added: usize,
    /// How many changed. One that became another entity counts under its old one.
    pub changed: usize,
}

/// An instance that is in both models, with other values or of another entity.
#[derive(Clone, Debug)]
pub struct Change<'m> {
    instances: [Instance<'m>; 2],
    attributes: Vec<AttributeChange<'m>>,
    name: Option<&'m str>,
    owners: Vec<Owner<'m>>,
    has_more_owners: bool,
}

/// One attribute of a [`Change`].
#[derive(Clone, Debug)]
pub struct AttributeChange<'m> {
    name: String,
    values: [ValueRef<'m>; 2],
    members: Vec<MemberChange<'m>>,
}

impl<'m> Difference<'m> {
    /// Whether the models are the same.
    pub fn is_empty(&self) -> bool {
        self.removed.is_empty() && self.added.is_empty() && self.changed.is_empty()
    }

    /// The instances that only the first model has.
    pub fn removed(&self) -> &[Instance<'m>] {
        &self.removed
    }

    /// The instances that only the second model has.
    pub fn added(&self) -> &[Instance<'m>] {
        &self.added
    }

    /// The instances whose values or entities differ.
    pub fn changed(&self) -> &[Change<'m>] {
        &self.changed
    }

    /// The counts for each entity that has a difference, in the order of their names.
    pub fn summary(&self) -> Vec<EntitySummary<'m>> {
        let mut counts = BTreeMap::<_, [usize; 3]>::new();
        let changed: Vec<_> = self.changed.iter().map(Change::before).collect();
        for (column, instances) in [&self.removed, &self.added, &changed].iter().enumerate() {
            for instance in *instances {
                counts.entry(instance.type_name()).or_default()[column] += 1;
            }
        }
        let summary = |(entity, [removed, added, changed]): (_, [_; 3])| EntitySummary {
            entity,
            removed,
            added,
            changed,
        };
        counts.into_iter().map(summary).collect()
    }

    /// `{"removed": [I], "added": [I], "changed": [C], "summary": [{"type", "removed", "added",
    /// "changed"}]}`, where I is an instance as in [`json`](fn@super::json).
    ///
    /// C is `{"before": N, "after": N, "type", "type_after", "name", "owners": [{"id", "type",
    /// "name"}], "more_owners", "attributes": [{"name", "before", "after", "members": [M]}]}`. M is
    /// `{"position": [N], "before", "after"}`, without the side that lacks the member.
    pub fn json(&self) -> impl Display {
        let whole = |&instance: &Instance<'m>| {
            format!(
                "{{{}}}",
                json::instance_members(instance, &slot_names(instance))
            )
        };
        let [removed, added] =
            [&self.removed, &self.added].map(|list| json::array(list.iter().map(whole)));
        let changed = json::array(self.changed.iter().map(Change::json));
        let summary = json::array(self.summary().into_iter().map(|it| {
            let (
                ty,
                EntitySummary {
                    removed,
                    added,
                    changed,
                    ..
                },
            ) = (json::string(it.entity), it);
            format!(r#"{{"type":{ty},"removed":{removed},"added":{added},"changed":{changed}}}"#)
        }));
        fmt::from_fn(move |out| {
            write!(
                out,
                r#"{{"removed":{removed},"added":{added},"changed":{changed},"summary":{summary}}}"#
            )
        })
    }
}

impl<'m> Change<'m> {
    /// The instance in the first model.
    pub fn before(&self) -> Instance<'m> {
        self.instances[0]
    }

    /// The instance in the second model.
    pub fn after(&self) -> Instance<'m> {
        self.instances[1]
    }

    /// The attributes that differ. Empty if only the entity differs.
    pub fn attributes(&self) -> &[AttributeChange<'m>] {
        &self.attributes
    }

    /// What people call the instance in the second model, such as the name of a property.
    pub fn name(&self) -> Option<&'m str> {
        self.name
    }

    /// The named things of the second model that use the instance, the nearest first and at most
    /// four: for a property, its property set and the walls that have it. In IFC these are objects,
    /// types, property sets and materials. In STEP they are products, and in any other schema they
    /// are the instances that have an attribute `name`.
    pub fn owners(&self) -> &[Owner<'m>] {
        &self.owners
    }

    /// Whether there are more owners than [`Change::owners`] lists.
    pub fn has_more_owners(&self) -> bool {
        self.has_more_owners
    }

    fn json(&self) -> String {
        let text =
            |name: Option<&'m str>| json::value(name.map_or(ValueRef::Unset, ValueRef::String));
        let owners = json::array(self.owners.iter().map(|owner| {
            let (identity, name) = (json::identity(owner.instance()), text(owner.name()));
            format!(r#"{{{identity},"name":{name}}}"#)
        }));
        let (name, more) = (text(self.name), self.has_more_owners);
        let attributes = json::array(self.attributes.iter().map(|attribute| {
            let (name, [before, after]) = (
                json::string(&attribute.name),
                attribute.values.map(json::value),
            );
            let members = json::array(attribute.members.iter().map(MemberChange::json));
            format!(r#"{{"name":{name},"before":{before},"after":{after},"members":{members}}}"#)
        }));
        let [before, after] = self.instances.map(Instance::name);
        let [ty, ty_after] = self.instances.map(|it| json::string(it.type_name()));
        format!(
            r#"{{"before":{before},"after":{after},"type":{ty},"type_after":{ty_after},"name":{name},"owners":{owners},"more_owners":{more},"attributes":{attributes}}}"#
        )
    }
}

impl<'m> AttributeChange<'m> {
    /// The name of the attribute, as in [`json`](fn@super::json).
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The attribute's value in the first model.
    pub fn before(&self) -> ValueRef<'m> {
        self.values[0]
    }

    /// The attribute's value in the second model.
    pub fn after(&self) -> ValueRef<'m> {
        self.values[1]
    }

    /// The members that differ, if both values are aggregates. A short list of plain values, such
    /// as a point's coordinates, counts as one value and has none.
    pub fn members(&self) -> &[MemberChange<'m>] {
        &self.members
    }
}
