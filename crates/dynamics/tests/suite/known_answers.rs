//! Closed forms and published results.

use std::f64::consts::{LN_2, PI, TAU};

use fiberlift_core::{Control, EdgeList};
use fiberlift_dynamics::{BuiltIn, Model, StableRange, Sweep, System, Verdict, stability, sweep};

use crate::support::*;

fn ranges(
    system: &System,
    model: &Model,
    between: [f64; 2],
    points: usize,
    time: f64,
) -> Vec<[f64; 2]> {
    let values = Sweep::new("coupling", between[0], between[1], points).unwrap();
    let swept = sweep(system, model, &values, &options(Some(time), None), &Control::default());
    swept.unwrap().stable_ranges.iter().map(|range| [range.from, range.to]).collect()
}

#[test]
fn logistic_maps_follow_the_laplacians_eigenvalues() {
    // A ring of five is balanced. A path of four is one cluster only for Laplacian coupling.
    let of_ring = [1.0, 2.0].map(|mode| 2.0 - 2.0 * (TAU * mode / 5.0).cos());
    let of_path = [1.0, 2.0, 3.0].map(|mode| 2.0 - 2.0 * (PI * mode / 4.0).cos());
    let path = undirected(&[(0, 1), (1, 2), (2, 3)], &[0; 4]);
    for (system, eigenvalues) in [(undirected(&ring(5), &[0; 5]), &of_ring[..]), (path, &of_path)] {
        for coupling in [0.05, 0.3, 0.41, 0.7] {
            let largest =
                eigenvalues.iter().map(|value| (1.0 - coupling * value).abs()).fold(0.0, f64::max);
            let found = analyse(&system, &model("logistic", &[("coupling", coupling)]));
            assert_near(found.exponent.unwrap(), LN_2 + largest.ln(), 0.002);
        }
    }
}

#[test]
fn kuramoto_on_a_directed_ring_has_its_closed_form() {
    let expected = -(0.3_f64.cos()) * (1.0 - (TAU / 5.0).cos());
    let system = directed(&ring(5), &[0; 5]);
    for step in [None, Some(0.1)] {
        let model = model("kuramoto", &[("lag", 0.3)]);
        let found = stability(&system, &model, &options(None, step), &Control::default()).unwrap();
        assert_near(found.exponent.unwrap(), expected, 2e-4);
        assert_eq!(found.verdict, Verdict::Stable);
    }
}

#[test]
fn a_sum_divided_by_the_degree_gives_the_normalised_laplacian() {
    // That of a path of four has the eigenvalues 0, 1/2, 3/2 and 2.
    let path = undirected(&[(0, 1), (1, 2), (2, 3)], &[0; 4]);
    for right_side in ["1 + sum(sin(x_j - x)) / sum(1)", "sum(x_j) / sum(1) - x"] {
        let found = analyse(&path, &equation("continuous", right_side));
        assert_near(found.exponent.unwrap(), -0.5, found.error.unwrap());
        assert!(found.error.unwrap() < 0.005);
    }
}

#[test]
fn a_large_network_has_the_exponent_of_its_copies() {
    // Separate pairs under x ← 0.3 x + 0.2 x_j, whose differences from each other halve each time.
    let edges: Vec<_> = (0..17_000).map(|pair| (pair, 33_999 - pair)).collect();
    let system = undirected(&edges, &[0; 34_000]);
    let model = equation("discrete", "0.3 * x + 0.2 * sum(x_j)");
    let found = stability(&system, &model, &options(Some(40.0), None), &Control::default());
    assert_near(found.unwrap().exponent.unwrap(), -LN_2, 1e-9);
}

#[test]
fn uncoupled_nodes_have_sprotts_exponents() {
    let lorenz = model("lorenz", &[("coupling", 0.0)]);
    let rossler = model("rossler", &[("coupling", 0.0), ("c", 5.7)]);
    for (model, time, expected) in [(lorenz, 1500.0, 0.9056), (rossler, 10_000.0, 0.0714)] {
        let found =
            stability(&pair(), &model, &options(Some(time), None), &Control::default()).unwrap();
        assert_near(found.exponent.unwrap(), expected, found.error.unwrap());
        assert!(found.error.unwrap() < 0.1 * expected, "{found:?}");
    }
}

/// Chaos leaves Rössler's lower thresholds uncertain by 6% in so short a run.
#[test]
fn two_nodes_have_roughly_the_known_thresholds() {
    compare_thresholds(1.0, 0.08);
}

#[test]
#[ignore = "`cargo xtask slow` runs it"]
fn two_nodes_have_the_known_thresholds() {
    compare_thresholds(25.0, 0.03);
}

