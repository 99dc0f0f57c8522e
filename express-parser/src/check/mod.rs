//! The checks that a schema can be loaded without, one to a file.

mod bodies;
mod constants;
mod inherited_names;
mod inverses;
mod labels;
mod redeclarations;
mod reserved_words;
mod selects;
mod type_labels;
mod type_relations;

pub(crate) use self::bodies::EntityIndex;
use self::type_relations::TypeRelations;
use crate::resolve::Resolved;
use crate::{Diagnostic, FormulaId, Item, Span};

/// How far a check looks into expressions and statements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    /// Their syntax and names, which is enough to find every error.
    Names,
    /// Also their types, values and flow.
    Meaning,
}

pub(crate) fn everything(set: &Resolved, depth: Depth) -> Vec<Diagnostic> {
    let mut found = set.report.diagnostics.clone();
    for index in 0..set.formulas.len() {
        found.extend_from_slice(&set.formula(FormulaId::from_index(index)).diagnostics);
    }
    for id in set.declarations.items().filter_map(Item::algorithm) {
        found.extend_from_slice(&set.algorithm(id).diagnostics);
    }
    let relations = TypeRelations::new(&set.declarations);
    if depth == Depth::Meaning {
        bodies::check(set, &relations, &mut found);
    }
    constants::check(set, &mut found);
    inherited_names::check(set, &mut found);
    inverses::check(set, &relations, &mut found);
    labels::check(set, &mut found);
    redeclarations::check(set, &relations, &mut found);
    reserved_words::check(set, &mut found);
    selects::check(set, &relations, &mut found);
    type_labels::check(set, &mut found);
    found.sort_by(|left, right| key(left).cmp(&key(right)));
    // Attributes that are declared together share the faults of their type.
    found.dedup_by(|left, right| key(left) == key(right));
    found
}

fn key(diagnostic: &Diagnostic) -> (Span, &str) {
    (diagnostic.span(), diagnostic.message())
}
