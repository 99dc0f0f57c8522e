//! A crate in the target folder, which lasts so that a second run builds nothing.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use sdai_codegen::Config;
use sdai_test_support::workspace_root;

pub(super) struct ScratchCrate(PathBuf);

impl ScratchCrate {
    /// What `sdai compile --crate` writes.
    pub(super) fn package(name: &str, schemas: &[PathBuf]) -> Self {
        Self::package_with(&mut Config::new(), name, schemas)
    }

    pub(super) fn package_with(config: &mut Config, name: &str, schemas: &[PathBuf]) -> Self {
        let scratch = Self::new(name);
        config
            .package(name)
            .generate(schemas)
            .unwrap()
            .write(&scratch.0)
            .unwrap();
        scratch
    }

    /// One of `tests/programs`, with a build script.
    pub(super) fn program(name: &str, schema: &Path) -> Self {
        let source = workspace_root().join(format!("tests/programs/{name}.rs"));
        Self::with_source(name, &fs::read_to_string(source).unwrap(), schema)
    }

    /// Each run of its build script adds a line to `runs.log`.
    pub(super) fn with_source(name: &str, source: &str, schema: &Path) -> Self {
        let scratch = Self::new(&format!("{name}-program"));
        let (runtime, codegen) = (
            workspace_root().join("sdai-runtime"),
            workspace_root().join("codegen"),
        );
        let manifest = format!(
            "[package]\nname = \"{name}-program\"\nedition = \"2024\"\n\
             [dependencies]\nsdai-runtime.path = {runtime:?}\n\
             [build-dependencies]\nsdai-codegen.path = {codegen:?}\n[workspace]\n"
        );
        let script = format!(
            r#"fn main() -> Result<(), sdai_codegen::Error> {{
                let runs = std::fs::read_to_string("runs.log").unwrap_or_default();
                std::fs::write("runs.log", runs + "ran\n").unwrap();
                sdai_codegen::Config::new().compile(&[{schema:?}])
            }}"#
        );
        scratch.update("Cargo.toml", &manifest);
        scratch.update("build.rs", &script);
        scratch.update("src/main.rs", source);
        scratch
    }

    /// A copy of one of `examples` that is no member of the workspace.
    pub(super) fn example(name: &str) -> Self {
        let (scratch, root) = (Self::new(name), workspace_root());
        let folder = root.join("examples").join(name);
        let sources = fs::read_dir(folder.join("src")).unwrap();
        let sources = sources.map(|entry| format!("src/{}", entry.unwrap().file_name().display()));
        for file in sources.chain(["Cargo.toml".into(), "build.rs".into()]) {
            let text = fs::read_to_string(folder.join(&file)).unwrap();
            scratch.update(&file, &text.replace("../..", root.to_str().unwrap()));
        }
        scratch
    }

    /// A file that is written again would be compiled again.
    pub(super) fn update(&self, file: &str, text: &str) {
        if fs::read_to_string(self.path(file)).ok().as_deref() != Some(text) {
            fs::write(self.path(file), text).unwrap();
        }
    }

    pub(super) fn new(name: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
            .join("crates")
            .join(name);
        fs::create_dir_all(folder.join("src")).unwrap();
        // The workspace's versions are the ones that are on the disk already.
        fs::copy(
            workspace_root().join("Cargo.lock"),
            folder.join("Cargo.lock"),
        )
        .unwrap();
        Self(folder)
    }

    /// The workspace's target folder, in which most of their dependencies are built already.
    pub(super) fn target() -> PathBuf {
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("..")
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    #[track_caller]
    pub(super) fn lint(&self) {
        self.cargo(&["clippy", "--", "--deny", "warnings"]);
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub(super) fn cargo(&self, arguments: &[&str]) -> String {
        self.cargo_with(arguments, &[])
    }

    #[track_caller]
    pub(super) fn cargo_with(&self, arguments: &[&str], variables: &[(&str, &Path)]) -> String {
        let output = self
            .command(arguments)
            .envs(variables.iter().copied())
            .output()
            .unwrap();
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        assert!(
            output.status.success(),
            "cargo {arguments:?} failed in {:?}:\n{stderr}\n{stdout}",
            self.0
        );
        stdout.into_owned()
    }

    pub(super) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO"));
        command
            .arg("--offline")
            .args(arguments)
            .current_dir(&self.0)
            .env("CARGO_TARGET_DIR", Self::target())
            .env("CARGO_INCREMENTAL", "0")
            .env("CARGO_PROFILE_DEV_DEBUG", "false")
            .env("RUSTDOCFLAGS", "--deny warnings");
        command
    }
}
