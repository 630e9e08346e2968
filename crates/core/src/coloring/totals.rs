//! The quotient of a weighted colouring, whose members agree in their totals alone.

use foldhash::HashMap;

use crate::model::inputs::Inputs;
use crate::model::weight::{Total, Totals, Weight};

/// What the members that have a link receive over it.
struct Range {
    members: usize,
    fewest_edges: u32,
    low: Total,
    high: Total,
}

/// A link's total lies between its members', and its count is the least of theirs.
/// A link that some member lacks weighs nothing, and is left out.
pub(super) fn rows(
    inputs: &Inputs,
    clusters: &[u32],
    cluster_count: usize,
    tolerance: f64,
) -> Inputs {
    let (members, mut rows, mut totals) =
        (Inputs::members(clusters, cluster_count), Inputs::new(), Totals::new());
    for cluster in 0..cluster_count {
        let mut links = HashMap::<_, Range>::default();
        for &node in members.parents(cluster) {
            inputs.totals(node as usize, clusters, &mut totals);
            for &(key, total) in &totals {
                let first =
                    Range { members: 0, fewest_edges: total.count, low: total, high: total };
                let range = links.entry(key).or_insert(first);
                range.members += 1;
                range.fewest_edges = range.fewest_edges.min(total.count);
                if total.value() < range.low.value() {
                    range.low = total;
                } else if total.value() > range.high.value() {
                    range.high = total;
                }
            }
        }
        let mut links: Vec<_> = links
            .into_iter()
            .filter(|(_, range)| range.members == members.row(cluster).len())
            .collect();
        links.sort_unstable_by_key(|link| link.0);
        for ((sender, kind), Range { fewest_edges, low, high, .. }) in links {
            rows.sources.push(sender);
            rows.kinds.extend((!inputs.kinds.is_empty()).then_some(kind));
            rows.counts.push(fewest_edges);
            rows.weights.push(Weight(middle(low, high, tolerance)));
        }
        rows.end_row();
    }
    rows
}

/// Each end gives way by its own tolerance.
fn middle(low: Total, high: Total, tolerance: f64) -> f64 {
    let (wider, scales) = (
        if low.scale() > high.scale() { low } else { high },
        low.scale() / 2.0 + high.scale() / 2.0,
    );
    let share = if scales > 0.0 { low.scale() / 2.0 / scales } else { 0.0 };
    wider.tidy(low.value() + share * (high.value() - low.value()), tolerance)
}
