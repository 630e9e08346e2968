//! A shuffled expansion is the same network, renamed, and its names give nothing away.

use std::collections::BTreeMap;

use fiberlift_core::{
    Edges, Expansion, Member, Network, Noisy, OrbitExpansion, Shuffled, Split, Weighted,
    undirected_expansion,
};

use crate::known_answers::fold_words;
use crate::support::{labels, parse, quotient_of, with_totals};

/// A member's rank is that before the shuffling, which gives its old number back.
fn old_numbers(network: &dyn Network) -> Vec<u64> {
    let first = |cluster: usize| network.sizes()[..cluster].iter().sum::<u64>();
    let old = |Member { cluster, rank }| first(cluster) + rank;
    (0..network.node_count()).map(|node| old(network.member(node))).collect()
}

/// Target, source, type and the bits of the weight, read in uneven pieces.
fn rows(network: &dyn Network) -> Vec<(u64, u64, usize, u64)> {
    let (mut rows, mut edges) = (Vec::new(), Edges::default());
    for first in (0..network.node_count()).step_by(9973) {
        assert_eq!(network.edges_before(first), rows.len() as u64);
        network.edges(first..first + 9973, &mut edges);
        let row = |edge: fiberlift_core::Edge| {
            (edge.target, edge.source, edge.kind, edge.weight().to_bits())
        };
        rows.extend(edges.iter().map(row));
    }
    assert!(rows.is_sorted_by_key(|row| (row.0, row.1, row.2)));
    rows
}

fn assert_renamed(network: &dyn Network) {
    let shuffled = Shuffled::new(network, 5, 2);
    let old = old_numbers(&shuffled);
    let mut renamed = rows(&shuffled);
    renamed.iter_mut().for_each(|row| (row.0, row.1) = (old[row.0 as usize], old[row.1 as usize]));
    renamed.sort_unstable();
    assert!(renamed == rows(network));
}

#[test]
fn every_kind_of_expansion_is_only_renamed() {
    let typed = with_totals(&quotient_of(&vec![vec![vec![1, 2], vec![0, 3]], vec![vec![2, 1]; 2]]));
    // The larger one has two blocks, and a last lap that is not whole.
    for sizes in [[8, 9], [70_001, 90_100]] {
        let plain = Expansion::new(&typed, &sizes, 1).unwrap();
        let weighted = Weighted::new(&plain, Split::Random, 1).unwrap();
        assert_renamed(&Noisy::new(&weighted, 0.1, Split::Random, 1).unwrap());
    }
    let cubic = parse("2 1; 1 1");
    assert_renamed(&Expansion::new(&cubic, &[400_003, 300_000], 1).unwrap());
    assert_renamed(&Expansion::new(&cubic, &[50, 50], 1).unwrap().with_power_law(2.0).unwrap());
    assert_renamed(&OrbitExpansion::undirected(&cubic, &[50, 50], 1).unwrap());
    assert_renamed(&undirected_expansion(&cubic, &[50, 50], 1).unwrap());
    assert_renamed(&Expansion::new(&parse("0"), &[1], 1).unwrap());
}

#[test]
fn all_renamings_of_a_small_network_are_equally_likely() {
    let quotient = parse("1");
    let expansion = Expansion::new(&quotient, &[4], 1).unwrap();
    let mut counts = BTreeMap::new();
    for seed in 0..12_000 {
        *counts.entry(old_numbers(&Shuffled::new(&expansion, seed, 1))).or_insert(0.0) += 1.0;
    }
    let chi_squared: f64 = counts.values().map(|count: &f64| (count - 500.0).powi(2) / 500.0).sum();
    // With 23 degrees of freedom, chance exceeds 50 once in a thousand.
    assert!(counts.len() == 24 && chi_squared < 50.0, "{chi_squared}");
}

#[test]
fn neither_a_number_nor_its_neighbours_give_a_cluster_away() {
    let quotient = parse("0 30; 20 0");
    let expansion = Expansion::new(&quotient, &[131_072, 131_072], 1).unwrap();
    let clusters = labels(&Shuffled::new(&expansion, 1, 1));
    for stretch in clusters.chunks(4096) {
        assert!(stretch.iter().sum::<usize>().abs_diff(2048) < 160);
    }
    // There are eight blocks, so the last distance leads to the same place in the next.
    for distance in [1, 2, 128, 32_768] {
        let alike = clusters.iter().zip(&clusters[distance..]).filter(|(a, b)| a == b).count();
        assert!((2 * alike).abs_diff(clusters.len() - distance) < 2500, "{distance}: {alike}");
    }
}

#[test]
fn any_nodes_of_a_huge_network_are_at_hand() {
    let quotient = parse("0 3; 2 0");
    let expansion = Expansion::new(&quotient, &[10u64.pow(15); 2], 1).unwrap();
    let shuffled = Shuffled::new(&expansion, 1, 2);
    let mut edges = Edges::default();
    let last = shuffled.node_count() - 100..shuffled.node_count();
    shuffled.edges(last.clone(), &mut edges);
    assert_eq!(shuffled.edges_before(last.start), 5 * 10u64.pow(15) - edges.sources().len() as u64);
    let cluster = |node| shuffled.member(node).cluster;
    assert!(edges.iter().all(|edge| cluster(edge.source) != cluster(edge.target)));
}

#[test]
fn digests_pin_the_renaming_of_one_block_and_of_many() {
    let quotient = parse("1 2; 3 0");
    let digests = [[30, 20], [700_001, 300_000], [1 << 36, 1 << 35]].map(|sizes| {
        let expansion = Expansion::new(&quotient, &sizes, 7).unwrap();
        let shuffled = Shuffled::new(&expansion, 7, 2);
        let nodes = (0..50).map(|step| shuffled.node_count() / 50 * step);
        let members = nodes.map(|node| shuffled.member(node));
        fold_words(members.flat_map(|Member { cluster, rank }| [cluster as u64, rank]))
    });
    assert_eq!(digests, [14513286445779278294, 5981051208256777017, 3890968307340544913]);
}
