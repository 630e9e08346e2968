use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use clap::ValueEnum;
use clap_complete::Shell;

use crate::tools::{self, build, root, target};

pub fn run() -> Result<()> {
    let name = format!("fiberlift-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"));
    let staging = tempfile::tempdir()?;
    fill(&staging.path().join(&name))?;

    let archive = target().join(format!("dist/{name}.tar.gz"));
    fs::create_dir_all(target().join("dist"))?;
    tools::run(
        Command::new("tar").arg("-czf").arg(&archive).arg("-C").arg(staging.path()).arg(&name),
    )?;

    let trial = tempfile::tempdir()?;
    tools::run(Command::new("tar").arg("-xzf").arg(&archive).arg("-C").arg(trial.path()))?;
    let unpacked = trial.path().join(&name);
    for job in
        ["expand QUOTIENT --sizes 10 -o out/ -o out/net.png", "verify out/ QUOTIENT --sizes 10"]
    {
        let job = job.replace("QUOTIENT", "docs/examples/three-clusters.toml");
        tools::run(
            Command::new(unpacked.join("fiberlift")).current_dir(&unpacked).args(job.split(' ')),
        )?;
    }
    println!("{}", archive.display());
    Ok(())
}

fn fill(folder: &Path) -> Result<()> {
    let [manual, completions] = ["man", "completions"].map(|name| folder.join(name));
    fs::create_dir_all(&manual)?;
    fs::create_dir_all(&completions)?;
    let binary = build("fiberlift")?;
    fs::copy(&binary, folder.join(binary.file_name().unwrap_or_default()))?;
    for name in ["README.md", "LICENSE-APACHE", "LICENSE-MIT", "docs"] {
        copy(&root().join(name), &folder.join(name))?;
    }
    let mut command = fiberlift::command(&fiberlift::registry());
    clap_mangen::generate_to(command.clone(), manual)?;
    for &shell in Shell::value_variants() {
        clap_complete::generate_to(shell, &mut command, "fiberlift", &completions)?;
    }
    Ok(())
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_file() {
        return Ok(fs::copy(from, to).map(drop)?);
    }
    fs::create_dir(to)?;
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        if name != "__pycache__" {
            copy(&from.join(&name), &to.join(&name))?;
        }
    }
    Ok(())
}
