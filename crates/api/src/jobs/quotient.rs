use std::path::PathBuf;
use std::sync::Arc;

use fiberlift_core::{Mode, Network, Partition, QuotientGraph};
use fiberlift_io::{ReadSummary, Reading, Writing};
use serde::Serialize;

use crate::context::Run;
use crate::memory::costs;
use crate::options::{Given, Job, Opt};
use crate::request::dress::dressed;
use crate::request::outputs::Holds;
use crate::writer::{Content, Writer};
use crate::{Coloring, Context, Digest, Error, NetworkInput, Notice, Outputs, Result};

const NO_CANONICAL_ORDER: &str = "`canonical` finds no order, since some clusters differ only past the ninth digit of a total weight or a starting value";

/// A request for [`quotient`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FindQuotient {
    /// The network.
    pub network: NetworkInput,
    /// How to read it.
    pub reading: Reading,
    /// How to colour it.
    pub coloring: Coloring,
    /// Numbers the clusters by structure alone, in place of by their first nodes.
    pub canonical: bool,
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
            coloring: Coloring::default(),
            canonical: false,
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
    /// Whether the clusters are balanced for inputs.
    pub balanced: bool,
    /// Whether edges inside a cluster were left out of the colouring.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub laplacian: bool,
    /// Whether they have a quotient: exact if they are balanced, and an estimate if approximate.
    pub has_quotient: bool,
    /// Where they are not balanced, the fewest edges to add or remove for the counts to be.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edits: Option<u64>,
    /// Whether so many edits are enough. For an undirected network, they are a lower bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edits_proved: Option<bool>,
    /// By how many bits approximate clusters describe the network more briefly than one cluster.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bits_saved: Option<f64>,
    /// What the counts of an estimated quotient stand for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counts: Option<crate::EstimatedCounts>,
    /// The edges of its expansion.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expansion_edges: Option<u64>,
    /// How well several searches for its clusters agree, if there were several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub restarts: Option<crate::Restarts>,
    /// The name of the quotient, or at a limited depth that of the set of input trees.
    pub digest: Digest,
    /// What the file was taken for.
    pub read: ReadSummary,
    /// The network with its clusters, its quotient and their sizes.
    #[serde(skip)]
    pub network: Arc<Partition>,
    /// The files and datasets that were written.
    #[serde(skip)]
    pub written: Vec<PathBuf>,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// Finds the minimum balanced colouring of any network, and its quotient.
pub fn quotient(request: FindQuotient, context: &Context) -> Result<QuotientReport> {
    Run::perform(context, |run| work(request, run))
}

fn work(mut request: FindQuotient, mut run: Run) -> Result<QuotientReport> {
    let output = &request.output;
    let given = Given::to(Job::Quotient)
        .network_reading(&request.reading)
        .coloring(&request.coloring)
        .outputs(output)
        .with(Opt::Canonical, request.canonical)
        .with(Opt::Colored, !request.colored.is_empty());
    run.validate(given)?;
    let groups = [(&output.paths[..], Holds::Quotient), (&request.colored[..], Holds::Network)];
    let ([mut of_quotient, of_network], writing) =
        output.prepare(&mut run, groups, Writing::default())?;

    request.reading.attributes |= !of_network.is_empty()
        || !of_quotient.is_empty() && run.may_show_colors(&request.network, &request.reading);
    let (loaded, rules) =
        run.network_to_color(request.network, request.reading, &request.coloring, false)?;
    let colored = run.color(loaded.graph, &request.coloring, &rules)?;
    let (colored, digest) = if request.canonical {
        let canonical = run.canonical(&colored, &request.coloring, &rules)?;
        let canonical = canonical.ok_or_else(|| Error::refused(NO_CANONICAL_ORDER))?;
        (Arc::new(canonical.apply(colored)), Digest::known(canonical))
    } else {
        let colored = Arc::new(dressed(colored, loaded.clusters.as_ref())?);
        (colored.clone(), Digest::of(colored, request.coloring.clone(), rules))
    };
    let (network, edits) = (&*colored, (!colored.is_balanced()).then(|| colored.edits()));
    if !network.has_quotient() && !of_quotient.is_empty() {
        run.warn("these clusters are not balanced for inputs, so they have no quotient, and none is written; `colored` writes the clusters");
        of_quotient.clear();
    }
    if !of_quotient.is_empty() || !of_network.is_empty() {
        let needed = costs::quotient(network.graph(), network.sizes().len());
        run.require_memory("the quotient", needed)?;
    }

    if request.coloring.laplacian && edits.is_some() && !of_quotient.is_empty() {
        run.note("the quotient has only the links between clusters, so `fiberlift verify` needs `laplacian`");
    }
    let sizes;
    let drawn;
    let mut contents = Vec::new();
    if !of_quotient.is_empty() {
        sizes = sizes_to_write(&mut run, network, network.estimate().is_some())?;
        drawn = QuotientGraph::of_partition(network, &sizes)?;
        contents.push((Content::Network(&drawn), &of_quotient[..]));
    }
    contents.push((Content::Network(network), &of_network[..]));
    let written = Writer::deliver(&mut run, &loaded.files, contents, &writing)?;

    let nontrivial = || network.sizes().iter().filter(|&&size| size > 1);
    let estimate = network.estimate();
    warn_of_coarse_counts(&mut run, network);
    Ok(QuotientReport {
        nodes: network.node_count(),
        edges: network.edge_count(),
        directed: network.is_directed(),
        clusters: network.sizes().len() as u64,
        nontrivial_clusters: nontrivial().count() as u64,
        nodes_in_nontrivial_clusters: nontrivial().sum(),
        balanced: edits.is_none(),
        laplacian: request.coloring.laplacian,
        has_quotient: network.has_quotient(),
        edits,
        edits_proved: edits.map(|_| network.is_directed()),
        bits_saved: request.coloring.approximate.then(|| network.bits_saved()),
        counts: estimate.map(|estimate| estimate.counts),
        expansion_edges: estimate.map(|estimate| estimate.edges),
        restarts: estimate.and_then(|estimate| estimate.restarts),
        digest,
        read: loaded.read,
        network: colored.clone(),
        written,
        notices: run.notices,
    })
}

fn warn_of_coarse_counts(run: &mut Run, network: &Partition) {
    let Some(estimate) = network.estimate() else { return };
    if estimate.counts == crate::EstimatedCounts::Rounded && !estimate.has_similar_edges {
        run.warn(format!(
            "whole-number counts are too coarse for these clusters: an expansion of the quotient has {} where the network has {}; ask for more `clusters`",
            fiberlift_io::counted(estimate.edges, "edge"),
            fiberlift_io::grouped(network.edge_count()),
        ));
    }
}

/// The sizes of the clusters, or for an estimate the nearest that an expansion can have.
fn sizes_to_write(run: &mut Run, network: &Partition, is_estimate: bool) -> Result<Vec<u64>> {
    let quotient = network.quotient();
    let sizes = network.estimate().map_or(network.sizes(), |estimate| &estimate.sizes);
    if sizes != network.sizes() {
        run.note("an undirected expansion needs sizes in exact ratios, so the quotient has the nearest such to those that were found");
    }
    let works =
        |mode| quotient.violations(sizes, mode).is_ok_and(|violations| violations.is_empty());
    // Rounded counts have their ratios right, and can only lack room for repeated edges.
    let is_rounded =
        network.estimate().is_some_and(|found| found.counts == crate::EstimatedCounts::Rounded);
    if is_estimate && !is_rounded && !network.is_directed() && !works(Mode::Undirected) {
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
