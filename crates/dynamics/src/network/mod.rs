//! A network with clusters, laid out for dynamics.

mod adjacency;
mod load;
mod tiles;

use std::borrow::Cow;
use std::ops::Range;

use fiberlift_core::Network;

pub(crate) use adjacency::Adjacency;
pub(crate) use tiles::{TILE, TILED_NODES};

use crate::{Error, Model, Values};

/// A network and its clusters, ready for any number of runs of any model.
///
/// It holds its own copy of the edges, so the network can be dropped. An undirected edge is an
/// input of both its ends, and a loop counts once, as in colouring. Weights count if the network
/// has them.
#[derive(Clone, Debug)]
pub struct System {
    /// The node at each place. Places are ordered by cluster and then by in-degree, and all else
    /// in this crate is numbered by place.
    pub(crate) nodes: Vec<u32>,
    /// The first place of each cluster, and the number of nodes.
    cluster_starts: Vec<u32>,
    /// Each row is sorted.
    inputs: Adjacency,
    /// The type of each edge; empty without types.
    kinds: Vec<u32>,
    types: Vec<String>,
    pub(crate) tolerance: f64,
}

impl System {
    /// A network with its own clusters.
    pub fn new(network: &dyn Network) -> Result<System, Error> {
        load::check_size(network)?;
        let cluster = |node| network.member(node).cluster as u32;
        System::with_clusters(network, &(0..network.node_count()).map(cluster).collect::<Vec<_>>())
    }

    /// A network with other clusters: one for each node, numbered from 0 without gaps.
    ///
    /// They need not be balanced. [`simulate`](crate::simulate) takes any, and
    /// [`stability`](crate::stability) any that the model keeps, such as a Laplacian colouring.
    pub fn with_clusters(network: &dyn Network, clusters: &[u32]) -> Result<System, Error> {
        load::system(network, clusters)
    }

    /// Takes total weights as equal under the tolerance with which the network was coloured. It
    /// is 1e-9 at first, as in [`Graph::with_tolerance`](fiberlift_core::Graph::with_tolerance).
    pub fn with_tolerance(self, tolerance: f64) -> Result<System, Error> {
        if !(0.0..1.0).contains(&tolerance) {
            return Err(Error::Invalid("a tolerance is at least 0, and below 1".into()));
        }
        Ok(System { tolerance, ..self })
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The number of clusters.
    pub fn cluster_count(&self) -> usize {
        self.cluster_starts.len() - 1
    }

    /// What a user should know about how the model's edge types meet the network's. It is an
    /// error if they do not fit.
    pub fn notes(&self, model: &Model) -> Result<Vec<String>, Error> {
        self.require_types(model)?;
        let absent = self.absent_types(model);
        let mut notes: Vec<String> = absent
            .map(|name| format!("no edge has the type {name:?}, so sums over that type are 0"))
            .collect();
        if model.layers.is_empty() {
            notes.push("the model has no sum(…), so the nodes are not coupled".into());
        } else if !model.layers.contains(&None) {
            let unused = |name| format!("the model does not use the edges of type {name:?}");
            notes.extend(self.unnamed_types(model).map(unused));
        } else if self.types.len() > 1 && model.layers.len() == 1 {
            notes.push("the model treats all edge types alike".into());
        }
        Ok(notes)
    }

    pub(crate) fn members(&self, cluster: usize) -> Range<usize> {
        self.cluster_starts[cluster] as usize..self.cluster_starts[cluster + 1] as usize
    }

    /// The cluster at each place.
    pub(crate) fn clusters(&self) -> Vec<u32> {
        let repeated = |cluster| self.members(cluster).map(move |_| cluster as u32);
        (0..self.cluster_count()).flat_map(repeated).collect()
    }

    /// A measure of the work of one evaluation.
    pub(crate) fn work(&self) -> usize {
        self.nodes.len() + self.inputs.sources.len()
    }

    fn absent_types<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = &'a String> {
        model.layers.iter().flatten().filter(|name| !self.types.contains(name))
    }

    fn unnamed_types<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = &'a String> {
        self.types.iter().filter(|&name| !model.layers.iter().flatten().any(|named| named == name))
    }

    fn require_types(&self, model: &Model) -> Result<(), Error> {
        // A network may well lack a type. It is a mistake if it has another in its place, or none.
        if let Some(absent) = self.absent_types(model).next()
            && (self.types.is_empty() || self.unnamed_types(model).next().is_some())
        {
            let name = absent.clone();
            if self.types.is_empty() {
                let advice = "the model needs it, but the network's edges have no types; `edge_type` names their column".into();
                return Err(Error::Unknown { what: "edge type", name, advice });
            }
            return Err(Error::unknown("edge type", &name, &self.types));
        }
        Ok(())
    }

    /// The edges of each of the model's layers.
    pub(crate) fn layers(&self, model: &Model) -> Result<Vec<Cow<'_, Adjacency>>, Error> {
        self.require_types(model)?;
        let layer = |edge_type: &Option<String>| match edge_type {
            None => Cow::Borrowed(&self.inputs),
            Some(name) => Cow::Owned(self.edges_of_type(name)),
        };
        Ok(model.layers.iter().map(layer).collect())
    }

    fn edges_of_type(&self, name: &str) -> Adjacency {
        let kind = self.types.iter().position(|known| known == name).map(|kind| kind as u32);
        let mut layer = Adjacency::default();
        for place in 0..self.node_count() {
            for edge in self.inputs.row(place) {
                if Some(self.kinds.get(edge).copied().unwrap_or(0)) == kind {
                    layer.push_edge(self.inputs.sources[edge], &self.inputs, edge);
                }
            }
            layer.end_row();
        }
        layer
    }

    /// Each parameter's value at each place; nothing for one that all nodes share.
    pub(crate) fn parameters(&self, model: &Model) -> Result<Vec<Vec<f64>>, Error> {
        let column = |(name, values): (&str, &Values)| {
            let (values, indices, expected, unit) = match values {
                Values::All(_) => return Ok(Vec::new()),
                Values::ByCluster(values) => {
                    (values, self.clusters(), self.cluster_count(), "cluster")
                }
                Values::ByNode(values) => (values, self.nodes.clone(), self.node_count(), "node"),
            };
            if values.len() != expected {
                return Err(Error::Invalid(format!(
                    "the parameter {name:?} has {} values, but needs {expected}: one for each {unit}",
                    values.len()
                )));
            }
            Ok(indices.iter().map(|&index| values[index as usize]).collect())
        };
        model.parameters().map(column).collect()
    }
}
