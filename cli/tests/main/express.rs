//! `sdai check` and `sdai compile`.

use serde_json::json;

use crate::sandbox::Sandbox;

const BROKEN: &str = "SCHEMA broken;\nENTITY a; b : missing; END_ENTITY;\nEND_SCHEMA;\n";

#[test]
fn check_counts_the_declarations() {
    let report = Sandbox::new()
        .run("sdai check schemas --format json")
        .exits(0)
        .json();
    let schema = &report["schemas"][0];
    assert_eq!(
        [
            &schema["name"],
            &schema["entities"],
            &schema["functions"],
            &schema["rules"]
        ],
        [&json!("workshop"), &json!(13), &json!(3), &json!(1)]
    );
    assert_eq!(report["diagnostics"], json!([]));
}

#[test]
fn check_gives_the_place_of_a_fault() {
    let sandbox = Sandbox::new();
    sandbox.write("broken.exp", BROKEN);
    sandbox
        .run("sdai check broken.exp")
        .exits(1)
        .prints("broken.exp:2:15")
        .prints("b : missing;");
    let report = sandbox
        .run("sdai check broken.exp --format json")
        .exits(1)
        .json();
    let found = &report["diagnostics"][0];
    assert_eq!(
        [
            &found["severity"],
            &found["file"],
            &found["line"],
            &found["column"]
        ],
        [&json!("error"), &json!("broken.exp"), &json!(2), &json!(15)]
    );
    sandbox
        .run("sdai check nothing.exp")
        .exits(2)
        .says("nothing.exp");
}
