//! Repositories in databases: the stored format, and the two databases that hold it.
//!
//! This module knows stores and bytes, and nothing of sessions. docs/repositories.md describes the
//! format, which every later release must read.

mod bytes;
mod connection;
pub(crate) mod directory;
mod instances;
mod metadata;
pub(crate) mod pages;
#[cfg(feature = "postgres")]
mod postgres;
pub(crate) mod schemas;
#[cfg(feature = "sqlite")]
mod sqlite;
pub(crate) mod tables;

use std::fmt::Display;

pub(crate) use self::connection::Connection;
use self::pages::Page;
use crate::{Error, ErrorCode, Result};

/// How long a writer waits for its turn.
const PATIENCE: std::time::Duration = std::time::Duration::from_secs(60);

/// A parameter of a statement, or a column of a row.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Datum<'a> {
    Integer(i64),
    Text(&'a str),
    Bytes(&'a [u8]),
}

/// Takes the rows of a query, one at a time.
type Rows<'f> = &'f mut dyn FnMut(&[Datum<'_>]) -> Result<()>;

/// All that differs between databases. Both run the same statements, whose parameters are `$1`,
/// `$2` and so on, in that order.
pub(crate) trait Database: Send {
    /// False once a new connection would reach something else.
    fn is_current(&self) -> bool {
        true
    }

    /// Starts a transaction that sees one state of the database, and holds up no writer.
    fn begin_reading(&mut self) -> Result<()>;

    /// Starts a transaction once no other connection is writing.
    fn begin_writing(&mut self) -> Result<()>;

    /// Whether tables that an earlier release made cannot be written as they are. Called after
    /// `begin_writing`.
    fn needs_upgrade(&mut self) -> Result<bool> {
        Ok(false)
    }

    /// Makes such tables writable, in a transaction of its own. No snapshot may be held meanwhile.
    fn upgrade(&mut self) -> Result<()> {
        Ok(())
    }

    /// Returns once the transaction is on the disk.
    fn commit(&mut self) -> Result<()>;

    fn roll_back(&mut self) -> Result<()>;

    fn query(&mut self, sql: &'static str, parameters: &[Datum<'_>], rows: Rows<'_>) -> Result<()>;

    /// Adds pages in bulk.
    fn insert_pages(&mut self, model: i64, revision: i64, pages: &[Page]) -> Result<()>;

    /// Removes the repository, and nothing else.
    fn destroy(self: Box<Self>) -> Result<()>;

    fn execute(&mut self, sql: &'static str, parameters: &[Datum<'_>]) -> Result<()> {
        self.query(sql, parameters, &mut |_| Ok(()))
    }
}

#[cold]
fn damaged(fault: impl Display) -> Error {
    Error::new(ErrorCode::System, format!("it is damaged: {fault}"))
}

/// The error for a conflict: another writer committed first.
pub(crate) fn conflict(what: impl Display) -> Error {
    let message = format!("conflict: another writer has {what}");
    Error::new(ErrorCode::TransactionNotAvailable, message)
}

/// Writes the first row of a repository whose tables have just been made.
type Fill<'f> = &'f mut dyn FnMut(&mut dyn Database) -> Result<()>;
