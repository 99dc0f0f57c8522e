//! The tables of formats 1 and 2, and every statement that reads or writes them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Datum::{Bytes, Integer, Text};
use super::bytes::{Input, Output, checksum, malformed};
use super::directory::{Directory, DirectoryRow, Equivalence, Title};
use super::pages::Page;
use super::{Database, Datum, damaged, metadata};
use crate::{Error, ErrorCode, Result};

/// Format 2 is format 1 with equivalences at the end of the repository's details. A repository that
/// has none is written as format 1, so that earlier releases can still share it.
const NEWEST_FORMAT: i64 = 2;

/// Both databases take these types, though SQLite has its own names for them.
pub(super) const CREATE: &str = "
CREATE TABLE sdai_repository (format BIGINT NOT NULL, identity TEXT NOT NULL, name TEXT NOT NULL,
    revision BIGINT NOT NULL, details BYTEA NOT NULL, checksum BIGINT NOT NULL);
CREATE TABLE sdai_counters (name TEXT PRIMARY KEY, last_id BIGINT NOT NULL);
CREATE TABLE sdai_schemas (id BIGINT PRIMARY KEY, name TEXT NOT NULL, sources BYTEA NOT NULL,
    numbering BYTEA NOT NULL, checksum BIGINT NOT NULL);
CREATE TABLE sdai_models (id BIGINT PRIMARY KEY, name TEXT NOT NULL, schema_id BIGINT NOT NULL,
    revision BIGINT NOT NULL, details BYTEA NOT NULL, checksum BIGINT NOT NULL);
CREATE TABLE sdai_schema_instances (id BIGINT PRIMARY KEY, name TEXT NOT NULL, schema_id BIGINT NOT NULL,
    revision BIGINT NOT NULL, details BYTEA NOT NULL, checksum BIGINT NOT NULL);
CREATE TABLE sdai_pages (model_id BIGINT NOT NULL, number BIGINT NOT NULL, revision BIGINT NOT NULL,
    checksum BIGINT NOT NULL, data BYTEA NOT NULL, PRIMARY KEY (model_id, number));
INSERT INTO sdai_counters VALUES ('model', 0), ('schema instance', 0);";

pub(super) const DROP: &str = "
DROP TABLE sdai_repository; DROP TABLE IF EXISTS sdai_counters; DROP TABLE IF EXISTS sdai_schemas;
DROP TABLE IF EXISTS sdai_models; DROP TABLE IF EXISTS sdai_schema_instances;
DROP TABLE IF EXISTS sdai_pages;";

/// The format, if this release knows it. Every format keeps this one column.
pub(super) fn check_format(database: &mut dyn Database) -> Result<i64> {
    let mut formats = Vec::new();
    database.query("SELECT format FROM sdai_repository", &[], &mut |row| {
        let &[Integer(format)] = row else {
            return Err(malformed());
        };
        formats.push(format);
        Ok(())
    })?;
    match formats[..] {
        [known @ 1..=NEWEST_FORMAT] => Ok(known),
        [newer] if newer > NEWEST_FORMAT => {
            let message = format!(
                "it has format {newer}, and sdai-runtime {} knows none above {NEWEST_FORMAT}: use a later release",
                env!("CARGO_PKG_VERSION")
            );
            Err(Error::new(ErrorCode::RepositoryNotAvailable, message))
        }
        _ => Err(damaged("it does not say which format it has")),
    }
}

/// The identity and the name, which a damaged repository may still have.
pub(crate) fn read_identity(database: &mut dyn Database) -> Result<(u128, String)> {
    check_format(database)?;
    let mut found = None;
    database.query(
        "SELECT identity, name FROM sdai_repository",
        &[],
        &mut |row| {
            if let &[Text(identity), Text(name)] = row {
                found = u128::from_str_radix(identity, 16)
                    .ok()
                    .zip(Some(name.to_owned()));
            }
            Ok(())
        },
    )?;
    found.ok_or_else(malformed)
}

pub(super) fn ensure_identity(found: u128, expected: u128) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    let message = "another repository has taken its place: unlink it, and link that one";
    Err(Error::new(ErrorCode::NoSuchRepository, message))
}

