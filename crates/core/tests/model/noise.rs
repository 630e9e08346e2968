use std::collections::{BTreeMap, BTreeSet};

use fiberlift_core::{
    Edges, Error, Expansion, Network, Noisy, Split, Weighted, undirected_expansion,
};
use proptest::prelude::*;

use crate::support::{arcs, inputs, matrices, parse, quotient_of, seeded, weights, with_totals};

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_range_of_nodes_gives_its_share(matrices in matrices(3, 4), size in 40..300u64, noise in 0.0..=1.0, seed: u64, cut in 0..900u64) {
        let quotient = with_totals(&quotient_of(&matrices));
        let plain = Expansion::new(&quotient, &vec![size; quotient.cluster_count()], seed).unwrap();
        let weighted = Weighted::new(&plain, Split::Random, seed).unwrap();
        let noisy = Noisy::new(&weighted, noise, Split::Random, seed).unwrap();
        let whole = arcs(&noisy);
        prop_assert_eq!(&whole, &arcs(&Noisy::new(&plain, noise, Split::Equal, seed).unwrap()));
        prop_assert!(whole.is_sorted_by(|a, b| (a.1, a.0, a.2) < (b.1, b.0, b.2)) && whole.iter().all(|arc| arc.0 != arc.1));
        prop_assert!(whole.len().abs_diff(arcs(&plain).len()) <= 1);
        for node in (0..noisy.node_count() + 2).step_by(7).chain([noisy.node_count()]) {
            prop_assert_eq!(noisy.edges_before(node), whole.partition_point(|arc| arc.1 < node) as u64);
        }
        let (mut rest, before) = (Edges::default(), noisy.edges_before(cut) as usize);
        noisy.edges(cut..u64::MAX, &mut rest);
        prop_assert!(rest.iter().map(|edge| (edge.source, edge.target, edge.kind)).eq(whole[before..].iter().copied()));
        prop_assert!(rest.iter().map(|edge| edge.weight()).eq(weights(&noisy)[before..].iter().copied()));
    }
}

#[test]
fn every_edge_and_every_free_pair_has_its_chance() {
    const SEEDS: u64 = 4000;
    let quotient = parse("0 1; 4 2");
    let directed = Expansion::new(&quotient, &[16, 4], 1).unwrap();
    let undirected = undirected_expansion(&quotient, &[16, 4], 1).unwrap();
    for clean in [&directed as &dyn Network, &undirected] {
        let (planted, mut seen) = (BTreeSet::from_iter(inputs(clean)), BTreeMap::new());
        for seed in 0..SEEDS {
            inputs(&Noisy::new(clean, 0.3, Split::Equal, seed).unwrap())
                .into_iter()
                .for_each(|arc| *seen.entry(arc).or_insert(0.0) += 1.0);
        }
        assert_eq!(seen.len(), 20 * 19);
        for (arc, times) in seen {
            let chance = if planted.contains(&arc) {
                0.7
            } else {
                0.3 * planted.len() as f64 / (380 - planted.len()) as f64
            };
            let mean = SEEDS as f64 * chance;
            assert!((times - mean).abs() < 4.5 * (mean * (1.0 - chance)).sqrt(), "{arc:?} {times}");
        }
    }
}

#[test]
fn the_end_of_a_trillion_nodes_comes_at_once() {
    let (quotient, nodes) = (parse("10"), 10u64.pow(12));
    let plain = Expansion::new(&quotient, &[nodes], 1).unwrap();
    let (noisy, mut edges) = (Noisy::new(&plain, 0.1, Split::Equal, 1).unwrap(), Edges::default());
    noisy.edges(nodes - 1001..nodes, &mut edges);
    assert_eq!(edges.sources().len() as u64, noisy.edge_count() - noisy.edges_before(nodes - 1001));
    assert!(edges.by_node().filter(|parents| parents.sources.len() != 10).count() > 500);
}

#[test]
fn noise_needs_room_and_a_probability() {
    let quotient = parse("3");
    let complete = Expansion::new(&quotient, &[4], 1).unwrap();
    for noise in [0.1, -0.1, 1.1, f64::NAN] {
        assert!(matches!(
            Noisy::new(&complete, noise, Split::Equal, 1),
            Err(Error::Unsupported(_))
        ));
    }
}
