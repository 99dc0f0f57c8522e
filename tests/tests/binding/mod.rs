//! Generated code and the runtime together, over the project's own schemas.

mod aggregates;
mod carried_over;
mod common;
mod derived;
mod editing;
mod full_types;
mod inheritance;
mod modules;
mod own_impls;
mod reading;
mod released;
mod released_options;
mod repositories;
mod selects;
mod serialize;

use std::fmt::Debug;

use sdai_runtime::part21::{ReadOptions, WriteOptions};
use sdai_runtime::typed::Entity;
use sdai_runtime::{Error, ErrorCode, Handle, Model, Schema};

type Outcome = Result<(), Error>;

fn workshop() -> Model {
    let path = sdai_test_support::workspace_root().join("schemas/workshop.stp");
    Model::read(sdai_schemas::workshop::schema(), path).unwrap()
}

/// A model with this data section.
fn model(schema: &Schema, data: &str) -> Model {
    let text = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('{}'));ENDSEC;DATA;\n{data}\nENDSEC;END-ISO-10303-21;",
        schema.name().to_uppercase()
    );
    ReadOptions::new()
        .open_reader(text.as_bytes(), "test.stp")
        .unwrap()
        .read(schema)
        .unwrap()
}

/// What a file has for an instance, after its name.
fn written<E>(model: &Model, handle: Handle<E>) -> String {
    let mut file = Vec::new();
    WriteOptions::new().write_to(model, &mut file).unwrap();
    let name = format!("#{}=", model.instance(handle).unwrap().name());
    let text = String::from_utf8(file).unwrap();
    text.split_once(&name)
        .unwrap()
        .1
        .split_once(";\n")
        .unwrap()
        .0
        .replace('\n', "")
}

fn handle<E: Entity>(model: &Model, name: u64) -> Handle<E> {
    model.downcast(model.by_name(name).unwrap()).unwrap()
}

fn view<E: Entity>(model: &Model, name: u64) -> E::Ref<'_> {
    model.get(handle::<E>(model, name)).unwrap()
}

#[track_caller]
fn code(result: Result<impl Debug, Error>) -> ErrorCode {
    result.unwrap_err().code()
}
