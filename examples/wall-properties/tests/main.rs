//! The program, on real buildings and on a file with every kind of property.

use std::path::Path;
use std::process::{Command, Output};

use sdai_test_support::{assert_snapshot, corpus, python};

/// Prints how many properties IfcOpenShell finds for the walls of a file, their types' included.
const COUNT: &str = "import sys, ifcopenshell, ifcopenshell.util.element as element
model = ifcopenshell.open(sys.argv[1])
sets = (element.get_psets(wall, psets_only=True) for wall in model.by_type('IfcWall'))
print(sum(len(properties) - 1 for of_wall in sets for properties in of_wall.values()))";

fn table(corpus: &Path, file: &Path) -> Output {
    let mut program = Command::new(env!("CARGO_BIN_EXE_wall-properties"));
    program
        .arg(file)
        .env("SDAI_SCHEMA_PATH", corpus.join("schemas"))
        .output()
        .unwrap()
}

#[test]
fn walls_override_their_types_and_text_stays_text() {
    let Some(corpus) = corpus() else { return };
    let output = table(&corpus, "tests/walls.ifc".as_ref());
    assert_snapshot("tests/walls.csv", String::from_utf8(output.stdout).unwrap());
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("#99"));
}

#[test]
fn it_finds_as_many_properties_as_ifcopenshell() {
    let Some(corpus) = corpus() else { return };
    let Some(python) = python() else { return };
    for name in ["duplex.ifc", "SampleHouse4.ifc"] {
        let file = corpus.join("ifc").join(name);
        let rows = String::from_utf8(table(&corpus, &file).stdout)
            .unwrap()
            .lines()
            .count()
            - 1;
        let peer = Command::new(&python)
            .args(["-c", COUNT])
            .arg(&file)
            .output()
            .unwrap();
        assert!(rows > 100, "{name}");
        assert_eq!(
            String::from_utf8_lossy(&peer.stdout).trim(),
            rows.to_string(),
            "{name}"
        );
    }
}
