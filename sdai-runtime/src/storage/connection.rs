//! The connection to one repository. It connects on demand, and reconnects after a failure.

use std::io::ErrorKind;
use std::mem;
use std::sync::Arc;

use super::directory::{Directory, DirectoryRow};
use super::{Database, Fill, tables};
use crate::location::{Location, Target};
use crate::{Error, ErrorCode, Result};

/// The transaction of the database that is under way.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Activity {
    None,
    Reading,
    Writing,
    /// The spare connection holds the snapshot meanwhile, so that a writer that fails still has its
    /// snapshot.
    WritingBesideSnapshot,
}

pub(crate) struct Connection {
    location: Location,
    database: Option<Box<dyn Database>>,
    spare: Option<Box<dyn Database>>,
    activity: Activity,
    /// Whether a writer gives up its snapshot, instead of opening the spare connection.
    is_single: bool,
}

impl Connection {
    pub(crate) fn new(location: &Location) -> Self {
        Self {
            location: location.clone(),
            database: None,
            spare: None,
            activity: Activity::None,
            is_single: location.has_single_connection(),
        }
    }

    /// Makes an empty repository where there is none.
    pub(crate) fn create(location: &Location, directory: &mut Directory) -> Result<()> {
        let mut fill = |database: &mut dyn Database| tables::write_directory(database, directory);
        (location.create(&mut fill)).map_err(|error| error.about(location))
    }

    /// Runs `read` on one state of the repository: the snapshot, if one is held.
    pub(crate) fn read<T>(
        &mut self,
        read: impl FnOnce(&mut dyn Database) -> Result<T>,
    ) -> Result<T> {
        if self.activity != Activity::None {
            return self.run(read);
        }
        self.hold_snapshot()?;
        let result = self.run(read);
        self.release();
        result
    }

    /// Until [`Connection::release`], no later commit is seen.
    pub(crate) fn hold_snapshot(&mut self) -> Result<()> {
        self.release();
        self.leave_if_replaced();
        self.activity = Activity::Reading;
        self.begin(|database| database.begin_reading())
    }

    /// Waits until no other connection is writing, and blocks other writers until `commit` or
    /// `unlock`.
    ///
    /// A snapshot is kept if a second connection can be opened. Otherwise later reads see newer
    /// commits, which their callers detect from the directory.
    pub(crate) fn lock(&mut self) -> Result<()> {
        self.unlock();
        self.leave_if_replaced();
        if self.activity == Activity::Reading && self.connect_spare() {
            mem::swap(&mut self.database, &mut self.spare);
            self.activity = Activity::WritingBesideSnapshot;
        } else {
            self.release();
            self.activity = Activity::Writing;
        }
        self.begin(|database| database.begin_writing())?;
        if self.run(|database| database.needs_upgrade())? {
            self.release();
            self.activity = Activity::Writing;
            self.run(|database| database.upgrade())?;
            self.begin(|database| database.begin_writing())?;
        }
        Ok(())
    }

    /// Opens the spare connection if needed, and returns whether there is one. If the server
    /// refuses, this does not ask again until `disconnect`.
    fn connect_spare(&mut self) -> bool {
        if self.spare.is_none() && !self.is_single {
            self.spare = self.location.connect().ok();
            self.is_single = self.spare.is_none();
        }
        self.spare.is_some()
    }

    /// Runs `work` in the transaction that is under way, which ends if `work` fails.
    pub(crate) fn run<T>(
        &mut self,
        work: impl FnOnce(&mut dyn Database) -> Result<T>,
    ) -> Result<T> {
        let unconnected =
            || Error::new(ErrorCode::RepositoryNotAvailable, "there is no connection");
        let database = self.database.as_mut().ok_or_else(unconnected);
        let result = database.and_then(|database| work(database.as_mut()));
        result.map_err(|error| {
            self.roll_back();
            error.about(&self.location)
        })
    }

    /// Ends any snapshot too.
    pub(crate) fn commit(&mut self) -> Result<()> {
        // End the snapshot first, since it would keep SQLite from ever emptying its log.
        if self.activity == Activity::WritingBesideSnapshot {
            self.spare.take_if(|it| it.roll_back().is_err());
            self.activity = Activity::Writing;
        }
        self.run(|database| database.commit())?;
        self.end();
        Ok(())
    }

