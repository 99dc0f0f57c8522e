//! The cases of `files.toml`.

use sdai_runtime::Severity;
use toml::Table;

use super::*;

/// `<B0>` is that byte.
fn spelled(text: &str) -> Vec<u8> {
    let mut pieces = text.split('<');
    let mut bytes = pieces.next().unwrap().as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_once('>').unwrap();
        bytes.push(u8::from_str_radix(digits, 16).unwrap());
        bytes.extend(rest.bytes());
    }
    bytes
}

fn check_case(case: &Table) {
    let field = |key, default| {
        case.get(key)
            .map_or(default, |value| value.as_str().unwrap())
    };
    let (name, data, says) = (field("name", ""), field("data", ""), field("says", ""));
    let header = HEADER.replace("FILES", field("schema", "FILES"));
    let bytes = spelled(
        &[
            field("before", ""),
            &header,
            "DATA;",
            data,
            field("after", FOOTER),
        ]
        .concat(),
    );
    let model = read(&bytes);

    let found = model.diagnostics();
    let errors: Vec<_> = found
        .iter()
        .filter(|found| found.severity() == Severity::Error)
        .collect();
    let level = match () {
        () if found.iter().any(Diagnostic::is_loss) => "lost",
        () if !errors.is_empty() => "error",
        () if says == "any" => "any",
        () if !found.is_empty() => "warning",
        () => "nothing",
    };
    assert_eq!(level, says, "{name}: {found:#?}");
    if let Some(line) = case.get("line") {
        assert_eq!(Some(errors[0].line() as i64), line.as_integer(), "{name}");
    }
    let plain = read_with(&ReadOptions::new(), &bytes);
    assert_eq!(
        plain.err().and_then(|error| error.refusal()),
        (says == "lost").then_some(Refusal::Loss),
        "{name}"
    );

    let expected = streamed(&ReadOptions::new(), spelled(&file(field("out", data))));
    let actual = streamed(&ReadOptions::new().strict(true), written(&model));
    assert_eq!(values(&actual), values(&expected), "{name}");
    if let Some(texts) = case.get("texts") {
        let notes = model.extent("note").unwrap();
        let actual: Vec<_> = notes.map(|note| text_of(&model, note.name())).collect();
        assert_eq!(&toml::Value::from(actual), texts, "{name}");
    }
}

#[test]
fn every_case_holds() {
    let table: Table = include_str!("files.toml").parse().unwrap();
    let cases = table["case"].as_array().unwrap();
    assert!(cases.len() > 20);
    cases
        .iter()
        .for_each(|case| check_case(case.as_table().unwrap()));
}
