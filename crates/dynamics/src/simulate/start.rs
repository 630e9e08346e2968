//! The states that a simulation starts from.

use crate::integrate::State;
use crate::random::{Purpose, Random};
use crate::{Error, Model, System};

/// Near synchrony, members are off their cluster's state by up to this share of each variable's
/// size. Exact synchrony would last bit for bit, even where it is unstable.
const PERTURBATION: f64 = 1e-3;

/// Where a simulation starts.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Initial {
    /// Each cluster at a random state, and its members off it by up to 0.1% of each variable's
    /// size. With the same seed, [`stability`](crate::stability) starts from the same states.
    #[default]
    Near,
    /// Each node at a random state of its own.
    Random,
    /// These states, node after node: that of variable `v` at node `i` is at `i × variables + v`.
    Given(Vec<f64>),
}

impl Initial {
    pub(super) fn fill(
        &self,
        state: &mut State,
        system: &System,
        model: &Model,
        seed: u64,
    ) -> Result<(), Error> {
        let variables = model.variables().len();
        self.check(system, model)?;
        let scales = model.scales();
        let mut for_clusters = Random::new(seed, Purpose::ClusterStates);
        let mut for_nodes = Random::new(seed, Purpose::Nodes);
        for cluster in 0..system.cluster_count() {
            for (variable, &range) in model.ranges.iter().enumerate() {
                let centre = for_clusters.within(range);
                let reach = PERTURBATION * scales[variable].size;
                for place in system.members(cluster) {
                    let value = match self {
                        Initial::Near => {
                            let offset = for_nodes.within([-reach, reach]);
                            // A map may not be defined beyond its range.
                            let fits = (range[0]..=range[1]).contains(&(centre + offset));
                            if fits { centre + offset } else { centre - offset }
                        }
                        Initial::Random => for_nodes.within(range),
                        Initial::Given(states) => {
                            states[system.nodes[place] as usize * variables + variable]
                        }
                    };
                    state.set(place, variable, value);
                }
            }
        }
        Ok(())
    }

    fn check(&self, system: &System, model: &Model) -> Result<(), Error> {
        let Initial::Given(states) = self else {
            return Ok(());
        };
        let variables = model.variables();
        let expected = system.node_count() * variables.len();
        if states.len() != expected {
            let what = "initial values, one for each variable of each node";
            let found = states.len();
            return Err(fiberlift_core::Error::WrongLength { what, expected, found }.into());
        }
        match states.iter().position(|value| !value.is_finite()) {
            None => Ok(()),
            Some(index) => Err(Error::Invalid(format!(
                "the initial {} of node {} is not a finite number",
                variables[index % variables.len()],
                index / variables.len() + 1
            ))),
        }
    }
}
