//! The jar, and the JDK's tools.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

use sdai_codegen::{Config, Language};
use sdai_test_support::skip;

/// These runs are too short for the optimising compiler to pay.
const QUICK: &str = "-XX:TieredStopAtLevel=1";

pub(crate) fn package() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// It lies beside the test's own executable.
pub(crate) fn library() -> PathBuf {
    let name = format!("{DLL_PREFIX}sdai_java{DLL_SUFFIX}");
    env::current_exe().unwrap().with_file_name(name)
}

/// An empty folder that is kept after the test, to look into.
pub(crate) fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("java")
        .join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// Without a JDK, the test is skipped.
#[track_caller]
pub(crate) fn jar() -> Option<&'static Path> {
    static JAR: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
        let version = Command::new("javac")
            .args(["--release", "17", "--version"])
            .output();
        version.ok().filter(|it| it.status.success())?;
        let out = folder("jar");
        succeed(
            Command::new(env!("CARGO_BIN_EXE_sdai-java-package"))
                .arg(library())
                .arg(&out),
        );
        Some(out.join("sdai4j.jar"))
    });
    if JAR.is_none() {
        skip("needs a JDK of version 17 or later");
    }
    JAR.as_deref()
}

/// Returns what the command printed. A warning of `-Xcheck:jni` fails the test.
#[track_caller]
pub(crate) fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    let lines = stdout.lines().filter(|line| !line.starts_with("holds: "));
    let shown: Vec<_> = lines.chain(stderr.lines()).collect();
    let is_warning = |line: &&str| {
        [
            "in native method",
            "JNI local refs",
            "JNI call",
            "Warning: SIG",
            "Warning: Calling",
        ]
        .iter()
        .any(|words| line.contains(words))
    };
    assert!(
        output.status.success() && !shown.iter().any(is_warning),
        "{:?}: {}\n{}",
        command.get_program(),
        output.status,
        shown.join("\n")
    );
    stdout.into_owned()
}

/// Generates the packages for a schema file in `folder`, with all entities or `only` some.
pub(crate) fn generate(schema: &Path, only: &[&str], folder: &Path) {
    let mut config = Config::new();
    let output = config
        .language(Language::Java)
        .only(only)
        .generate(&[schema]);
    output.unwrap().write(folder).unwrap();
}

fn add_sources(folder: &Path, list: &mut String) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            add_sources(&path, list);
        } else if path.extension().is_some_and(|it| it == "java") {
            *list += &format!("{:?}\n", path.to_str().unwrap());
        }
    }
}

/// An argument for `javac` or `javadoc` that stands for all the sources below some folders.
pub(crate) fn sources(folders: &[&Path]) -> OsString {
    let (mut list, file) = (String::new(), folders[0].join("sources.txt"));
    (folders.iter()).for_each(|folder| add_sources(folder, &mut list));
    fs::write(&file, list).unwrap();
    format!("@{}", file.display()).into()
}

/// Compiles all the sources below some folders into the first. Any warning is an error.
pub(crate) fn compile(folders: &[&Path], class_path: &[&Path]) {
    let mut javac = Command::new("javac");
    javac
        .arg(format!("-J{QUICK}"))
        .args(["-encoding", "ASCII", "-proc:none"]);
    // Debian's jars name others that need not be installed.
    javac.args(["-Xlint:all,-path", "-Xdoclint:all,-missing", "-Werror"]);
    javac.arg("-cp").arg(env::join_paths(class_path).unwrap());
    succeed(javac.arg("-d").arg(folders[0]).arg(sources(folders)));
}

pub(crate) fn java(class_path: &[&Path]) -> Command {
    let mut java = Command::new("java");
    java.args([QUICK, "-Xcheck:jni", "-cp"])
        .arg(env::join_paths(class_path).unwrap());
    java.env_remove("SDAI_TRANSACTION_LEVEL");
    java
}
