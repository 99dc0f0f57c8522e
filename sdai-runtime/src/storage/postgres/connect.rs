//! Trying the hosts of a connection in turn, as libpq does.
//!
//! The next host is tried if one cannot be reached, is starting up, or is not of the wanted kind.
//! Any other refusal is final: going on after a wrong password could reach another database.

use std::io::ErrorKind;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use postgres::config::{ChannelBinding, SslMode};
use postgres::error::SqlState;
use postgres::{Client, Config};

use super::errors::{describe, failure, unavailable};
use super::hosts::{Endpoint, Host};
use super::passfile;
use super::settings::{Settings, unusable};
use super::tls::{Handshake, Mode, Tls};
use crate::storage::PATIENCE;
use crate::{Error, ErrorCode, Result};

/// What `target_session_attrs` asks of a server.
#[derive(Clone, Copy)]
struct Kind {
    /// None if any server will do.
    test: Option<&'static str>,
    /// What is said of one that fails the test.
    mismatch: &'static str,
}

const ANY: Kind = Kind {
    test: None,
    mismatch: "",
};
const READ_WRITE: Kind = Kind {
    test: Some("SELECT NOT pg_catalog.current_setting('transaction_read_only')::boolean"),
    mismatch: "the session is read-only",
};
const READ_ONLY: Kind = Kind {
    test: Some("SELECT pg_catalog.current_setting('transaction_read_only')::boolean"),
    mismatch: "the session is not read-only",
};
const PRIMARY: Kind = Kind {
    test: Some("SELECT NOT pg_catalog.pg_is_in_recovery()"),
    mismatch: "the server is a standby",
};
const STANDBY: Kind = Kind {
    test: Some("SELECT pg_catalog.pg_is_in_recovery()"),
    mismatch: "the server is not a standby",
};

/// Each value has a kind for each round through the hosts.
const TARGETS: [(&str, &[Kind]); 6] = [
    ("any", &[ANY]),
    ("read-write", &[READ_WRITE]),
    ("read-only", &[READ_ONLY]),
    ("primary", &[PRIMARY]),
    ("standby", &[STANDBY]),
    ("prefer-standby", &[STANDBY, ANY]),
];

/// A connection that has just been closed counts against a limit until its server process has ended.
const WAIT_FOR_A_SLOT: Duration = Duration::from_secs(1);

enum Failure {
    /// The host's next address is tried.
    Unreachable(Error),
    /// The next host is tried.
    Unsuitable(Error),
    Refused(Error),
}

pub(super) fn connect(settings: &Settings) -> Result<Client> {
    let (hosts, shared) = (Host::all(settings)?, configure(settings)?);
    let tls = Arc::new(Tls::new(settings)?);
    let rounds = settings.choice("target_session_attrs", &TARGETS)?;
    let passfile = settings.file("passfile", ".pgpass", "pgpass.conf");
    let passfile = passfile.filter(|_| shared.get_password().is_none());
    let passwords = passfile.map_or(Ok(Vec::new()), |file| passfile::read(&file));

    let mut failures = Vec::new();
    'rounds: for &kind in rounds.unwrap_or(&[ANY]) {
        failures.clear();
        for host in &hosts {
            let endpoints = host.endpoints().unwrap_or_else(|cause| {
                failures.push((host, not_available(cause.to_string())));
                Vec::new()
            });
            for endpoint in endpoints {
                let attempt = Attempt {
                    config: aim(
                        &shared,
                        host,
                        &endpoint,
                        passwords.as_deref().unwrap_or(&[]),
                    ),
                    host_name: host.name.clone(),
                    mode: match endpoint {
                        Endpoint::Tcp(_) => tls.mode,
                        Endpoint::Socket(_) => Mode::Disable,
                    },
                    tls: tls.clone(),
                    kind,
                };
                match attempt.run_with_timeout() {
                    Ok(client) => return Ok(client),
                    Err(Failure::Unreachable(error)) => failures.push((host, error)),
                    Err(Failure::Unsuitable(error)) => {
                        failures.push((host, error));
                        break;
                    }
                    Err(Failure::Refused(error)) => {
                        failures.push((host, error));
                        break 'rounds;
                    }
                }
            }
        }
    }
    Err(summarize(&failures, passwords.err()))
}

