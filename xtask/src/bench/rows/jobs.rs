//! `extract --context`, `merge --fuse` and `diff --tolerance`, on many different houses.
//!
//! The copies in an enlarged file share their GlobalIds, and would fuse into one house. So each copy
//! gets its own here.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::Value;

use super::{HOUSE, job};
use crate::bench::exchange_file::count_instances;
use crate::bench::job::{Job, Work};
use crate::bench::setup::Enlarged;
use crate::bench::{Basis, Comparison, Setup, Side};

const WALL: &str = "IFCWALLSTANDARDCASE(";
const PROJECT: &str = "IFCPROJECT(";

/// Makes the job for one size. Its work is the number of instances that it reads for each house.
pub(super) type Command = fn(&Setup, &Houses) -> Result<Job>;

pub(super) struct Houses {
    source: Enlarged,
    file: PathBuf,
    /// In each house.
    instances: u64,
    walls: u64,
}

impl Houses {
    fn new(setup: &Setup, factor: u64) -> Result<Self> {
        let original = setup.corpus(HOUSE);
        let mut houses = Self {
            source: setup.enlarged(HOUSE, factor)?,
            file: PathBuf::new(),
            instances: count_instances(BufReader::new(File::open(&original)?))?,
            walls: count_lines(&original, WALL)?,
        };
        houses.file = houses.write(setup, "houses", 0, |line| line)?;
        Ok(houses)
    }

    /// Writes the houses that are numbered from `first`, with each line edited.
    fn write(
        &self,
        setup: &Setup,
        name: &str,
        first: u64,
        mut edit: impl FnMut(String) -> String,
    ) -> Result<PathBuf> {
        let path = setup.scratch(&format!("{}-{name}.ifc", self.source.copies));
        let (mut out, mut written) = (BufWriter::new(File::create(&path)?), 0);
        for line in BufReader::new(File::open(&self.source.file)?).lines() {
            let mut line = line?;
            if let Some(start) = line.find("('").map(|at| at + 2)
                && line.get(start + 22..start + 25) == Some("',#")
            {
                let house = first + written / self.instances;
                line.replace_range(start + 1..start + 4, &format!("{house:03}"));
            }
            written += u64::from(line.starts_with('#'));
            writeln!(out, "{}", edit(line))?;
        }
        out.into_inner()?.sync_all()?;
        Ok(path)
    }

    /// A job that reads so many files, and must write so many houses and projects.
    fn copying(
        &self,
        setup: &Setup,
        arguments: &[&dyn AsRef<OsStr>],
        [files, houses, projects]: [u64; 3],
    ) -> Result<Job> {
        let (out, read) = (setup.scratch("copied.ifc"), files * self.instances);
        let expected = [houses * self.walls, projects];
        let job = job(setup.sdai(), &[arguments, &[&"--out", &out]].concat())?;
        Ok(job.inspected_by(move |_| {
            let found = [count_lines(&out, WALL)?, count_lines(&out, PROJECT)?];
            fs::remove_file(&out)?;
            ensure!(found == expected, "it wrote {found:?} walls and projects");
            Ok(having_read(read))
        }))
    }
}

const READ: &str = "instances read for each house";

fn having_read(instances: u64) -> Work {
    Work::from([(READ, instances.into())])
}

fn count_lines(file: &Path, text: &str) -> Result<u64> {
    let mut lines = BufReader::new(File::open(file)?).lines();
    lines.try_fold(0, |count, line| Ok(count + u64::from(line?.contains(text))))
}

/// Every storey, which takes nearly all of the file.
pub(super) fn extract(setup: &Setup, houses: &Houses) -> Result<Job> {
    let (file, count) = (&houses.file, houses.source.copies);
    let arguments: [&dyn AsRef<OsStr>; 6] = [
        &"extract",
        file,
        &"IfcBuildingStorey",
        &"--where",
        &"Elevation >= 0",
        &"--context",
    ];
    houses.copying(setup, &arguments, [1, count, count])
}

/// With a file that has half of the same houses, and as many new ones.
pub(super) fn fuse(setup: &Setup, houses: &Houses) -> Result<Job> {
    let count = houses.source.copies;
    let other = houses.write(setup, "overlapping", count / 2, |line| line)?;
    let arguments: [&dyn AsRef<OsStr>; 4] = [&"merge", &houses.file, &other, &"--fuse"];
    houses.copying(setup, &arguments, [2, count + count / 2, 1])
}

/// With a file that has noise in every point whose x is 0, and one point moved.
pub(super) fn diff(setup: &Setup, houses: &Houses) -> Result<Job> {
    let mut moved = Some("0.5");
    let noisy = houses.write(setup, "noisy", 0, |line| {
        match line.split_once("POINT((0.,") {
            Some((start, end)) => {
                format!("{start}POINT(({},{end}", moved.take().unwrap_or("1.E-9"))
            }
            None => line,
        }
    })?;
    let read = 2 * houses.instances;
    let job = job(setup.sdai(), &[&"diff", &houses.file, &noisy])?;
    let job = job.with_arguments(&["--tolerance=1e-6", "--format=json"]);
    Ok(job
        .allowing_findings()
        .inspected_by(move |printed: &Value| {
            let lengths =
                ["removed", "added", "changed"].map(|it| printed[it].as_array().map(Vec::len));
            ensure!(
                lengths == [0, 0, 1].map(Some),
                "it did not find just the one change"
            );
            Ok(having_read(read))
        }))
}

/// A ratio is a multiple of reading the command's input.
pub(super) fn large_ifc(setup: &Setup) -> Result<Comparison> {
    let houses = Houses::new(setup, 1)?;
    let copies = houses.source.copies;
    let info = setup
        .sdai_job("info", &houses.file)?
        .inspected_by(move |printed| {
            Ok(having_read(
                printed["instances"].as_u64().unwrap_or(0) / copies,
            ))
        });
    Ok(Comparison {
        title: format!("extract, fuse and compare {copies} houses like {HOUSE}"),
        basis: Basis::Per(READ),
        file_size: Some(houses.file.metadata()?.len()),
        ours: Side::ours("sdai info", Ok(info)),
        others: vec![
            Side::ours("sdai extract", extract(setup, &houses)),
            Side::ours("sdai merge", fuse(setup, &houses)),
            Side::ours("sdai diff", diff(setup, &houses)),
        ],
    })
}

pub(super) fn scale(setup: &Setup, verb: &str, command: Command) -> Result<Comparison> {
    Ok(Comparison {
        title: format!("{verb} houses like {HOUSE}, and ten times as many"),
        basis: Basis::SameWork,
        file_size: None,
        ours: Side::ours("50 MB", command(setup, &Houses::new(setup, 1)?)),
        others: vec![Side::ours(
            "500 MB",
            command(setup, &Houses::new(setup, 10)?),
        )],
    })
}
