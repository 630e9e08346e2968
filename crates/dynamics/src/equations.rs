//! Expressions made ready for evaluation on a network, block by block.

use std::ops::Range;

use crate::expression::{Ends, Expressions, Id, Program, Side, Term};
use crate::integrate::{BLOCK, Block, Field, Scratch};
use crate::network::Adjacency;
use crate::vectors::stream;

/// Where the values of a program's input come from. A *channel* is a value that every node emits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    Time,
    Variable(usize),
    Parameter(usize),
    /// The node's own value in a channel, or on an edge the sender's.
    Emitted(usize),
    /// The total weight of the inputs in a layer.
    Degree(usize),
    /// The sum of a channel over the inputs in a layer.
    Heard {
        layer: usize,
        channel: usize,
    },
    /// The same for two channels in a row, which fill two registers.
    HeardPair {
        layer: usize,
        channel: usize,
    },
    /// A sum that does not separate, by its place in [`Equations::edgewise`].
    Edgewise(usize),
}

/// A program with the sources of its inputs.
struct Routine {
    sources: Vec<Source>,
    program: Program,
}

impl Routine {
    /// One for nodes, which reads their variables in place.
    fn for_nodes(expressions: &Expressions, mut inputs: Vec<(Source, Id)>, outputs: &[Id]) -> Self {
        inputs.retain(|input| !matches!(input.0, Source::Variable(_)));
        Routine::new(expressions, inputs, outputs)
    }

    fn new(expressions: &Expressions, mut inputs: Vec<(Source, Id)>, outputs: &[Id]) -> Self {
        inputs.sort_unstable();
        let mut sources = Vec::new();
        for &(source, _) in &inputs {
            match sources.last_mut() {
                Some(last @ &mut Source::Heard { layer, channel })
                    if source == Source::Heard { layer, channel: channel + 1 } =>
                {
                    *last = Source::HeardPair { layer, channel };
                }
                _ => sources.push(source),
            }
        }
        let ids: Vec<Id> = inputs.iter().map(|input| input.1).collect();
        Routine { sources, program: Program::new(expressions, &ids, outputs) }
    }
}

/// Collects the channels and the edge routines that some expressions need.
struct Compiler<'a> {
    expressions: &'a mut Expressions,
    channels: Vec<Id>,
    edgewise: Vec<(usize, Routine)>,
}

impl Compiler<'_> {
    fn channel(&mut self, sent: Id) -> usize {
        let own = self.expressions.at_sender(sent);
        self.channels.iter().position(|&known| known == own).unwrap_or_else(|| {
            self.channels.push(own);
            self.channels.len() - 1
        })
    }

    fn source(&mut self, id: Id) -> Source {
        match self.expressions.term(id) {
            Term::Time => Source::Time,
            Term::Variable(index, Side::Receiver) => Source::Variable(index),
            Term::Parameter(index, Side::Receiver) => Source::Parameter(index),
            Term::Sum { layer, body } if self.expressions.value(body) == Some(1.0) => {
                Source::Degree(layer)
            }
            Term::Sum { layer, body } if self.expressions.ends(body) == Ends::SENDER => {
                Source::Heard { layer, channel: self.channel(body) }
            }
            Term::Sum { layer, body } => Source::Edgewise(self.add_edgewise(layer, body)),
            _ => Source::Emitted(self.channel(id)),
        }
    }

    fn add_edgewise(&mut self, layer: usize, body: Id) -> usize {
        let inputs =
            self.expressions.inputs(&[body], |id| self.expressions.ends(id) == Ends::SENDER);
        let inputs = self.sources(inputs);
        let routine = Routine::new(self.expressions, inputs, &[body]);
        self.edgewise.push((layer, routine));
        self.edgewise.len() - 1
    }

    fn sources(&mut self, inputs: Vec<Id>) -> Vec<(Source, Id)> {
        inputs.into_iter().map(|id| (self.source(id), id)).collect()
    }
}

