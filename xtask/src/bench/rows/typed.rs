//! What typed getters cost, beside structs that own their values and beside a common module.

use anyhow::{Result, ensure};
use serde_json::Value;

use super::{HOUSE, job};
use crate::bench::job::Work;
use crate::bench::{Basis, Comparison, Setup, Side};

/// The name of a side, and the argument that chooses its loop.
type Way = (&'static str, &'static str);

const GETTERS: Way = ("typed getters", "getters");

pub(super) fn sum(setup: &Setup) -> Result<Comparison> {
    compare(setup, ("plain structs", "structs"), GETTERS)
}

pub(super) fn common(setup: &Setup) -> Result<Comparison> {
    compare(setup, GETTERS, ("a common module's getters", "common"))
}

fn compare(setup: &Setup, first: Way, second: Way) -> Result<Comparison> {
    let file = setup.large(HOUSE)?;
    let evidence = |printed: &Value| {
        let work = Work::from(["points", "sum"].map(|key| (key, printed[key].clone())));
        ensure!(!work.values().any(Value::is_null), "it printed no sum");
        Ok(work)
    };
    let side = |(name, way): Way| {
        let job = job(setup.typed_program(), &[&"sum", &way, &file]);
        Side::ours(name, job.map(|job| job.inspected_by(evidence)))
    };
    Ok(Comparison {
        title: format!("sum the point coordinates of {HOUSE} enlarged, many times over"),
        basis: Basis::SameWork,
        file_size: None,
        ours: side(first),
        others: vec![side(second)],
    })
}
