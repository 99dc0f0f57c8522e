//! The benchmark's files and programs, made on demand under target/bench.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::env;
use std::fs::{self, File};
use std::io::BufWriter;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::exchange_file;
use super::job::Job;
use crate::process::{cargo, run, workspace_root};

const PYTHON_PEERS: &str = "xtask/peers/python";
const LARGE_FILE_BYTES: u64 = 50_000_000;

pub(super) struct Setup {
    /// The checkout whose programs are built and run.
    pub(super) checkout: PathBuf,
    has_peers: bool,
    corpus: PathBuf,
    folder: PathBuf,
    enlarged: RefCell<BTreeSet<PathBuf>>,
}

pub(super) struct Enlarged {
    pub(super) file: PathBuf,
    /// How often it has the data of the original.
    pub(super) copies: u64,
}

impl Setup {
    pub(super) fn new() -> Result<Self> {
        let corpus = env::var_os("SDAI_CORPUS").filter(|path| !path.is_empty());
        let corpus = workspace_root().join(corpus.unwrap_or_else(|| "../shared/corpus".into()));
        let corpus = corpus.canonicalize().with_context(|| {
            format!(
                "no corpus in {}; SDAI_CORPUS names another folder",
                corpus.display()
            )
        })?;
        let folder = workspace_root().join("target/bench");
        fs::create_dir_all(&folder)?;
        Ok(Self {
            checkout: workspace_root().to_owned(),
            has_peers: true,
            corpus,
            folder,
            enlarged: RefCell::default(),
        })
    }

    /// For the programs of any checkout, with the same files and no peers.
    pub(super) fn for_checkout(checkout: &Path) -> Result<Self> {
        let missing = || format!("there is no checkout at {}", checkout.display());
        Ok(Self {
            checkout: checkout.canonicalize().with_context(missing)?,
            has_peers: false,
            ..Self::new()?
        })
    }

    pub(super) fn corpus(&self, path: &str) -> PathBuf {
        self.corpus.join(path)
    }

