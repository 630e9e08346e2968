//! Simulation of a whole network.

mod judge;
mod snapshot;
mod start;

use std::ops::ControlFlow;

use fiberlift_core::Control;

pub use snapshot::Snapshot;
pub use start::Initial;

use crate::equations::Equations;
use crate::integrate::{Field, Halt, Integrator, Memory, Method, Pass, Problem, State, StepErrors};
use crate::progress::Meter;
use crate::workers::Workers;
use crate::{Error, Model, System, Trouble};
use judge::Judge;

/// Long enough for an exponent of −0.005 to bring a perturbed cluster back to synchrony.
const DEFAULT_TIME: f64 = 1000.0;
const DEFAULT_SNAPSHOTS: f64 = 500.0;
/// The error that a controlled step may make, as a share of each variable's size.
const TOLERANCE: f64 = 1e-7;
/// Fixed steps whose errors average more than this share are too long.
pub(crate) const STEP_ERROR_LIMIT: f64 = 0.01;

/// The settings of [`simulate`]. The defaults need no tuning.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SimulateOptions {
    /// How long to run; for a map, the iterations. The default is 1,000.
    pub time: Option<f64>,
    /// Takes fixed fourth-order Runge-Kutta steps of this length; a step is shortened only to end
    /// at a snapshot. Without it, each step's error is kept below 1e-7 of each variable's size.
    pub step: Option<f64>,
    /// The time between snapshots. The default gives about 500.
    pub every: Option<f64>,
    /// Where to start.
    pub initial: Initial,
    /// The seed of the random start.
    pub seed: u64,
    /// The threads that may work; 0 counts as 1. They do not change the result.
    pub threads: usize,
}

impl SimulateOptions {
    /// How many snapshots a whole run hands over. It also checks the times.
    pub fn snapshot_count(&self, model: &Model) -> Result<u64, Error> {
        Ok(Schedule::new(model, self)?.last + 1)
    }
}

/// What a simulation found in the last tenth of its time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// One entry for each of the system's clusters.
    pub clusters: Vec<ClusterSpread>,
    /// The clusters that really formed: one for each node, numbered in the order of their first
    /// nodes. It is empty if the run ended early.
    pub found_clusters: Vec<u32>,
    /// The number of those.
    pub found_count: usize,
    /// The time that was reached.
    pub time: f64,
    /// The steps that were taken, without those that were rejected.
    pub steps: u64,
    /// Why the run ended early, or, with [`Trouble::StepTooLong`], why it cannot be trusted.
    pub trouble: Option<Trouble>,
}

/// Whether one cluster held.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClusterSpread {
    /// Its nodes.
    pub size: u64,
    /// Its largest [spread](Snapshot::spreads) near the end; `None` if the run ended early.
    pub spread: Option<f64>,
    /// Whether its members differ by less than 1e-5 of each variable's size.
    pub synchronized: bool,
    /// Whether they differ by more than that, but by less than 1%. The cluster may still be
    /// closing up or drifting apart, or be held only roughly, as under noise.
    pub is_unclear: bool,
}

/// When snapshots are taken: at 0, at the multiples of `every`, and at the end.
struct Schedule {
    method: Method,
    end: f64,
    every: f64,
    last: u64,
}

impl Schedule {
    fn new(model: &Model, options: &SimulateOptions) -> Result<Self, Error> {
        const MOST_SNAPSHOTS: f64 = 1e12;
        let method = Method::choose(model, options.step, options.time)?;
        method.check_duration("time between snapshots", options.every)?;
        let end = options.time.unwrap_or(DEFAULT_TIME);
        let usual = method.snap(end / DEFAULT_SNAPSHOTS).max(method.step().unwrap_or(0.0));
        let every = options.every.unwrap_or(usual);
        if end / every > MOST_SNAPSHOTS {
            return Err(Error::Invalid(format!(
                "there would be over {MOST_SNAPSHOTS:e} snapshots"
            )));
        }
        let last = (end / every * (1.0 - 4.0 * f64::EPSILON)).ceil().max(1.0) as u64;
        Ok(Schedule { method, end, every, last })
    }

    fn time(&self, snapshot: u64) -> f64 {
        if snapshot >= self.last {
            return self.end;
        }
        // Fifteen digits turn 3 × 0.1 into 0.3.
        let time = snapshot as f64 * self.every;
        format!("{time:.14e}").parse().unwrap_or(time)
    }
}

