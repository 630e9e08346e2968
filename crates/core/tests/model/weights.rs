use std::collections::BTreeMap;

use fiberlift_core::{
    Claim, ColoredGraph, EdgeList, Error, Expansion, Graph, Mode, Network, OrbitExpansion,
    Quotient, Refinement, SourceRule, Split, Verdict, Violation, Weighted, undirected_expansion,
};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{arcs, labels, matrices, quotient_of, seeded, weights, with_totals};

fn graph(nodes: usize, edges: &[(u32, u32, f64)], directed: bool) -> Graph {
    let mut list: EdgeList = edges.iter().map(|edge| (edge.0, edge.1)).collect();
    list.weights = edges.iter().map(|edge| edge.2).collect();
    if directed { Graph::directed(nodes, list) } else { Graph::undirected(nodes, list) }.unwrap()
}

fn colors(graph: Graph) -> Vec<usize> {
    labels(&graph.color(SourceRule::Merged, 1))
}

/// Refinement by the definition, in whole numbers.
fn plain_colors(nodes: usize, edges: &[(u32, u32, i32)]) -> Vec<usize> {
    let mut colors = vec![0; nodes];
    for _ in 0..nodes {
        let mut totals = vec![BTreeMap::new(); nodes];
        edges.iter().for_each(|&(from, to, weight)| {
            *totals[to as usize].entry(colors[from as usize]).or_insert(0) += weight
        });
        totals.iter_mut().for_each(|totals| totals.retain(|_, total| *total != 0));
        let mut numbers = BTreeMap::new();
        let number = |key| {
            let fresh = numbers.len();
            *numbers.entry(key).or_insert(fresh)
        };
        colors = colors.into_iter().zip(totals).map(number).collect();
    }
    colors
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_node_receives_its_totals(matrices in matrices(4, 4), seed: u64, is_random: bool) {
        let quotient = with_totals(&quotient_of(&matrices));
        let sizes = vec![6; quotient.cluster_count()];
        let plain = Expansion::new(&quotient, &sizes, seed).unwrap();
        let weighted = Weighted::new(&plain, if is_random { Split::Random } else { Split::Equal }, seed).unwrap();
        prop_assert_eq!(arcs(&weighted), arcs(&plain));
        let mut received = BTreeMap::<_, Vec<f64>>::new();
        for ((source, target, kind), weight) in arcs(&weighted).into_iter().zip(weights(&weighted)) {
            received.entry((target, source as usize / 6, kind)).or_default().push(weight);
        }
        for ((target, from, kind), shares) in received {
            let link = quotient.links_into(target as usize / 6).find(|link| (link.from, link.kind) == (from, kind)).unwrap();
            let total = link.total_weight();
            if is_random {
                prop_assert_eq!([shares.iter().sum::<f64>(), shares.iter().rev().sum()], [total; 2]);
                prop_assert!(shares.iter().all(|share| share / total > 0.0));
            } else {
                prop_assert_eq!(shares, vec![total / link.count as f64; link.count as usize]);
            }
        }
        let graph = Graph::from_network(&weighted).unwrap();
        prop_assert_eq!(Claim::new(&quotient, &sizes).verify(&graph).unwrap(), Verdict::Yes);
        let merged: usize = quotient.merged_clusters().iter().map(|group| group.len() - 1).sum();
        prop_assert_eq!(graph.color(SourceRule::Merged, 1).sizes().len(), sizes.len() - merged);
    }

    #[test]
    fn tenths_are_coloured_as_whole_numbers_are(edges in vec((0..7u32, 0..7u32, -3..4i32), 1..14), directed: bool) {
        let tenths: Vec<_> = edges.iter().map(|&(from, to, weight)| (from, to, f64::from(weight) / 10.0)).collect();
        let back = edges.iter().filter(|edge| !directed && edge.0 != edge.1).map(|&(from, to, weight)| (to, from, weight));
        let colored = graph(7, &tenths, directed).color(SourceRule::Merged, 1);
        prop_assert_eq!(labels(&colored), plain_colors(7, &Vec::from_iter(edges.iter().copied().chain(back))));
        prop_assert_eq!(Claim::new(colored.quotient(), colored.sizes()).verify(colored.graph()).unwrap(), Verdict::Yes);
    }

    #[test]
    fn no_order_of_nodes_or_edges_matters(
        edges in vec((0..8u32, 0..8u32, 0.9..1.2f64), 1..12),
        order in Just(Vec::from_iter(0..8u32)).prop_shuffle(),
        tolerance in prop_oneof![Just(0.0), 0.0..0.2],
    ) {
        let moved: Vec<_> = edges.iter().rev().map(|&(from, to, weight)| (order[from as usize], order[to as usize], weight)).collect();
        let [one, other] = [edges, moved].map(|edges| colors(graph(8, &edges, true).with_tolerance(tolerance).unwrap()));
        for (a, b) in (0..8).flat_map(|a| (0..a).map(move |b| (a, b))) {
            prop_assert_eq!(one[a] == one[b], other[order[a] as usize] == other[order[b] as usize]);
        }
    }
}

