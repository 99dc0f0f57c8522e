//! The report for a program.

use sdai_runtime::{Erratum, Finding, RuleTiming};
use serde_json::{Value, json};

use super::{Member, Verdict};
use crate::output::diagnostics_json;

pub(super) fn of(verdict: &Verdict) -> Value {
    let report = &verdict.report;
    let mut value = json!({
        "file": verdict.subject.file,
        "schema": verdict.schema.name(),
        "stands_in_for": verdict.stand_in.as_ref().map(|stand_in| &stand_in.wanted),
        "valid": verdict.is_valid(),
        "instances": verdict.instances,
    });
    match &verdict.subject.member {
        Some(Member::Model(name)) => value["model"] = name.as_str().into(),
        Some(Member::SchemaInstance(name)) => value["schema_instance"] = name.as_str().into(),
        None => {}
    }
    value["findings"] = report.findings().iter().map(finding).collect();
    value["not_evaluated"] = report.not_evaluated().iter().map(finding).collect();
    value["errata"] = report.errata().iter().map(erratum).collect();
    value["diagnostics"] = diagnostics_json(&verdict.diagnostics);
    if !report.timings().is_empty() {
        value["timings"] = report.timings().iter().map(timing).collect();
    }
    value
}

fn finding(finding: &Finding) -> Value {
    let evidence = finding
        .evidence()
        .iter()
        .map(|part| json!({"expression": part.expression(), "value": part.value()}));
    json!({
        "kind": finding.kind().name(),
        "rule": finding.rule(),
        "instances": finding.instance_names(),
        "entity": finding.entity(),
        "attribute": finding.attribute(),
        "line": finding.line(),
        "message": finding.message(),
        "source": finding.source(),
        "evidence": evidence.collect::<Value>(),
        "advice": finding.advice(),
        "remark": finding.remark(),
    })
}

fn erratum(erratum: &Erratum) -> Value {
    json!({"rule": erratum.rule(), "reason": erratum.reason()})
}

fn timing(timing: &RuleTiming) -> Value {
    json!({
        "kind": timing.kind().name(),
        "rule": timing.rule(),
        "evaluations": timing.evaluations(),
        "seconds": timing.time().as_secs_f64(),
    })
}
