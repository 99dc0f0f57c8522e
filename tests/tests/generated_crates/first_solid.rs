//! The example `first-solid`, beside Open CASCADE.

use std::process::Command;

use sdai_test_support::{corpus, python, workspace_root};
use serde_json::{Value, json};

use super::scratch_crate::ScratchCrate;

#[test]
fn open_cascade_reads_the_first_solid() {
    let Some(corpus) = corpus() else { return };
    let (example, schemas) = (ScratchCrate::example("first-solid"), corpus.join("schemas"));
    let variables = [("SDAI_SCHEMA_PATH", schemas.as_path())];
    example.cargo_with(&["clippy", "--", "--deny", "warnings"], &variables);
    let run = |command, file| example.cargo_with(&["run", "--", command, file], &variables);

    // It writes only a file that it has found valid.
    run("write", "pin.stp");
    assert_eq!(
        run("faces", "pin.stp"),
        "1 cylinder, no colour\n2 plane, no colour\n"
    );
    let assembly = corpus.join("step/as1-oc-214.stp");
    sdai_test_support::assert_snapshot(
        workspace_root().join("examples/first-solid/faces.txt"),
        run("faces", assembly.to_str().unwrap()),
    );

    let Some(python) = python() else { return };
    let script = workspace_root().join("tests/tests/generated_crates/measure_step.py");
    let output = Command::new(python)
        .args([script, example.path("pin.stp")])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let measured: Value = serde_json::from_slice(&output.stdout).unwrap();
    // The volume is that of a radius of 10 mm and a height of 40 mm.
    assert_eq!(
        measured,
        json!({"is_solid": true, "is_valid": true, "volume": 12566})
    );
}
