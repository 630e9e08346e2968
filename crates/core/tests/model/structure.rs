//! Canonical numbers, digests and comparisons, against their definitions.

use std::collections::{BTreeMap, BTreeSet};

use fiberlift_core::{
    Direction, Expansion, Graph, Mode, Partition, Reduced, Refinement, SourceRule, scale_sizes,
};
use proptest::prelude::*;

use crate::support::{
    Arc, Dice, graph_of, labels, matrices, networks, networks_with_rules, quotient_of, seeded,
    types,
};

fn reduce(graph: Graph, rules: &Refinement) -> (Partition, Reduced) {
    let partition = graph.partition(rules, 1).unwrap();
    let start =
        |node: u32| rules.start.as_ref().map_or(0, |start| start[node as usize]).to_string();
    let reduced = Reduced::of_partition(&partition, rules, &start);
    (partition, reduced)
}

fn canonical(graph: Graph, rules: &Refinement) -> (Vec<usize>, String) {
    let (partition, reduced) = reduce(graph, rules);
    let canonical = reduced.canonical(2).unwrap();
    (labels(&canonical.apply(partition)), canonical.digest)
}

/// The colours after each round, sorted by the old colour and then by the whole vector of counts.
fn rounds_by_definition(nodes: u64, arcs: &[Arc]) -> Vec<Vec<usize>> {
    let mut rounds = vec![vec![0; nodes as usize]];
    for _ in 0..=nodes {
        let colors = rounds.last().unwrap();
        let mut keys: Vec<_> =
            colors.iter().map(|&color| (color, vec![[0; 2]; nodes as usize])).collect();
        for &(source, target, kind) in arcs {
            keys[target as usize].1[colors[source as usize]][kind] += 1;
        }
        let places: BTreeMap<_, _> = BTreeSet::from_iter(&keys).into_iter().zip(0..).collect();
        rounds.push(keys.iter().map(|key| places[key]).collect());
    }
    rounds
}

fn to_depth(depth: Option<usize>) -> Refinement {
    let mut rules = Refinement::default();
    rules.depth = depth;
    rules
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_numbers_are_those_of_the_definition((nodes, arcs) in networks(40), depth in 0..45usize) {
        let rounds = rounds_by_definition(nodes, &arcs);
        let graph = graph_of(nodes, &arcs, &types(), true);
        prop_assert_eq!(&canonical(graph.clone(), &to_depth(None)).0, rounds.last().unwrap());
        let expected = &rounds[depth.min(rounds.len() - 1)];
        prop_assert_eq!(&canonical(graph, &to_depth(Some(depth))).0, expected);
    }

    #[test]
    fn a_relabelled_copy_has_the_same_numbers_and_digest(
        ((nodes, arcs), mut rules) in networks_with_rules(24),
        (directed, laplacian, weighted, seed) in any::<(bool, bool, bool, u64)>(),
    ) {
        rules.sources = SourceRule::Merged;
        rules.laplacian = laplacian;
        rules.depth = rules.depth.filter(|_| !laplacian && !weighted);
        let build = |arcs: &[Arc]| {
            let graph = graph_of(nodes, arcs, &types(), directed);
            if weighted { graph.with_tolerance(1e-9).unwrap() } else { graph }
        };
        let (numbers, digest) = canonical(build(&arcs), &rules);

        let mut dice = Dice(seed);
        let mut old: Vec<usize> = (0..nodes as usize).collect();
        old.sort_by_cached_key(|_| dice.below(1 << 20));
        let new = |node: u64| old.iter().position(|&old| old == node as usize).unwrap() as u64;
        let moved: Vec<Arc> = arcs.iter().map(|arc| (new(arc.0), new(arc.1), arc.2)).collect();
        rules.start = rules.start.map(|start| old.iter().map(|&node| start[node]).collect());
        let expected = (old.iter().map(|&node| numbers[node]).collect(), digest);
        prop_assert_eq!(canonical(build(&moved), &rules), expected);
    }

    #[test]
    fn sizes_change_no_digest(matrices in matrices(5, 3), depth in proptest::option::of(0..5usize)) {
        let quotient = quotient_of(&matrices);
        let least = quotient.minimal_sizes(Mode::Directed).unwrap().sizes;
        let mut larger = scale_sizes(&least, 2).unwrap();
        larger[0] *= 7;
        let [small, large] = [least, larger].map(|sizes| {
            let graph = Graph::from_network(&Expansion::new(&quotient, &sizes, 1).unwrap());
            canonical(graph.unwrap(), &to_depth(depth)).1
        });
        prop_assert_eq!(small, large);
    }

    #[test]
    fn networks_differ_from_the_depth_at_which_their_trees_do(
        (nodes, arcs) in networks(8),
        dropped in 0..16usize,
    ) {
        let mut fewer = arcs.clone();
        fewer.drain(dropped.min(arcs.len())..arcs.len().min(dropped + 1));
        let copy = fewer.iter().map(|arc| (arc.0 + nodes, arc.1 + nodes, arc.2));
        let union: Vec<Arc> = arcs.iter().copied().chain(copy).collect();
        let expected = rounds_by_definition(2 * nodes, &union).iter().position(|colors| {
            let (one, other) = colors.split_at(nodes as usize);
            BTreeSet::from_iter(one) != BTreeSet::from_iter(other)
        });
        for depth in (0..6).map(Some).chain([None]) {
            let [one, other] = [&arcs, &fewer]
                .map(|arcs| reduce(graph_of(nodes, arcs, &types(), true), &to_depth(depth)).1);
            let seen = expected.filter(|&first| depth.is_none_or(|depth| first <= depth));
            prop_assert_eq!(one.compare(&other).differ_at_depth, seen);
            let [one, other] = [one, other].map(|side| side.canonical(2).unwrap().digest);
            prop_assert_eq!(one != other, seen.is_some());
        }
    }
}

#[test]
fn a_long_path_is_numbered_from_its_start() {
    let nodes = 200_000;
    let backwards = (1..nodes).map(|node| (node, node - 1)).collect();
    let graph = Graph::directed(nodes as usize, backwards).unwrap();
    let (numbers, _) = canonical(graph, &Refinement::default());
    assert_eq!(BTreeSet::from_iter(&numbers).len(), nodes as usize);
    assert_eq!(numbers.last(), Some(&0));
}

#[test]
fn both_directions_tell_apart_what_inputs_do_not() {
    let mut rules = Refinement::default();
    let star = |leaves: u32| {
        Graph::directed(leaves as usize + 1, (1..=leaves).map(|leaf| (0, leaf)).collect()).unwrap()
    };
    assert_eq!(canonical(star(2), &rules).1, canonical(star(3), &rules).1);
    rules.direction = Direction::Both;
    assert_ne!(canonical(star(2), &rules).1, canonical(star(3), &rules).1);
}
