//! How much memory a run needs, known before anything is built.

use fiberlift_core::Network;

use crate::equations::Equations;
use crate::integrate::{Field, Method};
use crate::network::{Adjacency, TILED_NODES};
use crate::stability::SIDE_BY_SIDE;
use crate::{Model, SimulateOptions, StabilityOptions, Values};

const INDEX: f64 = 4.0;
const FLOAT: f64 = 8.0;

/// The counts that memory depends on, as floats so that no product overflows.
struct Counts {
    nodes: f64,
    inputs: f64,
    clusters: f64,
    /// The bytes of one copy of the edges.
    adjacency: f64,
    /// The bytes of the [`System`](crate::System), and of what the model adds to it.
    system: f64,
    /// The bytes of one node's state, with all that the method keeps of it.
    state: f64,
}

impl Counts {
    fn new(network: &dyn Network, model: &Model, step: Option<f64>) -> Self {
        let nodes = network.node_count() as f64;
        let inputs = network.edge_count() as f64 * if network.is_directed() { 1.0 } else { 2.0 };
        let adjacency =
            INDEX * nodes + inputs * if network.is_weighted() { INDEX + FLOAT } else { INDEX };
        let is_tiled = TILED_NODES.contains(&(nodes as usize));
        let tiles = if is_tiled { adjacency } else { 0.0 };
        let kinds = if network.quotient().edge_types().len() > 1 { INDEX * inputs } else { 0.0 };
        let typed_layers = model.layers.iter().flatten().count() as f64;
        let by_type =
            if typed_layers > 0.0 { adjacency + INDEX * nodes * typed_layers } else { 0.0 };
        let varying =
            model.values.iter().filter(|values| !matches!(values, Values::All(_))).count();
        let method = Method::choose(model, step, None).unwrap_or(Method::Controlled);
        let floats = method.arrays() * model.variables().len() + 2 * channels(model);
        Counts {
            nodes,
            inputs,
            clusters: network.sizes().len() as f64,
            adjacency,
            system: adjacency + tiles + kinds + by_type + nodes * (INDEX + FLOAT * varying as f64),
            state: FLOAT * floats as f64,
        }
    }
}

fn channels(model: &Model) -> usize {
    let (mut expressions, outputs) = model.bound(None);
    let empty = Adjacency::default();
    Equations::new(&mut expressions, &outputs, &[], vec![&empty; model.layers.len()], &[])
        .channels()
}

impl SimulateOptions {
    /// About how many bytes the [`System`](crate::System) of this network and one simulation of it
    /// need, with one copy of a snapshot's states. The network's edges are not read.
    pub fn bytes_needed(&self, network: &dyn Network, model: &Model) -> u64 {
        // A node's degree, and its part in finding the clusters that formed.
        const PER_NODE: f64 = 32.0;
        let counts = Counts::new(network, model, self.step);
        let snapshot = FLOAT * model.variables().len() as f64;
        (counts.system + counts.nodes * (counts.state + snapshot + PER_NODE)) as u64
    }
}

impl StabilityOptions {
    /// About how many bytes the [`System`](crate::System) of this network and its stability need,
    /// in one run or in a [`Sweep`](crate::Sweep). The network's edges are not read.
    pub fn bytes_needed(
        &self,
        network: &dyn Network,
        model: &Model,
        sweep: Option<&crate::Sweep>,
    ) -> u64 {
        // A node's cluster and class.
        const PER_NODE: f64 = 12.0;
        // A group's batches, and a cluster's result at one point.
        const PER_CLUSTER: f64 = 300.0;
        const PER_RESULT: f64 = 80.0;
        let counts = Counts::new(network, model, self.step);
        let points = sweep.map_or(1, |sweep| sweep.values().len());
        let is_small = counts.nodes + counts.inputs <= SIDE_BY_SIDE as f64;
        let at_once = if is_small { self.threads.clamp(1, points) } else { 1 };
        let links = network.quotient().links().count() as f64;
        let layout = counts.adjacency
            + INDEX * counts.inputs
            + PER_NODE * counts.nodes
            + (INDEX + FLOAT) * links;
        let run = counts.nodes * counts.state
            + counts.clusters * (2.0 * counts.state + PER_CLUSTER)
            + FLOAT * links;
        let results = PER_RESULT * counts.clusters * points as f64;
        (counts.system + layout + run * at_once as f64 + results) as u64
    }
}
