//! Makes `sdai4j.jar`, its sources jar and its POM, with only a JDK. `cargo xtask java` and the
//! tests run this program.

use std::env::consts::{ARCH, OS};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use sdai_codegen::{Config, Language};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The generated interfaces that have further methods, and the interfaces that hold those.
const FURTHER_METHODS: [(&str, &str); 2] = [
    ("EEntity_definition", "EntityDefinitionMethods"),
    ("ESchema_definition", "SchemaDefinitionMethods"),
];

fn main() -> Result<()> {
    let arguments: Vec<_> = env::args_os().skip(1).map(PathBuf::from).collect();
    let [library, out] = &arguments[..] else {
        bail!("usage: sdai-java-package NATIVE_LIBRARY FOLDER");
    };
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    fs::create_dir_all(out).with_context(|| format!("cannot create {}", out.display()))?;
    let work = tempfile::tempdir_in(out)?;
    let work = &work.path().canonicalize()?;

    let mut sources = dictionary(&package.join("../schemas/sdai.exp"))?;
    for folder in ["sdai4j/lang", "sdai4j/extensions"] {
        for entry in fs::read_dir(package.join("java").join(folder))? {
            let entry = entry?;
            let text = fs::read_to_string(entry.path())?;
            sources.push((Path::new(folder).join(entry.file_name()), text));
        }
    }
    for (path, text) in &sources {
        write(&work.join("sources").join(path), text.as_bytes())?;
    }
    let options = [
        "--release",
        "17",
        "-g",
        "-Xlint:all",
        "-Werror",
        "-d",
        "../classes",
    ];
    let paths = sources.iter().map(|(path, _)| path.as_os_str());
    run(
        &work.join("sources"),
        "javac",
        options.map(OsStr::new).into_iter().chain(paths),
    )?;

    let name = library.file_name().context("the library has no name")?;
    let bytes = fs::read(library).with_context(|| format!("cannot read {}", library.display()))?;
    write(
        &work.join(format!("classes/native/{OS}-{ARCH}")).join(name),
        &bytes,
    )?;
    for licence in ["LICENSE-MIT", "LICENSE-APACHE"] {
        let text = fs::read(package.join("..").join(licence))?;
        write(&work.join("classes/META-INF").join(licence), &text)?;
    }
    let manifest = format!("Automatic-Module-Name: sdai4j\nImplementation-Version: {VERSION}\n");
    fs::write(work.join("manifest"), manifest)?;
    // Compressing a library with debug information takes long.
    let create = if cfg!(debug_assertions) {
        "c0fm"
    } else {
        "cfm"
    };
    run(
        work,
        "jar",
        [create, "sdai4j.jar", "manifest", "-C", "classes", "."],
    )?;
    run(
        work,
        "jar",
        ["cf", "sdai4j-sources.jar", "-C", "sources", "."],
    )?;
    let pom = include_str!("../../pom.xml").replace("${version}", VERSION);
    fs::write(work.join("sdai4j.pom"), pom)?;

    for file in ["sdai4j.jar", "sdai4j-sources.jar", "sdai4j.pom"] {
        fs::rename(work.join(file), out.join(file))?;
        println!("wrote {}", out.join(file).display());
    }
    Ok(())
}

/// The package `sdai4j.dictionary`, which is generated as that of any schema is (clause 10).
fn dictionary(schemas: &Path) -> Result<Vec<(PathBuf, String)>> {
    let mut config = Config::new();
    config
        .language(Language::Java)
        .schemas(["sdai_dictionary_schema"]);
    let output = config.generate(&[schemas])?;
    let extended = |text: &str| {
        FURTHER_METHODS
            .iter()
            .fold(text.to_owned(), |text, (interface, further)| {
                let head = format!("public interface {interface} extends ");
                text.replace(&head, &format!("{head}{further}, "))
            })
    };
    Ok(output
        .files()
        .map(|(path, text)| (path.to_owned(), extended(text)))
        .collect())
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    fs::create_dir_all(path.parent().context("a file is in a folder")?)?;
    Ok(fs::write(path, bytes)?)
}

/// Runs a tool of the JDK in `JAVA_HOME`, or else on the path.
fn run(folder: &Path, tool: &str, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Result<()> {
    let home = env::var_os("JAVA_HOME").filter(|home| !home.is_empty());
    let program = home.map_or(tool.into(), |home| Path::new(&home).join("bin").join(tool));
    let mut command = Command::new(&program);
    // These runs are too short for the optimising compiler to pay.
    command.arg("-J-XX:TieredStopAtLevel=1");
    let status = command.args(arguments).current_dir(folder).status();
    let status = status.with_context(|| {
        format!(
            "cannot start {}: install a JDK of version 17 or later",
            program.display()
        )
    })?;
    ensure!(status.success(), "{tool} failed ({status})");
    Ok(())
}
