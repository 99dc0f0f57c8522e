//! A select does not list itself, and one of GENERIC_ENTITY only holds entities (ISO 10303-11, 8.4.2).

use super::TypeRelations;
use crate::diagnostic::Code;
use crate::graph::{Components, through};
use crate::resolve::Resolved;
use crate::schema::types::{base_type, extended_types};
use crate::{DefinedType, Diagnostic, TypeId, Underlying};

pub(super) fn check(set: &Resolved, relations: &TypeRelations<'_>, found: &mut Vec<Diagnostic>) {
    let types = &set.declarations.types;
    let edges: Vec<_> = types
        .iter()
        .map(|defined| {
            member_types(defined)
                .map(|id| base_type(types, id).id.index())
                .collect()
        })
        .collect();
    for cycle in Components::of(&edges).cycles(&edges) {
        let name = types[cycle[0]].header.name.clone();
        let message = format!(
            "the select `{name}` is a member of itself{}",
            through(cycle, |index| types[index].name())
        );
        found.push(Diagnostic::warning(Code::TypeCycle, name, message));
    }
    let is_confined = |id: TypeId| matches!(&types[id.index()].underlying, Underlying::Select(select) if select.is_generic_entity);
    for defined in types.iter().filter(|defined| {
        is_confined(defined.id) || extended_types(types, defined.id).any(is_confined)
    }) {
        if let Some(member) =
            member_types(defined).find(|&member| !relations.holds_only_entities(member))
        {
            let message = format!(
                "`{}` is not an entity, so a GENERIC_ENTITY select should not hold it",
                types[member.index()].name()
            );
            found.push(Diagnostic::warning(
                Code::BadExtension,
                defined.header.name.clone(),
                message,
            ));
        }
    }
}

fn member_types(defined: &DefinedType) -> impl Iterator<Item = TypeId> {
    defined
        .members()
        .iter()
        .filter_map(|member| member.defined())
}
