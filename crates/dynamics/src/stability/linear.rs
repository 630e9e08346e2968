//! The linear equation of the offsets η from synchrony.
//!
//! For `x' = F(x, S)` with `S = Σ_j W_ij H(x, x_j)`, node `i` of class `k` follows
//!
//! ```text
//! η_i' = A_k η_i + G_k Σ_j W_ij B_kl η_j,    A = dF/dx,  G = ∂F/∂S,  B = ∂H/∂x_j
//! ```
//!
//! where `l` is the cluster of `j`. The model is evaluated only for each class and link.

use super::evaluator::Evaluator;
use super::layout::Layout;
use crate::expression::{Binary, Expressions, Id, Side, Term};
use crate::integrate::{Array, Block, Field, Scratch, State, interleave};
use crate::vectors::{add_multiple, vectorized};

/// `Σ_j W_ij B_kl η_j` in one variable.
struct Input<'a> {
    layer: usize,
    channel: usize,
    /// The link output that is `B`, and each edge's link. A constant `B` is part of `G` instead.
    by_link: Option<(usize, &'a [u32])>,
}

#[derive(Clone, Copy)]
enum Coefficient {
    Constant(f64),
    /// An output of the evaluator.
    ByClass(usize),
}

/// A non-zero entry of the matrix `[A G]`. Its columns are the variables and then the inputs.
struct Entry {
    row: usize,
    column: usize,
    coefficient: Coefficient,
}

pub(super) struct Linear<'a> {
    layout: &'a Layout<'a>,
    evaluator: Evaluator<'a>,
    /// The variable in each channel.
    emitted: Vec<usize>,
    inputs: Vec<Input<'a>>,
    entries: Vec<Entry>,
    /// Whether all coefficients are, at present.
    is_finite: bool,
}

/// The sums in the equations, as (sum, layer, body).
pub(super) fn sums(expressions: &Expressions, equations: &[Id]) -> Vec<(Id, usize, Id)> {
    let as_sum = |id| match expressions.term(id) {
        Term::Sum { layer, body } => Some((id, layer, body)),
        _ => None,
    };
    expressions.inputs(equations, |_| false).into_iter().filter_map(as_sum).collect()
}

/// The place of an item in a list, to which it is added if it is new.
fn place_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

impl<'a> Linear<'a> {
    pub fn new(layout: &'a Layout<'a>, expressions: &mut Expressions, equations: &[Id]) -> Self {
        let variables = equations.len();
        let mut columns = Vec::new();
        for variable in 0..variables {
            let own = expressions.insert(Term::Variable(variable, Side::Receiver));
            columns.push(expressions.derivatives(equations, own));
        }
        let zero = expressions.number(0.0);
        let mut emitted = Vec::new();
        let mut link_outputs = Vec::new();
        let mut inputs = Vec::new();
        for (sum, layer, body) in sums(expressions, equations) {
            let gains = expressions.derivatives(equations, sum);
            for variable in 0..variables {
                let sent = expressions.insert(Term::Variable(variable, Side::Sender));
                let slope = expressions.derivatives(&[body], sent)[0];
                if slope == zero {
                    continue;
                }
                let (factor, output) = match expressions.value(slope) {
                    Some(_) => (slope, None),
                    None => {
                        (expressions.number(1.0), Some(place_in(&mut link_outputs, (layer, slope))))
                    }
                };
                let input =
                    place_in(&mut inputs, (layer, place_in(&mut emitted, variable), output));
                columns.resize(variables + inputs.len(), vec![zero; variables]);
                for (entry, &gain) in columns[variables + input].iter_mut().zip(&gains) {
                    let product = expressions.multiply(gain, factor);
                    *entry = expressions.add(*entry, product);
                }
            }
        }

        let mut outputs = Vec::new();
        let mut entries = Vec::new();
        for (column, ids) in columns.iter().enumerate() {
            for (row, &id) in ids.iter().enumerate().filter(|&(_, &id)| id != zero) {
                let coefficient = match expressions.value(id) {
                    Some(value) => Coefficient::Constant(value),
                    None => Coefficient::ByClass(place_in(&mut outputs, id)),
                };
                entries.push(Entry { row, column, coefficient });
            }
        }
        let input = |(layer, channel, output): (usize, usize, Option<usize>)| Input {
            layer,
            channel,
            by_link: output.map(|output| (output, layout.links(layer))),
        };
        Linear {
            layout,
            evaluator: Evaluator::new(
                &layout.classes,
                variables,
                expressions,
                &outputs,
                &link_outputs,
            ),
            emitted,
            inputs: inputs.into_iter().map(input).collect(),
            entries,
            is_finite: true,
        }
    }

