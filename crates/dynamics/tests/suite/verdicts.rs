//! Each verdict, each refusal, and the traps of measuring an exponent.

use fiberlift_core::{Control, EdgeList, Mode, Quotient};
use fiberlift_dynamics::Verdict::{AtRisk, Diverges, Single, Stable, Undecided, Unstable};
use fiberlift_dynamics::{
    BuiltIn, Error, Model, Sweep, System, Trouble, Values, stability, stand_in_sizes, sweep,
};

use crate::support::*;

fn refusal(system: &System, model: &Model) -> String {
    stability(system, model, &options(None, None), &Control::default()).unwrap_err().to_string()
}

fn typed_pair(name: &str) -> System {
    let mut edges: EdgeList = [(0, 1), (1, 0)].into_iter().collect();
    edges.types = vec![name.into()];
    edges.kinds = vec![0, 0];
    system(edges, true, &[0, 0])
}

#[test]
fn what_is_upstream_puts_a_cluster_at_risk() {
    // Nodes 0 and 1 are free. 2 hears both, and 3 and 4 hear 2. 5 and 6 hear only each other.
    let system =
        directed(&[(0, 2), (1, 2), (2, 3), (2, 4), (5, 6), (6, 5)], &[0, 0, 1, 2, 2, 3, 3]);
    let found = analyse(&system, &model("logistic", &[("coupling", 0.45)]));
    assert_eq!(verdicts(&found), [Unstable, Single, AtRisk, Stable]);
    assert_eq!(found.verdict, Unstable);
    assert_eq!(found.exponent, found.clusters[0].exponent);
}

#[test]
fn neutral_offsets_are_undecided_even_if_they_grow_like_time() {
    let shear = Model::parse("[equations]\nx = 'y'\ny = '0'").unwrap();
    for model in [shear, model("kuramoto", &[("coupling", 0.0)])] {
        assert_eq!(analyse(&pair(), &model).verdict, Undecided);
    }
}

#[test]
fn offsets_that_vanish_outright_are_stable() {
    let found = analyse(&pair(), &model("logistic", &[("coupling", 0.5)]));
    assert_eq!(found.verdict, Stable);
    assert!((-300.0..-20.0).contains(&found.exponent.unwrap()));
}

#[test]
fn divergence_is_reported_with_any_kind_of_step() {
    let flows = ["x^2 + 1", "x + 1", "log(x) - 1"].map(|text| equation("continuous", text));
    for model in flows.iter().chain([&model("rossler", &[("a", 0.6)])]) {
        for step in [None, Some(0.01)] {
            let found =
                stability(&pair(), model, &options(None, step), &Control::default()).unwrap();
            assert_eq!((found.verdict, found.exponent), (Diverges, None));
        }
    }
    assert_eq!(analyse(&pair(), &model("logistic", &[("r", 4.5)])).verdict, Diverges);
}

#[test]
fn a_long_step_never_passes_for_instability() {
    // The exponent is −100, so Runge-Kutta is unstable for steps above 0.02785.
    let model = model("kuramoto", &[("coupling", 50.0)]);
    let run = |step| {
        stability(&pair(), &model, &options(Some(100.0), step), &Control::default()).unwrap()
    };
    assert_near(run(None).exponent.unwrap(), -100.0, 0.2);
    assert_near(run(Some(0.002)).exponent.unwrap(), -100.0, 0.01);
    for step in [0.02, 0.0278, 0.0279, 0.03, 0.1, 5.0] {
        let found = run(Some(step));
        assert_eq!((found.verdict, found.trouble), (Undecided, Some(Trouble::StepTooLong)));
    }
    // Here it is the trajectory that the step throws off.
    let lorenz = Model::built_in("lorenz").unwrap();
    let found = stability(&pair(), &lorenz, &options(Some(50.0), Some(0.5)), &Control::default());
    assert_eq!(found.unwrap().trouble, Some(Trouble::StepTooLong));
}

#[test]
fn a_hub_does_not_pass_for_instability() {
    // A star's Laplacian has the eigenvalues 0, 1 and its number of nodes.
    let edges: Vec<_> = (1..300).map(|leaf| (0, leaf)).collect();
    let star = undirected(&edges, &[0; 300]);
    let found =
        stability(&star, &model("kuramoto", &[]), &options(Some(20.0), None), &Control::default());
    assert_near(found.unwrap().exponent.unwrap(), -1.0, 1e-3);
}

#[test]
fn equations_without_a_derivative_or_too_stiff_say_so() {
    let root = equation("continuous", "sum(sqrt(abs(x_j - x)) + (x_j - x)^0.3) - x");
    assert_eq!(analyse(&pair(), &root).trouble, Some(Trouble::NoDerivative));
    let stiff = equation("continuous", "1e9 * (sin(t) - x)");
    assert_eq!(analyse(&pair(), &stiff).trouble, Some(Trouble::TooStiff));
    // The root of an empty sum is no such case.
    let sources = directed(&[(0, 2), (1, 3)], &[0, 0, 1, 1]);
    assert_eq!(
        analyse(&sources, &equation("continuous", "1 - x + sqrt(sum(x_j))")).verdict,
        Stable
    );
}