pub(crate) struct Equations<'a> {
    layers: Vec<&'a Adjacency>,
    /// Each parameter's value at each node, where they differ.
    parameters: &'a [Vec<f64>],
    /// For each layer and block, the nodes' degrees, or just one if they share it.
    degrees: Vec<Vec<Vec<f64>>>,
    channels: usize,
    emitter: Routine,
    main: Routine,
    /// What is computed for each edge of a layer.
    edgewise: Vec<(usize, Routine)>,
}

impl<'a> Equations<'a> {
    /// `outputs` are computed for each node, and `edge_outputs` for each edge of their layer.
    pub fn new(
        expressions: &mut Expressions,
        outputs: &[Id],
        edge_outputs: &[(usize, Id)],
        layers: Vec<&'a Adjacency>,
        parameters: &'a [Vec<f64>],
    ) -> Self {
        let outputs = expressions.separate_sums(outputs);
        let mut compiler = Compiler { expressions, channels: Vec::new(), edgewise: Vec::new() };
        for &(layer, body) in edge_outputs {
            compiler.add_edgewise(layer, body);
        }
        // The sums settle the channels. A node then reads back what it has emitted already.
        let mut inputs = compiler.expressions.inputs(&outputs, |_| false);
        inputs.retain(|&id| matches!(compiler.expressions.term(id), Term::Sum { .. }));
        let mut sources: Vec<_> = inputs.iter().map(|&id| (compiler.source(id), id)).collect();
        for id in compiler.expressions.inputs(&outputs, |id| compiler.channels.contains(&id)) {
            if !inputs.contains(&id) {
                sources.push((compiler.source(id), id));
            }
        }
        let main = Routine::for_nodes(compiler.expressions, sources, &outputs);
        let channels = compiler.channels.clone();
        let sources = compiler.sources(compiler.expressions.inputs(&channels, |_| false));
        let emitter = Routine::for_nodes(compiler.expressions, sources, &channels);
        let degree = |(index, layer): (usize, &&Adjacency)| {
            if !main.sources.contains(&Source::Degree(index)) {
                return Vec::new();
            }
            let shorten = |block: &[f64]| {
                let is_shared = block.iter().all(|&degree| degree == block[0]);
                if is_shared { vec![block[0]] } else { block.to_vec() }
            };
            layer.totals().chunks(BLOCK).map(shorten).collect()
        };
        Equations {
            degrees: layers.iter().enumerate().map(degree).collect(),
            layers,
            parameters,
            channels: channels.len(),
            emitter,
            main,
            edgewise: compiler.edgewise,
        }
    }

