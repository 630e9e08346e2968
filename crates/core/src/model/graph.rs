use std::borrow::Cow;

use crate::limits::{self, within};
use crate::model::inputs::{Inputs, order_types};
use crate::model::weight::{TOLERANCE, Weight};
use crate::support::interrupt::checkpoint;
use crate::support::parallel;
use crate::{Column, Edges, Error, Labels, Network};

/// Edges in any order, one column per property.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EdgeList {
    /// The sender of each edge.
    pub sources: Vec<u32>,
    /// The receiver of each edge.
    pub targets: Vec<u32>,
    /// The type of each edge as an index into `types`; empty without types.
    pub kinds: Vec<u32>,
    /// The names of the edge types.
    pub types: Vec<String>,
    /// The weight of each edge; empty without weights.
    pub weights: Vec<f64>,
    /// Further attributes, with a row for each edge.
    pub attributes: Vec<Column>,
    /// The threads that may sort the edges; 0 counts as 1.
    pub threads: usize,
}

impl FromIterator<(u32, u32)> for EdgeList {
    /// Collects (source, target) pairs.
    fn from_iter<I: IntoIterator<Item = (u32, u32)>>(pairs: I) -> Self {
        let (sources, targets) = pairs.into_iter().unzip();
        EdgeList { sources, targets, ..EdgeList::default() }
    }
}

/// Any network, held in memory at 4 bytes an edge. Loops and repeated edges are allowed.
///
/// [`Graph::color`] finds its clusters, which makes it a [`Network`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    /// Sorted rows, with an undirected edge in the row of one end only.
    pub(crate) stored: Inputs,
    pub(crate) types: Vec<String>,
    directed: bool,
    tolerance: Option<Weight>,
    labels: Option<Labels>,
    pub(crate) ids: Option<Labels>,
    pub(crate) node_attributes: Vec<Column>,
    /// In the order of the stored edges.
    pub(crate) edge_attributes: Vec<Column>,
}

impl Graph {
    /// A directed graph on the nodes `0..nodes`.
    pub fn directed(nodes: usize, edges: EdgeList) -> Result<Self, Error> {
        Graph::new(nodes, edges, true)
    }

    /// An undirected graph on the nodes `0..nodes`, each edge listed once.
    pub fn undirected(nodes: usize, edges: EdgeList) -> Result<Self, Error> {
        Graph::new(nodes, edges, false)
    }

    pub(crate) fn new(nodes: usize, edges: EdgeList, directed: bool) -> Result<Self, Error> {
        let EdgeList {
            mut sources,
            mut targets,
            mut kinds,
            mut types,
            weights,
            attributes,
            threads,
        } = edges;
        if within("nodes", nodes as u128, limits::LOADED)? == 0 {
            return Err(Error::Empty("nodes"));
        }
        within("edges", sources.len() as u128, limits::LOADED)?;
        let expected = sources.len();
        if targets.len() != expected {
            return Err(Error::WrongLength { what: "targets", expected, found: targets.len() });
        }
        if kinds.len() != expected && !types.is_empty() {
            return Err(Error::WrongLength { what: "edge types", expected, found: kinds.len() });
        }
        if weights.len() != expected && !weights.is_empty() {
            return Err(Error::WrongLength { what: "weights", expected, found: weights.len() });
        }
        // Without an early exit, this runs on vector instructions.
        let strays =
            |ends: &[u32]| ends.iter().fold(false, |any, &end| any | (end >= nodes as u32));
        let pieces = sources.chunks(parallel::PIECE).zip(targets.chunks(parallel::PIECE));
        if parallel::any(threads, pieces, |(sources, targets)| strays(sources) || strays(targets)) {
            let last = sources.iter().chain(&targets).copied().max().unwrap_or_default();
            return Err(Error::OutOfRange { what: "node", index: u64::from(last) });
        }
        if !directed {
            // With the higher end as the target, repeated edges share a row.
            for (source, target) in sources.iter_mut().zip(&mut targets) {
                (*source, *target) = ((*source).min(*target), (*source).max(*target));
            }
        }
        order_types(&mut types, &mut kinds)?;
        // Each edge's place in the list travels with it, where the counts would.
        let places = (0..if attributes.is_empty() { 0 } else { expected as u32 }).collect();
        let stored = Inputs::group_on(threads, nodes, &targets, [sources, kinds, places]).weighing(
            threads,
            &targets,
            weights.into_iter().map(Weight).collect(),
        );
        let degree = (0..nodes).map(|node| stored.row(node).len()).max().unwrap_or(0);
        within("edges into one node", degree as u128, limits::IN_DEGREE)?;
        let mut graph = Graph::from_rows(stored.sorted(threads), types, directed);
        let places = std::mem::take(&mut graph.stored.counts);
        if graph.is_weighted() {
            graph.inputs().require_finite_weights()?;
        }
        graph.edge_attributes =
            attributes.into_iter().map(|column| column.select(&places)).collect();
        Ok(graph)
    }

    /// For sorted rows.
    pub(crate) fn from_rows(rows: Inputs, types: Vec<String>, directed: bool) -> Self {
        Graph {
            tolerance: (!rows.weights.is_empty()).then_some(Weight(TOLERANCE)),
            stored: rows,
            types,
            directed,
            labels: None,
            ids: None,
            node_attributes: Vec::new(),
            edge_attributes: Vec::new(),
        }
    }

