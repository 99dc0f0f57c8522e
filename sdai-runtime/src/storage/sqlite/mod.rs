//! A repository in a SQLite file.

mod file;

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::config::DbConfig;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode as Cause, MAIN_DB, OpenFlags, params_from_iter};

use self::file::{Stamp, no_repository, system};
use super::bytes::malformed;
use super::pages::Page;
use super::{Database, Datum, PATIENCE, Rows, damaged, tables};
use crate::ids::unique_number;
use crate::storage::Fill;
use crate::{Error, ErrorCode, Result};

/// In the header of the file: "SDAI".
const APPLICATION_ID: i32 = 0x5344_4149;

const TABLES: &str = "'sdai_repository', 'sdai_counters', 'sdai_schemas', 'sdai_models', \
                      'sdai_schema_instances', 'sdai_pages'";

pub(super) struct Sqlite {
    connection: Connection,
    path: PathBuf,
    /// The file's stamp when it was opened.
    stamp: Stamp,
    /// Whether the file is read without locks, which is valid only while the file and its log stay
    /// the same.
    is_unguarded: bool,
    /// The log that is read without locks, with its stamp when it was opened.
    unguarded_log: Option<(PathBuf, Stamp)>,
    /// SQLite's count of others' commits, when the last transaction began.
    data_version: i64,
}

impl Sqlite {
    /// The file is made under another name, so that a crash leaves no partial repository.
    pub(super) fn create(path: &Path, fill: Fill<'_>) -> Result<()> {
        file::ensure_vacant(path)?;
        let draft = file::with_suffix(path, &format!(".{:08x}.new", unique_number() as u32));
        File::create_new(&draft).map_err(|cause| system("create", &cause))?;
        let filled = Self::connect(&draft, false).and_then(|mut database| {
            database.configure()?;
            database.batch(&format!("BEGIN; PRAGMA application_id = {APPLICATION_ID};"))?;
            database.batch(&tables::CREATE.replace("BYTEA", "BLOB"))?;
            fill(&mut database)?;
            database.batch("COMMIT; PRAGMA journal_mode = WAL;")
        });
        let created = filled.and_then(|()| file::publish(&draft, path));
        // A leftover temporary file does no harm.
        let _ = fs::remove_file(draft);
        created
    }

    pub(super) fn open(path: &Path) -> Result<Self> {
        let is_denied = |error: &Error| error.io_kind() == Some(ErrorKind::PermissionDenied);
        let database = Self::connect(path, false)?;
        // If a user with read-only permission created a log or its index, the file's owner would be
        // locked out.
        let may_write = !database.connection.is_readonly(MAIN_DB).map_err(failure)?;
        let needs_locks = file::log_of(path).is_some() && file::unindexed_log(path).is_none();
        if may_write || needs_locks {
            match database.checked() {
                Err(error) if is_denied(&error) && !needs_locks => {}
                outcome => return outcome,
            }
        }
        Self::connect(path, true)?.checked()
    }

    /// Reads nothing yet.
    fn connect(path: &Path, is_unguarded: bool) -> Result<Self> {
        let stamp = Stamp::of(path)?;
        let flags = OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let log = file::unindexed_log(path).filter(|_| is_unguarded);
        let unguarded_log = log.and_then(|log| Some((log.clone(), Stamp::of(&log).ok()?)));
        let connection = if unguarded_log.is_some() {
            open_with_private_index(path, flags)
        } else if is_unguarded {
            let encoded = percent_encode(path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC);
            let flags = flags | OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
            Connection::open_with_flags(format!("file:{encoded}?immutable=1"), flags)
        } else {
            Connection::open_with_flags(path, flags | OpenFlags::SQLITE_OPEN_READ_WRITE)
        };
        Ok(Self {
            connection: connection.map_err(failure)?,
            path: path.to_owned(),
            stamp,
            is_unguarded,
            unguarded_log,
            data_version: 0,
        })
    }

    fn configure(&self) -> Result<()> {
        let connection = &self.connection;
        connection.busy_timeout(PATIENCE).map_err(failure)?;
        connection.set_prepared_statement_cache_capacity(32);
        // A file from elsewhere must not get to run statements of its own.
        for setting in [
            DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW,
            DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER,
        ] {
            connection.set_db_config(setting, false).map_err(failure)?;
        }
        self.batch(
            "PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON;
             PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
             PRAGMA journal_size_limit = 8000000;",
        )
    }

    /// Fails unless the file is a repository of a known format. Only then is the file touched.
    fn checked(mut self) -> Result<Self> {
        self.configure()?;
        if self.integer("PRAGMA application_id")? != i64::from(APPLICATION_ID) {
            return Err(no_repository());
        }
        tables::check_format(&mut self)?;
        if !self.connection.is_readonly(MAIN_DB).map_err(failure)? {
            // With a log, readers and the writer do not wait for each other. A backup may have none.
            self.batch("PRAGMA journal_mode = WAL")?;
        }
        Ok(self)
    }

