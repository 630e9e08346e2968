//! The quotient of clusters that are not balanced: corrected for noise where the noise model fits,
//! and otherwise rounded from the network as it is.

use super::account::{Estimate, EstimatedCounts};
use super::law::Counts;
use super::planted::{self, Fit, Received};
use super::rounding::{self, Room};
use super::totals;
use crate::Graph;
use crate::coloring::color_count;
use crate::model::inputs::Inputs;
use crate::repair::blocks::Block;

/// An expansion has about as many edges as the network if they differ by at most this share.
const SIMILAR_EDGES: f64 = 0.25;

/// A network with its clusters, in the search's numbering of both.
pub(super) struct Clustered<'a> {
    pub graph: &'a Graph,
    pub inputs: &'a Inputs,
    pub clusters: &'a [u32],
    pub blocks: &'a [Block],
}

impl Clustered<'_> {
    /// The rows of the quotient, and what they stand for.
    pub fn estimate(&self) -> (Inputs, Estimate) {
        let members = Inputs::members(self.clusters, color_count(self.clusters));
        let sizes: Vec<u64> =
            (0..members.nodes()).map(|cluster| members.row(cluster).len() as u64).collect();
        let (counts, estimate) = self.corrected(&sizes).unwrap_or_else(|| self.rounded(&sizes));
        let mut rows = self.rows(&counts, sizes.len());
        if self.graph.is_weighted() {
            rows.weights =
                totals::of_links(self.graph, self.inputs, self.clusters, &rows, estimate.counts);
        }
        (rows, estimate)
    }

    /// The likeliest count of each block before the noise, if the noise model fits.
    fn corrected(&self, sizes: &[u64]) -> Option<(Vec<u64>, Estimate)> {
        let size = |cluster: u32| sizes[cluster as usize];
        let received: Vec<Received> = self
            .blocks
            .iter()
            .map(|block| Received {
                counts: Counts { histogram: &block.histogram, members: size(block.to) as u32 },
                edges: block.edges() as f64,
                kind: block.kind as usize,
                senders: size(block.from) as u32,
                most: Room::Simple.most(block, size(block.from)) as usize,
            })
            .collect();
        // Naming a link's sender among K clusters takes ln K nats.
        let price = (sizes.len() as f64).ln();
        let types = self.graph.types.len().max(1);
        let planted = planted::fit(&received, self.clusters.len(), types, price);
        // A link that only one of its ends calls for cannot be undirected.
        let is_possible = |block: &Block| {
            self.graph.is_directed()
                || block.reverse_in(self.blocks).is_some_and(|reverse| planted.counts[reverse] > 0)
        };
        let count =
            |(block, &count): (&Block, &usize)| if is_possible(block) { count as u64 } else { 0 };
        let counts: Vec<u64> = self.blocks.iter().zip(&planted.counts).map(count).collect();
        let estimate = self.account(EstimatedCounts::Corrected, &counts, sizes);
        let is_justified = match planted.judge(&received, price) {
            Fit::Poor => false,
            Fit::Fair => estimate.has_similar_edges,
            Fit::Close => true,
        };
        is_justified.then_some((counts, estimate))
    }

    /// Counts for a simple expansion, unless so many edges are repeats that it would have too few.
    fn rounded(&self, sizes: &[u64]) -> (Vec<u64>, Estimate) {
        let edges = self.graph.edge_count();
        let divisible = (!self.graph.is_directed()).then(|| rounding::divisible_sizes(sizes));
        let round = |room: Room| {
            let counts = match &divisible {
                Some(divisible) => rounding::undirected(self.blocks, sizes, divisible, edges, room),
                None => rounding::directed(self.blocks, sizes, room),
            };
            let sizes = divisible.as_deref().unwrap_or(sizes);
            let estimate = self.account(EstimatedCounts::Rounded, &counts, sizes);
            (counts, estimate)
        };
        let simple = round(Room::Simple);
        if simple.1.has_similar_edges || self.graph.is_simple() {
            return simple;
        }
        let unlimited = round(Room::Unlimited);
        if unlimited.1.has_similar_edges { unlimited } else { simple }
    }

    fn account(&self, kind: EstimatedCounts, counts: &[u64], sizes: &[u64]) -> Estimate {
        let received = self.blocks.iter().zip(counts);
        let ends: u64 = received.map(|(block, count)| count * sizes[block.to as usize]).sum();
        let edges = if self.graph.is_directed() { ends } else { ends / 2 };
        let observed = self.graph.edge_count();
        Estimate {
            counts: kind,
            sizes: sizes.to_vec(),
            edges,
            has_similar_edges: edges.abs_diff(observed) as f64 <= SIMILAR_EDGES * observed as f64,
            restarts: None,
        }
    }

    /// The blocks whose count is not 0, as links.
    fn rows(&self, counts: &[u64], clusters: usize) -> Inputs {
        let is_typed = !self.graph.types.is_empty();
        let mut links = self.blocks.iter().zip(counts).filter(|(_, count)| **count > 0).peekable();
        let mut rows = Inputs::new();
        for cluster in 0..clusters as u32 {
            while let Some((block, &count)) = links.next_if(|(block, _)| block.to == cluster) {
                rows.sources.push(block.from);
                rows.kinds.extend(is_typed.then_some(block.kind));
                rows.counts.push(count as u32);
            }
            rows.end_row();
        }
        rows
    }
}
