//! `sdai repo` reaches the PostgreSQL database that psql does, or both are refused.

mod hosts;
mod limits;
mod settings;
mod tls;

use sdai_test_support::postgres::Cluster;

use crate::sandbox::{Run, Sandbox};

/// A cluster whose databases `a` and `b` each hold a repository of that name. The database `sdai`,
/// which is the role's default, holds the repository `own`.
///
/// A line of shell has its password in `PGPASSWORD`, its port in `$PORT` and `PGPORT`, and its
/// address in `$AT`. `PGHOST` is an empty folder, so no mistake can lead to another server.
struct Lab {
    cluster: Cluster,
    sandbox: Sandbox,
}

impl Lab {
    #[track_caller]
    fn new() -> Option<Self> {
        let cluster = Cluster::start_to_reconfigure()?;
        let (first, port) = (cluster.first(), cluster.port().to_string());
        let sandbox = Sandbox::with_schema_path();
        let nowhere = sandbox.path("nowhere").display().to_string();
        let sandbox = sandbox
            .with("PGHOST", &nowhere)
            .with("PGSYSCONFDIR", &nowhere)
            .with("PGPORT", &port)
            .with("PGUSER", "sdai")
            .with("PGPASSWORD", first.password())
            .with("PORT", &port)
            .with("AT", &format!("127.0.0.1:{port}"))
            .with("SOCKETS", &cluster.sockets().display().to_string())
            .with("PSQL", &first.psql().display().to_string());
        let lab = Self { cluster, sandbox };
        lab.run("mkdir -p nowhere home/.postgresql").exits(0);
        for (database, name) in [("sdai", "own"), ("a", "a"), ("b", "b")] {
            lab.sql("postgres", &format!("CREATE DATABASE {database}"));
            lab.run(&format!(
                "sdai repo create postgres://$AT/{database} --name {name}"
            ))
            .exits(0);
        }
        Some(lab)
    }

    fn run(&self, line: &str) -> Run {
        self.sandbox.run(line)
    }

    #[track_caller]
    fn sql(&self, database: &str, statements: &str) -> String {
        self.cluster.first().neighbour(database).sql(statements)
    }

    /// Adds a role with the same password, which may use every repository.
    fn add_role(&self, name: &str, options: &str) {
        let password = self.cluster.first().password();
        let rights = "IN ROLE pg_read_all_data, pg_write_all_data";
        self.sql(
            "postgres",
            &format!("CREATE ROLE {name} LOGIN PASSWORD '{password}' {options} {rights}"),
        );
    }

    /// A case is a URL, after any words that go before the command, such as variables.
    fn psql(&self, case: &str) -> Run {
        let (before, url) = case.rsplit_once(' ').unwrap_or(("", case));
        let query = "SELECT name FROM sdai_repository";
        self.run(&format!("{before} \"$PSQL\" -XAtw -c '{query}' \"{url}\""))
    }

    fn list(&self, case: &str) -> Run {
        let (before, url) = case.rsplit_once(' ').unwrap_or(("", case));
        self.run(&format!("{before} sdai repo list \"{url}\""))
    }

    #[track_caller]
    fn both_reach(&self, name: &str, case: &str) {
        let (theirs, ours) = (self.psql(case), self.list(case));
        assert_eq!(theirs.stdout.trim(), name, "psql, {case}: {theirs:?}");
        assert_eq!(
            ours.stdout.split(':').next(),
            Some(name),
            "{case}: {ours:?}"
        );
    }

    /// Our message must have the `words`, and no password.
    #[track_caller]
    fn both_refuse(&self, words: &str, case: &str) {
        let theirs = self.psql(case);
        assert_eq!(theirs.code, Some(2), "psql, {case}: {theirs:?}");
        self.we_refuse(words, case);
    }

    #[track_caller]
    fn we_refuse(&self, words: &str, case: &str) {
        let ours = self.list(case);
        assert!(
            ours.code == Some(2) && ours.stderr.contains(words),
            "{case}: {ours:?}"
        );
        for secret in [self.cluster.first().password(), "hush"] {
            assert!(!ours.stderr.contains(secret), "{case}: {ours:?}");
        }
    }
}
