//! What a record's keyword means when the schema has no entity of that name: a short name, or an
//! entity that exporters carry over from a draft or from another protocol.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use express_parser::{Entity, Schema, Source, Supplement};

const SHORT_NAMES: &str = include_str!("../../data/short-names.tsv");

static CARRIED_OVER: Mutex<Option<Arc<Supplement>>> = Mutex::new(None);

/// Adds the carried-over entities to a schema that can take them.
pub(super) fn with_carried_over(schema: Schema) -> Schema {
    let parse = || {
        let source = Source::new(
            "carried-over.exp",
            include_str!("../../data/carried-over.exp"),
        );
        Arc::new(Supplement::parse(source).expect("the file has no syntax error"))
    };
    let supplement = carried_over().get_or_insert_with(parse).clone();
    supplement.add_to(schema)
}

/// Frees the parsed carried-over entities. They are parsed again if they are needed.
pub(crate) fn release_carried_over() {
    *carried_over() = None;
}

fn carried_over() -> MutexGuard<'static, Option<Arc<Supplement>>> {
    CARRIED_OVER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The entity, of the schema or carried over, whose short name is this keyword in upper case.
pub(crate) fn by_short_name<'s>(schema: &'s Schema, keyword: &str) -> Option<&'s Entity> {
    let start = format!("\n{keyword}\t");
    let at = memchr::memmem::find(SHORT_NAMES.as_bytes(), start.as_bytes())?;
    let name = SHORT_NAMES[at + start.len()..].lines().next()?;
    schema
        .find_entity(name)
        .or_else(|| schema.find_supplementary(name))
}
