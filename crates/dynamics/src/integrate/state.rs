//! The states of all nodes, and passes over them.

use std::ops::Range;

use super::pass::{Arrays, Stage};
use super::{Array, BLOCK, Field, Method, Pass, Scratch};
use crate::model::Scale;
use crate::vectors::{largest, vectorized};
use crate::workers::Workers;

/// A thread takes so many blocks at a time.
const TASK: usize = 8;

/// A thread's working memory: one array of a block, and what a field needs.
pub(crate) type Memory = (Vec<f64>, Scratch);

pub(crate) struct State {
    blocks: Vec<Arrays>,
    scales: Vec<Scale>,
    channels: usize,
    /// What the nodes emitted in the last pass, and what they emit in this one.
    sent: Vec<f64>,
    sending: Vec<f64>,
}

impl State {
    /// All values are 0 at first.
    pub fn new(nodes: usize, scales: Vec<Scale>, channels: usize, method: Method) -> Self {
        let arrays = |first: usize| {
            let len = BLOCK.min(nodes - first);
            let zeros = || vec![0.0; len * scales.len()];
            Arrays {
                first,
                len,
                current: zeros(),
                trial: if method == Method::Map { Vec::new() } else { zeros() },
                slopes: (2..method.arrays()).map(|_| zeros()).collect(),
                error: 0.0,
            }
        };
        State {
            blocks: (0..nodes).step_by(BLOCK).map(arrays).collect(),
            scales,
            channels,
            sent: vec![0.0; nodes * channels],
            sending: vec![0.0; nodes * channels],
        }
    }

    pub fn scales(&self) -> &[Scale] {
        &self.scales
    }

    #[inline]
    pub fn get(&self, array: Array, node: usize, variable: usize) -> f64 {
        let block = &self.blocks[node / BLOCK];
        block.get(array)[variable * block.len + node % BLOCK]
    }

    pub fn set(&mut self, node: usize, variable: usize, value: f64) {
        let block = &mut self.blocks[node / BLOCK];
        block.current[variable * block.len + node % BLOCK] = value;
    }

    /// Visits the values of one variable at some nodes, a block's worth at a time.
    #[inline(always)]
    pub fn for_runs(
        &mut self,
        array: Array,
        nodes: Range<usize>,
        variable: usize,
        mut visit: impl FnMut(&mut [f64]),
    ) {
        for block in &mut self.blocks[nodes.start / BLOCK..nodes.end.div_ceil(BLOCK)] {
            let start = nodes.start.saturating_sub(block.first);
            let end = block.len.min(nodes.end - block.first);
            let offset = variable * block.len;
            visit(&mut block.get_mut(array)[offset + start..offset + end]);
        }
    }

    pub fn run(&mut self, pass: &Pass, field: &dyn Field, workers: &mut Workers<Memory>) {
        let State { blocks, scales, channels, sent, sending } = self;
        let output = pass.output().filter(|_| *channels > 0);
        let work =
            |blocks: &mut [Arrays], mut sending: &mut [f64], (spare, scratch): &mut Memory| {
                for arrays in blocks {
                    let size = arrays.current.len();
                    if spare.len() < size {
                        spare.resize(size, 0.0);
                    }
                    let spare = &mut spare[..size];
                    arrays.advance(pass, field, sent, spare, scratch);
                    if let Some(output) = output {
                        let out;
                        (out, sending) = sending.split_at_mut(arrays.len * *channels);
                        field.emit(arrays.block(output, pass.next_time), out, scratch);
                    }
                    if matches!(pass.stage, Stage::FixedError | Stage::ControlledError) {
                        arrays.error = relative_error(arrays, scales, spare);
                    }
                }
            };
        if blocks.len() <= TASK {
            work(blocks, sending, workers.memory());
        } else {
            let mut outs = sending.chunks_mut((TASK * BLOCK * *channels).max(1));
            let tasks =
                blocks.chunks_mut(TASK).map(|blocks| (blocks, outs.next().unwrap_or_default()));
            workers.for_each(tasks, |(blocks, out), memory| work(blocks, out, memory));
        }
        if output.is_some() {
            std::mem::swap(sent, sending);
        }
    }

    /// The largest relative error of any value in the last step that was measured. An average
    /// would let a hub's error hide among a million quiet nodes.
    pub fn error(&self) -> f64 {
        self.blocks.iter().map(|block| block.error).fold(0.0, f64::max)
    }

    pub fn accept(&mut self) {
        self.blocks.iter_mut().for_each(Arrays::accept);
    }

    /// The largest value, as a multiple of its variable's size. Angles count only if they are not
    /// finite.
    pub fn magnitude(&self) -> f64 {
        let mut magnitude = 0.0_f64;
        vectorized!({
            for block in &self.blocks {
                for (values, scale) in block.current.chunks_exact(block.len).zip(&self.scales) {
                    let value = largest(values) / scale.size;
                    if !scale.is_angle || value.is_infinite() {
                        magnitude = magnitude.max(value);
                    }
                }
            }
        });
        magnitude
    }
}

fn relative_error(arrays: &Arrays, scales: &[Scale], ratios: &mut [f64]) -> f64 {
    vectorized!({
        for (variable, scale) in scales.iter().enumerate() {
            let run = variable * arrays.len..(variable + 1) * arrays.len;
            let values =
                arrays.get(Array::Error)[run.clone()].iter().zip(&arrays.current[run.clone()]);
            for (ratio, (error, &value)) in ratios[run].iter_mut().zip(values) {
                *ratio = error / scale.at(value);
            }
        }
        largest(ratios)
    })
}
