//! The same work on ten times the data. Both sides must do the same for each copy of it.

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::validate::all_findings;
use super::write::{our_writer, writing};
use crate::bench::job::{Job, Work};
use crate::bench::setup::Enlarged;
use crate::bench::{Basis, Comparison, Setup, Side};

const INSTANCES: &str = "instances in each copy";

pub(super) fn read(setup: &Setup, path: &str) -> Result<Comparison> {
    compare(setup, "read", path, |Enlarged { file, copies }| {
        let job = setup.sdai_job("info", &file)?;
        Ok(job.inspected_by(move |printed| per_copy([(INSTANCES, instances(printed)?)], copies)))
    })
}

pub(super) fn write(setup: &Setup, path: &str, schema: &str) -> Result<Comparison> {
    compare(setup, "write", path, |Enlarged { file, copies }| {
        let evidence = move |count| per_copy([(INSTANCES, count)], copies);
        writing(setup, our_writer(setup, schema), &file, evidence)
    })
}

pub(super) fn validate(setup: &Setup, path: &str) -> Result<Comparison> {
    compare(setup, "validate", path, |Enlarged { file, copies }| {
        let job = setup.sdai_job("validate", &file)?;
        Ok(job.inspected_by(move |printed| {
            // One finding of a UNIQUE rule or a global rule is about all the copies.
            let named = all_findings(printed)?
                .iter()
                .filter_map(|finding| finding["instances"].as_array());
            let counts = [
                (INSTANCES, instances(printed)?),
                ("named in findings", named.flatten().count() as u64),
            ];
            per_copy(counts, copies)
        }))
    })
}

fn compare(
    setup: &Setup,
    verb: &str,
    path: &str,
    job: impl Fn(Enlarged) -> Result<Job>,
) -> Result<Comparison> {
    Ok(Comparison {
        title: format!("{verb} {path} enlarged, and ten times that"),
        basis: Basis::SameWork,
        file_size: None,
        ours: Side::ours("50 MB", job(setup.enlarged(path, 1)?)),
        others: vec![Side::ours("500 MB", job(setup.enlarged(path, 10)?))],
    })
}

fn instances(printed: &Value) -> Result<u64> {
    let count = printed["instances"].as_u64();
    count.context("it printed no count of instances")
}

fn per_copy<const N: usize>(counts: [(&'static str, u64); N], copies: u64) -> Result<Work> {
    let share = |(key, count): (&'static str, u64)| {
        ensure!(
            count.is_multiple_of(copies),
            "{copies} copies cannot share {count} {key}"
        );
        Ok((key, (count / copies).into()))
    };
    counts.into_iter().map(share).collect()
}
