//! The goals of `patterns`, `invent`, `quotient --canonical` and `expand --shuffle`.

use std::path::Path;

use anyhow::{Result, ensure};

use super::rows::{below, goal_heading, within};
use super::{Rig, ten_clusters};

type Edge = (u64, u64);

/// Ten times the nodes would take a hundred times as long if each round read the whole path.
const NEAR_LINEAR: f64 = 20.0;

pub fn run(rig: &Rig) -> Result<()> {
    goal_heading("Structure");
    patterns(rig)?;
    inventing(rig)?;
    canonical(rig)?;
    shuffling(rig)
}

fn patterns(rig: &Rig) -> Result<()> {
    let ring = (0..60).map(|node| (node, (node + 1) % 60)).collect();
    // A directed ring has a pattern for each divisor of its length.
    for (name, edges, flags, count, goal_in_ms) in [
        ("the Petersen graph", petersen(), "--undirected", 93, 20.0),
        ("a directed ring of 60", ring, "", 12, 1000.0),
        ("the buckyball", buckyball(), "--undirected", 340, 60_000.0),
    ] {
        let network = rig.edge_list("patterns.csv", edges.into_iter())?;
        let first = [Path::new("patterns"), &network];
        let [found] =
            rig.in_turn([rig.command(&rig.fiberlift, &first, &format!("{flags} --json"))])?;
        let (listed, is_complete) = (&found.report["count"], &found.report["complete"]);
        ensure!(listed == count && is_complete == true, "{listed} patterns were found in {name}");
        below(&format!("The {count} patterns of {name}"), 1000.0 * found.seconds, goal_in_ms, "ms");
    }
    Ok(())
}

fn inventing(rig: &Rig) -> Result<()> {
    let arguments = "invent --clusters 1000000 --in-degree 5 --seed 1 --quiet -o quotient.toml";
    let [found] = rig.in_turn([rig.command(&rig.fiberlift, &[], arguments)])?;
    below("`invent`, a million clusters of in-degree 5, to TOML", found.seconds, 10.0, "s");
    Ok(())
}

fn canonical(rig: &Rig) -> Result<()> {
    let paths = [rig.path(1_000_000)?, rig.path(100_000)?];
    for (name, flag) in [("a directed", ""), ("an undirected", "--undirected")] {
        let flags = format!("--canonical {flag}");
        let quotient = |path| rig.command(&rig.fiberlift, &[Path::new("quotient"), path], &flags);
        let [long, short] = rig.in_turn([quotient(&paths[0]), quotient(&paths[1])])?;
        let job = format!("`--canonical` on {name} path of a million nodes, against a tenth");
        within(&job, &long, &short, NEAR_LINEAR);
    }
    Ok(())
}

fn shuffling(rig: &Rig) -> Result<()> {
    for (name, format) in [("CSV", "csv"), ("Parquet", "parquet")] {
        let expand =
            |flag| rig.expand(&ten_clusters(), &format!("--scale 132 {flag} -o net.{format}"));
        let [shuffled, plain] = rig.in_turn([expand("--shuffle"), expand("")])?;
        within(
            &format!("`--shuffle`, 20 M edges to {name}, against plain"),
            &shuffled,
            &plain,
            2.0,
        );
    }
    Ok(())
}

/// A pentagon, a pentagram, and a spoke between each two of their corners.
fn petersen() -> Vec<Edge> {
    (0..5).flat_map(|at| [(at, (at + 1) % 5), (5 + at, 5 + (at + 2) % 5), (at, 5 + at)]).collect()
}

/// Two pentagons that are joined in a zigzag, each with a pole.
fn icosahedron() -> Vec<Edge> {
    let edges_at = |at: u64| {
        let next = (at + 1) % 5;
        [(at, next), (5 + at, 5 + next), (at, 5 + at), (at, 5 + next), (at, 10), (5 + at, 11)]
    };
    (0..5).flat_map(edges_at).collect()
}

/// The icosahedron with its corners cut off: each end of each of its edges becomes a node.
fn buckyball() -> Vec<Edge> {
    let ends: Vec<Edge> = icosahedron().into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).collect();
    let mut edges = Vec::new();
    for (node, &(corner, towards)) in (0..).zip(&ends) {
        for (earlier, &(other_corner, other_towards)) in (0..node).zip(&ends) {
            let share_an_edge = (corner, towards) == (other_towards, other_corner);
            let share_a_face = corner == other_corner && ends.contains(&(towards, other_towards));
            if share_an_edge || share_a_face {
                edges.push((earlier, node));
            }
        }
    }
    edges
}
