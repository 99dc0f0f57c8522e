//! The benchmark's rows, one module for each family.

mod build;
mod c_binding;
mod java_binding;
mod jobs;
mod python;
mod read;
mod repository;
mod scale;
mod session;
mod threads;
mod tools;
mod typed;
mod validate;
mod write;

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::job::Job;
use super::setup::Setup;
use super::{Comparison, Side};

pub(super) type Prepare = fn(&Setup) -> Result<Comparison>;

pub(super) const ALL: &[(&str, Prepare)] = &[
    ("read-ifc", read::large_ifc),
    ("read-step", read::large_step),
    ("read-small", read::small_step),
    ("write-ifc", write::large_ifc),
    ("tools-ifc", tools::large_ifc),
    ("jobs-ifc", jobs::large_ifc),
    ("validate-ifc", validate::ifc),
    ("validate-step", |setup| {
        validate::step(setup, "step/nist_ctc_02_ap242.stp")
    }),
    ("validate-nist-ctc-01", |setup| {
        validate::step(setup, "nist/ctc_01-e1.stp")
    }),
    ("validate-nist-ctc-04", |setup| {
        validate::step(setup, "nist/ctc_04-e1.stp")
    }),
    ("validate-nist-ftc-07", |setup| {
        validate::step(setup, "nist/ftc_07-e2.stp")
    }),
    ("validate-nist-stc-06", |setup| {
        validate::step(setup, "nist/stc_06-e3.stp")
    }),
    ("validate-large-step", validate::large_step),
    ("typed-sum", typed::sum),
    ("typed-common", typed::common),
    ("threads-read-ifc", |setup| threads::read(setup, HOUSE)),
    ("threads-read-step", |setup| threads::read(setup, FAN)),
    ("threads-validate-ifc", |setup| {
        threads::validate(setup, HOUSE)
    }),
    ("threads-validate-step", |setup| {
        threads::validate(setup, FAN)
    }),
    ("scale-read-ifc", |setup| scale::read(setup, HOUSE)),
    ("scale-read-step", |setup| scale::read(setup, FAN)),
    ("scale-write-ifc", |setup| {
        scale::write(setup, HOUSE, "ifc4")
    }),
    ("scale-write-step", |setup| {
        scale::write(setup, FAN, "ap203")
    }),
    ("scale-validate-ifc", |setup| scale::validate(setup, HOUSE)),
    ("scale-validate-step", |setup| scale::validate(setup, FAN)),
    ("scale-extract-ifc", |setup| {
        jobs::scale(setup, "extract", jobs::extract)
    }),
    ("scale-fuse-ifc", |setup| {
        jobs::scale(setup, "fuse", jobs::fuse)
    }),
    ("scale-diff-ifc", |setup| {
        jobs::scale(setup, "diff", jobs::diff)
    }),
    ("session-abort", session::abort),
    ("c-by-name", c_binding::by_name),
    ("c-by-definition", c_binding::by_definition),
    ("java-import", java_binding::import),
    ("java-attributes", java_binding::attributes),
    ("java-sessions", java_binding::sessions),
    ("python-open", python::open),
    ("python-points", python::points),
    ("repo-import", repository::import),
    ("repo-open", repository::open),
    ("repo-commit-sqlite", repository::commit_to_sqlite),
    ("repo-commit-postgres", repository::commit_to_postgres),
    ("build-ap203", build::ap203),
    ("build-large", build::large_schemas),
    ("build-first", build::first),
];

const HOUSE: &str = "ifc/fzk-haus.ifc";
const FAN: &str = "step/ventilator.stp";

/// How often each side of a row runs, unless `--runs` says. Rows that take long run less often.
pub(super) fn usual_runs(row: &str) -> usize {
    match row.split('-').next() {
        _ if row == "scale-validate-step" => 1,
        Some("scale" | "build") => 3,
        _ => 5,
    }
}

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
