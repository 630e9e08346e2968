//! What a call from Python costs on a small graph.

use anyhow::{Context, Result};

use super::Rig;
use super::measure::Measured;
use super::rows::{faster, goal_heading};

pub fn run(rig: &Rig) -> Result<()> {
    goal_heading("1,000 calls from Python");
    for (job, name, goal) in [
        ("`quotient` of 20 nodes, against networkx's Weisfeiler-Leman hash", "quotient", 2.0),
        ("`expand` and `to_numpy` of 30 nodes, against networkx's regular graph", "expand", 3.0),
    ] {
        // The script itself times both in turn.
        let [ours] = rig.in_turn([rig.script("small.py", name)])?;
        let seconds = ours.report["other_seconds"].as_f64().context("networkx was not timed")?;
        faster(job, &ours, &Measured { seconds, ..Measured::default() }, goal);
    }
    Ok(())
}
