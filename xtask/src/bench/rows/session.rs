//! What a transaction costs as its model grows.

use anyhow::Result;

use super::job;
use crate::bench::{Basis, Comparison, Setup, Side};

pub(super) fn abort(setup: &Setup) -> Result<Comparison> {
    let side =
        |name, instances| Side::ours(name, job(setup.typed_program(), &[&"abort", &instances]));
    Ok(Comparison {
        title: "one change and its abort, many times over".into(),
        basis: Basis::SameWork,
        file_size: None,
        ours: side("8,000 instances", "8000"),
        others: vec![side("800,000 instances", "800000")],
    })
}
