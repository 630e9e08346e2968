//! Transverse Lyapunov exponents, in time linear in the edges.
//!
//! The quotient gives the synchronous trajectory. Random offsets from it follow a linear equation
//! on the network itself, and the rate at which they grow, cluster means aside, is the exponent.

mod classes;
mod evaluator;
mod groups;
mod growth;
mod keeping;
mod layout;
mod linear;
mod measure;
mod offsets;
mod stand_in;
mod sweep;
mod threshold;
mod verdict;

use fiberlift_core::Control;

pub use stand_in::stand_in_sizes;
pub(crate) use sweep::SIDE_BY_SIDE;
pub use sweep::{StableRange, Sweep, Swept, sweep};
pub use verdict::{ClusterStability, Stability, Verdict};

use crate::integrate::Method;
use crate::{Error, Model, System};
use layout::Layout;
use measure::Job;

/// As [`Job::budget`]: about two seconds.
const BUDGET: f64 = 4e8;

/// The settings of [`stability`] and [`sweep`]. The defaults need no tuning.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StabilityOptions {
    /// How long to run; for a map, the iterations. The first fifth is dropped as a transient.
    /// The default is 1,000, or 10,000 for a map, and up to 16 times that on a small network
    /// while an exponent is within its error of zero. A run of a sweep may stop at 250 or 500 if its
    /// exponents are far from zero.
    pub time: Option<f64>,
    /// Takes fixed fourth-order Runge-Kutta steps of this length, for the nearest whole number of
    /// steps. Without it, the errors of the trajectory and of the offsets are controlled.
    pub step: Option<f64>,
    /// The seed of the clusters' first states and of the offsets.
    pub seed: u64,
    /// The threads that may work; 0 counts as 1. They do not change the result.
    pub threads: usize,
}

/// Says for each cluster whether it returns to synchrony after a small disturbance.
///
/// Fails with [`Error::NotKept`] if the model would not even keep an exact synchrony. Progress is
/// reported in thousandths, under the stage `measuring stability`, and goes back to half
/// when a run is prolonged.
pub fn stability(
    system: &System,
    model: &Model,
    options: &StabilityOptions,
    control: &Control,
) -> Result<Stability, Error> {
    Method::choose(model, options.step, options.time)?;
    let layout = &Layout::new(system, model, &[None], control)?;
    let threads = options.threads;
    let job = Job {
        layout,
        options,
        swept: None,
        threads,
        budget: BUDGET,
        control,
        shows_progress: true,
    };
    Ok(Stability::new(layout, &job.measure()?))
}
