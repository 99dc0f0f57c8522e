//! The files that make a crate of the modules.

mod runtime;
mod samples;

use std::path::PathBuf;

pub(crate) use self::runtime::Runtime;
use crate::Error;
use crate::naming::{Kind, Scope};
use crate::options::Options;
use crate::output::MARK;
use crate::plan::Plan;

/// The folder of the modules. In `src` itself, a schema called `lib` or `main` would be a target.
pub(crate) const MODULES: &str = "src/schemas";

/// Names that Cargo refuses, or that the crate needs for something else.
const RESERVED: &[&str] = &["alloc", "core", "proc_macro", "sdai_runtime", "std", "test"];

pub(crate) fn files(
    name: &str,
    plans: &[Plan],
    options: &Options,
) -> Result<Vec<(PathBuf, String)>, Error> {
    check_name(name)?;
    let mut files = vec![("Cargo.toml".into(), manifest(name, options)?)];
    let mut root = format!(
        "// {MARK}. Do not edit.\n\n//! Typed modules for EXPRESS schemas.\n\npub use sdai_runtime;\n"
    );
    let mut tests = format!("// {MARK}. Do not edit.\n\n{}", samples::SUPPORT);
    let mut scope = Scope::new(Kind::Module);
    for plan in plans {
        let (schema, module) = (plan.schema.name(), scope.name(plan.schema.name()));
        let file = schema.to_ascii_lowercase();
        let allow = if module.trim_end_matches('_').contains("__") {
            "#[allow(non_snake_case)]\n"
        } else {
            ""
        };
        let doc = match plan.common {
            Some(common) => format!("What `{}` have in common.", common.members.join("`, `")),
            None => format!("The schema `{schema}`."),
        };
        root +=
            &format!("\n/// {doc}\n{allow}#[path = \"schemas/{file}.rs\"]\npub mod {module};\n");
        // A common module has no schema to make a model with.
        if plan.common.is_none() {
            tests += &samples::module(plan, &module);
        }
    }
    let has_tests = plans.iter().any(|plan| plan.common.is_none());
    if has_tests {
        root += "\n#[cfg(test)]\n#[rustfmt::skip]\nmod tests;\n";
    }
    files.push(("src/lib.rs".into(), root));
    files.extend(has_tests.then(|| ("src/tests.rs".into(), tests)));
    Ok(files)
}

fn check_name(name: &str) -> Result<(), Error> {
    let library = name.replace('-', "_");
    let is_identifier = library.starts_with(|first: char| first.is_ascii_alphabetic())
        && library
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if !is_identifier {
        return Err(Error::Options(format!(
            "`{name}` cannot name a crate: use a letter, then letters, digits, `-` and `_`"
        )));
    }
    if RESERVED.contains(&library.as_str()) || crate::naming::is_keyword(&library) {
        return Err(Error::Options(format!(
            "`{name}` cannot name a crate: it is reserved"
        )));
    }
    Ok(())
}

fn manifest(name: &str, options: &Options) -> Result<String, Error> {
    let runtime = options.runtime.dependency()?;
    let library = name.replace('-', "_").to_ascii_lowercase();
    Ok(format!(
        r#"# {MARK}. Remove this line to keep your edits.

[package]
name = "{name}"
version = "0.1.0"
edition = "2024"

[lib]
name = "{library}"

[dependencies]
{runtime}
# Lets the crate build inside any folder. Remove it to make the crate a member of a workspace.
[workspace]
"#
    ))
}
