//! Explicit integration of a vector field on a network.
//!
//! Nodes are cut into blocks that fit the fastest cache. One *pass* over the blocks does a whole
//! Runge-Kutta stage: a block computes its slope, its next trial state, and what it emits in that
//! state. Blocks share nothing but what was emitted in the pass before, so the number of threads
//! changes no result.

mod driver;
mod pass;
mod state;

use std::ops::Range;

pub(crate) use driver::{Halt, Integrator, Method, Problem, StepErrors};
pub(crate) use pass::{Array, Pass};
pub(crate) use state::{Memory, State};

/// The nodes of a block. A dozen registers of this length fit 32 kB.
pub(crate) const BLOCK: usize = 256;

/// The state of consecutive nodes at one time.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub first: usize,
    pub len: usize,
    pub time: f64,
    /// A run of `len` values for each variable.
    pub state: &'a [f64],
}

impl<'a> Block<'a> {
    #[inline]
    pub fn nodes(&self) -> Range<usize> {
        self.first..self.first + self.len
    }

    #[inline]
    pub fn variable(&self, index: usize) -> &'a [f64] {
        &self.state[index * self.len..][..self.len]
    }
}

/// One thread's working memory.
#[derive(Default)]
pub(crate) struct Scratch {
    pub nodes: Vec<f64>,
    pub edges: Vec<f64>,
    /// For each sum, its totals in the current tile.
    pub tiles: Vec<Vec<f64>>,
}

/// The right side of a system of equations.
pub(crate) trait Field: Sync {
    /// How many values each node emits for others to read.
    fn channels(&self) -> usize;

    /// Writes those values, node after node.
    fn emit(&self, block: Block, out: &mut [f64], scratch: &mut Scratch);

    /// Writes the derivative, or a map's next state, given what all nodes have `sent`.
    fn slope(&self, block: Block, sent: &[f64], out: &mut [f64], scratch: &mut Scratch);
}

/// Writes one channel of what a block emits.
#[inline]
pub(crate) fn interleave(values: &[f64], out: &mut [f64], channel: usize) {
    if out.len() == values.len() {
        return crate::vectors::stream(out, values);
    }
    let channels = out.len() / values.len();
    for (node, &value) in out.chunks_exact_mut(channels).zip(values) {
        node[channel] = value;
    }
}
