//! Writing a model that is already in memory. Each side times the writing itself.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use super::{HOUSE, job};
use crate::bench::exchange_file::count_instances;
use crate::bench::job::{Job, Work};
use crate::bench::{Basis, Comparison, Setup, Side};

pub(super) fn large_ifc(setup: &Setup) -> Result<Comparison> {
    let file = setup.large(HOUSE)?;
    let in_all = |count: u64| Ok(Work::from([("instances", count.into())]));
    Ok(Comparison {
        title: format!("write {HOUSE} enlarged"),
        basis: Basis::SameWork,
        file_size: Some(file.metadata()?.len()),
        ours: Side::ours(
            "Model::write",
            writing(setup, our_writer(setup, "ifc4"), &file, in_all),
        ),
        others: vec![Side::peer(
            "IfcOpenShell",
            writing(setup, setup.python_peer("ifc_open_shell"), &file, in_all),
        )],
    })
}

/// Our program that takes `write IN OUT`, for files of a schema of the corpus.
pub(super) fn our_writer(setup: &Setup, schema: &str) -> Result<Command> {
    let mut program = setup.typed_program()?;
    program.arg(setup.corpus(&format!("schemas/{schema}.exp")));
    Ok(program)
}

/// `program` takes `write IN OUT`. `evidence` is given the number of instances that it wrote.
pub(super) fn writing(
    setup: &Setup,
    program: Result<Command>,
    file: &Path,
    evidence: impl Fn(u64) -> Result<Work> + 'static,
) -> Result<Job> {
    let out = setup
        .scratch("written")
        .with_extension(file.extension().unwrap_or_default());
    let job = job(program, &[&"write", &file, &out])?;
    Ok(job.inspected_by(move |_| {
        let written = File::open(&out).context("it wrote no file")?;
        let count = count_instances(BufReader::new(written))?;
        // The next side must not get the credit for this file.
        fs::remove_file(&out)?;
        evidence(count)
    }))
}
