use std::path::PathBuf;
use std::sync::Arc;

use fiberlift_core::{Mode, Network, QuotientGraph, SourceRule};
use fiberlift_io::{Output, ReadSummary, Reading};
use serde::Serialize;

use crate::context::Run;
use crate::writer::Writer;
use crate::{Context, NetworkInput, Notice, Outputs, Result};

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
    let is_lone = output.paths.len() + request.colored.len() == 1;
    let of_quotient = output.resolve(&run, &output.paths, "toml", is_lone)?;
    let of_network = output.resolve(&run, &request.colored, "csv", is_lone)?;
    let writing = output.writing(&mut run, of_quotient.iter().chain(&of_network))?;

    request.reading.attributes |= !of_network.is_empty();
    let loaded = run.network(request.network, &request.reading)?;
    drop(loaded.clusters);
    let network = loaded.graph.color(request.sources, context.threads);

    let mut writer = Writer::new(&run, &loaded.files, 1);
    // Standard output comes last, so that a closed pipe costs no file.
    let (last, first): (Vec<_>, Vec<_>) = of_quotient.into_iter().partition(Output::is_standard);
    for (outputs, is_quotient) in [(first, true), (of_network, false), (last, true)] {
        if !is_quotient {
            writer.write(&mut run, &network, &outputs, &writing)?;
        } else if !outputs.is_empty() {
            writer.write(
                &mut run,
                &QuotientGraph::new(network.quotient(), network.sizes())?,
                &outputs,
                &writing,
            )?;
        }
    }
    let written = writer.commit(&run)?;
    if !output.paths.is_empty()
        && !network.quotient().violations(network.sizes(), Mode::Directed)?.is_empty()
    {
        run.note("loops or repeated edges make some clusters too small for a simple network; expand this quotient with `grow`");
    }
    let nontrivial = || network.sizes().iter().filter(|&&size| size > 1);
    Ok(QuotientReport {
        nodes: network.node_count(),
        edges: network.edge_count(),
        directed: network.is_directed(),
        clusters: network.sizes().len() as u64,
        nontrivial_clusters: nontrivial().count() as u64,
        nodes_in_nontrivial_clusters: nontrivial().sum(),
        read: loaded.read,
        network: Arc::new(network),
        written,
        notices: run.notices,
    })
}
