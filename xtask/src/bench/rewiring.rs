//! The goals of `rewire`, and of the even out-degrees that it mixes.

use std::path::Path;

use anyhow::Result;

use super::measure::{MIB, Measured};
use super::rows::{alone, below, faster, goal_heading, within};
use super::{Rig, ten_clusters};

pub fn run(rig: &Rig, baseline: Option<&Path>) -> Result<()> {
    goal_heading("`rewire`");
    against_peers(rig)?;
    at_full_size(rig, baseline)?;
    complete_block(rig)
}

/// Our time is the whole process, and the peers' their swaps alone.
fn against_peers(rig: &Rig) -> Result<()> {
    rig.expansion(&ten_clusters(), "--scale 13", "net.csv")?;
    let peer = |library: &str| rig.script("rewire.py", &format!("{library} ../net.csv"));
    let ours = rig.command(&rig.fiberlift, &[], "rewire ../net.csv --keep degrees --json");
    let [ours, igraph, nestmodel] =
        rig.in_turn([ours, peer("igraph"), peer("nestmodel")])?.map(|run| Measured {
            seconds: 1e6 * run.seconds / run.report["trades"].as_f64().unwrap_or(f64::NAN),
            ..run
        });
    faster("2 M edges, a million swaps, against igraph", &ours, &igraph, 5.0);
    faster("The same against nestmodel", &ours, &nestmodel, 5.0);
    Ok(())
}

fn at_full_size(rig: &Rig, baseline: Option<&Path>) -> Result<()> {
    rig.expansion(&ten_clusters(), "--scale 132", "net.csv")?;
    for (job, arguments) in [
        ("`rewire` of 19.8 M edges to CSV", "rewire ../net.csv --seed 1 -o net.csv"),
        (
            "`--out-degrees even`, 20 M edges",
            "expand --matrix 10 --sizes 2000000 --out-degrees even --seed 1 -o /dev/null",
        ),
    ] {
        let ours = rig.command(&rig.fiberlift, &[], arguments);
        let Some(baseline) = baseline else {
            let [ours] = rig.in_turn([ours])?;
            alone(job, &ours);
            continue;
        };
        let [ours, earlier] = rig.in_turn([ours, rig.command(baseline, &[], arguments)])?;
        faster(&format!("{job}, against the baseline"), &ours, &earlier, 3.0);
        let half = earlier.peak_bytes / 2.0;
        below(
            "Its peak memory, against half the baseline's",
            ours.peak_bytes / MIB,
            half / MIB,
            "MiB",
        );
    }
    Ok(())
}

/// Both blocks have a million edges.
fn complete_block(rig: &Rig) -> Result<()> {
    let pairs = (1..=1000).flat_map(|source| (1001..=2000).map(move |target| (source, target)));
    let complete = rig.edge_list("complete.csv", pairs)?;
    let sparse = rig.random_digraph(100_000, 1_000_000)?;
    let rewire =
        |network| rig.command(&rig.fiberlift, &[Path::new("rewire"), network], "--keep degrees");
    let [ours, other] = rig.in_turn([rewire(&complete), rewire(&sparse)])?;
    within("A complete bipartite block, against a sparse one", &ours, &other, 1.0);
    Ok(())
}