/// Weights near 1, tiny ones, and pairs of large ones that leave either when they cancel.
fn cancelling_edges() -> impl Strategy<Value = Vec<(u32, u32, f64)>> {
    let rest = (prop_oneof![Just(0.0), Just(1.0)], -4..5i32, prop_oneof![Just(7e-4), Just(6e-10)]);
    let large = prop_oneof![Just(0.0), Just(0.0), Just(3.0), Just(3e5), Just(1e6), Just(1e13)];
    let input = (0..3u32, 0..3u32, 0..9u32, rest, large);
    vec(input, 1..12).prop_map(|inputs| {
        let mut edges = Vec::new();
        for (from, other, to, (whole, steps, step), large) in inputs {
            edges.push((from, to, large + whole + f64::from(steps) * step));
            edges.extend((large > 0.0).then_some((other, to, -large)));
        }
        edges
    })
}

fn own_verdict(colored: &ColoredGraph, graph: &Graph) -> Verdict {
    Claim::new(colored.quotient(), colored.sizes()).verify(graph).unwrap()
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn cancelling_weights_verify_against_their_own_quotient_or_are_reported(
        edges in cancelling_edges(),
        order in Just(Vec::from_iter(0..9u32)).prop_shuffle(),
        tolerance in prop_oneof![Just(1e-9), Just(1e-9), Just(0.0), Just(1e-3)],
        directed in prop::bool::weighted(0.8),
    ) {
        let moved: Vec<_> = edges.iter().rev().map(|&(from, to, weight)| (order[from as usize], order[to as usize], weight)).collect();
        let [one, other] = [edges, moved].map(|edges| {
            graph(9, &edges, directed).with_tolerance(tolerance).unwrap().color(SourceRule::Merged, 1)
        });
        prop_assert_eq!(one.is_stretched(), other.is_stretched());
        let [own, moved] = [labels(&one), labels(&other)];
        for (a, b) in (0..9).flat_map(|a| (0..a).map(move |b| (a, b))) {
            prop_assert_eq!(own[a] == own[b], moved[order[a] as usize] == moved[order[b] as usize]);
        }
        if !one.is_stretched() {
            prop_assert_eq!(own_verdict(&one, one.graph()), Verdict::Yes);
            // In another order, clusters that the quotient does not tell apart leave the answer open.
            let verdict = own_verdict(&one, other.graph());
            let is_minimal = one.quotient().merged_clusters().is_empty();
            prop_assert!(verdict == Verdict::Yes || !is_minimal && matches!(verdict, Verdict::Open(_)), "{:?}", verdict);
        }
    }
}

#[test]
fn a_total_that_cancels_joins_the_nearest_and_no_two_others() {
    // Node 2 receives a million and nearly as much back, so its total is vague by 0.002.
    for (vague, [low, high], clusters) in [
        (1.0, [1.0, 1.001], [0, 0, 1, 1, 2]),
        (1.0004, [1.0, 1.001], [0, 0, 1, 1, 2]),
        (1.0006, [1.0, 1.001], [0, 0, 1, 2, 1]),
        (0.0, [-0.001, 0.001], [0, 0, 0, 1, 2]),
        (1.01, [1.0, 1.001], [0, 0, 1, 2, 3]),
    ] {
        let edges = [(0, 2, 1e6), (1, 2, vague - 1e6), (0, 3, low), (0, 4, high)];
        let colored = graph(5, &edges, true).color(SourceRule::Merged, 1);
        assert_eq!(labels(&colored), clusters, "{vague}");
        assert!(!colored.is_stretched());
        assert_eq!(own_verdict(&colored, colored.graph()), Verdict::Yes);
    }
}

#[test]
fn a_link_takes_the_total_of_its_most_precise_member() {
    let edges =
        [(0, 1, 1e6), (0, 1, -999_999.001), (0, 2, 1.0), (0, 3, 1e6), (0, 3, -999_998.998_5)];
    let colored = graph(4, &edges, true).color(SourceRule::Merged, 1);
    assert!(colored.quotient().links().map(|link| link.total_weight()).eq([1.0]));
}

