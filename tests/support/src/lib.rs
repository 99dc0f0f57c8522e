//! What the workspace's tests share: the corpus, optional tools and snapshots.
//!
//! | variable | effect |
//! |---|---|
//! | `SDAI_CORPUS` | the corpus folder, in place of `../shared/corpus` |
//! | `SDAI_TEST_PYTHON` | an interpreter with the packages of `.ci/requirements.txt` |
//! | `SDAI_REQUIRE_ALL=1` | a test that would be skipped fails |
//! | `SDAI_BLESS=1` | snapshots are rewritten, not compared |

pub mod postgres;
mod snapshot;

use std::env;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;

pub use snapshot::assert_snapshot;

/// The folder that holds the workspace's `Cargo.toml`.
pub fn workspace_root() -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2);
    root.expect("this crate is in tests/support").to_owned()
}

/// The folder of published schemas and files. Without it, the test is [skipped](skip).
#[track_caller]
pub fn corpus() -> Option<PathBuf> {
    let folder = path_from("SDAI_CORPUS").unwrap_or_else(|| "../shared/corpus".into());
    let found = workspace_root().join(folder).canonicalize().ok();
    if found.is_none() {
        skip("needs the corpus");
    }
    found
}

/// A Python interpreter that has `ifcopenshell` and `playwright`. Without one, the test is
/// [skipped](skip).
#[track_caller]
pub fn python() -> Option<PathBuf> {
    // Not canonicalized: a virtual environment's interpreter is a link that leads out of it.
    let found = path_from("SDAI_TEST_PYTHON").map(|path| workspace_root().join(path));
    let found = found.filter(|path| path.is_file());
    if found.is_none() {
        skip("needs SDAI_TEST_PYTHON to be the path of a Python with .ci/requirements.txt");
    }
    found
}

/// Prints `skipped: <test> <reason>`, for a test that is about to return because something is
/// missing: `skip("needs chromium")`.
///
/// # Panics
///
/// With `SDAI_REQUIRE_ALL=1`, so that CI cannot pass by skipping.
#[track_caller]
pub fn skip(reason: &str) {
    let thread = thread::current();
    let test = thread.name().unwrap_or("a test");
    assert!(
        !is_on("SDAI_REQUIRE_ALL"),
        "{test} {reason}, and SDAI_REQUIRE_ALL=1 forbids skipping it"
    );
    // The test harness hides `eprintln!` in a test that passes, but not the stream itself.
    let _ = io::stderr().write_all(format!("skipped: {test} {reason}\n").as_bytes());
}

fn path_from(variable: &str) -> Option<PathBuf> {
    let value = env::var_os(variable).filter(|value| !value.is_empty());
    value.map(PathBuf::from)
}

fn is_on(variable: &str) -> bool {
    env::var_os(variable).is_some_and(|value| value == "1")
}
