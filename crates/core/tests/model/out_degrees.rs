use std::collections::BTreeSet;

use fiberlift_core::{Control, Expansion, Mode, Network, even_expansion};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{arcs, assert_expansion, matrices, parse, quotient_of, seeded};

fn out_degrees(network: &dyn Network) -> Vec<u64> {
    let mut degrees = vec![0; network.node_count() as usize];
    arcs(network).iter().for_each(|arc| degrees[arc.0 as usize] += 1);
    degrees
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_colouring_stays_exact(matrices in matrices(4, 5), wishes in vec(1..9u64, 4), exponent in prop_oneof![Just(2.0), 1.001..5.0], seed: u64) {
        let quotient = quotient_of(&matrices);
        let sizes = quotient.grow_sizes(&wishes[..quotient.cluster_count()], Mode::Directed).unwrap().sizes;
        assert_expansion(&Expansion::new(&quotient, &sizes, seed).unwrap().with_power_law(exponent).unwrap(), &matrices, &sizes);
        let even = even_expansion(&quotient, &sizes, seed, 2, &Control::default()).unwrap();
        assert_expansion(&even, &matrices, &sizes);
        let mut degrees = out_degrees(&even).into_iter();
        for &size in &sizes {
            let seen: BTreeSet<u64> = degrees.by_ref().take(size as usize).collect();
            prop_assert!(seen.last().unwrap() - seen.first().unwrap() <= 1);
        }
    }
}

#[test]
fn an_even_expansion_is_no_lattice() {
    let even = even_expansion(&parse("6"), &[3000], 1, 1, &Control::default()).unwrap();
    let arcs = arcs(&even);
    let parents = |node: u64| arcs[6 * node as usize..][..6].iter().map(|arc| arc.0);
    // In a lattice most parents of parents are parents; by chance, about 6^3 in all are.
    let shortcuts = arcs
        .iter()
        .map(|arc| parents(arc.0).filter(|&far| parents(arc.1).any(|near| near == far)).count());
    let shortcuts: usize = shortcuts.sum();
    assert!((120..260).contains(&shortcuts), "{shortcuts}");
}

#[test]
fn the_tail_has_the_exponent() {
    let quotient = parse("5");
    for exponent in [1.8, 2.0, 2.5, 3.0] {
        let expansion =
            Expansion::new(&quotient, &[200_000], 1).unwrap().with_power_law(exponent).unwrap();
        // Hill's estimate, from where the counts' own spread no longer matters.
        let tail: Vec<f64> = out_degrees(&expansion)
            .into_iter()
            .filter(|&degree| degree >= 30)
            .map(|degree| (degree as f64 / 29.5).ln())
            .collect();
        let estimate = 1.0 + tail.len() as f64 / tail.iter().sum::<f64>();
        assert!((estimate - exponent).abs() < 0.15, "{estimate} for {exponent}");
    }
}

#[test]
fn steep_and_dense_subsets_end() {
    for exponent in [1.0001, 1.5, 1e9] {
        let quotient = parse("0 0; 3000 0");
        let expansion =
            Expansion::new(&quotient, &[3001, 2], 1).unwrap().with_power_law(exponent).unwrap();
        assert_eq!(BTreeSet::from_iter(arcs(&expansion)).len(), 6000);
    }
}