#[test]
fn clusters_that_synchronise_with_each_other_are_merged() {
    let mut model = model("kuramoto", &[]);
    assert_eq!(analyse(&paper(10), &model).merged, [[0, 1, 2]]);
    model.set("omega", Values::ByCluster(vec![1.0, 1.2, 0.9])).unwrap();
    assert!(analyse(&paper(10), &model).merged.is_empty());
}

#[test]
fn clusters_that_the_model_does_not_keep_are_refused() {
    let path = [(0, 1), (1, 2)];
    let lagged = refusal(&undirected(&path, &[0; 3]), &model("kuramoto", &[("lag", 0.3)]));
    assert!(lagged.contains("nodes 1 and 2 receive 1 and 2 from their own cluster"), "{lagged}");
    let uneven = refusal(&undirected(&path, &[0, 0, 1]), &model("rossler", &[]));
    assert!(uneven.contains("receive 0 and 1 from cluster 2"), "{uneven}");
    // This one only comes apart far from its starts.
    let late = equation("continuous", "10 - x + sum(max(x_j - 5, 0))");
    assert!(refusal(&undirected(&path, &[0; 3]), &late).contains("does not keep"));
    // A sweep is refused if any of its values is.
    let lags = Sweep::new("lag", 0.0, 1.0, 3).unwrap();
    let found = sweep(
        &undirected(&path, &[0; 3]),
        &model("kuramoto", &[]),
        &lags,
        &options(None, None),
        &Control::default(),
    );
    assert!(matches!(found, Err(Error::NotKept { .. })));
}

#[test]
fn edge_types_must_match_or_be_absent() {
    let genes = model("genes", &[]);
    assert!(refusal(&pair(), &genes).contains("have no types"));
    assert!(refusal(&typed_pair("activate"), &genes).contains("did you mean \"activate\"?"));
    // Two genes that repress each other are a switch, which does not stay in the middle.
    assert_eq!(analyse(&typed_pair("represses"), &genes).verdict, Unstable);
    assert_eq!(analyse(&typed_pair("activates"), &genes).verdict, Stable);
    assert_eq!(typed_pair("activates").notes(&genes).unwrap().len(), 2);
}

#[test]
fn the_defaults_decide_on_the_papers_network() {
    for name in BuiltIn::all().map(|model| model.name).filter(|&name| name != "genes") {
        let found = analyse(&paper(10), &model(name, &[]));
        assert!([Stable, Unstable].contains(&found.verdict), "{name}: {found:?}");
    }
}

#[test]
fn threads_change_no_result() {
    let model = model("kuramoto", &[("lag", 0.2)]);
    let values = Sweep::new("coupling", -1.0, 1.0, 4).unwrap();
    let large = paper(13_000);
    let run = |threads| {
        let mut options = options(Some(2.0), None);
        options.threads = threads;
        let single = stability(&large, &model, &options, &Control::default()).unwrap();
        options.time = Some(100.0);
        (single, sweep(&paper(10), &model, &values, &options, &Control::default()).unwrap())
    };
    assert_eq!(run(1), run(3));
}

#[test]
fn bad_settings_are_refused_and_runs_can_be_cancelled() {
    let run = |name, time, step, control: &Control| {
        stability(&pair(), &model(name, &[]), &options(time, step), control).unwrap_err()
    };
    let cases = [
        ("logistic", None, Some(0.1), "takes no step"),
        ("logistic", Some(30.5), None, "whole"),
        ("logistic", Some(19.0), None, "at least 20 steps"),
        ("lorenz", Some(f64::NAN), None, "positive"),
        ("lorenz", None, Some(0.0), "positive"),
        ("lorenz", None, Some(1e-300), "more than"),
    ];
    for (name, time, step, expected) in cases {
        assert!(run(name, time, step, &Control::default()).to_string().contains(expected));
    }
    assert!(Sweep::new("g", 1.0, 1.0, 5).is_err() && Sweep::new("g", 0.0, 1.0, 1).is_err());
    let control = Control::default();
    control.cancel();
    assert_eq!(run("lorenz", None, None, &control), fiberlift_core::Error::Cancelled.into());
}

#[test]
fn a_stand_in_is_feasible_and_only_for_huge_sizes() {
    let quotient = Quotient::from_matrix(&[[0, 3], [2, 1]]).unwrap();
    assert_eq!(stand_in_sizes(&quotient, &[2000, 3000], Mode::Undirected), Ok(None));
    let sizes = stand_in_sizes(&quotient, &[2 << 40, 3 << 40], Mode::Undirected).unwrap();
    assert_eq!(sizes, Some(vec![1000, 1500]));
    assert_eq!(stand_in_sizes(&quotient, &[7, 1 << 40], Mode::Directed), Ok(Some(vec![7, 1000])));
    assert!(stand_in_sizes(&quotient, &[1, 1 << 40], Mode::Directed).is_err());
}
