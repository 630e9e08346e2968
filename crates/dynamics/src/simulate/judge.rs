//! Whether the clusters held, and which formed, from a few looks at the end of a run.

use super::{ClusterSpread, Snapshot};
use crate::System;
use crate::coincide::{Coincidence, limits};
use crate::integrate::{Method, State};

/// Nodes are in synchrony if they differ by less than this share of each variable's size. It lies
/// a hundred times above the error of a step, and as far below the first perturbation.
const IN_SYNCHRONY: f64 = 1e-5;
/// Nor may they differ by more than this share of the size that the variable started with. A phase
/// that is not declared an angle would otherwise excuse more, the further it turns.
const OF_THE_START: f64 = 1e-3;
/// A cluster whose spread is above those but below this has not clearly broken up.
const BROKEN: f64 = 1e-2;
/// The looks, and the last part of the run in which they are taken.
const LOOKS: usize = 8;
const JUDGED: f64 = 0.1;

pub(super) struct Judge {
    /// The times of the looks to come, the next one last.
    times: Vec<f64>,
    /// The size of each variable in a start that was given, which may be far below its range.
    given_sizes: Vec<f64>,
    clusters: Vec<Worst>,
    coincidence: Coincidence,
}

/// The worst that any look saw of a cluster.
#[derive(Clone, Copy, Default)]
struct Worst {
    spread: f64,
    is_apart: bool,
    is_broken: bool,
}

impl Judge {
    pub fn new(system: &System, method: Method, end: f64, given: Option<&State>) -> Self {
        // Unequal gaps cannot fall in with an oscillation.
        let before = |look: usize| JUDGED * end * (look as f64 / (LOOKS - 1) as f64).sqrt();
        let mut times = vec![end];
        times.extend((1..LOOKS).map(|look| method.snap(end - before(look)).min(end)));
        times.dedup();
        Judge {
            times,
            given_sizes: given.map_or_else(Vec::new, |state| {
                (0..state.scales().len()).map(|variable| state.largest(variable)).collect()
            }),
            clusters: vec![Worst::default(); system.cluster_count()],
            coincidence: Coincidence::new(system.node_count()),
        }
    }

    pub fn next_time(&self) -> Option<f64> {
        self.times.last().copied()
    }

    pub fn look(&mut self, snapshot: &Snapshot) {
        self.times.pop();
        let broken = limits(snapshot.state, BROKEN);
        let limits = self.limits(snapshot.state);
        for (cluster, worst) in self.clusters.iter_mut().enumerate() {
            for (variable, &limit) in limits.iter().enumerate() {
                let spread = snapshot.spread(cluster, variable);
                worst.spread = worst.spread.max(spread);
                worst.is_apart |= spread > limit;
                worst.is_broken |= spread >= broken[variable];
            }
        }
        self.coincidence.observe(snapshot.state, &limits, self.times.is_empty());
    }

    /// The largest difference in each variable that counts as synchrony.
    fn limits(&self, state: &State) -> Vec<f64> {
        let mut limits = limits(state, IN_SYNCHRONY);
        for (variable, scale) in state.scales().iter().enumerate() {
            let given =
                self.given_sizes.get(variable).filter(|&&size| size > 0.0 && !scale.is_angle);
            let seen = given.map_or(f64::INFINITY, |size| size.max(state.largest(variable)));
            limits[variable] = limits[variable].min(OF_THE_START * scale.size.min(seen));
        }
        limits
    }

    /// Each cluster's result, and the cluster that each node was found in. A run that ended early
    /// has neither spreads nor found clusters.
    pub fn conclude(self, system: &System) -> (Vec<ClusterSpread>, Vec<u32>) {
        let is_complete = self.times.is_empty();
        let result = |(cluster, worst): (usize, &Worst)| ClusterSpread {
            size: system.members(cluster).len() as u64,
            spread: is_complete.then_some(worst.spread),
            synchronized: is_complete && !worst.is_apart,
            is_unclear: is_complete && worst.is_apart && !worst.is_broken,
        };
        let clusters = self.clusters.iter().enumerate().map(result).collect();
        if !is_complete {
            return (clusters, Vec::new());
        }
        (clusters, self.coincidence.classes(|place| system.nodes[place] as usize))
    }
}
