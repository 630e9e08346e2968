use std::collections::BTreeSet;

use fiberlift_core::{
    AllExpansions, Control, Edges, Error, Expansion, Graph, Mode, Network, Noisy, OrbitExpansion,
    Quotient, Rewiring, SourceRule, Split, Violation, Weighted, even_expansion,
};
use fiberlift_core::{
    Connectivity, connected_expansion, fit_sizes, scale_sizes, undirected_expansion,
};

use crate::support::{arcs, parse, weights, with_totals};

const PAPER: &str = "0 3 2; 2 0 1; 0 1 0";

#[test]
fn minimal_sizes_edges_and_counts() {
    for (matrix, sizes, edges, count) in [
        ("0 0 0; 1 2 0; 0 1 0", &[1, 3, 1][..], 10, 3),
        (PAPER, &[2, 3, 2], 21, 72),
        ("0 0 0; 1 0 0; 0 0 2", &[1, 1, 3], 7, 1),
        ("2", &[3], 6, 1),
    ] {
        let quotient = parse(matrix);
        assert_eq!(quotient.minimal_sizes(Mode::Directed).unwrap().sizes, sizes);
        assert_eq!(quotient.totals(sizes, Mode::Directed).unwrap().1, edges);
        assert_eq!(quotient.count_expansions(sizes).unwrap().exact, Some(count.to_string()));
        let all: Vec<_> = AllExpansions::new(&quotient, sizes)
            .unwrap()
            .iter()
            .map(|network| arcs(&network))
            .collect();
        assert_eq!((all.len(), BTreeSet::from_iter(&all).len()), (count, count));
    }
}

#[test]
fn the_papers_given_sizes() {
    let quotient = parse(PAPER);
    assert_eq!(Expansion::new(&quotient, &[10; 3], 1).unwrap().edge_count(), 90);
    let count = quotient.count_expansions(&[10; 3]).unwrap();
    assert!((count.log10 - 73.856).abs() < 0.0005);
    // (C(10,3) C(10,2) C(10,2) C(10,1) C(10,1))^10 is 243^10 times 10^50.
    assert_eq!(count.exact, Some(format!("{}{}", 243u128.pow(10), "0".repeat(50))));
}

#[test]
fn counts_are_exact_up_to_a_thousand_digits() {
    let count = |receivers| parse("0 0; 1 0").count_expansions(&[10, receivers]).unwrap();
    assert_eq!(count(999).exact.unwrap().len(), 1000);
    assert_eq!(count(1000).exact, None);
    assert!((count(10u64.pow(15)).log10 / 1e15 - 1.0).abs() < 1e-12);
}

#[test]
fn a_ring_of_three_clusters_is_not_minimal() {
    assert_eq!(parse("0 0 1; 1 0 0; 0 1 0").merged_clusters(), [[0, 1, 2]]);
    assert!(parse(PAPER).merged_clusters().is_empty());
}

#[test]
fn a_violation_names_the_entry_and_the_least_size() {
    let violations = parse("1 4; 0 2").violations(&[1, 9], Mode::Directed).unwrap();
    assert!(
        matches!(&violations[..], [Violation::TooSmall { cluster, size: 1, least: 2, receiver, count: 1, .. }] if cluster == "1" && receiver == "1")
    );
}

#[test]
fn sizes_scale_fit_and_grow_with_checked_arithmetic() {
    assert_eq!(scale_sizes(&[2, 3], 5).unwrap(), [10, 15]);
    assert_eq!(fit_sizes(&[2, 3, 5], 1000).unwrap(), [200, 300, 500]);
    assert_eq!(fit_sizes(&[1, 1, 1000], 5).unwrap(), [1, 1, 3]);
    assert!(
        (3..200).all(|nodes| fit_sizes(&[7, 11, 13], nodes).unwrap().iter().sum::<u64>() == nodes)
    );
    assert_eq!(parse(PAPER).grow_sizes(&[1, 9, 1], Mode::Directed).unwrap().sizes, [2, 9, 2]);
    assert!(matches!(scale_sizes(&[2, 3], u64::MAX), Err(Error::TooLarge { .. })));
    assert!(matches!(
        parse("9").totals(&[10u64.pow(18)], Mode::Directed),
        Err(Error::TooLarge { .. })
    ));
    assert!(matches!(fit_sizes(&[1, 1, 1], 2), Err(Error::TooFewNodes { .. })));
}

#[test]
fn invalid_quotients_cannot_be_built() {
    assert!(matches!(Quotient::from_matrix::<[u64; 0]>(&[]), Err(Error::Empty(_))));
    assert!(matches!(Quotient::from_matrix(&[[1, 2]]), Err(Error::NotSquare { .. })));
    assert!(matches!(Quotient::from_matrix(&[[u64::MAX]]), Err(Error::TooLarge { .. })));
    let mut stray = Quotient::builder(1);
    stray.link(0, 1, 1, "");
    assert!(matches!(stray.build(), Err(Error::OutOfRange { .. })));
    let mut twins = Quotient::builder(2);
    twins.names(vec!["a".into(), "a".into()]);
    assert!(matches!(twins.build(), Err(Error::DuplicateName(_))));
}

