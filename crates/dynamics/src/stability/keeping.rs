//! Whether a model keeps the clusters: do all classes of a cluster move alike?
//!
//! The equations themselves are compared, so any coupling that forgives a difference is accepted:
//! `x_j - x`, `sin(θ_j - θ)`, or such a sum divided by the degree.

use super::classes::Classes;
use super::evaluator::Evaluator;
use super::linear::sums;
use crate::random::{Purpose, Random};
use crate::{Error, Model, System};

/// Values that differ by less than this share differ by rounding, even at a hub.
const ALIKE: f64 = 1e-8;
/// The random states that are tried before a run.
const PROBES: usize = 8;

pub(super) struct Keeping<'a> {
    system: &'a System,
    model: &'a Model,
    classes: &'a Classes,
    /// The equations, then their derivatives with respect to their sums.
    evaluator: Evaluator<'a>,
}

impl<'a> Keeping<'a> {
    /// `None` if the clusters are balanced, so that every model keeps them.
    pub fn new(
        system: &'a System,
        model: &'a Model,
        classes: &'a Classes,
        swept: Option<(usize, f64)>,
    ) -> Option<Self> {
        if classes.len() == system.cluster_count() {
            return None;
        }
        let (mut expressions, equations) = model.bound(swept);
        let mut outputs = equations.clone();
        for (sum, _, body) in sums(&expressions, &equations) {
            if expressions.ends(body).sender {
                let gains = expressions.derivatives(&equations, sum);
                outputs.extend(gains.into_iter().filter(|&gain| expressions.value(gain).is_none()));
            }
        }
        let evaluator = Evaluator::new(classes, equations.len(), &mut expressions, &outputs, &[]);
        Some(Keeping { system, model, classes, evaluator })
    }

    /// Refuses clusters that come apart from this state.
    pub fn check(&mut self, time: f64, value: impl Fn(usize, usize) -> f64) -> Result<(), Error> {
        self.evaluator.update(time, &value);
        for (variable, scale) in self.model.scales().iter().enumerate() {
            let size = |cluster| scale.size + value(cluster, variable).abs();
            if let Some(class) = self.odd_classes(&self.evaluator.by_class[variable], size).next() {
                return Err(self.classes.refusal(self.system, self.model, class));
            }
        }
        Ok(())
    }

    /// Checks random states, and marks the clusters whose members weigh the same input
    /// differently, as when a sum is divided by the degree.
    pub fn probe(&mut self, uneven_gains: &mut [bool]) -> Result<(), Error> {
        let mut random = Random::new(0, Purpose::Probes);
        let variables = self.model.ranges.len();
        for _ in 0..PROBES {
            let ranges = self.model.ranges.iter().cycle().take(uneven_gains.len() * variables);
            let state: Vec<f64> = ranges.map(|&range| random.within(range)).collect();
            let time = random.within([0.0, 100.0]);
            self.check(time, |cluster, variable| state[cluster * variables + variable])?;
            for gains in &self.evaluator.by_class[variables..] {
                for class in self.odd_classes(gains, |_| 0.0) {
                    uneven_gains[self.classes.clusters[class] as usize] = true;
                }
            }
        }
        Ok(())
    }

    /// The classes whose value is not their cluster's.
    fn odd_classes(
        &self,
        values: &[f64],
        size: impl Fn(usize) -> f64,
    ) -> impl Iterator<Item = usize> {
        (self.system.cluster_count()..self.classes.len()).filter(move |&class| {
            let cluster = self.classes.clusters[class] as usize;
            let difference = (values[class] - values[cluster]).abs();
            values[class].is_finite() != values[cluster].is_finite()
                || difference > ALIKE * (size(cluster) + values[cluster].abs())
        })
    }
}
