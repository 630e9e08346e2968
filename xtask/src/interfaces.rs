//! Compares the public Rust interfaces of a release with today's.
//!
//! Left to itself, the checker builds all dependencies anew for each crate, which takes an hour.
//! So it is given rustdoc's JSON, from one build of each workspace.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::tools::{cargo, root, run, target};

const CHECKER: &str = "cargo-semver-checks";
const AS_JSON: &str = "-Z unstable-options --output-format=json --document-private-items \
    --document-hidden-items --cap-lints=allow";

pub fn compare(released: &Path, scratch: &Path) -> Result<()> {
    let mut folders = Vec::new();
    for entry in fs::read_dir(released.join("crates"))? {
        folders.push(entry?.file_name().display().to_string());
    }
    // That crate is no Rust library.
    folders.retain(|folder| folder != "python");
    // With today's versions, the dependencies are built once.
    fs::copy(root().join("Cargo.lock"), released.join("Cargo.lock"))?;
    let before = describe(released, &folders, &scratch.join("before"))?;
    let today = describe(root(), &folders, &scratch.join("today"))?;

    let checker = checker()?;
    let mut broken = Vec::new();
    for ((folder, before), today) in folders.iter().zip(before).zip(today) {
        let mut command = Command::new(&checker);
        command.args(["semver-checks", "--release-type", "minor", "--color", "never"]);
        command.arg("--baseline-rustdoc").arg(before).arg("--current-rustdoc").arg(today);
        let output = command.output()?;
        let [report, log] =
            [&output.stdout, &output.stderr].map(|out| String::from_utf8_lossy(out));
        // On JSON the checker reads no manifest, so the lints that one allows are applied here.
        let manifest = fs::read_to_string(root().join("crates").join(folder).join("Cargo.toml"))?;
        let failures = report.lines().filter_map(|line| line.strip_prefix("--- failure "));
        let lints: Vec<&str> = failures.filter_map(|rest| rest.split(':').next()).collect();
        let is_allowed = |lint: &&str| manifest.contains(&format!("\n{lint} = \"allow\""));
        let is_excused = !lints.is_empty() && lints.iter().all(is_allowed);
        if !output.status.success() && !is_excused {
            println!("{report}{log}");
            broken.push(folder);
        }
    }
    ensure!(broken.is_empty(), "the interfaces of {broken:?} are broken");
    println!("{} crates keep their interfaces", folders.len());
    Ok(())
}

/// Writes the JSON of each crate into `destination`, and returns the paths.
fn describe(workspace: &Path, folders: &[String], destination: &Path) -> Result<Vec<PathBuf>> {
    let package = |folder: &String| format!("fiberlift-{folder}").replace("-cli", "");
    let cache = target().join("interfaces");
    let mut doc = cargo();
    doc.current_dir(workspace).env("CARGO_TARGET_DIR", &cache);
    doc.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", AS_JSON);
    doc.args(["doc", "--quiet", "--lib", "--no-deps", "--all-features"]);
    run(doc.args(folders.iter().map(|folder| format!("--package={}", package(folder)))))?;
    fs::create_dir(destination)?;
    let take = |folder: &String| {
        let name = format!("{}.json", package(folder).replace('-', "_"));
        let [built, kept] = [cache.join("doc").join(&name), destination.join(&name)];
        fs::copy(&built, &kept)?;
        // The other workspace must not find this file and take it for its own.
        fs::remove_file(built)?;
        Ok(kept)
    };
    folders.iter().map(take).collect()
}

fn checker() -> Result<PathBuf> {
    if Command::new(CHECKER).arg("--version").output().is_ok() {
        return Ok(CHECKER.into());
    }
    let tools = target().join("tools");
    run(cargo().args(["install", "--locked", "--debug", CHECKER, "--root"]).arg(&tools))?;
    Ok(tools.join("bin").join(CHECKER))
}
