//! Graph edits on a model that has no session.

mod cascade;
mod copies;
mod lookup;
mod substitute;

use std::sync::LazyLock;

use sdai_runtime::part21::{ReadOptions, WriteOptions};
use sdai_runtime::{InstanceId, Model, Result, Schema, Value};

const DECLARATIONS: &str = "SCHEMA s;
    TYPE label = STRING; END_TYPE;
    TYPE crowd = SET OF node; END_TYPE;
    TYPE anything = SELECT (label, crowd, node); END_TYPE;
    TYPE colour = ENUMERATION OF (red, green); END_TYPE;
    ENTITY node; END_ENTITY;
    ENTITY link SUBTYPE OF (node); next : OPTIONAL node; END_ENTITY;
    ENTITY ring SUBTYPE OF (link); SELF\\link.next : OPTIONAL ring; END_ENTITY;
    ENTITY row SUBTYPE OF (node); members : LIST OF node; END_ENTITY;
    ENTITY note SUBTYPE OF (node); about : anything; END_ENTITY;
    ENTITY part SUBTYPE OF (node); code : STRING; size : OPTIONAL REAL;
    DERIVE twice : REAL := 2 * size;
    UNIQUE code; END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); paint : OPTIONAL colour; END_ENTITY;
    ENTITY whole SUBTYPE OF (part); SELF\\part.size : INTEGER; END_ENTITY;
    ENTITY stock SUBTYPE OF (part); DERIVE SELF\\part.code : STRING := 'stock'; END_ENTITY;
    ENTITY kit; main : part; END_ENTITY;
    ENTITY idea ABSTRACT SUBTYPE OF (node); END_ENTITY;
    END_SCHEMA;";

static SCHEMA: LazyLock<Schema> = LazyLock::new(|| Schema::parse(DECLARATIONS).unwrap());

fn model(data: &str) -> Model {
    model_with("", data)
}

/// `sections` stand between the header and the data.
fn model_with(sections: &str, data: &str) -> Model {
    let file = crate::exchange_file(sections, data);
    let reader = ReadOptions::new().open_reader(file.as_bytes(), "test.stp");
    reader.unwrap().read(&SCHEMA).unwrap()
}

fn file(model: &Model) -> String {
    let mut file = Vec::new();
    WriteOptions::new().write_to(model, &mut file).unwrap();
    String::from_utf8(file).unwrap().replace('\n', "")
}

/// The data section, on one line.
fn data(model: &Model) -> String {
    let file = file(model);
    let (_, rest) = file.split_once("DATA;").unwrap();
    rest.split_once("ENDSEC;").unwrap().0.into()
}

fn id(model: &Model, name: u64) -> InstanceId {
    model.by_name(name).unwrap().id()
}

/// Links from `#length` down to `#1`.
fn chain(length: u64) -> Model {
    let links = (1..length).map(|name| format!("#{}=LINK(#{name});", name + 1));
    model(&format!("#1=NODE();{}", links.collect::<String>()))
}

/// The indicator of the error, or `ok`.
fn outcome<T>(result: Result<T>) -> &'static str {
    result.map_or_else(|error| error.code().indicator(), |_| "ok")
}
