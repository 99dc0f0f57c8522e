//! How a file was saved changes nothing.

use express_parser::{SchemaSet, Source, schema_names};

const TEXT: &str = "SCHEMA s '{ 1 }'; -- café\nCONSTANT\n  c : STRING := 'é€\n'; d : REAL := oops;\nEND_CONSTANT;\nEND_SCHEMA;\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_text() {
    let marked = format!("\u{feff}{TEXT}");
    let variants = [
        marked.clone().into_bytes(),
        TEXT.replace('\n', "\r\n").into_bytes(),
        TEXT.replace('\n', "\r").into_bytes(),
        format!("{TEXT}\x1a").into_bytes(),
        format!("{TEXT}\0\0\r\n\x1a\0\n").into_bytes(),
        TEXT.chars()
            .map(|character| u8::try_from(character).unwrap_or(0x80))
            .collect(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(TEXT, u16::to_le_bytes),
    ];
    for bytes in variants {
        let found = schema_names(&bytes);
        assert_eq!(
            (
                found.len(),
                found[0].name.as_str(),
                found[0].version.as_deref()
            ),
            (1, "s", Some("{ 1 }"))
        );
        let source = Source::from_bytes("s.exp", bytes);
        assert_eq!(source.text(), TEXT);
        let places: Vec<_> = SchemaSet::parse([source])
            .check()
            .iter()
            .map(|found| (found.line(), found.column()))
            .collect();
        assert_eq!(places, [(4, 16)]);
    }
}

#[test]
fn the_scan_for_names_passes_over_remarks_and_strings() {
    let text = "(* (* *) SCHEMA no; *) schema a; -- END_SCHEMA; SCHEMA no; it's
        CONSTANT not_end_schema : STRING := 'END_SCHEMA; SCHEMA no; (*'; END_CONSTANT; end_schema;
        SCHEMA b; ENTITY cut_sh";
    let names: Vec<_> = schema_names(text.as_bytes())
        .into_iter()
        .map(|found| found.name)
        .collect();
    assert_eq!(names, ["a", "b"]);
}

#[test]
fn folders_are_searched_and_files_are_listed_once() {
    let rendered = crate::fixtures().join("rendered");
    let files =
        express_parser::schema_files([rendered.clone(), rendered.join("shop.exp")]).unwrap();
    assert_eq!(files, [rendered.join("shop.exp")]);
    let error = Source::read_all([rendered.join("absent.exp")]).unwrap_err();
    assert!(error.to_string().contains("absent.exp"), "{error}");
}
