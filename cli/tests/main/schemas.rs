//! How a file's schema is found.

use crate::sandbox::Sandbox;

#[test]
fn without_a_schema_a_file_is_read_untyped() {
    let sandbox = Sandbox::new();
    let run = sandbox
        .run("sdai info schemas/workshop.stp --format json")
        .exits(0)
        .says("SDAI_SCHEMA_PATH");
    let info = run.json();
    assert_eq!(
        (&info["schema"], &info["typed"], &info["instances"]),
        (&"WORKSHOP".into(), &false.into(), &20.into())
    );
    assert_eq!(info["diagnostics"][0]["severity"], "warning");

    let untyped = sandbox.run("sdai convert schemas/workshop.stp -").exits(0);
    let typed = sandbox
        .run("sdai convert schemas/workshop.stp - --schema schemas/workshop.exp")
        .exits(0);
    assert_eq!(untyped.stdout, typed.stdout);
}

#[test]
fn a_schema_that_is_asked_for_must_exist() {
    let sandbox = Sandbox::with_schema_path();
    sandbox
        .run("sdai info schemas/workshop.stp --schema garage")
        .exits(2)
        .says("GARAGE was not found");
    sandbox
        .run("sdai info schemas/workshop.stp --schema garage.exp")
        .exits(2)
        .says("garage.exp: No such file");
}

#[test]
fn the_option_overrides_the_file() {
    let sandbox = Sandbox::with_schema_path();
    sandbox.write_altered("other.stp", &[("'WORKSHOP'", "'GARAGE'")]);
    let info = sandbox
        .run("sdai info other.stp --schema Workshop --format json")
        .exits(0)
        .json();
    assert_eq!(info["schema"], "workshop");
    assert!(
        info["diagnostics"][0]["message"]
            .as_str()
            .unwrap()
            .contains("GARAGE")
    );
}

#[test]
fn an_added_schema_is_found_and_never_replaced_unasked() {
    let sandbox = Sandbox::new();
    sandbox.run("sdai schema add schemas/workshop.exp").exits(0);
    sandbox
        .run("sdai schema list")
        .exits(0)
        .prints("workshop: ");
    assert_eq!(
        sandbox
            .run("sdai info schemas/workshop.stp --format json")
            .json()["typed"],
        true
    );

    sandbox.write("workshop.exp", "SCHEMA workshop; END_SCHEMA;");
    sandbox
        .run("sdai schema add workshop.exp")
        .exits(2)
        .says("--force");
    sandbox.run("sdai schema add workshop.exp --force").exits(0);
    sandbox.write("old_workshop.exp", "SCHEMA workshop; END_SCHEMA;");
    sandbox
        .run("sdai schema add old_workshop.exp")
        .exits(0)
        .says("workshop.exp; name the new one with --schema");
    assert_eq!(
        sandbox.read("home/.local/share/sdai/schemas/workshop.exp"),
        sandbox.read("workshop.exp")
    );
}

#[test]
fn a_broken_schema_is_not_added() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "broken.exp",
        "SCHEMA broken;\nENTITY a; b : missing; END_ENTITY;\nEND_SCHEMA;",
    );
    sandbox
        .run("sdai schema add schemas/workshop.exp broken.exp")
        .exits(1)
        .says("broken.exp:2:15");
    sandbox
        .run("sdai schema add schemas/workshop.stp")
        .exits(1)
        .says("declares no SCHEMA");
    assert!(!sandbox.path("home").exists());
}
