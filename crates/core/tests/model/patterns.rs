//! The list of balanced colourings, against brute force and published counts.

use std::collections::{BTreeMap, BTreeSet};

use fiberlift_core::{Control, EdgeList, Error, Graph, PatternLimits, PatternList, Refinement};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{seeded, types};

const ALL: PatternLimits =
    PatternLimits { max_clusters: usize::MAX, patterns: 10_000, effort: 1.0 };

/// Source, target, type, and weight in tenths.
type Weighed = (u32, u32, u32, i64);

fn list(graph: &Graph, rules: &Refinement, limits: PatternLimits) -> PatternList {
    graph.patterns(rules, limits, (1, &Control::default()), |_| Ok::<_, Error>(())).unwrap()
}

fn clusters(colors: &[u32]) -> usize {
    BTreeSet::from_iter(colors).len()
}

/// Every partition, with its colours in the order of their first nodes.
fn partitions(nodes: u32) -> Vec<Vec<u32>> {
    (0..nodes).fold(vec![Vec::new()], |shorter, _| {
        let extend = |colors: Vec<u32>| {
            (0..=clusters(&colors) as u32).map(move |next| [&colors[..], &[next]].concat())
        };
        shorter.into_iter().flat_map(extend).collect()
    })
}

fn is_balanced(colors: &[u32], inputs: &[Weighed], rules: &Refinement) -> bool {
    let mut received = vec![BTreeMap::new(); colors.len()];
    for &(source, target, kind, weight) in inputs {
        let [from, to] = [source, target].map(|node| colors[node as usize]);
        if from != to || !rules.laplacian {
            *received[target as usize].entry((from, kind)).or_insert(0) += weight;
        }
    }
    received.iter_mut().for_each(|totals| totals.retain(|_, total| *total != 0));
    let start = |node: usize| rules.start.as_ref().map(|start| start[node]);
    (0..colors.len()).all(|node| {
        let first = colors.iter().position(|&color| color == colors[node]).unwrap();
        received[node] == received[first] && start(node) == start(first)
    })
}

/// Circulant edges give many patterns, and a few others break some of them.
fn symmetric_networks() -> impl Strategy<Value = (u32, Vec<Weighed>)> {
    (1..=8u32).prop_flat_map(|nodes| {
        let label = || (prop_oneof![3 => Just(0), 1 => Just(1)], select(vec![1, 2, 3, 3, -3]));
        let shifts = vec((0..nodes, label()), 0..4);
        let others = vec((0..nodes, 0..nodes, label()), 0..3);
        (shifts, others).prop_map(move |(shifts, others)| {
            let mut edges: Vec<Weighed> =
                others.into_iter().map(|(from, to, label)| (from, to, label.0, label.1)).collect();
            for (shift, (kind, weight)) in shifts {
                edges.extend((0..nodes).map(|from| (from, (from + shift) % nodes, kind, weight)));
            }
            (nodes, edges)
        })
    })
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn the_list_is_that_of_brute_force(
        (nodes, mut edges) in symmetric_networks(),
        (directed, laplacian, has_start) in any::<(bool, bool, bool)>(),
        // At the largest tolerance the weights have no residues, and only their bounds prune.
        tolerance in select(vec![None, Some(1e-9), Some(4e-3)]),
        (max_clusters, limit) in (1..9usize, 1..12usize),
    ) {
        let mut listed: EdgeList = edges.iter().map(|edge| (edge.0, edge.1)).collect();
        listed.kinds = edges.iter().map(|edge| edge.2).collect();
        listed.types = types().to_vec();
        match tolerance {
            Some(_) => listed.weights = edges.iter().map(|edge| edge.3 as f64 / 10.0).collect(),
            None => edges.iter_mut().for_each(|edge| edge.3 = 1),
        }
        let build = if directed { Graph::directed } else { Graph::undirected };
        let graph = build(nodes as usize, listed).unwrap();
        let graph = tolerance.into_iter().try_fold(graph, Graph::with_tolerance).unwrap();
        let reverses = edges.iter().filter(|edge| !directed && edge.0 != edge.1);
        let reverses: Vec<_> = reverses.map(|edge| (edge.1, edge.0, edge.2, edge.3)).collect();
        edges.extend(reverses);
        let mut rules = Refinement::default();
        rules.laplacian = laplacian;
        rules.start = has_start.then(|| (0..nodes).map(|node| node % 2).collect());

        let mut expected = partitions(nodes);
        expected.retain(|colors| is_balanced(colors, &edges, &rules));
        expected.sort_by_key(|colors| clusters(colors));
        let found = list(&graph, &rules, ALL);
        let all: Vec<_> = found.colorings().collect();
        prop_assert!(found.missing_from.is_none() && all.is_sorted_by_key(|colors| clusters(colors)));
        prop_assert_eq!(all.len(), expected.len());
        prop_assert_eq!(BTreeSet::from_iter(&all), BTreeSet::from_iter(&expected));

        expected.retain(|colors| clusters(colors) <= max_clusters);
        let some = list(&graph, &rules, PatternLimits { max_clusters, patterns: limit, ..ALL });
        prop_assert_eq!(some.missing_from.is_some(), expected.len() > limit);
        let counts = some.colorings().map(|colors| clusters(&colors));
        prop_assert!(counts.eq(expected.iter().take(limit).map(|colors| clusters(colors))));
        let first_missing = expected.get(limit).map(|colors| clusters(colors));
        prop_assert!(some.missing_from <= first_missing);
    }
}

