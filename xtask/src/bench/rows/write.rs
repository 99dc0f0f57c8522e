//! Writing a model that is already in memory. Each side times the writing itself.

use std::fs::{self, File};
use std::io::BufReader;
use std::process::Command;

use anyhow::{Context, Result};

use super::{HOUSE, job};
use crate::bench::exchange_file::count_instances;
use crate::bench::job::Work;
use crate::bench::{Basis, Comparison, Setup, Side};

pub(super) fn large_ifc(setup: &Setup) -> Result<Comparison> {
    let file = setup.large(HOUSE)?;
    let writing = |program: Result<Command>| {
        let out = setup.scratch("written.ifc");
        let job = job(program, &[&"write", &file, &out])?;
        Ok(job.inspected_by(move |_| {
            let written = File::open(&out).context("it wrote no file")?;
            let count = count_instances(BufReader::new(written))?;
            // The next side must not get the credit for this file.
            fs::remove_file(&out)?;
            Ok(Work::from([("instances", count.into())]))
        }))
    };
    Ok(Comparison {
        title: format!("write {HOUSE} enlarged"),
        basis: Basis::SameWork,
        file_size: Some(file.metadata()?.len()),
        ours: Side::ours("Model::write", writing(setup.typed_program())),
        others: vec![Side::peer(
            "IfcOpenShell",
            writing(setup.python_peer("ifc_open_shell")),
        )],
    })
}
