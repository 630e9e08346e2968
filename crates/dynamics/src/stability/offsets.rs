//! The offsets of all groups, kept free of cluster means and at a norm of 1.

use std::ops::Range;

use crate::integrate::{Array, Method, State};
use crate::model::Scale;
use crate::random::{Purpose, Random};
use crate::vectors::sum;

/// Offsets that vanish outright, as in a superstable map, count as having shrunk by this factor.
const VANISHED: f64 = 1e-100;

/// The nodes of each cluster of a group.
type Group = [Range<usize>];

pub(super) struct Offsets {
    pub state: State,
    random: Random,
}

impl Offsets {
    pub fn new(
        groups: &[Vec<Range<usize>>],
        scales: &[Scale],
        channels: usize,
        method: Method,
        seed: u64,
    ) -> Self {
        let nodes = groups.iter().flatten().map(Range::len).sum();
        let scales = scales.iter().map(|&scale| Scale { is_angle: false, ..scale }).collect();
        let state = State::new(nodes, scales, channels, method);
        let mut offsets = Offsets { state, random: Random::new(seed, Purpose::Nodes) };
        for group in groups.iter().filter(|group| !group.is_empty()) {
            offsets.draw(group);
        }
        offsets
    }

    fn draw(&mut self, group: &Group) {
        for variable in 0..self.state.scales().len() {
            let size = self.state.scales()[variable].size;
            for node in span(group) {
                self.state.set(node, variable, self.random.within([-size, size]));
            }
        }
        let norm = self.center(Array::Current, group);
        self.shrink(group, norm);
    }

    /// Subtracts each cluster's mean, and returns the root mean square of what is left.
    ///
    /// Offsets that are constant on a cluster keep the synchrony. They must leave η itself, and
    /// not only its derivative, or their rounding errors would outlive a shrinking η.
    pub fn center(&mut self, array: Array, group: &Group) -> f64 {
        let variables = self.state.scales().len();
        let mut squares = 0.0;
        for variable in 0..variables {
            let per_size = self.state.scales()[variable].size.recip();
            for nodes in group {
                let mut total = 0.0;
                self.state.for_runs(array, nodes.clone(), variable, |run| total += sum(run, |x| x));
                let mean = total / nodes.len() as f64;
                self.state.for_runs(array, nodes.clone(), variable, |run| {
                    run.iter_mut().for_each(|value| *value -= mean);
                    squares += sum(run, |value| (value * per_size) * (value * per_size));
                });
            }
        }
        (squares / (span(group).len() * variables) as f64).sqrt()
    }

    /// Brings a centred group of this norm back to 1, and returns the logarithm of its growth.
    pub fn rescale(&mut self, group: &Group, norm: f64) -> f64 {
        if norm < VANISHED {
            self.draw(group);
            return libm::log(VANISHED);
        }
        self.shrink(group, norm);
        libm::log(norm)
    }

    fn shrink(&mut self, group: &Group, norm: f64) {
        let factor = norm.recip();
        for variable in 0..self.state.scales().len() {
            self.state.for_runs(Array::Current, span(group), variable, |run| {
                run.iter_mut().for_each(|value| *value *= factor);
            });
        }
    }
}

fn span(group: &Group) -> Range<usize> {
    group[0].start..group[group.len() - 1].end
}
