//! A type label in a result or a local variable is declared by a parameter (ISO 10303-11, 9.5.3.4).

use rustc_hash::FxHashMap;

use crate::diagnostic::Code;
use crate::name_map::NameMap;
use crate::resolve::Resolved;
use crate::{AlgorithmId, Diagnostic, Item, Text, Type};

pub(super) fn check(set: &Resolved, found: &mut Vec<Diagnostic>) {
    let algorithms = || set.declarations.items().filter_map(Item::algorithm);
    let declared: FxHashMap<_, _> = algorithms()
        .map(|id| (id, declared_labels(set, id)))
        .collect();
    for id in algorithms() {
        let body = &set.algorithm(id).body;
        let scopes = || set.scopes.outwards(set.algorithms[&id].scope);
        let visible = || scopes().filter_map(|scope| Some(&declared[&scope.nesting?.0]));
        let locals = body.variables[body.parameter_count..]
            .iter()
            .flat_map(|variable| &variable.ty);
        for label in locals.chain(&body.result).flat_map(labels) {
            if visible().all(|labels| labels.get(label).is_none())
                && !scopes().any(|scope| scope.is_incomplete)
            {
                let help = set
                    .scopes
                    .suggester
                    .suggest(label, visible().flat_map(NameMap::names));
                let message = format!("no parameter declares the type label `{label}`");
                found.push(
                    Diagnostic::warning(Code::BadGeneric, label.clone(), message).with_help(help),
                );
            }
        }
    }
}

fn declared_labels(set: &Resolved, id: AlgorithmId) -> NameMap<()> {
    let (body, mut declared) = (&set.algorithm(id).body, NameMap::default());
    for label in body.variables[..body.parameter_count]
        .iter()
        .flat_map(|parameter| &parameter.ty)
        .flat_map(labels)
    {
        declared.insert(label.clone(), ());
    }
    declared
}

fn labels(ty: &Type) -> impl Iterator<Item = &Text> {
    ty.levels().filter_map(|level| match level {
        Type::Generic { label } | Type::GenericEntity { label } => label.as_ref(),
        Type::Aggregate(aggregate) => aggregate.label.as_ref(),
        _ => None,
    })
}
