use std::ops::Range;

use crate::model::inputs::Inputs;
use crate::model::weight::Weight;
use crate::{Column, Description, Quotient, Unfolded};

/// A network with clusters whose edges can be asked for piece by piece, from any thread.
///
/// This is all that a file format sees. Every edge belongs to its target; an undirected edge
/// belongs to just one of its ends. The same question always gets the same answer.
pub trait Network: Sync {
    /// The number of nodes.
    fn node_count(&self) -> u64;

    /// The number of edges that belong to the nodes `0..node`.
    fn edges_before(&self, node: u64) -> u64;

    /// Replaces `edges` with those of `nodes`, sorted by target, source and type.
    /// Nodes past the last are left out.
    fn edges(&self, nodes: Range<u64>, edges: &mut Edges);

    /// The quotient, which names the clusters and the edge types.
    fn quotient(&self) -> &Quotient;

    /// The size of each cluster.
    fn sizes(&self) -> &[u64];

    /// The cluster of a node and its place there. Unspecified for a node past the last.
    fn member(&self, node: u64) -> Member;

    /// The number of edges.
    fn edge_count(&self) -> u64 {
        self.edges_before(self.node_count())
    }

    /// Whether edges have a direction.
    fn is_directed(&self) -> bool {
        true
    }

    /// Whether the network is known to have no loops and no repeated edge of one type.
    fn is_simple(&self) -> bool {
        false
    }

    /// Whether the nodes were renamed at random. A [`Member::rank`] then says nothing of their order.
    fn is_shuffled(&self) -> bool {
        false
    }

    /// Whether edges have weights.
    fn is_weighted(&self) -> bool {
        false
    }

    /// Whether this is a quotient drawn as a graph: nodes are clusters and edges have counts.
    fn is_quotient(&self) -> bool {
        false
    }

    /// Whether the quotient's links say what the nodes receive, at least as an estimate. If not,
    /// they are only a hint for drawing.
    fn has_quotient(&self) -> bool {
        true
    }

    /// The name of a node, for a network that names them: all nodes or none.
    fn label(&self, _node: u64) -> Option<&str> {
        None
    }

    /// The id by which its owner knows a node, if that is not its number: all nodes or none.
    fn id(&self, _node: u64) -> Option<&str> {
        None
    }

    /// What else is known of the nodes.
    fn node_attributes(&self) -> &[Column] {
        &[]
    }

    /// What else is known of the edges, which are numbered as [`Network::edges`] gives them.
    fn edge_attributes(&self) -> &[Column] {
        &[]
    }

    /// Where to draw a node, for a network that has a shape of its own: all nodes or none.
    /// Neighbours are about 1 apart, and y points up.
    fn position(&self, _node: u64) -> Option<[f64; 2]> {
        None
    }

    /// What a picture must say of the network and its clusters, if that is known.
    #[doc(hidden)]
    fn description(&self) -> Option<&Description> {
        None
    }

    /// The remark of the description, unless there is nothing to remark.
    #[doc(hidden)]
    fn remark(&self) -> Option<&str> {
        Some(&*self.description()?.remark).filter(|remark| !remark.is_empty())
    }

    /// For a quotient drawn as a graph, the network whose clusters its nodes are, if it is at hand.
    #[doc(hidden)]
    fn whole(&self) -> Option<&dyn Network> {
        None
    }

    /// For a tree, what a node stands for in the network that was unfolded: all nodes or none.
    #[doc(hidden)]
    fn unfolded(&self, _node: u64) -> Option<Unfolded> {
        None
    }
}

/// Where a node stands among the clusters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Member {
    /// Its cluster.
    pub cluster: usize,
    /// The number of earlier nodes in that cluster; in a shuffled network, before the shuffling.
    pub rank: u64,
}

/// One edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Edge {
    /// The receiver.
    pub target: u64,
    /// The sender.
    pub source: u64,
    /// An index into [`Quotient::edge_types`], or 0 if there are none.
    pub kind: usize,
    /// 1, except in a quotient drawn as a graph.
    pub count: u64,
    weight: Weight,
}

impl Edge {
    /// Its weight; without weights, its count. In a quotient drawn as a graph, the link's total.
    #[inline]
    pub fn weight(&self) -> f64 {
        self.weight.0
    }
}

/// The edges of one node.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Parents<'a> {
    /// The node.
    pub target: u64,
    /// The sender of each edge.
    pub sources: &'a [u64],
    /// The type of each edge; empty if there are no types.
    pub kinds: &'a [u32],
    /// The count of each edge; empty except in a quotient drawn as a graph.
    pub counts: &'a [u32],
    /// The weight of each edge; empty without weights.
    pub weights: &'a [f64],
}

/// A reusable buffer for the edges of consecutive nodes.
#[derive(Clone, Debug, Default)]
pub struct Edges {
    first: u64,
    pub(crate) ends: Vec<usize>,
    pub(crate) sources: Vec<u64>,
    pub(crate) kinds: Vec<u32>,
    counts: Vec<u32>,
    pub(crate) weights: Vec<f64>,
}

