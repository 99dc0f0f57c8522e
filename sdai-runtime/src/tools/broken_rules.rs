//! The constraints that hold in each of several models, and not in all of them together.

use std::collections::BTreeSet;

use super::knowledge::local_rules;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{Finding, FindingKind, Model, Report, Result, ValidationOptions};

/// Checks the UNIQUE rules, the global rules and the inverse attributes of a model that
/// [`merge`](super::merge()) or [`fuse`](super::fuse()) made. The report leaves out each constraint
/// that one of the inputs breaks too, or that cannot be evaluated there either.
///
/// `options` can set the threads and the budget, or skip rules. An input is checked only for the
/// constraints that the result breaks. A few costly rules of STEP that no merge can break, such as
/// `compatible_dimension`, are skipped.
///
/// ```
/// # use sdai_runtime::{Model, Schema, ValidationOptions, tools};
/// let schema = Schema::parse("SCHEMA s; ENTITY part; code : STRING; UNIQUE ur1 : code; END_ENTITY; END_SCHEMA;")?;
/// let mut first = Model::new(&schema);
/// first.create("part", [("code", "M6".into())])?;
/// let models = [first.try_clone()?, first];
///
/// let merged = tools::merge(&models)?;
/// let report = tools::broken_rules(&merged, &models, &ValidationOptions::new())?;
/// assert_eq!(report.findings()[0].rule(), Some("part.ur1"));
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
///
/// # Errors
/// [`SchemaNotDefined`] if a model was read without a schema, and the other errors of
/// [`Model::validate_with`].
pub fn broken_rules<'m>(
    merged: &Model,
    inputs: impl IntoIterator<Item = &'m Model>,
    options: &ValidationOptions<'_>,
) -> Result<Report> {
    let kinds = [
        FindingKind::Unique,
        FindingKind::Global,
        FindingKind::Inverse,
    ];
    let all = options.clone().kinds(kinds);
    let all = local_rules(merged.schema()).fold(all, ValidationOptions::skip_rule);
    let mut report = merged.validate_with(&all)?;
    for input in inputs {
        let broken = constraints(&report);
        let mut checks = Vec::new();
        if broken.iter().any(|(rule, ..)| rule.is_none()) {
            checks.push(options.clone().kinds([FindingKind::Inverse]));
        }
        let rules: Vec<_> = broken.into_iter().filter_map(|(rule, ..)| rule).collect();
        if !rules.is_empty() {
            checks.push(rules.into_iter().fold(all.clone(), ValidationOptions::rule));
        }
        for check in checks {
            let own = input.validate_with(&check)?;
            let known = constraints(&own);
            for findings in [&mut report.findings, &mut report.not_evaluated] {
                findings.retain(|it| !known.contains(&constraint(it)));
            }
        }
    }
    Ok(report)
}

/// A rule, or else an entity and its inverse attribute.
type Constraint<'r> = (Option<&'r str>, Option<&'r str>, Option<&'r str>);

fn constraint(finding: &Finding) -> Constraint<'_> {
    match finding.rule() {
        None => (None, finding.entity(), finding.attribute()),
        rule => (rule, None, None),
    }
}

fn constraints(report: &Report) -> BTreeSet<Constraint<'_>> {
    let all = report.findings.iter().chain(&report.not_evaluated);
    all.map(constraint).collect()
}