#[test]
fn a_long_chain_is_reported_at_a_limited_depth_too() {
    let edges: Vec<_> = (1..10).map(|leaf| (0, leaf, 1.0 + 0.008 * f64::from(leaf))).collect();
    let mut rules = Refinement::default();
    rules.depth = Some(1);
    let star = graph(10, &edges, true).with_tolerance(0.01).unwrap().partition(&rules, 1).unwrap();
    assert!(star.is_balanced() && star.is_stretched());
}

#[test]
fn a_small_weight_counts_beside_a_large_one_from_another_colour() {
    let mut edges = vec![(0, 0, 5.0), (0, 4, 1e12), (0, 5, 1e12), (1, 4, 1.0), (2, 5, 2.0)];
    assert_eq!(colors(graph(6, &edges, true)), [0, 1, 1, 1, 2, 3]);
    edges[4].2 = 1.0 + 1e-12;
    assert_eq!(colors(graph(6, &edges, true)), [0, 1, 1, 1, 2, 2]);
}

#[test]
fn a_long_chain_of_near_equal_totals_is_reported() {
    let star = |leaves: u32| {
        let edges: Vec<_> =
            (1..=leaves).map(|leaf| (0, leaf, 1.0 + 0.008 * f64::from(leaf))).collect();
        graph(leaves as usize + 1, &edges, true)
            .with_tolerance(0.01)
            .unwrap()
            .color(SourceRule::Merged, 1)
    };
    assert_eq!(
        [3, 9].map(|leaves| (star(leaves).sizes().len(), star(leaves).is_stretched())),
        [(2, false), (2, true)]
    );
    let verdict = |leaves| {
        Claim::new(star(leaves).quotient(), star(leaves).sizes())
            .verify(star(leaves).graph())
            .unwrap()
    };
    assert!(verdict(3) == Verdict::Yes && matches!(verdict(9), Verdict::No { .. }));
}

#[test]
fn random_splits_are_uniform() {
    let mut builder = Quotient::builder(1);
    builder.weighted_link(0, 0, 3, "", 1.0);
    let quotient = builder.build().unwrap();
    let plain = Expansion::new(&quotient, &[20_000], 1).unwrap();
    let shares = weights(&Weighted::new(&plain, Split::Random, 1).unwrap());
    // One of three uniform shares exceeds x with the chance (1 - x)^2; the error is at most 0.0035.
    for (place, x) in (0..3).flat_map(|place| [0.1, 0.5, 0.8].map(|x| (place, x))) {
        let above = shares.iter().skip(place).step_by(3).filter(|&&share| share > x).count();
        assert!((above as f64 / 20_000.0 - (1.0 - x) * (1.0 - x)).abs() < 0.014, "{place} {x}");
    }
}

#[test]
fn undirected_weights_work_where_both_ends_agree() {
    let quotient = |back: f64| {
        let mut builder = Quotient::builder(2);
        builder
            .weighted_link(0, 1, 3, "", 0.3)
            .weighted_link(1, 0, 1, "", back)
            .weighted_link(1, 1, 2, "x", -4.0);
        builder.build().unwrap()
    };
    let (fitting, sizes) = (quotient(0.1), [18, 6]);
    let (plain, orbits) = (
        undirected_expansion(&fitting, &sizes, 1).unwrap(),
        OrbitExpansion::undirected(&fitting, &sizes, 1).unwrap(),
    );
    for expansion in [&plain as &dyn Network, &orbits] {
        let graph =
            Graph::from_network(&Weighted::new(expansion, Split::Equal, 1).unwrap()).unwrap();
        assert_eq!(Claim::new(&fitting, &sizes).verify(&graph).unwrap(), Verdict::Yes);
    }
    assert!(matches!(Weighted::new(&plain, Split::Random, 1), Err(Error::Unsupported(_))));
    assert!(matches!(
        quotient(0.2).violations(&sizes, Mode::Undirected).unwrap()[..],
        [Violation::UnequalWeights { .. }]
    ));
}

#[test]
fn weights_must_be_finite() {
    for weights in [[f64::NAN, 1.0], [f64::INFINITY, 1.0], [f64::MAX, f64::MAX]] {
        let mut list: EdgeList = [(0, 1), (1, 1)].into_iter().collect();
        list.weights = weights.into();
        assert!(matches!(Graph::directed(2, list), Err(Error::Unsupported(_))));
    }
}
