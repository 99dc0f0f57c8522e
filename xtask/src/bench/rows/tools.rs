//! Comparing and copying, beside the reading that they begin with.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::{HOUSE, job};
use crate::bench::exchange_file::count_instances;
use crate::bench::job::{Job, Work};
use crate::bench::{Basis, Comparison, Setup, Side};

/// Each side's work is the number of instances that it reads, so a ratio is a multiple of reading.
pub(super) fn large_ifc(setup: &Setup) -> Result<Comparison> {
    let (file, edited) = (setup.large(HOUSE)?, setup.scratch("edited.ifc"));
    let relationships = edit_and_survey(&file, &edited)?;
    let count = count_instances(BufReader::new(File::open(&file)?))?;
    let having_read = move |files: u64| Work::from([("instances", (files * count).into())]);

    let diff = job(setup.sdai(), &[&"diff", &file, &edited, &"--format=json"]).map(|job| {
        job.allowing_findings()
            .inspected_by(move |printed: &Value| {
                let lengths = ["removed", "added", "changed"]
                    .map(|key| printed[key].as_array().map(Vec::len));
                ensure!(
                    lengths == [0, 0, 1].map(Some),
                    "it did not find just the one change"
                );
                Ok(having_read(2))
            })
    });
    let copying = |arguments: &[&dyn AsRef<OsStr>], files: u64, least: u64| -> Result<Job> {
        let out = setup.scratch("copied.ifc");
        let job = job(setup.sdai(), &[arguments, &[&"--out", &out]].concat())?;
        Ok(job.inspected_by(move |_| {
            let written = count_instances(BufReader::new(
                File::open(&out).context("it wrote no file")?,
            ))?;
            fs::remove_file(&out)?;
            ensure!(written >= least, "it wrote only {written} instances");
            Ok(having_read(files))
        }))
    };
    let mut extract: Vec<&dyn AsRef<OsStr>> = vec![&"extract", &file];
    extract.extend(relationships.iter().map(|name| name as &dyn AsRef<OsStr>));
    Ok(Comparison {
        title: format!("compare and copy {HOUSE} enlarged"),
        basis: Basis::Per("instances"),
        file_size: Some(file.metadata()?.len()),
        ours: Side::ours("sdai info", setup.sdai_job("info", &file)),
        others: vec![
            Side::ours("sdai diff", diff),
            Side::ours(
                "sdai merge",
                copying(&[&"merge", &file, &edited], 2, 2 * count),
            ),
            Side::ours("sdai extract", copying(&extract, 1, count / 2)),
        ],
    })
}

/// Copies the file with one coordinate changed, and returns the names of the relationships that
/// place things in the building, from which most of the file can be reached.
fn edit_and_survey(file: &Path, edited: &Path) -> Result<Vec<String>> {
    let mut out = BufWriter::new(File::create(edited)?);
    let (mut names, mut is_edited) = (Vec::new(), false);
    for line in BufReader::new(File::open(file)?).lines() {
        let mut line = line?;
        if line.contains("IFCRELCONTAINEDINSPATIALSTRUCTURE(") || line.contains("IFCRELAGGREGATES(")
        {
            names.extend(line.split('=').next().map(|name| name.trim().to_owned()));
        }
        if !is_edited && line.contains("IFCCARTESIANPOINT((0.,") {
            (line, is_edited) = (line.replace("((0.,", "((0.5,"), true);
        }
        writeln!(out, "{line}")?;
    }
    out.flush()?;
    Ok(names)
}
