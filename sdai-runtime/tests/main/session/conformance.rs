//! The conformance page against the operations and the source.

use std::path::{Path, PathBuf};

use sdai_runtime::Operation;

fn package() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// `Type::method` for every public method of the crate.
fn public_methods() -> Vec<String> {
    let (mut methods, mut paths): (_, Vec<PathBuf>) = (Vec::new(), vec![package().join("src")]);
    while let Some(path) = paths.pop() {
        if let Ok(entries) = path.read_dir() {
            paths.extend(entries.map(|entry| entry.unwrap().path()));
            continue;
        }
        let mut owner = "";
        for line in std::fs::read_to_string(path).unwrap_or_default().lines() {
            let first_word = |text| str::split(text, ['<', '(', ' ']).next().unwrap();
            if line.starts_with("impl") {
                owner = first_word(line.split(' ').nth(1).unwrap_or_default());
            } else if let Some(rest) = line.strip_prefix("    pub fn ") {
                methods.push(format!("{owner}::{}", first_word(rest)));
            }
        }
    }
    methods
}

#[test]
fn the_page_gives_every_operation_a_method_that_exists() {
    let page = std::fs::read_to_string(package().join("../docs/conformance.md")).unwrap();
    let (_, section) = page.split_once("\n## Operations\n").unwrap();
    let section = section.split("\n## ").next().unwrap();
    let rows = section.lines().filter(|line| line.starts_with("| 10."));
    let rows: Vec<Vec<_>> = rows
        .map(|row| row.split('|').map(str::trim).collect())
        .collect();
    let listed: Vec<_> = rows.iter().map(|row| (row[1], row[2])).collect();
    let all: Vec<_> = Operation::ALL
        .iter()
        .map(|each| (each.clause(), each.name()))
        .collect();
    assert_eq!(listed, all);

    let (_, section) = page.split_once("\n## The extensions of Part 27\n").unwrap();
    let extensions = section.lines().skip(3).take_while(|line| !line.is_empty());
    let extensions = extensions.map(|row| row.split('|').collect());
    let methods = public_methods();
    for row in rows.into_iter().chain(extensions) {
        let names: Vec<_> = row[3]
            .split('`')
            .filter(|part| part.contains("::"))
            .collect();
        assert!(!names.is_empty(), "{} has no method", row[1]);
        for name in names {
            assert!(
                methods.iter().any(|method| method == name),
                "there is no {name}"
            );
        }
    }
}
