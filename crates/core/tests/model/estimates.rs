//! Approximate colouring of networks that are no expansion under noise.

use std::collections::{BTreeMap, BTreeSet};

use fiberlift_core::{
    Control, EdgeList, EstimatedCounts, Expansion, Graph, Mode, Network, Partition,
    undirected_expansion,
};

use crate::support::{Dice, graph_of, labels};

const NODES: u32 = 150;

/// Source, target, type and weight.
type Edge = (u32, u32, u32, f64);

#[derive(Clone, Copy, Debug)]
struct Kind {
    directed: bool,
    /// With types and weights.
    marked: bool,
}

const KINDS: [Kind; 4] = [
    Kind { directed: true, marked: false },
    Kind { directed: true, marked: true },
    Kind { directed: false, marked: false },
    Kind { directed: false, marked: true },
];

/// Three communities whose degrees vary widely, as those of real networks do. The last ten nodes
/// are twins, which only their labels tell apart.
fn communities(seed: u64) -> Vec<Edge> {
    let mut dice = Dice(seed);
    let mut pairs = BTreeSet::new();
    while pairs.len() < 700 {
        let community = dice.below(3);
        let mut member = || {
            let community = if dice.below(8) == 0 { dice.below(3) } else { community };
            (3 * (dice.below(46) * dice.below(46) / 46) + community) as u32
        };
        let ends = [member(), member()];
        if ends[0] != ends[1] && !pairs.contains(&[ends[1], ends[0]]) {
            pairs.insert(ends);
        }
    }
    let marked =
        |[from, to]: [u32; 2]| (from, to, dice.below(2) as u32, 1.0 + dice.below(9) as f64);
    let twins = (NODES - 10..NODES).map(|twin| (0, twin, 0, 1.0));
    pairs.into_iter().map(marked).chain(twins).collect()
}

/// The graph in which node `i` has the number `numbers[i]`.
fn graph(edges: &[Edge], numbers: &[u32], kind: Kind) -> Graph {
    let ends = |edge: &Edge| (numbers[edge.0 as usize], numbers[edge.1 as usize]);
    let mut list: EdgeList = edges.iter().map(ends).collect();
    if kind.marked {
        // The types are listed in either order too.
        let flip = numbers[0] % 2;
        list.types = vec!["a".into(), "b".into()];
        list.types.rotate_left(flip as usize);
        list.kinds = edges.iter().map(|edge| edge.2 ^ flip).collect();
        list.weights = edges.iter().map(|edge| edge.3).collect();
    }
    let build = if kind.directed { Graph::directed } else { Graph::undirected };
    let mut names = vec![String::new(); numbers.len()];
    (0..).zip(numbers).for_each(|(node, &number)| names[number as usize] = format!("n{node}"));
    build(numbers.len(), list)
        .unwrap()
        .with_labels(names.iter().map(String::as_str).collect())
        .unwrap()
}

fn approximate(graph: Graph, clusters: Option<usize>, threads: usize) -> Partition {
    graph.approximate(clusters, threads, &Control::default()).unwrap()
}

#[test]
fn counts_that_no_noise_explains_describe_the_network() {
    let (edges, numbers) = (communities(1), Vec::from_iter(0..NODES));
    for (kind, clusters) in KINDS.into_iter().flat_map(|kind| [(kind, None), (kind, Some(12))]) {
        let found = approximate(graph(&edges, &numbers, kind), clusters, 1);
        let (estimate, quotient) = (found.estimate().unwrap(), found.quotient());
        assert_eq!(estimate.counts, EstimatedCounts::Rounded, "{kind:?} {clusters:?}");
        let expanded = if kind.directed {
            Expansion::new(quotient, &estimate.sizes, 1).unwrap().edge_count()
        } else {
            undirected_expansion(quotient, &estimate.sizes, 1).unwrap().edge_count()
        };
        assert!(expanded == estimate.edges && estimate.has_similar_edges);
        assert!(expanded.abs_diff(710) <= 71, "{kind:?} {clusters:?}: {expanded}");
        assert!(estimate.sizes.iter().sum::<u64>().abs_diff(NODES.into()) <= 20, "{estimate:?}");
        if kind.marked {
            let weights =
                quotient.links().map(|link| link.total_weight() * estimate.sizes[link.to] as f64);
            let weight = weights.sum::<f64>() / if kind.directed { 1.0 } else { 2.0 };
            let share = weight / edges.iter().map(|edge| edge.3).sum::<f64>();
            assert!((0.75..1.25).contains(&share), "{kind:?} {clusters:?}: {share}");
        }
    }
}

