//! Each reader and command at one size and at ten times that, to show what grows faster than its job.

use std::process::Command;

use anyhow::Result;

use super::measure::MIB;
use super::rows::{heading, verdict};
use super::{Rig, ten_clusters};

/// Some ten edges a node.
const NODES: u64 = 200_000;
/// Caches and sorting explain a factor of two; a quadratic step would show as ten.
const GOAL: f64 = 20.0;

const WRITTEN: [&str; 10] =
    ["csv", "csv.gz", "graphml", "gexf", "xgmml", "dot", "mtx", "parquet", "arrow", "mat"];
const CONVERTED: [&str; 10] =
    ["names.csv", "npz", "gml", "net", "json", "sif", "dimacs", "metis", "tgf", "adjlist"];

pub fn run(rig: &Rig) -> Result<()> {
    heading(&[
        "Job",
        "Nodes",
        "Once",
        "At ten times the size",
        "Time",
        "Memory",
        &format!("Under {GOAL}×"),
    ]);
    let network = |nodes: u64, flags: &str, name: &str| {
        rig.expansion(&ten_clusters(), &format!("--nodes {nodes} {flags}"), name)
    };
    let fiberlift = |arguments: &str| rig.command(&rig.fiberlift, &[], arguments);
    for extension in WRITTEN {
        compare(rig, &format!("Reading `.{extension}`"), NODES, |nodes| {
            network(nodes, "", &format!("net.{extension}"))?;
            Ok(fiberlift(&format!("quotient ../net.{extension}")))
        })?;
    }
    // A sheet holds a million rows.
    for (extension, nodes) in
        CONVERTED.map(|extension| (extension, NODES)).into_iter().chain([("xlsx", 10_000)])
    {
        compare(rig, &format!("Reading `.{extension}`"), nodes, |nodes| {
            network(nodes, "", "edges.csv")?;
            rig.once(&mut rig.script("convert.py", &format!("../edges.csv ../net.{extension}")))?;
            Ok(fiberlift(&format!("quotient ../net.{extension}")))
        })?;
    }
    for (job, flags, nodes) in [
        ("quotient NET -o net.csv", "", NODES),
        ("quotient NET --direction both", "", NODES),
        ("quotient NET --approximate", "--noise 0.1", NODES),
        ("repair NET --approximate -o net.csv", "--noise 0.01", NODES),
        ("fibers NET", "", NODES),
        ("fibers NET --null 4", "", NODES / 10),
        ("rewire NET -o net.csv", "", NODES),
        ("tree NET 1", "", NODES),
    ] {
        compare(rig, &format!("`{job}`"), nodes, |nodes| {
            network(nodes, flags, "net.csv")?;
            Ok(fiberlift(&job.replace("NET", "../net.csv")))
        })?;
    }
    compare(rig, "`quotient NET --weighted`", NODES, |nodes| {
        rig.expansion(
            &rig.weighted_ten_clusters()?,
            &format!("--nodes {nodes} --weights random"),
            "net.csv",
        )?;
        Ok(fiberlift("quotient ../net.csv --weighted"))
    })?;
    compare(rig, "`verify`", NODES, |nodes| {
        network(nodes, "", "net.csv")?;
        let mut verify = fiberlift(&format!("verify --nodes {nodes} ../net.csv"));
        verify.arg(ten_clusters());
        Ok(verify)
    })?;
    compare(rig, "`check`, a cluster for each node", NODES / 2, |clusters| {
        rig.many_clusters(clusters)?;
        Ok(fiberlift("check ../many.toml"))
    })?;
    for (flags, nodes) in [
        ("", 10 * NODES),
        ("--undirected", NODES),
        ("--connected strong", NODES),
        ("--out-degrees even", NODES),
    ] {
        compare(rig, &format!("`{}`", format!("expand {flags}").trim()), nodes, |nodes| {
            Ok(fiberlift(&format!(
                "expand --matrix 10 --sizes {nodes} {flags} --seed 1 -o /dev/null"
            )))
        })?;
    }
    Ok(())
}

/// `prepare` makes the inputs for a number of nodes. The faster of two runs counts.
fn compare(
    rig: &Rig,
    job: &str,
    nodes: u64,
    prepare: impl Fn(u64) -> Result<Command>,
) -> Result<()> {
    let measure = |nodes| {
        let mut command = prepare(nodes)?;
        let (first, second) = (rig.once(&mut command)?, rig.once(&mut command)?);
        rig.remove_inputs()?;
        anyhow::Ok((first.seconds.min(second.seconds), first.peak_bytes / MIB))
    };
    let (small, large) = (measure(nodes)?, measure(10 * nodes)?);
    let (time, memory) = (large.0 / small.0, large.1 / small.1);
    println!(
        "| {job} | {} k | {:.2} s, {:.0} MiB | {:.2} s, {:.0} MiB | {time:.1}× | {memory:.1}× | {} |",
        nodes / 1000,
        small.0,
        small.1,
        large.0,
        large.1,
        verdict(time.max(memory) <= GOAL)
    );
    Ok(())
}
