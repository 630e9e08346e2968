//! Trajectories, snapshots, and what a simulation concludes.

use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use fiberlift_core::{Control, EdgeList};
use fiberlift_dynamics::{Initial, Model, SimulateOptions, Trouble, Verdict, simulate};

use crate::known_answers::pecora;
use crate::support::*;

fn settings(time: f64, step: Option<f64>, initial: Initial) -> SimulateOptions {
    let mut options = SimulateOptions::default();
    options.time = Some(time);
    options.step = step;
    options.initial = initial;
    options
}

#[test]
fn both_methods_have_their_accuracy() {
    // The nodes' difference decays at the rate 2, and their mean follows the sine.
    let model = equation("continuous", "cos(t) + sum(x_j - x)");
    let error = |step| {
        let mut options = settings(2.0, step, Initial::Given(vec![1.0, -1.0]));
        options.every = Some(1.0);
        let (time, states) = record(&pair(), &model, &options).1.pop().unwrap();
        (states[0] - time.sin() - (-2.0 * time).exp()).abs()
    };
    assert!(error(None) < 1e-7);
    assert_near(error(Some(0.05)) / error(Some(0.025)), 16.0, 1.0);
}

#[test]
fn snapshots_come_at_the_times_asked_for() {
    let model = equation("continuous", "1");
    for (step, steps) in [(None, None), (Some(0.05), Some(9)), (Some(0.04), None)] {
        let mut options = settings(0.45, step, Initial::Given(vec![0.0; 2]));
        options.every = Some(0.1);
        let (run, snapshots) = record(&pair(), &model, &options);
        let times: Vec<f64> = snapshots.iter().map(|snapshot| snapshot.0).collect();
        assert_eq!(times, [0.0, 0.1, 0.2, 0.3, 0.4, 0.45]);
        assert_eq!(options.snapshot_count(&model), Ok(6));
        snapshots.iter().for_each(|(time, states)| assert_near(states[0], *time, 1e-14));
        assert!(steps.is_none_or(|steps| steps == run.steps));
    }
}

#[test]
fn simulation_confirms_stability_on_both_sides_of_a_threshold() {
    let cases = [
        ("logistic", 0.24, 0.26),
        ("rossler", 0.06, 0.13),
        ("rossler", 2.7, 1.9),
        ("lorenz", 3.2, 4.5),
        ("kuramoto", -0.02, 0.02),
    ];
    for (name, unstable, stable) in cases {
        for (coupling, verdict) in [(unstable, Verdict::Unstable), (stable, Verdict::Stable)] {
            let model = model(name, &[("coupling", coupling)]);
            assert_eq!(analyse(&pair(), &model).verdict, verdict, "{name} {coupling}");
            let run = record(&pair(), &model, &SimulateOptions::default()).0;
            assert_eq!(
                run.clusters[0].synchronized,
                verdict == Verdict::Stable,
                "{name} {coupling}"
            );
        }
    }
}

#[test]
fn one_cluster_of_pecoras_network_breaks_up_alone() {
    let run = record(
        &pecora(),
        &model("optoelectronic", &[("beta", 1.5 * PI)]),
        &SimulateOptions::default(),
    )
    .0;
    let held: Vec<bool> = run.clusters.iter().map(|cluster| cluster.synchronized).collect();
    assert_eq!(held, [true, false, true, true, true]);
    // It splits into the pairs {2, 7} and {3, 9}, or into single nodes.
    assert!(run.found_count > 5);
    for [a, b] in [[0, 7], [3, 5], [4, 9]] {
        assert_eq!(run.found_clusters[a], run.found_clusters[b]);
    }
}

#[test]
fn found_clusters_compare_angles_around_the_circle_and_do_not_chain() {
    let still = Model::parse("angles = ['x']\nequations.x = '0'").unwrap();
    let found = |states: Vec<f64>| {
        let system = directed(&[], &vec![0; states.len()]);
        record(&system, &still, &settings(1.0, None, Initial::Given(states))).0.found_clusters
    };
    assert_eq!(found(vec![0.0, PI - 1e-7, 1.0, PI + 1e-7, 5.0 * TAU - 1e-7]), [0, 1, 2, 1, 0]);
    assert_eq!(found((0..6).map(|node| 6e-6 * f64::from(node)).collect()), [0, 0, 1, 1, 2, 2]);
}

