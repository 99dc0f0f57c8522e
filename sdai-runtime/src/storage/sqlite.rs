//! A repository in a SQLite file.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::config::DbConfig;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode as Cause, OpenFlags, params_from_iter};

use super::bytes::malformed;
use super::location::Fill;
use super::pages::Page;
use super::{Database, Datum, PATIENCE, Rows, damaged, tables};
use crate::{Error, ErrorCode, Result};

/// In the header of the file: "SDAI".
const APPLICATION_ID: i32 = 0x5344_4149;

pub(super) struct Sqlite {
    connection: Connection,
    path: PathBuf,
}

impl Sqlite {
    pub(super) fn create(path: &Path, fill: Fill<'_>) -> Result<()> {
        File::create_new(path).map_err(|cause| match cause.kind() {
            ErrorKind::AlreadyExists => {
                Error::new(ErrorCode::DuplicateRepository, "the file exists already")
            }
            _ => system("create", &cause),
        })?;
        let created = Self::connect(path, path, OpenFlags::SQLITE_OPEN_READ_WRITE);
        let created = created.and_then(|mut database| {
            database.batch(&format!("BEGIN; PRAGMA application_id = {APPLICATION_ID};"))?;
            database.batch(&tables::CREATE.replace("BYTEA", "BLOB"))?;
            fill(&mut database)?;
            // With a write-ahead log, readers and the writer do not wait for each other.
            database.batch("COMMIT; PRAGMA journal_mode = WAL;")
        });
        if created.is_err() {
            // The failure that matters is the first.
            let _ = fs::remove_file(path);
        }
        created
    }

    pub(super) fn open(path: &Path) -> Result<Self> {
        ensure_file(path)?;
        let opened = Self::connect(path, path, OpenFlags::SQLITE_OPEN_READ_WRITE);
        let database = match opened {
            Err(error) if error.io_kind() == Some(ErrorKind::PermissionDenied) => {
                Self::open_on_read_only_medium(path).ok_or(error)?
            }
            other => other?,
        };
        if database.integer("PRAGMA application_id")? != i64::from(APPLICATION_ID) {
            return Err(no_repository());
        }
        Ok(database)
    }

    /// Without a log beside it, a file has no writer and is complete.
    fn open_on_read_only_medium(path: &Path) -> Option<Self> {
        let mut log = path.canonicalize().ok()?.into_os_string();
        log.push("-wal");
        if Path::new(&log).exists() {
            return None;
        }
        let encoded = percent_encode(path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC);
        let uri = format!("file:{encoded}?immutable=1");
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        Self::connect(path, uri.as_ref(), flags).ok()
    }

    fn connect(path: &Path, name: &Path, flags: OpenFlags) -> Result<Self> {
        let connect = || {
            let connection =
                Connection::open_with_flags(name, flags | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
            connection.busy_timeout(PATIENCE)?;
            // A file from elsewhere must not get to run statements of its own.
            connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
            connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
            connection.execute_batch(
                "PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON;
                 PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
                 PRAGMA journal_size_limit = 8000000;",
            )?;
            connection.set_prepared_statement_cache_capacity(32);
            Ok(connection)
        };
        Ok(Self {
            connection: connect().map_err(failure)?,
            path: path.to_owned(),
        })
    }

    fn batch(&self, sql: &str) -> Result<()> {
        self.connection.execute_batch(sql).map_err(failure)
    }

    fn integer(&self, sql: &str) -> Result<i64> {
        (self.connection.query_row(sql, [], |row| row.get(0))).map_err(failure)
    }
}

impl Database for Sqlite {
    fn begin_reading(&mut self) -> Result<()> {
        self.execute("BEGIN", &[])
    }

    fn begin_writing(&mut self) -> Result<()> {
        // SQLite would go on writing to a file that has lost its name.
        ensure_file(&self.path)?;
        self.execute("BEGIN IMMEDIATE", &[])
    }

    fn commit(&mut self) -> Result<()> {
        self.execute("COMMIT", &[])
    }

    fn roll_back(&mut self) -> Result<()> {
        self.execute("ROLLBACK", &[])
    }

