//! Reading and writing exchange files.

#[cfg(feature = "archives")]
mod archives;
mod bad_tokens;
mod cases;
mod corpus;
mod editions;
mod encodings;
mod header;
mod limits;
mod output;
mod properties;
mod recovery;
mod stream;
mod tolerance;

use std::sync::LazyLock;

use sdai_runtime::part21::{ReadOptions, Refusal, StreamedInstance, WriteOptions};
use sdai_runtime::{Diagnostic, Model, Result, Schema};

static SCHEMA: LazyLock<Schema> =
    LazyLock::new(|| Schema::parse(include_str!("files.exp")).unwrap());

/// All on the first line, so that the data's lines are the file's.
const HEADER: &str = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');\
    FILE_NAME('case','2026-01-01T00:00:00',(''),(''),'','','');FILE_SCHEMA(('FILES'));ENDSEC;";
const FOOTER: &str = "\nENDSEC;\nEND-ISO-10303-21;\n";

fn file(data: &str) -> String {
    format!("{HEADER}DATA;{data}{FOOTER}")
}

fn recovering() -> ReadOptions {
    ReadOptions::new().recover(true)
}

fn read_with(options: &ReadOptions, bytes: impl AsRef<[u8]>) -> Result<Model> {
    options
        .open_reader(bytes.as_ref(), "case.stp")?
        .read(&SCHEMA)
}

/// A recovering read, which must not depend on threads or on where the input is cut.
#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Model {
    let whole = read_with(&recovering(), &bytes).unwrap();
    for (chunk_size, threads) in [(1, 1), (7, 1), (23, 2), (64, 3)] {
        let cut = read_with(
            &recovering().chunk_size(chunk_size).threads(threads),
            &bytes,
        )
        .unwrap();
        assert_eq!(
            cut.diagnostics(),
            whole.diagnostics(),
            "in chunks of {chunk_size}"
        );
        assert_eq!(written(&cut), written(&whole), "in chunks of {chunk_size}");
    }
    whole
}

#[track_caller]
fn refusal(options: &ReadOptions, bytes: impl AsRef<[u8]>) -> (Refusal, String) {
    let error = read_with(options, bytes).unwrap_err();
    (error.refusal().unwrap(), error.to_string())
}

fn written(model: &Model) -> String {
    let mut bytes = Vec::new();
    WriteOptions::new().write_to(model, &mut bytes).unwrap();
    assert!(bytes.is_ascii());
    String::from_utf8(bytes).unwrap()
}

/// The only data section as it is written, on one line.
fn written_data(model: &Model) -> String {
    let text = written(model);
    let (_, data) = text.split_once("\nDATA;\n").unwrap();
    data.strip_suffix(&FOOTER[1..]).unwrap().replace('\n', "")
}

fn streamed(options: &ReadOptions, bytes: impl AsRef<[u8]>) -> Vec<StreamedInstance> {
    let stream = options
        .open_reader(bytes.as_ref(), "case.stp")
        .unwrap()
        .stream();
    stream.collect::<Result<_>>().unwrap()
}

/// Each instance's name and records, in a form that tells `0.` from `-0.`.
fn values(instances: &[StreamedInstance]) -> Vec<String> {
    let show = |instance: &StreamedInstance| format!("#{} {:?}", instance.name, instance.records);
    instances.iter().map(show).collect()
}

/// Each diagnostic as `code@line`.
fn said(diagnostics: &[Diagnostic]) -> String {
    let show = |found: &Diagnostic| format!("{}@{}", found.code(), found.line());
    diagnostics.iter().map(show).collect::<Vec<_>>().join(" ")
}

fn text_of(model: &Model, name: u64) -> &str {
    model
        .by_name(name)
        .unwrap()
        .get("text")
        .unwrap()
        .as_str()
        .unwrap()
}

/// Checks what reading a data section says and what is written for it, which must conform.
#[track_caller]
fn check(data: &str, says: &str, out: &str) {
    let model = read(file(data));
    assert_eq!(
        said(model.diagnostics()),
        says,
        "{data}: {:#?}",
        model.diagnostics()
    );
    assert_eq!(written_data(&model), out, "{data}");
    let again = read_with(&ReadOptions::new().strict(true), written(&model)).unwrap();
    assert_eq!(written_data(&again), out);
}
