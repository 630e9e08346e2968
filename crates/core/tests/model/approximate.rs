use std::collections::BTreeMap;

use fiberlift_core::{
    Control, EdgeList, Error, EstimatedCounts, Expansion, Graph, Mode, Network, Noisy, Partition,
    Quotient, Split, Weighted, undirected_expansion,
};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{Dice, arcs, graph_of, labels, parse, seeded};

const PAPER: &str = "0 3 2; 2 0 1; 0 1 0";

fn approximate(graph: Graph, clusters: Option<usize>) -> Partition {
    graph.approximate(clusters, 1, &Control::default()).unwrap()
}

/// The clusters are the planted ones for 97% of the nodes, and the counts are the planted counts.
#[track_caller]
fn assert_recovered(planted: &dyn Network, graph: Graph) -> Partition {
    let (found, mut shared) = (approximate(graph, None), BTreeMap::new());
    assert_eq!(found.sizes().len(), planted.sizes().len(), "{:?}", found.sizes());
    labels(&found)
        .into_iter()
        .zip(labels(planted))
        .for_each(|pair| *shared.entry(pair).or_insert(0) += 1);
    let best = |cluster| {
        shared
            .iter()
            .filter(|(pair, _)| pair.0 == cluster)
            .max_by_key(|(_, nodes)| **nodes)
            .unwrap()
    };
    let right: u64 = (0..found.sizes().len()).map(|cluster| best(cluster).1).sum();
    assert!(100 * right >= 97 * planted.node_count(), "{right}");
    let mut links: Vec<_> = found
        .quotient()
        .links()
        .map(|link| (best(link.to).0.1, best(link.from).0.1, link.kind, link.count))
        .collect();
    links.sort_unstable();
    assert!(
        links
            .into_iter()
            .eq(planted.quotient().links().map(|link| (link.to, link.from, link.kind, link.count)))
    );
    assert!(!found.is_balanced() && found.bits_saved() > 0.0);
    let estimate = found.estimate().unwrap();
    assert_eq!((estimate.counts, &estimate.sizes[..]), (EstimatedCounts::Corrected, found.sizes()));
    assert!(estimate.restarts.unwrap().agreement > 0.9, "{estimate:?}");
    found
}

fn noisy(network: &dyn Network, noise: f64) -> Graph {
    Graph::from_network(&Noisy::new(network, noise, Split::Equal, 1).unwrap()).unwrap()
}

#[test]
fn directed_and_undirected_clusters_are_found() {
    let (paper, even) = (parse(PAPER), parse("0 4 0; 4 0 3; 0 3 2"));
    let directed = Expansion::new(&paper, &[150; 3], 1).unwrap();
    let found = assert_recovered(&directed, noisy(&directed, 0.05));
    let (edits, (graph, clusters)) = (found.edits(), found.into_parts());
    let repaired = graph.repair(&clusters, &[], None).unwrap();
    assert_eq!((repaired.added.sources.len() + repaired.removed.sources.len()) as u64, edits);
    let undirected = undirected_expansion(&even, &[100; 3], 1).unwrap();
    assert_recovered(&undirected, noisy(&undirected, 0.05));
}

#[test]
fn types_or_weights_alone_tell_clusters_apart() {
    let (mut typed, mut weighted) = (Quotient::builder(2), Quotient::builder(2));
    for (from, to) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        typed.link(from, to, 2, ["+", "-"][to]);
        weighted.weighted_link(from, to, 2, "", [0.5, -3.0][to]);
    }
    let (typed, weighted) = (typed.build().unwrap(), weighted.build().unwrap());
    let expansion = Expansion::new(&typed, &[100; 2], 1).unwrap();
    assert_recovered(&expansion, noisy(&expansion, 0.05));
    let expansion = Expansion::new(&weighted, &[100; 2], 1).unwrap();
    let found = assert_recovered(
        &expansion,
        noisy(&Weighted::new(&expansion, Split::Equal, 1).unwrap(), 0.05),
    );
    assert!(found.quotient().links().map(|link| link.total_weight()).eq([0.5, 0.5, -3.0, -3.0]));
}

