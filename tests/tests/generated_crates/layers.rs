//! The layers of the runtime, as docs/architecture.md draws them.
//!
//! The compiler is the judge: each module must compile with only the modules before it. That finds
//! a method call that points up as well as an import.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;

use sdai_test_support::workspace_root;
use toml::{Table, Value};

use super::scratch_crate::ScratchCrate;

/// The modules from the bottom up. Those in one group may use each other.
const ORDER: &[&[&str]] = &[
    &["conversions"],
    &["text"],
    &["logical"],
    &["progress"],
    &["ids"],
    &["diagnostic"],
    &["error"],
    &["schema"],
    &["store"],
    &["value", "model", "eval"],
    &["typed"],
    &["part21"],
    &["catalog"],
    &["validate"],
    &["dictionary"],
    &["mapping"],
    &["tools"],
    &["location"],
    &["storage"],
    &["session"],
];

#[test]
fn each_module_compiles_without_those_above_it() {
    let library = read("sdai-runtime/src/lib.rs");
    let declared = library.lines().filter_map(|line| {
        let name = line.trim_start_matches("pub ").strip_prefix("mod ")?;
        name.strip_suffix(';')
    });
    assert_eq!(
        BTreeSet::from_iter(declared),
        BTreeSet::from_iter(ORDER.concat())
    );
    let cycles: Vec<_> = ORDER.iter().filter(|group| group.len() > 1).collect();
    assert_eq!(cycles, [&["value", "model", "eval"]]);

    let scratch = ScratchCrate::new("layers");
    let mut manifest = manifest();
    let mut add_target = |name: &str, source: &str| {
        scratch.update(&format!("src/{name}.rs"), source);
        let target = format!("name = \"{name}\"\npath = \"src/{name}.rs\"\ncrate-type = [\"lib\"]");
        writeln!(manifest, "[[example]]\n{target}").unwrap();
    };
    // The top module has nothing above it.
    for count in 1..ORDER.len() {
        let name = format!("up_to_{}", ORDER[count - 1][0]);
        add_target(&name, &crate_root(&library, &ORDER[..count].concat()));
    }
    // This shows that the check can fail.
    let core = ORDER.iter().position(|group| group.len() > 1).unwrap();
    let call = "fn up(model: &Model) { model.diagnostics(); }";
    add_target(
        "control",
        &(crate_root(&library, &ORDER[..=core].concat()) + call),
    );
    scratch.update("Cargo.toml", &manifest);

    let arguments = [
        "check",
        "--examples",
        "--keep-going",
        "--features",
        "sqlite,postgres",
    ];
    let output = scratch.command(&arguments).output().unwrap();
    let messages = String::from_utf8_lossy(&output.stderr);
    let errors: Vec<_> = messages
        .lines()
        .filter(|line| line.starts_with("error"))
        .collect();
    let [call, summary] = errors[..] else {
        panic!("a module uses one above it:\n{messages}");
    };
    assert!(call.contains("no method named `diagnostics`"), "{messages}");
    assert!(summary.contains("control"), "{messages}");
}

fn read(path: &str) -> String {
    fs::read_to_string(workspace_root().join(path)).unwrap()
}

/// These modules of the runtime, with what its `lib.rs` exports from them.
fn crate_root(library: &str, modules: &[&str]) -> String {
    let mut root = String::from("#![allow(warnings)]\npub use express_parser as express;\n");
    for module in modules {
        let folder = workspace_root().join("sdai-runtime/src").join(module);
        let path = match folder.is_dir() {
            true => folder.join("mod.rs"),
            false => folder.with_extension("rs"),
        };
        writeln!(root, "#[path = {path:?}]\npub mod {module};").unwrap();
        let export = format!("\npub use {module}::");
        for (at, _) in library.match_indices(&export) {
            root.extend(library[at..].split_inclusive(';').next());
        }
    }
    root + "\n"
}

/// A manifest with the runtime's features and dependencies, for a package outside the workspace.
fn manifest() -> String {
    let [workspace, mut runtime] =
        ["Cargo.toml", "sdai-runtime/Cargo.toml"].map(|path| read(path).parse::<Table>().unwrap());
    let mut shared = workspace["workspace"]["dependencies"]
        .as_table()
        .unwrap()
        .clone();
    for (_, dependency) in &mut shared {
        if let Some(Value::String(path)) = dependency.get_mut("path") {
            *path = workspace_root().join(&*path).display().to_string();
        }
    }
    runtime.retain(|key, _| matches!(key, "features" | "dependencies" | "target"));
    runtime.insert(
        "workspace".into(),
        Table::from_iter([("dependencies".into(), shared.into())]).into(),
    );
    format!("{runtime}\n[package]\nname = \"layers\"\nedition = \"2024\"\n")
}
