//! What reading an attribute costs through C, beside the late-bound call in Rust.

use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use super::{HOUSE, job};
use crate::bench::job::Work;
use crate::bench::{Basis, Comparison, Setup, Side};

/// Each is read equally often: an entity, its attribute, and the type of that.
const ATTRIBUTES: [[&str; 3]; 3] = [
    ["IfcRoot", "GlobalId", "string"],
    ["IfcFaceBound", "Bound", "instance"],
    ["IfcQuantityLength", "LengthValue", "real"],
];

pub(super) fn by_name(setup: &Setup) -> Result<Comparison> {
    Ok(reading(setup, "name", "C", setup.c_program("attributes")))
}

pub(super) fn by_definition(setup: &Setup) -> Result<Comparison> {
    Ok(reading(
        setup,
        "definition",
        "C",
        setup.c_program("attributes"),
    ))
}

/// `program` does in another language what xtask/typed/src/bin/attributes.rs does.
pub(super) fn reading(
    setup: &Setup,
    key: &str,
    language: &'static str,
    program: Result<Command>,
) -> Comparison {
    let side = |name, program: Result<Command>| {
        let program = program.map(|mut program| {
            program.env("SDAI_SCHEMA_PATH", setup.corpus("schemas"));
            program.arg(setup.corpus(HOUSE)).arg(key);
            program.args(ATTRIBUTES.as_flattened());
            program
        });
        Side::ours(
            name,
            job(program, &[]).map(|job| job.inspected_by(evidence)),
        )
    };
    Comparison {
        title: format!("reading attributes by {key}"),
        basis: Basis::SameWork,
        file_size: None,
        ours: side("Rust, late bound", setup.library_program("attributes")),
        others: vec![side(language, program)],
    }
}

fn evidence(printed: &Value) -> Result<Work> {
    let count = |name| {
        let count = printed[name].as_u64().context("it printed no evidence")?;
        Ok((name, count.into()))
    };
    ["reads", "sum"].into_iter().map(count).collect()
}
