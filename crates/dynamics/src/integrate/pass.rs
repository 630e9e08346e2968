//! The arithmetic of each stage, within one block.

use super::{Block, Field, Scratch};
use crate::vectors::vectorized;

/// The pair of orders 5 and 4 by Dormand and Prince (1980): when each slope is taken, and how the
/// state for the next one is combined. The last row is the step itself.
pub(super) const TIMES: [f64; 7] = [0.0, 0.2, 0.3, 0.8, 8.0 / 9.0, 1.0, 1.0];
const WEIGHTS: [&[f64]; 6] = [
    &[0.2],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
    &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
    &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];
/// The difference of the two orders. The second slope has no part in it, so the seventh takes its
/// array, and its weight stands in that place.
const ERROR_WEIGHTS: [f64; SLOPES] =
    [71.0 / 57600.0, -0.025, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339200.0, 22.0 / 525.0];

pub(super) const SLOPES: usize = 6;

/// The classical Runge-Kutta method: when each slope is taken, and its share of the step.
pub(super) const RK4_TIMES: [f64; 5] = [0.0, 0.5, 0.5, 1.0, 1.0];
const RK4_SHARES: [f64; 4] = [1.0 / 6.0, 1.0 / 3.0, 1.0 / 3.0, 1.0 / 6.0];