#[test]
fn extreme_nodes_are_drawn_alone() {
    let mut edges = Edges::default();
    for (count, pool) in [(3, 10u64.pow(9)), (3, 10u64.pow(17)), (99_999, 100_000)] {
        let quotient = Quotient::from_matrix(&[[0, 0], [count, 0]]).unwrap();
        Expansion::new(&quotient, &[pool, 1], 1).unwrap().edges(pool..pool + 1, &mut edges);
        let sources = edges.sources();
        assert!(sources.len() as u64 == count && sources.is_sorted_by(|a, b| a < b));
        assert!((pool / 1000..pool).contains(sources.last().unwrap()));
    }
}

/// A seed must give the same network in every later version, so these numbers never change.
#[test]
fn digests_pin_what_a_seed_gives() {
    let (paper, wide, even) = (parse(PAPER), parse("9 40; 300 0"), parse("2 1; 2 30"));
    let mut typed = Quotient::builder(1);
    typed.link(0, 0, 2, "+").link(0, 0, 3, "-");
    let connected = |matrix, sizes: &[u64], kind, directed| {
        digest(&connected_expansion(&parse(matrix), sizes, 7, kind, directed).unwrap())
    };
    let digests = [
        digest(&Expansion::new(&paper, &[10; 3], 0).unwrap()),
        digest(&Expansion::new(&paper, &[10; 3], u64::MAX).unwrap()),
        digest(&Expansion::new(&wide, &[3000, 50], 7).unwrap()),
        digest(&Expansion::new(&typed.build().unwrap(), &[20], 7).unwrap()),
        digest(&OrbitExpansion::directed(&paper, &[12; 3], 7).unwrap()),
        digest(&OrbitExpansion::undirected(&even, &[80, 40], 7).unwrap()),
        digest(&undirected_expansion(&even, &[80, 40], 7).unwrap()),
        connected("1", &[500], Connectivity::Strong, true),
        connected("0 0; 2 0", &[200, 200], Connectivity::Weak, true),
        connected("2", &[500], Connectivity::Weak, false),
    ];
    assert_eq!(
        digests,
        [
            8818522152424747447,
            9199725682598519565,
            11864260647027690021,
            4848434471837563458,
            17604871041648324391,
            11670460149169202749,
            14587347499414532057,
            10594745684385808267,
            5471318153164654529,
            4176630341415725219
        ]
    );
}

/// The same for weights and noise.
#[test]
fn digests_pin_weights_and_noise() {
    fn digest(network: &dyn Network) -> u64 {
        let edges = arcs(network).into_iter().zip(weights(network));
        fold_words(edges.flat_map(|((source, target, kind), weight)| {
            [source, target, kind as u64, weight.to_bits().rotate_left(32)]
        }))
    }
    let mut typed = Quotient::builder(2);
    typed.link(0, 0, 2, "+").link(0, 0, 3, "-").link(0, 1, 20, "+");
    let (typed, even) = (with_totals(&typed.build().unwrap()), parse("2 1; 2 30"));
    let plain = Expansion::new(&typed, &[300, 50], 7).unwrap();
    let weighted = Weighted::new(&plain, Split::Random, 7).unwrap();
    let undirected = undirected_expansion(&even, &[80, 40], 7).unwrap();
    let noisy =
        |network: &dyn Network| digest(&Noisy::new(network, 0.1, Split::Random, 7).unwrap());
    assert_eq!(
        [digest(&weighted), noisy(&plain), noisy(&weighted), noisy(&undirected)],
        [3375930289878495038, 15556004969383353756, 9777606610637517092, 10385452917071773307]
    );
}

/// The same for out-degrees and rewiring.
#[test]
fn digests_pin_out_degrees_and_rewiring() {
    let (wide, even, control) = (parse("9 40; 150 0"), parse("2 1; 2 30"), Control::default());
    let plain = Expansion::new(&wide, &[300, 50], 7).unwrap();
    let hubs = |exponent| digest(&plain.clone().with_power_law(exponent).unwrap());
    let rewired = |rewiring: Rewiring| {
        digest(&rewiring.draw(7, 2, &control).unwrap().graph.color(SourceRule::Merged, 1))
    };
    let directed = Graph::from_network(&plain).unwrap();
    let undirected =
        Graph::from_network(&undirected_expansion(&even, &[80, 40], 7).unwrap()).unwrap();
    let digests = [
        hubs(2.0),
        hubs(2.5),
        digest(&even_expansion(&wide, &[300, 50], 7, 2, &control).unwrap()),
        rewired(Rewiring::keeping_degrees(&directed)),
        rewired(Rewiring::keeping_colors(&directed, &Default::default(), 1).unwrap()),
        rewired(Rewiring::keeping_colors(&undirected, &Default::default(), 1).unwrap()),
    ];
    assert_eq!(
        digests,
        [
            11701509337536884045,
            2416454393914512130,
            8908309501092091573,
            3996787511769588249,
            12991495371577868049,
            13527426622127442011
        ]
    );
}

fn digest(network: &dyn Network) -> u64 {
    fold_words(
        arcs(network).into_iter().flat_map(|(source, target, kind)| [source, target, kind as u64]),
    )
}

pub fn fold_words(words: impl Iterator<Item = u64>) -> u64 {
    words.fold(0xCBF2_9CE4_8422_2325, |digest, word| (digest ^ word).wrapping_mul(0x100_0000_01B3))
}
