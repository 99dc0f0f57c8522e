//! What the Java binding costs, beside the same calls in Rust.

use std::process::Command;

use anyhow::Result;

use super::{HOUSE, c_binding, job};
use crate::bench::{Basis, Comparison, Setup, Side};

fn with_schemas(setup: &Setup, program: Result<Command>) -> Result<Command> {
    let mut program = program?;
    program.env("SDAI_SCHEMA_PATH", setup.corpus("schemas"));
    Ok(program)
}

pub(super) fn import(setup: &Setup) -> Result<Comparison> {
    let file = setup.large(HOUSE)?;
    let side = |name, program| Side::ours(name, job(with_schemas(setup, program), &[&file]));
    Ok(Comparison {
        title: format!("import {HOUSE} enlarged into a repository in memory"),
        basis: Basis::SameWork,
        file_size: Some(file.metadata()?.len()),
        ours: side("Rust", setup.library_program("import")),
        others: vec![side("Java", setup.java_program("Import", &[]))],
    })
}

pub(super) fn attributes(setup: &Setup) -> Result<Comparison> {
    let program = setup.java_program("Attributes", &[]);
    Ok(c_binding::reading(setup, "definition", "Java", program))
}

pub(super) fn sessions(setup: &Setup) -> Result<Comparison> {
    // The heap and the compiled code would otherwise grow of their own accord.
    let options = [
        "-Xms32m",
        "-Xmx32m",
        "-XX:+AlwaysPreTouch",
        "-XX:TieredStopAtLevel=1",
    ];
    let file = setup.corpus("step/as1-oc-214.stp");
    let side = |name, count| {
        let program = with_schemas(setup, setup.java_program("Sessions", &options));
        Side::ours(name, job(program, &[&file, &count]))
    };
    Ok(Comparison {
        title: "open a session in Java, import a file and close, many times over".into(),
        basis: Basis::SameWork,
        file_size: None,
        ours: side("100 sessions", "100"),
        others: vec![side("1,000 sessions", "1000")],
    })
}