    fn begin(&mut self, sql: &'static str) -> Result<()> {
        self.execute(sql, &[])?;
        self.data_version = self.integer("PRAGMA data_version")?;
        Ok(())
    }

    /// Whether the path still names the open file. SQLite would go on writing to a file that has
    /// been moved or replaced.
    fn has_its_name(&self) -> bool {
        Stamp::of(&self.path).is_ok_and(|now| now.identity == self.stamp.identity)
    }

    fn is_unchanged(&self) -> bool {
        let is_same = |path, then| Stamp::of(path).is_ok_and(|now| now == then);
        is_same(&self.path, self.stamp)
            && (self.unguarded_log.as_ref()).is_none_or(|(log, then)| is_same(log, *then))
    }

    fn run(&self, sql: &'static str, parameters: &[Datum<'_>], rows: Rows<'_>) -> Result<()> {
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

    fn batch(&self, sql: &str) -> Result<()> {
        self.connection.execute_batch(sql).map_err(failure)
    }

    fn integer(&self, sql: &str) -> Result<i64> {
        (self.connection.query_row(sql, [], |row| row.get(0))).map_err(failure)
    }
}

impl Database for Sqlite {
    fn is_current(&self) -> bool {
        match self.is_unguarded {
            true => {
                let has_log = file::log_of(&self.path).is_some();
                self.is_unchanged() && has_log == self.unguarded_log.is_some()
            }
            false => self.has_its_name(),
        }
    }

    fn begin_reading(&mut self) -> Result<()> {
        self.begin("BEGIN")
    }

    fn begin_writing(&mut self) -> Result<()> {
        self.begin("BEGIN IMMEDIATE")
    }

    fn commit(&mut self) -> Result<()> {
        if !self.has_its_name() {
            let message = "the file has been moved or replaced";
            return Err(Error::new(ErrorCode::NoSuchRepository, message));
        }
        self.execute("COMMIT", &[])
    }

    fn roll_back(&mut self) -> Result<()> {
        self.execute("ROLLBACK", &[])
    }

    fn query(&mut self, sql: &'static str, parameters: &[Datum<'_>], rows: Rows<'_>) -> Result<()> {
        let outcome = self.run(sql, parameters, rows);
        if self.is_unguarded && !self.is_unchanged() {
            let message = "it has changed while it was being read: start another transaction";
            return Err(Error::new(ErrorCode::RepositoryNotAvailable, message));
        }
        outcome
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
        let others = format!(
            "SELECT count(*) FROM sqlite_schema WHERE tbl_name NOT GLOB 'sqlite_*' AND tbl_name NOT IN ({TABLES})"
        );
        if self.integer(&others)? > 0 {
            self.batch(tables::DROP)?;
            return self.batch("PRAGMA application_id = 0; COMMIT;");
        }
        let path = self.path.canonicalize();
        drop(self);
        (path.and_then(fs::remove_file)).map_err(|cause| system("remove", &cause))
    }
}

/// When a file has been moved or replaced, SQLite leaves its log behind, and would apply the log to
/// the file that has the path now. So the log is emptied into its own file, unless another
/// connection has written since.
impl Drop for Sqlite {
    fn drop(&mut self) {
        if !self.is_unguarded && !self.has_its_name() {
            // Each statement fails only when there is nothing more to be done.
            let _ = self.batch("ROLLBACK");
            if self.integer("PRAGMA data_version").ok() == Some(self.data_version) {
                let _ = self.batch("PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE);");
            }
        }
    }
}

/// Opens a file and its log for reading, and keeps the index of the log in memory. SQLite does that
/// only in exclusive mode, whose lock a reader cannot take, so the file is opened without locks.
fn open_with_private_index(path: &Path, flags: OpenFlags) -> rusqlite::Result<Connection> {
    let flags = flags | OpenFlags::SQLITE_OPEN_READ_ONLY;
    let without_locks = if cfg!(windows) {
        "win32-none"
    } else {
        "unix-none"
    };
    let connection = Connection::open_with_flags_and_vfs(path, flags, without_locks)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    connection.execute_batch("PRAGMA locking_mode = EXCLUSIVE")?;
    Ok(connection)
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
        // Our statements fit our tables, so a refused statement means that the tables have been
        // altered.
        None | Some(Cause::DatabaseCorrupt | Cause::Unknown | Cause::ConstraintViolation) => {
            damaged(cause)
        }
        Some(_) => Error::new(ErrorCode::System, cause.to_string()),
    }
}
