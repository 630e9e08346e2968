//! Weak connectivity against Rado's condition, and sizes that grow until they connect.

use fiberlift_core::{Connectivity, Error, Mode, connected_expansion};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{Matrices, arcs, assert_expansion, is_connected, parse, quotient_of, seeded};

/// Sparse quotients, in which the edges barely suffice.
fn sparse() -> impl Strategy<Value = Matrices> {
    (2..8usize).prop_flat_map(|size| {
        let extra = vec((0..size, 0..size, 0..2usize), 0..3);
        (vec((any::<prop::sample::Index>(), any::<bool>(), 1..3u64), size - 1), extra).prop_map(
            move |(tree, extra)| {
                let mut matrices = vec![vec![vec![0; size]; size]; 2];
                for (cluster, (other, is_inward, count)) in (1..).zip(tree) {
                    let ends = [cluster, other.index(cluster)];
                    matrices[0][ends[usize::from(is_inward)]][ends[usize::from(!is_inward)]] =
                        count;
                }
                extra.into_iter().for_each(|(to, from, kind)| matrices[kind][to][from] += 1);
                matrices
            },
        )
    })
}

/// For every set of senders, the other clusters send enough edges to join its pieces.
fn meets_rados_condition(matrices: &Matrices, sizes: &[u64]) -> bool {
    (0..1u32 << sizes.len()).all(|senders| {
        let (mut groups, mut touched): (Vec<usize>, _) =
            ((0..sizes.len()).collect(), vec![false; sizes.len()]);
        let mut others = 0;
        for (to, from) in
            (0..sizes.len()).flat_map(|to| (0..sizes.len()).map(move |from| (to, from)))
        {
            let count = matrices[0][to][from] + matrices[1][to][from];
            if senders >> from & 1 == 0 {
                others += count * sizes[to];
            } else if count > 0 {
                let (old, new) = (groups[from], groups[to]);
                groups.iter_mut().filter(|group| **group == old).for_each(|group| *group = new);
                (touched[from], touched[to]) = (true, true);
            }
        }
        let pieces =
            (0..sizes.len()).map(|k| if touched[k] { u64::from(groups[k] == k) } else { sizes[k] });
        others + 1 >= pieces.sum()
    })
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn weak_connectivity_is_decided_exactly(matrices in sparse(), wishes in vec(prop_oneof![1..6u64, 30..34u64], 8)) {
        let quotient = quotient_of(&matrices);
        let sizes = quotient.grow_sizes(&wishes[..matrices[0].len()], Mode::Directed).unwrap().sizes;
        let decided = quotient.require_connectable(&sizes, Connectivity::Weak, true);
        prop_assert_eq!(decided.is_ok(), meets_rados_condition(&matrices, &sizes));
    }

    #[test]
    fn grown_sizes_connect(matrices in sparse(), wishes in vec(1..40u64, 8), strongly: bool) {
        let (quotient, wishes) = (quotient_of(&matrices), &wishes[..matrices[0].len()]);
        let kind = if strongly { Connectivity::Strong } else { Connectivity::Weak };
        let plain = quotient.grow_sizes(wishes, Mode::Directed).unwrap().sizes;
        match quotient.grow_connectable(wishes, kind, true) {
            Ok(grown) => {
                prop_assert!(grown.sizes.iter().zip(wishes).all(|(size, wish)| size >= wish));
                prop_assert_eq!(quotient.require_connectable(&grown.sizes, kind, true), Ok(()));
                prop_assert_eq!(grown.proved_least, quotient.require_connectable(&plain, kind, true).is_ok());
            }
            Err(Error::NotConnectable(_)) if strongly => {
                prop_assert!(quotient.require_connectable(&vec![50; plain.len()], kind, true).is_err());
            }
            Err(error) => {
                // More nodes help only in clusters that have inputs.
                let ample = |(k, &size)| if quotient.in_degree(k) > 0 { 1_000_000 } else { size };
                let ample: Vec<u64> = plain.iter().enumerate().map(ample).collect();
                prop_assert!(!meets_rados_condition(&matrices, &ample), "{error}");
            }
        }
    }
}

#[test]
fn a_tree_is_built_where_the_random_search_stalls() {
    let matrix = "0 0 0 0 0 0; 2 0 1 0 0 0; 0 0 0 0 0 0; 0 0 1 0 1 0; 0 0 0 0 0 0; 0 0 0 0 1 0";
    let quotient = parse(matrix);
    let mut matrices = vec![vec![vec![0; 6]; 6]];
    quotient.links().for_each(|link| matrices[0][link.to][link.from] = link.count);
    let network = connected_expansion(&quotient, &[200; 6], 1, Connectivity::Weak, true).unwrap();
    assert_expansion(&network, &matrices, &[200; 6]);
    assert!(is_connected(1200, &arcs(&network), false));
    assert_eq!(quotient.require_connectable(&[50_001; 6], Connectivity::Weak, true), Ok(()));
}
