//! Random small networks against a dense Jacobian, which is taken by finite differences of
//! equations that are written out in Rust.

use fiberlift_core::{Control, EdgeList};
use fiberlift_dynamics::{Initial, Model, SimulateOptions, Values, stability};

use crate::support::*;

/// A forced map that forgets its start, so that both methods see one trajectory. It has typed,
/// separable and inseparable sums, and a parameter that differs by cluster.
const TEXT: &str = r#"
time = "discrete"
parameters.p = 0
[equations]
x = "0.3 * sin(y + t) + p + 0.05 * sum(p_j * sin(x_j - 2 * x - 0.4)) + 0.1 * tanh(sum(y_j, 'a'))"
y = "0.2 * x * cos(y) + 0.04 * sum(tanh(x_j * y - y_j) + x, 'b')"
"#;

struct Case {
    clusters: Vec<usize>,
    parameters: Vec<f64>,
    /// (receiver, sender, type, weight).
    edges: Vec<(usize, usize, usize, f64)>,
}

impl Case {
    /// Members either share their parents in a cluster or draw their own, which makes groups.
    fn random(dice: &mut Dice) -> Case {
        let count = 3 + dice.below(3);
        let mut clusters: Vec<usize> = (0..count).collect();
        clusters.extend((0..2 * count).map(|_| dice.below(count)));
        let members = |cluster| {
            (0..clusters.len()).filter(|&node| clusters[node] == cluster).collect::<Vec<_>>()
        };
        let mut edges = Vec::new();
        for link in 0..3 * count {
            let senders = members(dice.below(count));
            let shared = (dice.below(2) == 0).then(|| dice.below(senders.len()));
            let weight = 2.0 * dice.fraction() - 0.5;
            for receiver in members(dice.below(count)) {
                let sender = senders[shared.unwrap_or_else(|| dice.below(senders.len()))];
                edges.push((receiver, sender, link % 2, weight));
            }
        }
        Case { parameters: (0..count).map(|_| dice.fraction()).collect(), clusters, edges }
    }

    /// The state has x and y of each node in turn.
    fn next(&self, time: f64, state: &[f64]) -> Vec<f64> {
        let parameter = |node: usize| self.parameters[self.clusters[node]];
        let mut next = Vec::new();
        for (node, &[x, y]) in state.as_chunks().0.iter().enumerate() {
            let mut all = 0.0;
            let mut typed = [0.0; 2];
            for &(_, sender, kind, weight) in self.edges.iter().filter(|edge| edge.0 == node) {
                let [x_j, y_j] = state.as_chunks().0[sender];
                all += weight * parameter(sender) * (x_j - 2.0 * x - 0.4).sin();
                typed[kind] += weight * [y_j, (x_j * y - y_j).tanh() + x][kind];
            }
            next.push(
                0.3 * (y + time).sin() + parameter(node) + 0.05 * all + 0.1 * typed[0].tanh(),
            );
            next.push(0.2 * x * y.cos() + 0.04 * typed[1]);
        }
        next
    }

    /// The columns of the Jacobian.
    fn jacobian(&self, time: f64, state: &[f64]) -> Vec<Vec<f64>> {
        let column = |index: usize| {
            let [low, high] = [-1e-5, 1e-5].map(|shift| {
                let mut moved = state.to_vec();
                moved[index] += shift;
                self.next(time, &moved)
            });
            low.iter().zip(high).map(|(low, high)| (high - low) / 2e-5).collect()
        };
        (0..state.len()).map(column).collect()
    }

    /// Keeps the part of an offset that lies in some clusters and is free of their means.
    fn project(&self, offset: &[f64], is_kept: impl Fn(usize) -> bool) -> Vec<f64> {
        let entry = |index: usize| {
            let cluster = self.clusters[index / 2];
            let peers = (index % 2..offset.len())
                .step_by(2)
                .filter(|peer| self.clusters[peer / 2] == cluster);
            let mean = peers.clone().map(|peer| offset[peer]).sum::<f64>() / peers.count() as f64;
            if is_kept(cluster) { offset[index] - mean } else { 0.0 }
        };
        (0..offset.len()).map(entry).collect()
    }

