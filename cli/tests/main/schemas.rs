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

#[test]
fn files_of_one_name_are_all_added() {
    let sandbox = Sandbox::empty();
    sandbox.run("mkdir glue nail").exits(0);
    sandbox.write(
        "glue/arm.exp",
        "SCHEMA glue_arm; USE FROM nail_arm; END_SCHEMA;",
    );
    sandbox.write(
        "nail/arm.exp",
        "SCHEMA nail_arm; ENTITY nail; END_ENTITY; END_SCHEMA;",
    );
    for _ in 0..2 {
        sandbox
            .run("sdai schema add glue/arm.exp nail/arm.exp")
            .exits(0);
        let listed = sandbox.run("sdai schema list --format json").json();
        assert_eq!(listed["schemas"].as_array().unwrap().len(), 2);
    }
    sandbox.run("sdai explain --schema glue_arm nail").exits(0);
    sandbox
        .run("sdai compile glue_arm --out out && ls out/*.rs")
        .exits(0)
        .prints("glue_arm.rs");
}

#[test]
fn added_files_get_names_that_differ_in_more_than_case() {
    let sandbox = Sandbox::empty();
    sandbox.write("arm.exp", "SCHEMA glue; END_SCHEMA;");
    sandbox.write("ARM.exp", "SCHEMA nail; END_SCHEMA;");
    sandbox.run("sdai schema add arm.exp ARM.exp").exits(0);
    let listed = sandbox.run("ls home/.local/share/sdai/schemas");
    assert_eq!(listed.stdout, "arm.exp\nnail.exp\n");
}

#[test]
fn of_the_schemas_in_a_file_the_data_names_one() {
    let sandbox = Sandbox::new();
    let both = sandbox.read("schemas/workshop.exp") + "SCHEMA last; END_SCHEMA;";
    sandbox.write("both.exp", both);
    sandbox
        .run("sdai validate schemas/workshop.stp --schema both.exp")
        .exits(0)
        .prints("of workshop,");
}

#[test]
fn a_stand_in_is_named_in_every_form_of_the_verdict() {
    let sandbox = Sandbox::with_schema_path();
    let renamed = sandbox.read("schemas/workshop.exp");
    sandbox.write(
        "schemas/ifc.exp",
        renamed.replace("SCHEMA workshop", "SCHEMA IFC4X3_ADD2"),
    );
    sandbox.write_altered("old.ifc", &[("'WORKSHOP'", "'IFC4X1'")]);
    let validate = |options| sandbox.run(&format!("sdai validate old.ifc --kind type {options}"));
    let run = validate("| tail -n 1")
        .exits(0)
        .prints("IFC4X3_ADD2 standing in for IFC4X1");
    assert_eq!(
        run.stderr.contains("`sdai schema fetch ifc4x1`"),
        cfg!(feature = "fetch")
    );
    assert_eq!(validate("--format json").json()["stands_in_for"], "IFC4X1");
    validate("--format html").prints("standing in for IFC4X1");
}

#[test]
fn an_answer_says_what_reading_found() {
    let sandbox = Sandbox::with_schema_path();
    sandbox.write_altered(
        "odd.stp",
        &[("584,28", "584,'many'"), ("559,36,.T.", "559,36,.t.")],
    );
    for command in [
        "query odd.stp wheel",
        "show odd.stp 12",
        "diff odd.stp odd.stp",
    ] {
        let run = sandbox.run(&format!("sdai {command}"));
        run.says("error[wrong-type]").says("1 error and 1 warning");
    }
}

#[test]
fn carried_over_entities_survive_every_copy() {
    let sandbox = Sandbox::with_schema_path();
    let protocol = sdai_test_support::workspace_root().join("tests/schemas/protocol.exp");
    std::fs::copy(protocol, sandbox.path("schemas/protocol.exp")).unwrap();
    let example = sandbox
        .read("schemas/workshop.stp")
        .replace("'WORKSHOP'", "'PROTOCOL'");
    let (head, _) = example.split_once("DATA;").unwrap();
    let data =
        "DATA;#1=MECHANICAL_CONTEXT('mechanical');#2=PRODUCT('bolt',(#1));ENDSEC;END-ISO-10303-21;";
    sandbox.write("draft.stp", [head, data].concat());
    for copy in [
        "sdai convert draft.stp copy.stp",
        "sdai extract draft.stp 2 --out copy.stp",
        "sdai repo create r.sdai && sdai repo import r.sdai draft.stp && sdai repo validate r.sdai \
         && sdai repo export r.sdai --model draft copy.stp",
    ] {
        let line =
            format!("rm -f copy.stp; {copy} && sdai diff draft.stp copy.stp && cat copy.stp");
        sandbox
            .run(&line)
            .exits(0)
            .prints("=MECHANICAL_CONTEXT('mechanical');");
    }
}
