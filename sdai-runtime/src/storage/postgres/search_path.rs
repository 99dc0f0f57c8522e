//! Which schema of the database holds the repository.

use postgres::Client;
use postgres::types::Type;

use super::errors::failure;
use crate::{Error, ErrorCode, Result};

/// Reads the search path as the server does. `current_schema()` would pass over a schema that the
/// role may not use, and so lead to another repository.
const FIRST_OF_THE_PATH: &str = r#"
SELECT nspname::text, has_schema_privilege(pg_namespace.oid, 'USAGE')
FROM regexp_matches(current_setting('search_path'), '"((?:[^"]|"")*)"|([^,[:space:]]+)', 'g')
        WITH ORDINALITY AS path (spelling, place),
    coalesce(replace(spelling[1], '""', '"'), lower(spelling[2] COLLATE "C")) AS entry,
    pg_catalog.pg_namespace
WHERE nspname = CASE entry WHEN '$user' THEN current_user ELSE entry::name END
ORDER BY place LIMIT 1"#;

const NAMED: &str = "SELECT nspname::text, has_schema_privilege(oid, 'USAGE')
FROM pg_catalog.pg_namespace WHERE nspname = $1::name";

/// The schema with this name, or else the first of the search path that exists, as an identifier.
pub(super) fn choose(client: &mut Client, name: Option<&str>) -> Result<String> {
    let found = match name {
        Some(name) => client.query_typed_opt(NAMED, &[(&name, Type::TEXT)]),
        None => client.query_typed_opt(FIRST_OF_THE_PATH, &[]),
    };
    let row = found.map_err(failure)?.ok_or_else(|| {
        let message = name.map_or_else(
            || "the database holds no repository: no schema of the search path exists".to_owned(),
            |name| format!("the database has no schema `{name}`"),
        );
        Error::new(ErrorCode::NoSuchRepository, message)
    })?;
    let name: &str = row.try_get(0).map_err(failure)?;
    if !row.try_get::<_, bool>(1).map_err(failure)? {
        let message = format!(
            "the role lacks USAGE on the schema `{name}`: grant it, or name another with ?schema=NAME"
        );
        let error = Error::new(ErrorCode::RepositoryNotAvailable, message);
        return Err(error.with_io_kind(std::io::ErrorKind::PermissionDenied));
    }
    Ok(format!("\"{}\"", name.replace('"', "\"\"")))
}
