//! The nodes and edges that are drawn: all of them, or an even sample that is always the same.

use fiberlift_core::{Edge, Edges, Network};
use fiberlift_io::Table;

const MOST_NODES: u64 = 40_000;
pub(crate) const MOST_EDGES: u64 = 10_000;
/// A node's edges are generated together, so a sample takes at least one in so many of them.
const THINNEST: usize = 2000;

/// One number from each of `count` equal stretches of `0..total`, at a scattered place in it.
pub(crate) fn spread(total: u64, count: u64) -> impl Iterator<Item = u64> {
    let count = count.min(total);
    let bound =
        move |index: u64| (u128::from(total) * u128::from(index) / u128::from(count)) as u64;
    (0..count).map(move |index| {
        let scattered = (index * index)
            .wrapping_mul(0x9E37_79B9_7F4A_7C15)
            .rotate_left(32)
            .wrapping_mul(0x9E37_79B9_7F4A_7C15)
            >> 8;
        bound(index) + scattered % (bound(index + 1) - bound(index))
    })
}

pub(crate) fn nodes(network: &dyn Network) -> Vec<u64> {
    spread(network.node_count(), MOST_NODES).collect()
}

pub(crate) fn edges(network: &dyn Network) -> Vec<Edge> {
    if network.is_shuffled() {
        return first_edges(network);
    }
    let wanted: Vec<u64> = spread(network.edge_count(), MOST_EDGES).collect();
    let (mut sample, mut buffer) = (Vec::with_capacity(wanted.len()), Edges::default());
    while let Some(&next) = wanted.get(sample.len()) {
        let (mut node, mut past) = (0, network.node_count());
        while past - node > 1 {
            let middle = node + (past - node) / 2;
            if network.edges_before(middle) <= next { node = middle } else { past = middle }
        }
        network.edges(node..node + 1, &mut buffer);
        let (rest, degree) = (&wanted[sample.len()..], buffer.sources().len());
        let own = rest.partition_point(|&edge| edge < network.edges_before(node + 1));
        let taken = own.max(degree / THINNEST).min(rest.len());
        let mut picks = spread(degree as u64, taken as u64)
            .map(|pick| (pick + next) % degree as u64)
            .collect::<Vec<_>>();
        picks.sort_unstable();
        let before = sample.len();
        sample.extend(
            buffer
                .iter()
                .zip(0..)
                .filter(|(_, index)| picks.binary_search(index).is_ok())
                .map(|(edge, _)| edge),
        );
        if sample.len() == before {
            break;
        }
    }
    sample
}

/// The first nodes of a shuffled network are a fair sample, and far quicker to reach than scattered ones.
fn first_edges(network: &dyn Network) -> Vec<Edge> {
    let (mut sample, mut edges) = (Vec::new(), Edges::default());
    let mut rest = 0..network.node_count();
    while let wanted @ 1.. = MOST_EDGES - sample.len() as u64
        && let Some(nodes) = Table::Edges.take_chunk(network, &mut rest, wanted)
    {
        network.edges(nodes, &mut edges);
        sample.extend(edges.iter().take(wanted as usize));
    }
    sample
}
