//! The way to one repository. It connects when it must, and again after a failure.

use std::sync::Arc;

use super::catalogue::{Catalogue, Entry};
use super::{Database, Location, tables};
use crate::{Error, ErrorCode, Result};

pub(crate) struct Connection {
    location: Location,
    database: Option<Box<dyn Database>>,
    /// Whether a transaction of the database is under way.
    is_busy: bool,
    /// Takes keys, which must be committed at once, while the other holds a snapshot.
    spare: Option<Box<Connection>>,
}

impl Connection {
    pub(crate) fn new(location: &Location) -> Self {
        Self {
            location: location.clone(),
            database: None,
            is_busy: false,
            spare: None,
        }
    }

    /// Makes an empty repository where there is none.
    pub(crate) fn create(location: &Location, catalogue: &mut Catalogue) -> Result<()> {
        let mut fill = |database: &mut dyn Database| tables::write_catalogue(database, catalogue);
        (location.create(&mut fill)).map_err(|error| error.about(location))
    }

    /// Runs `read` on one state of the repository: the snapshot, if one is held.
    pub(crate) fn read<T>(
        &mut self,
        read: impl FnOnce(&mut dyn Database) -> Result<T>,
    ) -> Result<T> {
        if self.is_busy {
            return self.run(read);
        }
        self.hold_snapshot()?;
        let result = self.run(read);
        self.release();
        result
    }

    /// From its first read until [`Connection::release`], no commit is seen.
    pub(crate) fn hold_snapshot(&mut self) -> Result<()> {
        self.begin(|database| database.begin_reading())
    }

    /// Waits until no other writes, and keeps the others waiting until `commit` or `release`.
    pub(crate) fn lock(&mut self) -> Result<()> {
        self.begin(|database| database.begin_writing())
    }

    /// Runs `work` in the transaction that is under way, which ends if `work` fails.
    pub(crate) fn run<T>(
        &mut self,
        work: impl FnOnce(&mut dyn Database) -> Result<T>,
    ) -> Result<T> {
        let result = match &mut self.database {
            Some(database) => work(database.as_mut()),
            None => Err(Error::new(
                ErrorCode::RepositoryNotAvailable,
                "there is no connection",
            )),
        };
        result.map_err(|error| {
            self.release();
            error.about(&self.location)
        })
    }

    pub(crate) fn commit(&mut self) -> Result<()> {
        self.run(|database| database.commit())?;
        self.is_busy = false;
        Ok(())
    }

    /// Ends any transaction of the database, and keeps nothing of it.
    pub(crate) fn release(&mut self) {
        if std::mem::take(&mut self.is_busy) {
            self.database.take_if(|it| it.roll_back().is_err());
        }
    }

    pub(crate) fn disconnect(&mut self) {
        *self = Self::new(&self.location);
    }

    /// A key for a new entry, which no other writer will get.
    pub(crate) fn take_key<E: Entry>(&mut self, known: &Arc<Catalogue>) -> Result<u64> {
        if self.is_busy {
            let spare = (self.spare).get_or_insert_with(|| Self::new(&self.location).into());
            return spare.take_key::<E>(known);
        }
        self.lock()?;
        let key = self.run(|database| {
            tables::read_catalogue(database, Some(known))?;
            tables::take_key::<E>(database)
        })?;
        // Nothing is in doubt if this fails: the key is just not used.
        self.commit().map_err(|error| match error.code() {
            ErrorCode::TransactionEndedAbnormally => {
                let message = "the connection was lost";
                Error::new(ErrorCode::RepositoryNotAvailable, message).about(&self.location)
            }
            _ => error,
        })?;
        Ok(key)
    }

    /// Removes the repository, if it is still the `known` one.
    pub(crate) fn destroy(&mut self, known: &Arc<Catalogue>) -> Result<()> {
        self.disconnect();
        self.read(|database| tables::read_catalogue(database, Some(known)))?;
        let destroyed = self.database.take().map_or(Ok(()), Database::destroy);
        destroyed.map_err(|error| error.about(&self.location))
    }

    fn begin(&mut self, begin: fn(&mut dyn Database) -> Result<()>) -> Result<()> {
        self.release();
        // A connection may have been lost while it was idle, so it gets a second chance.
        let began = self.database.as_mut().map(|it| begin(it.as_mut()));
        if !matches!(began, Some(Ok(()))) {
            self.database = None;
            let connected = match began {
                Some(Err(error)) if error.io_kind() == Some(std::io::ErrorKind::TimedOut) => {
                    Err(error)
                }
                _ => self.location.connect(),
            };
            let begun = connected.and_then(|mut it| begin(it.as_mut()).map(|()| it));
            self.database = Some(begun.map_err(|error| error.about(&self.location))?);
        }
        self.is_busy = true;
        Ok(())
    }
}
