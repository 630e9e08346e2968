use std::ops::Range;
use std::sync::OnceLock;

use super::{color_count, totals};
use crate::model::inputs::Inputs;
use crate::{Column, Description, Edges, Graph, Member, Network, Quotient};

/// A [`Graph`] with a balanced colouring. Clusters are numbered in the order of their first nodes,
/// unless the nodes were shuffled.
#[derive(Clone, Debug)]
pub struct ColoredGraph {
    graph: Graph,
    clusters: Vec<u32>,
    ranks: Vec<u32>,
    sizes: Vec<u64>,
    /// Derived on first use: a summary needs only the sizes.
    quotient: OnceLock<Quotient>,
    simple: bool,
    pub(super) is_stretched: bool,
    description: Option<Description>,
}

impl ColoredGraph {
    /// `clusters` uses every number up to its largest.
    pub(crate) fn new(graph: Graph, clusters: Vec<u32>) -> Self {
        let mut sizes = vec![0; color_count(&clusters)];
        let rank = |&cluster: &u32| {
            sizes[cluster as usize] += 1;
            sizes[cluster as usize] as u32 - 1
        };
        let ranks = clusters.iter().map(rank).collect();
        ColoredGraph {
            graph,
            clusters,
            ranks,
            sizes,
            quotient: OnceLock::new(),
            simple: false,
            is_stretched: false,
            description: None,
        }
    }

    /// `graph` is an expansion of `quotient`, numbered cluster by cluster.
    pub(crate) fn expansion(graph: Graph, quotient: &Quotient, sizes: &[u64]) -> Self {
        ColoredGraph::expansion_with(graph, quotient, clusters_in_order(sizes))
    }

    /// The same with the nodes in any order.
    pub(crate) fn expansion_with(graph: Graph, quotient: &Quotient, clusters: Vec<u32>) -> Self {
        let colored = ColoredGraph::new(graph, clusters);
        ColoredGraph { quotient: quotient.clone().into(), simple: true, ..colored }
    }

    /// Gives each cluster `k` the number `numbers[k]`.
    pub(crate) fn renumbered(self, numbers: &[u32]) -> Self {
        let clusters = self.clusters.iter().map(|&cluster| numbers[cluster as usize]).collect();
        let quotient = self.quotient.into_inner().map(|quotient| quotient.renumbered(numbers));
        ColoredGraph {
            quotient: quotient.map_or_else(OnceLock::new, OnceLock::from),
            simple: self.simple,
            is_stretched: self.is_stretched,
            description: self.description,
            ..ColoredGraph::new(self.graph, clusters)
        }
    }

    /// The first node of each cluster.
    pub(crate) fn first_members(&self) -> Vec<u32> {
        let mut first = vec![0; self.sizes.len()];
        for node in (0..self.ranks.len()).filter(|&node| self.ranks[node] == 0) {
            first[self.clusters[node] as usize] = node as u32;
        }
        first
    }

    /// The graph without its colouring.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Whether some cluster holds a chain of near-equal total weights so long that no number is
    /// within the tolerance of them all. Only then can the graph fail against its own quotient.
    pub fn is_stretched(&self) -> bool {
        self.is_stretched
    }

    /// Sets the answer to [`Network::description`].
    #[doc(hidden)]
    pub fn described(self, description: Description) -> Self {
        ColoredGraph { description: Some(description), ..self }
    }

    pub(crate) fn clusters(&self) -> &[u32] {
        &self.clusters
    }

    pub(crate) fn into_parts(self) -> (Graph, Vec<u32>) {
        (self.graph, self.clusters)
    }

    /// Replaces the quotient that would be derived.
    pub(crate) fn with_quotient(self, quotient: Quotient) -> Self {
        ColoredGraph { quotient: quotient.into(), ..self }
    }

    /// A quotient with these rows, and the graph's types and direction.
    pub(crate) fn quotient_of(&self, rows: Inputs) -> Quotient {
        let quotient = Quotient::from_inputs(rows, &self.graph.types);
        quotient.stating_direction((!self.graph.is_directed()).then_some(false))
    }

    pub(super) fn rows(&self) -> Inputs {
        self.rows_of(&self.graph.inputs())
    }

    /// What the members of each cluster receive by these rows. Without weights, the first member
    /// speaks for all.
    pub(crate) fn rows_of(&self, inputs: &Inputs) -> Inputs {
        if self.graph.is_weighted() {
            return totals::rows(inputs, &self.clusters, self.sizes.len(), self.graph.tolerance());
        }
        let typed = !inputs.kinds.is_empty();
        let (mut rows, mut tally) = (Inputs::new(), Vec::new());
        for first_member in self.first_members() {
            inputs.tally(first_member as usize, &self.clusters, &mut tally);
            for &((sender, kind), count) in &tally {
                rows.sources.push(sender);
                rows.kinds.extend(typed.then_some(kind));
                rows.counts.push(count as u32);
            }
            rows.end_row();
        }
        rows
    }
}

/// The cluster of each node when nodes are numbered cluster by cluster.
pub(crate) fn clusters_in_order(sizes: &[u64]) -> Vec<u32> {
    let members = |(cluster, &size): (u32, &u64)| std::iter::repeat_n(cluster, size as usize);
    (0..).zip(sizes).flat_map(members).collect()
}

impl Network for ColoredGraph {
    fn node_count(&self) -> u64 {
        self.graph.node_count()
    }

    fn edges_before(&self, node: u64) -> u64 {
        u64::from(self.graph.stored.starts[node.min(self.node_count()) as usize])
    }

    fn edges(&self, nodes: Range<u64>, edges: &mut Edges) {
        edges.copy_rows(&self.graph.stored, nodes);
    }

    fn quotient(&self) -> &Quotient {
        self.quotient.get_or_init(|| self.quotient_of(self.rows()))
    }

    fn sizes(&self) -> &[u64] {
        &self.sizes
    }

    fn member(&self, node: u64) -> Member {
        let node = node.min(self.node_count() - 1) as usize;
        Member { cluster: self.clusters[node] as usize, rank: u64::from(self.ranks[node]) }
    }

    fn is_directed(&self) -> bool {
        self.graph.is_directed()
    }

    fn is_weighted(&self) -> bool {
        self.graph.is_weighted()
    }

    fn is_simple(&self) -> bool {
        self.simple
    }

    fn label(&self, node: u64) -> Option<&str> {
        self.graph.label(node)
    }

    fn id(&self, node: u64) -> Option<&str> {
        self.graph.ids.as_ref()?.get(node as usize)
    }

    fn node_attributes(&self) -> &[Column] {
        &self.graph.node_attributes
    }

    fn edge_attributes(&self) -> &[Column] {
        &self.graph.edge_attributes
    }

    fn description(&self) -> Option<&Description> {
        self.description.as_ref()
    }
}