    /// Takes the derivatives at one of the quotient's states.
    pub fn follow(&mut self, quotient: &State, array: Array, time: f64) {
        self.evaluator.update(time, |cluster, variable| quotient.get(array, cluster, variable));
        self.is_finite = self
            .evaluator
            .by_class
            .iter()
            .all(|values| values.iter().all(|value| value.is_finite()));
    }

    fn hear(
        &self,
        input: &Input,
        first: usize,
        sent: &[f64],
        tile: &mut Vec<f64>,
        out: &mut [f64],
    ) {
        let layer = &self.layout.layers[input.layer];
        let stride = self.emitted.len();
        let channel = input.channel;
        let Some((output, links)) = input.by_link else {
            return layer.hear::<1>(first, sent, (stride, channel), tile, out);
        };
        let slopes = &self.evaluator.by_link[output][..];
        layer.add_up(first, out, move |edge, source| {
            [slopes[links[edge] as usize] * sent[source * stride + channel]]
        });
    }

    #[inline(always)]
    fn multiply(&self, block: Block, heard: &[f64], out: &mut [f64]) {
        let len = block.len;
        let classes = &self.layout.class_at[block.nodes()];
        let is_one_class = classes.iter().fold(true, |same, &class| same & (class == classes[0]));
        out.fill(0.0);
        for &Entry { row, column, coefficient } in &self.entries {
            let out = &mut out[row * len..][..len];
            let values = match (column * len).checked_sub(block.state.len()) {
                Some(start) => &heard[start..][..len],
                None => block.variable(column),
            };
            let by_class = match coefficient {
                Coefficient::ByClass(output) => &self.evaluator.by_class[output],
                Coefficient::Constant(factor) => {
                    add_multiple(out, factor, values);
                    continue;
                }
            };
            if is_one_class && self.is_finite {
                add_multiple(out, by_class[classes[0] as usize], values);
                continue;
            }
            let terms = out.iter_mut().zip(values).zip(classes);
            if self.is_finite {
                terms.for_each(|((place, value), &class)| {
                    *place += value * by_class[class as usize]
                });
                continue;
            }
            // An infinite gain is harmless where nothing is heard, as for the root of an empty sum.
            for ((place, &value), &class) in terms {
                *place += Binary::Gate.apply(value, by_class[class as usize]);
            }
        }
    }
}

impl Field for Linear<'_> {
    fn channels(&self) -> usize {
        self.emitted.len()
    }

    fn emit(&self, block: Block, out: &mut [f64], _: &mut Scratch) {
        for (channel, &variable) in self.emitted.iter().enumerate() {
            interleave(block.variable(variable), out, channel);
        }
    }

    fn slope(&self, block: Block, sent: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        let heard = &mut scratch.nodes;
        heard.resize(heard.len().max(self.inputs.len() * block.len), 0.0);
        if scratch.tiles.len() < self.inputs.len() {
            scratch.tiles.resize(self.inputs.len(), Vec::new());
        }
        for (index, (input, tile)) in self.inputs.iter().zip(&mut scratch.tiles).enumerate() {
            self.hear(input, block.first, sent, tile, &mut heard[index * block.len..][..block.len]);
        }
        vectorized!({ self.multiply(block, heard, out) });
    }
}
