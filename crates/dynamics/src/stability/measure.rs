//! One run: the quotient's trajectory, and the offsets that ride on it.

use fiberlift_core::Control;

use super::StabilityOptions;
use super::growth::{BATCHES, DROPPED, Estimate, Growth};
use super::keeping::Keeping;
use super::layout::Layout;
use super::linear::Linear;
use super::offsets::Offsets;
use crate::coincide::{Coincidence, limits};
use crate::equations::Equations;
use crate::integrate::{
    Array, Field, Halt, Integrator, Memory, Method, Pass, Problem, State, StepErrors,
};
use crate::progress::Meter;
use crate::random::{Purpose, Random};
use crate::simulate::STEP_ERROR_LIMIT;
use crate::workers::Workers;
use crate::{Error, Trouble};

/// These leave chaotic exponents with an error of about 0.01.
const DEFAULT_TIME: f64 = 1000.0;
const DEFAULT_ITERATIONS: f64 = 10_000.0;
/// A run of the default length may grow to so many times that, to settle a verdict.
const LONGEST: f64 = 16.0;
/// A run of a sweep may stop after this share of the default length, or after twice that, if it
/// has taken many steps and all its errors are well below their exponents.
const EARLY: f64 = 0.25;
const EARLY_STEPS: u64 = 4000;
const EARLY_ERROR: f64 = 0.4;
/// A step costs as much beyond its nodes and edges as so many more of them would.
const STEP_OVERHEAD: f64 = 300.0;

/// The errors that a controlled step may make, as shares of each variable's size. An error in the
/// offsets changes their rate of growth only by as much, which is far below the statistical error.
const TOLERANCE: f64 = 5e-6;
const OFFSET_TOLERANCE: f64 = 1e-4;
/// Offsets shrink between checkpoints, which loosens that control. Where they shrink fast, the
/// steps were seen to bias the exponent by up to 0.1%; twice that is allowed for.
const CONTROLLED_BIAS: f64 = 0.002;
/// Fixed steps are too long if they err by more than this share of the offsets, on average. It is
/// passed at half the step at which Runge-Kutta turns unstable.
const OFFSET_ERROR_LIMIT: f64 = 0.05;

/// Clusters have merged if they differ by less than this share at the ends of the last batches.
const MERGED: f64 = 1e-4;
const MERGED_BATCHES: usize = 4;

/// One run to be made.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub layout: &'a Layout<'a>,
    pub options: &'a StabilityOptions,
    /// The index and the value of a swept parameter.
    pub swept: Option<(usize, f64)>,
    pub threads: usize,
    /// The steps times nodes and edges up to which an undecided run is prolonged. It is not a
    /// time, so that the result does not depend on the machine.
    pub budget: f64,
    pub control: &'a Control,
    pub shows_progress: bool,
}

pub(super) struct Measurement {
    /// For each group; `None` for a single node, and for all if there was trouble.
    pub estimates: Vec<Option<Estimate>>,
    /// Clusters with the same label have merged. Empty if there was trouble.
    pub labels: Vec<u32>,
    pub time: f64,
    pub steps: u64,
    pub trouble: Option<Trouble>,
}

