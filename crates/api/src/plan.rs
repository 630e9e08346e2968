//! What a request to expand resolves to. Every question about it is an exhaustive match, so a
//! new kind of expansion cannot be forgotten in one.

use std::sync::Arc;

use fiberlift_core::{
    Connectivity, Expansion, Network, Noisy, OrbitExpansion, Quotient, Shuffled, Split, Weighted,
    connected_expansion, even_expansion, limits, undirected_expansion,
};
use fiberlift_io::Reading;
use serde_json::{Value, json};

use crate::context::Run;
use crate::memory::{Cost, costs};
use crate::options::{Choice, Symmetry};
use crate::{Context, Error, Kind, OutDegrees, Result};

pub(crate) type Drawn = Arc<dyn Network + Send>;

/// How the edges are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Edges {
    Uniform,
    Even,
    PowerLaw(f64),
    Undirected,
    Orbits { directed: bool },
    Connected { connectivity: Connectivity, directed: bool },
}

/// With the quotient, the sizes and the seed, this decides an expansion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plan {
    edges: Edges,
    pub(crate) weights: Option<Split>,
    noise: f64,
    pub(crate) is_shuffled: bool,
}

impl Plan {
    /// For options that the rules have let through.
    pub(crate) fn new(
        kind: Kind,
        out_degrees: OutDegrees,
        weights: Option<Split>,
        noise: f64,
    ) -> Result<Self> {
        if !(0.0..=1.0).contains(&noise) {
            return Err(Error::refused("`noise` is a probability, from 0 to 1"));
        }
        let Kind { undirected, orbits, connected } = kind;
        let directed = !undirected;
        let edges = match (connected, out_degrees) {
            (Some(connectivity), _) => Edges::Connected { connectivity, directed },
            (None, _) if orbits => Edges::Orbits { directed },
            (None, _) if undirected => Edges::Undirected,
            (None, OutDegrees::Random) => Edges::Uniform,
            (None, OutDegrees::Even) => Edges::Even,
            (None, OutDegrees::PowerLaw(exponent)) => Edges::PowerLaw(exponent),
        };
        Ok(Self { edges, weights, noise, is_shuffled: false })
    }

    /// Where the quotient has total weights, its edges share them equally unless the plan says how.
    pub(crate) fn weigh_as(&mut self, quotient: &Quotient, reading: &Reading) {
        if quotient.is_weighted() || reading.weighted {
            self.weights.get_or_insert(Split::Equal);
        }
    }

    pub(crate) fn require_memory(
        self,
        run: &Run,
        quotient: &Quotient,
        nodes: u64,
        edges: u64,
    ) -> Result<()> {
        // Past that limit no memory would help, and the error should say so.
        if let Some(cost) = self.cost().filter(|_| nodes.max(edges) <= limits::HELD) {
            let cost = cost + costs::TYPED_EXPANSION.when(!quotient.edge_types().is_empty());
            let cost = cost + costs::RENAMED.when(self.is_shuffled && self.is_held_undirected());
            run.require_memory("building the network", cost.of(nodes, edges))?;
        }
        let clusters = 0..quotient.cluster_count();
        let degree = clusters.map(|cluster| quotient.in_degree(cluster)).max().unwrap_or(0);
        let at_once = degree.saturating_mul(run.context.threads as u64).min(edges);
        run.require_memory("drawing the inputs of a node", costs::INPUTS_OF_A_NODE.of(0, at_once))
    }

    /// Whether any part of the network can be drawn without the rest.
    pub(crate) fn streams(self) -> bool {
        self.cost().is_none()
    }

    pub(crate) fn is_noisy(self) -> bool {
        self.noise != 0.0
    }

    /// A plan that streams, and that puts each node in the same cluster as this one.
    pub(crate) fn with_same_clusters(mut self) -> Self {
        self.edges = Edges::Uniform;
        self.weights = None;
        self.noise = 0.0;
        self
    }

    /// What building the network takes, unless it streams.
    fn cost(self) -> Option<Cost> {
        match self.edges {
            Edges::Uniform | Edges::PowerLaw(_) | Edges::Orbits { .. } => None,
            Edges::Even => Some(costs::EVEN),
            Edges::Undirected => Some(costs::UNDIRECTED),
            Edges::Connected { directed: true, .. } => Some(costs::CONNECTED),
            Edges::Connected { directed: false, .. } => Some(costs::CONNECTED_UNDIRECTED),
        }
    }

    fn is_held_undirected(self) -> bool {
        match self.edges {
            Edges::Uniform | Edges::Even | Edges::PowerLaw(_) | Edges::Orbits { .. } => false,
            Edges::Undirected => true,
            Edges::Connected { directed, .. } => !directed,
        }
    }

