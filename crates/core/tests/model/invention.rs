//! Invented quotients keep their promises, down to the least in-degrees.

use fiberlift_core::{
    Connectivity, Error, Expansion, Invention, connected_expansion, undirected_expansion,
};

#[test]
fn every_draw_is_minimal_feasible_and_near_its_in_degree() {
    let mut drawn = 0;
    let in_degrees = [0.0, 0.5, 0.9, 1.0, 1.2, 1.5, 1.8, 2.0, 2.2, 3.0, 11.5];
    let kinds = [None, Some(Connectivity::Weak), Some(Connectivity::Strong)];
    for (clusters, in_degree) in
        [1, 2, 3, 4, 7, 30].iter().flat_map(|&k| in_degrees.map(|d| (k, d)))
    {
        for (connected, is_directed) in kinds.iter().flat_map(|&kind| [(kind, true), (kind, false)])
        {
            let request = Invention { clusters, in_degree, is_directed, connected };
            for seed in 0..4 {
                let (quotient, size) = match request.draw(seed) {
                    Err(Error::NotInventable(reason)) => {
                        assert!(
                            in_degree < 1.8 && reason.contains("takes"),
                            "{request:?}: {reason}"
                        );
                        continue;
                    }
                    other => other.unwrap(),
                };
                assert!(quotient.merged_clusters().is_empty() && size <= 20, "{request:?}");
                let total: u64 = quotient.links().map(|link| link.count).sum();
                let asked = in_degree * clusters as f64;
                assert!(
                    (asked - 0.5..=1.25 * asked + 0.5).contains(&(total as f64)),
                    "{request:?}"
                );
                let sizes = vec![size; clusters];
                let expanded = match connected {
                    Some(kind) => {
                        connected_expansion(&quotient, &sizes, 1, kind, is_directed).err()
                    }
                    None if is_directed => Expansion::new(&quotient, &sizes, 1).err(),
                    None => undirected_expansion(&quotient, &sizes, 1).err(),
                };
                assert_eq!(expanded, None, "{request:?}, seed {seed}");
                drawn += 1;
            }
        }
    }
    assert!(drawn > 1000, "{drawn}");
}