/// One error that tells of each host, with the code of the last.
fn summarize(failures: &[(&Host, Error)], note: Option<String>) -> Error {
    let Some((_, last)) = failures.last() else {
        return not_available("the host has no address");
    };
    let lines = (failures.iter()).map(|(host, error)| format!("{host}: {error}"));
    let mut lines: Vec<_> = lines.chain(note).collect();
    lines.dedup();
    let error = Error::new(last.code(), lines.join("; "));
    (last.io_kind().into_iter()).fold(error, Error::with_io_kind)
}

/// What holds for every host.
fn configure(settings: &Settings) -> Result<Config> {
    let user = match settings.get("user") {
        Some(user) => user.to_owned(),
        None => whoami::username().map_err(|cause| unusable("user", cause))?,
    };
    let name = (settings.get("application_name")).or(settings.get("fallback_application_name"));
    let bindings = [
        ("disable", ChannelBinding::Disable),
        ("prefer", ChannelBinding::Prefer),
        ("require", ChannelBinding::Require),
    ];
    let binding = settings.choice("channel_binding", &bindings)?;
    let mut config = Config::new();
    config
        .user(&user)
        .dbname(settings.get("dbname").unwrap_or(&user))
        .application_name(name.unwrap_or("sdai"))
        .channel_binding(binding.unwrap_or(ChannelBinding::Prefer))
        .keepalives(settings.number("keepalives")? != Some(0));
    if let Some(password) = settings.get("password") {
        config.password(password);
    }
    if let Some(options) = settings.get("options") {
        config.options(options);
    }

    // Unlike libpq's, the defaults do not wait without end for a server that has vanished.
    let limit = |key, default: u32| -> Result<_> {
        Ok(Some(settings.number(key)?.unwrap_or(default)).filter(|&number| number > 0))
    };
    let (patience, second) = (PATIENCE.as_secs() as u32, Duration::from_secs(1));
    if let Some(seconds) = limit("connect_timeout", 10)? {
        config.connect_timeout(second * seconds);
    }
    if let Some(seconds) = limit("keepalives_idle", patience / 2)? {
        config.keepalives_idle(second * seconds);
    }
    if let Some(seconds) = limit("keepalives_interval", 10)? {
        config.keepalives_interval(second * seconds);
    }
    if let Some(count) = limit("keepalives_count", 3)? {
        config.keepalives_retries(count);
    }
    if let Some(milliseconds) = limit("tcp_user_timeout", patience * 1000)? {
        config.tcp_user_timeout(Duration::from_millis(milliseconds.into()));
    }
    Ok(config)
}

/// The configuration for one endpoint, with its password from the password file.
fn aim(shared: &Config, host: &Host, endpoint: &Endpoint, passwords: &[u8]) -> Config {
    let mut config = shared.clone();
    match endpoint {
        Endpoint::Tcp(address) => config.host(&address.to_string()),
        #[cfg(unix)]
        Endpoint::Socket(folder) => config.host_path(folder),
        #[cfg(not(unix))]
        Endpoint::Socket(folder) => config.host(folder),
    };
    config.port(host.port);
    let (name, port) = (host.name_for_password(), host.port.to_string());
    let [database, user] = [shared.get_dbname(), shared.get_user()].map(Option::unwrap_or_default);
    if let Some(password) = passfile::find(passwords, [&name, &port, database, user]) {
        config.password(password);
    }
    config
}

/// Logging in at one endpoint.
struct Attempt {
    config: Config,
    host_name: Option<String>,
    mode: Mode,
    tls: Arc<Tls>,
    kind: Kind,
}

