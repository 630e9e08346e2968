//! The goals of the commands that read a network.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::measure::Measured;
use super::rows::{below, faster, goal_heading, within, within_per_byte, without_goal};
use super::{Rig, ten_clusters};
use crate::tools::MINIMUM_BASE;

fn quotient(rig: &Rig, network: &Path, flags: &str) -> Command {
    rig.command(&rig.fiberlift, &[Path::new("quotient"), network], &format!("--json {flags}"))
}

/// Without `--json`, which also finds the digest.
fn summary(rig: &Rig, network: &Path) -> Command {
    rig.command(&rig.fiberlift, &[Path::new("quotient"), network], "")
}

fn against_peer(rig: &Rig, job: &str, network: &Path, goal: f64) -> Result<Measured> {
    let mut peer = rig.peer("color");
    peer.arg(network);
    let [ours, peer] = rig.in_turn([summary(rig, network), peer])?;
    let report = rig.once(&mut quotient(rig, network, ""))?.report;
    ensure!(
        report["clusters"] == peer.report["clusters"],
        "the colourings differ: {report}, {peer:?}"
    );
    faster(job, &ours, &peer, goal);
    Ok(Measured { report, ..ours })
}

/// Our time is the whole process, and that of Boldi and Vigna's `MinimumBase` its refinement
/// alone. It takes so long that it runs twice only, the first time to warm up.
pub fn against_minimum_base(rig: &Rig) -> Result<()> {
    let folder = MINIMUM_BASE.build()?;
    let classes = std::env::join_paths([folder.join("*"), folder])?;
    goal_heading("`quotient`, against `MinimumBase`");
    for (job, network) in [
        ("Ten clusters, 19.8 M edges", rig.expansion(&ten_clusters(), "--scale 132", "net.csv")?),
        ("A random digraph, 10 M edges", rig.random_digraph(1_000_000, 10_000_000)?),
        ("A network with hubs, 10 M edges", rig.with_hubs(2_000_000, 10_000_000)?),
    ] {
        rig.once(&mut quotient(rig, &network, "--keep-ids --colored ../colored.csv"))?;
        let [ours] = rig.in_turn([summary(rig, &network)])?;
        let mut java = rig.command(Path::new("java"), &[], "--class-path");
        java.arg(&classes).arg(MINIMUM_BASE.class).arg(&network).arg("../colored.nodes.csv");
        let peer = rig.once(&mut java)?;
        ensure!(peer.report["agrees"] == true, "the colourings differ: {peer:?}");
        faster(job, &ours, &peer, 5.0);
    }
    Ok(())
}

pub fn exact(rig: &Rig) -> Result<()> {
    goal_heading("`quotient`");
    let expansion = rig.expansion(&ten_clusters(), "--scale 132", "expansion.csv")?;
    let ours = against_peer(rig, "CSV of integers, 19.8 M edges", &expansion, 6.0)?;
    below(
        "Its peak memory",
        ours.peak_bytes / ours.report["edges"].as_f64().unwrap_or_default(),
        24.0,
        "bytes an edge",
    );
    rig.once(&mut rig.peer("names 33 ../names.csv"))?;
    against_peer(rig, "CSV of names in no order, 5.0 M edges", &rig.inputs.join("names.csv"), 5.0)?;
    let random = rig.random_digraph(1_000_000, 10_000_000)?;
    against_peer(rig, "A random digraph, 10 M edges", &random, 4.0)?;
    let [with, without] = rig.in_turn([quotient(rig, &random, ""), summary(rig, &random)])?;
    without_goal("The same with `--json` and its digest, against without", &with, &without);
    let graphml = rig.expansion(&ten_clusters(), "--scale 13", "net.graphml")?;
    against_peer(rig, "GraphML, 2.0 M edges", &graphml, 6.0)?;
    rig.once(&mut rig.peer("expand graphml 13 ../igraph.graphml"))?;
    against_peer(
        rig,
        "The same as igraph writes it, with names",
        &rig.inputs.join("igraph.graphml"),
        6.0,
    )?;
    let size = |path: &Path| fs::metadata(path).map(|file| file.len() as f64);
    for (name, file) in [("GEXF", "net.gexf"), ("DOT", "net.dot")] {
        let network = rig.expansion(&ten_clusters(), "--scale 13", file)?;
        let [ours, other] =
            rig.in_turn([quotient(rig, &network, ""), quotient(rig, &graphml, "")])?;
        within_per_byte(
            &format!("{name}, against GraphML"),
            (&ours, size(&network)?),
            (&other, size(&graphml)?),
            1.0,
        );
    }
    let [long, short] =
        rig.in_turn([summary(rig, &rig.path(2_000_000)?), summary(rig, &rig.path(200_000)?)])?;
    within("A path of 2 M nodes, against one of 0.2 M", &long, &short, 20.0);
    Ok(())
}

