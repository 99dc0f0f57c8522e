//! Crates outside the workspace, built by Cargo as a user would build them.

mod first_solid;
mod layers;
mod scratch_crate;
mod wall_properties;

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use sdai_codegen::Config;
use sdai_test_support::{assert_snapshot, corpus, python, workspace_root};
use serde_json::{Value, json};

use self::scratch_crate::ScratchCrate;

#[test]
fn the_ifc4_program_reads_edits_and_writes_a_house() {
    let Some(corpus) = corpus() else { return };
    let program = ScratchCrate::program("ifc4", &corpus.join("schemas/ifc4.exp"));
    fs::copy(corpus.join("ifc/fzk-haus.ifc"), program.path("house.ifc")).unwrap();
    program.lint();
    let output = program.cargo(&["run"]);

    let (walls, areas): (Vec<_>, Vec<_>) =
        output.lines().partition(|line| line.contains(" Some(\""));
    let openings = walls
        .iter()
        .map(|line| line.rsplit(' ').next().unwrap().parse::<usize>().unwrap());
    assert_eq!(
        (walls.len(), openings.sum::<usize>(), areas.len()),
        (13, 16, 4)
    );
    let written = fs::read_to_string(program.path("out.ifc")).unwrap();
    assert_eq!(written.matches("'North wall'").count(), 1);
}

#[test]
fn the_ap214_program_lists_products_and_units() {
    let Some(corpus) = corpus() else { return };
    let program = ScratchCrate::program("ap214", &corpus.join("schemas/ap214.exp"));
    program.lint();
    let output = program.cargo(&[
        "run",
        "--",
        corpus.join("step/as1-oc-214.stp").to_str().unwrap(),
    ]);
    let products =
        "as1 rod-assembly nut rod l-bracket-assembly nut-bolt-assembly bolt l-bracket plate";
    let units = [
        "1 kilometre length_unit+si_unit",
        "27 millimetre length_unit+si_unit",
        "9 radian plane_angle_unit+si_unit",
        "9 steradian si_unit+solid_angle_unit",
    ];
    assert_eq!(
        output.lines().collect::<Vec<_>>(),
        products.split(' ').chain(units).collect::<Vec<_>>()
    );
}

#[test]
fn the_modular_ap203_program_reads_a_file_of_the_long_form() {
    let Some(corpus) = corpus() else { return };
    let program = ScratchCrate::program("ap203", &corpus.join("modular/ap203"));
    program.lint();
    let output = program.cargo(&[
        "run",
        "--",
        corpus.join("step/ventilator.stp").to_str().unwrap(),
    ]);
    assert_eq!(output, "20436 points, 309 face bounds, 790 edges\n");
}

#[test]
fn ap242_is_free_of_warnings() {
    let Some(corpus) = corpus() else { return };
    ScratchCrate::package("ap242", &[corpus.join("schemas/ap242.exp")]).lint();
}

#[test]
fn a_generated_crate_builds_documents_and_tests_as_it_stands() {
    let root = workspace_root();
    let extremes = Path::new(env!("CARGO_TARGET_TMPDIR")).join("extremes.exp");
    fs::write(&extremes, extreme_schema()).unwrap();
    let paths = [
        root.join("schemas/workshop.exp"),
        root.join("tests/schemas"),
        extremes,
    ];
    let package = ScratchCrate::package("own-schemas", &paths);
    package.cargo(&["clippy", "--all-targets", "--", "--deny", "warnings"]);

    let report = package.cargo(&["test"]);
    for test in [
        "workshop::round_trip_MotorWheel",
        "hostile::round_trip_Result_",
        "main::round_trip_Level200",
    ] {
        assert!(
            report.contains(&format!("{test} ... ok")),
            "{test} is not in {report}"
        );
    }
    assert!(
        report.contains("running 0 tests"),
        "a remark became a doctest: {report}"
    );

    package.cargo(&["doc", "--no-deps"]);
    let page =
        fs::read_to_string(ScratchCrate::target().join("doc/own_schemas/hostile/struct.Box_.html"))
            .unwrap();
    assert!(page.contains("&lt;script&gt;alert(1)") && !page.contains("<script>alert"));
    assert!(page.contains("ENTITY box;"));
}

#[test]
fn full_types_and_common_modules_build_for_awkward_schemas() {
    let names = [
        "hostile",
        "inheritance",
        "selects",
        "orders",
        "stock",
        "house1",
        "house2",
    ];
    let mut config = Config::new();
    config.full_types(true).schemas(names).common("any", names);
    let paths = [workspace_root().join("tests/schemas")];
    let package = ScratchCrate::package_with(&mut config, "full-types", &paths);
    package.cargo(&["clippy", "--all-targets", "--", "--deny", "warnings"]);
}

