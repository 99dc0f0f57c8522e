//! The head of an entity, which takes in its SUBTYPE_CONSTRAINTs, and the rules for the rest of them.

use std::collections::BTreeSet;

use super::draft::{Drafter, Piece, joined};
use crate::{Entity, EntityId, Span, SupertypeExpression};

impl Drafter<'_> {
    /// Replaces `subsuper ';'`.
    pub(super) fn head(&mut self, entity: &Entity, head: Span) {
        let mut expressions = Vec::new();
        for constraint in entity.constraints() {
            if let (Some(name), Some(cover)) = (constraint.name(), constraint.total_over()) {
                self.total_over(entity, name, cover);
            }
            if let Some(stated) = constraint.expression() {
                let possible = possible(stated);
                let left = possible.as_ref().map(subtypes).unwrap_or_default();
                for &subtype in subtypes(stated).difference(&left) {
                    self.forbid(self.schema.entity(subtype));
                }
                expressions.extend(possible);
            }
        }
        if are_entangled(&expressions) {
            let message = format!(
                "the constraints on the subtypes of `{}` are joined by ANDOR, and may allow a combination that an AND in one of them forbids",
                entity.name()
            );
            self.warn(entity.origin().name.span, message);
        }
        let mut pieces: Vec<Piece> = Vec::new();
        pieces.extend(entity.is_abstract().then(|| " ABSTRACT".into()));
        pieces
            .extend((entity.is_abstract() || !expressions.is_empty()).then(|| " SUPERTYPE".into()));
        if !expressions.is_empty() {
            pieces.push(" OF (".into());
            pieces.extend(joined(expressions.iter().map(written), " ANDOR "));
            pieces.push(")".into());
        }
        if !entity.supertypes().is_empty() {
            let supertypes = entity
                .supertypes()
                .iter()
                .map(|&id| vec![Piece::Name(id.into())]);
            pieces.push(" SUBTYPE OF (".into());
            pieces.extend(joined(supertypes, ", "));
            pieces.push(")".into());
        }
        pieces.push(";".into());
        self.replace(head, pieces);
    }

    fn total_over(&mut self, entity: &Entity, constraint: &str, cover: &[EntityId]) {
        let cover = cover.iter().map(|&id| vec![Piece::TypeString(id.into())]);
        let condition = [
            vec![
                "SIZEOF(QUERY(instance <* ".into(),
                Piece::Name(entity.id().into()),
                " | SIZEOF([".into(),
            ],
            joined(cover, ", "),
            vec!["] * TYPEOF(instance)) = 0)) = 0".into()],
        ];
        self.add_rule(
            format!("total_over_{constraint}"),
            entity,
            condition.concat(),
        );
    }

    /// An AND joins this subtype with one that was pruned, so it can have no instances.
    fn forbid(&mut self, entity: &Entity) {
        let condition = vec![
            "SIZEOF(".into(),
            Piece::Name(entity.id().into()),
            ") = 0".into(),
        ];
        self.add_rule(
            format!("no_instance_of_{}", entity.name()),
            entity,
            condition,
        );
    }

    fn add_rule(&mut self, name: String, entity: &Entity, condition: Vec<Piece>) {
        if !matches!(self.draft.item, crate::Item::Entity(_)) {
            let message = format!(
                "a constraint on `{}` is left out, as no global rule can name an entity that is declared in an algorithm",
                entity.name()
            );
            return self.warn(entity.origin().name.span, message);
        }
        let head = [
            "RULE ".into(),
            self.new_name(name),
            " FOR (".into(),
            Piece::Name(entity.id().into()),
            "); WHERE wr1 : ".into(),
        ];
        self.draft.additions.extend(
            head.into_iter()
                .chain(condition)
                .chain(["; END_RULE;\n".into()]),
        );
    }
}

fn operands(expression: &SupertypeExpression) -> &[SupertypeExpression] {
    use SupertypeExpression::*;
    match expression {
        Entity(_) => &[],
        OneOf(operands) | And(operands) | AndOr(operands) => operands,
    }
}

/// Every part of an expression, itself too.
fn parts(expression: &SupertypeExpression) -> impl Iterator<Item = &SupertypeExpression> {
    let mut pending = vec![expression];
    std::iter::from_fn(move || pending.pop().inspect(|part| pending.extend(operands(part))))
}

fn subtypes(expression: &SupertypeExpression) -> BTreeSet<EntityId> {
    let subtype = |part: &SupertypeExpression| match part {
        SupertypeExpression::Entity(id) => Some(*id),
        _ => None,
    };
    parts(expression).filter_map(subtype).collect()
}

/// The expression without the parts that no instance can satisfy, and without operators that have
/// only one operand left.
fn possible(expression: &SupertypeExpression) -> Option<SupertypeExpression> {
    use SupertypeExpression::*;
    let mut kept = Vec::new();
    for operand in operands(expression) {
        kept.extend(possible(operand));
    }
    match expression {
        Entity(id) => Some(Entity(*id)),
        And(all) if kept.len() < all.len() => None,
        _ if kept.len() < 2 => kept.pop(),
        OneOf(_) => Some(OneOf(kept)),
        And(_) => Some(And(kept)),
        AndOr(_) => Some(AndOr(kept)),
    }
}

/// Whether a subtype is in an AND of one expression, and in another expression too.
fn are_entangled(expressions: &[SupertypeExpression]) -> bool {
    let (mut seen, mut shared) = (BTreeSet::new(), BTreeSet::new());
    shared.extend(
        expressions
            .iter()
            .flat_map(subtypes)
            .filter(|&id| !seen.insert(id)),
    );
    let mut all = expressions.iter().flat_map(parts);
    all.any(|part| {
        matches!(part, SupertypeExpression::And(_)) && !subtypes(part).is_disjoint(&shared)
    })
}

fn written(expression: &SupertypeExpression) -> Vec<Piece> {
    use SupertypeExpression::*;
    let separator = match expression {
        Entity(id) => return vec![Piece::Name((*id).into())],
        OneOf(_) => ", ",
        And(_) => " AND ",
        AndOr(_) => " ANDOR ",
    };
    let enclosed =
        |opening: &str, inside| [vec![opening.into()], inside, vec![")".into()]].concat();
    let mut parts = Vec::new();
    for operand in operands(expression) {
        parts.push(match (expression, operand) {
            (And(_), And(_) | AndOr(_)) | (AndOr(_), AndOr(_)) => enclosed("(", written(operand)),
            _ => written(operand),
        });
    }
    match expression {
        OneOf(_) => enclosed("ONEOF(", joined(parts, separator)),
        _ => joined(parts, separator),
    }
}
