//! Where a generated crate gets `sdai-runtime` from.

use std::path::{Path, PathBuf};

use crate::Error;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The toolkit's crates that the runtime is built from.
const RUNTIME_CRATES: [&str; 2] = ["express-parser", "sdai-runtime"];

#[derive(Clone, Debug, Default)]
pub(crate) enum Runtime {
    /// The same place as the generator, as far as the generator's folder shows that.
    #[default]
    Beside,
    Path(PathBuf),
    /// An address, perhaps with `?branch=`, `?tag=` or `?rev=`.
    Git(String),
}

impl Runtime {
    /// The end of a manifest's `[dependencies]`.
    pub(super) fn dependency(&self) -> Result<String, Error> {
        match self {
            Self::Beside => Ok(beside(Path::new(env!("CARGO_MANIFEST_DIR")))),
            Self::Path(folder) => Ok(line(&[path_key(folder)?])),
            Self::Git(address) => Ok(line(&git_keys(address)?)),
        }
    }
}

fn beside(generator: &Path) -> String {
    let parent = generator.parent().unwrap_or(generator);
    // Cargo marks the packages and the clones in its cache, which it deletes when it sees fit.
    if [generator, parent]
        .iter()
        .any(|folder| folder.join(".cargo-ok").exists())
    {
        return line(&[]);
    }
    if generator.ends_with("codegen")
        && let Ok(checkout) = path_key(&parent.join("sdai-runtime"))
    {
        return line(&[checkout]);
    }
    // Unpacked packages name one another by version alone, so a path would not be enough.
    let patch = |name| {
        let key = path_key(&parent.join(format!("{name}-{VERSION}"))).ok()?;
        Some(format!("{name} = {{ {key} }}\n"))
    };
    match RUNTIME_CRATES
        .into_iter()
        .map(patch)
        .collect::<Option<String>>()
    {
        Some(patches) => format!("{}\n[patch.crates-io]\n{patches}", line(&[])),
        None => line(&[]),
    }
}

fn line(keys: &[String]) -> String {
    let keys: String = keys.iter().flat_map(|key| [", ", key]).collect();
    format!("sdai-runtime = {{ version = \"{VERSION}\"{keys} }}\n")
}

fn path_key(folder: &Path) -> Result<String, Error> {
    let manifest = folder.join("Cargo.toml");
    let mut found = manifest.canonicalize().map_err(Error::io(&manifest))?;
    found.pop();
    let found = without_verbatim_prefix(&found.to_string_lossy());
    Ok(format!("path = {}", toml_string(&found)))
}

/// A canonical path on Windows begins with `\\?\`. Below such a path, neither `/` nor `..` has its
/// usual meaning.
fn without_verbatim_prefix(path: &str) -> String {
    match path.strip_prefix(r"\\?\") {
        Some(share) if share.starts_with(r"UNC\") => share.replacen("UNC", r"\", 1),
        Some(drive) if drive.get(1..2) == Some(":") => drive.to_owned(),
        _ => path.to_owned(),
    }
}

fn git_keys(address: &str) -> Result<Vec<String>, Error> {
    let key = |name: &str, value: &str| format!("{name} = {}", toml_string(value));
    let Some((url, query)) = address.split_once('?') else {
        return Ok(vec![key("git", address)]);
    };
    match query.split_once('=') {
        Some((kind @ ("branch" | "tag" | "rev"), name)) => {
            Ok(vec![key("git", url), key(kind, name)])
        }
        _ => Err(Error::Options(format!(
            "expected `branch=`, `tag=` or `rev=` after the `?` of the runtime's address, found `{query}`"
        ))),
    }
}

fn toml_string(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() => format!("\\u{:04X}", u32::from(character)),
        _ => character.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    /// The dependency that a generator in `generator` writes, among `files`.
    fn dependency(generator: &str, files: &[&str]) -> String {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        for file in files {
            let path = root.join(file.replace('*', VERSION));
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "").unwrap();
        }
        let text = beside(&root.join(generator.replace('*', VERSION)));
        text.replace(root.to_str().unwrap(), "")
            .replace(VERSION, "*")
    }

    const PUBLISHED: &str = "sdai-runtime = { version = \"*\" }\n";
    const PACKAGES: [&str; 2] = ["express-parser-*/Cargo.toml", "sdai-runtime-*/Cargo.toml"];

    #[test]
    fn a_windows_path_is_written_in_its_usual_form() {
        for (canonical, usual) in [
            (r"\\?\C:\src\sdai", r"C:\src\sdai"),
            (r"\\?\UNC\server\src", r"\\server\src"),
            (r"\\?\Volume{1}\src", r"\\?\Volume{1}\src"),
        ] {
            assert_eq!(without_verbatim_prefix(canonical), usual);
        }
    }

    #[test]
    fn a_checkout_is_used_while_it_exists() {
        assert_eq!(
            dependency("codegen", &["sdai-runtime/Cargo.toml"]),
            "sdai-runtime = { version = \"*\", path = \"/sdai-runtime\" }\n"
        );
        assert_eq!(dependency("codegen", &[]), PUBLISHED);
    }

    #[test]
    fn unpacked_packages_stand_in_for_the_published_ones() {
        let patches = "\n[patch.crates-io]\n\
            express-parser = { path = \"/express-parser-*\" }\n\
            sdai-runtime = { path = \"/sdai-runtime-*\" }\n";
        assert_eq!(
            dependency("sdai-codegen-*", &PACKAGES),
            [PUBLISHED, patches].concat()
        );
    }

    #[test]
    fn no_path_leads_into_the_cache_of_cargo() {
        assert_eq!(
            dependency("codegen", &[".cargo-ok", "sdai-runtime/Cargo.toml"]),
            PUBLISHED
        );
        let cached = [PACKAGES[0], PACKAGES[1], "sdai-codegen-*/.cargo-ok"];
        assert_eq!(dependency("sdai-codegen-*", &cached), PUBLISHED);
    }
}
