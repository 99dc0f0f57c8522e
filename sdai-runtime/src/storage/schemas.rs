//! The rows of schemas.
//!
//! Pages give entities and types by number, and values by position. A schema's row says what those
//! meant to the release that wrote it, so that another release cannot read them as something else.

use std::collections::BTreeSet;

use express_parser::{SchemaSet, Source};

use super::Datum::{Bytes, Integer, Text};
use super::bytes::{Input, Output, checksum};
use super::directory::{Directory, schema_key};
use super::{Database, damaged};
use crate::{Error, ErrorCode, Result, Schema};

/// Stores the schemas that have come into use, and removes those that are no longer used. The
/// `faulty` schemas are removed, and stored again if they are in use.
pub(crate) fn write<'s>(
    database: &mut dyn Database,
    (before, after): (&Directory, &Directory),
    faulty: &[i64],
    candidates: impl Iterator<Item = &'s Schema>,
) -> Result<()> {
    let before = before.schemas().filter(|key| !faulty.contains(key));
    let before: BTreeSet<_> = before.collect();
    let after: BTreeSet<_> = after.schemas().collect();
    for &key in before.difference(&after).chain(faulty) {
        database.execute("DELETE FROM sdai_schemas WHERE id = $1", &[Integer(key)])?;
    }
    let mut missing: BTreeSet<_> = after.difference(&before).copied().collect();
    for schema in candidates {
        let key = (!missing.is_empty()).then(|| schema_key(schema));
        let Some(key) = key.filter(|key| missing.remove(key)) else {
            continue;
        };
        let mut sources = Vec::new();
        sources.list(schema.sources(), |out, source| {
            out.text(source.name());
            out.text(source.text());
        });
        let numbering = numbering(schema);
        let sum = checksum([key], &[schema.name().as_bytes(), &sources, &numbering]);
        let row = [
            Integer(key),
            Text(schema.name()),
            Bytes(&sources),
            Bytes(&numbering),
            Integer(sum.into()),
        ];
        database.execute("INSERT INTO sdai_schemas VALUES ($1, $2, $3, $4, $5)", &row)?;
    }
    Ok(())
}

/// The inner error is about this schema alone. A schema that is `known` is not parsed again.
pub(crate) fn read(
    database: &mut dyn Database,
    key: i64,
    known: Option<&Schema>,
) -> Result<Result<Schema>> {
    let mut schema = Err(damaged("a schema is missing"));
    let sql = "SELECT name, sources, numbering, checksum FROM sdai_schemas WHERE id = $1";
    database.query(sql, &[Integer(key)], &mut |row| {
        schema = match *row {
            [Text(name), Bytes(sources), Bytes(numbering), Integer(sum)]
                if sum == checksum([key], &[name.as_bytes(), sources, numbering]).into() =>
            {
                let parsed = known.map_or_else(|| parse(name, sources), |known| Ok(known.clone()));
                parsed.and_then(|schema| ensure_numbering(schema, numbering))
            }
            _ => Err(damaged("a schema does not match its checksum")),
        };
        Ok(())
    })?;
    Ok(schema)
}

fn parse(name: &str, sources: &[u8]) -> Result<Schema> {
    let source = |input: &mut Input<'_>| Ok(Source::new(input.text()?, input.string()?));
    let parsed = SchemaSet::parse(Input(sources).list(source)?).schema(name);
    parsed.map(Schema::from).map_err(|cause| {
        let message = format!("this release cannot read the stored schema {name}: {cause}");
        Error::new(ErrorCode::SchemaNotDefined, message)
    })
}

fn ensure_numbering(schema: Schema, stored: &[u8]) -> Result<Schema> {
    if numbering(&schema) == stored {
        return Ok(schema);
    }
    let message = format!(
        "the stored schema {} had other entities, types or attributes for the release that wrote it: export with that one",
        schema.name()
    );
    Err(Error::new(ErrorCode::SchemaNotDefined, message))
}

/// The name behind each number and position.
fn numbering(schema: &Schema) -> Vec<u8> {
    let mut out = Vec::new();
    let mut entities: Vec<_> = schema.entities().collect();
    entities.sort_by_key(|entity| entity.id());
    out.list(&entities, |out, entity| {
        out.count(entity.id().index());
        out.text(&entity.name().to_ascii_uppercase());
        out.list(entity.ancestry(), |out, id| out.count(id.index()));
        let attributes = entity.attributes().iter();
        let stored: Vec<_> = attributes.filter(|it| it.position().is_some()).collect();
        out.list(&stored, |out, it| out.text(&it.name().to_ascii_uppercase()));
    });
    let mut types: Vec<_> = schema.types().collect();
    types.sort_by_key(|defined| defined.id());
    out.list(&types, |out, defined| {
        out.count(defined.id().index());
        out.text(&defined.name().to_ascii_uppercase());
    });
    out
}