impl Job<'_> {
    pub fn measure(&self) -> Result<Measurement, Error> {
        let method = Method::choose(self.layout.model, self.options.step, self.options.time)?;
        let mut measurement = self.measure_by(method)?;
        let is_unexplained = measurement.trouble.is_some_and(|found| found != Trouble::StepTooLong);
        if is_unexplained && matches!(method, Method::Fixed(_)) {
            // The step is to blame unless controlled steps meet trouble too.
            let controlled = Job { budget: 0.0, ..*self }.measure_by(Method::Controlled)?;
            measurement.trouble = controlled.trouble.or(Some(Trouble::StepTooLong));
        }
        Ok(measurement)
    }

    fn measure_by(&self, method: Method) -> Result<Measurement, Error> {
        let usual = if method == Method::Map { DEFAULT_ITERATIONS } else { DEFAULT_TIME };
        let time = self.options.time.unwrap_or(usual);
        let mut integrator = Integrator::new(self.layout.model, method, time, self.control)?;
        if let Some(step) =
            method.step().filter(|step| method.snap(time) < (BATCHES as f64 - 0.5) * step)
        {
            return Err(Error::Invalid(format!(
                "an exponent needs at least {BATCHES} steps, but the time {time} holds {}",
                (time / step).round()
            )));
        }
        let may_stop_early =
            self.swept.is_some() && self.options.time.is_none() && method == Method::Controlled;
        let first_end = if may_stop_early { EARLY * time } else { time };
        let outcome = Perturbed::new(self, method, first_end).estimate(&mut integrator, time);
        let ((estimates, labels), trouble) = match outcome {
            Ok(found) => (found, None),
            Err(Halt::Error(error)) => return Err(error),
            Err(Halt::Trouble(trouble)) => {
                ((vec![None; self.layout.members.len()], Vec::new()), Some(trouble))
            }
        };
        Ok(Measurement {
            estimates,
            labels,
            time: integrator.time,
            steps: integrator.steps,
            trouble,
        })
    }
}

struct Perturbed<'a> {
    job: &'a Job<'a>,
    method: Method,
    end: f64,
    equations: Equations<'a>,
    quotient: State,
    linear: Linear<'a>,
    offsets: Offsets,
    workers: Workers<Memory>,
    growth: Growth,
    quotient_errors: StepErrors,
    /// For each group.
    offset_errors: Vec<StepErrors>,
    meter: Option<Meter<'a>>,
}

impl<'a> Perturbed<'a> {
    fn new(job: &'a Job<'a>, method: Method, end: f64) -> Self {
        let Layout { system, model, classes, members, .. } = job.layout;
        let (mut expressions, outputs) = model.bound(job.swept);
        // The first classes are the clusters, so their rows are the quotient.
        let layers = classes.layers.iter().collect();
        let equations =
            Equations::new(&mut expressions, &outputs, &[], layers, &classes.parameters);
        let linear = Linear::new(job.layout, &mut expressions, &outputs);
        let mut quotient =
            State::new(system.cluster_count(), model.scales(), equations.channels(), method);
        let mut random = Random::new(job.options.seed, Purpose::ClusterStates);
        for cluster in 0..system.cluster_count() {
            for (variable, &range) in model.ranges.iter().enumerate() {
                quotient.set(cluster, variable, random.within(range));
            }
        }
        Perturbed {
            job,
            method,
            end,
            offsets: Offsets::new(
                members,
                &model.scales(),
                linear.channels(),
                method,
                job.options.seed,
            ),
            equations,
            quotient,
            linear,
            workers: Workers::for_work(job.threads, system.work()),
            growth: Growth::new(members.len()),
            quotient_errors: StepErrors::default(),
            offset_errors: vec![StepErrors::default(); members.len()],
            meter: job.shows_progress.then(|| Meter::new(job.control, "measuring stability")),
        }
    }

    /// Runs, and doubles the run until it is long enough. `usual` is the time asked for, or the
    /// default.
    fn estimate(
        &mut self,
        integrator: &mut Integrator,
        usual: f64,
    ) -> Result<(Vec<Option<Estimate>>, Vec<u32>), Halt> {
        loop {
            let labels = self.fill_batches(integrator)?;
            let estimates = self.estimates(integrator)?;
            if self.is_long_enough(&estimates, integrator.steps, usual) {
                return Ok((estimates, labels));
            }
            self.end *= 2.0;
            self.growth.halve();
        }
    }

    fn is_long_enough(&self, estimates: &[Option<Estimate>], steps: u64, usual: f64) -> bool {
        let mut estimates = estimates.iter().flatten();
        if self.end < usual {
            let is_precise = |found: &Estimate| found.error() < EARLY_ERROR * found.exponent.abs();
            return steps >= EARLY_STEPS && estimates.all(is_precise);
        }
        let work = steps as f64 * (self.job.layout.system.work() as f64 + STEP_OVERHEAD);
        self.job.options.time.is_some()
            || self.end >= LONGEST * usual
            || 2.0 * work > self.job.budget
            || estimates.all(Estimate::is_decided)
    }

