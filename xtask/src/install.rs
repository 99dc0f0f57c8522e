//! `cargo xtask install`: each way to get the toolkit, tried outside the checkout.
//!
//! All steps share one target folder and one Cargo home, so what they have in common is built once.
//! Both are new each time: Cargo takes two packages of one version for the same.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::process::{self, run, workspace_root};

const SCHEMA: &str = "schemas/workshop.exp";
const DATA: &str = "schemas/workshop.stp";

type Step = fn(&Trial) -> Result<()>;

/// Packaging comes first, because it refuses changes that are not committed and git would not see.
const STEPS: [(&str, Step); 5] = [
    ("make the packages", Trial::make_packages),
    ("check each package", Trial::check_packages),
    ("install from the packages", Trial::install_from_packages),
    ("install from git", Trial::install_from_git),
    ("depend on git", Trial::depend_on_git),
];

struct Trial {
    folder: TempDir,
    release: bool,
    verify: bool,
}

pub(crate) fn check(arguments: &[String]) -> Result<bool> {
    let mut trial = Trial {
        folder: tempfile::Builder::new().prefix("sdai-install-").tempdir()?,
        release: false,
        verify: false,
    };
    for argument in arguments {
        match argument.as_str() {
            "--release" => trial.release = true,
            "--verify" => trial.verify = true,
            _ => bail!("expected --release or --verify, found `{argument}`"),
        }
    }
    trial.copy_cargo_settings()?;
    for (name, step) in STEPS {
        let started = Instant::now();
        if let Err(error) = step(&trial) {
            println!("{name:<26} FAILED: {error:#}");
            println!("the files are kept in {}", trial.folder.keep().display());
            return Ok(false);
        }
        println!("{name:<26} ok {:>4} s", started.elapsed().as_secs());
    }
    Ok(true)
}

impl Trial {
    fn make_packages(&self) -> Result<()> {
        let mut package = self.cargo(workspace_root(), &["package", "--workspace", "--locked"]);
        run(package.args((!self.verify).then_some("--no-verify")))?;

        let unpacked = self.path("packages");
        fs::create_dir_all(unpacked.join(".cargo"))?;
        let (mut members, mut patches) = (Vec::new(), String::from("[patch.crates-io]\n"));
        for entry in fs::read_dir(self.path("target/package"))? {
            let file = entry?.file_name();
            let Some(folder) = file.to_str().and_then(|file| file.strip_suffix(".crate")) else {
                continue;
            };
            let archive = self.path("target/package").join(&file);
            run(Command::new("tar")
                .arg("-xzf")
                .arg(archive)
                .current_dir(&unpacked))?;
            // Cargo also packs the crates that are never published, which need the whole checkout.
            let manifest = fs::read_to_string(unpacked.join(folder).join("Cargo.toml"))?;
            if manifest.lines().any(|line| line == "publish = false") {
                continue;
            }
            // No registry has them yet, and they name one another by version alone.
            if let Some(name) = folder.strip_suffix(concat!("-", env!("CARGO_PKG_VERSION")))
                && unpacked.join(folder).join("src/lib.rs").exists()
            {
                patches += &format!("{name}.path = {}\n", json!(folder));
            }
            members.push(folder.to_owned());
        }
        fs::write(unpacked.join(".cargo/config.toml"), patches)?;
        let workspace = format!(
            "[workspace]\nresolver = \"3\"\nmembers = {}\n",
            json!(members)
        );
        Ok(fs::write(self.path("all-packages.toml"), workspace)?)
    }

    /// As one workspace, which unlike `cargo package` checks the runtime only once.
    fn check_packages(&self) -> Result<()> {
        let manifest = self.path("packages/Cargo.toml");
        fs::rename(self.path("all-packages.toml"), &manifest)?;
        run(&mut self.cargo(
            &self.path("packages"),
            &["check", "--workspace", "--all-features"],
        ))?;
        Ok(fs::remove_file(manifest)?)
    }

    fn install_from_packages(&self) -> Result<()> {
        let package = concat!("packages/sdai-cli-", env!("CARGO_PKG_VERSION"));
        let package = self.path(package).to_string_lossy().into_owned();
        self.install("from-packages", &["--path", &package], "[patch.crates-io]")
    }

    fn install_from_git(&self) -> Result<()> {
        let source = ["--git", &git_address(), "sdai-cli"];
        self.install("from-git", &source, "git = \"file://")
    }

