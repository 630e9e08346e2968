//! The total weights of an estimated quotient's links.

use super::account::EstimatedCounts;
use crate::Graph;
use crate::model::inputs::Inputs;
use crate::model::weight::{Total, Totals, Weight};

/// A total for each link of `rows`. `inputs` are the graph's, numbered as `clusters` is.
pub(super) fn of_links(
    graph: &Graph,
    inputs: &Inputs,
    clusters: &[u32],
    rows: &Inputs,
    counts: EstimatedCounts,
) -> Vec<Weight> {
    let members = Inputs::members(clusters, rows.nodes());
    let mut weights = Vec::with_capacity(rows.sources.len());
    for cluster in 0..rows.nodes() {
        let keys: Vec<(u32, u32)> =
            rows.row(cluster).map(|link| (rows.sources[link], rows.kind(link))).collect();
        let received = received_over(&keys, inputs, members.parents(cluster), clusters);
        for (link, totals) in rows.row(cluster).zip(received) {
            weights.push(match counts {
                EstimatedCounts::Corrected => typical(&totals, rows.count(link), graph.tolerance()),
                EstimatedCounts::Rounded => mean(&totals, rows.count(link)),
            });
        }
    }
    if graph.is_directed() { weights } else { agreeing(Inputs { weights, ..rows.clone() }) }
}

/// For each sender and type in `keys`, the totals of the members that receive any such edge.
fn received_over(
    keys: &[(u32, u32)],
    inputs: &Inputs,
    members: &[u32],
    clusters: &[u32],
) -> Vec<Vec<Total>> {
    let mut received = vec![Vec::new(); keys.len()];
    let mut totals = Totals::new();
    for &node in members {
        inputs.totals(node as usize, clusters, &mut totals);
        for (key, total) in &totals {
            if let Ok(place) = keys.binary_search(key) {
                received[place].push(*total);
            }
        }
    }
    received
}

/// The median total of the members that the noise touched least: those whose number of edges is
/// nearest to `count`.
fn typical(totals: &[Total], count: u32, tolerance: f64) -> Weight {
    let scaled = |total: &Total| {
        let value = total.value() * (f64::from(count) / f64::from(total.count));
        (count.abs_diff(total.count), Weight(total.tidy(value, tolerance)))
    };
    let mut seen: Vec<(u32, Weight)> = totals.iter().map(scaled).collect();
    seen.sort_unstable();
    let nearest = seen.chunk_by(|a, b| a.0 == b.0).next();
    nearest.map(|nearest| nearest[nearest.len() / 2].1).unwrap_or_default()
}

/// What `count` edges of the block's mean weight weigh, so that an expansion keeps about the
/// network's weight along with its edges.
fn mean(totals: &[Total], count: u32) -> Weight {
    let edges: f64 = totals.iter().map(|total| f64::from(total.count)).sum();
    let sum: f64 = totals.iter().map(Total::value).sum();
    // Dividing first would round each term, so that is done only where the sum overflows.
    let mean = if sum.is_finite() {
        sum / edges
    } else {
        totals.iter().map(|total| total.value() / edges).sum()
    };
    Weight(mean * f64::from(count))
}

/// Totals by which the edges of a link and of its reverse have the mean of their two weights.
fn agreeing(rows: Inputs) -> Vec<Weight> {
    let reverse = rows.transposed();
    let agreed = |(link, &Weight(total)): (usize, &Weight)| {
        let count = f64::from(rows.count(link));
        let theirs = reverse.weight(link) / f64::from(reverse.count(link));
        Weight(if total / count == theirs { total } else { total / 2.0 + count * theirs / 2.0 })
    };
    rows.weights.iter().enumerate().map(agreed).collect()
}
