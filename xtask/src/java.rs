//! Builds the jar of the Java binding.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{self, Path};
use std::process::Command;

use anyhow::{Context, Result, bail};
use serde_json::Value;

use crate::process::{self, cargo, workspace_root};

pub(crate) fn run(arguments: &[String]) -> Result<bool> {
    let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
    let ["--out", out, options @ ..] = &arguments[..] else {
        bail!("usage: cargo xtask java --out DIR [OPTION OF cargo build]...");
    };
    let written = package(workspace_root(), &path::absolute(out)?, options)?;
    print!("{written}");
    Ok(true)
}

/// Builds a checkout's jar into `out`, and returns the list of the files written.
pub(crate) fn package(checkout: &Path, out: &Path, options: &[&str]) -> Result<String> {
    let mut build = cargo();
    build
        .current_dir(checkout)
        .args(["build", "--package", "sdai-java"]);
    if !options.iter().any(|it| it.starts_with("--profile")) {
        build.arg("--release");
    }
    // The messages say where the results are, whatever the target folder and the profile.
    let messages = process::run(
        build
            .args(options)
            .arg("--message-format=json-render-diagnostics"),
    )?;
    let messages = serde_json::Deserializer::from_slice(&messages).into_iter::<Value>();
    let program = (messages.flatten()).find_map(|it| it["executable"].as_str().map(String::from));
    let program = program.context("cargo built no program")?;
    let library = Path::new(&program).with_file_name(format!("{DLL_PREFIX}sdai_java{DLL_SUFFIX}"));
    let written = process::run(Command::new(&program).arg(library).arg(out))?;
    Ok(String::from_utf8_lossy(&written).into_owned())
}
