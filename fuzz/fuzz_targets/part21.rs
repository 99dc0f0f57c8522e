//! Any bytes are read without a panic and alike wherever they are cut, and what is written from
//! them reads back as itself.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use sdai_runtime::part21::{ReadOptions, Refusal, WriteOptions};
use sdai_runtime::{Diagnostic, Schema};

static SCHEMA: LazyLock<Schema> =
    LazyLock::new(|| Schema::parse(include_str!("../../schemas/workshop.exp")).unwrap());

fn convert(options: ReadOptions, bytes: &[u8]) -> Result<(Vec<Diagnostic>, String), Refusal> {
    let options = options.any_schema(true).threads(1);
    let model = options
        .open_reader(bytes, "fuzz")
        .and_then(|reader| reader.read(&SCHEMA));
    let model = model.map_err(|error| error.refusal().unwrap())?;
    let mut written = Vec::new();
    WriteOptions::new().write_to(&model, &mut written).unwrap();
    assert!(written.is_ascii());
    Ok((
        model.diagnostics().to_vec(),
        String::from_utf8(written).unwrap(),
    ))
}

fuzz_target!(|bytes: &[u8]| {
    let recovering = ReadOptions::new().recover(true);
    let whole = convert(recovering.clone().chunk_size(1 << 13), bytes);
    let cut = convert(recovering.chunk_size(1 + bytes.len() % 61), bytes);
    match (whole, cut) {
        (Ok(whole), cut) => {
            assert_eq!(cut.as_ref(), Ok(&whole));
            let again = convert(ReadOptions::new().chunk_size(1 << 13), whole.1.as_bytes());
            assert_eq!(again.map(|again| again.1), Ok(whole.1));
        }
        // A damaged archive can show one fault or another first.
        (Err(_), cut) => assert!(cut.is_err()),
    }
});
