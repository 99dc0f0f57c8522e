//! What a record's keyword means when the schema has no entity of that name: a short name, or an
//! entity that exporters carry over from a draft or from another protocol.

use std::sync::LazyLock;

use express_parser::{Entity, Schema, Source, Supplement};

const SHORT_NAMES: &str = include_str!("../../data/short-names.tsv");

static CARRIED_OVER: LazyLock<Supplement> = LazyLock::new(|| {
    let source = Source::new(
        "carried-over.exp",
        include_str!("../../data/carried-over.exp"),
    );
    Supplement::parse(source).expect("the file has no syntax error")
});

/// Adds the carried-over entities to a schema that can take them.
pub(super) fn with_carried_over(schema: Schema) -> Schema {
    CARRIED_OVER.add_to(schema)
}

/// The entity, of the schema or carried over, whose short name is this keyword in upper case.
pub(crate) fn by_short_name<'s>(schema: &'s Schema, keyword: &str) -> Option<&'s Entity> {
    static ROWS: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
        super::rows(SHORT_NAMES)
            .map(|[short, long]| (short, long))
            .collect()
    });
    let at = ROWS.binary_search_by_key(&keyword, |row| row.0).ok()?;
    let name = ROWS[at].1;
    schema
        .find_entity(name)
        .or_else(|| schema.find_supplementary(name))
}
