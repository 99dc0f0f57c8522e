//! An empty folder with an empty home, in which to run the command.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const SDAI: &str = env!("CARGO_BIN_EXE_sdai");

pub(crate) struct Sandbox {
    folder: TempDir,
    variables: Vec<(&'static str, String)>,
}

/// What a run left behind.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Sandbox {
    pub(crate) fn empty() -> Self {
        Self {
            folder: TempDir::new().unwrap(),
            variables: Vec::new(),
        }
    }

    /// It has the workshop example in `schemas/`, which is not yet on the schema path.
    pub(crate) fn new() -> Self {
        let sandbox = Self::empty();
        fs::create_dir(sandbox.path("schemas")).unwrap();
        for file in ["schemas/workshop.exp", "schemas/workshop.stp"] {
            fs::copy(
                sdai_test_support::workspace_root().join(file),
                sandbox.path(file),
            )
            .unwrap();
        }
        sandbox
    }

    pub(crate) fn with_schema_path() -> Self {
        Self::new().with("SDAI_SCHEMA_PATH", "schemas")
    }

    /// With the toolchain that runs the tests, offline, and building where the workspace does.
    #[cfg(feature = "fetch")]
    pub(crate) fn with_cargo(mut self) -> Self {
        for variable in ["CARGO_HOME", "RUSTUP_HOME", "RUSTUP_TOOLCHAIN"] {
            self.variables
                .extend(std::env::var(variable).map(|value| (variable, value)));
        }
        let built = Path::new(SDAI).parent().unwrap().display();
        self.with(
            "PATH",
            &format!("{built}:{}", std::env::var("PATH").unwrap()),
        )
        .with(
            "CARGO_TARGET_DIR",
            concat!(env!("CARGO_TARGET_TMPDIR"), "/.."),
        )
        .with("CARGO_NET_OFFLINE", "true")
        .with("CARGO_INCREMENTAL", "0")
        .with("CARGO_PROFILE_DEV_DEBUG", "false")
    }

    pub(crate) fn with(mut self, variable: &'static str, value: &str) -> Self {
        self.variables.push((variable, value.to_owned()));
        self
    }

    pub(crate) fn path(&self, file: &str) -> PathBuf {
        self.folder.path().join(file)
    }

    pub(crate) fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    pub(crate) fn write(&self, file: &str, text: impl AsRef<[u8]>) {
        fs::write(self.path(file), text).unwrap();
    }

    /// Writes the example's data with some of its text replaced.
    pub(crate) fn write_altered(&self, file: &str, replacements: &[(&str, &str)]) {
        let mut text = self.read("schemas/workshop.stp");
        for (old, new) in replacements {
            assert!(text.contains(old), "the example has no {old}");
            text = text.replace(old, new);
        }
        self.write(file, text);
    }

    /// Runs a line of shell, in which `sdai` is the built command.
    pub(crate) fn run(&self, line: &str) -> Run {
        let path = format!(
            "{}:/usr/bin:/bin",
            Path::new(SDAI).parent().unwrap().display()
        );
        let output = Command::new("bash")
            .args(["-o", "pipefail", "-c", line])
            .current_dir(self.folder.path())
            .env_clear()
            .env("PATH", path)
            .env("HOME", self.path("home"))
            .envs(self.variables.iter().map(|(name, value)| (name, value)))
            .output()
            .unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Run {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    /// Checks that standard error has this text.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in {self:#?}");
        self
    }

    /// Checks that standard output has this text.
    #[track_caller]
    pub(crate) fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in {self:#?}");
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}
