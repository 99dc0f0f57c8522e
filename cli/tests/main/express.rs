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

#[test]
fn compile_writes_modules_or_a_crate() {
    let sandbox = Sandbox::new();
    sandbox.run("sdai compile schemas --out all").exits(0);
    assert!(sandbox.read("all/workshop.rs").contains("pub struct Job "));
    sandbox
        .run("sdai compile schemas --out some --only wheel,cassette --crate wheels")
        .exits(0);
    assert!(
        sandbox
            .read("some/Cargo.toml")
            .contains("name = \"wheels\"")
    );
    let module = sandbox.read("some/src/schemas/workshop.rs");
    assert!(module.contains("pub struct Wheel ") && !module.contains("pub struct Job "));
    sandbox
        .run("sdai compile schemas --out none --only whel")
        .exits(2)
        .says("whel");
}

#[test]
fn compile_writes_nothing_for_a_broken_schema() {
    let sandbox = Sandbox::new();
    sandbox.write("broken.exp", BROKEN);
    sandbox
        .run("sdai compile broken.exp --out generated")
        .exits(1)
        .says("broken.exp:2:15");
    assert!(!sandbox.path("generated").exists());
}
