//! What IfcOpenShell and Open CASCADE make of extracted files.

use super::{faults, sandbox};
use crate::sandbox::Sandbox;

/// Runs a script beside this file, which prints the names of the files that it has checked.
fn check(sandbox: &Sandbox, script: &str, source: &str) -> Option<Vec<String>> {
    let python = sdai_test_support::python()?;
    let (python, folder) = (python.display(), env!("CARGO_MANIFEST_DIR"));
    let line = format!("'{python}' '{folder}/tests/main/jobs/{script}' {source}");
    let printed = sandbox.run(&line).exits(0).stdout;
    let files = printed.lines().filter_map(|it| it.strip_prefix("checked "));
    Some(files.map(str::to_owned).collect())
}

fn check_elements(source: &str) {
    let Some(sandbox) = sandbox() else { return };
    let Some(files) = check(&sandbox, "same_elements.py", source) else {
        return;
    };
    assert_eq!(files.len(), 6);
    let known = faults(&sandbox, source);
    for file in files {
        assert_eq!(&faults(&sandbox, &file) - &known, [].into(), "{file}");
    }
}

#[test]
fn ifc_open_shell_finds_the_same_elements_in_ifc4() {
    check_elements("$CORPUS/ifc/fzk-haus.ifc");
}

#[test]
fn ifc_open_shell_finds_the_same_elements_in_ifc2x3() {
    check_elements("$CORPUS/ifc/duplex.ifc");
}

#[test]
fn open_cascade_finds_the_same_volume_for_every_product() {
    let Some(sandbox) = sandbox() else { return };
    if let Some(files) = check(&sandbox, "same_volumes.py", "$CORPUS/step/as1-oc-214.stp") {
        assert_eq!(files.len(), 9);
    }
}
