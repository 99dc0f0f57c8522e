//! Debug builds: of generated code alone, and of a whole program with its dependencies.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::bench::job::{Job, Work};
use crate::bench::setup::share_lock_file;
use crate::bench::{Basis, Comparison, Setup, Side};
use crate::process::{run, workspace_root};

const ESPR_OUTPUT: &str = "espr.rs";

pub(super) fn ap203(setup: &Setup) -> Result<Comparison> {
    Ok(Comparison {
        title: "debug build of the code generated for AP203".into(),
        basis: Basis::SameWork,
        file_size: None,
        ours: Side::ours("sdai compile", our_output(setup, "ap203")),
        others: vec![Side::peer("espr", espr_output(setup, "ap203"))],
    })
}

/// A program like the README's, from an empty target folder. espr has no build script, so its code is
/// generated beforehand, and only our side pays for building a generator.
pub(super) fn first(setup: &Setup) -> Result<Comparison> {
    Ok(Comparison {
        title: "first debug build of a program for AP203, with its dependencies".into(),
        basis: Basis::SameWork,
        file_size: None,
        ours: Side::ours("build.rs", our_program(setup, "ap203")),
        others: vec![Side::peer("espr", espr_with_dependencies(setup, "ap203"))],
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
    let summary = our_summary(setup, &schema)?;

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
    rebuilding(&summary, |subcommand| {
        let mut command = setup.cargo_in(&folder, subcommand);
        command.args(["--package", name, "--config", &patch]);
        command
    })
}

fn our_program(setup: &Setup, name: &str) -> Result<Job> {
    let schema = setup.corpus(&format!("schemas/{name}.exp"));
    let summary = our_summary(setup, &schema)?;
    let module = summary["name"].as_str().context("it printed no name")?;
    let module = module.to_ascii_lowercase();

    let path = |package| serde_json::to_string(&setup.checkout.join(package));
    let (runtime, codegen) = (path("sdai-runtime")?, path("codegen")?);
    let manifest = format!(
        r#"[workspace]

[package]
name = "first"
edition = "2024"

[dependencies]
sdai-runtime.path = {runtime}

[build-dependencies]
sdai-codegen.path = {codegen}

# Users get these crates from git or a registry, and Cargo builds those without incremental state.
[profile.dev.package."*"]
incremental = false
"#
    );
    let script = format!(
        "fn main() -> Result<(), sdai_codegen::Error> {{
    sdai_codegen::Config::new().compile(&[{schema:?}])
}}
"
    );
    let program = format!(
        r#"mod schema {{
    sdai_runtime::include_schema!("{module}");
}}

fn main() -> Result<(), sdai_runtime::Error> {{
    let model = sdai_runtime::Model::read(schema::schema(), "in.stp")?;
    assert!(model.validate().is_valid());
    model.write("out.stp")
}}
"#
    );
    let folder = setup.checkout.join("target/bench/generated/first");
    fs::create_dir_all(folder.join("src"))?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("build.rs"), script)?;
    fs::write(folder.join("src/main.rs"), program)?;
    share_lock_file(&folder)?;
    from_nothing(setup, &summary, &folder, setup.cargo_in(&folder, "build"))
}

fn our_summary(setup: &Setup, schema: &Path) -> Result<Value> {
    let report = run(setup
        .sdai()?
        .arg("check")
        .arg(schema)
        .args(["--format", "json"]))?;
    Ok(serde_json::from_slice::<Value>(&report)?["schemas"][0].take())
}

fn espr_output(setup: &Setup, name: &str) -> Result<Job> {
    let summary = run_espr(setup, name)?;
    rebuilding(&summary, |subcommand| cargo_for_espr(setup, subcommand))
}

fn espr_with_dependencies(setup: &Setup, name: &str) -> Result<Job> {
    let (summary, folder) = (run_espr(setup, name)?, workspace_root().join("xtask/peers"));
    from_nothing(setup, &summary, &folder, cargo_for_espr(setup, "build"))
}

/// Writes the code that [`cargo_for_espr`] builds, and returns a summary of the schema.
fn run_espr(setup: &Setup, name: &str) -> Result<Value> {
    let summary = run(setup
        .cargo_for_peer("peer-espr", "run")
        .arg(setup.corpus(&format!("schemas/{name}.exp")))
        .arg(setup.scratch(ESPR_OUTPUT)))?;
    Ok(serde_json::from_slice(&summary)?)
}

fn cargo_for_espr(setup: &Setup, subcommand: &str) -> Command {
    let mut command = setup.cargo_for_peer("peer-espr-output", subcommand);
    command.env("ESPR_OUTPUT", setup.scratch(ESPR_OUTPUT));
    command
}

/// `cargo` makes a command that selects the generated package.
fn rebuilding(summary: &Value, cargo: impl Fn(&str) -> Command) -> Result<Job> {
    run(&mut cargo("build"))?;
    building(summary, cargo("build"), cargo("clean"))
}

/// Runs `build` with the crates of the workspace in `folder` downloaded, and nothing built.
fn from_nothing(setup: &Setup, summary: &Value, folder: &Path, mut build: Command) -> Result<Job> {
    run(&mut setup.cargo_in(folder, "fetch"))?;
    let mut clean = setup.cargo_in(folder, "clean");
    for command in [&mut build, &mut clean] {
        command.env("CARGO_TARGET_DIR", setup.scratch("first-build"));
    }
    building(summary, build, clean)
}

/// `summary` counts the entities of the schema.
fn building(summary: &Value, build: Command, clean: Command) -> Result<Job> {
    let entities = summary["entities"]
        .as_u64()
        .context("it printed no count of entities")?;
    let job = Job::new(build).after(clean);
    Ok(job.inspected_by(move |_| Ok(Work::from([("entities", entities.into())]))))
}
