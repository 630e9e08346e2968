use std::collections::{BTreeMap, BTreeSet};

use fiberlift_core::{
    Direction, EdgeList, Edges, Graph, Network, Quotient, Refinement, SourceRule,
};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

/// Source, target and type.
pub type Arc = (u64, u64, usize);
/// One matrix for each edge type.
pub type Matrices = Vec<Vec<Vec<u64>>>;

/// A linear congruential generator, with Knuth's constants.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) % bound
    }
}

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_global_rejects: 100_000,
        ..Config::default()
    }
}

pub fn parse(matrix: &str) -> Quotient {
    let row = |row: &str| row.split_whitespace().map(|count| count.parse().unwrap()).collect();
    Quotient::from_matrix(&matrix.split(';').map(row).collect::<Vec<Vec<u64>>>()).unwrap()
}

pub fn matrices(most_clusters: usize, most_count: u64) -> impl Strategy<Value = Matrices> {
    let count = move || prop_oneof![Just(0), 0..=most_count];
    (1..=most_clusters).prop_flat_map(move |size| vec(vec(vec(count(), size), size), 1..=2))
}

pub fn quotient_of(matrices: &Matrices) -> Quotient {
    let mut builder = Quotient::builder(matrices[0].len());
    for (matrix, kind) in matrices.iter().zip(["", "second"]) {
        for (to, row) in matrix.iter().enumerate() {
            row.iter()
                .enumerate()
                .for_each(|(from, &count)| _ = builder.link(from, to, count, kind));
        }
    }
    builder.build().unwrap()
}

pub fn arcs(network: &dyn Network) -> Vec<Arc> {
    let mut edges = Edges::default();
    network.edges(0..network.node_count(), &mut edges);
    edges.iter().map(|edge| (edge.source, edge.target, edge.kind)).collect()
}

/// The inputs of all nodes: an undirected edge is there twice.
pub fn inputs(network: &dyn Network) -> Vec<Arc> {
    let stored = arcs(network);
    let reversed = stored
        .iter()
        .filter(|_| !network.is_directed())
        .map(|&(source, target, kind)| (target, source, kind));
    stored.iter().copied().chain(reversed).collect()
}

pub fn graph_of(nodes: u64, arcs: &[Arc], types: &[String], directed: bool) -> Graph {
    let mut list: EdgeList = arcs.iter().map(|arc| (arc.0 as u32, arc.1 as u32)).collect();
    list.kinds = arcs.iter().filter(|_| !types.is_empty()).map(|arc| arc.2 as u32).collect();
    list.types = types.to_vec();
    if directed {
        Graph::directed(nodes as usize, list)
    } else {
        Graph::undirected(nodes as usize, list)
    }
    .unwrap()
}

pub fn clusters_of(sizes: &[u64]) -> Vec<usize> {
    sizes.iter().enumerate().flat_map(|(cluster, &size)| vec![cluster; size as usize]).collect()
}

/// Counts every node's inputs straight from the definition.
pub fn assert_expansion(network: &dyn Network, matrices: &Matrices, sizes: &[u64]) {
    let (clusters, stored, inputs) = (clusters_of(sizes), arcs(network), inputs(network));
    assert_eq!(
        (network.node_count(), network.edge_count()),
        (clusters.len() as u64, stored.len() as u64)
    );
    assert!(stored.is_sorted_by_key(|&(source, target, kind)| (target, source, kind)));
    assert!(inputs.iter().all(|arc| arc.0 != arc.1), "a loop");
    assert_eq!(BTreeSet::from_iter(&inputs).len(), inputs.len(), "a repeated edge");
    let mut received = BTreeMap::new();
    for &(source, target, kind) in &inputs {
        let matrix = usize::from(network.quotient().edge_type(kind) == "second");
        *received.entry((target as usize, clusters[source as usize], matrix)).or_insert(0) += 1;
    }
    for (node, &cluster) in clusters.iter().enumerate() {
        assert_eq!(network.member(node as u64).cluster, cluster);
        for (kind, matrix) in matrices.iter().enumerate() {
            for (sender, &count) in matrix[cluster].iter().enumerate() {
                assert_eq!(
                    received.remove(&(node, sender, kind)).unwrap_or(0),
                    count,
                    "node {node} from {sender}"
                );
            }
        }
    }
    assert!(received.is_empty());
}

pub fn is_connected(nodes: u64, arcs: &[Arc], strongly: bool) -> bool {
    let reaches_all = |forward: bool, backward: bool| {
        let mut next = vec![Vec::new(); nodes as usize];
        for &(source, target, _) in arcs {
            next[source as usize].extend(forward.then_some(target));
            next[target as usize].extend(backward.then_some(source));
        }
        let (mut seen, mut pending) = (BTreeSet::from([0]), vec![0]);
        while let Some(node) = pending.pop() {
            pending.extend(next[node as usize].iter().filter(|&&other| seen.insert(other)));
        }
        seen.len() as u64 == nodes
    };
    if strongly {
        reaches_all(true, false) && reaches_all(false, true)
    } else {
        reaches_all(true, true)
    }
}

pub fn weights(network: &dyn Network) -> Vec<f64> {
    let mut edges = Edges::default();
    network.edges(0..network.node_count(), &mut edges);
    edges.iter().map(|edge| edge.weight()).collect()
}

pub fn labels(network: &dyn Network) -> Vec<usize> {
    (0..network.node_count()).map(|node| network.member(node).cluster).collect()
}

/// Each link with a total that its place decides, of either sign.
pub fn with_totals(quotient: &Quotient) -> Quotient {
    let mut builder = Quotient::builder(quotient.cluster_count());
    for (link, place) in quotient.links().zip(0..) {
        let total = [0.3, -7.1, 1e-9, 2.0 / 3.0, 4e12][place % 5];
        builder.weighted_link(link.from, link.to, link.count, quotient.edge_type(link.kind), total);
    }
    builder.build().unwrap()
}

pub fn types() -> [String; 2] {
    ["a", "b"].map(String::from)
}

/// Sparse, with loops, repeats and isolated nodes, and sometimes a long path, which takes many rounds.
pub fn networks(most_nodes: u64) -> impl Strategy<Value = (u64, Vec<Arc>)> {
    (1..=most_nodes, any::<bool>()).prop_flat_map(|(nodes, has_path)| {
        let arc = (0..nodes, 0..nodes, prop_oneof![4 => Just(0), 1 => Just(1)]);
        vec(arc, 0..if has_path { 3 } else { 2 * nodes as usize }).prop_map(move |mut arcs| {
            arcs.extend((2..nodes).filter(|_| has_path).map(|node| (node - 2, node, 0)));
            (nodes, arcs)
        })
    })
}

pub fn rules(nodes: u64) -> impl Strategy<Value = Refinement> {
    let sources = select(vec![SourceRule::Merged, SourceRule::Distinct, SourceRule::Autonomous]);
    let directions = select(vec![Direction::In, Direction::Out, Direction::Both]);
    let start = option::of(vec(prop_oneof![9 => Just(7), 1 => Just(u32::MAX)], nodes as usize));
    let depth = option::of(prop_oneof![3 => 0..4usize, 1 => 0..30usize]);
    (sources, start, depth, directions).prop_map(|chosen| {
        let mut rules = Refinement::default();
        (rules.sources, rules.start, rules.depth, rules.direction) = chosen;
        rules
    })
}

pub fn networks_with_rules(
    most_nodes: u64,
) -> impl Strategy<Value = ((u64, Vec<Arc>), Refinement)> {
    networks(most_nodes).prop_flat_map(|network| (Just(network.clone()), rules(network.0)))
}