    /// Runs to the end, and labels the clusters that have merged by then.
    fn fill_batches(&mut self, integrator: &mut Integrator) -> Result<Vec<u32>, Halt> {
        let Layout { system, model, classes, .. } = self.job.layout;
        let mut keeping = Keeping::new(system, model, classes, self.job.swept);
        let mut coincidence = Coincidence::new(system.cluster_count());
        for batch in self.growth.batch + 1..=BATCHES {
            let start = integrator.time;
            let until =
                self.method.snap(self.method.snap(self.end) * batch as f64 / BATCHES as f64);
            integrator.advance(self, until)?;
            self.growth.end_batch(until - start);
            // Random probes may have missed the part of state space that the trajectory is in.
            if let Some(keeping) = &mut keeping {
                keeping.check(until, |cluster, variable| {
                    self.quotient.get(Array::Current, cluster, variable)
                })?;
            }
            if batch > BATCHES - MERGED_BATCHES {
                let limits = limits(&self.quotient, MERGED);
                coincidence.observe(&self.quotient, &limits, batch == BATCHES);
            }
        }
        Ok(coincidence.classes(|cluster| cluster))
    }

    fn estimates(&self, integrator: &Integrator) -> Result<Vec<Option<Estimate>>, Halt> {
        if self.quotient_errors.exceed(STEP_ERROR_LIMIT)
            || self.offset_errors.iter().any(|errors| errors.exceed(OFFSET_ERROR_LIMIT))
        {
            return Err(Halt::Trouble(Trouble::StepTooLong));
        }
        let pace = integrator.steps as f64 / integrator.time;
        let estimate = |(group, errors): (usize, &StepErrors)| {
            if self.job.layout.members[group].is_empty() {
                return None;
            }
            let mut estimate = self.growth.estimate(group);
            estimate.systematic += errors.mean() * pace;
            if self.method == Method::Controlled {
                // The tolerance holds for the lower order. The step itself errs ten times less.
                estimate.systematic += OFFSET_TOLERANCE / 10.0 * pace;
                estimate.systematic += CONTROLLED_BIAS * estimate.exponent.abs();
            }
            Some(estimate)
        };
        Ok(self.offset_errors.iter().enumerate().map(estimate).collect())
    }
}

impl Problem for Perturbed<'_> {
    fn run(&mut self, pass: &Pass) {
        if let Some(array) = pass.input() {
            self.linear.follow(&self.quotient, array, pass.time);
        }
        self.quotient.run(pass, &self.equations, &mut self.workers);
        self.offsets.state.run(pass, &self.linear, &mut self.workers);
    }

    fn error(&self) -> f64 {
        (self.quotient.error() / TOLERANCE).max(self.offsets.state.error() / OFFSET_TOLERANCE)
    }

    fn accept(&mut self) {
        self.quotient.accept();
        self.offsets.state.accept();
    }

    fn magnitude(&self) -> f64 {
        self.quotient.magnitude()
    }

    fn stall(&self) -> Trouble {
        /// States within so many times their usual size are not blowing up.
        const MODEST: f64 = 1e3;
        let is_sound = self.quotient.error() <= TOLERANCE && self.quotient.magnitude() < MODEST;
        if is_sound { Trouble::NoDerivative } else { Trouble::Diverges }
    }

    fn checkpoint(&mut self, time: f64, has_error: bool) -> Result<bool, Halt> {
        let counts_error = has_error && self.growth.batch >= DROPPED;
        if counts_error {
            self.quotient_errors.add(self.quotient.error());
        }
        for (index, group) in self.job.layout.members.iter().enumerate() {
            if group.is_empty() {
                continue;
            }
            let norm = self.offsets.center(Array::Current, group);
            if !norm.is_finite() {
                return Err(Halt::Trouble(Trouble::NoDerivative));
            }
            if counts_error {
                self.offset_errors[index].add(self.offsets.center(Array::Error, group) / norm);
            }
            self.growth.add(index, self.offsets.rescale(group, norm));
        }
        if let Some(meter) = &mut self.meter {
            meter.show(time / self.end);
        }
        Ok(true)
    }
}
