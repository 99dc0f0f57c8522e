//! Classes that version 0.1.1 generated must work with every later jar. Never generate them again.

use sdai_test_support::workspace_root;

use crate::workbench::{compile, folder, jar, java, package, succeed};

#[test]
fn released_classes_compile_and_run() {
    let Some(jar) = jar() else { return };
    let out = folder("released");
    let classes = workspace_root().join("tests/released-0.1.1/sdai4j");
    compile(&[&out, &classes, &package().join("tests/released")], &[jar]);
    let printed = succeed(java(&[jar, &out]).arg("Released"));
    let expected = ["true", "#1=FERRY(30, #2, (.RED., $), $)"];
    assert_eq!(Vec::from_iter(printed.lines()), expected);
}
