use fiberlift_core::{Claim, Connectivity, Expansion, Mode, Network, OrbitExpansion, Verdict};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::support::{Arc, arcs, clusters_of, graph_of, matrices, parse, quotient_of, seeded};

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn one_wrong_edge_is_caught(matrices in matrices(4, 3), wishes in vec(1..9u64, 4), seed: u64, [edge, node]: [Index; 2]) {
        let quotient = quotient_of(&matrices);
        let sizes = quotient.grow_sizes(&wishes[..quotient.cluster_count()], Mode::Directed).unwrap().sizes;
        let expansion = Expansion::new(&quotient, &sizes, seed).unwrap();
        prop_assume!(expansion.edge_count() > 0);
        // The nodes are listed backwards, so that their order gives nothing away.
        let nodes = expansion.node_count();
        let right: Vec<Arc> = arcs(&expansion).iter().map(|arc| (nodes - 1 - arc.0, nodes - 1 - arc.1, arc.2)).collect();
        let clusters: Vec<u32> = clusters_of(&sizes).into_iter().rev().map(|cluster| cluster as u32).collect();
        let claim = Claim::new(&quotient, &sizes);
        let verdicts = |arcs: &[Arc]| [claim.with_clusters(&clusters), claim].map(|claim| claim.verify(&graph_of(nodes, arcs, quotient.edge_types(), true)).unwrap());

        let is_minimal = quotient.merged_clusters().is_empty();
        let [told, untold] = verdicts(&right);
        prop_assert_eq!(told, Verdict::Yes);
        prop_assert!(untold == Verdict::Yes || !is_minimal && matches!(untold, Verdict::Open(_)));

        let (edge, other) = (edge.index(right.len()), node.index(nodes as usize));
        let (source, target, kind) = right[edge];
        let dropped = [&right[..edge], &right[edge + 1..]].concat();
        let mut faults = vec![dropped.clone(), [&right[..], &right[edge..=edge]].concat()];
        for (index, wrong) in faults.iter().enumerate() {
            let refusal = matches!(verdicts(wrong)[1], Verdict::No { .. });
            prop_assert!(refusal, "fault {}", index);
        }
        if clusters[other] != clusters[source as usize] {
            faults.push([&dropped[..], &[(other as u64, target, kind)]].concat());
        }
        for wrong in faults {
            let names_target = matches!(verdicts(&wrong)[0], Verdict::No { node: Some(node), .. } if node == target);
            prop_assert!(names_target);
        }
    }
}

#[test]
fn a_moved_edge_is_caught_without_clusters() {
    let quotient = parse("0 3 2; 2 0 1; 0 1 0");
    let mut arcs = arcs(&Expansion::new(&quotient, &[10; 3], 1).unwrap());
    arcs[89].0 = 0;
    let verdict = Claim::new(&quotient, &[10; 3]).verify(&graph_of(30, &arcs, &[], true)).unwrap();
    assert!(matches!(verdict, Verdict::No { node: Some(29), .. }), "{verdict:?}");
}

#[test]
fn connectivity_and_orbits_are_claims_of_their_own() {
    let quotient = parse("1");
    let two_cycles =
        graph_of(5, &[(0, 1, 0), (1, 0, 0), (2, 3, 0), (3, 4, 0), (4, 2, 0)], &[], true);
    let claim = Claim::new(&quotient, &[5]);
    assert_eq!(claim.verify(&two_cycles).unwrap(), Verdict::Yes);
    assert!(matches!(
        claim.connected(Connectivity::Weak).verify(&two_cycles).unwrap(),
        Verdict::No { .. }
    ));
    assert_ne!(claim.orbits().verify(&two_cycles).unwrap(), Verdict::Yes);
    let shifted =
        graph_of(5, &arcs(&OrbitExpansion::directed(&quotient, &[5], 1).unwrap()), &[], true);
    assert_eq!(
        claim.orbits().connected(Connectivity::Strong).verify(&shifted).unwrap(),
        Verdict::Yes
    );
}
