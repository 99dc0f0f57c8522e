//! A repository in a PostgreSQL database: the tables in the first schema of the search path.

mod tls;

use std::collections::BTreeMap;
use std::error::Error as _;
use std::io::ErrorKind;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use postgres::binary_copy::BinaryCopyInWriter;
use postgres::error::SqlState;
use postgres::fallible_iterator::FallibleIterator;
use postgres::types::{ToSql, Type};
use postgres::{Client, Config, Row};

use super::bytes::malformed;
use super::location::Fill;
use super::location::url::{SETTINGS, Url};
use super::pages::Page;
use super::{Database, Datum, PATIENCE, Rows, damaged, tables};
use crate::{Error, ErrorCode, Result};

/// What the URL says, and else the environment.
type Settings = BTreeMap<&'static str, String>;

pub(super) struct Postgres(Client);

impl Postgres {
    pub(super) fn connect(url: &Url) -> Result<Self> {
        let mut settings: Settings = (SETTINGS.iter())
            .filter_map(|&(key, variable)| {
                let given = url.setting(key).map(str::to_owned);
                let value = given.or_else(|| std::env::var(variable).ok())?;
                (!value.is_empty()).then_some((key, value))
            })
            .collect();
        let (mode, connector) = tls::connector(&settings)?;
        settings.retain(|key, _| !key.starts_with("ssl"));
        let mut config = configure(settings)?;
        config.ssl_mode(mode);
        // The crate's own limit covers reaching a host, and not the wait for its answer.
        let hosts = config.get_hosts().len() as u32;
        let limit =
            (config.get_connect_timeout()).map_or(Duration::MAX, |it| it.saturating_mul(hosts));
        let (sender, outcome) = mpsc::channel();
        let started =
            thread::Builder::new().spawn(move || drop(sender.send(config.connect(connector))));
        started.map_err(|cause| Error::new(ErrorCode::System, cause.to_string()))?;
        let client = outcome.recv_timeout(limit).map_err(|_| {
            let error = Error::new(
                ErrorCode::RepositoryNotAvailable,
                "the server does not answer",
            );
            error.with_io_kind(ErrorKind::TimedOut)
        })?;
        client.map(Self).map_err(|cause| match cause.code() {
            Some(&SqlState::INVALID_CATALOG_NAME) => failure(cause),
            _ => unavailable(&cause),
        })
    }

    pub(super) fn create(url: &Url, fill: Fill<'_>) -> Result<()> {
        let mut database = Self::connect(url)?;
        database.begin("READ WRITE", "")?;
        let created = database.0.batch_execute(tables::CREATE);
        created.map_err(|cause| match cause.code() {
            Some(&SqlState::DUPLICATE_TABLE | &SqlState::UNIQUE_VIOLATION) => {
                let message = format!("there is a repository already: {}", describe(&cause));
                Error::new(ErrorCode::DuplicateRepository, message)
            }
            _ => failure(cause),
        })?;
        // Compressing pages would take longer than all the rest of an import.
        database.batch("ALTER TABLE sdai_pages ALTER data SET STORAGE EXTERNAL")?;
        fill(&mut database)?;
        database.commit()
    }

    /// Narrows the search path to its first schema, since a later one may hold another repository.
    fn begin(&mut self, mode: &'static str, then: &'static str) -> Result<()> {
        let patience = PATIENCE.as_millis();
        self.batch(&format!(
            "BEGIN {mode}; SET LOCAL lock_timeout = {patience};
             SELECT set_config('search_path', coalesce(quote_ident(current_schema()), ''), true); {then}"
        ))
    }

    fn batch(&mut self, sql: &str) -> Result<()> {
        self.0.batch_execute(sql).map_err(failure)
    }
}

fn configure(mut settings: Settings) -> Result<Config> {
    let password = settings.remove("password");
    for (key, default) in [
        ("host", "localhost"),
        ("application_name", "sdai"),
        ("connect_timeout", "10"),
    ] {
        settings.entry(key).or_insert_with(|| default.to_owned());
    }
    let quoted = settings.iter().map(|(key, value)| {
        let escaped = value.replace('\\', r"\\").replace('\'', r"\'");
        format!("{key}='{escaped}' ")
    });
    let parsed = quoted.collect::<String>().parse::<Config>();
    let mut config =
        parsed.map_err(|cause| Error::new(ErrorCode::InvalidValue, describe(&cause)))?;
    if let Some(password) = password {
        config.password(password);
    }
    // A server that vanishes must not be waited for without end.
    config
        .keepalives_idle(PATIENCE / 2)
        .keepalives_interval(Duration::from_secs(10))
        .keepalives_retries(3)
        .tcp_user_timeout(PATIENCE);
    Ok(config)
}

impl Database for Postgres {
    fn begin_reading(&mut self) -> Result<()> {
        self.begin("ISOLATION LEVEL REPEATABLE READ READ ONLY", "")
    }

    fn begin_writing(&mut self) -> Result<()> {
        // This lock lets readers pass.
        self.begin(
            "ISOLATION LEVEL READ COMMITTED",
            "SELECT set_config('synchronous_commit', 'on', true)
                 WHERE current_setting('synchronous_commit') = 'off';
             LOCK TABLE sdai_repository IN EXCLUSIVE MODE",
        )
    }

