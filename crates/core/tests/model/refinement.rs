use std::collections::BTreeMap;

use fiberlift_core::{
    Direction, Expansion, Graph, InputTree, Mode, Network, Refinement, SourceRule,
};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{
    Arc, arcs, graph_of, labels as colors, matrices, networks, networks_with_rules, quotient_of,
    seeded, types,
};

fn numbered<T: Ord>(keys: impl Iterator<Item = T>) -> Vec<usize> {
    let mut numbers = BTreeMap::new();
    keys.map(|key| {
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    })
    .collect()
}

/// Refinement straight from its definition.
fn naive(nodes: u64, arcs: &[Arc], rules: &Refinement) -> Vec<usize> {
    let turned: Vec<Arc> =
        arcs.iter().map(|&(source, target, kind)| (target, source, kind)).collect();
    let (inputs, outputs) = match rules.direction {
        Direction::In => (arcs, &[][..]),
        Direction::Out => (&turned[..], &[][..]),
        _ => (arcs, &turned[..]),
    };
    let into = |node: u64| inputs.iter().filter(move |arc| arc.1 == node);
    let is_autonomous = |node| {
        rules.sources == SourceRule::Autonomous
            && into(node).next().is_some()
            && into(node).all(|arc| arc.0 == node)
    };
    let mut colors = numbered((0..nodes).map(|node| {
        let is_apart = rules.sources != SourceRule::Merged && into(node).next().is_none();
        (is_apart.then_some(node), rules.start.as_ref().map(|start| start[node as usize]))
    }));
    for _ in 0..rules.depth.unwrap_or(nodes as usize) {
        let next = numbered((0..nodes).map(|node| {
            let mut received: Vec<_> = into(node)
                .map(|&(source, _, kind)| {
                    (colors[source as usize], kind, is_autonomous(source).then_some(source))
                })
                .collect();
            let mut sent: Vec<_> = outputs
                .iter()
                .filter(|arc| arc.1 == node)
                .map(|arc| (colors[arc.0 as usize], arc.2))
                .collect();
            received.sort();
            sent.sort();
            (colors[node as usize], received, sent)
        }));
        if next == std::mem::replace(&mut colors, next.clone()) {
            break;
        }
    }
    colors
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

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn refinement_agrees_with_the_definition((nodes, arcs) in networks(70), directed: bool) {
        let reversed = arcs.iter().filter(|arc| !directed && arc.0 != arc.1).map(|&(source, target, kind)| (target, source, kind));
        let inputs: Vec<Arc> = arcs.iter().copied().chain(reversed).collect();
        for rule in [SourceRule::Merged, SourceRule::Distinct, SourceRule::Autonomous] {
            let mut rules = Refinement::default();
            rules.sources = rule;
            prop_assert_eq!(colors(&graph_of(nodes, &arcs, &types(), directed).color(rule, 2)), naive(nodes, &inputs, &rules));
        }
    }

    #[test]
    fn so_does_it_by_other_rules(((nodes, arcs), rules) in networks_with_rules(70), is_weighted: bool) {
        let graph = graph_of(nodes, &arcs, &types(), true);
        let graph = if is_weighted { graph.with_tolerance(1e-9).unwrap() } else { graph };
        let (found, expected) = (graph.partition(&rules, 2).unwrap(), naive(nodes, &arcs, &rules));
        let mut again = Refinement::default();
        again.start = Some(expected.iter().map(|&color| color as u32).collect());
        let is_balanced = naive(nodes, &arcs, &again) == expected;
        prop_assert_eq!(colors(&found), expected);
        prop_assert_eq!([found.is_balanced(), found.has_quotient(), found.edits() == 0], [is_balanced; 3]);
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
