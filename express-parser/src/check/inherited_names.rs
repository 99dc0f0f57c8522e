//! A new attribute does not take the name of an inherited one (ISO 10303-11, 9.2.3.3).

use crate::Diagnostic;
use crate::diagnostic::Code;
use crate::resolve::Resolved;

pub(super) fn check(set: &Resolved, found: &mut Vec<Diagnostic>) {
    let entities = &set.declarations.entities;
    for entity in entities {
        for attribute in entity.attributes() {
            let supertypes = entity
                .ancestry()
                .iter()
                .rev()
                .skip(1)
                .map(|id| &entities[id.index()]);
            let mut namesakes = supertypes.filter_map(|supertype| {
                Some((supertype, supertype.own_attribute(&attribute.name)?))
            });
            let is_new_name = attribute.redeclares.is_none_or(|id| {
                !set.declarations
                    .attribute(id)
                    .name
                    .eq_ignore_ascii_case(&attribute.name)
            });
            if is_new_name && let Some((supertype, hidden)) = namesakes.next() {
                let (name, supertype) = (attribute.name.clone(), supertype.name());
                let help = format!("to redeclare it, write `SELF\\{supertype}.{name}`");
                let message =
                    format!("`{name}` hides an attribute that is inherited from `{supertype}`");
                let warning =
                    Diagnostic::warning(Code::DuplicateName, name, message).with_help(help);
                found.push(warning.with_related(hidden.name.clone(), "inherited from here"));
            }
        }
    }
}