impl Attempt {
    /// The client's own timeout covers reaching a host, and not the wait for its answer.
    fn run_with_timeout(self) -> Result<Client, Failure> {
        let limit = self.config.get_connect_timeout().copied();
        let (sender, outcome) = mpsc::channel();
        let started = thread::Builder::new().spawn(move || drop(sender.send(self.run())));
        started.map_err(|it| Failure::Refused(Error::new(ErrorCode::System, it.to_string())))?;
        // libpq waits for at least two seconds.
        let limit = limit.map_or(Duration::MAX, |it| it.max(Duration::from_secs(2)));
        outcome.recv_timeout(limit).unwrap_or_else(|_| {
            let error = not_available("the server does not answer");
            Err(Failure::Unreachable(
                error.with_io_kind(ErrorKind::TimedOut),
            ))
        })
    }

    fn run(mut self) -> Result<Client, Failure> {
        let mut client = self.negotiate()?;
        if let Some(test) = self.kind.test {
            let passes =
                (client.query_typed_one(test, &[])).and_then(|row| row.try_get::<_, bool>(0));
            if !passes.map_err(|cause| Failure::Unsuitable(unavailable(&cause)))? {
                return Err(Failure::Unsuitable(not_available(self.kind.mismatch)));
            }
        }
        Ok(client)
    }

    /// `allow` and `prefer` try the other kind of connection if the first is turned down.
    fn negotiate(&mut self) -> Result<Client, Failure> {
        let (outcome, handshake) = self.log_in(match self.mode {
            Mode::Disable | Mode::Allow => SslMode::Disable,
            Mode::Prefer => SslMode::Prefer,
            Mode::Require | Mode::VerifyCa | Mode::VerifyFull => SslMode::Require,
        });
        let first = match outcome {
            Ok(client) => return Ok(client),
            Err(cause) => cause,
        };
        // Class 28 is a refused login. pgbouncer reports that as 08P01.
        let class = first.code().and_then(|code| code.code().get(..2));
        let is_turned_down = matches!(class, Some("28" | "08"));
        let (other, label) = match self.mode {
            Mode::Allow if is_turned_down => (SslMode::Require, "with TLS"),
            Mode::Prefer if handshake.has_failed() || (is_turned_down && handshake.has_begun()) => {
                (SslMode::Disable, "without TLS")
            }
            _ => return Err(classify(first, None)),
        };
        let earlier = Some((describe(&first), label));
        (self.log_in(other).0).map_err(|second| classify(second, earlier))
    }

    fn log_in(&mut self, mode: SslMode) -> (Result<Client, postgres::Error>, Handshake) {
        let deadline = Instant::now() + WAIT_FOR_A_SLOT;
        let mut pause = Duration::from_millis(5);
        loop {
            let handshake = Handshake::new(self.tls.clone(), self.host_name.clone());
            let outcome = self.config.ssl_mode(mode).connect(handshake.clone());
            let code = outcome.as_ref().err().and_then(postgres::Error::code);
            if code != Some(&SqlState::TOO_MANY_CONNECTIONS) || Instant::now() + pause > deadline {
                return (outcome, handshake);
            }
            thread::sleep(pause);
            pause *= 2;
        }
    }
}

/// `earlier` has the message of a first try, and how this one differed from it.
fn classify(cause: postgres::Error, earlier: Option<(String, &str)>) -> Failure {
    let message = match (earlier, describe(&cause)) {
        (Some((first, label)), second) if first != second => format!("{first}; {label}: {second}"),
        (_, message) => message,
    };
    match cause.code() {
        Some(&SqlState::CANNOT_CONNECT_NOW) => Failure::Unsuitable(not_available(message)),
        Some(&SqlState::INVALID_CATALOG_NAME) => Failure::Refused(failure(cause)),
        // The client tells the kind of an error only through its text.
        None if cause.to_string() == "error connecting to server" => {
            Failure::Unreachable(not_available(message))
        }
        _ => Failure::Refused(not_available(message)),
    }
}

fn not_available(message: impl Into<String>) -> Error {
    Error::new(ErrorCode::RepositoryNotAvailable, message.into())
}
