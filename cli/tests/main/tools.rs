//! `show`, `explain`, `query`, `extract`, `merge`, `diff`, and `convert` to JSON.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

#[test]
fn show_computes_attributes_and_follows_references() {
    let sandbox = Sandbox::with_schema_path();
    let shown = sandbox
        .run("sdai show schemas/workshop.stp '#23' --depth 1 --format json")
        .exits(0)
        .json();
    assert_eq!(
        shown["instances"][0]["derived"],
        json!({"price": 0.0, "mass": 5500.0})
    );
    assert_eq!(shown["instances"].as_array().unwrap().len(), 4);
    sandbox
        .run("sdai show schemas/workshop.stp 99")
        .exits(2)
        .says("there is no instance #99");
    sandbox
        .run("sdai show schemas/workshop.stp five")
        .exits(2)
        .says("expected an instance number");
}

#[test]
fn explain_has_four_formats() {
    let sandbox = Sandbox::with_schema_path();
    let explain = |rest: &str| sandbox.run(&format!("sdai explain --schema workshop {rest}"));
    assert_eq!(
        explain("WHEEL --format json").exits(0).json()["subtypes"],
        json!(["motor_wheel"])
    );
    explain("wheel --format dot").exits(0).prints("digraph {");
    explain("wheel --format mermaid")
        .exits(0)
        .prints("flowchart BT");
    explain("whel").exits(2).says("did you mean `wheel`?");
}

#[test]
fn query_says_what_is_wrong() {
    let sandbox = Sandbox::with_schema_path();
    let query = |rest: &str| sandbox.run(&format!("sdai query schemas/workshop.stp {rest}"));
    let rows = query("cassette --select -speeds --format json")
        .exits(0)
        .json()["rows"]
        .take();
    assert_eq!(rows, json!([{"id": 4, "type": "cassette", "values": [-8]}]));
    query("casette").exits(2).says("did you mean `cassette`?");
    query("wheel --select spoks").exits(2).says("`spokes`");
    query("wheel --where spokes")
        .exits(2)
        .says("is no condition")
        .says("2 more");
}

#[test]
fn diff_exits_with_1_for_a_difference_and_with_2_if_it_cannot_tell() {
    let sandbox = Sandbox::with_schema_path();
    sandbox.write_altered("renumbered.stp", &[("#30", "#7")]);
    sandbox.write_altered("dearer.stp", &[("#30", "#7"), ("$,140.", "$,150.")]);
    sandbox.write_altered("broken.stp", &[("#51=JOB(", "#51=JOB((")]);
    let diff = |rest: &str| sandbox.run(&format!("sdai diff schemas/workshop.stp {rest}"));
    assert_eq!(diff("renumbered.stp").exits(0).stdout, "");
    assert_eq!(
        diff("dearer.stp").exits(1).stdout,
        "~ #30 wheel 'Spare wheel' -> #7\n    price: 140.0 -> 150.0\n\n\
         removed    added  changed\n      0        0        1  wheel\n"
    );
    assert_eq!(
        diff("dearer.stp --format json").exits(1).json()["changed"][0]["after"],
        7
    );
    diff("broken.stp").exits(2);
    sandbox.write_altered("other.stp", &[("('WORKSHOP')", "('GARAGE')")]);
    diff("other.stp --schema workshop")
        .exits(0)
        .says("WORKSHOP and GARAGE");
}

#[test]
fn copies_lose_nothing_unasked() {
    let sandbox = Sandbox::with_schema_path();
    sandbox.write_altered("broken.stp", &[("#51=JOB(", "#51=JOB((")]);
    for command in [
        "extract broken.stp 50",
        "merge schemas/workshop.stp broken.stp",
    ] {
        sandbox.write("out.stp", "old");
        sandbox
            .run(&format!("sdai {command} --out out.stp"))
            .exits(1)
            .says("--allow-loss");
        assert_eq!(sandbox.read("out.stp"), "old");
        sandbox
            .run(&format!("sdai {command} --out out.stp --allow-loss"))
            .exits(0);
        sandbox.run("sdai info out.stp").exits(0);
    }
    sandbox
        .run("sdai show broken.stp 50")
        .exits(1)
        .prints("#50 job")
        .says("broken.stp:");
}

#[test]
fn files_of_different_schemas_are_not_merged_even_untyped() {
    let sandbox = Sandbox::new();
    sandbox.write_altered("other.stp", &[("('WORKSHOP')", "('GARAGE')")]);
    sandbox
        .run("sdai merge other.stp other.stp --out -")
        .exits(0)
        .prints("#40=JOB(#37,#35,");
    sandbox
        .run("sdai merge schemas/workshop.stp other.stp --out -")
        .exits(2)
        .says("do not have the same schema; --schema");
}

#[test]
fn the_extension_json_gives_json() {
    let sandbox = Sandbox::with_schema_path();
    sandbox
        .run("sdai convert schemas/workshop.stp all.JSON")
        .exits(0);
    let all: Value = serde_json::from_str(&sandbox.read("all.JSON")).unwrap();
    assert_eq!(all["instances"].as_array().unwrap().len(), 20);
    assert_eq!(
        all["instances"][0]["attributes"]["made_of"],
        json!({"enum": "STEEL"})
    );
    sandbox
        .run("sdai convert schemas/workshop.stp missing/all.json")
        .exits(2)
        .says("cannot write missing/all.json");
}
