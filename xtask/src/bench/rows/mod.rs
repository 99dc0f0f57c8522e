//! The benchmark's rows, one module for each family.

mod build;
mod c_binding;
mod read;
mod repository;
mod session;
mod tools;
mod validate;
mod write;

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::job::Job;
use super::setup::Setup;
use super::{Comparison, Side};

type Prepare = fn(&Setup) -> Result<Comparison>;

pub(super) const ALL: &[(&str, Prepare)] = &[
    ("read-ifc", read::large_ifc),
    ("read-step", read::large_step),
    ("read-small", read::small_step),
    ("write-ifc", write::large_ifc),
    ("tools-ifc", tools::large_ifc),
    ("validate-ifc", validate::ifc),
    ("validate-step", validate::step),
    ("session-abort", session::abort),
    ("c-by-name", c_binding::by_name),
    ("c-by-definition", c_binding::by_definition),
    ("repo-import", repository::import),
    ("repo-open", repository::open),
    ("repo-commit-sqlite", repository::commit_to_sqlite),
    ("repo-commit-postgres", repository::commit_to_postgres),
    ("build-ap203", build::ap203),
    ("build-large", build::large_schemas),
];

const HOUSE: &str = "ifc/fzk-haus.ifc";

fn job(program: Result<Command>, arguments: &[&dyn AsRef<OsStr>]) -> Result<Job> {
    let mut program = program?;
    program.args(arguments);
    Ok(Job::new(program))
}

fn open_cascade_reading(setup: &Setup, file: &Path) -> Side {
    Side::peer(
        "Open CASCADE",
        job(setup.python_peer("open_cascade"), &[&file]),
    )
}