fn compare_thresholds(length: f64, tolerance: f64) {
    let recoupled = |name: &str, changes: &[(&str, &str)]| {
        let text = BuiltIn::named(name).unwrap().text.to_string();
        Model::parse(&changes.iter().fold(text, |text, (old, new)| text.replace(old, new))).unwrap()
    };
    let beta = ("2.6666666666666665", "2");
    let into_y = [(" + coupling * sum(x_j - x)", ""), ("a * y", "a * y + coupling * sum(y_j - y)")];
    // Each row has the sweep and the stable range, both in twice the coupling.
    let cases = [
        (recoupled("rossler", &[]), 20_000.0, [0.1, 0.3], [0.183, 0.3]),
        (recoupled("rossler", &[]), 10_000.0, [4.0, 5.4], [4.0, 4.614]),
        (recoupled("rossler", &into_y), 20_000.0, [0.1, 0.3], [0.155, 0.3]),
        (recoupled("lorenz", &[beta]), 1000.0, [6.0, 9.0], [7.31, 9.0]),
        (recoupled("lorenz", &[beta, ("x_j - x", "y_j - y")]), 1000.0, [3.0, 27.0], [4.12, 22.5]),
        (recoupled("lorenz", &[]), 1000.0, [6.0, 9.0], [7.84, 9.0]),
        (recoupled("hindmarsh-rose", &[]), 20_000.0, [0.8, 1.2], [0.94, 1.2]),
    ];
    for (model, time, between, expected) in cases {
        let points = if between[1] > 10.0 { 3 } else { 2 };
        let found = ranges(&pair(), &model, between.map(|end| end / 2.0), points, length * time);
        assert_eq!(found.len(), 1, "{expected:?}: {found:?}");
        for (found, expected) in found[0].into_iter().zip(expected) {
            assert_near(2.0 * found, expected, tolerance * expected);
        }
    }
}

#[test]
fn ends_are_refined_in_either_direction() {
    // Two logistic maps are stable where |1 − 2g| < 1/2.
    for between in [[0.0, 0.9], [0.9, 0.0]] {
        let found = ranges(&pair(), &model("logistic", &[]), between, 4, 3000.0);
        assert_eq!(found.len(), 1);
        assert_near(found[0][0], 0.25, 0.002);
        assert_near(found[0][1], 0.75, 0.002);
    }
    // Here the exponent is 0 up to a coupling of 0.37.
    let plateau = "parameters.coupling = 0\nequations.x = 'max(0, coupling - 0.37) * sum(x_j - x)'";
    let found = ranges(&pair(), &Model::parse(plateau).unwrap(), [0.0, 1.0], 2, 1000.0);
    assert_near(found[0][0], 0.37, 0.025);
}

/// Pecora, Sorrentino, Hagerstrom, Murphy and Roy (2014).
pub fn pecora() -> System {
    let missing = [(1, 5), (2, 7), (3, 9), (5, 11), (8, 10), (10, 11)];
    let pairs = (1..=11).flat_map(|low| (low + 1..=11).map(move |high| (low, high)));
    let edges: Vec<_> =
        pairs.filter(|pair| !missing.contains(pair)).map(|(a, b)| (a - 1, b - 1)).collect();
    undirected(&edges, &[0, 1, 1, 2, 3, 2, 1, 0, 1, 3, 4])
}

#[test]
fn pecoras_experiment_has_its_groups_and_exponents() {
    let table = [
        (-0.5, [0.13, 0.37, -0.09]),
        (0.0, [-0.20, 0.05, -0.64]),
        (0.72, [-0.53, -0.55, -3.23]),
        (1.5, [-0.28, 0.16, -0.44]),
        (2.0, [0.24, 0.46, 0.04]),
    ];
    for (beta, expected) in table {
        let model = model("optoelectronic", &[("beta", beta * PI)]);
        let found =
            stability(&pecora(), &model, &options(Some(50_000.0), None), &Control::default())
                .unwrap();
        let groups: Vec<usize> = found.clusters.iter().map(|cluster| cluster.group).collect();
        assert_eq!(groups, [0, 1, 2, 0, 3]);
        assert_eq!(found.clusters[4].verdict, Verdict::Single);
        for (cluster, expected) in found.clusters.iter().zip(expected) {
            assert_near(cluster.exponent.unwrap(), expected, 0.025);
        }
    }
}

/// Bayani and others (2024).
#[test]
fn bayanis_clusters_synchronise_in_order() {
    let clusters = [0, 0, 0, 1, 1, 1, 2, 2, 2, 2];
    let pairs = || (0..10).flat_map(|low| (low + 1..10).map(move |high| (low, high)));
    let mut edges: EdgeList = pairs().collect();
    edges.weights =
        pairs().map(|(low, _)| [0.1, 0.529, 1.029][clusters[low as usize] as usize]).collect();
    let system = system(edges, false, &clusters);
    let values = [0.3, 1.5, 4.0, 9.0];
    for (negative, coupling) in values.into_iter().enumerate() {
        let found = analyse(&system, &model("lorenz", &[("beta", 2.0), ("coupling", coupling)]));
        let signs: Vec<bool> =
            found.clusters.iter().map(|cluster| cluster.exponent.unwrap() < 0.0).collect();
        assert_eq!(signs, [negative > 2, negative > 1, negative > 0], "{coupling}: {found:?}");
        assert_eq!(
            found.merged,
            if negative == 3 {
                vec![vec![0, 1, 2]]
            } else if negative == 2 {
                vec![vec![1, 2]]
            } else {
                vec![]
            }
        );
    }

    let along = Sweep::new("coupling", 0.3, 9.0, 8).unwrap();
    let lorenz = model("lorenz", &[("beta", 2.0)]);
    let swept = sweep(&system, &lorenz, &along, &Default::default(), &Control::default());
    let swept = swept.unwrap();
    let onsets = |ranges: &[StableRange]| {
        [0, 1, 2].map(|cluster| ranges.iter().find(|own| own.cluster == cluster).unwrap().from)
    };
    let [first, second, third] = onsets(&swept.own_ranges);
    assert!(third < second && second < first, "{:?}", swept.own_ranges);
    assert_eq!(onsets(&swept.stable_ranges), [first; 3]);
}
