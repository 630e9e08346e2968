//! From a [`Network`] to a [`System`], in two passes over its edges: to count, and to fill.

use fiberlift_core::{Edge, Edges, Error as CoreError, Network, limits};

use super::{Adjacency, System};
use crate::Error;

const NODES_AT_ONCE: u64 = 1024;
/// That of the core's colourings.
const TOLERANCE: f64 = 1e-9;

/// Within these limits, places and inputs fit 32 bits, even with every edge counted twice.
pub(super) fn check_size(network: &dyn Network) -> Result<(), CoreError> {
    for (what, count) in [("nodes", network.node_count()), ("edges", network.edge_count())] {
        if count > limits::LOADED {
            return Err(CoreError::TooLarge { what, limit: limits::LOADED });
        }
    }
    if network.node_count() == 0 { Err(CoreError::Empty("nodes")) } else { Ok(()) }
}

pub(super) fn system(network: &dyn Network, clusters: &[u32]) -> Result<System, Error> {
    check_size(network)?;
    let count = network.node_count() as usize;
    if clusters.len() != count {
        let found = clusters.len();
        return Err(
            CoreError::WrongLength { what: "clusters of nodes", expected: count, found }.into()
        );
    }
    let mut degrees = vec![0u32; count];
    for_each_input(network, |receiver, _, _| degrees[receiver] += 1);
    let mut nodes: Vec<u32> = (0..count as u32).collect();
    nodes.sort_by_key(|&node| (clusters[node as usize], degrees[node as usize]));

    let mut cluster_starts = Vec::new();
    let mut places = vec![0; count];
    let mut starts = vec![0; count + 1];
    for (place, &node) in nodes.iter().enumerate() {
        let cluster = clusters[node as usize] as usize;
        if cluster > cluster_starts.len() {
            return Err(CoreError::ZeroSize((cluster_starts.len() + 1).to_string()).into());
        }
        if cluster == cluster_starts.len() {
            cluster_starts.push(place as u32);
        }
        places[node as usize] = place as u32;
        starts[place + 1] = starts[place] + degrees[node as usize];
    }
    cluster_starts.push(count as u32);

    let types = network.quotient().edge_types().to_vec();
    let edges = starts[count] as usize;
    let is_weighted = network.is_weighted() || network.is_quotient();
    let mut sources = vec![0; edges];
    let mut weights = vec![0.0; if is_weighted { edges } else { 0 }];
    let mut kinds = vec![0; if types.len() > 1 { edges } else { 0 }];
    for_each_input(network, |receiver, sender, edge| {
        let entry = (starts[places[receiver] as usize + 1] - degrees[receiver]) as usize;
        degrees[receiver] -= 1;
        sources[entry] = places[sender];
        if let Some(weight) = weights.get_mut(entry) {
            *weight = edge.weight();
        }
        if let Some(kind) = kinds.get_mut(entry) {
            *kind = edge.kind as u32;
        }
    });
    let mut inputs = Adjacency::new(starts, sources, weights);
    sort_rows(&mut inputs, &mut kinds);
    Ok(System { nodes, cluster_starts, inputs, kinds, types, tolerance: TOLERANCE })
}

/// Visits (receiver, sender, edge) for every input.
fn for_each_input(network: &dyn Network, mut visit: impl FnMut(usize, usize, Edge)) {
    let both_ways = !network.is_directed();
    let mut edges = Edges::default();
    for first in (0..network.node_count()).step_by(NODES_AT_ONCE as usize) {
        network.edges(first..network.node_count().min(first + NODES_AT_ONCE), &mut edges);
        edges.iter().for_each(|edge| {
            visit(edge.target as usize, edge.source as usize, edge);
            if both_ways && edge.source != edge.target {
                visit(edge.source as usize, edge.target as usize, edge);
            }
        });
    }
}

fn sort_rows(inputs: &mut Adjacency, kinds: &mut [u32]) {
    let mut entries = Vec::new();
    for place in 0..inputs.rows() {
        let row = inputs.row(place);
        if inputs.parents(place).is_sorted() {
            continue;
        }
        entries.clear();
        let entry = |edge| (inputs.sources[edge], kinds.get(edge).copied(), inputs.weight(edge));
        entries.extend(row.clone().map(entry));
        entries.sort_by_key(|entry| entry.0);
        for (edge, &(source, kind, weight)) in row.zip(&entries) {
            inputs.sources[edge] = source;
            if let Some(kind) = kind {
                kinds[edge] = kind;
            }
            if let Some(place) = inputs.weights.get_mut(edge) {
                *place = weight;
            }
        }
    }
}
