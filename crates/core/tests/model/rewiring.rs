use std::collections::{BTreeMap, BTreeSet};

use fiberlift_core::{
    Control, Direction, EdgeList, Expansion, Graph, Mode, Partition, Refinement, Rewiring,
    SourceRule,
};
use proptest::prelude::*;

use crate::statistics::assert_uniform;
use crate::support::{
    Arc, arcs, graph_of, labels, matrices, networks_with_rules, parse, quotient_of, rules, seeded,
    types,
};

fn edges(graph: &Graph) -> Vec<Arc> {
    arcs(&graph.clone().color(SourceRule::Merged, 1))
}

fn draw(rewiring: &Rewiring, seed: u64) -> Graph {
    rewiring.draw(seed, 1, &Control::default()).unwrap().graph
}

fn counted<T: Ord>(items: impl Iterator<Item = T>) -> BTreeMap<T, usize> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}

fn degrees(arcs: &[Arc], directed: bool) -> BTreeMap<(u64, usize, bool), usize> {
    counted(
        arcs.iter()
            .flat_map(|&(source, target, kind)| [(source, kind, directed), (target, kind, false)]),
    )
}

fn assert_rewired(before: &Graph, rules: &Refinement, seed: u64) -> u64 {
    let color = |graph: &Graph| -> Partition { graph.clone().partition(rules, 1).unwrap() };
    let rewiring = Rewiring::keeping_colors(before, rules, 1).unwrap();
    let drawn = rewiring.draw(seed, 2, &Control::default()).unwrap();
    assert_eq!(drawn.graph, draw(&rewiring, seed));
    assert_eq!(labels(&color(&drawn.graph)), labels(&color(before)));
    let (old, new) = (edges(before), edges(&drawn.graph));
    assert_eq!(degrees(&new, before.is_directed()), degrees(&old, before.is_directed()));
    let (old, new) = (counted(old.into_iter()), counted(new.into_iter()));
    let was = |arc: &Arc| old.get(arc).copied().unwrap_or(0);
    assert!(new.iter().all(|(arc, &count)| count <= was(arc).max(usize::from(arc.0 != arc.1))));
    assert!(old.iter().all(|(arc, count)| arc.0 != arc.1 || new.get(arc) == Some(count)));
    assert_eq!(
        drawn.moved as usize,
        new.iter().map(|(arc, count)| count.saturating_sub(was(arc))).sum()
    );
    drawn.moved
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_network_keeps_its_degrees_and_colours(((nodes, arcs), rules) in networks_with_rules(30), directed: bool, seed: u64) {
        assert_rewired(&graph_of(nodes, &arcs, &types(), directed), &rules, seed);
    }

    #[test]
    fn so_does_one_with_large_clusters_and_weights(matrices in matrices(3, 2), mut rules in rules(0), directed: bool, seed: u64) {
        let quotient = quotient_of(&matrices);
        let sizes = quotient.grow_sizes(&vec![8; quotient.cluster_count()], Mode::Directed).unwrap().sizes;
        let arcs = arcs(&Expansion::new(&quotient, &sizes, seed).unwrap());
        let mut list: EdgeList = arcs.iter().map(|arc| (arc.0 as u32, arc.1 as u32)).collect();
        list.weights = arcs.iter().map(|arc| [0.5, -1.0][arc.2]).collect();
        let nodes = sizes.iter().sum::<u64>() as usize;
        rules.start = None;
        assert_rewired(&if directed { Graph::directed(nodes, list) } else { Graph::undirected(nodes, list) }.unwrap(), &rules, seed);
    }
}

#[test]
fn long_rows_and_dense_blocks_mix() {
    let mut one_round = Refinement::default();
    one_round.depth = Some(1);
    // Each node misses a tenth of the others, so by chance a tenth of its edges are new.
    let arcs = arcs(&Expansion::new(&parse("135"), &[151], 1).unwrap());
    let moved = assert_rewired(&graph_of(151, &arcs, &[], true), &one_round, 1) as f64;
    assert!((0.09..0.11).contains(&(moved / arcs.len() as f64)), "{moved}");
    let half: Vec<Arc> = (0..300)
        .flat_map(|low| (low + 1..300).step_by(2).map(move |high| (low, high, 0)))
        .collect();
    assert!(assert_rewired(&graph_of(300, &half, &[], false), &one_round, 1) > 10_000);
    let hubs: Vec<Arc> = (2..600).map(|leaf| (leaf, leaf % 2, 0)).chain([(2, 0, 0)]).collect();
    assert!(assert_rewired(&graph_of(600, &hubs, &[], false), &one_round, 1) > 200);
}

