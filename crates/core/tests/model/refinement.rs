use std::collections::BTreeMap;

use fiberlift_core::{ColoredGraph, Expansion, Graph, InputTree, Mode, Network, SourceRule};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{Arc, arcs, graph_of, matrices, quotient_of, seeded};

fn numbered<T: Ord>(keys: impl Iterator<Item = T>) -> Vec<usize> {
    let mut numbers = BTreeMap::new();
    keys.map(|key| {
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    })
    .collect()
}

/// Refinement straight from its definition.
fn naive(nodes: u64, inputs: &[Arc], rule: SourceRule) -> Vec<usize> {
    let into = |node: u64| inputs.iter().filter(move |arc| arc.1 == node);
    let is_autonomous = |node| {
        rule == SourceRule::Autonomous
            && into(node).next().is_some()
            && into(node).all(|arc| arc.0 == node)
    };
    let mut colors =
        numbered((0..nodes).map(|node| {
            (rule != SourceRule::Merged && into(node).next().is_none()).then_some(node)
        }));
    loop {
        let next = numbered((0..nodes).map(|node| {
            let mut received: Vec<_> = into(node)
                .map(|&(source, _, kind)| {
                    (colors[source as usize], kind, is_autonomous(source).then_some(source))
                })
                .collect();
            received.sort();
            (colors[node as usize], received)
        }));
        if next == std::mem::replace(&mut colors, next.clone()) {
            return colors;
        }
    }
}

/// The input tree as text, in which isomorphic trees are equal.
fn unfolded(node: u64, inputs: &[Arc], depth: usize) -> String {
    let parents = inputs.iter().filter(|arc| arc.1 == node && depth > 0);
    let mut below: Vec<_> = parents
        .map(|&(source, _, kind)| format!("{kind}{}", unfolded(source, inputs, depth - 1)))
        .collect();
    below.sort();
    format!("({})", below.concat())
}

fn colors(colored: &ColoredGraph) -> Vec<usize> {
    (0..colored.node_count()).map(|node| colored.member(node).cluster).collect()
}

fn types() -> [String; 2] {
    ["a", "b"].map(String::from)
}

/// Sparse, with loops, repeats and isolated nodes, and sometimes a long path, which takes many rounds.
fn networks(most_nodes: u64) -> impl Strategy<Value = (u64, Vec<Arc>)> {
    (1..=most_nodes, any::<bool>()).prop_flat_map(|(nodes, has_path)| {
        let arc = (0..nodes, 0..nodes, prop_oneof![4 => Just(0), 1 => Just(1)]);
        vec(arc, 0..if has_path { 3 } else { 2 * nodes as usize }).prop_map(move |mut arcs| {
            arcs.extend((2..nodes).filter(|_| has_path).map(|node| (node - 2, node, 0)));
            (nodes, arcs)
        })
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn refinement_agrees_with_the_definition((nodes, arcs) in networks(70), directed: bool) {
        let reversed = arcs.iter().filter(|arc| !directed && arc.0 != arc.1).map(|&(source, target, kind)| (target, source, kind));
        let inputs: Vec<Arc> = arcs.iter().copied().chain(reversed).collect();
        for rule in [SourceRule::Merged, SourceRule::Distinct, SourceRule::Autonomous] {
            prop_assert_eq!(colors(&graph_of(nodes, &arcs, &types(), directed).color(rule, 2)), naive(nodes, &inputs, rule));
        }
    }

    #[test]
    fn colours_are_input_trees((nodes, arcs) in networks(6)) {
        let colored = graph_of(nodes, &arcs, &types(), true).color(SourceRule::Merged, 1);
        // Trees that agree to a depth of one less than the number of nodes agree for ever (Norris).
        let levels: Vec<Vec<String>> = (0..nodes as usize).map(|depth| (0..nodes).map(|node| unfolded(node, &arcs, depth)).collect()).collect();
        prop_assert_eq!(colors(&colored), numbered(levels[nodes as usize - 1].iter()));
        for other in 0..nodes {
            let level = levels.iter().position(|trees| trees[0] != trees[other as usize]).map(|depth| depth as u64 + 1);
            prop_assert_eq!(colored.graph().first_differing_level(0, other).unwrap(), level);
        }
        let tree = InputTree::new(&colored, &[0], 2, 1000).unwrap();
        prop_assert_eq!(unfolded(0, &self::arcs(&tree), 9), unfolded(0, &arcs, 2));
    }

    #[test]
    fn an_expansion_merges_just_what_its_quotient_does(matrices in matrices(5, 2), wishes in vec(1..9u64, 5), seed: u64) {
        let quotient = quotient_of(&matrices);
        let sizes = quotient.grow_sizes(&wishes[..quotient.cluster_count()], Mode::Directed).unwrap().sizes;
        let expansion = Expansion::new(&quotient, &sizes, seed).unwrap();
        let colored = Graph::from_network(&expansion).unwrap().color(SourceRule::Merged, 1);
        let merged = quotient.merged_clusters();
        let group = |cluster| merged.iter().find(|group| group.contains(&cluster)).map_or(cluster, |group| group[0]);
        prop_assert_eq!(colors(&colored), numbered((0..expansion.node_count()).map(|node| group(expansion.member(node).cluster))));
        prop_assert!(colored.quotient().merged_clusters().is_empty());
        prop_assert!(!merged.is_empty() || (colored.quotient(), colored.sizes()) == (&quotient, &sizes[..]));
    }
}

#[test]
fn two_long_paths_pair_up() {
    let arcs: Vec<Arc> = (2..200_000).map(|node| (node - 2, node, 0)).collect();
    let colored = graph_of(200_000, &arcs, &[], true).color(SourceRule::Merged, 2);
    assert!(colors(&colored).into_iter().enumerate().all(|(node, color)| color == node / 2));
}
