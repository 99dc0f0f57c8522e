//! A redeclaration only narrows what it redeclares (ISO 10303-11, 9.2.3.4).

use super::TypeRelations;
use super::type_relations::Fit;
use crate::diagnostic::Code;
use crate::resolve::Resolved;
use crate::{Attribute, AttributeKind, Diagnostic, Severity};

pub(super) fn check(set: &Resolved, relations: &TypeRelations<'_>, found: &mut Vec<Diagnostic>) {
    for new in set
        .declarations
        .entities
        .iter()
        .flat_map(|entity| entity.attributes())
    {
        let Some(old) = new.redeclares.map(|id| set.declarations.attribute(id)) else {
            continue;
        };
        // Whichever supertype it names, it inherits the redeclarations of them all.
        let entities = &set.declarations.entities;
        let supertypes = entities[new.id.entity().index()]
            .ancestry()
            .iter()
            .rev()
            .skip(1);
        let inherited =
            supertypes.filter_map(|id| entities[id.index()].redeclaration_of(new.original));
        let faults = inherited
            .chain([old])
            .filter_map(|old| Some((fault(new, old, relations)?, old)));
        if let Some(((severity, fault), old)) = faults.max_by_key(|((severity, _), _)| *severity) {
            let diagnostic = Diagnostic::new(
                severity,
                Code::BadRedeclaration,
                new.name.clone(),
                format!("`{}` {fault}", old.name),
            );
            found.push(diagnostic.with_related(old.name.clone(), "declared here"));
        }
    }
}

fn fault(
    new: &Attribute,
    old: &Attribute,
    relations: &TypeRelations<'_>,
) -> Option<(Severity, &'static str)> {
    use {AttributeKind::*, Severity::*};
    Some(
        match (old.kind, new.kind, relations.fit(&new.ty, &old.ty)) {
            (Derived, Explicit, _) => (Error, "is derived, and cannot be redeclared as explicit"),
            (Inverse, Explicit | Derived, _) => (
                Error,
                "is an inverse attribute, and can only be redeclared as one",
            ),
            (Explicit | Derived, Inverse, _) => {
                (Error, "cannot be redeclared as an inverse attribute")
            }
            (_, _, Fit::Never) => (
                Error,
                "is redeclared with a type that has no value in common with its own",
            ),
            (_, _, Fit::Partly) => (
                Warning,
                "is redeclared with a type that is not a specialization of its own",
            ),
            _ if new.is_optional && !old.is_optional => (
                Warning,
                "is required, and stays so although it is redeclared as OPTIONAL",
            ),
            _ => return None,
        },
    )
}