    fn query(&mut self, sql: &'static str, parameters: &[Datum<'_>], rows: Rows<'_>) -> Result<()> {
        let mut statement = self.connection.prepare_cached(sql).map_err(failure)?;
        let width = statement.column_count();
        let parameters = parameters.iter().map(|&parameter| match parameter {
            Datum::Integer(integer) => ValueRef::Integer(integer),
            Datum::Text(text) => ValueRef::Text(text.as_bytes()),
            Datum::Bytes(bytes) => ValueRef::Blob(bytes),
        });
        let mut found = (statement.query(params_from_iter(parameters))).map_err(failure)?;
        while let Some(row) = found.next().map_err(failure)? {
            let columns = (0..width).map(|at| match row.get_ref(at).map_err(failure)? {
                ValueRef::Integer(integer) => Ok(Datum::Integer(integer)),
                ValueRef::Text(text) => str::from_utf8(text)
                    .map(Datum::Text)
                    .map_err(|_| malformed()),
                ValueRef::Blob(bytes) => Ok(Datum::Bytes(bytes)),
                _ => Err(malformed()),
            });
            rows(&columns.collect::<Result<Vec<_>>>()?)?;
        }
        Ok(())
    }

    fn insert_pages(&mut self, model: i64, revision: i64, pages: &[Page]) -> Result<()> {
        pages.iter().try_for_each(|page| {
            let row = [
                Datum::Integer(model),
                Datum::Integer(page.number as i64),
                Datum::Integer(revision),
                Datum::Integer(page.checksum.into()),
                Datum::Bytes(&page.data),
            ];
            self.execute("INSERT INTO sdai_pages VALUES ($1, $2, $3, $4, $5)", &row)
        })
    }

    fn destroy(self: Box<Self>) -> Result<()> {
        // This removes the log, and fails while another connection has the file open.
        self.batch("PRAGMA busy_timeout = 0; PRAGMA journal_mode = DELETE; BEGIN EXCLUSIVE;")?;
        self.batch(tables::DROP)?;
        let others = "SELECT count(*) FROM sqlite_schema WHERE name NOT LIKE 'sqlite%'";
        let holds_more = self.integer(others)? > 0;
        self.batch("PRAGMA application_id = 0; COMMIT;")?;
        let Self { connection, path } = *self;
        drop(connection);
        if holds_more {
            return Ok(());
        }
        (path.canonicalize().and_then(fs::remove_file)).map_err(|cause| system("remove", &cause))
    }
}

fn ensure_file(path: &Path) -> Result<()> {
    match fs::metadata(path) {
        Ok(metadata) if metadata.is_file() => Ok(()),
        Ok(_) => Err(no_repository()),
        Err(cause) if cause.kind() == ErrorKind::NotFound => {
            let error = Error::new(ErrorCode::NoSuchRepository, "there is no such file");
            Err(error.with_io_kind(cause.kind()))
        }
        Err(cause) => {
            let error = Error::new(ErrorCode::RepositoryNotAvailable, cause.to_string());
            Err(error.with_io_kind(cause.kind()))
        }
    }
}

fn no_repository() -> Error {
    Error::new(ErrorCode::NoSuchRepository, "this is not a repository")
}

fn system(verb: &str, cause: &io::Error) -> Error {
    let message = format!("cannot {verb} the file: {cause}");
    Error::new(ErrorCode::System, message).with_io_kind(cause.kind())
}

fn failure(cause: rusqlite::Error) -> Error {
    let unavailable = |message: String, kind| {
        Error::new(ErrorCode::RepositoryNotAvailable, message).with_io_kind(kind)
    };
    match cause.sqlite_error_code() {
        Some(Cause::NotADatabase) => no_repository(),
        Some(Cause::DatabaseBusy | Cause::DatabaseLocked) => unavailable(
            "another program is using it".to_owned(),
            ErrorKind::TimedOut,
        ),
        Some(Cause::CannotOpen | Cause::ReadOnly | Cause::PermissionDenied) => {
            unavailable(cause.to_string(), ErrorKind::PermissionDenied)
        }
        Some(Cause::DiskFull) => {
            Error::new(ErrorCode::System, "the disk is full").with_io_kind(ErrorKind::StorageFull)
        }
        // Our statements fit our tables, so one that is refused has met others.
        None | Some(Cause::DatabaseCorrupt | Cause::Unknown | Cause::ConstraintViolation) => {
            damaged(cause)
        }
        Some(_) => Error::new(ErrorCode::System, cause.to_string()),
    }
}
