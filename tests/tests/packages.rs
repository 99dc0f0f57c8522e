//! What the published crates declare and depend on. `cargo xtask install` builds them.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use sdai_test_support::workspace_root;
use serde_json::Value;

/// All that the runtime may depend on without its default features, at any depth. A crate that is
/// new here must be no thread pool, archive or database crate.
const BARE_RUNTIME: &str = "\
    annotate-snippets anstyle cfg-if core_detect crc32fast elsa encoding_rs express-parser fast-float2 \
    hashbrown humantime itoa libc memchr nom percent-encoding psm rustc-hash scopeguard \
    simdutf8 stable_deref_trait stacker strsim unicode-width zmij";

fn cargo(arguments: &str) -> String {
    let output = Command::new(env!("CARGO"))
        .args(arguments.split(' '))
        .args(["--offline", "--locked"])
        .current_dir(workspace_root())
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// The crates that end up in a program on Linux, beyond those of [`BARE_RUNTIME`].
fn heavy_dependencies(options: &str) -> BTreeSet<String> {
    let tree = cargo(&format!(
        "tree --edges normal,no-proc-macro --prefix none --target x86_64-unknown-linux-gnu {options}"
    ));
    let names = tree.lines().filter_map(|line| line.split(' ').next());
    let is_light = |name: &&str| BARE_RUNTIME.split(' ').any(|light| light == *name);
    names
        .filter(|name| !is_light(name))
        .map(String::from)
        .collect()
}

#[test]
fn the_bare_runtime_has_no_thread_pool_archive_or_database_crate() {
    let bare = heavy_dependencies("--package sdai-runtime --no-default-features");
    assert_eq!(Vec::from_iter(bare), ["sdai-runtime"]);
    assert!(heavy_dependencies("--package sdai-runtime").contains("flate2"));
}

#[test]
fn the_ready_made_modules_turn_on_no_feature() {
    let names = Vec::from_iter(heavy_dependencies("--package sdai-schemas"));
    assert_eq!(names, ["sdai-runtime", "sdai-schemas"]);
}

#[test]
fn each_published_crate_has_metadata_licences_and_a_readme_with_its_features() {
    let metadata = cargo("metadata --no-deps --format-version 1");
    let metadata: Value = serde_json::from_str(&metadata).unwrap();
    let packages = metadata["packages"].as_array().unwrap().iter();
    let published: Vec<_> = packages
        .filter(|package| package["publish"].is_null())
        .collect();
    assert!(published.len() >= 6);
    for package in published {
        let name = &package["name"];
        for key in ["description", "license", "readme", "rust_version"] {
            assert!(package[key].is_string(), "{name} has no {key}");
        }
        for key in ["keywords", "categories"] {
            assert!(package[key][0].is_string(), "{name} has no {key}");
        }
        let manifest = Path::new(package["manifest_path"].as_str().unwrap());
        for licence in ["LICENSE-MIT", "LICENSE-APACHE"] {
            assert!(
                manifest.with_file_name(licence).is_file(),
                "{name} has no {licence}"
            );
        }
        let readme = fs::read_to_string(manifest.with_file_name("README.md")).unwrap();
        let features = package["features"].as_object().unwrap().keys();
        for feature in features.filter(|feature| *feature != "default") {
            assert!(
                readme.contains(&format!("`{feature}`")),
                "the README of {name} lacks {feature}"
            );
        }
    }
}
