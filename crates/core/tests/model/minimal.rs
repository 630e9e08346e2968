use fiberlift_core::{MadeMinimal, Mode, Quotient};
use proptest::prelude::*;

use crate::support::{Matrices, matrices, parse, quotient_of, seeded};

fn changed(matrices: &Matrices, made: &MadeMinimal) -> Quotient {
    let mut matrices = matrices.clone();
    for change in &made.changes {
        let entry =
            &mut matrices[usize::from(change.edge_type == "second")][change.to][change.from];
        assert_ne!(std::mem::replace(entry, change.count), change.count);
    }
    quotient_of(&matrices)
}

/// Whether so many entries, set to any of a few values, make the quotient minimal.
fn can_do_with(matrices: &mut Matrices, changes: usize) -> bool {
    let size = matrices[0].len();
    quotient_of(matrices).merged_clusters().is_empty()
        || changes > 0
            && (0..size * size).any(|place| {
                [0, 1, 2, 10 * changes as u64].into_iter().any(|value| {
                    let old =
                        std::mem::replace(&mut matrices[0][place / size][place % size], value);
                    let works = can_do_with(matrices, changes - 1);
                    matrices[0][place / size][place % size] = old;
                    works
                })
            })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn small_quotients_get_the_fewest_changes(mut matrices in matrices(4, 1)) {
        let made = quotient_of(&matrices).make_minimal(None, Mode::Directed, false).unwrap().unwrap();
        prop_assert!(made.proved_fewest && changed(&matrices, &made).merged_clusters().is_empty());
        prop_assert!(made.changes.is_empty() || !can_do_with(&mut matrices, made.changes.len() - 1));
        prop_assert!(made.changes.iter().all(|change| change.count <= 2));
    }

    #[test]
    fn changes_keep_the_sizes_feasible(mut matrices in matrices(5, 1), mode in prop::sample::select(vec![Mode::Directed, Mode::Undirected, Mode::Orbits]), size in 5..8u64) {
        for matrix in matrices.iter_mut().filter(|_| mode == Mode::Undirected) {
            (0..matrix.len()).for_each(|row| (0..row).for_each(|column| matrix[row][column] = matrix[column][row]));
        }
        let quotient = quotient_of(&matrices);
        let sizes = quotient.grow_sizes(&vec![size; quotient.cluster_count()], mode).unwrap().sizes;
        let within = changed(&matrices, &quotient.make_minimal(Some(&sizes), mode, true).unwrap().unwrap());
        prop_assert!(within.merged_clusters().is_empty() && within.violations(&sizes, mode).unwrap().is_empty());
        prop_assert!((0..sizes.len()).all(|cluster| within.in_degree(cluster) >= quotient.in_degree(cluster)));
        let free = changed(&matrices, &quotient.make_minimal(None, mode, false).unwrap().unwrap());
        prop_assert!(free.merged_clusters().is_empty() && free.minimal_sizes(mode).is_ok());
    }
}

#[test]
fn two_lone_nodes_cannot_be_told_apart_without_direction() {
    assert_eq!(parse("0 1; 1 0").make_minimal(Some(&[1, 1]), Mode::Undirected, false), Ok(None));
}

#[test]
fn many_equal_clusters_get_one_small_change_each() {
    let made = Quotient::builder(5000).build().unwrap().make_minimal(None, Mode::Directed, false);
    let made = made.unwrap().unwrap();
    assert!(made.proved_fewest && made.changes.len() == 4999);
    assert!(made.changes.iter().all(|change| change.count == 1));
}

#[test]
fn a_search_that_is_cut_short_claims_no_proof() {
    // Each of thirty rings needs a change, but only trying all sets would show it.
    let mut rings = Quotient::builder(90);
    (0..90).for_each(|to| _ = rings.link(to / 3 * 3 + (to + 1) % 3, to, 1, ""));
    let made = rings.build().unwrap().make_minimal(None, Mode::Directed, false).unwrap().unwrap();
    assert_eq!((made.changes.len(), made.proved_fewest), (30, false));
}
