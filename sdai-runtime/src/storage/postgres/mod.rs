//! A repository in a PostgreSQL database: the tables in one of its schemas.

mod connect;
mod errors;
mod hosts;
mod passfile;
mod search_path;
mod service;
mod settings;
mod tls;

use postgres::binary_copy::BinaryCopyInWriter;
use postgres::error::SqlState;
use postgres::fallible_iterator::FallibleIterator;
use postgres::types::{ToSql, Type};
use postgres::{Client, Row};

use self::errors::{describe, failure, is_lost, unavailable};
use self::settings::Settings;
use super::bytes::malformed;
use super::pages::Page;
use super::{Database, Datum, PATIENCE, Rows, tables};
use crate::location::url::Url;
use crate::storage::Fill;
use crate::{Error, ErrorCode, Result};

/// The table has no primary key, and a publication needs some way to tell which row is deleted.
const SET_REPLICA_IDENTITY: &str = "ALTER TABLE sdai_repository REPLICA IDENTITY FULL";

const LACKS_REPLICA_IDENTITY: &str = "
SELECT CASE WHEN relreplident = 'f' OR pg_get_replica_identity_index(oid) IS NOT NULL THEN false
    ELSE EXISTS (SELECT FROM pg_publication_tables JOIN pg_publication USING (pubname)
        WHERE pubdelete AND schemaname = current_schema() AND tablename = relname) END
FROM pg_class WHERE oid = 'sdai_repository'::regclass";

pub(super) struct Postgres {
    client: Client,
    /// As a quoted identifier.
    schema: String,
}

impl Postgres {
    pub(super) fn connect(url: &Url) -> Result<Self> {
        let mut client = connect::connect(&Settings::gather(url)?)?;
        let schema = search_path::choose(&mut client, url.setting("schema"))?;
        Ok(Self { client, schema })
    }

    pub(super) fn create(url: &Url, fill: Fill<'_>) -> Result<()> {
        let mut database = Self::connect(url)?;
        database.begin("READ WRITE", "")?;
        let created = database.client.batch_execute(tables::CREATE);
        created.map_err(|cause| match cause.code() {
            Some(&SqlState::DUPLICATE_TABLE | &SqlState::UNIQUE_VIOLATION) => {
                let message = format!("there is a repository already: {}", describe(&cause));
                Error::new(ErrorCode::DuplicateRepository, message)
            }
            _ => failure(cause),
        })?;
        // Compressing pages would take longer than all the rest of an import.
        database.batch("ALTER TABLE sdai_pages ALTER data SET STORAGE EXTERNAL")?;
        database.batch(SET_REPLICA_IDENTITY)?;
        fill(&mut database)?;
        database.commit()
    }

    /// Narrows the search path to one schema, since another may hold another repository.
    fn begin(&mut self, mode: &'static str, then: &'static str) -> Result<()> {
        let (patience, schema) = (PATIENCE.as_millis(), &self.schema);
        self.batch(&format!(
            "BEGIN {mode}; SET LOCAL lock_timeout = {patience}; SET LOCAL search_path = {schema}; {then}"
        ))
    }

    fn batch(&mut self, sql: &str) -> Result<()> {
        self.client.batch_execute(sql).map_err(failure)
    }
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

    fn needs_upgrade(&mut self) -> Result<bool> {
        let row = self.client.query_typed_one(LACKS_REPLICA_IDENTITY, &[]);
        row.and_then(|row| row.try_get(0)).map_err(failure)
    }

    fn upgrade(&mut self) -> Result<()> {
        // It waits for readers to finish, and holds up all who come after it. So each wait is short.
        let mut tries = 1..10;
        loop {
            self.begin("READ WRITE", "SET LOCAL lock_timeout = 1000")?;
            let Err(cause) = self.client.batch_execute(SET_REPLICA_IDENTITY) else {
                return self.batch("COMMIT");
            };
            self.roll_back()?;
            if cause.code() != Some(&SqlState::LOCK_NOT_AVAILABLE) || tries.next().is_none() {
                let message = format!(
                    "a publication has the table sdai_repository, which lacks a replica identity ({}). \
                     While no one reads it, its owner must commit once, or run: {SET_REPLICA_IDENTITY}",
                    describe(&cause)
                );
                return Err(Error::new(ErrorCode::RepositoryNotAvailable, message));
            }
        }
    }

    fn commit(&mut self) -> Result<()> {
        self.client.batch_execute("COMMIT").map_err(|cause| {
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
        let mut found = self
            .client
            .query_typed_raw(sql, parameters)
            .map_err(failure)?;
        while let Some(row) = found.next().map_err(failure)? {
            let columns = (0..row.len()).map(|at| column(&row, at).ok_or_else(malformed));
            rows(&columns.collect::<Result<Vec<_>>>()?)?;
        }
        Ok(())
    }

    fn insert_pages(&mut self, model: i64, revision: i64, pages: &[Page]) -> Result<()> {
        let mut copy = || {
            let sink = self
                .client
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
        let dropped = self.client.batch_execute(tables::DROP);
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
