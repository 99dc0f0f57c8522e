//! Files from bug reports, from a strict checker's tests and from real exporters.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::*;

/// Each file of `odd` and `syntax`, whether its syntax conforms, and its diagnostics. They are
/// model-labelled, from the reading policy and the files' text.
const EXPECTED: [(&str, bool, &str); 28] = [
    ("odd/BackSpaceInFileName.ifc", true, ""),
    (
        "odd/Badly_formed_Ifc_file.ifc",
        true,
        "wrong-type@16 wrong-type@16 wrong-type@16",
    ),
    ("odd/DoubleBackSlashName.ifc", true, ""),
    ("odd/EmptyMultibyteString.ifc", false, "sloppy-escape@33"),
    (
        "odd/InvalidMultiByte.ifc",
        false,
        "stray-backslash@34 stray-backslash@35 stray-backslash@36",
    ),
    ("odd/Large_entity_label.ifc", true, ""),
    ("odd/NewlinesInStrings.ifc", true, ""),
    (
        "odd/RealWithExponent.ifc",
        false,
        "header@4 sloppy-number@9",
    ),
    ("odd/Wrongly1251Encoded.ifc", false, "header@29"),
    ("odd/fileWithAbstractClass.ifc", true, "abstract-entity@632"),
    ("syntax/extended_mvd.ifc", true, "attribute-count@8"),
    (
        "syntax/fail_double_comma.ifc",
        false,
        "syntax@8 dangling-reference@10",
    ),
    ("syntax/fail_double_semi.ifc", false, "punctuation@27"),
    ("syntax/fail_duplicate_id.ifc", false, "repeated-name@27"),
    ("syntax/fail_invalid_0.ifc", false, "zero-name@8"),
    ("syntax/fail_invalid_header_entity.ifc", false, "header@6"),
    (
        "syntax/fail_multiple_duplicate_ids.ifc",
        false,
        "repeated-name@25 wrong-type@26 repeated-name@27",
    ),
    (
        "syntax/fail_multiple_wrong_header_fields.ifc",
        false,
        "header@3 header@4",
    ),
    ("syntax/fail_no_header.ifc", false, "structure@2"),
    (
        "syntax/fail_reverse_string.ifc",
        false,
        "attribute-count@8 stray-backslash@8",
    ),
    (
        "syntax/fail_too_many_header_entity_fields.ifc",
        false,
        "header@4",
    ),
    ("syntax/fail_utf8_with_bom.ifc", false, "byte-order-mark@1"),
    (
        "syntax/fail_utf_encoding.ifc",
        false,
        "attribute-count@8 stray-backslash@8",
    ),
    ("syntax/pass_1.ifc", true, ""),
    ("syntax/pass_double_reverse.ifc", true, "attribute-count@8"),
    ("syntax/pass_page_encoding.ifc", true, "attribute-count@8"),
    (
        "syntax/pass_reverse_comment.ifc",
        true,
        "attribute-count@10",
    ),
    ("syntax/passing_header.ifc", true, ""),
];

fn files_in(folder: &Path) -> BTreeSet<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                files_in(&path)
            } else {
                [path].into()
            }
        })
        .collect()
}

/// Reads IFC files with the schema that they name, or else the newest.
fn ifc_reader(corpus: &Path) -> impl Fn(&ReadOptions, &Path) -> Result<Model> {
    static SCHEMAS: std::sync::OnceLock<[Schema; 3]> = std::sync::OnceLock::new();
    let load = |name| Schema::load(corpus.join(format!("schemas/{name}.exp"))).unwrap();
    let schemas = SCHEMAS.get_or_init(|| ["ifc2x3", "ifc4", "ifc4x3"].map(load));
    move |options, path| {
        let reader = options.clone().any_schema(true).open(path)?;
        let named = schemas
            .iter()
            .find(|schema| reader.header().schemas() == [schema.name()]);
        reader.read(named.unwrap_or(&schemas[2]))
    }
}

