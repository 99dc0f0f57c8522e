//! What the generator writes, and what it refuses.

use std::fs;
use std::path::Path;

use sdai_codegen::{Config, Error};
use sdai_test_support::workspace_root;

const SMALL: &str = "SCHEMA small; TYPE t = REAL; END_TYPE; ENTITY a; x, y : t; END_ENTITY; ENTITY b; END_ENTITY; END_SCHEMA;";

#[test]
fn only_gives_the_closure() -> Result<(), Error> {
    let text = fs::read_to_string(workspace_root().join("schemas/workshop.exp")).unwrap();
    let code = Config::new().only(["CASSETTE"]).generate_inline(&text)?;
    let structs = code
        .lines()
        .filter_map(|line| line.strip_prefix("pub struct ")?.strip_suffix(" {"));
    assert_eq!(structs.collect::<Vec<_>>(), ["Item", "Part", "Cassette"]);
    Ok(())
}

/// A wrong slot would only make the getter slow, so no test of values would show it.
#[test]
fn an_attribute_knows_its_slot_in_a_simple_instance() -> Result<(), Error> {
    let code = Config::new().generate_inline(
        "SCHEMA s;
         ENTITY root; p : REAL; DERIVE twice : REAL := 2 * p; END_ENTITY;
         ENTITY left SUBTYPE OF (root); q, r : REAL; END_ENTITY;
         ENTITY right SUBTYPE OF (root); t : NUMBER; END_ENTITY;
         ENTITY both SUBTYPE OF (left, right); SELF\\right.t RENAMED u : REAL; v : REAL; END_ENTITY;
         END_SCHEMA;",
    )?;
    let slot = |name: &str| {
        let (_, declaration) = code.split_once(&format!("pub const {name}:"))?;
        let (call, _) = declaration.split_once(");")?;
        let mut arguments = call.rsplit(',').map(str::trim);
        arguments.find(|last| !last.is_empty())?.parse().ok()
    };
    // `BOTH(p, q, r, t, v)` and `RIGHT(p, t)`.
    let slots = ["P", "Q", "R", "T", "U", "V"].map(slot);
    assert_eq!(slots, [0, 1, 2, 1, 3, 4].map(Some));
    Ok(())
}

#[test]
fn options_that_do_not_fit_are_refused() {
    type Configure = fn(&mut Config) -> &mut Config;
    let cases: [(Configure, &str); 11] = [
        (
            |config| config.only(["c"]),
            "only: no schema has an entity or a type named `c`",
        ),
        (
            |config| config.schemas(["large"]),
            "schemas: `large` is not among small",
        ),
        (|config| config.rename("a.z", "z"), "named `a.z`"),
        (
            |config| config.rename("a", "not a name"),
            "is not a Rust name",
        ),
        (|config| config.rename("a", "Option"), "is reserved"),
        (
            |config| config.rename("a", "C").rename("b", "C"),
            "is the name of something else",
        ),
        (
            |config| config.rename("a.y", "x"),
            "is the name of something else",
        ),
        (
            |config| config.derive("t", "Default"),
            "an entity, an enumeration or a select named `t`",
        ),
        (
            |config| config.derive("a", "Default)] fn"),
            "is not the path of one derive",
        ),
        (
            |config| config.attribute("a", "repr(C)"),
            "is not of the form",
        ),
        (
            |config| config.attribute("a", "#[doc = \""),
            "is not of the form",
        ),
    ];
    for (configure, expected) in cases {
        let error = configure(&mut Config::new())
            .generate_inline(SMALL)
            .unwrap_err();
        assert!(
            matches!(&error, Error::Options(message) if message.contains(expected)),
            "{error}"
        );
    }
}

#[test]
fn a_broken_schema_reads_like_a_compiler_error() {
    let folder = folder_with("SCHEMA s;\nENTITY a;\n  x : nowhere;\nEND_ENTITY;\nEND_SCHEMA;");
    let report = format!(
        "{:?}",
        Config::new().generate(&[folder.path()]).unwrap_err()
    );
    assert!(
        report.contains("small.exp:3:7") && report.contains("x : nowhere;"),
        "{report}"
    );
}

#[test]
fn missing_input_is_named() {
    let error = Config::new().generate(&["no/such.exp"]).unwrap_err();
    assert!(
        matches!(error, Error::Io(_)) && error.to_string().starts_with("no/such.exp: "),
        "{error}"
    );
    let empty = tempfile::tempdir().unwrap();
    assert!(matches!(
        Config::new().generate(&[empty.path()]),
        Err(Error::Io(_))
    ));
}

