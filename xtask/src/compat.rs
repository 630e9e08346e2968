//! Checks that programs written against the released commits still work.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::interfaces;
use crate::tools::{build, cargo, python_with_package, root, run, target};

const RELEASES: [&str; 2] = ["3d6220c", "529444d"];
/// Programs of every release, each with arguments that it must run with.
const PROGRAMS: [(&str, &str, &[&str]); 2] = [
    ("plugins", "tests/plugins.rs", &["expand", "--matrix", "1", "--format", "sif"]),
    ("oscillators", "crates/core/examples/oscillators.rs", &[]),
];
/// Together they also run every Python example of their release.
const PYTHON_TESTS: [&str; 2] = ["crates/python/tests", "xtask/interop/test_spark.py"];
/// It expects a frame's " a" and "a" to be two nodes, where they are now one, as in its CSV.
const CORRECTED: &str =
    "crates/python/tests/test_conversions.py::test_tables_speak_in_their_own_keys[keys0-";

pub fn check() -> Result<()> {
    for commit in RELEASES {
        println!("checking against {commit}");
        // Outside the checkout, cargo cannot take the two workspaces for one.
        let scratch = tempfile::tempdir()?;
        let released = unpack(commit, scratch.path())?;
        run_programs(&released, &scratch.path().join("programs"))?;
        interfaces::compare(&released, scratch.path())?;
        // This rewrites the release's manifest, which the comparison reads.
        compile_on_todays_crates(&released)?;
        if released.join("crates/python").exists() {
            run_python_tests(&released)?;
        }
    }
    Ok(())
}

fn unpack(commit: &str, scratch: &Path) -> Result<PathBuf> {
    let archive = scratch.join("released.tar");
    let released = scratch.join("released");
    fs::create_dir(&released)?;
    run(Command::new("git").current_dir(root()).args(["archive", commit, "-o"]).arg(&archive))?;
    run(Command::new("tar").current_dir(&released).arg("xf").arg(&archive))?;
    Ok(released)
}

fn run_programs(released: &Path, package: &Path) -> Result<()> {
    let mut manifest =
        "[package]\nname = \"programs\"\nedition = \"2024\"\n[dependencies]\n".to_owned();
    for (name, folder) in [("fiberlift", "cli"), ("fiberlift-core", "core"), ("fiberlift-io", "io")]
    {
        manifest += &format!("{name}.path = {:?}\n", root().join("crates").join(folder));
    }
    for (name, file, _) in PROGRAMS {
        manifest += &format!("[[bin]]\nname = \"{name}\"\npath = {:?}\n", released.join(file));
    }
    // The same settings as the workspace's, so that its built dependencies serve.
    manifest += "[profile.dev.package.\"*\"]\ndebug = false\n";
    fs::create_dir(package)?;
    fs::write(package.join("Cargo.toml"), manifest)?;
    fs::copy(root().join("Cargo.lock"), package.join("Cargo.lock"))?;
    PROGRAMS.iter().try_for_each(|(name, _, arguments)| {
        run(cargo()
            .current_dir(package)
            .env("CARGO_TARGET_DIR", target())
            .args(["run", "--quiet", "--bin", name, "--"])
            .args(*arguments))
    })
}

/// Each crate and test of a release is a program that uses the other crates. Compiling them against
/// today's guards what the checker does not see: the types in signatures, and hidden items.
fn compile_on_todays_crates(released: &Path) -> Result<()> {
    let path = released.join("Cargo.toml");
    let manifest = fs::read_to_string(&path)?;
    let (before, version_and_rest) =
        manifest.split_once("\nversion = ").context("the workspace has no version")?;
    let rest = version_and_rest.split_once('\n').unwrap_or_default().1;
    let rest = rest.replace("path = \"crates/", &format!("path = \"{}/crates/", root().display()));
    // Two packages of one name need different versions.
    fs::write(path, format!("{before}\nversion = \"0.0.0\"\n{rest}"))?;
    fs::copy(root().join("Cargo.lock"), released.join("Cargo.lock"))?;
    run(cargo().current_dir(released).env("CARGO_TARGET_DIR", target()).args([
        "check",
        "--quiet",
        "--workspace",
        "--all-targets",
        "--all-features",
    ]))
}

fn run_python_tests(released: &Path) -> Result<()> {
    run(Command::new(python_with_package("interop")?)
        .current_dir(released)
        .env("FIBERLIFT", build("fiberlift")?)
        .args(["-m", "pytest", "-q", "-p", "no:cacheprovider", "-c"])
        .arg(root().join("pyproject.toml"))
        .arg("--rootdir")
        .arg(released)
        .args(["--deselect", CORRECTED])
        .args(PYTHON_TESTS))
}
