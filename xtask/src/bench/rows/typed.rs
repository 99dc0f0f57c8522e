//! What typed getters cost, beside structs that own their values.

use anyhow::{Result, ensure};
use serde_json::Value;

use super::{HOUSE, job};
use crate::bench::job::Work;
use crate::bench::{Basis, Comparison, Setup, Side};

pub(super) fn sum(setup: &Setup) -> Result<Comparison> {
    let file = setup.large(HOUSE)?;
    let evidence = |printed: &Value| {
        let work = Work::from(["points", "sum"].map(|key| (key, printed[key].clone())));
        ensure!(!work.values().any(Value::is_null), "it printed no sum");
        Ok(work)
    };
    let side = |name, way| {
        let job = job(setup.typed_program(), &[&"sum", &way, &file]);
        Side::ours(name, job.map(|job| job.inspected_by(evidence)))
    };
    Ok(Comparison {
        title: format!("sum the point coordinates of {HOUSE} enlarged, many times over"),
        basis: Basis::SameWork,
        file_size: None,
        ours: side("plain structs", "structs"),
        others: vec![side("typed getters", "getters")],
    })
}
