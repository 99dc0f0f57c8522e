//! The rules of one declaration have different labels.

use crate::diagnostic::Code;
use crate::name_map::NameMap;
use crate::resolve::Resolved;
use crate::{Diagnostic, Text};

pub(super) fn check(set: &Resolved, found: &mut Vec<Diagnostic>) {
    for entity in &set.declarations.entities {
        let unique = entity.unique_rules().iter().map(|rule| &rule.label);
        distinct(
            unique.chain(entity.where_rules().iter().map(|rule| &rule.label)),
            found,
        );
    }
    for defined in &set.declarations.types {
        distinct(defined.where_rules.iter().map(|rule| &rule.label), found);
    }
    for rule in &set.declarations.rules {
        distinct(rule.clauses.iter().map(|clause| &clause.label), found);
    }
}

fn distinct<'a>(labels: impl Iterator<Item = &'a Option<Text>>, found: &mut Vec<Diagnostic>) {
    let mut seen = NameMap::default();
    for label in labels.flatten() {
        if let Some((first, ())) = seen.insert(label.clone(), ()) {
            let warning = Diagnostic::warning(
                Code::DuplicateName,
                label.clone(),
                format!("two rules are labelled `{label}`"),
            );
            found.push(warning.with_related(first.clone(), "the first one"));
        }
    }
}
