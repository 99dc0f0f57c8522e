//! Keeping the large IFC model in a repository, beside reading its file.

use std::ffi::OsString;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result};

use super::{HOUSE, job};
use crate::bench::job::{Job, Work};
use crate::bench::{Basis, Comparison, Setup, Side};
use crate::process::{self, workspace_root};

/// The small model of the commit rows is this many times smaller.
const SMALLER: &str = "100";

pub(super) fn import(setup: &Setup) -> Result<Comparison> {
    beside_reading(setup, "import", |place, file| {
        job(
            setup.typed_program(),
            &[&"import", &place.text, &file, &"1"],
        )
    })
}

pub(super) fn open(setup: &Setup) -> Result<Comparison> {
    beside_reading(setup, "open", |place, file| {
        place.fill(setup, file, "1")?;
        job(setup.typed_program(), &[&"open", &place.text])
    })
}

pub(super) fn commit_to_sqlite(setup: &Setup) -> Result<Comparison> {
    commit(setup, "SQLite", |name| Ok(Database::sqlite(setup, name)))
}

pub(super) fn commit_to_postgres(setup: &Setup) -> Result<Comparison> {
    commit(setup, "PostgreSQL", |_| Database::postgres())
}

fn beside_reading(
    setup: &Setup,
    verb: &str,
    prepare: impl Fn(&Database, &Path) -> Result<Job>,
) -> Result<Comparison> {
    let file = setup.large(HOUSE)?;
    let side = |name, place: Result<Database>| match place {
        Ok(place) => Side::ours(
            name,
            prepare(&place, &file).map(|job| place.kept_for(job, "instances")),
        ),
        Err(absent) => Side::peer(name, Err(absent)),
    };
    Ok(Comparison {
        title: format!("{verb} {HOUSE} enlarged"),
        basis: Basis::SameWork,
        file_size: Some(file.metadata()?.len()),
        ours: Side::ours(
            "read the file",
            job(setup.typed_program(), &[&"read", &file]),
        ),
        others: vec![
            side("SQLite", Ok(Database::sqlite(setup, "large"))),
            side("PostgreSQL", Database::postgres()),
        ],
    })
}

fn commit(
    setup: &Setup,
    database: &str,
    place: impl Fn(&str) -> Result<Database>,
) -> Result<Comparison> {
    let file = setup.large(HOUSE)?;
    let side = |name, divisor| match place(name) {
        Ok(place) => {
            let filled = place.fill(setup, &file, divisor);
            let job = filled.and_then(|()| job(setup.typed_program(), &[&"commit", &place.text]));
            Side::ours(name, job.map(|job| place.kept_for(job, "commits")))
        }
        Err(absent) => Side::peer(name, Err(absent)),
    };
    Ok(Comparison {
        title: format!("commit one changed attribute to {database}, many times over"),
        basis: Basis::SameWork,
        file_size: None,
        ours: side("small", SMALLER),
        others: vec![side("large", "1")],
    })
}

/// Where a repository can be.
struct Database {
    text: OsString,
    cluster: Option<Cluster>,
}

impl Database {
    fn sqlite(setup: &Setup, name: &str) -> Self {
        let text = setup.scratch(name).with_extension("sdai").into();
        Self {
            text,
            cluster: None,
        }
    }

    /// On a scratch cluster of its own, with the server's default settings.
    fn postgres() -> Result<Self> {
        let mut script = Command::new("bash");
        script.arg(workspace_root().join("tests/support/postgres.sh"));
        script.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut cluster = Cluster(process::start(&mut script)?);
        let output = cluster.0.stdout.as_mut().context("it has no output")?;
        let url = BufReader::new(output).lines().next();
        Ok(Self {
            text: url
                .context("no PostgreSQL server could be started")??
                .into(),
            cluster: Some(cluster),
        })
    }

    /// Makes a repository with one `divisor`th of the file's instances.
    fn fill(&self, setup: &Setup, file: &Path, divisor: &str) -> Result<()> {
        let mut import = setup.typed_program()?;
        import.arg("import").arg(&self.text).arg(file).arg(divisor);
        process::run(&mut import).map(drop)
    }

    /// A job that keeps the server running, and whose evidence is the count that it prints as `key`.
    fn kept_for(self, job: Job, key: &'static str) -> Job {
        let cluster = self.cluster;
        job.inspected_by(move |printed| {
            let _running = &cluster;
            let count = printed[key].as_u64();
            let count = count.with_context(|| format!("it printed no count of {key}"))?;
            Ok(Work::from([(key, count.into())]))
        })
    }
}

/// The script removes the cluster once its input is closed.
struct Cluster(Child);

impl Drop for Cluster {
    fn drop(&mut self) {
        let _ = self.0.wait();
    }
}
