//! The choice of steps, and the watch for trouble.

use fiberlift_core::Control;

use super::pass::{Pass, RK4_TIMES, Stage, TIMES};
use crate::{Error, Model, Trouble};

/// Steps between checkpoints. They are primes, so as not to fall in with an oscillation, and few
/// enough that offsets cannot shrink into their rounding errors meanwhile.
const CONTROLLED_INTERVAL: u64 = 7;
const FIXED_INTERVAL: u64 = 13;

/// The usual controller for a fifth-order pair (Hairer, Nørsett and Wanner, section II.4). Its
/// memory of the last error keeps the step from swinging where stability limits it.
const SAFETY: f64 = 0.9;
const ERROR_POWER: f64 = -0.17;
const MEMORY_POWER: f64 = 0.04;
const LEAST_ERROR: f64 = 1e-4;
const LEAST_FACTOR: f64 = 0.2;
const MOST_FACTOR: f64 = 5.0;
/// The first step tried, as a share of the run. The controller soon corrects it.
const FIRST_STEP: f64 = 1e-6;
/// A step below this share of the time reached hardly moves the clock.
const LEAST_STEP: f64 = 1e-14;

/// Where equations depend on the time, a long step could jump over a pulse and see no error. Steps
/// are then at most this long, but between these shares of the run.
const DRIVEN_STEP: f64 = 0.05;
const DRIVEN_SHARES: [f64; 2] = [1e-6, 1e-3];

/// States have diverged at so many times their variables' sizes.
const DIVERGED: f64 = 1e12;
/// Some equations, such as Rössler's, grow stiff as they diverge and would never get that far.
/// They have diverged once they stay this large for so many steps, each a sliver of the longest.
const ESCAPING: f64 = 1e4;
const ESCAPING_STEPS: u64 = 2000;
const SLIVER: f64 = 0.01;

/// A run is too stiff if, at the pace of its last `PACE_STEPS`, it would take `MOST_STEPS`.
const PACE_STEPS: u64 = 100_000;
const MOST_STEPS: f64 = 2e9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    Map,
    /// The classical Runge-Kutta method with this step.
    Fixed(f64),
    Controlled,
}

impl Method {
    /// Checks the settings that all runs share.
    pub fn choose(model: &Model, step: Option<f64>, time: Option<f64>) -> Result<Method, Error> {
        let method = match step {
            Some(_) if model.is_discrete() => {
                return Err(Error::Invalid(
                    "a map takes no step: its time counts iterations".into(),
                ));
            }
            None if model.is_discrete() => Method::Map,
            Some(step) => Method::Fixed(step),
            None => Method::Controlled,
        };
        method.check_duration("step", step)?;
        method.check_duration("time", time)?;
        Ok(method)
    }

    pub fn check_duration(self, what: &str, duration: Option<f64>) -> Result<(), Error> {
        match duration {
            Some(value) if !(value.is_finite() && value > 0.0) => {
                Err(Error::Invalid(format!("the {what} must be a positive number, not {value}")))
            }
            Some(value) if self == Method::Map && value.fract() != 0.0 => Err(Error::Invalid(
                format!("the {what} of a map counts iterations, so it must be whole, not {value}"),
            )),
            _ => Ok(()),
        }
    }

    /// The length of every step, unless steps are controlled.
    pub fn step(self) -> Option<f64> {
        match self {
            Method::Map => Some(1.0),
            Method::Fixed(step) => Some(step),
            Method::Controlled => None,
        }
    }

    /// The nearest time at which a step ends anyway.
    pub fn snap(self, time: f64) -> f64 {
        self.step().map_or(time, |step| (time / step).round() * step)
    }

    /// How many copies of the state it holds.
    pub fn arrays(self) -> usize {
        match self {
            Method::Map => 1,
            Method::Fixed(_) => 3,
            Method::Controlled => 8,
        }
    }
}

/// Why integration ended early.
#[derive(Debug)]
pub(crate) enum Halt {
    Trouble(Trouble),
    Error(Error),
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Halt::Error(error.into())
    }
}

