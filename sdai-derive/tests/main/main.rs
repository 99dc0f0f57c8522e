//! The macros, used as an application would use them.

#[cfg(feature = "express")]
mod inline;
mod optional;
mod reading;
mod users;
mod writing;

use sdai_runtime::part21::ReadOptions;
use sdai_runtime::{Model, Schema};

#[cfg(feature = "express")]
#[test]
fn mistakes_are_compile_errors_at_their_place() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}

fn workshop() -> Model {
    let folder = sdai_test_support::workspace_root().join("schemas");
    let schema = Schema::load(folder.join("workshop.exp")).unwrap();
    read(
        &schema,
        &std::fs::read_to_string(folder.join("workshop.stp")).unwrap(),
    )
}

/// A model of a schema with these declarations.
fn model(declarations: &str, data: &str) -> Model {
    let schema = Schema::parse(&format!("SCHEMA s; {declarations} END_SCHEMA;")).unwrap();
    let file = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('S'));ENDSEC;DATA;{data}ENDSEC;END-ISO-10303-21;"
    );
    read(&schema, &file)
}

fn read(schema: &Schema, file: &str) -> Model {
    let reader = ReadOptions::new().open_reader(file.as_bytes(), "test.stp");
    reader.unwrap().read(schema).unwrap()
}
