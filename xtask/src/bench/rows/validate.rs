//! Reading a file and checking every constraint of its schema.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::{FAN, HOUSE, job, open_cascade_reading};
use crate::bench::job::{Work, count_of_instances};
use crate::bench::{Basis, Comparison, Setup, Side};

pub(super) fn ifc(setup: &Setup) -> Result<Comparison> {
    let file = setup.corpus(HOUSE);
    let rival = setup.rust_peer("peer-ifc-validate");
    let schema = setup.corpus("schemas/ifc4.exp");
    let peer = job(setup.python_peer("ifc_open_shell"), &[&"validate", &file]);
    let peer = peer.map(|job| job.inspected_by(violations));
    Ok(Comparison {
        title: format!("validate {HOUSE}"),
        basis: Basis::SameWork,
        file_size: None,
        ours: validating(setup, &file),
        others: vec![
            Side::peer("ifc-validate", job(rival, &[&file, &schema])),
            Side::peer("IfcOpenShell", peer),
        ],
    })
}

pub(super) fn step(setup: &Setup, path: &str) -> Result<Comparison> {
    against_reading(setup, &setup.corpus(path))
}

pub(super) fn large_step(setup: &Setup) -> Result<Comparison> {
    against_reading(setup, &setup.large(FAN)?)
}

/// No peer validates STEP, so the yardstick is one that only reads the file.
fn against_reading(setup: &Setup, file: &Path) -> Result<Comparison> {
    let name = file.file_name().unwrap_or_default().display();
    Ok(Comparison {
        title: format!("validate {name}, which the peer only reads"),
        basis: Basis::SameWork,
        file_size: None,
        ours: validating(setup, file),
        others: vec![open_cascade_reading(setup, file)],
    })
}

fn validating(setup: &Setup, file: &Path) -> Side {
    let inspect = |printed: &Value| {
        all_findings(printed)?;
        violations(printed)
    };
    let job = setup.sdai_job("validate", file);
    Side::ours("sdai validate", job.map(|job| job.inspected_by(inspect)))
}

/// What `sdai validate` found, provided that it evaluated every rule.
pub(super) fn all_findings(printed: &Value) -> Result<&Vec<Value>> {
    let left_out = list(printed, "not_evaluated")?.len();
    ensure!(left_out == 0, "{left_out} checks were not evaluated");
    list(printed, "findings")
}

/// The count of instances, and which WHERE rules and global rules are violated, and where.
fn violations(printed: &Value) -> Result<Work> {
    let violations = list(printed, "findings")?.iter().filter_map(|finding| {
        let rule = finding["rule"].as_str()?.to_lowercase();
        match finding["kind"].as_str()? {
            "where" => Some(format!("{rule} #{}", finding["instances"][0])),
            // IfcOpenShell names neither the label nor the instances of a global rule.
            "global" => rule.split('.').next().map(String::from),
            _ => None,
        }
    });
    let mut work = count_of_instances(printed)?;
    work.insert(
        "violations",
        Value::from_iter(BTreeSet::from_iter(violations)),
    );
    Ok(work)
}

fn list<'a>(printed: &'a Value, key: &str) -> Result<&'a Vec<Value>> {
    printed[key]
        .as_array()
        .with_context(|| format!("it printed no `{key}`"))
}
