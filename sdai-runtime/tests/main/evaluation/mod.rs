//! Expressions, derived attributes and validation.

mod closures;
mod corners;
mod corpus;
mod derived;
mod errata;
mod expressions;
mod faults;
mod joins;
mod limits;
mod modules;
mod reports;
mod rules;
mod shortcuts;
mod threads;
mod trails;
mod user_rules;

use sdai_runtime::part21::ReadOptions;
use sdai_runtime::{Finding, Model, Schema};

/// The schema with these declarations, called `test`.
fn schema(declarations: &str) -> Schema {
    Schema::parse(&format!("SCHEMA test; {declarations} END_SCHEMA;")).unwrap()
}

/// A model of these instances, the first of which is on line 2.
fn model(schema: &Schema, instances: &str) -> Model {
    model_named(
        schema,
        &format!("'{}'", schema.name().to_uppercase()),
        instances,
    )
}

/// As [`model`], with these entries in FILE_SCHEMA.
fn model_named(schema: &Schema, entries: &str, instances: &str) -> Model {
    let file = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(({entries}));ENDSEC;DATA;\n{instances}\nENDSEC;END-ISO-10303-21;"
    );
    read(schema, file.as_bytes())
}

fn read(schema: &Schema, file: &[u8]) -> Model {
    let reader = ReadOptions::new()
        .any_schema(true)
        .open_reader(file, "test.stp");
    reader.unwrap().read(schema).unwrap()
}

fn lines(findings: &[Finding]) -> Vec<String> {
    findings.iter().map(Finding::to_string).collect()
}
