//! The example `wall-properties`, on real buildings and on a file with every kind of property.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use sdai_test_support::{assert_snapshot, corpus, python, workspace_root};

use super::scratch_crate::ScratchCrate;

/// Prints how many properties IfcOpenShell finds for the walls of a file, their types' included.
const COUNT: &str = "import sys, ifcopenshell, ifcopenshell.util.element as element
model = ifcopenshell.open(sys.argv[1])
sets = (element.get_psets(wall, psets_only=True) for wall in model.by_type('IfcWall'))
print(sum(len(properties) - 1 for of_wall in sets for properties in of_wall.values()))";

#[test]
fn one_module_reads_three_releases_of_ifc() {
    let Some(corpus) = corpus() else { return };
    let (example, schemas) = (
        ScratchCrate::example("wall-properties"),
        corpus.join("schemas"),
    );
    let variables = [("SDAI_SCHEMA_PATH", schemas.as_path())];
    example.cargo_with(&["clippy", "--", "--deny", "warnings"], &variables);
    let table = |file: &Path| -> Output {
        let mut run = example.command(&["run", "--quiet", "--"]);
        run.arg(file).envs(variables).output().unwrap()
    };

    // Walls override their types, and text stays text.
    let samples = workspace_root().join("examples/wall-properties/tests");
    let output = table(&samples.join("walls.ifc"));
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("#99"));
    assert_snapshot(
        samples.join("walls.csv"),
        String::from_utf8(output.stdout).unwrap(),
    );

    let Some(python) = python() else { return };
    // The walls in the corpus's IFC4X3 files have few properties, so a house is relabelled too.
    let (house, relabelled) = (
        corpus.join("ifc/SampleHouse4.ifc"),
        example.path("house-4x3.ifc"),
    );
    let text = fs::read_to_string(&house).unwrap();
    assert!(text.contains("'IFC4'"));
    fs::write(&relabelled, text.replace("'IFC4'", "'IFC4X3_ADD2'")).unwrap();
    for (file, at_least, status) in [
        (corpus.join("ifc/duplex.ifc"), 100, 0),
        (corpus.join("ifc/fzk-haus.ifc"), 10, 0),
        (house, 100, 0),
        // It has instances of an entity that IFC4X3 dropped, which are reported.
        (relabelled, 100, 1),
        (
            corpus.join("ifc/4x3/construction-scheduling-task.ifc"),
            0,
            0,
        ),
        (corpus.join("ifc/4x3/wall-extruded-solid.ifc"), 0, 0),
    ] {
        let output = table(&file);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{file:?}: {errors}");
        let rows = String::from_utf8(output.stdout).unwrap().lines().count() - 1;
        let peer = Command::new(&python)
            .args(["-c", COUNT])
            .arg(&file)
            .output()
            .unwrap();
        assert!(peer.status.success(), "{file:?}");
        assert!(rows >= at_least, "{file:?}");
        assert_eq!(
            String::from_utf8_lossy(&peer.stdout).trim(),
            rows.to_string(),
            "{file:?}"
        );
    }
}
