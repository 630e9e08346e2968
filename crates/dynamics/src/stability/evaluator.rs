//! Expressions evaluated once for each class and link, at the clusters' states.

use super::classes::Classes;
use crate::equations::Equations;
use crate::expression::{Expressions, Id};
use crate::integrate::{BLOCK, Block, Field, Scratch};

pub(super) struct Evaluator<'a> {
    equations: Equations<'a>,
    clusters: &'a [u32],
    variables: usize,
    /// Block after block.
    state: Vec<f64>,
    sent: Vec<f64>,
    scratch: Scratch,
    /// Each output's value in each class.
    pub by_class: Vec<Vec<f64>>,
    /// Each link output's value on each link of its layer.
    pub by_link: Vec<Vec<f64>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        classes: &'a Classes,
        variables: usize,
        expressions: &mut Expressions,
        outputs: &[Id],
        link_outputs: &[(usize, Id)],
    ) -> Self {
        let layers = classes.layers.iter().collect();
        let equations =
            Equations::new(expressions, outputs, link_outputs, layers, &classes.parameters);
        let links = |&(layer, _): &(usize, Id)| vec![0.0; classes.layers[layer].sources.len()];
        Evaluator {
            clusters: &classes.clusters,
            variables,
            state: vec![0.0; classes.len() * variables],
            sent: vec![0.0; classes.len() * equations.channels()],
            scratch: Scratch::default(),
            by_class: vec![vec![0.0; classes.len()]; outputs.len()],
            by_link: link_outputs.iter().map(links).collect(),
            equations,
        }
    }

    /// `value(cluster, variable)` is the state.
    pub fn update(&mut self, time: f64, value: impl Fn(usize, usize) -> f64) {
        if self.by_class.is_empty() && self.by_link.is_empty() {
            return;
        }
        let channels = self.equations.channels();
        let count = self.clusters.len();
        let variables = self.variables;
        let blocks = || (0..count).step_by(BLOCK).map(|first| (first, BLOCK.min(count - first)));
        for (first, len) in blocks() {
            let state = &mut self.state[first * variables..][..len * variables];
            for variable in 0..variables {
                for (place, &cluster) in
                    state[variable * len..].iter_mut().zip(&self.clusters[first..][..len])
                {
                    *place = value(cluster as usize, variable);
                }
            }
            if channels > 0 {
                let out = &mut self.sent[first * channels..][..len * channels];
                self.equations.emit(Block { first, len, time, state }, out, &mut self.scratch);
            }
        }
        for (first, len) in blocks() {
            let state = &self.state[first * variables..][..len * variables];
            let block = Block { first, len, time, state };
            let outputs = self.equations.evaluate(block, &self.sent, &mut self.scratch);
            for (column, values) in self.by_class.iter_mut().zip(outputs) {
                column[block.nodes()].copy_from_slice(values);
            }
            for (index, column) in self.by_link.iter_mut().enumerate() {
                let keep = |links, _: &[u16], values: &[f64]| {
                    let links: std::ops::Range<usize> = links;
                    column[links].copy_from_slice(values);
                };
                self.equations.on_edges(index, block, &self.sent, &mut self.scratch.edges, keep);
            }
        }
    }
}