fn undirected(nodes: u32, is_edge: impl Fn(u32, u32) -> bool) -> Graph {
    let pairs = (0..nodes).flat_map(|high| (0..high).map(move |low| (low, high)));
    let edges = pairs.filter(|&(low, high)| is_edge(low, high)).collect();
    Graph::undirected(nodes as usize, edges).unwrap()
}

fn ring(nodes: u32) -> Graph {
    undirected(nodes, |low, high| high - low == 1 || high - low == nodes - 1)
}

/// The counts of Kamei and Cock (2013), Sorrentino et al. (2016), and brute force.
#[test]
fn known_networks_have_their_counts() {
    let pairs_of_five: Vec<u32> = (0..32u32).filter(|set| set.count_ones() == 2).collect();
    let petersen =
        undirected(10, |a, b| pairs_of_five[a as usize] & pairs_of_five[b as usize] == 0);
    let directed_ring = (0..60).map(|node| (node, (node + 1) % 60)).collect();
    let mut laplacian = Refinement::default();
    laplacian.laplacian = true;
    for (graph, counts) in [
        (undirected(5, |_, _| true), [52, 52]),
        (ring(4), [7, 7]),
        (ring(5), [7, 7]),
        (ring(6), [13, 13]),
        (ring(8), [16, 16]),
        (ring(12), [31, 31]),
        (Graph::directed(60, directed_ring).unwrap(), [12, 12]),
        (undirected(6, |a, b| a % 2 != b % 2), [41, 41]),
        (undirected(6, |a, b| a + 3 != b), [31, 31]),
        (undirected(8, |a, b| (a ^ b).is_power_of_two()), [48, 48]),
        (petersen, [93, 93]),
        (undirected(5, |a, _| a == 0), [15, 16]),
        (undirected(6, |a, b| a + 1 == b), [2, 5]),
        (undirected(5, |a, b| b == 4 || a + 2 != b), [7, 12]),
    ] {
        let count = |rules| list(&graph, rules, ALL).count();
        assert_eq!([count(&Refinement::default()), count(&laplacian)], counts, "{graph:?}");
    }
}

#[test]
fn an_astronomic_list_gives_its_coarsest() {
    let star = Graph::directed(3001, (1..=3000).map(|leaf| (0, leaf)).collect()).unwrap();
    let found = list(&star, &Refinement::default(), PatternLimits { patterns: 50, ..ALL });
    let counts: Vec<usize> = found.colorings().map(|colors| clusters(&colors)).collect();
    assert_eq!(counts, [vec![2], vec![3; 49]].concat());
    assert!(found.is_at_limit && found.missing_from == Some(3));
}

#[test]
fn a_search_that_gives_up_says_so() {
    let found = list(&ring(40), &Refinement::default(), PatternLimits { effort: 1e-7, ..ALL });
    assert!(found.missing_from == Some(2) && !found.is_at_limit && found.count() >= 1);
    let control = Control::default();
    control.cancel();
    let cancelled = ring(40).patterns(&Refinement::default(), ALL, (1, &control), |_| Ok(()));
    assert_eq!(cancelled.err(), Some(Error::Cancelled));
}
