use fiberlift_core::{Control, Expansion, Graph, Mode, Network, Refinement};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{graph_of, matrices, quotient_of, seeded};

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn building_blocks_follow_from_the_quotient(matrices in matrices(7, 1)) {
        let quotient = quotient_of(&matrices);
        let clusters = quotient.cluster_count();
        let sizes = quotient.grow_sizes(&vec![2; clusters], Mode::Directed).unwrap().sizes;
        let expansion = Expansion::new(&quotient, &sizes, 1).unwrap();
        let mut rules = Refinement::default();
        rules.start = Some((0..expansion.node_count()).map(|node| expansion.member(node).cluster as u32).collect());
        let fibers = Graph::from_network(&expansion).unwrap().partition(&rules, 1).unwrap().fibers(&Control::default()).unwrap();
        prop_assert_eq!(fibers.len(), clusters);
        let count = |to: usize, from: usize| matrices.iter().map(|matrix| matrix[to][from]).sum::<u64>();
        for fiber in fibers {
            let (own, block) = (fiber.cluster, fiber.block.unwrap());
            let senders = |to: usize| (0..clusters).filter(move |&from| from != to && count(to, from) > 0);
            prop_assert_eq!(block.l, senders(own).count());
            let mut reached = vec![own];
            let cycle = (1..=clusters as i32).find(|_| {
                reached = (0..clusters).filter(|&from| reached.iter().any(|&to| senders(to).any(|found| found == from))).collect();
                reached.contains(&own)
            });
            match cycle {
                None => prop_assert_eq!(block.n, count(own, own) as f64),
                Some(links) => prop_assert!((block.n.powi(links) - block.n.powi(links - 1) - 1.0).abs() < 1e-12),
            }
        }
    }
}

#[test]
fn a_long_ring_of_fibers_is_searched_once() {
    let (nodes, mut rules) = (200_000, Refinement::default());
    let arcs: Vec<_> = (0..nodes).map(|node| (node, (node + 2) % nodes, 0)).collect();
    rules.start = Some((0..nodes).map(|node| u32::from(node < 2)).collect());
    let partition = graph_of(nodes, &arcs, &[], true).partition(&rules, 1).unwrap();
    let fibers = partition.fibers(&Control::default()).unwrap();
    let n = fibers[77].block.unwrap().n;
    assert!(fibers.len() == 100_000 && (n.powi(99_999) * (n - 1.0) - 1.0).abs() < 1e-6);
    assert_eq!(fibers[77].regulators, [152, 153]);
}

/// The n of each cluster, in a network of two copies of a quotient with these links.
fn branchings(clusters: u64, links: &[(u64, u64)]) -> Vec<f64> {
    let copies = |&(from, to): &(u64, u64)| [0, 1].map(|copy| (2 * from + copy, 2 * to + copy, 0));
    let arcs: Vec<_> = links.iter().flat_map(copies).collect();
    let mut rules = Refinement::default();
    rules.start = Some((0..2 * clusters as u32).map(|node| node / 2).collect());
    let partition = graph_of(2 * clusters, &arcs, &[], true).partition(&rules, 1).unwrap();
    let fibers = partition.fibers(&Control::default()).unwrap();
    fibers.iter().map(|fiber| fiber.block.unwrap().n).collect()
}

/// The `d` for which `n` solves x^d = x^(d-1) + 1.
fn cycle_length(n: f64) -> u64 {
    (1.0 - (n - 1.0).ln() / n.ln()).round() as u64
}

/// The shortest cycle through `start`, by one plain breadth-first search.
fn plain_cycle_length(children: &[Vec<usize>], start: usize) -> Option<u64> {
    let mut is_seen = vec![false; children.len()];
    let mut front = vec![start];
    for length in 1..=children.len() as u64 {
        front = front.iter().flat_map(|&node| children[node].iter().copied()).collect();
        front.retain(|&node| !std::mem::replace(&mut is_seen[node], true));
        if is_seen[start] {
            return Some(length);
        }
    }
    None
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn long_cycles_with_chords_have_their_exact_lengths(
        steps in vec(vec(1..5u64, 1..4), 20..200),
        chords in vec((0..200u64, 0..200u64), 0..6),
        steps_back in vec((0..200u64, 1..40u64), 0..12),
    ) {
        let clusters = steps.len() as u64;
        let ring = (0..).zip(&steps).flat_map(|(from, steps)| steps.iter().map(move |step| (from, from + step)));
        let back = steps_back.iter().map(|&(to, step)| (to + step, to));
        let links = ring.chain(chords).chain(back).map(|(from, to)| (from % clusters, to % clusters));
        let links: Vec<_> = links.filter(|(from, to)| from != to).collect();
        let mut children = vec![Vec::new(); steps.len()];
        links.iter().for_each(|&(from, to)| children[from as usize].push(to as usize));
        for (cluster, n) in branchings(clusters, &links).into_iter().enumerate() {
            prop_assert_eq!((n > 0.0).then(|| cycle_length(n)), plain_cycle_length(&children, cluster));
        }
    }
}

#[test]
fn a_long_ring_with_chords_and_a_torus_have_their_known_cycles() {
    // A search from each cluster of this ring would follow 10^10 links.
    let clusters = 100_000;
    let steps = |from: u64| [1, 2].map(|step| (from, (from + step) % clusters));
    let ring = branchings(clusters, &Vec::from_iter((0..clusters).flat_map(steps)));
    assert!(ring.len() == 100_000 && ring.into_iter().all(|n| cycle_length(n) == 50_000));

    let (rows, columns) = (70, 50);
    let steps = |from: u64| {
        let right = from / columns * columns + (from + 1) % columns;
        [(from, right), (from, (from + columns) % (rows * columns))]
    };
    let torus = branchings(rows * columns, &Vec::from_iter((0..rows * columns).flat_map(steps)));
    assert!(torus.len() == 3500 && torus.into_iter().all(|n| cycle_length(n) == columns));
}