#[test]
fn a_rounded_count_is_its_mean_rounded_up_or_down() {
    let edges = communities(2);
    let found = approximate(graph(&edges, &Vec::from_iter(0..NODES), KINDS[0]), Some(9), 1);
    let clusters = labels(&found);
    let mut gaps = BTreeMap::new();
    for &(from, to, ..) in &edges {
        let block = (clusters[to as usize], clusters[from as usize]);
        *gaps.entry(block).or_insert(0.0) += 1.0 / found.sizes()[block.0] as f64;
    }
    for link in found.quotient().links() {
        *gaps.entry((link.to, link.from)).or_insert(0.0) -= link.count as f64;
    }
    assert!(gaps.values().all(|gap| gap.abs() < 1.0), "{gaps:?}");
    for cluster in 0..9 {
        let of_degree: f64 = gaps.range((cluster, 0)..(cluster + 1, 0)).map(|(_, gap)| gap).sum();
        assert!(of_degree.abs() < 1.0, "{cluster}: {of_degree}");
    }
}

#[test]
fn repeated_edges_are_counted_and_coarse_counts_are_reported() {
    // Ten nodes, of which the kth gets 10 k edges from the next.
    let repeats = (0..10).flat_map(|node| vec![((node + 1) % 10, node, 0); 10 * node as usize]);
    let found = approximate(graph_of(10, &Vec::from_iter(repeats), &[], true), Some(1), 1);
    assert!(found.quotient().links().map(|link| link.count).eq([45]));
    assert!(!found.quotient().violations(found.sizes(), Mode::Directed).unwrap().is_empty());

    // One cluster of 20 nodes can have 20 edges or 40, but not 29.
    let star = (1..20).map(|leaf| (leaf, 0, 0)).chain((1..11).map(|leaf| (0, leaf, 0)));
    let found = approximate(graph_of(20, &Vec::from_iter(star), &[], true), Some(1), 1);
    let estimate = found.estimate().unwrap();
    assert_eq!((estimate.counts, estimate.edges), (EstimatedCounts::Rounded, 20));
    assert!(!estimate.has_similar_edges);
}

/// The clusters, links and sizes, with each cluster known by the least label of its members.
fn by_labels(found: &Partition) -> impl PartialEq + std::fmt::Debug + use<> {
    let mut members = vec![BTreeSet::new(); found.sizes().len()];
    for node in 0..found.node_count() {
        members[found.member(node).cluster].insert(found.label(node).unwrap().to_owned());
    }
    let name = |cluster: usize| members[cluster].first().cloned();
    let links = found.quotient().links().map(|link| {
        (name(link.to), name(link.from), link.kind, link.count, link.total_weight().to_bits())
    });
    let links: BTreeSet<_> = links.collect();
    let estimate = found.estimate().unwrap();
    let clusters: BTreeSet<_> = members.into_iter().zip(estimate.sizes.clone()).collect();
    (clusters, links, estimate.restarts, found.bits_saved())
}

#[test]
fn no_order_of_nodes_edges_or_types_and_no_thread_changes_the_estimate() {
    let edges = communities(3);
    let reversed = Vec::from_iter(edges.iter().rev().copied());
    let shuffled = Vec::from_iter((0..NODES).map(|node| (77 * node + 13) % NODES));
    for (kind, clusters) in KINDS.into_iter().zip([None, Some(25), Some(7), None]) {
        let one = approximate(graph(&edges, &Vec::from_iter(0..NODES), kind), clusters, 1);
        let other = approximate(graph(&reversed, &shuffled, kind), clusters, 3);
        assert_eq!(by_labels(&one), by_labels(&other), "{kind:?}");
    }
    // Without labels, the surroundings decide.
    let [one, other] = [Vec::from_iter(0..NODES), shuffled]
        .map(|numbers| approximate(graph(&edges, &numbers, KINDS[0]).bare(), None, 1).bits_saved());
    assert_eq!(one, other);
}

#[test]
fn restarts_disagree_about_clusters_that_mean_little() {
    let found =
        approximate(graph(&communities(1), &Vec::from_iter(0..NODES), KINDS[0]), Some(30), 1);
    let restarts = found.estimate().unwrap().restarts.unwrap();
    assert_eq!((restarts.runs, restarts.fewest_clusters, restarts.most_clusters), (5, 30, 30));
    assert!((0.05..0.9).contains(&restarts.agreement), "{restarts:?}");
}
