//! An inverse attribute inverts one that can refer to its entity (ISO 10303-11, 9.2.1.3).

use super::TypeRelations;
use crate::Diagnostic;
use crate::diagnostic::Code;
use crate::resolve::Resolved;

pub(super) fn check(set: &Resolved, relations: &TypeRelations<'_>, found: &mut Vec<Diagnostic>) {
    for entity in set
        .declarations
        .entities
        .iter()
        .filter(|entity| !entity.definition.is_incomplete)
    {
        for inverse in entity.attributes() {
            let Some((_, id)) = inverse.inverted else {
                continue;
            };
            let (inverted, place) = (set.declarations.attribute(id), inverse.name.clone());
            let fault = match relations.referred_entities(&inverted.ty) {
                Some(targets) if targets.is_empty() => Diagnostic::error(
                    Code::BadInverse,
                    place,
                    format!("`{}` does not refer to an entity", inverted.name),
                ),
                Some(targets)
                    if !targets
                        .iter()
                        .any(|&target| relations.are_related(entity.id, target)) =>
                {
                    let message = format!(
                        "`{}` is not declared to refer to `{}`",
                        inverted.name,
                        entity.name()
                    );
                    Diagnostic::warning(Code::BadInverse, place, message)
                }
                _ => continue,
            };
            found.push(fault.with_related(inverted.name.clone(), "declared here"));
        }
    }
}