    /// Whether two clusters are intertwined: whether offsets in each reach the other.
    fn intertwined(&self, jacobian: &[Vec<f64>], dice: &mut Dice) -> Vec<Vec<bool>> {
        let count = self.parameters.len();
        let noise: Vec<f64> = jacobian.iter().map(|_| dice.fraction()).collect();
        let reach = |from| {
            let image = times(jacobian, &self.project(&noise, |cluster| cluster == from));
            (0..count)
                .map(|to| to == from || norm(&self.project(&image, |cluster| cluster == to)) > 1e-8)
                .collect()
        };
        let mut reaches: Vec<Vec<bool>> = (0..count).map(reach).collect();
        for via in 0..count {
            for (from, to) in (0..count * count).map(|pair| (pair / count, pair % count)) {
                reaches[from][to] |= reaches[from][via] && reaches[via][to];
            }
        }
        (0..count).map(|a| (0..count).map(|b| reaches[a][b] && reaches[b][a]).collect()).collect()
    }

    fn system(&self) -> (fiberlift_dynamics::System, Model) {
        let mut edges: EdgeList =
            self.edges.iter().map(|edge| (edge.1 as u32, edge.0 as u32)).collect();
        edges.types = vec!["a".into(), "b".into()];
        edges.kinds = self.edges.iter().map(|edge| edge.2 as u32).collect();
        edges.weights = self.edges.iter().map(|edge| edge.3).collect();
        let clusters: Vec<u32> = self.clusters.iter().map(|&cluster| cluster as u32).collect();
        let mut model = Model::parse(TEXT).unwrap();
        model.set("p", Values::ByCluster(self.parameters.clone())).unwrap();
        (system(edges, true, &clusters), model)
    }
}

fn times(columns: &[Vec<f64>], vector: &[f64]) -> Vec<f64> {
    let entry =
        |row: usize| columns.iter().zip(vector).map(|(column, value)| column[row] * value).sum();
    (0..vector.len()).map(entry).collect()
}

fn norm(vector: &[f64]) -> f64 {
    vector.iter().map(|value| value * value).sum::<f64>().sqrt()
}

#[test]
fn groups_and_exponents_are_those_of_the_dense_jacobian() {
    const STEPS: usize = 1000;
    let mut dice = Dice(1);
    let mut with_several_groups = 0;
    for _ in 0..8 {
        let case = Case::random(&mut dice);
        let (system, model) = case.system();
        let found =
            stability(&system, &model, &options(Some(STEPS as f64), None), &Control::default())
                .unwrap();
        let mut state = vec![0.5; 2 * case.clusters.len()];
        let mut jacobians = Vec::new();
        for time in 0..STEPS {
            jacobians.push(case.jacobian(time as f64, &state));
            state = case.next(time as f64, &state);
        }
        let intertwined = case.intertwined(&jacobians[5], &mut dice);
        for (cluster, result) in found.clusters.iter().enumerate() {
            let shares_group: Vec<bool> =
                found.clusters.iter().map(|other| other.group == result.group).collect();
            assert_eq!(shares_group, intertwined[cluster]);
            assert_eq!(result.exponent.is_none(), result.size == 1);
            let Some(exponent) = result.exponent else { continue };
            let mut offset: Vec<f64> = state.iter().map(|_| dice.fraction()).collect();
            let mut logs = Vec::new();
            for jacobian in &jacobians {
                offset = case.project(&times(jacobian, &offset), |other| shares_group[other]);
                let length = norm(&offset);
                offset.iter_mut().for_each(|value| *value /= length);
                logs.push(length.ln());
            }
            let kept = &logs[STEPS / 5..];
            assert_near(exponent, kept.iter().sum::<f64>() / kept.len() as f64, 0.01);
        }
        let larger =
            intertwined.iter().filter(|row| row.iter().filter(|&&is| is).count() > 1).count();
        with_several_groups += usize::from(larger > 0 && larger < intertwined.len());
    }
    assert!(with_several_groups >= 2);
}

#[test]
fn trajectories_are_those_of_the_written_out_equations() {
    let mut dice = Dice(2);
    for _ in 0..20 {
        let case = Case::random(&mut dice);
        let (system, model) = case.system();
        let mut state: Vec<f64> = (0..2 * case.clusters.len()).map(|_| dice.fraction()).collect();
        let mut options = SimulateOptions::default();
        options.time = Some(10.0);
        options.initial = Initial::Given(state.clone());
        for (time, found) in record(&system, &model, &options).1 {
            found
                .iter()
                .zip(&state)
                .for_each(|(&found, &expected)| assert_near(found, expected, 1e-13));
            state = case.next(time, &state);
        }
    }
}
