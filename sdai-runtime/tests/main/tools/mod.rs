//! The everyday tools.

mod copy;
mod diff;
mod fuse;
mod printing;
mod query;

use std::sync::LazyLock;

use sdai_runtime::part21::{ReadOptions, WriteOptions};
use sdai_runtime::{Model, Schema};

const SCHEMA: &str = "SCHEMA s;
    TYPE label = STRING; END_TYPE;
    TYPE crowd = SET OF node; END_TYPE;
    TYPE anything = SELECT (label, crowd, node); END_TYPE;
    ENTITY node; END_ENTITY;
    ENTITY point SUBTYPE OF (node); x : REAL; END_ENTITY;
    ENTITY link SUBTYPE OF (node); next : OPTIONAL node; END_ENTITY;
    ENTITY part SUBTYPE OF (node); name : STRING; size : INTEGER; place : OPTIONAL node; END_ENTITY;
    ENTITY row SUBTYPE OF (node); members : LIST OF node; END_ENTITY;
    ENTITY heap SUBTYPE OF (node); members : BAG OF node; END_ENTITY;
    ENTITY table SUBTYPE OF (node); rows : SET OF LIST OF node; END_ENTITY;
    ENTITY note SUBTYPE OF (node); about : anything; END_ENTITY;
    ENTITY wall SUBTYPE OF (node); id, name, use_, make : STRING; UNIQUE id; END_ENTITY;
    ENTITY curtain SUBTYPE OF (wall); panes : OPTIONAL INTEGER; END_ENTITY;
    ENTITY spare SUBTYPE OF (part); END_ENTITY;
    ENTITY origin SUBTYPE OF (link);
    DERIVE SELF\\link.next : node := node() || point(0); both : LIST OF node := [next, SELF];
    END_ENTITY;
    ENTITY crew; name : STRING; members : SET OF node; END_ENTITY;
    ENTITY stud; id : STRING; host : OPTIONAL node; UNIQUE id; END_ENTITY;
    ENTITY joint; host : node; side, size : INTEGER; UNIQUE host, side; END_ENTITY;
    END_SCHEMA;";

fn model(data: &str) -> Model {
    model_with("", data)
}

/// `sections` stand between the header and the data.
fn model_with(sections: &str, data: &str) -> Model {
    let file = crate::exchange_file(sections, data);
    static PARSED: LazyLock<Schema> = LazyLock::new(|| Schema::parse(SCHEMA).unwrap());
    read(&PARSED, &file)
}

fn workshop() -> Model {
    let schema = Schema::parse(include_str!("../../../../schemas/workshop.exp")).unwrap();
    read(&schema, include_str!("../../../../schemas/workshop.stp"))
}

fn read(schema: &Schema, file: &str) -> Model {
    let reader = ReadOptions::new().open_reader(file.as_bytes(), "test.stp");
    reader.unwrap().read(schema).unwrap()
}

/// What a file of the model has after its header, on one line.
fn body(model: &Model) -> String {
    let mut file = Vec::new();
    WriteOptions::new().write_to(model, &mut file).unwrap();
    let file = String::from_utf8(file).unwrap().replace('\n', "");
    let body = file.split_once("ENDSEC;").unwrap().1;
    body.replace("ENDSEC;END-ISO-10303-21;", "")
        .replace("DATA;", "")
}

/// Links from `#length` down to `#1`, which is `last`.
fn chain(length: usize, last: &str) -> String {
    let links: String = (1..length)
        .map(|name| format!("#{}=LINK(#{name});", name + 1))
        .collect();
    format!("#1={last};{links}")
}