    /// Loads the nodes and edges of a network, without its labels and clusters.
    pub fn from_network(network: &dyn Network) -> Result<Self, Error> {
        const NODES_AT_ONCE: u64 = 1024;
        let nodes = within("nodes", u128::from(network.node_count()), limits::LOADED)?;
        within("edges", u128::from(network.edge_count()), limits::LOADED)?;
        let types = network.quotient().edge_types().to_vec();
        let (mut list, mut edges) = (EdgeList { types, ..EdgeList::default() }, Edges::default());
        for first in (0..nodes).step_by(NODES_AT_ONCE as usize) {
            checkpoint();
            network.edges(first..nodes.min(first + NODES_AT_ONCE), &mut edges);
            for parents in edges.by_node() {
                list.sources.extend(parents.sources.iter().map(|&source| source as u32));
                list.targets.resize(list.sources.len(), parents.target as u32);
                list.kinds.extend(parents.kinds);
                list.weights.extend(parents.weights);
            }
        }
        Graph::new(nodes as usize, list, network.is_directed())
    }

    /// Has colouring and verification take two total weights as equal if they differ by at most
    /// this share of the larger sum of absolute weights. It is 1e-9 at first. A graph without
    /// weights then weighs 1 an edge.
    pub fn with_tolerance(mut self, tolerance: f64) -> Result<Self, Error> {
        if !(0.0..1.0).contains(&tolerance) {
            return Err(Error::Unsupported("a tolerance is at least 0, and below 1"));
        }
        self.stored.weights.resize(self.stored.sources.len(), Weight(1.0));
        Ok(Graph { tolerance: Some(Weight(tolerance)), ..self })
    }

    /// Whether edges have weights, so that totals are compared in place of counts.
    pub fn is_weighted(&self) -> bool {
        self.tolerance.is_some()
    }

    /// Whether edges have types.
    pub fn is_typed(&self) -> bool {
        !self.types.is_empty()
    }

    /// The memory that labels, ids and attributes take.
    #[doc(hidden)]
    pub fn text_bytes(&self) -> u64 {
        let names = self.labels.iter().chain(&self.ids).map(Labels::bytes);
        let columns = self.node_attributes.iter().chain(&self.edge_attributes).map(Column::bytes);
        names.chain(columns).sum()
    }

    /// See [`Graph::with_tolerance`]. It is 0 without weights.
    #[doc(hidden)]
    pub fn tolerance(&self) -> f64 {
        self.tolerance.unwrap_or_default().0
    }

    /// Other edges between the same nodes.
    pub(crate) fn with_edges(&self, edges: EdgeList) -> Result<Self, Error> {
        let Graph { stored, types, edge_attributes, .. } =
            Graph::new(self.stored.nodes(), edges, self.directed)?;
        let (labels, ids) = (self.labels.clone(), self.ids.clone());
        let node_attributes = self.node_attributes.clone();
        Ok(Graph { stored, types, edge_attributes, labels, ids, node_attributes, ..*self })
    }

    /// Names the nodes, one label each.
    pub fn with_labels(mut self, labels: Labels) -> Result<Self, Error> {
        self.labels = Some(self.one_per_node("labels", labels)?);
        Ok(self)
    }

    /// Gives the nodes the ids by which their owner knows them, which must all differ.
    pub fn with_ids(mut self, ids: Labels) -> Result<Self, Error> {
        self.ids = Some(self.one_per_node("ids", ids)?);
        Ok(self)
    }

    /// Gives the nodes further attributes.
    pub fn with_attributes(self, node_attributes: Vec<Column>) -> Self {
        Graph { node_attributes, ..self }
    }

    /// The same nodes and edges without labels, ids and attributes.
    pub fn bare(&self) -> Self {
        let bare = Graph::from_rows(self.stored.clone(), self.types.clone(), self.directed);
        Graph { tolerance: self.tolerance, ..bare }
    }

    /// The further attributes of the nodes.
    pub fn node_attributes(&self) -> &[Column] {
        &self.node_attributes
    }

    fn one_per_node(&self, what: &'static str, texts: Labels) -> Result<Labels, Error> {
        let (expected, found) = (self.stored.nodes(), texts.len());
        if found == expected {
            Ok(texts)
        } else {
            Err(Error::WrongLength { what, expected, found })
        }
    }

    /// The number of nodes, at least 1.
    pub fn node_count(&self) -> u64 {
        self.stored.nodes() as u64
    }

    /// The number of edges; an undirected edge counts once.
    pub fn edge_count(&self) -> u64 {
        self.stored.sources.len() as u64
    }

    /// Whether edges have a direction.
    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// The label of a node, if the nodes have labels.
    pub fn label(&self, node: u64) -> Option<&str> {
        self.labels.as_ref()?.get(usize::try_from(node).ok()?)
    }

    /// The label of a node; without labels, its number from 1.
    pub fn name(&self, node: u64) -> Cow<'_, str> {
        self.label(node).map_or_else(|| node.saturating_add(1).to_string().into(), Cow::Borrowed)
    }

    /// What each node receives: an undirected edge is an input of both its ends.
    pub(crate) fn inputs(&self) -> Cow<'_, Inputs> {
        if self.directed {
            Cow::Borrowed(&self.stored)
        } else {
            Cow::Owned(self.stored.both_ways())
        }
    }

    pub(crate) fn index_of(&self, node: u64) -> Result<usize, Error> {
        if node < self.node_count() {
            Ok(node as usize)
        } else {
            Err(Error::OutOfRange { what: "node", index: node })
        }
    }
}
