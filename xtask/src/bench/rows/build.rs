//! A debug build of generated code alone: from nothing, but with its dependencies built.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::bench::job::{Job, Work};
use crate::bench::setup::share_lock_file;
use crate::bench::{Basis, Comparison, Setup, Side};
use crate::process::run;

pub(super) fn ap203(setup: &Setup) -> Result<Comparison> {
    Ok(Comparison {
        title: "debug build of the code generated for AP203".into(),
        basis: Basis::SameWork,
        file_size: None,
        ours: Side::ours("sdai compile", our_output(setup, "ap203")),
        others: vec![Side::peer("espr", espr_output(setup, "ap203"))],
    })
}

/// espr cannot read the large schemas, so they are compared with our own AP203.
pub(super) fn large_schemas(setup: &Setup) -> Result<Comparison> {
    let side = |schema| Side::ours(schema, our_output(setup, schema));
    Ok(Comparison {
        title: "debug build of generated code, compared per entity".into(),
        basis: Basis::Per("entities"),
        file_size: None,
        ours: side("ap203"),
        others: vec![side("ifc4"), side("ap242")],
    })
}

fn our_output(setup: &Setup, name: &str) -> Result<Job> {
    let schema = setup.corpus(&format!("schemas/{name}.exp"));
    let summary = run(setup
        .sdai()?
        .arg("check")
        .arg(&schema)
        .args(["--format", "json"]))?;
    let summary: Value = serde_json::from_slice(&summary)?;

    let folder = setup.checkout.join("target/bench/generated").join(name);
    run(setup
        .sdai()?
        .arg("compile")
        .arg(schema)
        .args(["--crate", name, "--out"])
        .arg(&folder))?;
    share_lock_file(&folder)?;
    // Without a workspace of its own, cargo would take it for a forgotten member of ours.
    let manifest = fs::read_to_string(folder.join("Cargo.toml"))?;
    if !manifest.contains("[workspace]") {
        fs::write(folder.join("Cargo.toml"), manifest + "\n[workspace]\n")?;
    }

    // A JSON string is a TOML string too.
    let runtime = serde_json::to_string(&setup.checkout.join("sdai-runtime"))?;
    let patch = format!("patch.crates-io.sdai-runtime.path={runtime}");
    rebuilding(&summary["schemas"][0], |subcommand| {
        let mut command = setup.cargo_in(&folder, subcommand);
        command.args(["--package", name, "--config", &patch]);
        command
    })
}

fn espr_output(setup: &Setup, name: &str) -> Result<Job> {
    let (schema, output) = (
        setup.corpus(&format!("schemas/{name}.exp")),
        setup.scratch("espr.rs"),
    );
    let summary = run(setup
        .cargo_for_peer("peer-espr", "run")
        .arg(schema)
        .arg(&output))?;
    rebuilding(&serde_json::from_slice(&summary)?, |subcommand| {
        let mut command = setup.cargo_for_peer("peer-espr-output", subcommand);
        command.env("ESPR_OUTPUT", &output);
        command
    })
}

/// `cargo` makes a command that selects the generated package, and `summary` counts its entities.
fn rebuilding(summary: &Value, cargo: impl Fn(&str) -> Command) -> Result<Job> {
    let entities = summary["entities"]
        .as_u64()
        .context("it printed no count of entities")?;
    run(&mut cargo("build"))?;
    let job = Job::new(cargo("build")).after(cargo("clean"));
    Ok(job.inspected_by(move |_| Ok(Work::from([("entities", entities.into())]))))
}