/// The directory as the transaction sees it. Only one row is read if the directory is still the
/// `known` one.
pub(crate) fn read_directory(
    database: &mut dyn Database,
    known: Option<&Arc<Directory>>,
) -> Result<Arc<Directory>> {
    let format = check_format(database)?;
    let mut found = None;
    let sql = "SELECT identity, name, revision, details, checksum FROM sdai_repository";
    database.query(sql, &[], &mut |row| {
        let &[
            Text(identity),
            Text(name),
            Integer(revision),
            Bytes(details),
            Integer(sum),
        ] = row
        else {
            return Err(malformed());
        };
        let identity = u128::from_str_radix(identity, 16).map_err(|_| malformed())?;
        let input = &mut Input(details);
        found = Some(Directory {
            revision,
            changed_at: input.time()?,
            header: metadata::read_header(input)?,
            equivalences: match format {
                1 => Vec::new(),
                _ => input.list(Equivalence::read)?,
            },
            checksum: sum.try_into().map_err(|_| malformed())?,
            ..Directory::new(identity, name)
        });
        Ok(())
    })?;
    let mut directory = found.ok_or_else(malformed)?;
    let mark = |it: &Directory| (it.identity, it.revision, it.checksum);
    if let Some(known) = known.filter(|known| mark(known) == mark(&directory)) {
        return Ok(known.clone());
    }
    directory.models = read_entries(database)?;
    directory.schema_instances = read_entries(database)?;
    if seal(&directory)?.1 != directory.checksum {
        return Err(damaged("its list of contents does not match its checksum"));
    }
    if let Some(known) = known {
        ensure_identity(directory.identity, known.identity)?;
    }
    Ok(Arc::new(directory))
}

fn read_entries<E: DirectoryRow>(database: &mut dyn Database) -> Result<BTreeMap<u64, E>> {
    let mut entries = BTreeMap::new();
    database.query(E::SELECT, &[], &mut |row| {
        let &[
            Integer(key),
            Text(name),
            Integer(schema),
            Integer(revision),
            Bytes(details),
            Integer(sum),
        ] = row
        else {
            return Err(malformed());
        };
        if sum != checksum([key, schema, revision], &[name.as_bytes(), details]).into() {
            let noun = E::NOUN;
            return Err(damaged(format!(
                "the row of {noun} {key} does not match its checksum"
            )));
        }
        let title = Title {
            name: name.to_owned(),
            schema,
            revision,
        };
        entries.insert(key as u64, E::read(title, details)?);
        Ok(())
    })?;
    Ok(entries)
}

/// The details of the repository's row, and the checksum of the whole directory.
fn seal(directory: &Directory) -> Result<(Vec<u8>, u32)> {
    let mut details = Vec::new();
    details.time(directory.changed_at);
    metadata::write_header(&mut details, &directory.header)?;
    if !directory.equivalences.is_empty() {
        details.list(&directory.equivalences, Equivalence::write);
    }
    let models = directory.models.iter().map(|(&key, it)| it.checksum(key));
    let instances = directory.schema_instances.iter();
    let entries = models.chain(instances.map(|(&key, it)| it.checksum(key)));
    let integers = std::iter::once(directory.revision).chain(entries.map(i64::from));
    let identity = directory.identity.to_be_bytes();
    let sum = checksum(integers, &[&identity, directory.name.as_bytes(), &details]);
    Ok((details, sum))
}

/// Writes the row of the repository. The rows of its entries must be written first.
pub(crate) fn write_directory(
    database: &mut dyn Database,
    directory: &mut Directory,
) -> Result<()> {
    let details;
    (details, directory.checksum) = seal(directory)?;
    let identity = format!("{:032x}", directory.identity);
    database.execute("DELETE FROM sdai_repository", &[])?;
    database.execute(
        "INSERT INTO sdai_repository VALUES ($1, $2, $3, $4, $5, $6)",
        &[
            Integer(if directory.equivalences.is_empty() {
                1
            } else {
                2
            }),
            Text(&identity),
            Text(&directory.name),
            Integer(directory.revision),
            Bytes(&details),
            Integer(directory.checksum.into()),
        ],
    )
}

