//! Where a case's repositories are kept: in memory, in SQLite files, or in PostgreSQL.

use std::path::Path;
use std::sync::Mutex;

use sdai_runtime::Result;
use sdai_runtime::session::Location;
use sdai_test_support::postgres::{self, Database};
use tempfile::TempDir;

/// The repositories that a case may create.
pub(crate) const NAMES: [&str; 2] = ["first", "second"];

/// Making a database takes far longer than a case, so each serves many in turn.
static IDLE_DATABASES: Mutex<Vec<Database>> = Mutex::new(Vec::new());

pub(crate) enum Site {
    Memory,
    Sqlite(TempDir),
    /// It has a schema for each of [`NAMES`].
    Postgres(Database),
}

impl Site {
    pub(crate) fn sqlite() -> Self {
        // Thousands of commits need not each wait for a disk.
        let in_memory = Some(Path::new("/dev/shm")).filter(|folder| folder.is_dir());
        let folder = in_memory.map_or_else(TempDir::new, TempDir::new_in);
        Self::Sqlite(folder.expect("a folder can be made"))
    }

    /// None, and the test says so, where no server is installed.
    pub(crate) fn postgres() -> Option<Self> {
        let idle = IDLE_DATABASES.lock().unwrap().pop();
        let database = idle.or_else(|| {
            let database = postgres::database()?;
            database.sql(&NAMES.map(|name| format!("CREATE SCHEMA {name};")).concat());
            Some(database)
        });
        database.map(Self::Postgres)
    }

    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Memory => "memory",
            Self::Sqlite(_) => "SQLite",
            Self::Postgres(_) => "PostgreSQL",
        }
    }

    /// None in memory.
    pub(crate) fn location(&self, name: &str) -> Result<Option<Location>> {
        match self {
            Self::Memory => Ok(None),
            Self::Sqlite(folder) => Ok(Some(Location::file(folder.path().join(name)))),
            Self::Postgres(database) => {
                let url = format!("{}?options=-csearch_path%3D{name}", database.url());
                Location::parse(url).map(Some)
            }
        }
    }

    /// For a site whose repositories have all been deleted.
    pub(crate) fn release(self) {
        if let Self::Postgres(database) = self {
            IDLE_DATABASES.lock().unwrap().push(database);
        }
    }
}