    /// Rolls back what has been written since `lock`, and returns to any snapshot.
    pub(crate) fn unlock(&mut self) {
        if self.activity != Activity::Reading {
            self.roll_back();
        }
    }

    /// Rolls back every open transaction of the database.
    pub(crate) fn release(&mut self) {
        self.unlock();
        self.roll_back();
    }

    pub(crate) fn disconnect(&mut self) {
        self.release();
        (self.database, self.spare) = (None, None);
        self.is_single = self.location.has_single_connection();
    }

    /// A key for a new entry, which no other writer will get. The key is committed at once.
    pub(crate) fn take_key<E: DirectoryRow>(&mut self, known: &Arc<Directory>) -> Result<u64> {
        self.lock()?;
        let key = self.run(|database| {
            tables::read_directory(database, Some(known))?;
            let key = tables::take_key::<E>(database)?;
            // Nothing is in doubt if this fails: the key is just not used.
            database.commit().map_err(|error| match error.code() {
                ErrorCode::TransactionEndedAbnormally => {
                    Error::new(ErrorCode::RepositoryNotAvailable, "the connection was lost")
                }
                _ => error,
            })?;
            Ok(key)
        })?;
        self.end();
        Ok(key)
    }

    /// Removes the repository, if it is still the one with this identity. The repository may be
    /// damaged.
    pub(crate) fn destroy(&mut self, identity: u128) -> Result<()> {
        self.disconnect();
        self.read(|database| {
            tables::ensure_identity(tables::read_identity(database)?.0, identity)
        })?;
        let destroyed = self.database.take().map_or(Ok(()), Database::destroy);
        destroyed.map_err(|error| error.about(&self.location))
    }

    fn leave_if_replaced(&mut self) {
        if (self.database.iter().chain(&self.spare)).any(|it| !it.is_current()) {
            self.disconnect();
        }
    }

    fn begin(&mut self, begin: fn(&mut dyn Database) -> Result<()>) -> Result<()> {
        // A connection may have been lost while it was idle, so it gets a second chance.
        let began = self.database.as_mut().map(|it| begin(it.as_mut()));
        if matches!(began, Some(Ok(()))) {
            return Ok(());
        }
        self.database = None;
        let connected = match began {
            Some(Err(error)) if error.io_kind() == Some(ErrorKind::TimedOut) => Err(error),
            _ => self.location.connect(),
        };
        let begun = connected.and_then(|mut it| begin(it.as_mut()).map(|()| it));
        self.database = Some(begun.map_err(|error| {
            self.end();
            error.about(&self.location)
        })?);
        Ok(())
    }

    fn roll_back(&mut self) {
        if self.activity != Activity::None {
            self.database.take_if(|it| it.roll_back().is_err());
            self.end();
        }
    }

    /// Notes that the transaction of `database` is over.
    fn end(&mut self) {
        if mem::replace(&mut self.activity, Activity::None) == Activity::WritingBesideSnapshot {
            mem::swap(&mut self.database, &mut self.spare);
            self.activity = Activity::Reading;
        }
    }
}

impl Location {
    fn connect(&self) -> Result<Box<dyn Database>> {
        match &self.0 {
            #[cfg(feature = "sqlite")]
            Target::File(path) => Ok(Box::new(super::sqlite::Sqlite::open(path)?)),
            #[cfg(feature = "postgres")]
            Target::Server(url) => Ok(Box::new(super::postgres::Postgres::connect(url)?)),
            #[allow(unreachable_patterns)]
            _ => Err(self.lacks_feature()),
        }
    }

    fn create(&self, fill: Fill<'_>) -> Result<()> {
        match &self.0 {
            #[cfg(feature = "sqlite")]
            Target::File(path) => super::sqlite::Sqlite::create(path, fill),
            #[cfg(feature = "postgres")]
            Target::Server(url) => super::postgres::Postgres::create(url, fill),
            #[allow(unreachable_patterns)]
            _ => Err(self.lacks_feature()),
        }
    }
}
