//! The quotient of a weighted colouring, whose members agree in their totals alone.

use foldhash::HashMap;

use crate::model::inputs::Inputs;
use crate::model::weight::{Total, Totals, Weight};

/// What the members that have a link receive over it.
struct Range {
    members: usize,
    fewest_edges: u32,
    /// The total that allows the link's to be least far up, given the tolerance.
    low: Total,
    /// The total that allows it to be least far down.
    high: Total,
}

impl Range {
    fn include(&mut self, total: Total, tolerance: f64) {
        let end = |total: &Total, side: f64| {
            let value = side * total.value();
            (value + tolerance * total.scale(), value)
        };
        self.members += 1;
        self.fewest_edges = self.fewest_edges.min(total.count);
        if end(&total, 1.0) < end(&self.low, 1.0) {
            self.low = total;
        }
        if end(&total, -1.0) < end(&self.high, -1.0) {
            self.high = total;
        }
    }
}

/// A link's total is within the tolerance of all its members', if any number is, and its count is
/// the least of theirs.
/// A link that some member lacks weighs nothing, and is left out.
pub(crate) fn rows(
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
                links.entry(key).or_insert(first).include(total, tolerance);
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

/// The number between two totals for which each gives way by the same share of its scale.
fn middle(low: Total, high: Total, tolerance: f64) -> f64 {
    let (narrower, wider) = if low.scale() > high.scale() { (high, low) } else { (low, high) };
    // Halves cannot overflow when they are added.
    let mean_scale = low.scale() / 2.0 + high.scale() / 2.0;
    let share = if mean_scale > 0.0 { narrower.scale() / 2.0 / mean_scale } else { 0.0 };
    let middle = narrower.value() + share * (wider.value() - narrower.value());
    // Digits that mean nothing in the wider total may count in the narrower one.
    let tidy = Total::of(wider.tidy(middle, tolerance), 1);
    if low.equals(&tidy, tolerance) && high.equals(&tidy, tolerance) {
        tidy.value()
    } else {
        middle
    }
}
