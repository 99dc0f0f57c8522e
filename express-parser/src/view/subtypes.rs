//! The subtypes that a schema sees, and the constraints on them (ISO 10303-11, annex C).

use crate::resolve::Resolved;
use crate::schema::Declarations;
use crate::{SubtypeConstraint, SupertypeExpression};

pub(super) fn add_subtypes_and_constraints(
    set: &Resolved,
    view: &mut Declarations,
    is_reached: &[bool],
) {
    for entity in &set.declarations.entities {
        if view.sees(entity.id) {
            entity
                .supertypes()
                .iter()
                .for_each(|supertype| view.entities[supertype.index()].subtypes.push(entity.id));
        }
    }
    for constraint in set
        .constraints
        .iter()
        .filter(|constraint| is_reached[constraint.schema])
    {
        let SubtypeConstraint {
            name,
            text,
            total_over,
            expression,
        } = &constraint.stated;
        let pruned = SubtypeConstraint {
            name: name.clone(),
            text: text.clone(),
            total_over: total_over
                .as_ref()
                .map(|all| all.iter().copied().filter(|&id| view.sees(id)).collect()),
            expression: expression
                .as_ref()
                .and_then(|expression| prune(view, expression)),
        };
        let entity = &mut view.entities[constraint.entity.index()];
        entity.is_abstract |= constraint.is_abstract;
        entity.constraints.push(pruned);
    }
}

/// The expression without the subtypes that are not seen, if any are left.
fn prune(view: &Declarations, expression: &SupertypeExpression) -> Option<SupertypeExpression> {
    use SupertypeExpression::*;
    let (operator, operands): (fn(_) -> _, _) = match expression {
        Entity(id) => return view.sees(*id).then_some(Entity(*id)),
        OneOf(operands) => (OneOf, operands),
        And(operands) => (And, operands),
        AndOr(operands) => (AndOr, operands),
    };
    let mut kept = Vec::with_capacity(operands.len());
    for operand in operands {
        kept.extend(prune(view, operand));
    }
    match expression {
        _ if kept.is_empty() => return None,
        // What must come with a subtype that is not there cannot be instantiated either.
        And(_) if kept.len() < operands.len() => kept.push(OneOf(Vec::new())),
        _ => {}
    }
    Some(operator(kept))
}
