//! `simulate` and `stability` against programs that are written for one model.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::measure::Measured;
use super::rows::{below, faster, goal_heading};
use super::{Rig, ten_clusters};
use crate::tools::root;

/// About a million edges, and 20 million.
const SCALE: u32 = 7;
const LARGE_SCALE: u32 = 132;
/// The step and the coupling of `dynamics.py`.
const STEP: f64 = 0.02;
const COUPLING: f64 = 0.01;
const STEPS: u32 = 200;
/// A run of so many steps is subtracted from a longer one, which leaves set-up out, as the peers do.
const FEW_STEPS: u32 = 50;

pub fn run(rig: &Rig) -> Result<()> {
    goal_heading("Dynamics");
    steps(rig)?;
    sweep(rig)?;
    whole_process(rig)?;
    memory(rig)
}

fn three_clusters() -> PathBuf {
    root().join("docs/examples/three-clusters.toml")
}

fn fixed_steps(rig: &Rig, job: &str, network: &Path, model: &str, steps: u32) -> Command {
    let time = STEP * f64::from(steps);
    let flags =
        format!("--model {model} --param coupling={COUPLING} --step {STEP} --time {time} --seed 1");
    rig.command(&rig.fiberlift, &[Path::new(job), network], &flags)
}

fn steps(rig: &Rig) -> Result<()> {
    let network = rig.expansion(&ten_clusters(), &format!("--scale {SCALE}"), "million.csv")?;
    let ours = |job, model, steps| fixed_steps(rig, job, &network, model, steps);
    let peer = |job: String| rig.script("dynamics.py", &format!("{job} {SCALE} {STEPS}"));
    let difference = |long: Measured, short: Measured| Measured {
        seconds: long.seconds - short.seconds,
        ..long
    };
    for model in ["rossler", "kuramoto"] {
        let [long, short, numba, scipy] = rig.in_turn([
            ours("simulate", model, STEPS + FEW_STEPS),
            ours("simulate", model, FEW_STEPS),
            peer(format!("numba {model}")),
            peer(format!("scipy {model}")),
        ])?;
        let found = difference(long, short);
        let job = format!("`simulate`, {model}, {STEPS} steps on 1 M edges, against Numba");
        faster(&job, &found, &numba, 1.0);
        faster("The same against SciPy", &found, &scipy, 2.0);
    }
    let [long, short, numba] = rig.in_turn([
        ours("stability", "rossler", STEPS + FEW_STEPS),
        ours("stability", "rossler", FEW_STEPS),
        peer("numba stability".into()),
    ])?;
    faster("`stability`, rossler, against Numba", &difference(long, short), &numba, 1.0);
    Ok(())
}

fn sweep(rig: &Rig) -> Result<()> {
    let network = rig.expansion(&three_clusters(), "--sizes 10", "thirty.csv")?;
    let flags = "--model rossler --sweep coupling=0:3:40 --seed 1";
    let [found] =
        rig.in_turn([rig.command(&rig.fiberlift, &[Path::new("stability"), &network], flags)])?;
    below("A sweep of 40 points on 30 nodes, rossler", found.seconds, 3.0, "s");
    Ok(())
}

/// The peer takes so long that it runs once.
fn whole_process(rig: &Rig) -> Result<()> {
    let network = rig.expansion(&three_clusters(), "--sizes 30", "ninety.csv")?;
    let flags = "--model rossler --param coupling=0.5 --time 1000 --seed 1 --json";
    let [found] =
        rig.in_turn([rig.command(&rig.fiberlift, &[Path::new("stability"), &network], flags)])?;
    let peer = rig.once(&mut rig.script("transversal.py", "../ninety.csv 0.5 1000"))?;
    faster("`stability` of 90 nodes, against jitcode with its set-up", &found, &peer, 100.0);
    Ok(())
}

fn memory(rig: &Rig) -> Result<()> {
    let network = rig.expansion(&ten_clusters(), &format!("--scale {LARGE_SCALE}"), "large.csv")?;
    let quotient =
        rig.once(&mut rig.command(&rig.fiberlift, &[Path::new("quotient"), &network], ""))?;
    for job in ["simulate", "stability"] {
        let found = rig.once(&mut fixed_steps(rig, job, &network, "rossler", 20))?;
        let job = format!("Memory of `{job}` at 20 M edges");
        below(&job, found.peak_bytes / quotient.peak_bytes, 3.0, "× that of `quotient`");
    }
    Ok(())
}