#[test]
fn lost_edges_loops_repeats_and_hubs_make_no_clusters() {
    let paper = parse("0 3 2; 2 0 1; 0 4 0");
    let planted = Expansion::new(&paper, &[200; 3], 1).unwrap();
    let scattered = |edge: usize| (edge as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40;
    let mut edges = arcs(&planted);
    edges = (0..)
        .zip(edges)
        .filter(|(edge, _)| scattered(*edge) % 12 > 0)
        .map(|(_, arc)| arc)
        .collect();
    assert_recovered(&planted, graph_of(600, &edges, &[], true));
    let untidy = (0..600).step_by(29).flat_map(|node| [(node, node, 0), edges[node as usize]]);
    assert_recovered(
        &planted,
        graph_of(600, &Vec::from_iter(untidy.chain(edges.clone())), &[], true),
    );
    // The first members of each cluster take over most of what it sends.
    edges.iter_mut().for_each(|arc| arc.0 = arc.0 / 200 * 200 + (arc.0 % 200).pow(2) / 200);
    assert_recovered(&planted, graph_of(600, &edges, &[], true));
}

#[test]
fn without_noise_the_colouring_is_exact_and_with_nothing_else_there_is_one_cluster() {
    let paper = parse(PAPER);
    let planted = Expansion::new(&paper, &[40; 3], 1).unwrap();
    let exact = approximate(Graph::from_network(&planted).unwrap(), None);
    assert_eq!(exact.estimate(), None);
    assert!(exact.is_balanced() && exact.edits() == 0 && exact.quotient() == &paper);
    let mut dice = Dice(1);
    let mut draw = || dice.below(400);
    let random = approximate(
        graph_of(400, &Vec::from_iter((0..2400).map(|_| (draw(), draw(), 0))), &[], true),
        None,
    );
    assert_eq!((random.sizes(), random.bits_saved()), (&[400][..], 0.0));
}

#[test]
fn threads_change_nothing_and_the_search_can_be_cancelled() {
    let paper = parse("0 9 6; 6 0 3; 0 4 0");
    let graph = noisy(&Expansion::new(&paper, &[4000; 3], 1).unwrap(), 0.2);
    let [one, many] = [1, 3]
        .map(|threads| graph.clone().approximate(None, threads, &Control::default()).unwrap());
    assert!(
        labels(&one) == labels(&many)
            && one.sizes().len() == 3
            && one.bits_saved() == many.bits_saved()
    );
    let control = Control::default();
    control.cancel();
    assert_eq!(graph.approximate(None, 1, &control).err(), Some(Error::Cancelled));
}

#[test]
fn a_close_fit_is_corrected_by_more_than_a_quarter() {
    let quotient = parse("0 8; 4 0");
    let planted = Expansion::new(&quotient, &[300; 2], 1).unwrap();
    let mut dice = Dice(1);
    let mut edges = arcs(&planted);
    edges.retain(|_| dice.below(10) >= 3);
    let found = assert_recovered(&planted, graph_of(600, &edges, &[], true));
    let estimate = found.estimate().unwrap();
    assert!(estimate.edges.abs_diff(3600) < 50 && !estimate.has_similar_edges);
}

/// The quotient that its links alone give, as after it is stored and read back.
fn rebuilt(quotient: &Quotient) -> Quotient {
    let mut builder = Quotient::builder(quotient.cluster_count());
    for link in quotient.links() {
        let edge_type = quotient.edge_type(link.kind);
        if quotient.is_weighted() {
            builder.weighted_link(link.from, link.to, link.count, edge_type, link.total_weight());
        } else {
            builder.link(link.from, link.to, link.count, edge_type);
        }
    }
    builder.build().unwrap()
}

#[test]
fn an_edge_type_without_links_does_not_make_another_quotient() {
    let ring = (0..8).map(|node| (node, (node + 1) % 8, 1));
    let arcs = Vec::from_iter(ring.chain([(2, 5, 0)]));
    let found = |common: &str| {
        approximate(graph_of(8, &arcs, &["rare".into(), common.into()], true), Some(1))
    };
    for common in ["", "common", "usual"] {
        let estimate = found(common);
        assert_eq!(estimate.quotient().edge_types().len(), 2);
        assert!(rebuilt(estimate.quotient()).edge_types().len() < 2);
        assert_eq!(estimate.quotient(), &rebuilt(estimate.quotient()));
        assert_ne!(estimate.quotient(), found("other").quotient());
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_graph_gets_the_clusters_asked_for(
        edges in vec((0..12u32, 0..12u32, 0..2u32, -2..3i32), 0..60), clusters in proptest::option::of(1..=12usize), flags in 0..8,
    ) {
        let mut list: EdgeList = edges.iter().map(|edge| (edge.0, edge.1)).collect();
        if flags & 1 > 0 {
            (list.kinds, list.types) = (edges.iter().map(|edge| edge.2).collect(), vec!["a".into(), "b".into()]);
        }
        list.weights.extend(edges.iter().filter(|_| flags & 2 > 0).map(|edge| f64::from(edge.3)));
        let found = approximate(if flags & 4 > 0 { Graph::directed(12, list) } else { Graph::undirected(12, list) }.unwrap(), clusters);
        prop_assert!(clusters.is_none_or(|clusters| found.sizes().len() == clusters) && found.bits_saved().is_finite());
        prop_assert_eq!(found.quotient(), &rebuilt(found.quotient()));
        prop_assert_eq!(found.estimate().is_none(), found.is_balanced());
        if let Some(estimate) = found.estimate() {
            // Only repeats and loops that an expansion cannot do without may ask for larger clusters.
            let is_feasible = found.quotient().violations(found.sizes(), Mode::Directed).unwrap().is_empty();
            prop_assert!(is_feasible || !found.graph().is_simple() && estimate.has_similar_edges);
            let ends: u64 = found.quotient().links().map(|link| link.count * estimate.sizes[link.to]).sum();
            prop_assert_eq!(estimate.edges, if found.is_directed() { ends } else { ends / 2 });
        }
    }
}
