//! The example `wall-properties`, on real buildings and on a file with every kind of property.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use sdai_test_support::{assert_snapshot, corpus, python, workspace_root};

use super::scratch_crate::ScratchCrate;

/// Prints a line for each file, with the number of properties that IfcOpenShell finds for its
/// walls, their types' included. It prints `-` if it does not have the file's schema.
const COUNT: &str = "import sys, ifcopenshell, ifcopenshell.util.element as element
for path in sys.argv[1:]:
    try:
        model = ifcopenshell.open(path)
    except ifcopenshell.SchemaError:
        print('-')
        continue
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
    let folders = ["ifc", "ifc/4x3"].map(|name| fs::read_dir(corpus.join(name)).unwrap());
    let paths = folders.into_iter().flatten().map(|it| it.unwrap().path());
    let files: Vec<_> = paths
        .filter(|it| it.is_file())
        .chain([relabelled])
        .collect();
    let mut peer = Command::new(&python);
    let peer = peer.args(["-c", COUNT]).args(&files).output().unwrap();
    assert!(peer.status.success(), "{peer:?}");
    let counts = String::from_utf8(peer.stdout).unwrap();
    let mut with_properties = 0;
    for (file, count) in files.iter().zip(counts.lines()) {
        let output = table(file);
        assert_eq!(
            output.status.success(),
            output.stderr.is_empty(),
            "{output:?}"
        );
        if let Ok(count) = count.parse::<usize>() {
            let rows = String::from_utf8(output.stdout).unwrap().lines().count() - 1;
            assert_eq!(rows, count, "{file:?}");
            with_properties += usize::from(count >= 100);
        }
    }
    assert_eq!(with_properties, 8);
}
