//! A folder in which to compile and run C against the libraries that cargo has just built.

use std::env::consts::DLL_SUFFIX;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

pub(crate) const C: &str = "cc -std=c99 -Wall -Wextra -pedantic -Werror";
pub(crate) const CPP: &str = "c++ -std=c++17 -Wall -Wextra -pedantic -Werror";

pub(crate) fn package() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// They lie beside the test's own executable.
pub(crate) fn libraries() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().to_owned()
}

/// The name under which a program looks for the shared library.
const VERSIONED: &str = match cfg!(target_vendor = "apple") {
    true => "libsdai_c.1.dylib",
    false => "libsdai_c.so.1",
};

pub(crate) fn shared_library() -> PathBuf {
    libraries().join(format!("libsdai_c{DLL_SUFFIX}"))
}

pub(crate) fn has_valgrind() -> bool {
    has_program("valgrind", "needs valgrind to look at the use of memory")
}

pub(crate) fn has_compiler() -> bool {
    has_program("cc", "needs a C compiler called cc")
}

fn has_program(name: &str, reason: &str) -> bool {
    let is_there = Command::new(name).arg("--version").output().is_ok();
    if !is_there {
        sdai_test_support::skip(reason);
    }
    is_there
}

pub(crate) struct Printed {
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

pub(crate) fn succeed(command: &mut Command) -> Printed {
    let output = command.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(
        output.status.success(),
        "{command:?}: {}\n{stderr}",
        output.status
    );
    Printed { stdout, stderr }
}

pub(crate) struct Workbench(TempDir);

impl Workbench {
    /// It begins with a copy of tests/programs.
    pub(crate) fn new() -> Self {
        let bench = Self(TempDir::new().unwrap());
        for entry in fs::read_dir(package().join("tests/programs")).unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), bench.0.path().join(entry.file_name())).unwrap();
        }
        symlink(shared_library(), bench.path(VERSIONED)).unwrap();
        bench
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    /// `$INCLUDE` is the folder of the headers, and `$LIBRARIES` that of the libraries.
    pub(crate) fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("bash");
        command.args(["-euc", script]).current_dir(&self.0);
        command.env("INCLUDE", package().join("include"));
        command.env("LIBRARIES", libraries());
        command.env("SDAI_SCHEMA_PATH", self.0.path());
        command.env("SDAI_REPOSITORY_PATH", "absent:.");
        command.env_remove("SDAI_TRANSACTION_LEVEL");
        // Cargo sets this, which would let an old library stand in for the one under test.
        command.env_remove("LD_LIBRARY_PATH");
        command
    }

    pub(crate) fn run(&self, script: &str) -> Printed {
        succeed(&mut self.shell(script))
    }

    /// Makes `program` of a source and the shared library.
    pub(crate) fn link(&self, compiler: &str, source: &str) {
        let link = r#"-I"$INCLUDE" -L"$LIBRARIES" -Wl,-rpath,"$PWD" -lsdai_c -pthread"#;
        self.run(&format!("{compiler} -g {source} {link} -o program"));
    }

    /// Links a source with the shared library and runs it. Any block of memory that is left at its
    /// end fails it, even one that can still be reached.
    pub(crate) fn run_checked(&self, compiler: &str, source: &str) -> Printed {
        self.link(compiler, source);
        if !has_valgrind() {
            return self.run("./program");
        }
        let leaks = "--leak-check=full --show-leak-kinds=all --errors-for-leak-kinds=all";
        self.run(&format!(
            "valgrind -q --error-exitcode=9 --read-inline-info=no {leaks} ./program"
        ))
    }
}
