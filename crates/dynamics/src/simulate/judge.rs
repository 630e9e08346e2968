//! Whether the clusters held, and which formed, from a few looks at the end of a run.

use super::{ClusterSpread, Snapshot};
use crate::System;
use crate::coincide::{Coincidence, limits};
use crate::integrate::Method;

/// Nodes are in synchrony if they differ by less than this share of each variable's size. It lies
/// a hundred times above the error of a step, and as far below the first perturbation.
const IN_SYNCHRONY: f64 = 1e-5;
/// A cluster whose spread is above that but below this has not clearly broken up.
const BROKEN: f64 = 1e-2;
/// The looks, and the last part of the run in which they are taken.
const LOOKS: usize = 8;
const JUDGED: f64 = 0.1;

pub(super) struct Judge {
    /// The times of the looks to come, the next one last.
    times: Vec<f64>,
    /// Each cluster's largest spread, and the same as a share of its variable's size.
    spreads: Vec<(f64, f64)>,
    coincidence: Coincidence,
}

impl Judge {
    pub fn new(system: &System, method: Method, end: f64) -> Self {
        // Unequal gaps cannot fall in with an oscillation.
        let before = |look: usize| JUDGED * end * (look as f64 / (LOOKS - 1) as f64).sqrt();
        let mut times = vec![end];
        times.extend((1..LOOKS).map(|look| method.snap(end - before(look)).min(end)));
        times.dedup();
        Judge {
            times,
            spreads: vec![(0.0, 0.0); system.cluster_count()],
            coincidence: Coincidence::new(system.node_count()),
        }
    }

    pub fn next_time(&self) -> Option<f64> {
        self.times.last().copied()
    }

    pub fn look(&mut self, snapshot: &Snapshot) {
        self.times.pop();
        let limits = limits(snapshot.state, IN_SYNCHRONY);
        for (cluster, (largest, relative)) in self.spreads.iter_mut().enumerate() {
            for (variable, limit) in limits.iter().enumerate() {
                let spread = snapshot.spread(cluster, variable);
                *largest = largest.max(spread);
                *relative = relative.max(spread / limit * IN_SYNCHRONY);
            }
        }
        self.coincidence.observe(snapshot.state, &limits, self.times.is_empty());
    }

    /// Each cluster's result, and the cluster that each node was found in. A run that ended early
    /// has neither spreads nor found clusters.
    pub fn conclude(self, system: &System) -> (Vec<ClusterSpread>, Vec<u32>) {
        let is_complete = self.times.is_empty();
        let result = |(cluster, &(spread, relative)): (usize, &(f64, f64))| ClusterSpread {
            size: system.members(cluster).len() as u64,
            spread: is_complete.then_some(spread),
            synchronized: is_complete && relative <= IN_SYNCHRONY,
            is_unclear: is_complete && relative > IN_SYNCHRONY && relative < BROKEN,
        };
        let clusters = self.spreads.iter().enumerate().map(result).collect();
        if !is_complete {
            return (clusters, Vec::new());
        }
        (clusters, self.coincidence.classes(|place| system.nodes[place] as usize))
    }
}
