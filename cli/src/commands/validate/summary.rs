//! Findings by rule, and the verdict in words.

use std::collections::BTreeMap;

use sdai_runtime::{Erratum, Finding, FindingKind};

use super::Verdict;
use crate::outcome::Outcome;
use crate::output::counted;

/// What a finding is counted under: its kind, and its rule or else its attribute.
pub(super) fn heading(finding: &Finding) -> String {
    let kind = finding.kind();
    match (finding.rule(), finding.entity(), finding.attribute()) {
        (Some(rule), ..) => format!("{kind} {rule}"),
        (None, Some(entity), Some(attribute)) => format!("{kind} {entity}.{attribute}"),
        (None, Some(name), None) | (None, None, Some(name)) => format!("{kind} {name}"),
        (None, None, None) => kind.to_string(),
    }
}

/// The findings under each heading, the most frequent first.
pub(super) fn by_rule(findings: &[Finding]) -> Vec<(String, Vec<&Finding>)> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for finding in findings {
        // Two schemas can each have a RULE of one name, and a group shows only one text.
        let is_global = finding.kind() == FindingKind::Global;
        let text = is_global.then(|| (finding.source(), finding.remark()));
        groups
            .entry((heading(finding), text))
            .or_default()
            .push(finding);
    }
    let groups = groups
        .into_iter()
        .map(|((heading, _), findings)| (heading, findings));
    let mut groups: Vec<_> = groups.collect();
    groups.sort_by_key(|(_, findings)| std::cmp::Reverse(findings.len()));
    groups
}

/// `IfcWall.WR1 is corrected`.
pub(super) fn change(erratum: &Erratum) -> String {
    let change = if erratum.is_waiver() {
        "waived"
    } else {
        "corrected"
    };
    format!("{} is {change}", erratum.rule())
}

pub(super) fn word(verdict: &Verdict) -> &'static str {
    match verdict.outcome() {
        Outcome::Clean => "valid",
        Outcome::Faults => "not valid",
        Outcome::Incomplete => "undecided",
    }
}

/// `20 instances of workshop, 2 findings`.
pub(super) fn figures(verdict: &Verdict) -> String {
    let instances = counted(verdict.instances, "instance", "instances");
    let findings = counted(verdict.report.findings().len(), "finding", "findings");
    let schema = match &verdict.stand_in {
        Some(stand_in) => format!("{} standing in for {}", stand_in.title, stand_in.wanted),
        None => verdict.schema.name().to_owned(),
    };
    let mut figures = format!("{instances} of {schema}, {findings}");
    if let count @ 1.. = verdict.report.errata().len() {
        figures += &format!(", {} applied", counted(count, "erratum", "errata"));
    }
    if !verdict.report.not_evaluated().is_empty() {
        figures += &format!(", {} not evaluated", verdict.report.not_evaluated().len());
    }
    if !verdict.diagnostics.is_empty() {
        figures += &format!(
            ", {} from reading",
            counted(verdict.diagnostics.len(), "message", "messages")
        );
    }
    figures
}
