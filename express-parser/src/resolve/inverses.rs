//! Finds the attribute that each INVERSE inverts (ISO 10303-11, 9.2.1.3).

use super::scopes::ScopeId;
use super::{Outline, Resolved};
use crate::diagnostic::Code;
use crate::syntax::tree::{self, AttributeName, Role, TypeKind};
use crate::{AggregateKind, AttributeId, AttributeKind, Diagnostic, EntityId};

pub(super) fn resolve_inverses(set: &mut Resolved, outline: &Outline) {
    for (entity, (scope, syntax)) in outline.entities.iter().enumerate() {
        for (index, attribute) in syntax.attributes.iter().enumerate() {
            if let Role::Inverse(name) = attribute.role {
                let inverted = inverted(set, *scope, &attribute.ty, name);
                set.declarations.entities[entity]
                    .definition_mut()
                    .attributes[index]
                    .inverted = inverted;
            }
        }
    }
}

fn inverted(
    set: &mut Resolved,
    scope: ScopeId,
    ty: &tree::Type,
    name: AttributeName,
) -> Option<(EntityId, AttributeId)> {
    let element = match &ty.kind {
        TypeKind::Aggregate(aggregate)
            if matches!(aggregate.kind, AggregateKind::Set | AggregateKind::Bag) =>
        {
            &aggregate.element
        }
        _ => ty,
    };
    let named = match element.kind {
        // A name that means nothing has been reported with the attribute's type.
        TypeKind::Named => set
            .scopes
            .find(scope, set.scopes.str(element.span), Some)?
            .entity(),
        _ => None,
    };
    let Some(entity) = named else {
        let message = "the type of an inverse attribute is an entity, or a SET or BAG of one";
        set.add(Diagnostic::error(
            Code::BadInverse,
            set.scopes.text(ty.span),
            message,
        ));
        return None;
    };
    let id = set.referenced_attribute(scope, entity, name)?;
    let attribute = set.declarations.attribute(id);
    if set.declarations.attribute(attribute.original).kind != AttributeKind::Explicit {
        let message = format!(
            "`{}` is not an explicit attribute, and so has no inverse",
            attribute.name
        );
        let error = Diagnostic::error(Code::BadInverse, set.scopes.text(name.attribute), message);
        set.add(error.with_related(attribute.name.clone(), "declared here"));
    }
    Some((entity, id))
}
