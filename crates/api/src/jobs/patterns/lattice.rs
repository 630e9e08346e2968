//! The picture of a short list of patterns: which refines which.

use fiberlift_core::{Edges, Network, Partition, shared_sort};
use fiberlift_io::{Lattice, Plot, counted};

use super::Pattern;

/// With more patterns, or more nodes in each, a page shows nothing.
const MOST_PATTERNS: usize = 60;
const MOST_NODES: usize = 40;

pub(super) fn plot(network: &Partition, all: &[Pattern], is_complete: bool, noun: &str) -> Plot {
    let patterns = &all[..all.len().min(MOST_PATTERNS)];
    let nodes = nodes_to_draw(network);
    let listed = counted(all.len() as u64, noun);
    let mut caption = match (patterns.len() < all.len(), is_complete) {
        (true, true) => format!("The {MOST_PATTERNS} coarsest of {listed}"),
        (true, false) => format!("The {MOST_PATTERNS} coarsest of {listed} that were found"),
        (false, true) => listed,
        (false, false) => format!("{listed}, which may not be all"),
    };
    let caveat = (patterns.len() < all.len() || !is_complete).then(|| caption.clone());
    caption += "; a line leads down to a finer one";
    if nodes.is_empty() {
        caption += "; the nodes are too many to draw";
    } else if (nodes.len() as u64) < network.node_count() {
        caption += "; nodes that are always alone are left out";
    }
    let of_drawn = |pattern: &Pattern| {
        (pattern.clusters, nodes.iter().map(|&node| pattern.colors[node as usize]).collect())
    };
    let lattice = Lattice {
        names: nodes.iter().map(|&node| network.graph().name(node).into()).collect(),
        edges: edges_among(network, &nodes),
        is_directed: network.is_directed(),
        patterns: patterns.iter().map(of_drawn).collect(),
        covers: covers(patterns),
    };
    Plot { lattice: Some(lattice), caption, caveat, ..Plot::default() }
}

/// All nodes, or else those that share a cluster in some pattern, or else none.
fn nodes_to_draw(network: &Partition) -> Vec<u64> {
    let cluster = |node: u64| network.member(node).cluster;
    let mut nodes: Vec<u64> = (0..network.node_count()).collect();
    if nodes.len() > MOST_NODES {
        nodes.retain(|&node| network.sizes()[cluster(node)] > 1);
    }
    if nodes.len() > MOST_NODES {
        nodes.clear();
    }
    shared_sort::by_key(&mut nodes, |&node| cluster(node));
    nodes
}

fn edges_among(network: &Partition, nodes: &[u64]) -> Vec<[usize; 2]> {
    let mut among = Vec::new();
    let mut edges = Edges::default();
    for (target, &node) in nodes.iter().enumerate() {
        network.edges(node..node + 1, &mut edges);
        let place = |source: &u64| nodes.iter().position(|node| node == source);
        among.extend(edges.sources().iter().filter_map(place).map(|source| [source, target]));
    }
    among.dedup();
    among
}

fn refines(finer: &Pattern, coarser: &Pattern) -> bool {
    let mut wholes = vec![None; finer.clusters];
    let mut nodes = finer.colors.iter().zip(&coarser.colors);
    finer.clusters > coarser.clusters
        && nodes.all(|(&part, whole)| *wholes[part as usize].get_or_insert(whole) == whole)
}

fn covers(patterns: &[Pattern]) -> Vec<[usize; 2]> {
    let row = |coarser| patterns.iter().map(|finer| refines(finer, coarser)).collect();
    let is_above: Vec<Vec<bool>> = patterns.iter().map(row).collect();
    let all = || 0..patterns.len();
    let pairs = all().flat_map(|upper| all().map(move |lower| [upper, lower]));
    let is_cover = |&[upper, lower]: &[usize; 2]| {
        is_above[upper][lower]
            && !all().any(|middle| is_above[upper][middle] && is_above[middle][lower])
    };
    pairs.filter(is_cover).collect()
}
