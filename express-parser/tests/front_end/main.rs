//! The front end, through its public API.

mod bodies;
mod corpus;
mod diagnostics;
mod encodings;
mod exercise;
mod interfaces;
mod limits;
mod long_form;
mod mistakes;
mod model;
mod parallel;
mod printing;
mod properties;

use std::path::{Path, PathBuf};

use express_parser::{Entity, EntityId, Schema, SchemaSet, Source};

fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures")
}

/// A set in which there is nothing to report.
fn flawless(text: &str) -> SchemaSet {
    let set = SchemaSet::parse([Source::new("test.exp", text.to_owned())]);
    if let Some(diagnostic) = set.check().first() {
        panic!("{diagnostic}");
    }
    set
}

/// A flawless schema with these declarations.
fn schema_of(declarations: &str) -> Schema {
    flawless(&format!("SCHEMA test;\n{declarations}\nEND_SCHEMA;"))
        .main_schema()
        .unwrap()
}

fn entity<'a>(schema: &'a Schema, name: &str) -> &'a Entity {
    schema
        .find_entity(name)
        .unwrap_or_else(|| panic!("no entity {name}"))
}

fn names<'a>(schema: &'a Schema, entities: &[EntityId]) -> Vec<&'a str> {
    entities
        .iter()
        .map(|&id| schema.entity(id).name())
        .collect()
}
