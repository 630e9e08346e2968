use fiberlift_core::{Control, Expansion, Graph, Mode, Network, Refinement};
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
