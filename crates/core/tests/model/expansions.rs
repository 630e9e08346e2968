use std::collections::BTreeSet;

use fiberlift_core::{
    AllExpansions, Connectivity, Edges, Error, Expansion, Mode, Network, OrbitExpansion,
};
use fiberlift_core::{connected_expansion, undirected_expansion};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{
    Matrices, arcs, assert_expansion, clusters_of, inputs, is_connected, matrices, quotient_of,
    seeded,
};

fn grown(matrices: &Matrices, wishes: &[u64], mode: Mode) -> Vec<u64> {
    quotient_of(matrices).grow_sizes(&wishes[..matrices[0].len()], mode).unwrap().sizes
}

/// Matrices that allow an undirected expansion: the counts are in the ratios of some weights.
fn reversible() -> impl Strategy<Value = Matrices> {
    (matrices(4, 3), vec(1..4u64, 4)).prop_map(|(mut matrices, weights)| {
        for matrix in &mut matrices {
            let base = matrix.clone();
            for (to, row) in matrix.iter_mut().enumerate() {
                row.iter_mut().enumerate().for_each(|(from, count)| {
                    *count = base[to.min(from)][to.max(from)] * weights[from]
                });
            }
        }
        matrices
    })
}

fn assert_shift_is_automorphism(network: &dyn Network, sizes: &[u64]) {
    let clusters = clusters_of(sizes);
    let shift = |node: u64| {
        let cluster = clusters[node as usize];
        let first: u64 = sizes[..cluster].iter().sum();
        first + (node - first + 1) % sizes[cluster]
    };
    let inputs = BTreeSet::from_iter(inputs(network));
    assert!(inputs.iter().all(|&(source, target, kind)| inputs.contains(&(
        shift(source),
        shift(target),
        kind
    ))));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn directed_expansions_have_the_counts(matrices in matrices(4, 14), wishes in vec(1..40u64, 4), seed: u64) {
        let sizes = grown(&matrices, &wishes, Mode::Directed);
        assert_expansion(&Expansion::new(&quotient_of(&matrices), &sizes, seed).unwrap(), &matrices, &sizes);
    }

    #[test]
    fn a_node_has_the_same_parents_in_any_range(matrices in matrices(4, 5), wishes in vec(1..20u64, 4), seed: u64, step in 1..9u64) {
        let (quotient, sizes) = (quotient_of(&matrices), grown(&matrices, &wishes, Mode::Directed));
        let network = Expansion::new(&quotient, &sizes, seed).unwrap();
        let (mut pieces, mut edges) = (Vec::new(), Edges::default());
        for first in (0..network.node_count()).step_by(step as usize) {
            prop_assert_eq!(network.edges_before(first), pieces.len() as u64);
            network.edges(first..first + step, &mut edges);
            pieces.extend(edges.iter().map(|edge| (edge.source, edge.target, edge.kind)));
        }
        prop_assert_eq!(pieces, arcs(&network));
    }

    #[test]
    fn undirected_expansions_have_the_counts(matrices in reversible(), wishes in vec(1..25u64, 4), seed: u64) {
        let sizes = grown(&matrices, &wishes, Mode::Undirected);
        let network = undirected_expansion(&quotient_of(&matrices), &sizes, seed).unwrap();
        prop_assert!(!network.is_directed());
        assert_expansion(&network, &matrices, &sizes);
    }

    #[test]
    fn directed_orbits_are_shifted_onto_themselves(matrices in matrices(4, 6), wishes in vec(1..12u64, 4), seed: u64) {
        let (quotient, sizes) = (quotient_of(&matrices), grown(&matrices, &wishes, Mode::Orbits));
        let network = OrbitExpansion::directed(&quotient, &sizes, seed).unwrap();
        assert_expansion(&network, &matrices, &sizes);
        assert_shift_is_automorphism(&network, &sizes);
    }

    #[test]
    fn undirected_orbits_are_shifted_onto_themselves(matrices in reversible(), wishes in vec(1..12u64, 4), seed: u64) {
        let (quotient, sizes) = (quotient_of(&matrices), grown(&matrices, &wishes, Mode::Undirected));
        let network = OrbitExpansion::undirected(&quotient, &sizes, seed).unwrap();
        assert_expansion(&network, &matrices, &sizes);
        assert_shift_is_automorphism(&network, &sizes);
    }

    #[test]
    fn connected_expansions_keep_the_counts(
        (matrices, directed) in prop_oneof![(matrices(3, 2), Just(true)), (reversible(), Just(false))],
        wishes in vec(1..60u64, 4),
        strongly: bool,
        seed: u64,
    ) {
        let sizes = grown(&matrices, &wishes, if directed { Mode::Directed } else { Mode::Undirected });
        let kind = if strongly { Connectivity::Strong } else { Connectivity::Weak };
        let found = connected_expansion(&quotient_of(&matrices), &sizes, seed, kind, directed);
        prop_assume!(!matches!(found, Err(Error::NotConnectable(_))));
        let network = found.unwrap();
        assert_expansion(&network, &matrices, &sizes);
        prop_assert!(is_connected(network.node_count(), &inputs(&network), strongly));
    }

    #[test]
    fn all_expansions_are_listed_once(matrices in matrices(3, 2), wishes in vec(1..4u64, 3)) {
        let (quotient, sizes) = (quotient_of(&matrices), grown(&matrices, &wishes, Mode::Directed));
        let count = quotient.count_expansions(&sizes).unwrap();
        prop_assume!(count.log10 < 2.0);
        let listed = AllExpansions::new(&quotient, &sizes).unwrap();
        let distinct: BTreeSet<_> = listed.iter().inspect(|network| assert_expansion(network, &matrices, &sizes)).map(|network| arcs(&network)).collect();
        prop_assert_eq!(Some(distinct.len().to_string()), count.exact);
        prop_assert_eq!(distinct.len() as u64, listed.count());
    }
}

#[test]
fn tight_cases_are_connected() {
    for (matrix, sizes, kind) in [
        (vec![vec![1]], &[5000][..], Connectivity::Strong),
        (vec![vec![0, 0], vec![2, 0]], &[2000, 2000], Connectivity::Weak),
        (vec![vec![0, 0], vec![2, 0]], &[2001, 2000], Connectivity::Weak),
    ] {
        let matrices = vec![matrix];
        let network = connected_expansion(&quotient_of(&matrices), sizes, 1, kind, true).unwrap();
        assert_expansion(&network, &matrices, sizes);
        assert!(is_connected(network.node_count(), &arcs(&network), kind == Connectivity::Strong));
    }
}
