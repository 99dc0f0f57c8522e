//! Scratch PostgreSQL clusters, run by `postgres.sh`. No test connects to any other server.

use std::io::{BufRead, BufReader, Lines, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};
use std::{env, fs};

use crate::{skip, workspace_root};

/// How the script exits where no server is installed.
const NOT_INSTALLED: i32 = 3;

/// A new, empty database on the cluster that the tests of this program share. Without a server,
/// the test is [skipped](skip).
#[track_caller]
pub fn database() -> Option<Database> {
    // It is never dropped, but the script ends when this program does.
    static SHARED: OnceLock<Option<Cluster>> = OnceLock::new();
    let shared =
        SHARED.get_or_init(|| Cluster::launch(&["--md5", "fsync=off", "max_connections=300"]));
    or_skip(shared.as_ref()).map(Cluster::database)
}

#[track_caller]
fn or_skip<T>(found: Option<T>) -> Option<T> {
    if found.is_none() {
        skip("needs a PostgreSQL server to be installed");
    }
    found
}

/// A cluster of a test's own, on loopback. Dropping it removes it.
pub struct Cluster {
    script: Child,
    answers: Lines<BufReader<ChildStdout>>,
    folder: PathBuf,
    /// The database that the cluster began with.
    first: Database,
}

impl Cluster {
    /// Starts one. Without a server, the test is [skipped](skip).
    #[track_caller]
    pub fn start() -> Option<Self> {
        or_skip(Self::launch(&[]))
    }

    /// Starts one that also speaks TLS, with a certificate for `127.0.0.1` and no other name.
    #[track_caller]
    pub fn start_with_tls() -> Option<Self> {
        or_skip(Self::launch(&["--tls"]))
    }

    /// Starts one for a test that logs in often, and [changes its settings](Self::reconfigure). It
    /// also listens in its own [folder of sockets](Self::sockets).
    #[track_caller]
    pub fn start_to_reconfigure() -> Option<Self> {
        // The folder is relative to that of the data.
        let settings = ["--md5", "fsync=off", "unix_socket_directories='..'"];
        or_skip(Self::launch(&settings))
    }

    fn launch(arguments: &[&str]) -> Option<Self> {
        let mut command = Command::new("bash");
        command.arg(workspace_root().join("tests/support/postgres.sh"));
        command.args(arguments);
        // What kills the tests must leave the script to clean up.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut script = command.spawn().ok()?;
        let mut answers = BufReader::new(script.stdout.take()?).lines();
        let lines: Vec<_> = answers.by_ref().take(3).map_while(Result::ok).collect();
        let Ok([url, folder, psql]) = <[String; 3]>::try_from(lines) else {
            let code = script.wait().expect("the script ends").code();
            assert_eq!(code, Some(NOT_INSTALLED), "the cluster did not start");
            return None;
        };
        Some(Self {
            script,
            answers,
            folder: folder.into(),
            first: Database {
                url,
                psql: psql.into(),
            },
        })
    }

    /// A new, empty database, which lasts as long as the cluster.
    pub fn database(&self) -> Database {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let name = format!("test_{}", COUNT.fetch_add(1, Ordering::Relaxed));
        let create = format!("CREATE DATABASE {name}");
        self.first.sql(&create);
        self.first.neighbour(&name)
    }

    /// The database that it began with.
    pub fn first(&self) -> &Database {
        &self.first
    }

    /// Its port on `127.0.0.1`.
    pub fn port(&self) -> u16 {
        let port = self.first.url.rsplit([':', '/']).nth(1);
        port.and_then(|port| port.parse().ok()).expect("a port")
    }

    /// The folder that has its Unix socket, if it has one.
    pub fn sockets(&self) -> &Path {
        &self.folder
    }