#[test]
fn current_files_are_not_written_again() -> Result<(), Error> {
    let folder = folder_with(SMALL);
    let generate = || {
        Config::new()
            .generate(&[folder.path()])?
            .write(folder.path())
    };
    generate()?;
    let module = fs::File::options()
        .write(true)
        .open(folder.path().join("small.rs"))
        .unwrap();
    module.set_modified(std::time::UNIX_EPOCH).unwrap();
    generate()?;
    assert_eq!(
        fs::metadata(folder.path().join("small.rs"))
            .unwrap()
            .modified()
            .unwrap(),
        std::time::UNIX_EPOCH
    );
    assert_eq!(
        names_in(folder.path()),
        ["small.exp", "small.exp.txt", "small.rs"]
    );
    Ok(())
}

#[test]
fn a_file_of_the_users_is_not_replaced() -> Result<(), Error> {
    let folder = folder_with(SMALL);
    fs::write(folder.path().join("small.rs"), "fn mine() {}").unwrap();
    let error = Config::new()
        .generate(&[folder.path()])?
        .write(folder.path())
        .unwrap_err();
    assert!(
        error.to_string().contains("not a generated file"),
        "{error}"
    );
    assert_eq!(
        fs::read_to_string(folder.path().join("small.rs")).unwrap(),
        "fn mine() {}"
    );
    assert_eq!(names_in(folder.path()), ["small.exp", "small.rs"]);
    Ok(())
}

#[test]
fn a_crate_needs_a_name_that_cargo_takes() {
    let folder = folder_with(SMALL);
    for name in ["", "1st", "a\"\n[evil]", "std", "fn"] {
        let error = Config::new()
            .package(name)
            .generate(&[folder.path()])
            .unwrap_err();
        assert!(error.to_string().contains("cannot name a crate"), "{error}");
    }
}

fn folder_with(express: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("small.exp"), express).unwrap();
    folder
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn two_schemas_of_one_name_are_refused() {
    let folder = folder_with(SMALL);
    fs::write(
        folder.path().join("second.exp"),
        "SCHEMA Small; END_SCHEMA;",
    )
    .unwrap();
    let error = Config::new()
        .generate(&[folder.path()])
        .err()
        .unwrap()
        .to_string();
    assert!(
        error.contains("second.exp") && error.contains("both declare"),
        "{error}"
    );
}

#[test]
fn docs_link_subtypes_and_selects_and_start_with_no_trailing_remark() -> Result<(), Error> {
    let text = "SCHEMA s;
        TYPE trim = SELECT (curve); END_TYPE; -- 10303-42: geometry_schema
        ENTITY curve; END_ENTITY; -- 10303-42: geometry_schema
        (* A round curve. *)
        ENTITY circle SUBTYPE OF (curve); END_ENTITY;
        END_SCHEMA;";
    let code = Config::new().generate_inline(text)?;
    for expected in [
        "\n\n/// The type `trim`.\n///\n/// 10303-42",
        "\n\n/// The values of the entity `curve`.",
        "\n\n/// A round curve.",
        "/// A supertype of [`Circle`].",
        "/// It fits the selects [`Trim`].",
        "it fits the selects of [`Curve`].",
    ] {
        assert!(code.contains(expected), "{expected} is not in {code}");
    }
    let code = Config::new().only(["curve"]).generate_inline(text)?;
    assert!(!code.contains("[`Circle`]") && !code.contains("[`Trim`]"));
    Ok(())
}

#[test]
fn a_common_module_needs_a_free_name_and_known_schemas() {
    let text = "SCHEMA a; END_SCHEMA; SCHEMA b; END_SCHEMA;";
    for (name, members, expected) in [
        ("../x", &["a"][..], "not an EXPRESS name"),
        ("1st", &["a"], "not an EXPRESS name"),
        ("", &["a"], "not an EXPRESS name"),
        ("b", &["a"], "already the name"),
        ("both", &[], "no schemas"),
        ("both", &["a", "c"], "common: `c` is not among a, b"),
    ] {
        let error = Config::new()
            .common(name, members)
            .generate_inline(text)
            .unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_common_module_takes_every_edition_of_a_name() -> Result<(), Error> {
    let folder = folder_with(
        "SCHEMA small; TYPE a = LIST OF REAL; END_TYPE; ENTITY e; x : a; END_ENTITY; END_SCHEMA;",
    );
    let edition = "SCHEMA small; TYPE b = SET OF INTEGER; END_TYPE; ENTITY e; x : b; y : REAL; END_ENTITY; END_SCHEMA;";
    fs::write(folder.path().join("later.exp"), edition).unwrap();
    let output = Config::new()
        .common("any", ["small"])
        .only(["e"])
        .generate(&[folder.path()])?;
    let files: Vec<_> = output.files().collect();
    assert_eq!(files.len(), 2);
    assert!(files[1].0.ends_with("any.rs") && files[1].1.contains("pub y: Option<f64>"));
    assert!(files[1].1.contains("rt::BagRef<'m, rt::Number>"));
    Ok(())
}
