//! Makes sure that following a defined type ends, and soon.

use super::Resolved;
use crate::diagnostic::Code;
use crate::graph::{Components, through};
use crate::limits::{MAX_COPIED_NAMES, MAX_TYPE_DEPTH};
use crate::schema::types::extended_types;
use crate::{DefinedType, Diagnostic, Type, TypeId, Underlying};

pub(super) fn cut_cycles_and_long_chains(set: &mut Resolved) {
    cut_cycles(set);
    cut_long_chains(set, |types| {
        types
            .iter()
            .map(|defined| parts(defined).collect())
            .collect()
    });
    cut_long_chains(set, edges_with_extensions);
    limit_extensions(set);
}

/// The type that a type renames, aggregates or extends.
fn foundation(defined: &DefinedType) -> Option<usize> {
    match &defined.underlying {
        Underlying::Type(ty) => ty.named()?.defined(),
        _ => defined.based_on(),
    }
    .map(TypeId::index)
}

fn member_types(defined: &DefinedType) -> impl Iterator<Item = usize> {
    defined
        .members()
        .iter()
        .filter_map(|member| member.defined())
        .map(TypeId::index)
}

fn parts(defined: &DefinedType) -> impl Iterator<Item = usize> {
    foundation(defined).into_iter().chain(member_types(defined))
}

/// A select also holds the members of its extensions.
fn edges_with_extensions(types: &[DefinedType]) -> Vec<Vec<usize>> {
    let mut edges: Vec<Vec<_>> = types
        .iter()
        .map(|defined| parts(defined).collect())
        .collect();
    for defined in types {
        if let Some(root) = extended_types(types, defined.id).last() {
            edges[root.index()].extend(member_types(defined));
        }
    }
    edges
}

fn discard(set: &mut Resolved, types: &[usize]) {
    for &index in types {
        set.declarations.types[index].underlying = Underlying::Type(Type::UNKNOWN);
    }
}

/// A type may hold itself through a select, which offers a way out, and in no other way.
fn cut_cycles(set: &mut Resolved) {
    let edges: Vec<Vec<_>> = set
        .declarations
        .types
        .iter()
        .map(|defined| Vec::from_iter(foundation(defined)))
        .collect();
    for cycle in Components::of(&edges).cycles(&edges) {
        let types = &set.declarations.types;
        let name = types[cycle[0]].header.name.clone();
        let message = format!(
            "`{name}` is defined in terms of itself{}",
            through(cycle, |index| types[index].name())
        );
        set.add(Diagnostic::error(Code::TypeCycle, name, message));
        discard(set, cycle);
    }
}

/// A walk can visit all the types of a cycle before it leaves, so they all count.
fn cut_long_chains(set: &mut Resolved, edges: fn(&[DefinedType]) -> Vec<Vec<usize>>) {
    let edges = edges(&set.declarations.types);
    let mut depths = vec![0; edges.len()];
    for component in Components::of(&edges).iter() {
        let types = &set.declarations.types;
        let levels = |&index: &usize| match &types[index].underlying {
            Underlying::Type(ty) => ty.levels().count(),
            _ => 1,
        };
        let below = component
            .iter()
            .flat_map(|&index| &edges[index])
            .map(|&part| depths[part])
            .max()
            .unwrap_or(0);
        let depth = below + component.iter().map(levels).sum::<usize>();
        component.iter().for_each(|&index| depths[index] = depth);
        if depth > MAX_TYPE_DEPTH {
            let name = types[component[0]].header.name.clone();
            let message = format!(
                "`{name}` is built on more than the limit of {MAX_TYPE_DEPTH} levels of types"
            );
            set.report.add_unless(
                below > MAX_TYPE_DEPTH,
                Diagnostic::error(Code::Limit, name, message),
            );
            discard(set, component);
        }
    }
}

/// Each item is listed by its own type, by all that this extends, and by all that extend this.
fn limit_extensions(set: &mut Resolved) {
    let types = &set.declarations.types;
    let size = |id: TypeId| types[id.index()].members().len() + types[id.index()].items().len();
    let mut copied = 0;
    let too_many = types.iter().filter(|defined| {
        copied += extended_types(types, defined.id)
            .map(|base| size(base) + size(defined.id))
            .sum::<usize>();
        copied > MAX_COPIED_NAMES && defined.based_on().is_some()
    });
    let too_many: Vec<_> = too_many.map(|defined| defined.id.index()).collect();
    for &index in &too_many {
        let message =
            format!("BASED_ON copies more than the limit of {MAX_COPIED_NAMES} items in this set");
        let error = Diagnostic::error(Code::Limit, types[index].header.name.clone(), message);
        set.report.add_unless(index != too_many[0], error);
    }
    discard(set, &too_many);
}
