//! The states of all nodes, and passes over them.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::pass::{Arrays, SLOPES, Stage};
use super::{Array, BLOCK, Field, Method, Pass, Scratch};
use crate::model::Scale;
use crate::network::TILE;
use crate::vectors::{largest, vectorized};
use crate::workers::Workers;

/// A thread's working memory: one array of a block, and what a field needs.
pub(crate) type Memory = (Vec<f64>, Scratch);

/// Each array holds block after block, so that a pass reads it from one end to the other.
pub(crate) struct State {
    nodes: usize,
    scales: Vec<Scale>,
    current: Vec<f64>,
    trial: Vec<f64>,
    slopes: [Vec<f64>; SLOPES],
    channels: usize,
    /// What the nodes emitted in the last pass, and what they emit in this one.
    sent: Vec<f64>,
    sending: Vec<f64>,
    /// The bits of a float that is not negative, which are in its order.
    error: AtomicU64,
}

impl State {
    /// All values are 0 at first.
    pub fn new(nodes: usize, scales: Vec<Scale>, channels: usize, method: Method) -> Self {
        let size = nodes * scales.len();
        let array = |index: usize| vec![0.0; if index < method.arrays() { size } else { 0 }];
        State {
            nodes,
            scales,
            current: array(0),
            trial: array(1),
            slopes: std::array::from_fn(|slope| array(2 + slope)),
            channels,
            sent: vec![0.0; nodes * channels],
            sending: vec![0.0; nodes * channels],
            error: AtomicU64::new(0),
        }
    }

    pub fn scales(&self) -> &[Scale] {
        &self.scales
    }

    #[inline]
    fn index(&self, node: usize, variable: usize) -> usize {
        let first = node - node % BLOCK;
        first * self.scales.len() + variable * BLOCK.min(self.nodes - first) + node % BLOCK
    }

    #[inline]
    pub fn get(&self, array: Array, node: usize, variable: usize) -> f64 {
        let values = match array {
            Array::Current => &self.current,
            Array::Trial => &self.trial,
            Array::Error => &self.slopes[0],
        };
        values[self.index(node, variable)]
    }

    pub fn set(&mut self, node: usize, variable: usize, value: f64) {
        let index = self.index(node, variable);
        self.current[index] = value;
    }

    /// Visits the values of one variable at some nodes, a block's worth at a time.
    #[inline(always)]
    pub fn for_runs(
        &mut self,
        array: Array,
        mut nodes: Range<usize>,
        variable: usize,
        mut visit: impl FnMut(&mut [f64]),
    ) {
        while !nodes.is_empty() {
            let start = self.index(nodes.start, variable);
            let len = nodes.len().min(BLOCK - nodes.start % BLOCK);
            let values = match array {
                Array::Current => &mut self.current,
                Array::Trial => &mut self.trial,
                Array::Error => &mut self.slopes[0],
            };
            visit(&mut values[start..][..len]);
            nodes.start += len;
        }
    }

    pub fn run(&mut self, pass: &Pass, field: &dyn Field, workers: &mut Workers<Memory>) {
        let State { nodes, scales, current, trial, slopes, channels, sent, sending, error } = self;
        let output = pass.output().filter(|_| *channels > 0);
        let measures = matches!(pass.stage, Stage::FixedError | Stage::ControlledError);
        if measures {
            *error.get_mut() = 0;
        }
        let work = |arrays: &mut Arrays, out: &mut [f64], (spare, scratch): &mut Memory| {
            let size = arrays.current.len();
            if spare.len() < size {
                spare.resize(size, 0.0);
            }
            let spare = &mut spare[..size];
            arrays.advance(pass, field, sent, spare, scratch);
            if let Some(output) = output {
                field.emit(arrays.block(output, pass.next_time), out, scratch);
            }
            if measures {
                error.fetch_max(relative_error(arrays, scales, spare).to_bits(), Ordering::Relaxed);
            }
        };
        let slopes = slopes.each_mut().map(Vec::as_mut_slice);
        let mut all = Arrays { first: 0, len: *nodes, current, trial, slopes };
        if (1..=BLOCK).contains(nodes) {
            work(&mut all, sending, workers.memory());
        } else {
            // A thread takes the blocks of one tile at a time.
            let mut outs = sending.chunks_mut((TILE * *channels).max(1));
            let task = |_| (all.split_off(TILE, scales.len()), outs.next().unwrap_or_default());
            workers.for_each((0..nodes.div_ceil(TILE)).map(task), |(mut tile, out), memory| {
                let mut outs = out.chunks_mut((BLOCK * *channels).max(1));
                while tile.len > 0 {
                    let mut block = tile.split_off(BLOCK, scales.len());
                    work(&mut block, outs.next().unwrap_or_default(), memory);
                }
            });
        }
        if output.is_some() {
            std::mem::swap(sent, sending);
        }
    }

    /// The largest relative error of any value in the last step that was measured. An average
    /// would let a hub's error hide among a million quiet nodes.
    pub fn error(&self) -> f64 {
        f64::from_bits(self.error.load(Ordering::Relaxed))
    }

    /// Makes the trial state of a controlled step the current one, and its slope the first.
    pub fn accept(&mut self) {
        std::mem::swap(&mut self.current, &mut self.trial);
        self.slopes.swap(0, 1);
    }

    /// The largest absolute value of one variable; infinity if one is not a number.
    pub fn largest(&self, variable: usize) -> f64 {
        let mut found = 0.0_f64;
        vectorized!({
            for first in (0..self.nodes).step_by(BLOCK) {
                let run =
                    &self.current[self.index(first, variable)..][..BLOCK.min(self.nodes - first)];
                found = found.max(largest(run));
            }
        });
        found
    }

    /// The largest value, as a multiple of its variable's size. Angles count only if they are not
    /// finite.
    pub fn magnitude(&self) -> f64 {
        let magnitude = |(variable, scale): (usize, &Scale)| {
            let value = self.largest(variable);
            if scale.is_angle && value.is_finite() { 0.0 } else { value / scale.size }
        };
        self.scales.iter().enumerate().map(magnitude).fold(0.0, f64::max)
    }
}

fn relative_error(block: &Arrays, scales: &[Scale], errors: &mut [f64]) -> f64 {
    vectorized!({
        for (variable, scale) in scales.iter().enumerate() {
            let run = variable * block.len..(variable + 1) * block.len;
            for (error, &value) in errors[run.clone()].iter_mut().zip(&block.current[run]) {
                *error /= scale.at(value);
            }
        }
        largest(errors)
    })
}
