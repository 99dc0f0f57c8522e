//! The header, and the choice of a schema by it.

use sdai_runtime::part21::{Parameter, Record};
use sdai_runtime::{ErrorCode, ValueRef};

use super::*;

fn with_header(entries: &str) -> String {
    format!("ISO-10303-21;HEADER;{entries}ENDSEC;DATA;#1=NOTE('a');{FOOTER}")
}

#[test]
fn it_can_be_read_and_edited() {
    let mut model = read(file(""));
    assert_eq!(
        (model.header().name(), model.header().schemas()),
        ("case", vec!["FILES"])
    );
    let header = model.header_mut().unwrap();
    header.set_organizations(["Büro", "it's"]);
    header
        .entries_mut()
        .push(Record::new("!own", [Parameter::Real(1.0)]));
    let again = read(written(&model));
    assert_eq!(
        (again.header(), again.diagnostics()),
        (model.header(), &[][..])
    );
    assert_eq!(again.header().organizations(), ["Büro", "it's"]);
}

#[test]
fn a_new_model_is_written_with_a_whole_header() {
    let model = read_with(
        &ReadOptions::new().strict(true),
        written(&Model::new(&SCHEMA)),
    )
    .unwrap();
    assert_eq!(
        (
            model.header().implementation_level(),
            model.header().schemas()
        ),
        ("2;1", vec!["FILES"])
    );
}

#[test]
fn missing_fields_are_supplied_and_surplus_ones_kept() {
    let model = read(with_header("FILE_SCHEMA(('FILES'),1);\nFILE_NAME('n');\n"));
    assert_eq!(said(model.diagnostics()), "header@1 header@2 header@3");
    let expected = "FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('n','',(''),(''),'','','');\nFILE_SCHEMA(('FILES'),1);";
    assert!(written(&model).contains(expected));
}

#[test]
fn an_apostrophe_in_a_file_name_does_not_stop_the_file() {
    let model = read(file("#1=NOTE('a');").replace("'case'", "'the owner's house'"));
    assert_eq!(said(model.diagnostics()), "apostrophe@1");
    assert_eq!(
        (model.header().name(), model.len()),
        ("the owner's house", 1)
    );
}

#[test]
fn a_broken_entry_costs_only_itself() {
    let model = read(file("#1=NOTE('a');").replace("'case',", "'case',,"));
    assert_eq!(said(model.diagnostics()), "syntax@1 header@1");
    assert_eq!((model.header().schemas(), model.len()), (vec!["FILES"], 1));
}

#[test]
fn an_entry_that_cannot_be_spelled_is_refused() {
    for entry in [
        Record::new("a b", []),
        Record::new("!A", [Parameter::Verbatim("1);DATA(".into())]),
    ] {
        let (mut model, mut bytes) = (Model::new(&SCHEMA), Vec::new());
        model.header_mut().unwrap().entries_mut().push(entry);
        let error = WriteOptions::new()
            .write_to(&model, &mut bytes)
            .unwrap_err();
        assert_eq!((error.code(), bytes.len()), (ErrorCode::InvalidValue, 0));
    }
}

#[test]
fn it_is_a_model_of_the_header_schema() {
    let model = read(with_header(
        "!OWN();\nFILE_NAME('n',$);\nFILE_SCHEMA(('FILES'));",
    ));
    let header = model.header().to_model().unwrap();
    let name = header.extent("file_name").unwrap().next().unwrap();
    assert_eq!((header.len(), name.line()), (2, Some(2)));
    assert!(matches!(name.get("name"), Ok(ValueRef::String("n"))));
}

#[test]
fn the_crate_s_copy_of_the_header_schema_is_current() {
    let path = sdai_test_support::workspace_root().join("schemas/header.exp");
    let copy = include_str!("../../../src/part21/read/header.exp");
    assert!(
        std::fs::read_to_string(path).unwrap() == copy,
        "copy schemas/header.exp to sdai-runtime/src/part21/read"
    );
}

#[test]
fn a_file_of_another_schema_is_refused_by_both_names() {
    let text = file("#1=NOTE('a');").replace("'FILES'", "'IFC4'");
    let (refusal, message) = refusal(&recovering(), &text);
    assert!(
        refusal == Refusal::OtherSchema && message.contains("\"IFC4\", not of files"),
        "{message}"
    );
    let model = read_with(&ReadOptions::new().any_schema(true), &text).unwrap();
    assert_eq!(
        (said(model.diagnostics()).as_str(), text_of(&model, 1)),
        ("schema-substituted@1", "a")
    );
}

#[test]
fn a_substitution_is_said() {
    let schema = Schema::parse("SCHEMA automotive_design; END_SCHEMA;").unwrap();
    let text = file("").replace("'FILES'", "'AUTOMOTIVE_DESIGN_CC2 { 1 2 }'");
    let model = ReadOptions::new()
        .strict(true)
        .open_reader(text.as_bytes(), "")
        .unwrap()
        .read(&schema)
        .unwrap();
    assert_eq!(said(model.diagnostics()), "schema-substituted@1");
}

#[test]
fn with_no_schema_everything_is_kept_untyped() {
    let data = "#1=WALL(#2,LABEL('a'),1,.T.);#2=(A()B(#9));#3=WALL();";
    let text = file(data);
    let model = ReadOptions::new()
        .open_reader(text.as_bytes(), "")
        .unwrap()
        .read_without_schema()
        .unwrap();
    assert_eq!(
        said(model.diagnostics()),
        "no-schema@1 dangling-reference@1"
    );
    assert_eq!(
        (model.has_schema(), model.type_counts()),
        (false, vec![("A+B", 1), ("WALL", 2)])
    );
    assert_eq!(written_data(&model), data);
}
