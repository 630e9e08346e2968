//! The goals of the commands that read a network.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::measure::Measured;
use super::rows::{below, faster, goal_heading, within, within_per_byte};
use super::{Rig, ten_clusters};

fn quotient(rig: &Rig, network: &Path, flags: &str) -> Command {
    rig.command(&rig.fiberlift, &[Path::new("quotient"), network], &format!("--json {flags}"))
}

fn against_peer(rig: &Rig, job: &str, network: &Path, goal: f64) -> Result<Measured> {
    let mut peer = rig.peer("color");
    peer.arg(network);
    let [ours, peer] = rig.in_turn([quotient(rig, network, ""), peer])?;
    ensure!(
        ours.report["clusters"] == peer.report["clusters"],
        "the colourings differ: {ours:?}, {peer:?}"
    );
    faster(job, &ours, &peer, goal);
    Ok(ours)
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
    against_peer(
        rig,
        "A random digraph, 10 M edges",
        &rig.random_digraph(1_000_000, 10_000_000)?,
        4.0,
    )?;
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
    let [long, short] = rig.in_turn([
        quotient(rig, &rig.path(2_000_000)?, ""),
        quotient(rig, &rig.path(200_000)?, ""),
    ])?;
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

/// Our time is the whole process, and the peers' their swaps alone.
pub fn rewiring(rig: &Rig) -> Result<()> {
    goal_heading("`rewire`");
    let network = rig.expansion(&ten_clusters(), "--scale 13", "rewired.csv")?;
    let peer = |library: &str| rig.script("rewire.py", &format!("{library} ../rewired.csv"));
    let ours =
        rig.command(&rig.fiberlift, &[Path::new("rewire"), &network], "--keep degrees --json");
    let [ours, igraph, nestmodel] =
        rig.in_turn([ours, peer("igraph"), peer("nestmodel")])?.map(|run| Measured {
            seconds: 1e6 * run.seconds / run.report["trades"].as_f64().unwrap_or(f64::NAN),
            ..run
        });
    faster("2 M edges, a million swaps, against igraph", &ours, &igraph, 5.0);
    faster("The same against nestmodel", &ours, &nestmodel, 5.0);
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