/// One or more states that take their steps together.
pub(crate) trait Problem {
    fn run(&mut self, pass: &Pass);

    /// The error of the controlled step just tried, as a share of what is tolerated.
    fn error(&self) -> f64;

    /// Takes that step.
    fn accept(&mut self);

    /// As [`State::magnitude`](super::State::magnitude).
    fn magnitude(&self) -> f64;

    /// Whose fault it is that no step is short enough.
    fn stall(&self) -> Trouble {
        Trouble::Diverges
    }

    /// Called every few steps; `has_error` if the last fixed step's error has been measured.
    /// Returns whether it changed the state.
    fn checkpoint(&mut self, time: f64, has_error: bool) -> Result<bool, Halt>;
}

/// Relative errors of some fixed steps.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StepErrors {
    total: f64,
    largest: f64,
    count: u32,
}

impl StepErrors {
    pub fn add(&mut self, error: f64) {
        let error = if error.is_nan() { f64::INFINITY } else { error };
        self.total += error;
        self.largest = self.largest.max(error);
        self.count = self.count.saturating_add(1);
    }

    pub fn mean(&self) -> f64 {
        self.total / f64::from(self.count.max(1))
    }

    /// Whether the mean is above `limit`, or any is ten times that.
    pub fn exceed(&self, limit: f64) -> bool {
        self.mean() > limit || self.largest > 10.0 * limit
    }
}

pub(crate) struct Integrator<'a> {
    pub time: f64,
    pub steps: u64,
    method: Method,
    /// The length of the whole run.
    horizon: f64,
    control: &'a Control,
    /// Whether what the nodes emitted, and the first slope, belong to the current state.
    is_primed: bool,
    next_step: f64,
    most_step: f64,
    last_error: f64,
    longest_step: f64,
    escaping_since: u64,
    time_at_last_pace: f64,
}

impl<'a> Integrator<'a> {
    pub fn new(
        model: &Model,
        method: Method,
        horizon: f64,
        control: &'a Control,
    ) -> Result<Self, Error> {
        // Beyond this, adding a step to the time loses its length.
        const COUNTABLE: f64 = 1e13;
        if method.step().is_some_and(|step| horizon / step > COUNTABLE) {
            return Err(Error::Invalid(format!(
                "the run would take more than {COUNTABLE:e} steps"
            )));
        }
        let [least, most] = DRIVEN_SHARES.map(|share| share * horizon);
        Ok(Integrator {
            most_step: if model.is_driven() {
                DRIVEN_STEP.clamp(least, most)
            } else {
                f64::INFINITY
            },
            time: 0.0,
            steps: 0,
            method,
            horizon,
            control,
            is_primed: false,
            next_step: FIRST_STEP * horizon,
            last_error: LEAST_ERROR,
            longest_step: 0.0,
            escaping_since: 0,
            time_at_last_pace: 0.0,
        })
    }

    /// Steps to exactly `until`, and ends with a checkpoint.
    pub fn advance(&mut self, problem: &mut dyn Problem, until: f64) -> Result<(), Halt> {
        let start = self.time;
        let first_step = self.steps;
        while self.time < until {
            self.control.check()?;
            self.prime(problem);
            let (step, interval) = match self.method {
                Method::Map => {
                    problem.run(&self.pass(Stage::Iterate, 1.0, 0.0, 0.0));
                    self.is_primed = false;
                    self.time += 1.0;
                    (1.0, 1)
                }
                Method::Fixed(step) => {
                    // Counting from the start keeps rounding errors from adding up.
                    let end = start + (self.steps - first_step + 1) as f64 * step;
                    (self.fixed_step(problem, step, end, until), FIXED_INTERVAL)
                }
                Method::Controlled => (self.controlled_step(problem, until)?, CONTROLLED_INTERVAL),
            };
            self.steps += 1;
            let is_due = self.steps.is_multiple_of(interval);
            if is_due || self.time >= until {
                let is_fixed = matches!(self.method, Method::Fixed(_));
                self.checkpoint(problem, step, is_fixed && (is_due || self.time >= self.horizon))?;
            }
        }
        Ok(())
    }