    /// Whether a large expansion looks, around each node, like a much larger one. Hubs grow with
    /// the size, and the slowest modes of circulant blocks and of one long cycle do too.
    pub(crate) fn mixes_alike_at_any_size(self) -> bool {
        match self.edges {
            Edges::Uniform | Edges::Even | Edges::Undirected => true,
            Edges::PowerLaw(_) | Edges::Orbits { .. } | Edges::Connected { .. } => false,
        }
    }

    /// What tells this plan's datasets from others. The names of their parts hold its digest, so
    /// the text for a plan never changes.
    pub(crate) fn recipe(self) -> String {
        let Self { edges, weights, noise, is_shuffled } = self;
        let (orbits, connected, out_degrees) = match edges {
            Edges::Uniform | Edges::Undirected => (false, "None", String::new()),
            Edges::Even => (false, "None", ", even".into()),
            Edges::PowerLaw(exponent) => {
                (false, "None", format!(", power law {:x}", exponent.to_bits()))
            }
            Edges::Orbits { .. } => (true, "None", String::new()),
            Edges::Connected { connectivity: Connectivity::Weak, .. } => {
                (false, "Some(Weak)", String::new())
            }
            Edges::Connected { connectivity: Connectivity::Strong, .. } => {
                (false, "Some(Strong)", String::new())
            }
        };
        let mut recipe = format!("orbits {orbits}, connected {connected}");
        if weights == Some(Split::Random) {
            recipe += ", random weights";
        }
        if noise != 0.0 {
            recipe += &format!(", noise {:x}", noise.to_bits());
        }
        recipe + &out_degrees + if is_shuffled { ", shuffled" } else { "" }
    }

    /// The options that resolve to this plan, by their names.
    pub(crate) fn options(self) -> Value {
        let Self { edges, weights, noise, is_shuffled } = self;
        let mut options = match edges {
            Edges::Uniform => json!({}),
            Edges::Even => json!({ "out_degrees": OutDegrees::Even.to_string() }),
            Edges::PowerLaw(exponent) => {
                json!({ "out_degrees": OutDegrees::PowerLaw(exponent).to_string() })
            }
            Edges::Undirected => json!({ "undirected": true }),
            Edges::Orbits { directed } => {
                json!({ "symmetry": Symmetry::Orbits.word(), "undirected": !directed })
            }
            Edges::Connected { connectivity, directed } => {
                json!({ "connected": connectivity.word(), "undirected": !directed })
            }
        };
        options["weights"] = json!(weights.map(Choice::word));
        options["noise"] = json!(noise);
        if is_shuffled {
            options["shuffle"] = json!(true);
        }
        options
    }

    pub(crate) fn draw(
        self,
        quotient: &Quotient,
        sizes: &[u64],
        seed: u64,
        context: &Context,
    ) -> Result<Drawn> {
        let Self { edges, weights, noise, is_shuffled } = self;
        let mut network = edges.draw(quotient, sizes, seed, context)?;
        if let Some(split) = weights {
            network = Arc::new(Weighted::new(network, split, seed)?);
        }
        if noise != 0.0 {
            network = Arc::new(Noisy::new(network, noise, weights.unwrap_or_default(), seed)?);
        }
        if is_shuffled {
            let shuffled = Shuffled::new(network, seed, context.threads);
            let is_built_anew = self.is_held_undirected();
            network =
                if is_built_anew { Arc::new(shuffled.into_graph()?) } else { Arc::new(shuffled) };
        }
        Ok(network)
    }
}

impl Edges {
    fn draw(
        self,
        quotient: &Quotient,
        sizes: &[u64],
        seed: u64,
        context: &Context,
    ) -> Result<Drawn> {
        let uniform = || Expansion::new(quotient, sizes, seed).map(Expansion::into_owned);
        Ok(match self {
            Self::Uniform => Arc::new(uniform()?),
            Self::PowerLaw(exponent) => Arc::new(uniform()?.with_power_law(exponent)?),
            Self::Even => {
                Arc::new(even_expansion(quotient, sizes, seed, context.threads, &context.control)?)
            }
            Self::Undirected => Arc::new(undirected_expansion(quotient, sizes, seed)?),
            Self::Orbits { directed: true } => {
                Arc::new(OrbitExpansion::directed(quotient, sizes, seed)?.into_owned())
            }
            Self::Orbits { directed: false } => {
                Arc::new(OrbitExpansion::undirected(quotient, sizes, seed)?.into_owned())
            }
            Self::Connected { connectivity, directed } => {
                Arc::new(connected_expansion(quotient, sizes, seed, connectivity, directed)?)
            }
        })
    }
}