    /// A new crate with the README's two files.
    fn depend_on_git(&self) -> Result<()> {
        let folder = self.folder_with_samples("readme")?;
        let cargo = |arguments: &[&str]| run(&mut self.cargo(&folder, arguments));
        cargo(&["init"])?;
        cargo(&["add", "--git", &git_address(), "sdai-runtime"])?;
        cargo(&["add", "--git", &git_address(), "--build", "sdai-codegen"])?;
        let readme = fs::read_to_string(workspace_root().join("README.md"))?;
        for file in ["build.rs", "src/main.rs"] {
            let block = readme.split_once(&format!("```rust\n// {file}\n"));
            let code = block.and_then(|(_, rest)| rest.split_once("```"));
            let (code, _) = code.with_context(|| format!("the README has no {file}"))?;
            fs::write(folder.join(file), code)?;
        }
        let printed = String::from_utf8(cargo(&["run"])?)?;
        ensure!(
            printed.contains("Tourer: 4820 g"),
            "the program printed: {printed}"
        );
        let sdai = self.path("from-git/bin/sdai");
        ensure!(
            findings(&sdai, &folder, "out.stp")? == 0,
            "the program wrote an invalid file"
        );
        Ok(())
    }

    /// Installs the command and puts it to work. The crate that it generates must get the runtime
    /// from the same source, of which `dependency` is the sign.
    fn install(&self, name: &str, source: &[&str], dependency: &str) -> Result<()> {
        let root = self.folder_with_samples(name)?;
        let mut install = self.cargo(&root, &["install", "--root", "."]);
        run(install
            .args(source)
            .args((!self.release).then_some("--debug")))?;
        let sdai = root.join("bin/sdai");

        let bent = fs::read_to_string(root.join(DATA))?.replace("584,28", "584,27");
        fs::write(root.join("bent.stp"), bent)?;
        let counts = (
            findings(&sdai, &root, DATA)?,
            findings(&sdai, &root, "bent.stp")?,
        );
        ensure!(
            counts == (0, 1),
            "expected no finding and then one, found {counts:?}"
        );

        let compile = [
            "compile", SCHEMA, "--crate", "workshop", "--out", "workshop",
        ];
        run(Command::new(&sdai).args(compile).current_dir(&root))?;
        let manifest = fs::read_to_string(root.join("workshop/Cargo.toml"))?;
        ensure!(
            manifest.contains(dependency),
            "no `{dependency}` in:\n{manifest}"
        );
        run(&mut self.cargo(&root.join("workshop"), &["check"])).map(drop)
    }

    fn folder_with_samples(&self, name: &str) -> Result<PathBuf> {
        let folder = self.path(name);
        fs::create_dir_all(folder.join("schemas"))?;
        for file in [SCHEMA, DATA] {
            fs::copy(workspace_root().join(file), folder.join(file))?;
        }
        Ok(folder)
    }

    /// They may say how to reach the registry.
    fn copy_cargo_settings(&self) -> Result<()> {
        fs::create_dir(self.path("cargo"))?;
        let settings = env::var_os("CARGO_HOME").map(|home| Path::new(&home).join("config.toml"));
        if let Some(settings) = settings.filter(|file| file.exists()) {
            fs::copy(settings, self.path("cargo/config.toml"))?;
        }
        Ok(())
    }

    fn cargo(&self, folder: &Path, arguments: &[&str]) -> Command {
        let mut command = process::cargo();
        command.arg("--quiet").args(arguments).current_dir(folder);
        command.env("CARGO_HOME", self.path("cargo"));
        command.env("CARGO_TARGET_DIR", self.path("target"));
        command.env("CARGO_INCREMENTAL", "0");
        command.env("CARGO_PROFILE_DEV_DEBUG", "false");
        command
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }
}

fn git_address() -> String {
    format!("file://{}", workspace_root().display())
}

/// How many findings `sdai validate` has for a file of the workshop schema.
fn findings(sdai: &Path, folder: &Path, file: &str) -> Result<usize> {
    let arguments = ["validate", file, "--schema", SCHEMA, "--format", "json"];
    let output = Command::new(sdai)
        .args(arguments)
        .current_dir(folder)
        .output()?;
    let report: Value = serde_json::from_slice(&output.stdout)
        .with_context(|| String::from_utf8_lossy(&output.stderr).into_owned())?;
    let count = report["findings"]
        .as_array()
        .context("a report without findings")?
        .len();
    ensure!(
        output.status.success() == (count == 0),
        "{count} findings, but {}",
        output.status
    );
    Ok(count)
}