    fn pass(&self, stage: Stage, step: f64, now: f64, next: f64) -> Pass {
        Pass { stage, step, time: self.time + now * step, next_time: self.time + next * step }
    }

    fn prime(&mut self, problem: &mut dyn Problem) {
        if self.is_primed {
            return;
        }
        problem.run(&self.pass(Stage::Emit, 0.0, 0.0, 0.0));
        if self.method == Method::Controlled {
            problem.run(&self.pass(Stage::FirstSlope, 0.0, 0.0, 0.0));
        }
        self.is_primed = true;
    }

    /// Steps to `end`, or to `until` if that comes first. Returns the step's length.
    fn fixed_step(&mut self, problem: &mut dyn Problem, step: f64, end: f64, until: f64) -> f64 {
        let rounding = 1e-9 * step + 4.0 * f64::EPSILON * until;
        let step = if end > until + rounding { until - self.time } else { step };
        for (index, times) in RK4_TIMES.windows(2).enumerate() {
            problem.run(&self.pass(Stage::Fixed(index), step, times[0], times[1]));
        }
        self.time = if end > until - rounding { until } else { end };
        step
    }

    /// Tries shorter steps until one is accurate. Returns the length that the error allowed.
    fn controlled_step(&mut self, problem: &mut dyn Problem, until: f64) -> Result<f64, Halt> {
        let mut most_factor = MOST_FACTOR;
        loop {
            let allowed = self.next_step.min(self.most_step);
            if allowed < LEAST_STEP * self.time.max(FIRST_STEP * self.horizon) {
                return Err(Halt::Trouble(problem.stall()));
            }
            let step = allowed.min(until - self.time);
            for (index, times) in TIMES.windows(2).enumerate() {
                problem.run(&self.pass(Stage::Controlled(index), step, times[0], times[1]));
            }
            problem.run(&self.pass(Stage::ControlledError, step, 1.0, 1.0));
            let error = problem.error();
            let factor = SAFETY * libm::pow(error, ERROR_POWER);
            if error > 1.0 {
                self.next_step = step * factor.max(LEAST_FACTOR);
                most_factor = 1.0;
                self.control.check()?;
                continue;
            }
            problem.accept();
            self.time = if step == until - self.time { until } else { self.time + step };
            // A step that was cut short says little about the next.
            if step == allowed {
                let factor = factor * libm::pow(self.last_error, MEMORY_POWER);
                self.next_step = step * factor.clamp(LEAST_FACTOR, most_factor);
                self.last_error = error.max(LEAST_ERROR);
            }
            self.longest_step = self.longest_step.max(step);
            self.check_pace()?;
            return Ok(allowed);
        }
    }

    fn check_pace(&mut self) -> Result<(), Halt> {
        if !(self.steps + 1).is_multiple_of(PACE_STEPS) {
            return Ok(());
        }
        let pace = (self.time - self.time_at_last_pace) / PACE_STEPS as f64;
        self.time_at_last_pace = self.time;
        if self.horizon > MOST_STEPS * pace {
            Err(Halt::Trouble(Trouble::TooStiff))
        } else {
            Ok(())
        }
    }

    fn checkpoint(
        &mut self,
        problem: &mut dyn Problem,
        step: f64,
        measures: bool,
    ) -> Result<(), Halt> {
        let magnitude = problem.magnitude();
        if magnitude < ESCAPING || step > SLIVER * self.longest_step {
            self.escaping_since = self.steps;
        }
        if magnitude > DIVERGED || self.steps - self.escaping_since > ESCAPING_STEPS {
            return Err(Halt::Trouble(Trouble::Diverges));
        }
        if measures {
            problem.run(&self.pass(Stage::FixedError, step, 0.0, 0.0));
        }
        if problem.checkpoint(self.time, measures)? {
            self.is_primed = false;
        }
        Ok(())
    }
}
