use std::path::PathBuf;
use std::sync::Arc;

use fiberlift_core::{EdgeList, Edit, Graph, Network, Repaired};
use fiberlift_io::{ReadSummary, Reading, RecordColumn, Values, Writing, counted};
use serde::Serialize;

use crate::context::Run;
use crate::memory::costs;
use crate::names::Names;
use crate::options::{Choice, Given, Job, Opt};
use crate::request::outputs::Holds;
use crate::writer::{Content, Writer};
use crate::{Context, Error, NetworkInput, Notice, Outputs, Result};

/// A request for [`repair`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repair {
    /// The network.
    pub network: NetworkInput,
    /// How to read it.
    pub reading: Reading,
    /// Balances the clusters behind its noise, in place of those in its file.
    pub approximate: bool,
    /// The number of those, if it is known.
    pub clusters: Option<usize>,
    /// Makes only edits of this kind.
    pub only: Option<Edit>,
    /// Where to write the repaired network; CSV unless a format is named.
    pub output: Outputs,
    /// Where to write the table of the edits.
    pub edits: Option<PathBuf>,
}

impl Repair {
    /// Any edits, for the clusters in the network's file, with nothing written.
    pub fn new(network: impl Into<NetworkInput>) -> Self {
        Self {
            network: network.into(),
            reading: Reading::default(),
            approximate: false,
            clusters: None,
            only: None,
            output: Outputs::default(),
            edits: None,
        }
    }
}

/// What [`repair`] did.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct RepairReport {
    /// The number of clusters.
    pub clusters: u64,
    /// The number of edges that were added.
    pub added: u64,
    /// The number that were removed.
    pub removed: u64,
    /// The edges of the repaired network.
    pub edges: u64,
    /// Its nodes.
    pub nodes: u64,
    /// What the file was taken for.
    pub read: ReadSummary,
    /// The repaired network with its clusters, and the edits.
    #[serde(skip)]
    pub repaired: Arc<Repaired>,
    /// The files and datasets that were written.
    #[serde(skip)]
    pub written: Vec<PathBuf>,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// Makes a directed network exactly balanced, with provably the fewest edge edits.
pub fn repair(request: Repair, context: &Context) -> Result<RepairReport> {
    Run::perform(context, |run| work(request, run))
}

fn work(mut request: Repair, mut run: Run) -> Result<RepairReport> {
    let output = &request.output;
    let given = Given::to(Job::Repair)
        .network_reading(&request.reading)
        .outputs(output)
        .with(Opt::Approximate, request.approximate)
        .with(Opt::Clusters, request.clusters.is_some())
        .with(Opt::Edits, request.edits.is_some());
    run.validate(given)?;
    let groups =
        [(&output.paths[..], Holds::Network), (request.edits.as_slice(), Holds::Table("edits"))];
    let ([of_network, of_edits], writing) = output.prepare(&mut run, groups, Writing::default())?;

    request.reading.attributes |= !of_network.is_empty() || !of_edits.is_empty();
    let loaded = run.network(request.network, &request.reading)?;
    Graph::require_repairable(loaded.graph.is_directed(), loaded.graph.is_weighted())?;
    let (graph, clusters, names) = match loaded.clusters {
        _ if request.approximate => {
            let (graph, clusters) = run.approximate(loaded.graph, request.clusters)?.into_parts();
            (graph, clusters, Vec::new())
        }
        Some(clusters) => (loaded.graph, clusters.of_node, clusters.names),
        None => {
            return Err(Error::refused(
                "the network's nodes have no clusters to balance; give them a column cluster, or let `approximate` find some",
            ));
        }
    };
    let mut repaired = balance(&run, graph, &clusters, &names, request.only)?;
    let description = run.describe_repair(&repaired, request.approximate);
    repaired.network = repaired.network.described(description);
    let network = &repaired.network;
    if repaired.forced > 0 {
        run.warn(format!("some clusters have too few members to send what is needed, so loops or repeats make up {}", counted(repaired.forced, "added edge")));
    }
    if !network.graph().is_simple() {
        run.note(
            "the network has loops or repeated edges, so `fiberlift verify` needs `multigraph`",
        );
    }

    let mut edits = Vec::new();
    if !of_edits.is_empty() {
        let count = repaired.added.sources.len() + repaired.removed.sources.len();
        run.require_memory("listing the edits", costs::naming(network.graph(), 0, 3 * count))?;
        edits = table_of_edits(&repaired, output.keep_ids);
    }
    let contents =
        vec![(Content::Network(network), &of_network[..]), (Content::Table(&edits), &of_edits[..])];
    let written = Writer::deliver(&mut run, &loaded.files, contents, &writing)?;
    Ok(RepairReport {
        clusters: network.sizes().len() as u64,
        added: repaired.added.sources.len() as u64,
        removed: repaired.removed.sources.len() as u64,
        edges: network.edge_count(),
        nodes: network.node_count(),
        read: loaded.read,
        written,
        repaired: Arc::new(repaired),
        notices: run.notices,
    })
}

fn balance(
    run: &Run,
    graph: Graph,
    clusters: &[u32],
    names: &[String],
    only: Option<Edit>,
) -> Result<Repaired> {
    let cluster_count = clusters.iter().max().map_or(0, |&last| last as usize + 1);
    run.require_memory("the repair", costs::planning_repair(&graph, cluster_count))?;
    let (nodes, edges, text_bytes) = (graph.node_count(), graph.edge_count(), graph.text_bytes());
    graph.repair_if(clusters, names, only, |edges_after| {
        run.require_memory("the repair", costs::repairing(nodes, edges, edges_after, text_bytes))
    })
}

/// The edits in the order of a table of edges: by target, source and type.
fn table_of_edits(repaired: &Repaired, keeps_ids: bool) -> Vec<RecordColumn> {
    let Repaired { network, added, removed, .. } = repaired;
    let rows_of = |list: &EdgeList, edit: Edit| -> Vec<_> {
        let row =
            |at: usize| (list.targets[at], list.sources[at], list.kinds.get(at).copied(), edit);
        (0..list.sources.len()).map(row).collect()
    };
    let mut rows = [rows_of(added, Edit::Add), rows_of(removed, Edit::Remove)].concat();
    rows.sort_by_key(|&(target, source, kind, _)| (target, source, kind));

    let names = Names::of(network, keeps_ids);
    let sources = names.column(rows.iter().map(|row| row.1));
    let targets = names.column(rows.iter().map(|row| row.0));
    let mut columns = Vec::from(RecordColumn::ends(sources, targets));
    if rows.iter().any(|row| row.2.is_some_and(|kind| !added.types[kind as usize].is_empty())) {
        let kinds = rows.iter().map(|row| Some(added.types[row.2? as usize].clone()));
        columns.push(RecordColumn::new("kind", Values::Text(kinds.collect())));
    }
    let edits = rows.iter().map(|row| Some(row.3.word().to_owned()));
    columns.push(RecordColumn::new("Edit", Values::Text(edits.collect())));
    columns
}
