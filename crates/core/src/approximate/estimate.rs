//! From a graph to a [`Partition`] with an estimated quotient.

use std::sync::atomic::AtomicU64;

use super::account::{Estimate, Restarts};
use super::counts::Clustered;
use super::labels::Labels;
use super::length::Code;
use super::observed::Observed;
use super::order::{in_search_order, places, reordered};
use super::restarts::search_repeatedly;
use super::search::Search;
use crate::coloring::refine::refine;
use crate::coloring::{color_count, number_by_first_node};
use crate::limits::{APPROXIMATED, within};
use crate::model::inputs::Inputs;
use crate::repair::blocks::blocks;
use crate::{ColoredGraph, Control, Description, Error, Graph, Partition};

/// The clusters that won.
struct Chosen {
    /// The cluster of each node, numbered by first node.
    clusters: Vec<u32>,
    /// By how much they describe the graph more briefly than one cluster.
    nats_saved: f64,
    unforced_clusters: usize,
    restarts: Option<Restarts>,
}

impl Graph {
    /// Finds the clusters behind noise, and so many if `clusters` is given.
    ///
    /// It searches for the shortest description of the graph, which it may miss, and a later
    /// version may find a shorter one. [`Partition::estimate`] says how far to trust the result.
    ///
    /// The result depends neither on `threads` nor on the order of the edges. Nor does it depend on
    /// how the nodes are numbered, if their labels all differ; or, below a million nodes and edges,
    /// if their labels and surroundings together tell them apart.
    pub fn approximate(
        self,
        clusters: Option<usize>,
        threads: usize,
        control: &Control,
    ) -> Result<Partition, Error> {
        clusters.map_or(Ok(()), |clusters| self.require_room_for(clusters))?;
        let (order, inputs) = in_search_order(&self, threads, control)?;
        let chosen = self.choose(&inputs, clusters, threads, control)?;
        let blocks = blocks(&inputs, &chosen.clusters);
        let edits: u64 = blocks.iter().map(|block| block.edits(block.median())).sum();
        let is_balanced = if self.is_weighted() {
            let (refined, is_stretched) =
                refine(&inputs, chosen.clusters.clone(), self.tolerance(), threads);
            refined == chosen.clusters && !is_stretched
        } else {
            edits == 0
        };
        let clustered = Clustered {
            graph: &self,
            inputs: &inputs,
            clusters: &chosen.clusters,
            blocks: &blocks,
        };
        let estimated = (!is_balanced).then(|| clustered.estimate());
        drop(inputs);

        let (of_node, cluster_order) = in_graph_order(&chosen.clusters, &order);
        let mut colored = ColoredGraph::new(self, of_node).described(Description::of_estimate());
        let mut estimate = None;
        if let Some((rows, account)) = estimated {
            let quotient = colored.quotient_of(reordered(&rows, &cluster_order, 1));
            colored = colored.with_quotient(quotient);
            let sizes = cluster_order.iter().map(|&old| account.sizes[old as usize]).collect();
            estimate = Some(Estimate { sizes, restarts: chosen.restarts, ..account });
        }
        Ok(Partition {
            supported_clusters: chosen.unforced_clusters,
            bits_saved: chosen.nats_saved / std::f64::consts::LN_2,
            has_quotient: true,
            excess: edits.into(),
            estimate,
            ..Partition::new(colored, is_balanced)
        })
    }

    fn require_room_for(&self, clusters: usize) -> Result<(), Error> {
        if within("clusters for an approximate colouring", clusters as u128, APPROXIMATED)? == 0 {
            return Err(Error::Empty("clusters"));
        }
        if clusters as u64 > self.node_count() {
            return Err(Error::TooFewNodes { nodes: self.node_count(), clusters });
        }
        Ok(())
    }

    /// The best clusters of the searches, or the exact colouring if it is as short or as coarse.
    fn choose(
        &self,
        inputs: &Inputs,
        wanted: Option<usize>,
        threads: usize,
        control: &Control,
    ) -> Result<Chosen, Error> {
        let observed = Observed::new(inputs, self.is_directed());
        let steps = AtomicU64::new(0);
        let (mut best, restarts) = search_repeatedly(&observed, wanted, &steps, threads, control)?;
        let mut judge = Search::new(&observed, 0, &steps, threads, control);

        // Without noise, the exact colouring is the answer, even where the search would miss it.
        let (exact, _) = refine(inputs, vec![0; inputs.nodes()], self.tolerance(), threads);
        let count = color_count(&exact);
        // With fewer than two nodes to a cluster, it merely lists the nodes.
        let most = (APPROXIMATED as usize).min(inputs.nodes().div_ceil(2));
        if wanted.map_or(count <= most, |wanted| count == wanted) {
            let exact = Labels::new(exact.into_iter().map(|cluster| cluster as u16).collect());
            let length = judge.describe(&exact, Code::Sharp)?.length;
            if length <= best.length || count <= best.labels.clusters {
                best.labels = exact;
                best.length = length;
                best.unforced_clusters = count;
            }
        }
        let plain = judge.describe(&judge.one_cluster(), Code::Sharp)?.length;
        let mut clusters: Vec<u32> = best.labels.of_node.into_iter().map(u32::from).collect();
        number_by_first_node(&mut clusters);
        Ok(Chosen {
            clusters,
            nats_saved: plain - best.length,
            unforced_clusters: best.unforced_clusters,
            restarts,
        })
    }
}

/// The cluster of each node of the graph, numbered by the graph's first nodes; and for each such
/// cluster, its number in the search. `order` lists the graph's nodes as the search numbers them.
fn in_graph_order(clusters: &[u32], order: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let old: Vec<u32> = places(order).into_iter().map(|place| clusters[place as usize]).collect();
    let mut new = old.clone();
    number_by_first_node(&mut new);
    let mut cluster_order = vec![0; color_count(&new)];
    new.iter().zip(old).for_each(|(&new, old)| cluster_order[new as usize] = old);
    (new, cluster_order)
}
