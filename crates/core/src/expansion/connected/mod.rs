//! Connected expansions: a plain draw, repaired by moves that keep every count.

mod conditions;
mod spanning;
mod strong;
mod swaps;
mod weak;

use super::{first_nodes, require_holdable, undirected};
use crate::coloring::colored::clusters_in_order;
use crate::model::inputs::Inputs;
use crate::support::random::{Purpose, Stream, Streams};
use crate::{Claim, ColoredGraph, Connectivity, Error, Expansion, Graph, Mode, Quotient, Verdict};

/// A random connected expansion, directed or undirected, built in memory.
///
/// A plain draw that is already connected is returned as it is; any other is repaired, so the
/// result is not uniform among connected expansions. The result is verified before it is returned.
///
/// Fails with [`Error::NotConnectable`] exactly when none exists.
///
/// ```
/// use fiberlift_core::{Connectivity, Network, Quotient, connected_expansion};
///
/// let quotient = Quotient::from_matrix(&[[1]])?;
/// let cycle = connected_expansion(&quotient, &[5000], 1, Connectivity::Strong, true)?;
/// assert_eq!(cycle.edge_count(), 5000);
/// # Ok::<(), fiberlift_core::Error>(())
/// ```
pub fn connected_expansion(
    quotient: &Quotient,
    sizes: &[u64],
    seed: u64,
    connectivity: Connectivity,
    directed: bool,
) -> Result<ColoredGraph, Error> {
    let mode = if directed { Mode::Directed } else { Mode::Undirected };
    require_holdable(quotient, sizes, mode)?;
    let strong = directed && connectivity == Connectivity::Strong;
    conditions::rule_out(quotient, sizes, mode, strong)?;
    let stream = Streams::new(seed, Purpose::Connecting).get(0);
    let mut is_known_connected = false;
    let expansion = if directed {
        let plain = Graph::from_network(&Expansion::new(quotient, sizes, seed)?)?;
        let mut draft = Draft::new(plain.stored, sizes, stream);
        if strong {
            is_known_connected = strong::repair(&mut draft);
        } else if draft.inputs.separated_pair(connectivity).is_some() {
            weak::repair(&mut draft, quotient, sizes)?;
        }
        ColoredGraph::expansion(
            Graph::from_rows(draft.inputs.sorted(1), plain.types, true),
            quotient,
            sizes,
        )
    } else {
        let mut edges = undirected::draw_edges(quotient, sizes, seed);
        swaps::repair(&mut edges, &clusters_in_order(sizes), stream);
        undirected::into_expansion(edges, quotient, sizes)?
    };
    let claim = Claim::new(quotient, sizes);
    let claim = if is_known_connected { claim } else { claim.connected(connectivity) };
    match claim.verify(expansion.graph())? {
        Verdict::Yes => Ok(expansion),
        _ => Err(Error::GaveUp),
    }
}

/// A directed expansion under repair. Any edge may take another source in the same cluster.
struct Draft {
    inputs: Inputs,
    targets: Vec<u32>,
    clusters: Vec<u32>,
    first_nodes: Vec<u64>,
    stream: Stream,
}

impl Draft {
    fn new(inputs: Inputs, sizes: &[u64], stream: Stream) -> Self {
        let (targets, clusters) = (inputs.targets(), clusters_in_order(sizes));
        Draft { inputs, targets, clusters, first_nodes: first_nodes(sizes), stream }
    }

    fn cluster_count(&self) -> usize {
        self.first_nodes.len() - 1
    }

    fn members(&self, cluster: usize) -> std::ops::Range<usize> {
        self.first_nodes[cluster] as usize..self.first_nodes[cluster + 1] as usize
    }

    fn sending_cluster(&self, edge: usize) -> usize {
        self.clusters[self.inputs.sources[edge] as usize] as usize
    }

    fn shuffled_edges(&mut self) -> Vec<u32> {
        let mut edges: Vec<u32> = (0..self.targets.len() as u32).collect();
        self.stream.shuffle(&mut edges);
        edges
    }

    /// Gives `edge` a new source, unless that would make a loop or a repeated edge.
    fn try_move(&mut self, edge: usize, source: u32) {
        let (target, kind) = (self.targets[edge], self.inputs.kind(edge));
        let same = |other| self.inputs.sources[other] == source && self.inputs.kind(other) == kind;
        if source != target && !self.inputs.row(target as usize).any(same) {
            self.inputs.sources[edge] = source;
        }
    }
}