impl Edges {
    /// Empties the buffer; the next node pushed is `first`.
    pub fn restart(&mut self, first: u64) {
        self.first = first;
        self.ends.clear();
        self.sources.clear();
        self.kinds.clear();
        self.counts.clear();
        self.weights.clear();
    }

    /// Appends the next node with its edges as (source, type). The type is `None` throughout a
    /// network without types.
    pub fn push_node(&mut self, parents: impl IntoIterator<Item = (u64, Option<u32>)>) {
        for (source, kind) in parents {
            self.sources.push(source);
            self.kinds.extend(kind);
        }
        self.ends.push(self.sources.len());
    }

    /// Appends the next node, with these of another buffer's edges.
    pub(crate) fn push_row(&mut self, other: &Edges, row: Range<usize>) {
        self.extend(other, row);
        self.ends.push(self.sources.len());
    }

    /// Appends all nodes of another buffer.
    pub(crate) fn append(&mut self, other: &Edges) {
        let before = self.sources.len();
        self.ends.extend(other.ends.iter().map(|end| before + end));
        self.extend(other, 0..other.sources.len());
    }

    #[inline]
    fn extend(&mut self, other: &Edges, span: Range<usize>) {
        self.sources.extend_from_slice(&other.sources[span.clone()]);
        if !other.kinds.is_empty() {
            self.kinds.extend_from_slice(&other.kinds[span.clone()]);
        }
        if !other.weights.is_empty() {
            self.weights.extend_from_slice(&other.weights[span]);
        }
    }

    pub(crate) fn copy_rows(&mut self, inputs: &Inputs, nodes: Range<u64>) {
        self.restart(nodes.start);
        let end = nodes.end.min(inputs.nodes() as u64) as usize;
        let starts = &inputs.starts[nodes.start.min(end as u64) as usize..=end];
        let span = starts[0] as usize..inputs.starts[end] as usize;
        self.ends.extend(starts[1..].iter().map(|&next| next as usize - span.start));
        self.sources.extend(inputs.sources[span.clone()].iter().map(|&source| u64::from(source)));
        self.kinds.extend(inputs.kinds.get(span.clone()).unwrap_or_default());
        self.weights.extend(
            inputs.weights.get(span.clone()).unwrap_or_default().iter().map(|weight| weight.0),
        );
        self.counts.extend(inputs.counts.get(span).unwrap_or_default());
    }

    /// The places among all edges here of those of one node, which must be here.
    #[doc(hidden)]
    #[inline]
    pub fn places_of(&self, node: u64) -> Range<usize> {
        let index = (node - self.first) as usize;
        index.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[index]
    }

    /// Replaces the edges with those that one node has in another buffer.
    #[doc(hidden)]
    pub fn copy_node(&mut self, other: &Edges, node: u64) {
        let places = other.places_of(node);
        self.restart(node);
        self.ends.push(places.len());
        self.sources.extend(&other.sources[places.clone()]);
        self.kinds.extend(other.kinds.get(places.clone()).unwrap_or_default());
        self.counts.extend(other.counts.get(places.clone()).unwrap_or_default());
        self.weights.extend(other.weights.get(places).unwrap_or_default());
    }

    /// The sender of every edge, in order.
    #[inline]
    pub fn sources(&self) -> &[u64] {
        &self.sources
    }

    /// The edges node by node, nodes without edges included.
    #[inline]
    pub fn by_node(&self) -> impl Iterator<Item = Parents<'_>> {
        let mut start = 0;
        self.ends.iter().zip(self.first..).map(move |(&end, target)| {
            let span = std::mem::replace(&mut start, end)..end;
            Parents {
                target,
                sources: &self.sources[span.clone()],
                kinds: self.kinds.get(span.clone()).unwrap_or_default(),
                weights: self.weights.get(span.clone()).unwrap_or_default(),
                counts: self.counts.get(span).unwrap_or_default(),
            }
        })
    }

    /// The edges one by one.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Edge> + '_ {
        self.by_node().flat_map(|parents| {
            parents.sources.iter().enumerate().map(move |(edge, &source)| {
                let count = parents.counts.get(edge).copied().unwrap_or(1);
                Edge {
                    target: parents.target,
                    source,
                    kind: parents.kinds.get(edge).map_or(0, |&kind| kind as usize),
                    count: count.into(),
                    weight: Weight(parents.weights.get(edge).copied().unwrap_or(count.into())),
                }
            })
        })
    }
}

/// Implements methods of [`Network`] by asking a field.
macro_rules! delegate {
    ($field:ident: $($method:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {
        $(fn $method(&self, $($argument: $type),*) -> $result {
            self.$field.$method($($argument),*)
        })*
    };
}
pub(crate) use delegate;