    /// Writes a private file among its data, such as `pg_hba.conf`, for the next start.
    pub fn write(&self, name: &str, text: &str) {
        let file = self.folder.join("data").join(name);
        fs::write(&file, text).expect("the file can be written");
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
            let owner = fs::metadata(&self.folder).expect("the folder exists").uid();
            chown(&file, Some(owner), None).expect("the server's user can own it");
            fs::set_permissions(&file, PermissionsExt::from_mode(0o600)).expect("it has a mode");
        }
    }

    /// Starts the server again with more settings.
    pub fn reconfigure(&mut self, settings: &[&str]) {
        let old = fs::read_to_string(self.folder.join("data/postgresql.conf"));
        let old = old.expect("the settings can be read");
        self.write(
            "postgresql.conf",
            &format!("{old}\n{}", settings.join("\n")),
        );
        self.kill();
        self.restart();
    }

    /// Starts the server again as a standby that follows nothing.
    pub fn become_standby(&mut self) {
        self.first.sql("CHECKPOINT");
        self.write("standby.signal", "");
        self.reconfigure(&[]);
    }

    /// Puts pgbouncer before it, with a `pool_mode` and the size of each pool, and returns the
    /// port of that. Without pgbouncer, the test is [skipped](skip).
    #[track_caller]
    pub fn start_pooler(&mut self, mode: &str, size: u32) -> Option<u16> {
        let answer = self.ask(&format!("pool {mode} {size}"));
        if answer == "absent" {
            skip("needs pgbouncer to be installed");
            return None;
        }
        Some(answer.parse().expect("a port"))
    }

    /// Stops the server at once, as a crash does.
    pub fn kill(&mut self) {
        self.request("kill");
    }

    /// Starts the server again on the same port, and waits until it has recovered.
    pub fn restart(&mut self) {
        self.request("restart");
    }

    /// The PEM file of the authority that signed the certificate of a cluster with TLS.
    pub fn certificate(&self) -> PathBuf {
        self.folder.join("authority.crt")
    }

    fn request(&mut self, request: &str) {
        assert_eq!(self.ask(request), "done");
    }

    fn ask(&mut self, request: &str) -> String {
        let input = self.script.stdin.as_mut().expect("a pipe");
        writeln!(input, "{request}").expect("the script is running");
        let answer = self.answers.next().and_then(Result::ok);
        answer.unwrap_or_else(|| panic!("`{request}` failed"))
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        // Waiting closes its input first.
        let _ = self.script.wait();
    }
}

/// A database of a scratch cluster.
#[derive(Clone, Debug)]
pub struct Database {
    url: String,
    psql: PathBuf,
}

impl Database {
    /// `postgres://sdai:PASSWORD@127.0.0.1:PORT/NAME`.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// Another database of its cluster.
    pub fn neighbour(&self, name: &str) -> Self {
        let (server, _) = self.url.rsplit_once('/').expect("a URL");
        Self {
            url: format!("{server}/{name}"),
            psql: self.psql.clone(),
        }
    }

    /// The psql that came with its server.
    pub fn psql(&self) -> &Path {
        &self.psql
    }

    /// The password in the URL, which no message may show.
    pub fn password(&self) -> &str {
        self.url.split([':', '@']).nth(2).expect("a password")
    }

    /// Runs statements that must succeed. Returns a line for each row, with `|` between columns.
    #[track_caller]
    pub fn sql(&self, statements: &str) -> String {
        let mut command = Command::new(&self.psql);
        // PGHOSTADDR and its like would lead to another server.
        for (name, _) in env::vars_os() {
            if name.as_encoded_bytes().starts_with(b"PG") {
                command.env_remove(name);
            }
        }
        command.args(["--no-psqlrc", "--quiet", "--no-align", "--tuples-only"]);
        command.args(["--command", statements, "--dbname", &self.url]);
        let output = command.output().expect("psql runs");
        let problem = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{statements}: {problem}");
        let rows = String::from_utf8_lossy(&output.stdout);
        rows.trim_end().to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::Cluster;

    #[test]
    fn a_cluster_recovers_from_a_crash_and_leaves_nothing() {
        let Some(mut cluster) = Cluster::start_with_tls() else {
            return;
        };
        let (first, second) = (cluster.database(), cluster.database());
        first.sql("CREATE TABLE kept AS SELECT 7");
        cluster.kill();
        cluster.restart();
        assert_eq!(first.sql("SELECT * FROM kept"), "7");
        assert_eq!(second.sql("SELECT to_regclass('kept') IS NULL"), "t");
        let is_encrypted = "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
        assert_eq!(first.sql(is_encrypted), "t");

        assert!(cluster.certificate().is_file());
        let folder = cluster.folder.clone();
        drop(cluster);
        assert!(!folder.exists());
    }
}