#[test]
fn odd_and_malformed_files_say_what_the_policy_says() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let listed: BTreeSet<_> = EXPECTED
        .iter()
        .map(|(name, ..)| corpus.join(name))
        .collect();
    assert_eq!(
        listed,
        &files_in(&corpus.join("odd")) | &files_in(&corpus.join("syntax"))
    );
    let read = ifc_reader(&corpus);
    let mut failures = Vec::new();
    for (name, conforms, says) in EXPECTED {
        let model = read(&recovering(), &corpus.join(name)).unwrap();
        let is_accepted = read(&ReadOptions::new().strict(true), &corpus.join(name)).is_ok();
        if (is_accepted, said(model.diagnostics()).as_str()) != (conforms, says) {
            failures.extend([format!("{name}: {is_accepted}")]);
            failures.extend(model.diagnostics().iter().map(ToString::to_string));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn odd_strings_are_read_as_meant() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let read = ifc_reader(&corpus);
    let cyrillic = ReadOptions::new().encoding("windows-1251").unwrap();
    for (file, options, name, text) in [
        ("EmptyMultibyteString", &recovering(), 70, "Test Test Test"),
        ("NewlinesInStrings", &recovering(), 323_449, "L4x4x3/8B"),
        (
            "DoubleBackSlashName",
            &recovering(),
            418,
            "TextEndingInEscapedBackslash\\",
        ),
        ("Badly_formed_Ifc_file", &recovering(), 42, "Кровля"),
        ("Wrongly1251Encoded", &cyrillic, 56, "дом"),
    ] {
        let model = read(options, &corpus.join(format!("odd/{file}.ifc"))).unwrap();
        assert_eq!(
            model.by_name(name).unwrap().get("name").unwrap().as_str(),
            Some(text)
        );
    }
}

#[test]
fn step_files_keep_every_value() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    for path in files_in(&corpus.join("step"))
        .iter()
        .filter(|path| path.metadata().unwrap().len() < 500_000)
    {
        let model = ReadOptions::new()
            .open(path)
            .unwrap()
            .read_without_schema()
            .unwrap();
        let mut expected = streamed(&ReadOptions::new(), fs::read(path).unwrap());
        for instance in &mut expected {
            instance
                .records
                .sort_by(|first, second| first.keyword.cmp(&second.keyword));
        }
        let actual = streamed(&ReadOptions::new(), written(&model));
        assert!(values(&actual) == values(&expected), "{}", path.display());
    }
}

#[cfg(feature = "archives")]
#[test]
fn ifcopenshell_finds_every_instance_in_what_is_written() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let Some(python) = sdai_test_support::python() else {
        return;
    };
    let (read, folder) = (ifc_reader(&corpus), tempfile::tempdir().unwrap());
    let (mut paths, mut counts) = (Vec::new(), Vec::new());
    for path in files_in(&corpus.join("ifc")) {
        let mut model = read(&ReadOptions::new(), &path).unwrap();
        if said(model.diagnostics()).contains("schema-substituted") {
            // IfcOpenShell refuses the names of draft schemas, in the originals too.
            let name = model.schema().name().to_owned();
            model.header_mut().unwrap().set_schemas([name]);
        }
        paths.push(folder.path().join(path.file_name().unwrap()));
        model.write(paths.last().unwrap()).unwrap();
        // It also passes over the entities that only a draft had.
        let known = model
            .instances()
            .filter(|instance| !instance.leaves().is_empty());
        counts.push(known.count().to_string());
    }
    let script = "import sys, ifcopenshell\nfor path in sys.argv[1:]: print(len(list(ifcopenshell.open(path))))";
    let output = Command::new(python)
        .args(["-c", script])
        .args(&paths)
        .output()
        .unwrap();
    let found = String::from_utf8(output.stdout).unwrap();
    assert_eq!(
        found.lines().collect::<Vec<_>>(),
        counts,
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}
