//! Colourings for diffusive coupling, which need be balanced only between clusters.
//!
//! Give every node loops until all receive the same amount of each type. What a node receives from
//! its own colour then follows from what it receives from the others, so plain refinement finds the
//! coarsest such colouring, the external equitable partition, at its usual speed.

use super::color_count;
use crate::model::inputs::Inputs;
use crate::model::weight::Weight;

/// Counts need a loop for each node and type. With more types, weights are leaner, since a loop
/// of negative weight is needed only where a node has edges of its type.
const MOST_COUNTED_TYPES: usize = 4;
/// A loop's weight is a rounded sum, so it cancels only to within this share.
pub(crate) const ROUNDING: f64 = 1e-15;

/// The rows with those loops.
pub(crate) fn evened_out(rows: &Inputs) -> Inputs {
    let types = color_count(&rows.kinds).max(1);
    if rows.weights.is_empty() && types <= MOST_COUNTED_TYPES {
        return with_counted_loops(rows, types);
    }
    with_cancelling_loops(rows)
}

fn with_counted_loops(rows: &Inputs, types: usize) -> Inputs {
    let degrees = |node: usize| {
        let mut degrees = [0; MOST_COUNTED_TYPES];
        rows.row(node).for_each(|edge| degrees[rows.kind(edge) as usize] += 1);
        degrees
    };
    let mut most = [0; MOST_COUNTED_TYPES];
    for own in (0..rows.nodes()).map(degrees) {
        most = std::array::from_fn(|kind| own[kind].max(most[kind]));
    }
    let mut evened = Inputs::new();
    for node in 0..rows.nodes() {
        evened.sources.extend(rows.parents(node));
        evened.kinds.extend(rows.kinds.get(rows.row(node)).unwrap_or_default());
        evened.counts.resize(evened.sources.len(), 1);
        let own = degrees(node);
        for kind in (0..types).filter(|&kind| own[kind] < most[kind]) {
            evened.sources.push(node as u32);
            evened.kinds.extend((!rows.kinds.is_empty()).then_some(kind as u32));
            evened.counts.push(most[kind] - own[kind]);
        }
        evened.end_row();
    }
    evened
}

/// The rows of the negated Laplacian matrix.
fn with_cancelling_loops(rows: &Inputs) -> Inputs {
    let one_color = vec![0; rows.nodes()];
    let mut evened = Inputs::new();
    let mut totals = Vec::new();
    for node in 0..rows.nodes() {
        let edges =
            rows.row(node).map(|edge| (rows.sources[edge], rows.kind(edge), rows.weight(edge)));
        rows.totals(node, &one_color, &mut totals);
        let loops = totals.iter().map(|&((_, kind), total)| (node as u32, kind, -total.value()));
        for (source, kind, weight) in edges.chain(loops) {
            evened.sources.push(source);
            evened.kinds.extend((!rows.kinds.is_empty()).then_some(kind));
            evened.weights.push(Weight(weight));
        }
        evened.end_row();
    }
    evened
}

/// A quotient's rows without what a cluster receives from itself.
pub(crate) fn between_clusters(links: &Inputs) -> Inputs {
    links.filtered(|cluster, link| links.sources[link] as usize != cluster)
}