/// Deeper than rustc follows `Deref`, wider than any tuple, and named like a Cargo target.
fn extreme_schema() -> String {
    let mut text = String::from("SCHEMA main;\nENTITY level0; first : INTEGER; END_ENTITY;\n");
    for level in 1..=200 {
        writeln!(
            text,
            "ENTITY level{level} SUBTYPE OF (level{}); END_ENTITY;",
            level - 1
        )
        .unwrap();
    }
    text += "ENTITY wide;\n";
    for index in 0..300 {
        writeln!(text, "a{index} : OPTIONAL STRING;").unwrap();
    }
    text + "END_ENTITY;\nEND_SCHEMA;\n"
}

#[test]
fn the_example_runs_and_editing_it_does_not_run_the_generator() {
    let root = workspace_root();
    let source = fs::read_to_string(root.join("tests/workshop-demo/src/main.rs")).unwrap();
    let source = source.replace(
        r#"env!("CARGO_MANIFEST_DIR")"#,
        &format!("{:?}", root.join("tests/workshop-demo")),
    );
    let program = ScratchCrate::with_source("example", &source, &root.join("schemas/workshop.exp"));
    assert_snapshot(
        "workshop-demo/output.txt",
        program.cargo(&["run", "--", "out.stp"]),
    );

    let runs = || fs::read_to_string(program.path("runs.log")).unwrap();
    let before = runs();
    fs::write(program.path("src/main.rs"), source + "// edited\n").unwrap();
    program.cargo(&["build"]);
    assert_eq!(runs(), before);
}

#[test]
fn the_program_in_the_readme_runs() {
    let root = workspace_root();
    let readme = fs::read_to_string(root.join("README.md")).unwrap();
    let block = |file: &str| {
        let (_, rest) = readme.split_once(&format!("```rust\n// {file}\n")).unwrap();
        rest.split_once("```").unwrap().0
    };
    let program = ScratchCrate::with_source("readme", block("src/main.rs"), Path::new(""));
    fs::write(program.path("build.rs"), block("build.rs")).unwrap();
    fs::create_dir_all(program.path("schemas")).unwrap();
    for file in ["schemas/workshop.exp", "schemas/workshop.stp"] {
        fs::copy(root.join(file), program.path(file)).unwrap();
    }
    assert!(program.cargo(&["run"]).starts_with("Tourer: 4820 g\n"));
    assert!(
        fs::read_to_string(program.path("out.stp"))
            .unwrap()
            .contains("584,32")
    );
}

#[test]
fn ifcopenshell_accepts_the_first_wall() {
    let Some(corpus) = corpus() else { return };
    let (example, schemas) = (ScratchCrate::example("first-wall"), corpus.join("schemas"));
    let variables = [("SDAI_SCHEMA_PATH", schemas.as_path())];
    example.cargo_with(&["clippy", "--", "--deny", "warnings"], &variables);
    example.cargo_with(&["run", "--", "wall.ifc"], &variables);

    let Some(python) = python() else { return };
    let judge = |file: &str| -> Value {
        let script = workspace_root().join("tests/tests/generated_crates/validate_ifc.py");
        let output = Command::new(&python)
            .args([script, example.path(file)])
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        serde_json::from_slice(&output.stdout).unwrap()
    };
    assert_eq!(
        judge("wall.ifc"),
        json!({"log": [], "walls": [[5.0, 0.24, 2.8]]})
    );

    // The validator does run the rules.
    let text = fs::read_to_string(example.path("wall.ifc")).unwrap();
    fs::write(
        example.path("unnamed.ifc"),
        text.replace("'First wall'", "$"),
    )
    .unwrap();
    assert!(
        judge("unnamed.ifc")["log"]
            .to_string()
            .contains("IfcProject.HasName")
    );
}

#[test]
#[ignore = "takes several minutes"]
fn every_published_schema_is_free_of_warnings() {
    let Some(corpus) = corpus() else { return };
    for entry in fs::read_dir(corpus.join("schemas")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        ScratchCrate::package(&name, &[path]).lint();
    }
    ScratchCrate::package("modular", &[corpus.join("modular/ap203")]).lint();
}

#[test]
#[ignore = "takes a minute"]
fn every_published_family_has_a_common_module() {
    let Some(corpus) = corpus() else { return };
    let mut config = Config::new();
    config.common("ifc", ["IFC2X3", "IFC4", "IFC4X3_ADD2"]);
    config
        .common("ap214", ["AUTOMOTIVE_DESIGN"])
        .full_types(true);
    let files = [
        "schemas/ifc2x3",
        "schemas/ifc4",
        "schemas/ifc4x3",
        "schemas/ap214",
        "editions/ap214e1",
        "editions/ap214e2",
    ];
    let paths = files.map(|file| corpus.join(format!("{file}.exp")));
    ScratchCrate::package_with(&mut config, "families", &paths).lint();
}
