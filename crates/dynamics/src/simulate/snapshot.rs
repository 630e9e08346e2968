//! The network at one time.

use std::f64::consts::PI;

use crate::System;
use crate::coincide::difference;
use crate::integrate::{Array, State};

/// The network at one time, as a simulation's observer sees it. Nothing is copied until asked for.
pub struct Snapshot<'a> {
    pub(super) time: f64,
    pub(super) system: &'a System,
    pub(super) state: &'a State,
}

impl Snapshot<'_> {
    /// The time; for a map, the iterations so far.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// All states, node after node: variable `v` of node `i` is at `i × variables + v`.
    pub fn states(&self) -> Vec<f64> {
        let variables = self.state.scales().len();
        let mut states = vec![0.0; self.system.node_count() * variables];
        for (place, &node) in self.system.nodes.iter().enumerate() {
            for variable in 0..variables {
                let value = self.state.get(Array::Current, place, variable);
                states[node as usize * variables + variable] = value;
            }
        }
        states
    }

    /// Each cluster's spread: the largest difference between two of its members in any variable.
    /// For an angle it is at most π.
    pub fn spreads(&self) -> Vec<f64> {
        let variables = 0..self.state.scales().len();
        let spread = |cluster| {
            variables.clone().map(|variable| self.spread(cluster, variable)).fold(0.0, f64::max)
        };
        (0..self.system.cluster_count()).map(spread).collect()
    }

    pub(super) fn spread(&self, cluster: usize, variable: usize) -> f64 {
        let is_angle = self.state.scales()[variable].is_angle;
        let members = self.system.members(cluster);
        let origin = self.state.get(Array::Current, members.start, variable);
        let mut low = 0.0_f64;
        let mut high = 0.0_f64;
        for place in members {
            let offset =
                difference(self.state.get(Array::Current, place, variable), origin, is_angle);
            low = low.min(offset);
            high = high.max(offset);
        }
        if is_angle { PI.min(high - low) } else { high - low }
    }
}
