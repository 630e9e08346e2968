use std::path::PathBuf;
use std::sync::Arc;

use fiberlift_core::{Graph, Mode, Network, Partition, QuotientGraph, SourceRule};
use fiberlift_io::{Output, ReadSummary, Reading, counted};
use serde::Serialize;

use crate::context::Run;
use crate::writer::Writer;
use crate::{Context, Error, NetworkInput, Notice, Outputs, Result};

/// A request for [`quotient`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FindQuotient {
    /// The network.
    pub network: NetworkInput,
    /// How to read it.
    pub reading: Reading,
    /// How nodes without inputs are coloured.
    pub sources: SourceRule,
    /// Finds the clusters behind noise, in place of the exact ones.
    pub approximate: bool,
    /// The number of those, if it is known.
    pub clusters: Option<usize>,
    /// Where to write the quotient; TOML unless a format is named.
    pub output: Outputs,
    /// Where to write the network itself, with its clusters and its attributes.
    pub colored: Vec<PathBuf>,
}

impl FindQuotient {
    /// The paper's colouring, with nothing written.
    pub fn new(network: impl Into<NetworkInput>) -> Self {
        Self {
            network: network.into(),
            reading: Reading::default(),
            sources: SourceRule::Merged,
            approximate: false,
            clusters: None,
            output: Outputs::default(),
            colored: Vec::new(),
        }
    }
}

/// What [`quotient`] found.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct QuotientReport {
    /// The number of nodes.
    pub nodes: u64,
    /// The number of edges.
    pub edges: u64,
    /// Whether they have a direction.
    pub directed: bool,
    /// The number of clusters.
    pub clusters: u64,
    /// The clusters of more than one node.
    pub nontrivial_clusters: u64,
    /// The nodes in those.
    pub nodes_in_nontrivial_clusters: u64,
    /// Whether the clusters are balanced. If not, they and their quotient are estimates.
    pub balanced: bool,
    /// Where they are not, the fewest edges to add or remove for the counts to be.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edits: Option<u64>,
    /// Whether so many edits are enough. For an undirected network, they are a lower bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edits_proved: Option<bool>,
    /// By how many bits approximate clusters describe the network more briefly than one cluster.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bits_saved: Option<f64>,
    /// What the file was taken for.
    pub read: ReadSummary,
    /// The network with its clusters, its quotient and their sizes.
    #[serde(skip)]
    pub network: Arc<dyn Network + Send>,
    /// The files and datasets that were written.
    #[serde(skip)]
    pub written: Vec<PathBuf>,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// Finds the minimum balanced colouring of any network, and its quotient.
