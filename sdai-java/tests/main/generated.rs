//! Generated packages compile without a warning, and the documentation builds.

use std::fs;
use std::path::Path;
use std::process::Command;

use sdai_codegen::{Config, Language};
use sdai_test_support::workspace_root;

use crate::workbench::{compile, folder, generate, jar, java, sources, succeed};

/// Compiles the package for each schema of the corpus, and loads its embedded text.
fn compiles(schemas: &[(&str, &str)]) {
    let (Some(jar), Some(corpus)) = (jar(), sdai_test_support::corpus()) else {
        return;
    };
    for (file, class) in schemas {
        let out = folder(file);
        generate(&corpus.join("schemas").join(file), &[], &out);
        assert_loads(jar, &out, class);
    }
}

/// An entity class has its definition only if the embedded text has the digest of the original.
fn assert_loads(jar: &Path, out: &Path, class: &str) {
    let print = format!("System.out.print(sdai4j.{class}.definition.getName(null));");
    let program = format!(
        "class Load {{ public static void main(String[] a) throws Exception {{ {print} }} }}"
    );
    fs::write(out.join("Load.java"), program).unwrap();
    compile(&[out], &[jar]);
    let name = succeed(java(&[jar, out]).arg("Load"));
    assert!(
        !name.is_empty() && class.to_lowercase().ends_with(&name),
        "{name}"
    );
}

#[test]
fn the_package_for_ifc4_compiles() {
    compiles(&[("ifc4.exp", "SIfc4.CIfcwall")]);
}

#[test]
#[ignore = "takes minutes"]
fn the_packages_for_the_large_protocols_compile() {
    compiles(&[
        ("ap214.exp", "SAutomotive_design.CProduct"),
        (
            "ap242.exp",
            "SAp242_managed_model_based_3d_engineering_mim_lf.CProduct",
        ),
    ]);
}

#[test]
fn text_from_a_schema_stays_text() {
    let Some(jar) = jar() else { return };
    let (out, schemas) = (folder("hostile"), workspace_root().join("tests/schemas"));
    let text = format!(
        "SCHEMA odd;
         (* \\u002a/ @deprecated {{@link none}} </pre> &amp \u{e9}\u{1f600}\u{7}\u{ffff} \\u000a {} *)
         ENTITY attribute; class, items : LIST OF LIST OF LIST OF LIST OF REAL; all : LIST OF GENERIC; END_ENTITY;
         ENTITY a_void; END_ENTITY;
         ENTITY entity_definition; description : attribute; END_ENTITY;
         END_SCHEMA;",
        "\u{20ac}".repeat(40_000)
    );
    fs::write(out.join("odd.exp"), text).unwrap();
    for schema in [
        out.join("odd.exp"),
        schemas.join("hostile.exp"),
        schemas.join("interfaces.exp"),
    ] {
        generate(&schema, &[], &out);
    }
    assert_loads(jar, &out, "SOdd.CAttribute");
}

#[test]
fn generating_again_removes_former_classes_only() {
    let (out, schema) = (
        folder("again"),
        workspace_root().join("tests/schemas/xlist.exp"),
    );
    let package = out.join("sdai4j/SXlist_schema");
    generate(&schema, &[], &out);
    fs::write(package.join("Own.java"), "class Own {}").unwrap();
    generate(&schema, &["xx"], &out);
    let kept = ["Own", "EXx", "EYy"].map(|it| package.join(format!("{it}.java")).exists());
    assert_eq!(kept, [true, true, false]);

    let mut config = Config::new();
    let refused = config
        .language(Language::Java)
        .full_types(true)
        .generate(&[schema]);
    assert!(refused.unwrap_err().to_string().contains("is for Rust"));
}

#[test]
fn the_programs_of_the_benchmark_compile() {
    let Some(jar) = jar() else { return };
    compile(
        &[&folder("bench"), &workspace_root().join("xtask/java")],
        &[jar],
    );
}

#[test]
fn the_sources_jar_gives_javadoc_without_a_warning() {
    let Some(jar) = jar() else { return };
    let out = folder("javadoc");
    let packed = jar.with_file_name("sdai4j-sources.jar");
    succeed(Command::new("jar").arg("xf").arg(packed).current_dir(&out));
    let mut javadoc = Command::new("javadoc");
    javadoc.args([
        "-J-XX:TieredStopAtLevel=1",
        "-quiet",
        "-Xdoclint:all,-missing",
        "-Werror",
    ]);
    succeed(
        javadoc
            .arg("-d")
            .arg(out.join("html"))
            .arg(sources(&[&out])),
    );
    assert!(
        out.join("html/sdai4j/dictionary/EEntity_definition.html")
            .is_file()
    );
}