#[test]
fn the_edges_of_an_autonomous_node_stay() {
    let arcs = [(0, 0, 0), (0, 1, 0), (0, 2, 0), (1, 3, 0), (4, 2, 0), (4, 3, 0)];
    let mut rules = Refinement::default();
    rules.sources = SourceRule::Autonomous;
    (0..20).for_each(|seed| {
        assert_eq!(assert_rewired(&graph_of(5, &arcs, &[], true), &rules, seed), 0)
    });
}

/// Every simple graph with these degrees, by trying all sets of pairs.
fn alike(nodes: u64, given: &[Arc], directed: bool) -> Vec<Vec<Arc>> {
    let pairs = (0..nodes).flat_map(|target| (0..nodes).map(move |source| (source, target, 0)));
    let pairs: Vec<Arc> =
        pairs.filter(|arc| if directed { arc.0 != arc.1 } else { arc.0 < arc.1 }).collect();
    let sets = (0u32..1 << pairs.len()).filter(|set| set.count_ones() as usize == given.len());
    let graphs = sets.map(|set| {
        (0..pairs.len()).filter(|pair| set >> pair & 1 == 1).map(|pair| pairs[pair]).collect()
    });
    let wanted = degrees(given, directed);
    graphs.filter(|arcs: &Vec<Arc>| degrees(arcs, directed) == wanted).collect()
}

#[test]
fn all_graphs_with_the_degrees_and_colours_are_equally_likely() {
    let ring = |nodes: u64| Vec::from_iter((0..nodes).map(|node| (node, (node + 1) % nodes)));
    let fed = vec![(0, 2), (1, 3), (0, 4), (2, 3), (3, 4), (4, 2)];
    for (nodes, pairs, directed, direction) in [
        (3, ring(3), true, None),
        (4, [ring(3), vec![(3, 0), (3, 1), (3, 2)]].concat(), true, None),
        (5, ring(5), true, None),
        (5, fed.clone(), true, None),
        (5, fed.clone(), true, Some(Direction::In)),
        (5, fed.iter().map(|&(a, b)| (b, a)).collect(), true, Some(Direction::Out)),
        (5, vec![(0, 2), (1, 3), (2, 3), (3, 2), (2, 4), (3, 4)], true, Some(Direction::Both)),
        (6, ring(6), false, None),
        (6, vec![(0, 1), (0, 2), (0, 3), (1, 4), (1, 5)], false, Some(Direction::In)),
    ] {
        let given: Vec<Arc> =
            pairs.into_iter().map(|(source, target)| (source, target, 0)).collect();
        let (graph, mut rules) = (graph_of(nodes, &given, &[], directed), Refinement::default());
        rules.direction = direction.unwrap_or_default();
        let coloring = |arcs: &[Arc]| {
            let turned: Vec<Arc> = arcs.iter().map(|&(a, b, kind)| (b, a, kind)).collect();
            let colors =
                labels(&graph_of(nodes, arcs, &[], directed).partition(&rules, 1).unwrap());
            let seen =
                |arcs: &[Arc]| counted(arcs.iter().map(|arc| (colors[arc.0 as usize], arc.1)));
            let counts = match rules.direction {
                _ if !directed => vec![seen(&[arcs, &turned].concat())],
                Direction::In => vec![seen(arcs)],
                Direction::Out => vec![seen(&turned)],
                _ => vec![seen(arcs), seen(&turned)],
            };
            direction.map(|_| (colors.clone(), counts))
        };
        let all: BTreeSet<_> = alike(nodes, &given, directed)
            .into_iter()
            .filter(|arcs| coloring(arcs) == coloring(&given))
            .collect();
        assert!(all.len() > 1, "{given:?}");
        let rewiring = match direction {
            Some(_) => Rewiring::keeping_colors(&graph, &rules, 1).unwrap(),
            None => Rewiring::keeping_degrees(&graph),
        };
        let drawn: Vec<_> = (0..4000).map(|seed| edges(&draw(&rewiring, seed))).collect();
        assert_eq!(BTreeSet::from_iter(drawn.iter().cloned()), all);
        assert_uniform(drawn.into_iter(), all.len());
    }
}

#[test]
fn a_complete_block_stays_and_one_with_two_gaps_moves() {
    let outcomes = |gaps: &[(u32, u32)]| {
        let pairs = (0..4).flat_map(|source| (4..8).map(move |target| (source, target)));
        let mut list = EdgeList::default();
        (list.sources, list.targets) = pairs.filter(|pair| !gaps.contains(pair)).unzip();
        let graph = Graph::directed(8, list).unwrap();
        let rewiring = Rewiring::keeping_degrees(&graph);
        BTreeSet::from_iter((0..20).map(|seed| edges(&draw(&rewiring, seed)))).len()
    };
    assert_eq!([outcomes(&[]), outcomes(&[(0, 4), (1, 5)])], [1, 2]);
}
