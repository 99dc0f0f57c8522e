//! One Python script, through our module and through IfcOpenShell.

use anyhow::Result;
use serde_json::Value;

use super::{HOUSE, job};
use crate::bench::job::{Work, count_of_instances};
use crate::bench::{Basis, Comparison, Setup, Side};
use crate::process::workspace_root;

pub(super) fn open(setup: &Setup) -> Result<Comparison> {
    compare(setup, "open", "open")
}

pub(super) fn points(setup: &Setup) -> Result<Comparison> {
    compare(setup, "points", "read the coordinates of every point of")
}

fn compare(setup: &Setup, task: &str, title: &str) -> Result<Comparison> {
    let file = setup.large(HOUSE)?;
    let script = workspace_root().join("xtask/peers/python/points.py");
    let side = |python, module: &str| {
        job(python, &[&script, &module, &task, &file]).map(|job| job.inspected_by(evidence))
    };
    let peer = side(setup.python_of_peer("ifc_open_shell"), "ifcopenshell");
    Ok(Comparison {
        title: format!("in Python, {title} {HOUSE} enlarged"),
        basis: Basis::SameWork,
        file_size: None,
        ours: Side::ours("sdai", side(setup.python_with_module(), "sdai")),
        others: vec![Side::peer("IfcOpenShell", peer)],
    })
}

fn evidence(printed: &Value) -> Result<Work> {
    let mut work = count_of_instances(printed)?;
    work.extend(printed.get("sum").map(|sum| ("sum", sum.clone())));
    Ok(work)
}