/// What a pass does. All that change a state also emit from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// Only emits, from the current state.
    Emit,
    /// One iteration of a map. It does not emit.
    Iterate,
    /// One of the four stages of a fixed step.
    Fixed(usize),
    /// Leaves an estimate of the last fixed step's error in [`Array::Error`]: its difference from
    /// the third-order method that takes the slope at the new state in place of the fourth.
    FixedError,
    /// The first slope of a controlled step. After an accepted step it is known already.
    FirstSlope,
    /// Takes the slope of this index, unless it is the first, and forms the next trial state.
    Controlled(usize),
    /// Takes the last slope, and measures the step's error.
    ControlledError,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Array {
    Current,
    Trial,
    /// After [`Stage::FixedError`].
    Error,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pass {
    pub(super) stage: Stage,
    pub(super) step: f64,
    /// When the slope is taken.
    pub time: f64,
    /// The time of the state that is emitted from.
    pub(super) next_time: f64,
}

impl Pass {
    /// The state at which a slope is taken, if one is.
    pub fn input(&self) -> Option<Array> {
        match self.stage {
            Stage::Emit | Stage::Controlled(0) => None,
            Stage::Iterate | Stage::Fixed(0) | Stage::FixedError | Stage::FirstSlope => {
                Some(Array::Current)
            }
            Stage::Fixed(_) | Stage::Controlled(_) | Stage::ControlledError => Some(Array::Trial),
        }
    }

    /// The state that is emitted from afterwards, if one is.
    pub(super) fn output(&self) -> Option<Array> {
        match self.stage {
            Stage::Emit | Stage::Fixed(3) => Some(Array::Current),
            Stage::Fixed(_) | Stage::Controlled(_) => Some(Array::Trial),
            _ => None,
        }
    }
}

/// The arrays of some consecutive blocks. In each block, every variable has a run of values.
/// Arrays that the method does not need are empty.
pub(super) struct Arrays<'a> {
    pub first: usize,
    pub len: usize,
    pub current: &'a mut [f64],
    pub trial: &'a mut [f64],
    /// A fixed step has only the first, for its running total.
    pub slopes: [&'a mut [f64]; SLOPES],
}

impl<'a> Arrays<'a> {
    /// Takes away the first `len` nodes, or all if there are fewer.
    #[inline]
    pub fn split_off(&mut self, len: usize, variables: usize) -> Arrays<'a> {
        let len = len.min(self.len);
        let front =
            |array: &mut &'a mut [f64]| array.split_off_mut(..len * variables).unwrap_or_default();
        let arrays = Arrays {
            first: self.first,
            len,
            current: front(&mut self.current),
            trial: front(&mut self.trial),
            slopes: self.slopes.each_mut().map(front),
        };
        self.first += len;
        self.len -= len;
        arrays
    }

    pub fn block(&self, array: Array, time: f64) -> Block<'_> {
        let state = if array == Array::Current { &self.current } else { &self.trial };
        Block { first: self.first, len: self.len, time, state }
    }

    /// Takes the slope of a pass, and updates the arrays of one block. `spare` is as long as each
    /// of them, and holds the error afterwards if that was measured.
    pub fn advance(
        &mut self,
        pass: &Pass,
        field: &dyn Field,
        sent: &[f64],
        spare: &mut [f64],
        scratch: &mut Scratch,
    ) {
        if let Some(input) = pass.input() {
            let state = if input == Array::Current { &self.current } else { &self.trial };
            let block = Block { first: self.first, len: self.len, time: pass.time, state };
            let slope = match pass.stage {
                Stage::FirstSlope => &mut *self.slopes[0],
                Stage::Controlled(index) => &mut *self.slopes[index],
                Stage::ControlledError => &mut *self.slopes[1],
                _ => &mut *spare,
            };
            field.slope(block, sent, slope, scratch);
        }
        vectorized!({ self.update(pass.stage, pass.step, spare) });
    }

    #[inline(always)]
    fn update(&mut self, stage: Stage, step: f64, spare: &mut [f64]) {
        match stage {
            Stage::Emit | Stage::FirstSlope => {}
            Stage::Iterate => self.current.copy_from_slice(spare),
            Stage::Fixed(index) => self.fixed_stage(index, step, spare),
            Stage::FixedError => {
                for (fifth, fourth) in spare.iter_mut().zip(&*self.trial) {
                    *fifth = step * RK4_SHARES[3] * (fourth - *fifth);
                }
                self.slopes[0].copy_from_slice(spare);
            }
            Stage::Controlled(0) => self.next_trial::<1>(step),
            Stage::Controlled(1) => self.next_trial::<2>(step),
            Stage::Controlled(2) => self.next_trial::<3>(step),
            Stage::Controlled(3) => self.next_trial::<4>(step),
            Stage::Controlled(4) => self.next_trial::<5>(step),
            Stage::Controlled(_) => self.next_trial::<6>(step),
            Stage::ControlledError => {
                combine::<6>(spare, |_| 0.0, step, &ERROR_WEIGHTS, &self.slopes);
            }
        }
    }

    /// Forms the trial state from the first `N` slopes.
    #[inline(always)]
    fn next_trial<const N: usize>(&mut self, step: f64) {
        let current = &self.current[..self.trial.len()];
        combine::<N>(self.trial, |index| current[index], step, WEIGHTS[N - 1], &self.slopes);
    }

    #[inline(always)]
    fn fixed_stage(&mut self, index: usize, step: f64, slope: &[f64]) {
        let share = step * RK4_SHARES[index];
        let reach = step * RK4_TIMES[index + 1];
        let totals = self.slopes[0].iter_mut().zip(slope);
        let rows = self.current.iter_mut().zip(&mut *self.trial).zip(totals);
        match index {
            0 => {
                for ((current, trial), (_, slope)) in rows {
                    *trial = *current + reach * slope;
                }
            }
            // The first slope's share is a third of the way to the first trial state. Taking it
            // from there saves a pass over the totals.
            1 => {
                for ((current, trial), (total, slope)) in rows {
                    *total = *current + (*trial - *current) * (1.0 / 3.0) + share * slope;
                    *trial = *current + reach * slope;
                }
            }
            3 => {
                for ((current, trial), (total, slope)) in rows {
                    *current = *total + share * slope;
                    // Kept for the estimate of the error.
                    *trial = *slope;
                }
            }
            _ => {
                for ((current, trial), (total, slope)) in rows {
                    *total += share * slope;
                    *trial = *current + reach * slope;
                }
            }
        }
    }
}

/// `out = start + step × Σ weights × slopes` over the first `N` slopes, in one loop.
#[inline(always)]
fn combine<const N: usize>(
    out: &mut [f64],
    start: impl Fn(usize) -> f64,
    step: f64,
    weights: &[f64],
    slopes: &[&mut [f64]],
) {
    let len = out.len();
    let mut terms: [(f64, &[f64]); N] = [(0.0, &[]); N];
    for (index, term) in terms.iter_mut().enumerate() {
        *term = (step * weights[index], &slopes[index][..len]);
    }
    for (index, place) in out.iter_mut().enumerate() {
        let mut value = start(index);
        for (weight, slope) in terms {
            value += weight * slope[index];
        }
        *place = value;
    }
}
