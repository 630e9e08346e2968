//! Running and installing the programs that the tasks use.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

pub fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

pub fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

pub fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
}

/// Builds a package's binary for release, and returns its path.
pub fn build(package: &str) -> Result<PathBuf> {
    run(cargo().current_dir(root()).args([
        "build",
        "--release",
        "--locked",
        "--package",
        package,
    ]))?;
    Ok(target().join("release").join(package).with_extension(std::env::consts::EXE_EXTENSION))
}

/// The interpreter of a virtual environment that has the requirements of `xtask/<task>`.
pub fn python(task: &str) -> Result<PathBuf> {
    let environment = target().join("python");
    let python = environment.join("bin/python");
    if !environment.join("bin/pip").exists() {
        run(Command::new("python3").args(["-m", "venv"]).arg(&environment))
            .context("Python 3.11 or later is needed, with its venv module")?;
    }
    let requirements = root().join("xtask").join(task).join("requirements.txt");
    run(pip(&python).arg("-r").arg(requirements))?;
    Ok(python)
}

/// Builds the wheel into `folder`, with cargo's files in `cache` and any further flags of maturin,
/// and returns its path.
pub fn wheel(folder: &Path, cache: &Path, flags: &[&str]) -> Result<PathBuf> {
    let mut maturin = Command::new(python("interop")?);
    maturin.current_dir(root()).env("CARGO_TARGET_DIR", cache).args([
        "-m",
        "maturin",
        "build",
        "--release",
    ]);
    run(maturin.args(flags).arg("--out").arg(folder))?;
    let mut files = fs::read_dir(folder)?.filter_map(|entry| Some(entry.ok()?.path()));
    files
        .find(|file| file.extension().is_some_and(|extension| extension == "whl"))
        .context("maturin made no wheel")
}

/// The interpreter of `python`, with today's package installed.
pub fn python_with_package(task: &str) -> Result<PathBuf> {
    let (python, folder) = (python(task)?, tempfile::tempdir()?);
    run(pip(&python).args(["--force-reinstall", "--no-deps"]).arg(wheel(
        folder.path(),
        &target(),
        &["--locked"],
    )?))?;
    Ok(python)
}

pub fn pip(python: &Path) -> Command {
    let mut pip = Command::new(python);
    pip.args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]);
    pip
}

/// A folder with the JavaScript helpers and their packages.
pub fn scripts() -> Result<PathBuf> {
    let (sources, scripts) = (root().join("xtask/interop"), target().join("node"));
    fs::create_dir_all(&scripts)?;
    for file in ["package.json", "browser.cjs", "eslint.config.cjs", "graphology.cjs"] {
        fs::copy(sources.join(file), scripts.join(file))?;
    }
    run(Command::new("npm").current_dir(&scripts).args([
        "install",
        "--silent",
        "--no-audit",
        "--no-fund",
    ]))?;
    Ok(scripts)
}

/// A Java program of one file, beside a `pom.xml` that names its libraries.
pub struct Java {
    folder: &'static str,
    pub class: &'static str,
}

pub const GEPHI: Java = Java { folder: "interop/gephi", class: "OpenInGephi" };
pub const MINIMUM_BASE: Java = Java { folder: "bench/minimum-base", class: "TimeMinimumBase" };

impl Java {
    fn sources(&self) -> PathBuf {
        root().join("xtask").join(self.folder)
    }

    fn results(&self) -> PathBuf {
        target().join(self.sources().file_name().unwrap_or_default())
    }

    fn maven(&self, goal: &str) -> Result<()> {
        let mut maven = Command::new("mvn");
        maven.current_dir(self.sources()).args(["--batch-mode", "--quiet", goal]);
        run(maven.arg(format!("-Dfolder={}", self.results().display())))
    }

    /// A folder with the libraries and the program, which must compile without a warning.
    pub fn build(&self) -> Result<PathBuf> {
        let folder = self.results();
        self.maven("dependency:copy")?;
        let mut javac = Command::new("javac");
        javac.args(["-Xlint:all", "-Werror", "-proc:none", "-d"]).arg(&folder);
        javac.arg("--class-path").arg(folder.join("*"));
        run(javac.arg(self.sources().join(self.class).with_extension("java")))?;
        Ok(folder)
    }
}

pub fn lint() -> Result<()> {
    // The page's scripts are one module, and are linted as one.
    let (scripts, mut module) = (scripts()?, Vec::new());
    for entry in fs::read_dir(root().join("crates/format-picture/src/html"))? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "js") {
            module.extend(fs::read(path)?);
        }
    }
    fs::write(scripts.join("page.js"), module)?;
    run(Command::new("npx").current_dir(scripts).args(["--no", "eslint", "."]))?;

    for program in [GEPHI, MINIMUM_BASE] {
        program.build()?;
        program.maven("checkstyle:check")?;
    }

    python("bench")?;
    let python = python("interop")?;
    let folders = ["xtask", "docs/examples", "crates/python"];
    for tool in [&["ruff", "check"][..], &["ruff", "format", "--check"], &["mypy"]] {
        run(Command::new(&python).current_dir(root()).arg("-m").args(tool).args(folders))?;
    }
    Ok(())
}

/// These are the tests that `cargo test` ignores.
pub fn slow_tests() -> Result<()> {
    run(cargo().args([
        "test",
        "--package",
        "fiberlift-dynamics",
        "--test",
        "suite",
        "--",
        "--ignored",
    ]))
}
