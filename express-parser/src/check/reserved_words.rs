//! No name is a reserved word (ISO 10303-11, 7.2). Those that the 2004 edition added are exempt.

use crate::body::{BuiltInFunction, BuiltInProcedure};
use crate::diagnostic::Code;
use crate::resolve::Resolved;
use crate::syntax::token::Kind;
use crate::{Diagnostic, Item};

pub(super) fn check(set: &Resolved, found: &mut Vec<Diagnostic>) {
    let declarations = &set.declarations;
    let attributes = declarations
        .entities
        .iter()
        .flat_map(|entity| entity.attributes());
    let algorithms = declarations.items().filter_map(Item::algorithm);
    let names = (set.scopes.schemas.iter().map(|schema| &schema.summary.name))
        .chain(
            declarations
                .items()
                .map(|item| &declarations.header(item).name),
        )
        .chain(
            attributes
                .filter(|attribute| attribute.redeclares.is_none())
                .map(|attribute| &attribute.name),
        )
        .chain(
            declarations
                .types
                .iter()
                .flat_map(|defined| defined.items()),
        )
        .chain(
            algorithms
                .flat_map(|id| &set.algorithm(id).body.variables)
                .map(|variable| &variable.name),
        );
    for name in names.filter(|name| is_reserved(name)) {
        let message =
            format!("`{name}` is a reserved word, which other tools may refuse as a name");
        found.push(Diagnostic::warning(
            Code::ReservedWord,
            name.clone(),
            message,
        ));
    }
}

fn is_reserved(name: &str) -> bool {
    !Kind::of_word(name.as_bytes()).is_plain_name()
        || BuiltInFunction::named(name).is_some()
        || BuiltInProcedure::named(name).is_some()
        || ["PI", "CONST_E"]
            .iter()
            .any(|constant| constant.eq_ignore_ascii_case(name))
}