/// Adds, replaces or removes a row.
pub(crate) fn write_entry<E: DirectoryRow>(
    database: &mut dyn Database,
    key: u64,
    entry: Option<&E>,
) -> Result<()> {
    database.execute(E::DELETE, &[Integer(key as i64)])?;
    let Some(entry) = entry else {
        return Ok(());
    };
    let title = entry.title();
    database.execute(
        E::INSERT,
        &[
            Integer(key as i64),
            Text(&title.name),
            Integer(title.schema),
            Integer(title.revision),
            Bytes(&entry.details()),
            Integer(entry.checksum(key).into()),
        ],
    )
}

/// A key that no entry of this kind has ever been given.
pub(super) fn take_key<E: DirectoryRow>(database: &mut dyn Database) -> Result<u64> {
    let mut key = None;
    let sql = "UPDATE sdai_counters SET last_id = last_id + 1 WHERE name = $1 RETURNING last_id";
    database.query(sql, &[Text(E::NOUN)], &mut |row| {
        if let &[Integer(taken @ 1..)] = row {
            key = Some(taken as u64);
        }
        Ok(())
    })?;
    key.ok_or_else(|| damaged("a counter is missing"))
}

/// Gives `take` the number, data and checksum of each page written after a revision, in order.
/// The inner error is about this model alone, and leaves the transaction as it was.
pub(crate) fn read_pages(
    database: &mut dyn Database,
    model: u64,
    after: i64,
    mut take: impl FnMut(usize, &[u8], u32) -> Result<()>,
) -> Result<Result<()>> {
    let sql = "SELECT number, checksum, data FROM sdai_pages \
               WHERE model_id = $1 AND revision > $2 ORDER BY number";
    let parameters = [Integer(model as i64), Integer(after)];
    let mut page = |row: &[Datum<'_>]| {
        let &[Integer(number), Integer(stored), Bytes(data)] = row else {
            return Err(malformed());
        };
        let sum = Page::checksum_of(model, number as usize, data);
        if stored != sum.into() {
            let fault = format!("page {number} of model {model} does not match its checksum");
            return Err(damaged(fault));
        }
        take(number as usize, data, sum)
    };
    let mut outcome = Ok(());
    database.query(sql, &parameters, &mut |row| {
        if outcome.is_ok() {
            outcome = page(row);
        }
        Ok(())
    })?;
    Ok(outcome)
}

/// The pages written after a revision. If one is damaged, none is returned, so that catching up
/// fails and a full reload reports the damage.
pub(crate) fn read_changed_pages(
    database: &mut dyn Database,
    model: u64,
    after: i64,
) -> Result<Vec<Page>> {
    let mut pages = Vec::new();
    let outcome = read_pages(database, model, after, |number, data, checksum| {
        pages.push(Page {
            number,
            data: data.to_vec(),
            checksum,
        });
        Ok(())
    })?;
    Ok(outcome.map(|()| pages).unwrap_or_default())
}

/// Writes pages of a model that had `stored` pages before.
pub(crate) fn write_pages(
    database: &mut dyn Database,
    (model, stored): (u64, u64),
    revision: i64,
    pages: &[Page],
) -> Result<()> {
    let replaced = &pages[..pages.partition_point(|page| (page.number as u64) < stored)];
    for run in replaced.chunk_by(|page, next| page.number + 1 == next.number) {
        let first = run[0].number as i64;
        database.execute(
            "DELETE FROM sdai_pages WHERE model_id = $1 AND number >= $2 AND number < $3",
            &[model as i64, first, first + run.len() as i64].map(Integer),
        )?;
    }
    database.insert_pages(model as i64, revision, pages)
}

pub(crate) fn delete_pages(database: &mut dyn Database, model: u64) -> Result<()> {
    let sql = "DELETE FROM sdai_pages WHERE model_id = $1";
    database.execute(sql, &[Integer(model as i64)])
}
