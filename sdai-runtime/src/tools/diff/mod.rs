//! Comparing two models, whatever their numbering.
//!
//! Both become one [`graph`]. [`matching`] pairs each instance with its counterpart, and [`compare`]
//! then looks at the values of each pair, where two references are equal if they lead to a pair.
//! Hashes only guide the pairing, so a collision cannot hide a difference.

mod compare;
mod digest;
mod graph;
mod likeness;
mod matching;
mod partition;

use std::fmt::{self, Display, Formatter};

use self::compare::Comparison;
use self::graph::Graph;
use super::json;
use super::text::{separated, slot_names};
use crate::text::{excerpt, inert};
use crate::{Instance, Model, ValueRef};

/// How many characters of an added or removed instance's values the text shows.
const EXCERPT: usize = 100;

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
    let graph = Graph::new([before, after]);
    let partners = matching::pair_up(&graph);
    let comparison = Comparison {
        graph: &graph,
        partners: &partners,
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
    difference
}

fn is_retyped([before, after]: [Instance<'_>; 2]) -> bool {
    !before.type_name().eq_ignore_ascii_case(after.type_name())
}

/// The result of [`diff`]. Each list is in file order.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Difference<'m> {
    removed: Vec<Instance<'m>>,
    added: Vec<Instance<'m>>,
    changed: Vec<Change<'m>>,
}

/// An instance that is in both models, with other values or of another entity.
#[derive(Clone, Debug)]
pub struct Change<'m> {
    instances: [Instance<'m>; 2],
    attributes: Vec<AttributeChange<'m>>,
}

/// One attribute of a [`Change`].
#[derive(Clone, Debug)]
pub struct AttributeChange<'m> {
    name: String,
    values: [ValueRef<'m>; 2],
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

    /// `{"removed": [I], "added": [I], "changed": [C]}`, where I is an instance as in
    /// [`json`](fn@super::json), and C is `{"before": N, "after": N, "type", "type_after",
    /// "attributes": [{"name", "before", "after"}]}`.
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
        fmt::from_fn(move |out| {
            write!(
                out,
                r#"{{"removed":{removed},"added":{added},"changed":{changed}}}"#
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

    fn json(&self) -> String {
        let attributes = json::array(self.attributes.iter().map(|attribute| {
            let (name, [before, after]) = (
                json::string(&attribute.name),
                attribute.values.map(json::value),
            );
            format!(r#"{{"name":{name},"before":{before},"after":{after}}}"#)
        }));
        let [before, after] = self.instances.map(Instance::name);
        let [ty, ty_after] = self.instances.map(|it| json::string(it.type_name()));
        format!(
            r#"{{"before":{before},"after":{after},"type":{ty},"type_after":{ty_after},"attributes":{attributes}}}"#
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
}

/// A line for each instance, marked `-`, `+` or `~`, and for each changed attribute.
impl Display for Difference<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for (sign, instances) in [('-', &self.removed), ('+', &self.added)] {
            for instance in instances {
                let values: Vec<_> = instance.values().map(|(_, value)| value).collect();
                writeln!(
                    out,
                    "{sign} {instance}({})",
                    excerpt(separated(&values, ", "), EXCERPT)
                )?;
            }
        }
        for change in &self.changed {
            match change.instances {
                [before, after] if is_retyped([before, after]) => {
                    writeln!(out, "~ {before} -> {after}")?
                }
                [before, after] => writeln!(out, "~ {before} -> #{}", after.name())?,
            }
            for AttributeChange { name, values } in &change.attributes {
                writeln!(
                    out,
                    "    {name}: {} -> {}",
                    inert(values[0]),
                    inert(values[1])
                )?;
            }
        }
        Ok(())
    }
}