/// Follows `exact`, whose expansion is the yardstick.
pub fn inexact(rig: &Rig, prototype: Option<&Path>) -> Result<()> {
    let exact = || quotient(rig, &rig.inputs.join("expansion.csv"), "");
    let weighted =
        rig.expansion(&rig.weighted_ten_clusters()?, "--scale 132 --weights random", "other.csv")?;
    let [ours, other] = rig.in_turn([quotient(rig, &weighted, "--weighted"), exact()])?;
    ensure!(ours.report["clusters"] == 10, "the clusters were not found: {ours:?}");
    within("`--weighted`, 19.8 M random weights, against none", &ours, &other, 20.0);
    let noisy = |flags: &str| {
        anyhow::Ok(quotient(
            rig,
            &rig.expansion(&ten_clusters(), flags, "other.csv")?,
            "--approximate",
        ))
    };
    let [ours, other] = rig.in_turn([noisy("--scale 132 --noise 0.1")?, exact()])?;
    ensure!(ours.report["clusters"] == 10, "the clusters were not found: {ours:?}");
    within(
        "`--approximate`, 19.8 M edges at 10% noise, against exact without",
        &ours,
        &other,
        20.0,
    );
    if let Some(script) = prototype {
        let [ours, mut peer] = rig.in_turn([
            noisy("--noise 0.2")?,
            rig.command(&rig.python, &[&script.canonicalize()?], "ten 0.2 1"),
        ])?;
        peer.seconds = peer.report["seconds_found"].as_f64().unwrap_or_default();
        faster(
            "`--approximate`, 15,150 nodes at 20% noise, against the prototype",
            &ours,
            &peer,
            10.0,
        );
    }
    Ok(())
}

/// All of `quotient`, against a library that only reads the file.
pub fn against_reading(rig: &Rig) -> Result<()> {
    goal_heading("`quotient`, against reading alone");
    for (job, file, is_weighted, goal) in [
        ("MatrixMarket, against SciPy", "net.mtx", false, 1.0),
        ("Parquet, against Polars", "net.parquet", false, 3.0),
        ("CSV with random weights, against Polars", "net.csv", true, 2.0),
        ("Parquet with random weights, against Polars", "net.parquet", true, 6.0),
    ] {
        let network = if is_weighted {
            rig.expansion(&rig.weighted_ten_clusters()?, "--scale 132 --weights random", file)?
        } else {
            rig.expansion(&ten_clusters(), "--scale 132", file)?
        };
        let mut peer = rig.script("read.py", "");
        peer.arg(&network);
        let flags = if is_weighted { "--weighted" } else { "" };
        let [ours, peer] = rig.in_turn([quotient(rig, &network, flags), peer])?;
        ensure!(
            ours.report["clusters"] == 10 && ours.report["edges"] == peer.report["edges"],
            "the file was misread: {ours:?}, {peer:?}"
        );
        within(job, &ours, &peer, goal);
        rig.remove_inputs()?;
    }
    Ok(())
}
