//! Each file in fixtures/faults marks what is to be reported on a line: `--! error syntax`.

use std::collections::BTreeSet;
use std::fs;

use express_parser::{DIAGNOSTIC_CODES, Diagnostic, Schema, SchemaSet, Source};
use sdai_test_support::{assert_snapshot, workspace_root};

use crate::exercise::exercise;
use crate::fixtures;

fn marks(source: &Source) -> Vec<(usize, String)> {
    let marked = (1..)
        .zip(source.text().lines())
        .filter_map(|(number, line)| Some((number, line.split_once("--! ")?.1)));
    marked
        .flat_map(|(number, marks)| marks.split(", ").map(move |mark| (number, mark.to_owned())))
        .collect()
}

#[test]
fn each_marked_fault_is_reported_and_no_other() {
    let (mut codes, mut mismatches) = (BTreeSet::from(["limit"]), String::new());
    for source in Source::read_all([fixtures().join("faults")]).unwrap() {
        let (found, expected) = (exercise(source.text().as_bytes()), marks(&source));
        let mark = |found: &Diagnostic| {
            (
                found.line(),
                format!("{} {}", found.severity(), found.code()),
            )
        };
        let reported: Vec<_> = found.iter().map(mark).collect();
        if reported != expected {
            let missing: Vec<_> = expected
                .iter()
                .filter(|mark| !reported.contains(mark))
                .collect();
            mismatches += &format!("{}: missing {missing:?}\n", source.name());
            mismatches.extend(
                found
                    .iter()
                    .filter(|found| !expected.contains(&mark(found)))
                    .map(|found| format!("{found}\n")),
            );
        }
        codes.extend(found.iter().map(Diagnostic::code));
    }
    assert!(mismatches.is_empty(), "{mismatches}");
    // Only a file of rules can have this one, and the runtime's tests cover those.
    codes.extend(["bad-rule-file"]);
    assert_eq!(
        codes,
        DIAGNOSTIC_CODES.iter().copied().collect(),
        "each code has a fixture"
    );
}

#[test]
fn diagnostics_read_like_a_compilers() {
    let path = fixtures().join("rendered/shop.exp");
    let found =
        SchemaSet::parse([Source::from_bytes("shop.exp", fs::read(&path).unwrap())]).check();
    let shown: String = found
        .iter()
        .map(|diagnostic| format!("{diagnostic}\n\n"))
        .collect();
    assert_snapshot(
        path.with_extension("txt"),
        format!("{}\n", shown.trim_end()),
    );
}

#[test]
fn the_manual_lists_every_code() {
    let manual = fs::read_to_string(workspace_root().join("docs/express.md")).unwrap();
    for code in DIAGNOSTIC_CODES {
        assert!(manual.contains(&format!("| `{code}` |")), "{code}");
    }
}

#[test]
fn declarations_with_errors_are_counted() {
    let set = SchemaSet::parse([Source::read(fixtures().join("faults/syntax.exp")).unwrap()]);
    let summary = set.summaries().next().unwrap();
    let counts = [
        summary.entities(),
        summary.types(),
        summary.functions(),
        summary.rules(),
        summary.constants(),
    ];
    assert_eq!(counts, [4, 4, 2, 2, 2]);
}

#[test]
fn an_error_only_stops_the_schemas_that_depend_on_it() {
    let set = SchemaSet::parse([Source::read(fixtures().join("faults/interfaces.exp")).unwrap()]);
    assert_eq!(set.schema("MIDDLE").unwrap().name(), "middle");
    let code = |name| set.schema(name).unwrap_err().diagnostics()[0].code();
    assert_eq!(
        [code("whole"), code("twin")],
        ["undefined-schema", "ambiguous-name"]
    );
}

#[test]
fn a_missing_schema_is_named_with_the_nearest() {
    let error = crate::flawless("SCHEMA garage; END_SCHEMA;")
        .schema("garrage")
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("cannot find a schema named `garrage`")
            && error.contains("did you mean `garage`?"),
        "{error}"
    );
}

#[test]
fn an_error_in_a_body_shows_on_first_use() {
    let schema =
        Schema::parse("SCHEMA s; FUNCTION f : REAL; RETURN (1 +); END_FUNCTION; END_SCHEMA;")
            .unwrap();
    let error = schema
        .algorithm(schema.find_function("f").unwrap().id())
        .unwrap_err();
    assert_eq!(
        error.diagnostics()[0].message(),
        "expected an expression, found `)`"
    );
}

#[test]
fn other_kinds_of_text_are_named() {
    for (text, expected) in [
        ("", "expected `SCHEMA`, found the end of the text"),
        ("ISO-10303-21;\nHEADER;", "this is an exchange file"),
        ("<?xml version='1.0'?>", "this is XML or HTML"),
        (
            "SCHEMA s; CONSTANT c : STRING := 'open; END_CONSTANT; END_SCHEMA;",
            "a string that is never closed",
        ),
    ] {
        let error = Schema::parse(text).unwrap_err();
        assert!(
            error.to_string().contains(expected) && error.diagnostics().len() == 1,
            "{error}"
        );
    }
}