    fn commit(&mut self) -> Result<()> {
        self.0.batch_execute("COMMIT").map_err(|cause| {
            if !is_lost(&cause) {
                return failure(cause);
            }
            let message = format!(
                "the connection was lost during the commit, which is either stored whole or not at all: abort, and look ({})",
                describe(&cause)
            );
            Error::new(ErrorCode::TransactionEndedAbnormally, message)
        })
    }

    fn roll_back(&mut self) -> Result<()> {
        self.batch("ROLLBACK")
    }

    fn query(&mut self, sql: &'static str, parameters: &[Datum<'_>], rows: Rows<'_>) -> Result<()> {
        let parameters = parameters.iter().map(|parameter| match parameter {
            Datum::Integer(integer) => (integer as &(dyn ToSql + Sync), Type::INT8),
            Datum::Text(text) => (text as _, Type::TEXT),
            Datum::Bytes(bytes) => (bytes as _, Type::BYTEA),
        });
        let mut found = self.0.query_typed_raw(sql, parameters).map_err(failure)?;
        while let Some(row) = found.next().map_err(failure)? {
            let columns = (0..row.len()).map(|at| column(&row, at).ok_or_else(malformed));
            rows(&columns.collect::<Result<Vec<_>>>()?)?;
        }
        Ok(())
    }

    fn insert_pages(&mut self, model: i64, revision: i64, pages: &[Page]) -> Result<()> {
        let mut copy = || {
            let sink = self
                .0
                .copy_in("COPY sdai_pages FROM STDIN (FORMAT binary)")?;
            let types = [Type::INT8, Type::INT8, Type::INT8, Type::INT8, Type::BYTEA];
            let mut writer = BinaryCopyInWriter::new(sink, &types);
            for page in pages {
                let (number, checksum) = (page.number as i64, i64::from(page.checksum));
                writer.write(&[&model, &number, &revision, &checksum, &page.data])?;
            }
            writer.finish()
        };
        copy().map(drop).map_err(failure)
    }

    fn destroy(mut self: Box<Self>) -> Result<()> {
        // While it waits for readers to finish, it holds up all who come after it.
        self.begin("READ WRITE", "SET LOCAL lock_timeout = 2000")?;
        let dropped = self.0.batch_execute(tables::DROP);
        dropped.map_err(|cause| unavailable(&cause))?;
        self.commit()
    }
}

fn column(row: &Row, at: usize) -> Option<Datum<'_>> {
    match *row.columns()[at].type_() {
        Type::INT8 => row.try_get(at).ok().map(Datum::Integer),
        Type::TEXT => row.try_get(at).ok().map(Datum::Text),
        _ => row.try_get(at).ok().map(Datum::Bytes),
    }
}

/// The server's own words, or else every cause.
fn describe(cause: &postgres::Error) -> String {
    if let Some(error) = cause.as_db_error() {
        return error.message().to_owned();
    }
    let sources = std::iter::successors(cause.source(), |&source| source.source());
    sources.fold(cause.to_string(), |text, source| {
        format!("{text}: {source}")
    })
}

/// Whether the connection has ended, or is about to.
fn is_lost(cause: &postgres::Error) -> bool {
    let is_fatal = |error: &postgres::error::DbError| {
        use postgres::error::Severity::{Fatal, Panic};
        matches!(error.parsed_severity(), Some(Fatal | Panic))
    };
    cause.as_db_error().is_none_or(is_fatal)
}

fn unavailable(cause: &postgres::Error) -> Error {
    Error::new(ErrorCode::RepositoryNotAvailable, describe(cause))
}

fn failure(cause: postgres::Error) -> Error {
    let message = describe(&cause);
    match cause.code() {
        Some(&SqlState::INVALID_CATALOG_NAME) => Error::new(ErrorCode::NoSuchRepository, message),
        Some(&SqlState::UNDEFINED_TABLE) if message.contains("sdai_repository") => Error::new(
            ErrorCode::NoSuchRepository,
            "the database holds no repository",
        ),
        Some(
            &SqlState::UNDEFINED_TABLE
            | &SqlState::UNDEFINED_COLUMN
            | &SqlState::UNIQUE_VIOLATION
            | &SqlState::DATA_CORRUPTED
            | &SqlState::INDEX_CORRUPTED,
        ) => damaged(message),
        Some(&SqlState::DISK_FULL) => {
            Error::new(ErrorCode::System, message).with_io_kind(ErrorKind::StorageFull)
        }
        Some(&SqlState::LOCK_NOT_AVAILABLE) => {
            unavailable(&cause).with_io_kind(ErrorKind::TimedOut)
        }
        Some(&SqlState::INSUFFICIENT_PRIVILEGE | &SqlState::READ_ONLY_SQL_TRANSACTION) => {
            unavailable(&cause).with_io_kind(ErrorKind::PermissionDenied)
        }
        _ if is_lost(&cause) => unavailable(&cause),
        _ => Error::new(ErrorCode::System, message),
    }
}
