use std::collections::BTreeMap;

use fiberlift_core::{Claim, EdgeList, Edit, Network, Verdict};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{Arc, arcs, graph_of, labels, seeded};

const KINDS: [Option<Edit>; 3] = [None, Some(Edit::Add), Some(Edit::Remove)];

fn is_balanced(edges: &[Arc], clusters: &[u32]) -> bool {
    let mut received = vec![BTreeMap::new(); clusters.len()];
    edges.iter().for_each(|&(from, to, kind)| {
        *received[to as usize].entry((clusters[from as usize], kind)).or_insert(0) += 1
    });
    (0..clusters.len())
        .all(|a| (0..a).all(|b| clusters[a] != clusters[b] || received[a] == received[b]))
}

fn listed(list: &EdgeList) -> Vec<Arc> {
    let kind = |edge: usize| list.kinds.get(edge).map_or(0, |&kind| kind as usize);
    (0..list.sources.len())
        .map(|edge| (list.sources[edge].into(), list.targets[edge].into(), kind(edge)))
        .collect()
}

/// All simple digraphs of four nodes, under every shape of partition.
#[test]
fn no_balanced_graph_is_nearer() {
    let pairs: Vec<Arc> =
        (0..16).map(|pair| (pair / 4, pair % 4, 0)).filter(|arc| arc.0 != arc.1).collect();
    let edges = |bits: u32| {
        Vec::from_iter((0..12).filter(|bit| bits >> bit & 1 == 1).map(|bit| pairs[bit]))
    };
    for clusters in [[0, 0, 0, 0], [1, 0, 1, 1], [0, 1, 1, 0], [2, 0, 2, 1]] {
        let balanced: Vec<u32> =
            (0..1 << 12).filter(|&bits| is_balanced(&edges(bits), &clusters)).collect();
        for (bits, only) in (0..1 << 12).flat_map(|bits| KINDS.map(|only| (bits, only))) {
            let allowed = balanced.iter().filter(|&&other| match only {
                None => true,
                Some(Edit::Add) => bits & !other == 0,
                _ => other & !bits == 0,
            });
            let fewest = allowed.map(|other| (bits ^ other).count_ones()).min().unwrap();
            let repaired =
                graph_of(4, &edges(bits), &[], true).repair(&clusters, &[], only).unwrap();
            assert_eq!(
                repaired.added.sources.len() + repaired.removed.sources.len(),
                fewest as usize
            );
            assert!(
                repaired.network.graph().is_simple()
                    && is_balanced(&arcs(&repaired.network), &clusters)
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_edits_lead_to_the_result(edges in vec((0..6u64, 0..6u64, 0..2usize), 0..25), clusters in vec(0..3u32, 6), only in 0..3usize) {
        let graph = graph_of(6, &edges, &["a".into(), "b".into()], true);
        let repaired = graph.repair(&clusters, &[], KINDS[only]).unwrap();
        let (added, removed, network) = (listed(&repaired.added), listed(&repaired.removed), &repaired.network);
        let [mut before, mut after] = [[edges, added.clone()].concat(), [arcs(network), removed.clone()].concat()];
        before.sort_unstable();
        after.sort_unstable();
        prop_assert_eq!(before, after);
        prop_assert!(is_balanced(&arcs(network), &clusters) && [true, removed.is_empty(), added.is_empty()][only]);
        let numbers: Vec<u32> = labels(network).into_iter().map(|cluster| cluster as u32).collect();
        let claim = Claim::new(network.quotient(), network.sizes()).with_clusters(&numbers).multigraph();
        prop_assert_eq!(claim.verify(network.graph()).unwrap(), Verdict::Yes);
    }
}
