//! Expanding `*` and `?` in lists of files, which the shells of Windows leave to the program.
//!
//! No file name there can hold those two. Brackets are common in names, so they stay text.

use std::path::{Component, Path, PathBuf};

use glob::MatchOptions;

use crate::outcome::{Failure, Result};

/// Each pattern gives way to its matches, in the order of their names. It must have one.
pub(crate) fn expand(arguments: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for argument in arguments {
        // The `?` of the prefix `\\?\` is no wildcard.
        let is_wild = |part: Component<'_>| matches!(part, Component::Normal(name) if name.to_string_lossy().contains(['*', '?']));
        if argument.components().any(is_wild) {
            paths.extend(matches(argument)?);
        } else {
            paths.push(argument.clone());
        }
    }
    Ok(paths)
}

fn matches(pattern: &Path) -> Result<Vec<PathBuf>> {
    let text = pattern.to_string_lossy();
    let options = MatchOptions {
        case_sensitive: false,
        ..MatchOptions::new()
    };
    let found = glob::glob_with(&text.replace('[', "[[]"), options)
        .map_err(|cause| Failure::Other(format!("{text}: {}", cause.msg)))?;
    let paths: std::result::Result<Vec<_>, _> = found.collect();
    match paths {
        Ok(paths) if paths.is_empty() => Err(Failure::Other(format!("no file matches {text}"))),
        paths => paths.map_err(|cause| Failure::Other(cause.to_string())),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn expanded(arguments: &[&str]) -> Result<Vec<PathBuf>> {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        fs::create_dir(root.join("v[1]")).unwrap();
        for name in ["b.IFC", "a.ifc", "a1.stp", "a[1].stp", "v[1]/ä b.ifc"] {
            fs::write(root.join(name), "").unwrap();
        }
        let paths = expand(&Vec::from_iter(arguments.iter().map(|it| root.join(it))))?;
        let relative = |path: &PathBuf| path.strip_prefix(root).unwrap().to_owned();
        Ok(paths.iter().map(relative).collect())
    }

    #[test]
    fn patterns_ignore_case_and_other_arguments_keep_their_place() {
        let paths = expanded(&["missing", "*.ifc", "v*/? b.*"]).unwrap();
        let expected = ["missing", "a.ifc", "b.IFC", "v[1]/ä b.ifc"];
        assert_eq!(paths, expected.map(PathBuf::from));
    }

    #[test]
    fn brackets_are_text() {
        let paths = expanded(&["a[1].*", "v[1]/*"]).unwrap();
        assert_eq!(paths, ["a[1].stp", "v[1]/ä b.ifc"].map(PathBuf::from));
    }

    #[test]
    fn a_pattern_without_a_match_is_an_error() {
        let message = expanded(&["*.ifc", "*.exp"]).unwrap_err().to_string();
        assert!(message.starts_with("no file matches ") && message.ends_with("*.exp"));
    }
}
