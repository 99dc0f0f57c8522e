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
fn check_finds_interfaced_schemas_and_keeps_quiet_about_them() {
    let sandbox = Sandbox::with_schema_path();
    sandbox.write(
        "top.exp",
        "SCHEMA top; USE FROM workshop; USE FROM base;
         ENTITY b SUBTYPE OF (a); w : wheel; WHERE w.spokes + n; END_ENTITY; END_SCHEMA;",
    );
    let base = "SCHEMA base; ENTITY a; n : INTEGER; WHERE n; END_ENTITY; END_SCHEMA;
        SCHEMA unused; ENTITY c; d : absent; END_ENTITY; END_SCHEMA;";
    sandbox.write("base.exp", base);
    let check = |code| {
        let run = sandbox.run("sdai check top.exp --format json");
        let report = run.exits(code).json();
        let column = |list: &str, key: &str| -> Vec<_> {
            let rows = report[list].as_array().unwrap().iter();
            rows.map(|row| row[key].clone()).collect()
        };
        json!([column("schemas", "name"), column("diagnostics", "code")])
    };
    assert_eq!(check(0), json!([["top"], ["not-logical"]]));

    sandbox.write("base.exp", base.replace("INTEGER", "whole"));
    assert_eq!(check(1), json!([["top"], ["undefined-name"]]));
}

#[test]
fn check_fails_on_a_warning_only_if_asked() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "vague.exp",
        "SCHEMA vague; ENTITY a; n : INTEGER; WHERE n; END_ENTITY; END_SCHEMA;",
    );
    let report = sandbox
        .run("sdai check vague.exp --format json")
        .exits(0)
        .json();
    let found = &report["diagnostics"][0];
    assert_eq!(
        [&found["code"], &found["label"]],
        [&json!("not-logical"), &json!("this is `INTEGER`")]
    );
    sandbox.run("sdai check vague.exp --deny-warnings").exits(1);
    sandbox.run("sdai check schemas --deny-warnings").exits(0);
    let compiled = sandbox
        .run("sdai compile vague.exp --out vague 2>&1")
        .exits(0);
    assert!(!compiled.stdout.contains("warning"));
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
        .says("`whel`; did you mean `wheel`?");
}

#[test]
fn compile_writes_one_module_for_several_schemas() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.exp",
        "SCHEMA a; ENTITY e; x : REAL; END_ENTITY; END_SCHEMA;",
    );
    sandbox.write(
        "b.exp",
        "SCHEMA b; ENTITY e; END_ENTITY; ENTITY f SUBTYPE OF (e); END_ENTITY; END_SCHEMA;",
    );
    sandbox
        .run("sdai compile a.exp b.exp --out out --common both --only e --subtypes --full-types")
        .exits(0);
    let module = sandbox.read("out/both.rs");
    for expected in ["pub x: Option<f64>", "pub struct F ", "full_view!"] {
        assert!(module.contains(expected), "{expected}");
    }
    assert!(!sandbox.path("out/a.rs").exists());
    sandbox
        .run("sdai compile a.exp b.exp --out out --common a")
        .exits(2)
        .says("already the name");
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

#[test]
fn compile_by_name_passes_over_a_broken_schema_in_the_same_file() {
    let sandbox = Sandbox::new();
    sandbox.run("mkdir library").exits(0);
    sandbox.write(
        "library/both.exp",
        "SCHEMA good; ENTITY e; END_ENTITY; END_SCHEMA;
         SCHEMA bad; ENTITY f; a : missing; END_ENTITY; END_SCHEMA;",
    );
    let compile = |name| {
        sandbox.run(&format!(
            "SDAI_SCHEMA_PATH=library sdai compile {name} --out out"
        ))
    };
    compile("bad").exits(1);
    compile("good").exits(0).says("were left out");
    assert!(sandbox.read("out/good.rs").contains("pub struct E "));
}

#[test]
fn compile_takes_the_name_of_a_schema_at_hand() {
    let sandbox = Sandbox::with_schema_path();
    // The second time, there is a folder of that name.
    for _ in 0..2 {
        sandbox.run("sdai compile workshop --out workshop").exits(0);
    }
    assert!(
        sandbox
            .read("workshop/workshop.rs")
            .contains("pub struct Job ")
    );
    sandbox
        .run("sdai compile ifc4 --out ifc4")
        .exits(2)
        .says("run `sdai schema ");
}

#[test]
fn a_crate_depends_on_the_runtime_that_the_command_was_installed_with() {
    let sandbox = Sandbox::new();
    sandbox
        .run("mkdir -p root/bin && cp \"$(command -v sdai)\" root/bin")
        .exits(0);
    let version = env!("CARGO_PKG_VERSION");
    let compile = "root/bin/sdai compile schemas --only wheel --crate wheels --out wheels";
    let check = |source: &str, options: &str, expected: &str| {
        let record = json!({"installs": {format!("sdai-cli {version} ({source})"): {}}});
        sandbox.write("root/.crates2.json", record.to_string());
        sandbox.run(&format!("{compile} {options}")).exits(0);
        let manifest = sandbox.read("wheels/Cargo.toml");
        assert!(manifest.contains(&format!("{expected} }}\n")), "{manifest}");
    };
    check("git+file:///srv/sdai#1f", "", r#"git = "file:///srv/sdai""#);
    check(
        "git+https://me:token@git.example/a@b?tag=v1#1f",
        "",
        r#"git = "https://git.example/a@b", tag = "v1""#,
    );
    check(
        "git+ssh://git@git.example/sdai#1f",
        "",
        r#"git = "ssh://git@git.example/sdai""#,
    );
    check(
        "git+file:///srv/sdai#1f",
        "--runtime file:///fork",
        r#"git = "file:///fork""#,
    );
    check("path+file:///srv/sdai/cli", "", "/sdai-runtime\"");
    sandbox
        .run(&format!("{compile} --runtime 'file:///fork?depth=1'"))
        .exits(2)
        .says("`branch=`");
}

#[test]
fn deep_types_compile_with_the_stack_of_a_main_thread_on_windows() {
    let sandbox = Sandbox::empty();
    let lists = "LIST OF ".repeat(95);
    let text = format!("SCHEMA s; ENTITY e; a : {lists} INTEGER; END_ENTITY; END_SCHEMA;");
    sandbox.write("s.exp", text);
    let run = sandbox.run("ulimit -s 1024 && sdai compile s.exp --out out");
    run.exits(0);
    assert!(sandbox.read("out/s.rs").matches("Vec<").count() >= 95);
}
