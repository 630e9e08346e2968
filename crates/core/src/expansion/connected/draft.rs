//! The network that the repairs of a directed expansion work on.

use crate::coloring::colored::clusters_in_order;
use crate::expansion::first_nodes;
use crate::model::inputs::Inputs;
use crate::support::random::Stream;

/// A directed expansion under repair. Any edge may take another source in the same cluster.
pub(super) struct Draft {
    pub inputs: Inputs,
    pub targets: Vec<u32>,
    pub clusters: Vec<u32>,
    pub first_nodes: Vec<u64>,
    pub stream: Stream,
}

impl Draft {
    pub fn new(inputs: Inputs, sizes: &[u64], stream: Stream) -> Self {
        let (targets, clusters) = (inputs.targets(), clusters_in_order(sizes));
        Draft { inputs, targets, clusters, first_nodes: first_nodes(sizes), stream }
    }

    pub fn cluster_count(&self) -> usize {
        self.first_nodes.len() - 1
    }

    pub fn members(&self, cluster: usize) -> std::ops::Range<usize> {
        self.first_nodes[cluster] as usize..self.first_nodes[cluster + 1] as usize
    }

    pub fn sending_cluster(&self, edge: usize) -> usize {
        self.clusters[self.inputs.sources[edge] as usize] as usize
    }

    pub fn shuffled_edges(&mut self) -> Vec<u32> {
        let mut edges: Vec<u32> = (0..self.targets.len() as u32).collect();
        self.stream.shuffle(&mut edges);
        edges
    }

    /// Gives `edge` a new source, unless that would make a loop or a repeated edge.
    pub fn try_move(&mut self, edge: usize, source: u32) {
        let (target, kind) = (self.targets[edge], self.inputs.kind(edge));
        let same = |other| self.inputs.sources[other] == source && self.inputs.kind(other) == kind;
        if source != target && !self.inputs.row(target as usize).any(same) {
            self.inputs.sources[edge] = source;
        }
    }
}