    /// The outputs for the nodes of a block.
    #[inline]
    pub fn evaluate<'s>(
        &self,
        block: Block<'s>,
        sent: &[f64],
        scratch: &'s mut Scratch,
    ) -> impl Iterator<Item = &'s [f64]> {
        let registers = self.run(&self.main, block, sent, scratch);
        self.main.program.outputs(registers, block.state, block.len)
    }

    fn run<'s>(
        &self,
        routine: &Routine,
        block: Block,
        sent: &[f64],
        scratch: &'s mut Scratch,
    ) -> &'s [f64] {
        let registers = routine.program.registers(&mut scratch.nodes, block.len);
        let mut unfilled = &mut *registers;
        if scratch.tiles.len() < routine.sources.len() {
            scratch.tiles.resize(routine.sources.len(), Vec::new());
        }
        for (&source, tile) in routine.sources.iter().zip(&mut scratch.tiles) {
            let width = if matches!(source, Source::HeardPair { .. }) { 2 } else { 1 };
            let out;
            (out, unfilled) = unfilled.split_at_mut(width * block.len);
            let memory =
                if matches!(source, Source::Edgewise(_)) { &mut scratch.edges } else { tile };
            self.load(source, block, sent, out, memory);
        }
        routine.program.run(registers, block.state, block.len);
        registers
    }

    #[inline]
    fn load(
        &self,
        source: Source,
        block: Block,
        sent: &[f64],
        out: &mut [f64],
        memory: &mut Vec<f64>,
    ) {
        let stride = self.channels;
        match source {
            Source::Time => out.fill(block.time),
            Source::Variable(index) => out.copy_from_slice(block.variable(index)),
            Source::Parameter(index) => stream(out, &self.parameters[index][block.nodes()]),
            Source::Degree(layer) => match &self.degrees[layer][block.first / BLOCK][..] {
                &[shared] => out.fill(shared),
                degrees => stream(out, degrees),
            },
            Source::Emitted(channel) => {
                for (place, values) in
                    out.iter_mut().zip(sent[block.first * stride..].chunks_exact(stride))
                {
                    *place = values[channel];
                }
            }
            Source::Heard { layer, channel } => {
                self.layers[layer].hear::<1>(block.first, sent, (stride, channel), memory, out);
            }
            Source::HeardPair { layer, channel } => {
                self.layers[layer].hear::<2>(block.first, sent, (stride, channel), memory, out);
            }
            Source::Edgewise(index) => {
                let layer = self.layers[self.edgewise[index].0];
                out.fill(0.0);
                self.on_edges(index, block, sent, memory, |edges, receivers, values| {
                    for ((edge, &receiver), value) in edges.zip(receivers).zip(values) {
                        out[receiver as usize] += layer.weight(edge) * value;
                    }
                });
            }
        }
    }

    /// Computes an edge output for the inputs of a block. `take` gets some edges at a time, with
    /// their receivers' places in the block and their values.
    pub fn on_edges(
        &self,
        index: usize,
        block: Block,
        sent: &[f64],
        memory: &mut Vec<f64>,
        mut take: impl FnMut(Range<usize>, &[u16], &[f64]),
    ) {
        let (layer, routine) = &self.edgewise[index];
        let layer = self.layers[*layer];
        let ends = &layer.starts[block.first + 1..][..block.len];
        let end = ends[block.len - 1] as usize;
        let mut receivers = [0; BLOCK];
        let mut row = 0;
        for start in (layer.starts[block.first] as usize..end).step_by(BLOCK) {
            let edges = start..end.min(start + BLOCK);
            let len = edges.len();
            for (receiver, edge) in receivers.iter_mut().zip(edges.clone()) {
                while edge >= ends[row] as usize {
                    row += 1;
                }
                *receiver = row as u16;
            }
            let receivers = &receivers[..len];
            let registers = routine.program.registers(memory, len);
            for (out, &source) in registers.chunks_exact_mut(len).zip(&routine.sources) {
                let own = match source {
                    Source::Variable(index) => block.variable(index),
                    Source::Parameter(index) => &self.parameters[index][block.nodes()],
                    Source::Emitted(channel) => {
                        for (place, &sender) in out.iter_mut().zip(&layer.sources[edges.clone()]) {
                            *place = sent[sender as usize * self.channels + channel];
                        }
                        continue;
                    }
                    // No sum is inside a sum, so only the time is left.
                    _ => {
                        out.fill(block.time);
                        continue;
                    }
                };
                for (place, &receiver) in out.iter_mut().zip(receivers) {
                    *place = own[receiver as usize];
                }
            }
            routine.program.run(registers, &[], len);
            for values in routine.program.outputs(registers, &[], len) {
                take(edges.clone(), receivers, values);
            }
        }
    }
}

impl Field for Equations<'_> {
    fn channels(&self) -> usize {
        self.channels
    }

    fn emit(&self, block: Block, out: &mut [f64], scratch: &mut Scratch) {
        let registers = self.run(&self.emitter, block, &[], scratch);
        for (channel, values) in
            self.emitter.program.outputs(registers, block.state, block.len).enumerate()
        {
            crate::integrate::interleave(values, out, channel);
        }
    }

    fn slope(&self, block: Block, sent: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        for (index, values) in self.evaluate(block, sent, scratch).enumerate() {
            out[index * block.len..][..block.len].copy_from_slice(values);
        }
    }
}