#[test]
fn unbalanced_clusters_are_simulated_too() {
    let system = directed(&[(0, 1), (0, 2), (1, 2)], &[0, 1, 1]);
    let run = record(
        &system,
        &equation("continuous", "1 - x + sum(x_j)"),
        &settings(50.0, None, Initial::Random),
    )
    .0;
    assert_near(run.clusters[1].spread.unwrap(), 2.0, 1e-6);
    assert!(!run.clusters[1].synchronized && !run.clusters[1].is_unclear);
    assert_eq!(run.found_clusters, [0, 1, 2]);
}

#[test]
fn a_long_step_is_told_from_divergence() {
    let trouble = |model: &Model, step| {
        record(&pair(), model, &settings(50.0, step, Initial::Near)).0.trouble
    };
    let strong = model("kuramoto", &[("coupling", 50.0)]);
    assert_eq!(trouble(&strong, Some(0.03)), Some(Trouble::StepTooLong));
    assert_eq!(trouble(&strong, Some(0.01)), None);
    assert!(
        record(&pair(), &strong, &settings(50.0, None, Initial::Near)).0.clusters[0].synchronized
    );
    assert_eq!(trouble(&model("lorenz", &[]), Some(0.5)), Some(Trouble::StepTooLong));
    for step in [None, Some(0.01)] {
        assert_eq!(trouble(&equation("continuous", "1 + x^2"), step), Some(Trouble::Diverges));
    }
}

#[test]
fn threads_change_no_state_and_a_seed_does() {
    let system = paper(13_000);
    let model = equation("continuous", "sum(sin(x_j - x) + tanh(x * x_j))");
    let run = |threads, seed| {
        let mut options = settings(0.1, Some(0.05), Initial::Random);
        options.threads = threads;
        options.seed = seed;
        record(&system, &model, &options)
    };
    assert!(run(1, 0) == run(3, 0));
    assert!(run(1, 0) != run(1, 1));
}

#[test]
fn sums_are_right_across_blocks_tiles_and_uneven_degrees() {
    let mut dice = Dice(4);
    let texts =
        ["sum(sin(x_j - x)) + sum(exp(x_j * x)) + sum(x_j^2)", "sum(sin(x_j - x))", "sum(x_j)"];
    let couplings: [fn(f64, f64) -> f64; 3] = [
        |x, x_j| (x_j - x).sin() + (x_j * x).exp() + x_j * x_j,
        |x, x_j| (x_j - x).sin(),
        |_, x_j| x_j,
    ];
    for (side, is_weighted) in [(55, false), (190, false), (190, true)] {
        let nodes = side * side;
        let edge = |_| (dice.below(nodes) as u32, (dice.below(side) * dice.below(side)) as u32);
        let mut edges: EdgeList = (0..2 * nodes).map(edge).collect();
        if is_weighted {
            edges.weights = edges.sources.iter().map(|_| dice.fraction()).collect();
        }
        let clusters: Vec<u32> = (0..nodes as u32).map(|node| node % 3).collect();
        let states: Vec<f64> = clusters.iter().map(|_| dice.fraction()).collect();
        let system = system(edges.clone(), true, &clusters);
        for (text, coupling) in texts.into_iter().zip(couplings) {
            let mut expected = vec![0.0; nodes];
            for (edge, (&sender, &receiver)) in edges.sources.iter().zip(&edges.targets).enumerate()
            {
                let value = coupling(states[receiver as usize], states[sender as usize]);
                expected[receiver as usize] += edges.weights.get(edge).unwrap_or(&1.0) * value;
            }
            let options = settings(1.0, None, Initial::Given(states.clone()));
            let found = record(&system, &equation("discrete", text), &options).1;
            found[1]
                .1
                .iter()
                .zip(expected)
                .for_each(|(&found, expected)| assert_near(found, expected, 1e-10));
        }
    }
}

#[test]
fn a_run_reports_progress_and_ends_when_told() {
    let cancelled = Err(fiberlift_core::Error::Cancelled.into());
    let lorenz = model("lorenz", &[]);
    let options = SimulateOptions::default();
    let handle = Arc::new(OnceLock::<Control>::new());
    let seen = handle.clone();
    let control = handle.get_or_init(|| {
        Control::watched(move |progress| {
            assert!(progress.done < 30);
            if progress.done >= 20 {
                seen.get().unwrap().cancel();
            }
        })
    });
    assert_eq!(
        simulate(&pair(), &lorenz, &options, control, &mut |_| ControlFlow::Continue(())),
        cancelled
    );
    assert_eq!(
        simulate(&pair(), &lorenz, &options, &Control::default(), &mut |_| ControlFlow::Break(())),
        cancelled
    );
}
