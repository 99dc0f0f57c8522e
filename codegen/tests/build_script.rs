//! `Config::compile` in a build script, which is played by this program in a process of its own.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use sdai_codegen::Config;

/// The script's calls of `compile`, each as `FILE` or `FILE>FOLDER`.
const CALLS: &str = "SDAI_TEST_CALLS";

#[test]
fn warnings_are_shown_and_stale_modules_removed() {
    if let Ok(calls) = env::var(CALLS) {
        return calls.split(' ').for_each(compile);
    }
    let root = tempfile::tempdir().unwrap();
    let root = root.path();
    let schema = |file: &str, name: &str, body: &str| {
        fs::write(
            root.join(file),
            format!("SCHEMA {name};\n{body}END_SCHEMA;"),
        )
        .unwrap();
    };
    let faulty = |n| format!("ENTITY e{n}; a : s; WHERE EXISTS(a.nothing); END_ENTITY;\n");
    let body: String = (0..5).map(faulty).collect();
    schema(
        "a.exp",
        "first",
        &(body + "TYPE s = SELECT (e0, e1); END_TYPE;"),
    );
    schema("b.exp", "second", "");
    fs::create_dir(root.join("out")).unwrap();
    fs::write(root.join("out/own.rs"), "").unwrap();

    let warnings = run(root, "a.exp b.exp a.exp>src b.exp>src");
    assert!(
        warnings[0].starts_with("a.exp:2:") && warnings[0].contains("nothing"),
        "{warnings:?}"
    );
    assert_eq!(warnings[3], "and 2 more, which `sdai check` lists");
    assert_eq!(
        modules(&root.join("out")),
        "first.exp.txt first.rs own.rs second.exp.txt second.rs"
    );

    schema("a.exp", "renamed", "");
    let modified = || {
        fs::metadata(root.join("src/second.rs"))
            .unwrap()
            .modified()
            .unwrap()
    };
    let before = modified();
    assert!(run(root, "a.exp b.exp a.exp>src b.exp>src").is_empty());
    assert_eq!(
        modules(&root.join("src")),
        "renamed.exp.txt renamed.rs second.exp.txt second.rs"
    );
    assert_eq!(modified(), before);

    fs::write(root.join("out/renamed.rs"), "// mine now").unwrap();
    run(root, "b.exp");
    assert_eq!(
        modules(&root.join("out")),
        "own.rs renamed.rs second.exp.txt second.rs"
    );
}

fn compile(call: &str) {
    let (mut config, mut parts) = (Config::new(), call.split('>'));
    let file = parts.next().unwrap();
    if let Some(folder) = parts.next() {
        config.out_dir(folder);
    }
    config.compile(&[file]).unwrap();
}

/// The warnings that the script gives Cargo.
fn run(root: &Path, calls: &str) -> Vec<String> {
    let output = Command::new(env::current_exe().unwrap())
        .arg("--nocapture")
        .current_dir(root)
        .env(CALLS, calls)
        .env("OUT_DIR", root.join("out"))
        .env("CARGO_CFG_TARGET_OS", env::consts::OS)
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    let text = String::from_utf8(output.stdout).unwrap();
    let warnings = text
        .lines()
        .filter_map(|line| line.strip_prefix("cargo:warning="));
    warnings.map(str::to_owned).collect()
}

fn modules(folder: &Path) -> String {
    let names = fs::read_dir(folder).unwrap();
    let names = names.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.filter(|name| name != "sdai-codegen.txt").collect();
    names.sort();
    names.join(" ")
}