struct Whole<'a> {
    equations: Equations<'a>,
    state: State,
    workers: Workers<Memory>,
    step_errors: StepErrors,
    meter: Meter<'a>,
    end: f64,
}

impl Problem for Whole<'_> {
    fn run(&mut self, pass: &Pass) {
        self.state.run(pass, &self.equations, &mut self.workers);
    }

    fn error(&self) -> f64 {
        self.state.error() / TOLERANCE
    }

    fn accept(&mut self) {
        self.state.accept();
    }

    fn magnitude(&self) -> f64 {
        self.state.magnitude()
    }

    fn checkpoint(&mut self, time: f64, has_error: bool) -> Result<bool, Halt> {
        if has_error {
            self.step_errors.add(self.state.error());
        }
        self.meter.show(time / self.end);
        Ok(false)
    }
}

/// Integrates the whole network, which may have any clusters, balanced or not.
///
/// `observer` sees the network at time 0, then at every so much time, and at the end. It may end
/// the run with [`ControlFlow::Break`], which counts as cancelling it. Memory does not grow with
/// time. Progress is reported in thousandths, under the stage `simulating`.
pub fn simulate(
    system: &System,
    model: &Model,
    options: &SimulateOptions,
    control: &Control,
    observer: &mut dyn FnMut(&Snapshot) -> ControlFlow<()>,
) -> Result<Simulation, Error> {
    let mut simulation = integrate(system, model, options, control, observer)?;
    if simulation.trouble == Some(Trouble::Diverges) && options.step.is_some() {
        // The step is to blame if controlled steps get well past that time.
        let time = Some(options.time.unwrap_or(DEFAULT_TIME).min(2.0 * simulation.time));
        let controlled = SimulateOptions { step: None, time, every: time, ..options.clone() };
        let second =
            integrate(system, model, &controlled, control, &mut |_| ControlFlow::Continue(()))?;
        if second.trouble != Some(Trouble::Diverges) {
            simulation.trouble = Some(Trouble::StepTooLong);
        }
    }
    Ok(simulation)
}

fn integrate(
    system: &System,
    model: &Model,
    options: &SimulateOptions,
    control: &Control,
    observer: &mut dyn FnMut(&Snapshot) -> ControlFlow<()>,
) -> Result<Simulation, Error> {
    let schedule = Schedule::new(model, options)?;
    let Schedule { method, end, .. } = schedule;
    let mut integrator = Integrator::new(model, method, end, control)?;
    let layers = system.layers(model)?;
    let parameters = system.parameters(model)?;
    let (mut expressions, outputs) = model.bound(None);
    let layers = layers.iter().map(AsRef::as_ref).collect();
    let equations = Equations::new(&mut expressions, &outputs, &[], layers, &parameters);
    let mut state = State::new(system.node_count(), model.scales(), equations.channels(), method);
    options.initial.fill(&mut state, system, model, options.seed)?;
    let mut whole = Whole {
        equations,
        state,
        workers: Workers::for_work(options.threads, system.work()),
        step_errors: StepErrors::default(),
        meter: Meter::new(control, "simulating"),
        end,
    };

    let given = matches!(options.initial, Initial::Given(_)).then_some(&whole.state);
    let mut judge = Judge::new(system, method, end, given);
    let mut trouble = None;
    let mut taken = 0;
    while taken <= schedule.last {
        let due = schedule.time(taken);
        // A look that only rounding sets apart from a snapshot shares its time.
        let rounding = 1e-13 * due;
        let time = judge.next_time().filter(|&look| look < due - rounding).unwrap_or(due);
        match integrator.advance(&mut whole, time) {
            Ok(()) => {}
            Err(Halt::Error(error)) => return Err(error),
            Err(Halt::Trouble(found)) => {
                trouble = Some(found);
                break;
            }
        }
        let snapshot = Snapshot { time, system, state: &whole.state };
        while judge.next_time().is_some_and(|look| look <= time + rounding) {
            judge.look(&snapshot);
        }
        if time == due {
            if observer(&snapshot).is_break() {
                return Err(fiberlift_core::Error::Cancelled.into());
            }
            taken += 1;
        }
    }
    let is_too_long = whole.step_errors.exceed(STEP_ERROR_LIMIT);
    let (clusters, found_clusters) = judge.conclude(system);
    Ok(Simulation {
        clusters,
        found_count: found_clusters.iter().max().map_or(0, |&last| last as usize + 1),
        found_clusters,
        time: integrator.time,
        steps: integrator.steps,
        trouble: trouble.or(is_too_long.then_some(Trouble::StepTooLong)),
    })
}
