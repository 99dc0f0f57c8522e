//! The same command on two threads and on one.

use anyhow::Result;
use serde_json::Value;

use super::validate::all_findings;
use crate::bench::job::{Work, count_of_instances};
use crate::bench::{Basis, Comparison, Setup, Side};

pub(super) fn read(setup: &Setup, path: &str) -> Result<Comparison> {
    compare(setup, "info", path, count_of_instances)
}

pub(super) fn validate(setup: &Setup, path: &str) -> Result<Comparison> {
    compare(setup, "validate", path, |printed| {
        let mut work = count_of_instances(printed)?;
        work.insert("findings", all_findings(printed)?.clone().into());
        Ok(work)
    })
}

fn compare(
    setup: &Setup,
    subcommand: &str,
    path: &str,
    evidence: fn(&Value) -> Result<Work>,
) -> Result<Comparison> {
    let file = setup.large(path)?;
    let side = |name, threads| {
        let job = setup.sdai_job(subcommand, &file);
        let job = job.map(|job| job.with_arguments(&["--threads", threads]));
        Side::ours(name, job.map(|job| job.inspected_by(evidence)))
    };
    Ok(Comparison {
        title: format!("sdai {subcommand} on {path} enlarged"),
        basis: Basis::SameWork,
        file_size: None,
        ours: side("two threads", "2"),
        others: vec![side("one thread", "1")],
    })
}
