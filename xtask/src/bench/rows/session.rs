//! What a transaction costs as its model grows.

use anyhow::{Context, Result};
use serde_json::Value;

use super::job;
use crate::bench::job::Work;
use crate::bench::{Basis, Comparison, Setup, Side};

pub(super) fn abort(setup: &Setup) -> Result<Comparison> {
    let side = |name, instances| {
        let job = job(setup.typed_program(), &[&"abort", &instances]);
        let count = |printed: &Value| {
            let aborts = printed["aborts"]
                .as_u64()
                .context("it printed no count of aborts")?;
            Ok(Work::from([("aborts", aborts.into())]))
        };
        Side::ours(name, job.map(|job| job.inspected_by(count)))
    };
    Ok(Comparison {
        title: "one change and its abort, many times over".into(),
        basis: Basis::SameWork,
        file_size: None,
        ours: side("8,000 instances", "8000"),
        others: vec![side("800,000 instances", "800000")],
    })
}
