//! Chi-square tests with fixed seeds.

use std::collections::HashMap;
use std::hash::Hash;

use fiberlift_core::{Edges, Expansion, Network, Quotient};

use crate::support::{arcs, parse};

/// How many standard deviations the statistic lies from its mean (Wilson and Hilferty).
fn deviation<T: Hash + Eq>(outcomes: impl Iterator<Item = T>, classes: usize) -> f64 {
    let mut counts = HashMap::new();
    outcomes.for_each(|outcome| *counts.entry(outcome).or_insert(0.0) += 1.0);
    assert!(counts.len() <= classes);
    let expected = counts.values().sum::<f64>() / classes as f64;
    assert!(expected >= 20.0);
    let statistic = counts.values().map(|count| count * count / expected).sum::<f64>()
        - expected * classes as f64;
    let freedom = classes as f64 - 1.0;
    ((statistic / freedom).cbrt() - 1.0 + 2.0 / (9.0 * freedom)) / (2.0 / (9.0 * freedom)).sqrt()
}

/// Fails by chance once in some 2,000 choices of seeds, for too even a spread as well.
pub fn assert_uniform<T: Hash + Eq>(outcomes: impl Iterator<Item = T>, classes: usize) {
    let deviation = deviation(outcomes, classes);
    assert!(deviation.abs() < 3.5, "{deviation}");
}

/// The parents of many nodes that each take `count` from a cluster of `pool`.
fn subsets(count: u64, pool: u64, nodes: u64, seed: u64) -> Vec<Vec<u64>> {
    let quotient = Quotient::from_matrix(&[[0, 0], [count, 0]]).unwrap();
    let mut edges = Edges::default();
    Expansion::new(&quotient, &[pool, nodes], seed).unwrap().edges(pool..pool + nodes, &mut edges);
    edges.by_node().map(|parents| parents.sources.to_vec()).collect()
}

#[test]
fn the_test_notices_a_small_bias() {
    let favoured = subsets(1, 73, 14_400, 1).into_iter().map(|picks| picks[0] % 72);
    assert!(deviation(favoured, 72) > 3.5);
}

#[test]
fn all_72_minimal_expansions_are_equally_likely() {
    let quotient = parse("0 3 2; 2 0 1; 0 1 0");
    assert_uniform(
        (0..14_400).map(|seed| arcs(&Expansion::new(&quotient, &[2, 3, 2], seed).unwrap())),
        72,
    );
}

#[test]
fn short_and_dense_subsets_are_uniform() {
    for (count, pool, classes) in [(1, 7, 7), (3, 8, 56), (8, 11, 165), (9, 12, 220), (70, 71, 71)]
    {
        assert_uniform(subsets(count, pool, 20_000, count).into_iter(), classes);
    }
}

#[test]
fn sparse_subsets_are_uniform() {
    // There are too many subsets to count, so their members, and their sums, are counted.
    let drawn = subsets(10, 1500, 40_000, 1);
    assert_uniform(drawn.iter().flatten(), 1500);
    assert_uniform(drawn.iter().map(|picks| picks.iter().sum::<u64>() % 97), 97);
    let pool = 3 << 57;
    assert_uniform(
        subsets(12, pool, 5000, 1).iter().flatten().map(|pick| (pick / (pool / 12), pick % 5)),
        60,
    );
}

#[test]
fn a_node_takes_any_others_of_its_own_cluster_alike() {
    let quotient = parse("2");
    let middle = |seed| arcs(&Expansion::new(&quotient, &[7], seed).unwrap())[6..8].to_vec();
    assert_uniform((0..6000).map(middle), 15);
}

#[test]
fn neighbouring_nodes_are_independent() {
    let drawn = subsets(2, 5, 70_000, 3);
    assert_uniform(drawn.chunks(2), 100);
    assert_uniform(drawn[1..].chunks_exact(3), 1000);
}

#[test]
fn neighbouring_seeds_are_independent() {
    let drawn: Vec<_> = (0..20_000).map(|seed| subsets(2, 5, 2, seed)).collect();
    assert_uniform(drawn.chunks(2).map(|pair| (&pair[0][0], &pair[1][0])), 100);
    // Adding seed and node would make these two the same.
    assert_uniform(drawn.chunks(2).map(|pair| (&pair[0][1], &pair[1][0])), 100);
}
