//! Checks that programs written against the released commit still build.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::tools::{cargo, root, run, target};

const RELEASED: &str = "3d6220c";
const CHECKER: &str = "cargo-semver-checks";
/// Programs of the release, each with arguments that it must run with.
const PROGRAMS: [(&str, &str, &[&str]); 2] = [
    ("plugins", "tests/plugins.rs", &["expand", "--matrix", "1", "--format", "sif"]),
    ("oscillators", "crates/core/examples/oscillators.rs", &[]),
];

pub fn check() -> Result<()> {
    // Outside the checkout, cargo cannot take the two workspaces for one.
    let scratch = tempfile::tempdir()?;
    let (archive, released) =
        (scratch.path().join("released.tar"), scratch.path().join("released"));
    fs::create_dir(&released)?;
    run(Command::new("git").current_dir(root()).args(["archive", RELEASED, "-o"]).arg(&archive))?;
    run(Command::new("tar").current_dir(&released).arg("xf").arg(&archive))?;
    run_programs(&released, &scratch.path().join("programs"))?;
    compare_interfaces(&released)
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

fn compare_interfaces(released: &Path) -> Result<()> {
    let mut checker = Command::new(CHECKER);
    if Command::new(CHECKER).arg("--version").output().is_err() {
        let tools = target().join("tools");
        run(cargo().args(["install", "--locked", "--debug", CHECKER, "--root"]).arg(&tools))?;
        checker = Command::new(tools.join("bin").join(CHECKER));
    }
    checker.current_dir(root()).args(["semver-checks", "--release-type", "minor"]);
    for entry in fs::read_dir(released.join("crates"))? {
        let package = format!("fiberlift-{}", entry?.file_name().display());
        checker.args(["--package", package.trim_end_matches("-cli")]);
    }
    run(checker.arg("--baseline-root").arg(released))
}
