//! `extract --context`, `merge --fuse` and `diff` on IFC and STEP files.

mod extract;
mod fuse;
mod peers;

use std::collections::BTreeSet;

use crate::sandbox::Sandbox;

const HUT: &str = include_str!("extract-element.ifc");

/// A sandbox with the published schemas, `$CORPUS`, and `hut.ifc`.
fn sandbox() -> Option<Sandbox> {
    let corpus = sdai_test_support::corpus()?;
    let sandbox = Sandbox::empty()
        .with("SDAI_SCHEMA_PATH", corpus.join("schemas").to_str().unwrap())
        .with("CORPUS", corpus.to_str().unwrap());
    sandbox.write("hut.ifc", HUT);
    Some(sandbox)
}

/// A file with more instances. In them, `@12` stands for a GlobalId that ends in 12.
fn with_more(file: &str, instances: &str) -> String {
    let mut pieces = instances.split('@');
    let mut data = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (number, rest) = piece.split_once(',').unwrap();
        data += &format!("'{number:0>22}',{rest}");
    }
    file.replace("ENDSEC;\nEND-", &format!("{data}\nENDSEC;\nEND-"))
}

/// The rules and attributes that a file has findings for.
fn faults(sandbox: &Sandbox, file: &str) -> BTreeSet<String> {
    let report = sandbox.run(&format!("sdai validate {file} --format json"));
    let fault = |it: &serde_json::Value| match it["rule"].as_str() {
        Some(rule) => rule.to_owned(),
        None => format!("{} {}.{}", it["kind"], it["entity"], it["attribute"]),
    };
    let report = report.json();
    report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(fault)
        .collect()
}

#[test]
fn diff_names_the_change_and_its_owners() {
    let Some(sandbox) = sandbox() else { return };
    sandbox.write(
        "b.ifc",
        HUT.replace("F30", "F90").replace("2500.", "2500.0000001"),
    );
    let diff = |rest: &str| sandbox.run(&format!("sdai diff hut.ifc b.ifc {rest}"));
    assert_eq!(
        diff("--tolerance 1e-6").exits(1).stdout,
        "~ #30 IfcPropertySingleValue 'FireRating' -> #30
    in #31 IfcPropertySet 'Pset_WallCommon', #20 IfcWall 'South wall'
    NominalValue: IfcLabel('F30') -> IfcLabel('F90')

removed    added  changed
      0        0        1  IfcPropertySingleValue
"
    );
    let json = diff("--format json").exits(1).json();
    assert_eq!(json["changed"][0]["owners"][0]["name"], "South wall");
    assert_eq!(json["changed"][1]["name"], "FireRating");
    assert_eq!(json["summary"][0]["type"], "IfcExtrudedAreaSolid");
    diff("--tolerance -1").exits(2).says("0 or more");
}

#[test]
fn diff_traces_a_point_and_a_colour_to_their_product() {
    let Some(sandbox) = sandbox() else { return };
    let extract = "sdai extract $CORPUS/step/as1-oc-214.stp --key nut --context --out a.stp";
    sandbox.run(extract).exits(0);
    let text = sandbox.read("a.stp");
    for (old, new) in [("(20.,0.,3.)", "(20.,0.,4.)"), ("'red'", "'blue'")] {
        sandbox.write("b.stp", text.replacen(old, new, 1));
        let json = sandbox
            .run("sdai diff a.stp b.stp --format json")
            .exits(1)
            .json();
        assert_eq!(json["changed"][0]["owners"][0]["name"], "nut", "{json}");
    }
}
