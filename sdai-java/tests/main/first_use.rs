//! Runs `tests/first_use`, which needs a process of its own.

use sdai_test_support::workspace_root;

use crate::workbench::{compile, folder, generate, jar, java, package, succeed};

#[test]
fn threads_may_load_classes_and_a_listed_dictionary_is_the_one_that_is_loaded_later() {
    let Some(jar) = jar() else { return };
    let out = folder("first_use");
    generate(&workspace_root().join("tests/schemas/xlist.exp"), &[], &out);
    compile(&[&out, &package().join("tests/first_use")], &[jar]);
    let printed = succeed(java(&[jar, &out]).arg("FirstUse"));
    assert_eq!(Vec::from_iter(printed.lines()), ["6", "true"]);
}