    pub(super) fn scratch(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// A file of the corpus, enlarged to about 50 MB.
    pub(super) fn large(&self, path: &str) -> Result<PathBuf> {
        Ok(self.enlarged(path, 1)?.file)
    }

    /// A file of the corpus with `factor` times the data of the large one. It is made once in a run.
    pub(super) fn enlarged(&self, path: &str, factor: u64) -> Result<Enlarged> {
        let original =
            fs::read(self.corpus(path)).with_context(|| format!("cannot read {path}"))?;
        let copies = factor * (LARGE_FILE_BYTES / original.len().max(1) as u64).max(1);
        let file = self.scratch(&format!("{copies}-times-{}", path.replace('/', "-")));
        if self.enlarged.borrow_mut().insert(file.clone()) {
            let out = File::create(&file)?;
            exchange_file::enlarge(&original, copies, BufWriter::new(&out))?;
            // Otherwise the disk would still be busy with it during the first run.
            out.sync_all()?;
        }
        Ok(Enlarged { file, copies })
    }

    /// The `sdai` command, built for release, with the corpus's schemas on its path.
    pub(super) fn sdai(&self) -> Result<Command> {
        let target = self.checkout.join("target");
        let build = ["build", "--quiet", "--release", "--package", "sdai-cli"];
        run(cargo()
            .current_dir(&self.checkout)
            .args(build)
            .env("CARGO_TARGET_DIR", &target))?;
        let mut command = Command::new(target.join("release/sdai"));
        command.env("SDAI_SCHEMA_PATH", self.corpus("schemas"));
        Ok(command)
    }

    /// `sdai SUBCOMMAND FILE --format json`.
    pub(super) fn sdai_job(&self, subcommand: &str, file: &Path) -> Result<Job> {
        let mut command = self.sdai()?;
        command.arg(subcommand).arg(file).args(["--format", "json"]);
        Ok(Job::new(command).allowing_findings())
    }

    /// The program in xtask/typed, for work that the command cannot time alone.
    pub(super) fn typed_program(&self) -> Result<Command> {
        self.library_program("bench-typed")
    }

    /// One of the programs in xtask/typed.
    pub(super) fn library_program(&self, name: &str) -> Result<Command> {
        let folder = self.checkout.join("xtask/typed");
        fs::copy(self.checkout.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        let mut build = self.cargo_in(&folder, "build");
        // Read as a configuration file, the workspace's manifest gives its release profile.
        build
            .args(["--release", "--bin", name, "--config"])
            .arg(self.checkout.join("Cargo.toml"));
        // The command's release build has most of what it needs.
        let target = self.checkout.join("target");
        build.env("CARGO_TARGET_DIR", &target);
        build.env("IFC2X3_SCHEMA", self.corpus("schemas/ifc2x3.exp"));
        run(build.env("IFC4_SCHEMA", self.corpus("schemas/ifc4.exp")))?;
        Ok(Command::new(target.join("release").join(name)))
    }

    /// A program of xtask/c, linked with the shared library, with the corpus's schemas on its path.
    pub(super) fn c_program(&self, name: &str) -> Result<Command> {
        let (root, program) = (&self.checkout, self.checkout.join("target").join(name));
        let build = ["build", "--quiet", "--release", "--package", "sdai-c"];
        run(cargo()
            .current_dir(root)
            .args(build)
            .env("CARGO_TARGET_DIR", root.join("target")))?;
        let libraries = root.join("target/release");
        // A program looks for the library under the name that it has once it is installed.
        std::fs::copy(
            libraries.join("libsdai_c.so"),
            libraries.join("libsdai_c.so.1"),
        )?;
        let mut compile = Command::new("cc");
        compile.current_dir(root).arg(format!("xtask/c/{name}.c"));
        compile.args(["-O2", "-Isdai-c/include", "-Ltarget/release", "-lsdai_c"]);
        compile.arg(format!("-Wl,-rpath,{}", libraries.display()));
        run(compile.arg("-o").arg(&program))?;
        let mut command = Command::new(program);
        command.env("SDAI_SCHEMA_PATH", self.corpus("schemas"));
        // Cargo points it at the debug build, which would come before the program's own path.
        command.env_remove("LD_LIBRARY_PATH");
        Ok(command)
    }

    /// A program of xtask/java, on the release build of the jar.
    pub(super) fn java_program(&self, name: &str, options: &[&str]) -> Result<Command> {
        let folder = self.checkout.join("target/bench/java");
        crate::java::package(&self.checkout, &folder, &["--quiet"])?;
        let path = env::join_paths([folder.join("sdai4j.jar"), folder.clone()])?;
        let mut compile = Command::new("javac");
        compile.args(["-Xlint:all", "-Werror", "-cp"]).arg(&path);
        compile.arg(self.checkout.join(format!("xtask/java/{name}.java")));
        run(compile.arg("-d").arg(&folder))?;
        let mut command = Command::new("java");
        command.args(options).arg("-cp").arg(path).arg(name);
        Ok(command)
    }

    /// A cargo command for a crate outside the workspace.
    pub(super) fn cargo_in(&self, folder: &Path, subcommand: &str) -> Command {
        let mut command = cargo();
        command.current_dir(folder).args([subcommand, "--quiet"]);
        command.env("CARGO_TARGET_DIR", self.scratch("build"));
        command
    }

    /// A cargo command for one package of xtask/peers.
    pub(super) fn cargo_for_peer(&self, package: &str, subcommand: &str) -> Command {
        let mut command = self.cargo_in(&workspace_root().join("xtask/peers"), subcommand);
        command.args(["--locked", "--package", package]);
        command
    }

    /// A program of xtask/peers, built for release.
    pub(super) fn rust_peer(&self, package: &str) -> Result<Command> {
        ensure!(self.has_peers, "peers are left out");
        run(self.cargo_for_peer(package, "build").arg("--release"))?;
        Ok(Command::new(self.scratch("build/release").join(package)))
    }

    /// A script of xtask/peers/python, run with the packages of the `.txt` file of the same name.
    pub(super) fn python_peer(&self, script: &str) -> Result<Command> {
        let mut command = self.python_of_peer(script)?;
        command.arg(
            workspace_root()
                .join(PYTHON_PEERS)
                .join(format!("{script}.py")),
        );
        Ok(command)
    }

    /// Each peer has its own environment, so that one that cannot be installed leaves the others be.
    pub(super) fn python_of_peer(&self, script: &str) -> Result<Command> {
        ensure!(self.has_peers, "peers are left out");
        let pins = workspace_root()
            .join(PYTHON_PEERS)
            .join(format!("{script}.txt"));
        let environment = self.scratch("python").join(script);
        let (python, installed) = (
            environment.join("bin/python"),
            environment.join("installed.txt"),
        );
        if fs::read(&installed).ok() != Some(fs::read(&pins)?) {
            run(Command::new("python3")
                .args(["-m", "venv", "--clear"])
                .arg(&environment))?;
            let install = ["-m", "pip", "install", "--disable-pip-version-check", "-r"];
            run(Command::new(&python).args(install).arg(&pins))?;
            fs::copy(pins, installed)?;
        }
        Ok(Command::new(python))
    }

    /// A Python that has our module, built for release, with the corpus's schemas on its path.
    pub(super) fn python_with_module(&self) -> Result<Command> {
        let target = self.checkout.join("target");
        let environment = target.join("bench/python/sdai");
        let python = environment.join("bin/python");
        run(Command::new("python3")
            .args(["-m", "venv"])
            .arg(&environment))?;
        run(Command::new(&python)
            .args(["-m", "pip", "install", "--disable-pip-version-check"])
            .arg(self.checkout.join("sdai-python"))
            .env("CARGO_TARGET_DIR", &target))?;
        let mut command = Command::new(python);
        command.env("SDAI_SCHEMA_PATH", self.corpus("schemas"));
        Ok(command)
    }
}

/// Gives a crate outside the workspace the same versions of its dependencies.
pub(super) fn share_lock_file(folder: &Path) -> Result<()> {
    fs::copy(
        workspace_root().join("Cargo.lock"),
        folder.join("Cargo.lock"),
    )?;
    Ok(())
}
