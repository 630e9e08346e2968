use fiberlift_core::{Direction, Graph, Network, Partition, Refinement, SourceRule};
use fiberlift_io::{LoadedNetwork, Reading, counted};

use crate::context::Run;
use crate::memory::costs;
use crate::{NetworkInput, Result};

/// How a network is coloured. The default is the paper's minimum balanced colouring.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coloring {
    /// How nodes without inputs are coloured.
    pub sources: SourceRule,
    /// The attribute of the nodes whose values are the colours to refine.
    pub start: Option<String>,
    /// Further such attributes. Nodes start apart if they differ in any.
    pub also_start: Vec<String>,
    /// A starting colour for each node, in the order in which the nodes are read.
    pub start_colors: Option<Vec<u32>>,
    /// What each of those numbers stands for, as a digest or a comparison should know it.
    /// A number without an entry stands for itself.
    pub start_values: Vec<String>,
    /// Stops after so many rounds.
    pub depth: Option<usize>,
    /// The edges that count.
    pub direction: Direction,
    /// Edges inside a cluster do not count, as under diffusive coupling.
    pub laplacian: bool,
    /// Finds the clusters behind noise, in place of the exact ones.
    pub approximate: bool,
    /// The number of those, if it is known.
    pub clusters: Option<usize>,
}

impl Coloring {
    pub(crate) fn start_columns(&self) -> impl Iterator<Item = &String> {
        self.start.iter().chain(&self.also_start)
    }

    pub(crate) fn has_start(&self) -> bool {
        self.start_columns().next().is_some() || self.start_colors.is_some()
    }
}

impl Run<'_> {
    /// Reads a network, and turns the colouring into the rules for its nodes.
    pub(crate) fn network_to_color(
        &mut self,
        input: NetworkInput,
        mut reading: Reading,
        coloring: &Coloring,
        is_rewired: bool,
    ) -> Result<(LoadedNetwork, Refinement)> {
        reading.attributes |= coloring.start_columns().next().is_some();
        let loaded = self.network(input, &reading)?;
        self.mention_symmetry(&loaded.graph, &reading, is_rewired);
        if coloring.laplacian && !coloring.has_start() && coloring.sources == SourceRule::Merged {
            self.note("without `start`, `laplacian` puts all nodes in one cluster");
        }
        let rules = self.rules(&loaded, &reading, coloring)?;
        Ok((loaded, rules))
    }

    pub(crate) fn rules(
        &mut self,
        loaded: &LoadedNetwork,
        reading: &Reading,
        coloring: &Coloring,
    ) -> Result<Refinement> {
        let mut rules = Refinement::default();
        rules.sources = coloring.sources;
        rules.depth = coloring.depth;
        rules.start = self.start_colors(loaded, coloring)?;
        rules.laplacian = coloring.laplacian;
        if loaded.graph.is_directed() {
            rules.direction = coloring.direction;
        } else if coloring.direction != Direction::In && !reading.undirected {
            self.warn("`direction` has no effect, since the network is undirected");
        }
        Ok(rules)
    }

    pub(crate) fn color(
        &mut self,
        graph: Graph,
        coloring: &Coloring,
        rules: &Refinement,
    ) -> Result<Partition> {
        let partition = if coloring.approximate {
            self.approximate(graph, coloring.clusters)?
        } else {
            self.refine(graph, rules)?
        };
        let description = self.describe_coloring(&partition, coloring, rules);
        Ok(partition.described(description))
    }

    fn refine(&mut self, graph: Graph, rules: &Refinement) -> Result<Partition> {
        self.require_memory("colouring", costs::coloring(&graph, rules))?;
        let partition = graph.partition(rules, self.context.threads)?;
        if partition.is_stretched() {
            self.warn("a chain of near-equal total weights joins nodes whose own differ by far more than the tolerance; try a smaller `tolerance`, or `approximate`");
        }
        self.context.control.check()?;
        Ok(partition)
    }

    pub(crate) fn approximate(
        &mut self,
        graph: Graph,
        clusters: Option<usize>,
    ) -> Result<Partition> {
        self.require_memory("the search", costs::approximating(&graph))?;
        let partition = graph.approximate(clusters, self.context.threads, &self.context.control)?;
        let supported = partition.supported_clusters();
        if supported != partition.sizes().len() {
            self.note(format!(
                "by itself, the search finds {}",
                counted(supported as u64, "cluster")
            ));
        }
        if let Some(estimate) = partition.estimate() {
            self.note(describe(estimate));
        }
        Ok(partition)
    }
}

/// Searches that agree less than this differ in more than the nodes at the clusters' borders.
const SURE_AGREEMENT: f64 = 0.9;

/// Which counts an estimate has, and how far its clusters can be trusted.
fn describe(estimate: &fiberlift_core::Estimate) -> String {
    let counts = if estimate.counts == fiberlift_core::EstimatedCounts::Corrected {
        "the network looks like an expansion under random noise, so the quotient's counts are corrected for it"
    } else {
        "random noise does not explain how the counts vary, so the quotient has rounded means, which describe the network as it is"
    };
    let Some(restarts) = estimate.restarts else {
        return format!("{counts}; the search is too costly to repeat, so it ran once");
    };
    let doubt = if restarts.agreement < SURE_AGREEMENT {
        ", so these clusters are one reading among several"
    } else {
        ""
    };
    format!(
        "{counts}; {} searches agree to {:.2} (adjusted Rand index){doubt}",
        restarts.runs, restarts.agreement
    )
}
