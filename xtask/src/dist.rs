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
    pack_python()
}

/// The wheel is built from the source archive, which shows that the archive is whole.
fn pack_python() -> Result<()> {
    let (built, trial) = (tempfile::tempdir()?, tempfile::tempdir()?);
    // The archive's files bear an old date, so cargo would take any earlier build for current.
    let cache = tempfile::tempdir_in(target())?;
    let wheel = tools::wheel(built.path(), cache.path(), &["--sdist"])?;
    let programs = trial.path().join("bin");
    tools::run(Command::new("python3").args(["-m", "venv"]).arg(trial.path()))?;
    tools::run(tools::pip(&programs.join("python")).arg(wheel))?;
    let job = "import fiberlift as fl
net = fl.expand([[0, 3, 2], [2, 0, 1], [0, 1, 0]], sizes=10)
assert net.to_numpy().shape == (2, 90)
net.write(['out/', 'out/net.png'])";
    tools::run(Command::new(programs.join("python")).current_dir(&trial).args(["-c", job]))?;
    let check = ["verify", "out/", "--matrix", "0 3 2; 2 0 1; 0 1 0", "--sizes", "10"];
    tools::run(Command::new(programs.join("fiberlift")).current_dir(&trial).args(check))?;
    for entry in fs::read_dir(&built)? {
        let kept = target()
            .join("dist")
            .join(entry.as_ref().map(fs::DirEntry::file_name).unwrap_or_default());
        fs::copy(entry?.path(), &kept)?;
        println!("{}", kept.display());
    }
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
