//! The checks that a schema can be loaded without, one to a file.

use crate::resolve::Resolved;
use crate::{Diagnostic, FormulaId};

pub(crate) fn everything(set: &Resolved) -> Vec<Diagnostic> {
    let mut found = set.report.diagnostics.clone();
    for index in 0..set.formulas.len() {
        found.extend_from_slice(&set.formula(FormulaId::from_index(index)).diagnostics);
    }
    for id in set.declarations.items().filter_map(crate::Item::algorithm) {
        found.extend_from_slice(&set.algorithm(id).diagnostics);
    }
    found.sort_by(|left, right| key(left).cmp(&key(right)));
    // Attributes that are declared together share the faults of their type.
    found.dedup_by(|left, right| key(left) == key(right));
    found
}

fn key(diagnostic: &Diagnostic) -> (crate::Span, &str) {
    (diagnostic.span(), diagnostic.message())
}