pub fn quotient(mut request: FindQuotient, context: &Context) -> Result<QuotientReport> {
    let (mut run, output) = (Run::new(context), &request.output);
    require_approximate(request.approximate, request.clusters)?;
    if request.approximate && request.sources != SourceRule::Merged {
        return Err(Error::refused(
            "`approximate` cannot tell which nodes have no inputs but for noise, so it does not combine with `sources`",
        ));
    }
    let is_lone = output.paths.len() + request.colored.len() == 1;
    let of_quotient = output.resolve(&run, &output.paths, "toml", is_lone)?;
    let of_network = output.resolve(&run, &request.colored, "csv", is_lone)?;
    let writing = output.writing(&mut run, of_quotient.iter().chain(&of_network))?;

    request.reading.attributes |= !of_network.is_empty();
    let loaded = run.network(request.network, &request.reading)?;
    drop(loaded.clusters);
    let (mut edits, mut bits_saved) = (None, None);
    let colored: Arc<dyn Network + Send> = if request.approximate {
        let partition = run.approximate(loaded.graph, request.clusters)?;
        (edits, bits_saved) =
            ((!partition.is_balanced()).then(|| partition.edits()), Some(partition.bits_saved()));
        Arc::new(partition)
    } else {
        let colored = loaded.graph.color(request.sources, context.threads);
        if colored.is_stretched() {
            run.warn("a chain of near-equal total weights joins nodes whose own differ by far more than the tolerance; try a smaller `tolerance`, or `approximate`");
        }
        Arc::new(colored)
    };
    let network = &*colored;
    let sizes = if of_quotient.is_empty() {
        Vec::new()
    } else {
        sizes_to_write(&mut run, network, edits.is_some())?
    };

    let mut writer = Writer::new(&run, &loaded.files, 1);
    // Standard output comes last, so that a closed pipe costs no file.
    let (last, first): (Vec<_>, Vec<_>) = of_quotient.into_iter().partition(Output::is_standard);
    for (outputs, is_quotient) in [(first, true), (of_network, false), (last, true)] {
        if !is_quotient {
            writer.write(&mut run, network, &outputs, &writing)?;
        } else if !outputs.is_empty() {
            writer.write(
                &mut run,
                &QuotientGraph::new(network.quotient(), &sizes)?,
                &outputs,
                &writing,
            )?;
        }
    }
    let written = writer.commit(&run)?;
    let nontrivial = || network.sizes().iter().filter(|&&size| size > 1);
    Ok(QuotientReport {
        nodes: network.node_count(),
        edges: network.edge_count(),
        directed: network.is_directed(),
        clusters: network.sizes().len() as u64,
        nontrivial_clusters: nontrivial().count() as u64,
        nodes_in_nontrivial_clusters: nontrivial().sum(),
        balanced: edits.is_none(),
        edits,
        edits_proved: edits.map(|_| network.is_directed()),
        bits_saved,
        read: loaded.read,
        network: colored.clone(),
        written,
        notices: run.notices,
    })
}

pub(super) fn require_approximate(approximate: bool, clusters: Option<usize>) -> Result<()> {
    if clusters.is_some() && !approximate {
        return Err(Error::refused(
            "`clusters` needs `approximate`: an exact colouring has as many as it has",
        ));
    }
    Ok(())
}

impl Run<'_> {
    pub(super) fn approximate(
        &mut self,
        graph: Graph,
        clusters: Option<usize>,
    ) -> Result<Partition> {
        let partition = graph.approximate(clusters, self.context.threads, &self.context.control)?;
        if let Some(supported) =
            Some(partition.supported_clusters()).filter(|&found| found != partition.sizes().len())
        {
            self.note(format!(
                "by itself, the search finds {}",
                counted(supported as u64, "cluster")
            ));
        }
        Ok(partition)
    }
}

/// The sizes of the clusters, or for an estimate the nearest that an expansion can have.
fn sizes_to_write(run: &mut Run, network: &dyn Network, is_estimate: bool) -> Result<Vec<u64>> {
    let (quotient, sizes) = (network.quotient(), network.sizes());
    let works =
        |mode| quotient.violations(sizes, mode).is_ok_and(|violations| violations.is_empty());
    if is_estimate && !network.is_directed() && !works(Mode::Undirected) {
        let is_near = |grown: &Vec<u64>| grown.iter().sum::<u64>() <= 2 * network.node_count();
        match quotient.grow_sizes(sizes, Mode::Undirected).map(|grown| grown.sizes) {
            Ok(grown) if is_near(&grown) => {
                run.note("an undirected expansion needs sizes in exact ratios, so the quotient has larger ones than were found");
                return Ok(grown);
            }
            Ok(_) => run.note("an undirected expansion needs sizes in exact ratios; expand this quotient with `grow`"),
            Err(_) => run.warn("the estimated counts disagree about the ratios of the sizes, so this quotient has only directed expansions"),
        }
    } else if !quotient.violations(sizes, Mode::Directed)?.is_empty() {
        run.note("loops or repeated edges make some clusters too small for a simple network; expand this quotient with `grow`");
    }
    Ok(sizes.to_vec())
}
