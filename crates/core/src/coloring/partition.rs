use std::ops::Range;
use std::sync::OnceLock;

use super::color_count;
use crate::model::inputs::Inputs;
use crate::model::network::delegate;
use crate::repair::blocks::fewest_edits;
use crate::{
    Color, ColoredGraph, Column, Description, Edges, Error, Estimate, Graph, Link, Member, Network,
    Quotient, Refinement,
};

/// A [`Graph`] with clusters that need not be balanced, numbered in the order of their first nodes
/// unless they were numbered canonically.
///
/// Unbalanced clusters have an estimate for a quotient if [`Graph::approximate`] found them. Those
/// of a Laplacian colouring have the links between clusters, and any others none: see [`Network::has_quotient`].
#[derive(Clone, Debug)]
pub struct Partition {
    pub(crate) colored: ColoredGraph,
    pub(crate) is_balanced: bool,
    pub(crate) has_quotient: bool,
    /// By how much the counts of all nodes differ from the medians of their clusters.
    pub(crate) excess: OnceLock<u64>,
    pub(crate) bits_saved: f64,
    pub(crate) supported_clusters: usize,
    pub(crate) estimate: Option<Estimate>,
}

impl Partition {
    pub(crate) fn new(colored: ColoredGraph, is_balanced: bool) -> Self {
        Partition {
            supported_clusters: colored.sizes().len(),
            colored,
            is_balanced,
            has_quotient: is_balanced,
            excess: OnceLock::new(),
            bits_saved: 0.0,
            estimate: None,
        }
    }

    /// The reverse of [`Partition::into_parts`], with the quotient that the clusters had, if any.
    pub fn from_parts(
        graph: Graph,
        clusters: Vec<u32>,
        quotient: Option<Quotient>,
    ) -> Result<Self, Error> {
        let start = Some(clusters.clone());
        let rules = Refinement { start, depth: Some(0), ..Refinement::default() };
        let mut partition = graph.partition(&rules, 1)?;
        if color_count(&clusters) == partition.sizes().len() {
            let first_members = partition.colored.first_members().into_iter();
            let numbers: Vec<u32> = first_members.map(|node| clusters[node as usize]).collect();
            partition = partition.renumbered(&numbers);
        }
        let Some(quotient) = quotient else { return Ok(partition) };
        quotient.check_sizes(partition.sizes())?;
        // The graph may have types of edges that the quotient has no link of.
        let (types, mut rows) = (&partition.graph().types, Inputs::clone(&quotient.inputs));
        let kind_of =
            |link: Link| types.iter().position(|name| name == quotient.edge_type(link.kind));
        let kinds =
            quotient.links().filter(|_| !types.is_empty()).map(|link| Some(kind_of(link)? as u32));
        rows.kinds = kinds
            .collect::<Option<_>>()
            .ok_or(Error::Unsupported("the quotient has other edge types than the graph"))?;
        let quotient = Quotient { inputs: rows.into(), types: types[..].into(), ..quotient };
        Ok(Partition {
            colored: partition.colored.with_quotient(quotient),
            has_quotient: true,
            ..partition
        })
    }

    /// Sets the answer to [`Network::description`].
    #[doc(hidden)]
    pub fn described(self, description: Description) -> Self {
        Partition { colored: self.colored.described(description), ..self }
    }

    /// Gives the clusters names and colours.
    #[doc(hidden)]
    pub fn dressed(self, names: Vec<String>, colors: Vec<Option<Color>>) -> Result<Self, Error> {
        let quotient = self.quotient().dressed(names, colors)?;
        Ok(Partition { colored: self.colored.with_quotient(quotient), ..self })
    }

    /// Gives each cluster `k` the number `numbers[k]`.
    pub(crate) fn renumbered(self, numbers: &[u32]) -> Self {
        Partition { colored: self.colored.renumbered(numbers), ..self }
    }

    /// The graph without its clusters.
    pub fn graph(&self) -> &Graph {
        self.colored.graph()
    }

    /// The graph and the cluster of each node.
    pub fn into_parts(self) -> (Graph, Vec<u32>) {
        self.colored.into_parts()
    }

    /// Whether the clusters are balanced for inputs. The quotient is then exact.
    pub fn is_balanced(&self) -> bool {
        self.is_balanced
    }

    /// As [`ColoredGraph::is_stretched`].
    pub fn is_stretched(&self) -> bool {
        self.colored.is_stretched()
    }

    /// The fewest edges to add or remove for the counts to be balanced; weights aside.
    /// For an undirected graph, a lower bound.
    pub fn edits(&self) -> u64 {
        if self.is_balanced {
            return 0;
        }
        let count = || fewest_edits(&self.graph().inputs(), self.colored.clusters());
        // An undirected edit changes the counts of two nodes.
        self.excess.get_or_init(count).div_ceil(if self.is_directed() { 1 } else { 2 })
    }

    /// The number of clusters that [`Graph::approximate`] finds when it is not told.
    pub fn supported_clusters(&self) -> usize {
        self.supported_clusters
    }

    /// By how many bits approximate clusters describe the graph more briefly than a single one does.
    /// It is 0 for any others.
    pub fn bits_saved(&self) -> f64 {
        self.bits_saved
    }

    /// How [`Graph::approximate`] came by the quotient, unless the clusters are balanced.
    pub fn estimate(&self) -> Option<&Estimate> {
        self.estimate.as_ref()
    }
}

impl Network for Partition {
    delegate! { colored:
        node_count() -> u64;
        edges_before(node: u64) -> u64;
        edges(nodes: Range<u64>, edges: &mut Edges) -> ();
        quotient() -> &Quotient;
        sizes() -> &[u64];
        member(node: u64) -> Member;
        is_directed() -> bool;
        is_weighted() -> bool;
        label(node: u64) -> Option<&str>;
        id(node: u64) -> Option<&str>;
        node_attributes() -> &[Column];
        edge_attributes() -> &[Column];
        description() -> Option<&Description>;
    }

    fn has_quotient(&self) -> bool {
        self.has_quotient
    }
}
