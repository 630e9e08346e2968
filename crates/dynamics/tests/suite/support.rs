use std::ops::ControlFlow;

use fiberlift_core::{Control, EdgeList, Expansion, Graph, Quotient, SourceRule};
use fiberlift_dynamics::{
    Model, SimulateOptions, Simulation, Stability, StabilityOptions, System, Verdict, simulate,
    stability,
};

pub fn system(edges: EdgeList, is_directed: bool, clusters: &[u32]) -> System {
    let build = if is_directed { Graph::directed } else { Graph::undirected };
    let colored = build(clusters.len(), edges).unwrap().color(SourceRule::Merged, 1);
    System::with_clusters(&colored, clusters).unwrap()
}

pub fn directed(edges: &[(u32, u32)], clusters: &[u32]) -> System {
    system(edges.iter().copied().collect(), true, clusters)
}

pub fn undirected(edges: &[(u32, u32)], clusters: &[u32]) -> System {
    system(edges.iter().copied().collect(), false, clusters)
}

/// Two nodes that hear each other.
pub fn pair() -> System {
    undirected(&[(0, 1)], &[0, 0])
}

pub fn ring(nodes: u32) -> Vec<(u32, u32)> {
    (0..nodes).map(|node| (node, (node + 1) % nodes)).collect()
}

/// An expansion of the paper's quotient.
pub fn paper(size: u64) -> System {
    let quotient = Quotient::from_matrix(&[[0, 3, 2], [2, 0, 1], [0, 1, 0]]).unwrap();
    System::new(&Expansion::new(&quotient, &[size; 3], 1).unwrap()).unwrap()
}

pub fn model(name: &str, parameters: &[(&str, f64)]) -> Model {
    let mut model = Model::built_in(name).unwrap();
    for &(parameter, value) in parameters {
        model.set(parameter, value).unwrap();
    }
    model
}

/// A model of one variable `x`, with a parameter `g` of 1.
pub fn equation(time: &str, right_side: &str) -> Model {
    Model::parse(&format!("time = '{time}'\nparameters.g = 1\nequations.x = \"{right_side}\""))
        .unwrap()
}

pub fn options(time: Option<f64>, step: Option<f64>) -> StabilityOptions {
    let mut options = StabilityOptions::default();
    options.time = time;
    options.step = step;
    options
}

pub fn analyse(system: &System, model: &Model) -> Stability {
    stability(system, model, &StabilityOptions::default(), &Control::default()).unwrap()
}

pub fn verdicts(found: &Stability) -> Vec<Verdict> {
    found.clusters.iter().map(|cluster| cluster.verdict).collect()
}

/// A simulation with the time and the states of each snapshot.
pub fn record(
    system: &System,
    model: &Model,
    options: &SimulateOptions,
) -> (Simulation, Vec<(f64, Vec<f64>)>) {
    let mut snapshots = Vec::new();
    let run = simulate(system, model, options, &Control::default(), &mut |snapshot| {
        snapshots.push((snapshot.time(), snapshot.states()));
        ControlFlow::Continue(())
    });
    (run.unwrap(), snapshots)
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected} ± {tolerance}");
}

/// Knuth's linear congruential generator.
pub struct Dice(pub u64);

impl Dice {
    pub fn fraction(&mut self) -> f64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.fraction() * bound as f64) as usize
    }
}
