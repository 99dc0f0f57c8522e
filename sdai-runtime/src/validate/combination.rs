//! What an instance is made of: its records, and whether its entities may be combined
//! (ISO 10303-11, 9.2.5, 9.7 and annex B). All instances of one layout have the same faults.

use express_parser::{Entity, EntityId, SubtypeConstraint, SupertypeExpression};

use super::{Finding, FindingKind};
use crate::Schema;
use crate::schema::layout::{Keyword, Layout, RecordLayout};

/// The faults of a layout, not yet about any instance. Its combination has one at most.
pub(crate) fn layout_faults(schema: &Schema, layout: &Layout) -> Vec<Finding> {
    let mut faults = Vec::new();
    for RecordLayout {
        keyword, surplus, ..
    } in &layout.parts
    {
        let name = keyword.name(schema);
        let message = match keyword {
            Keyword::Unknown(_) => format!("the schema {} has no entity {name}", schema.name()),
            _ if *surplus > 0 => format!("it has {surplus} more values than {name} has attributes"),
            _ => continue,
        };
        faults.push(Finding::new(FindingKind::Type, message));
    }
    // An unknown entity may be the very subtype that makes the rest right.
    if !layout.has_unknown_part() {
        faults.extend(record_fault(schema, layout).or_else(|| combination_fault(schema, layout)));
    }
    faults
}

fn fault(message: String) -> Finding {
    Finding::new(FindingKind::Combination, message)
}

fn record_fault(schema: &Schema, layout: &Layout) -> Option<Finding> {
    let mut seen = rustc_hash::FxHashSet::default();
    layout.parts.iter().find_map(|part| {
        let name = part.keyword.name(schema);
        if part.is_implied {
            return Some(fault(format!(
                "it lacks the partial value of its supertype {name}"
            )));
        }
        (!seen.insert(&part.keyword))
            .then(|| fault(format!("it has the partial value {name} twice")))
    })
}

fn combination_fault(schema: &Schema, layout: &Layout) -> Option<Finding> {
    let mut leaves = layout.leaves.iter().map(|&id| schema.entity(id));
    if let Some(leaf) = leaves.find(|leaf| leaf.is_abstract()) {
        return Some(fault(format!(
            "{} is abstract, and the instance is none of its subtypes",
            leaf.name()
        )));
    }
    let constrained = layout.entities.iter().map(|&id| schema.entity(id));
    let mut constraints = constrained.flat_map(|entity| {
        entity
            .constraints()
            .iter()
            .map(move |constraint| (entity, constraint))
    });
    constraints
        .find_map(|(entity, constraint)| {
            Some(fault(breach(schema, layout, entity, constraint)?).with_source(constraint.text()))
        })
        .or_else(|| unrelated_leaves(schema, layout))
}

/// The entities of an instance must hang together through their supertypes.
fn unrelated_leaves(schema: &Schema, layout: &Layout) -> Option<Finding> {
    let (first, others) = layout.leaves.split_first()?;
    let mut reached: rustc_hash::FxHashSet<_> = schema.entity(*first).ancestry().iter().collect();
    let mut apart: Vec<_> = others.iter().map(|&id| schema.entity(id)).collect();
    while let Some(at) = apart
        .iter()
        .position(|leaf| leaf.ancestry().iter().any(|id| reached.contains(id)))
    {
        reached.extend(apart.remove(at).ancestry());
    }
    let (first, other) = (schema.entity(*first).name(), apart.first()?.name());
    Some(fault(format!(
        "{first} and {other} cannot be combined, as no supertype connects them"
    )))
}

fn breach(
    schema: &Schema,
    layout: &Layout,
    supertype: &Entity,
    constraint: &SubtypeConstraint,
) -> Option<String> {
    let names = |entities: &[EntityId], joint| {
        entities
            .iter()
            .map(|&id| schema.entity(id).name())
            .collect::<Vec<_>>()
            .join(joint)
    };
    let supertype = supertype.name();
    if let Some(cover) = constraint.total_over()
        && !cover.iter().any(|&id| layout.is_kind_of(id))
    {
        return Some(format!(
            "every {supertype} must also be {} (TOTAL_OVER)",
            names(cover, " or ")
        ));
    }
    match type_check(layout, constraint.expression()?) {
        Judged {
            fit: Fit::Allowed, ..
        } => None,
        Judged {
            fit: Fit::Excluded,
            present,
        } => Some(format!(
            "no {supertype} may be {} at once (ONEOF)",
            names(&present, " and ")
        )),
        Judged {
            fit: Fit::Incomplete,
            present,
        } => Some(format!(
            "no {supertype} may be {} without the other subtypes of its AND",
            names(&present, " and ")
        )),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Allowed,
    /// An AND lacks an operand. Another mention of the same subtypes may still allow them.
    Incomplete,
    /// A ONEOF has several operands, which nothing else can allow.
    Excluded,
}

struct Judged {
    fit: Fit,
    /// The subtypes of the expression that the instance has, or just those at fault.
    present: Vec<EntityId>,
}

fn type_check(layout: &Layout, expression: &SupertypeExpression) -> Judged {
    use SupertypeExpression::{And, AndOr, Entity, OneOf};
    let operands = match expression {
        OneOf(operands) | And(operands) | AndOr(operands) => &operands[..],
        Entity(id) if layout.is_kind_of(*id) => {
            return Judged {
                fit: Fit::Allowed,
                present: vec![*id],
            };
        }
        _ => &[],
    };
    let judged = operands
        .iter()
        .map(|operand| crate::eval::with_stack(|| type_check(layout, operand)));
    let mut judged: Vec<_> = judged
        .filter(|operand| !operand.present.is_empty())
        .collect();
    if let Some(at) = judged
        .iter()
        .position(|operand| operand.fit == Fit::Excluded)
    {
        return judged.swap_remove(at);
    }
    let mut present: Vec<_> = judged
        .iter()
        .flat_map(|operand| operand.present.iter().copied())
        .collect();
    present.sort_unstable();
    present.dedup();
    let allowed = || judged.iter().filter(|operand| operand.fit == Fit::Allowed);
    let is_complete = |is_complete| {
        if is_complete {
            Fit::Allowed
        } else {
            Fit::Incomplete
        }
    };
    let fit = match expression {
        _ if present.is_empty() => Fit::Allowed,
        OneOf(_) => {
            let covering = judged
                .iter()
                .filter(|operand| operand.present.len() == present.len());
            covering
                .map(|operand| operand.fit)
                .min()
                .unwrap_or(Fit::Excluded)
        }
        And(_) => is_complete(allowed().count() == operands.len()),
        _ => is_complete(
            present
                .iter()
                .all(|id| allowed().any(|operand| operand.present.contains(id))),
        ),
    };
    Judged { fit, present }
}
