use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use fiberlift_core::{
    Column, EdgeList, Edit, Graph, Labels, Network, Repaired, SourceRule, ValueType,
};
use fiberlift_io::{ReadSummary, Reading, Table, counted};
use serde::Serialize;

use crate::context::Run;
use crate::records::require_tables;
use crate::request::coloring::require_approximate;
use crate::writer::Writer;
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
pub fn repair(mut request: Repair, context: &Context) -> Result<RepairReport> {
    let (mut run, output) = (Run::new(context), &request.output);
    require_approximate(request.approximate, request.clusters)?;
    Graph::require_repairable(!request.reading.undirected, request.reading.weighted)?;
    let is_lone = output.paths.len() + request.edits.iter().len() == 1;
    let of_network = output.resolve(&run, &output.paths, "csv", is_lone)?;
    let of_edits = output.resolve(&run, request.edits.as_slice(), "csv", is_lone)?;
    require_tables("edits", &of_edits)?;
    let mut writing = output.writing(&mut run, of_network.iter().chain(&of_edits))?;

    request.reading.attributes |= !of_network.is_empty() || !of_edits.is_empty();
    let loaded = run.network(request.network, &request.reading)?;
    Graph::require_repairable(loaded.graph.is_directed(), loaded.graph.is_weighted())?;
    let repaired = match loaded.clusters {
        _ if request.approximate => {
            let (graph, clusters) = run.approximate(loaded.graph, request.clusters)?.into_parts();
            graph.repair(&clusters, &[], request.only)?
        }
        Some(clusters) => loaded.graph.repair(&clusters.of_node, &clusters.names, request.only)?,
        None => {
            return Err(Error::refused(
                "the network's nodes have no clusters to balance; give them a column cluster, or let `approximate` find some",
            ));
        }
    };
    let network = &repaired.network;
    if repaired.forced > 0 {
        run.warn(format!("some clusters have too few members to send what is needed, so loops or repeats make up {}", counted(repaired.forced, "added edge")));
    }
    if !network.graph().is_simple() {
        run.note(
            "the network has loops or repeated edges, so `fiberlift verify` needs `multigraph`",
        );
    }

    let mut writer = Writer::new(&run, &loaded.files, 1);
    writer.write(&mut run, network, &of_network, &writing)?;
    if !of_edits.is_empty() {
        let edits =
            edits_as_graph(&repaired, output.keep_ids)?.color(SourceRule::Merged, context.threads);
        (writing.table, writing.keep_ids) = (Some(Table::Edges), true);
        writer.write(&mut run, &edits, &of_edits, &writing)?;
    }
    Ok(RepairReport {
        clusters: network.sizes().len() as u64,
        added: repaired.added.sources.len() as u64,
        removed: repaired.removed.sources.len() as u64,
        edges: network.edge_count(),
        nodes: network.node_count(),
        read: loaded.read,
        written: writer.commit(&run)?,
        repaired: Arc::new(repaired),
        notices: run.notices,
    })
}

/// The edits as edges between the user's names, or their ids where names repeat.
fn edits_as_graph(
    Repaired { network, added, removed, .. }: &Repaired,
    keeps_ids: bool,
) -> Result<Graph> {
    let mut list: EdgeList = added.clone();
    list.sources.extend(&removed.sources);
    list.targets.extend(&removed.targets);
    list.kinds.extend(&removed.kinds);
    let words = (0..list.sources.len())
        .map(|edit| if edit < added.sources.len() { "add" } else { "remove" });
    list.attributes.push(Column::new("Edit", ValueType::Text, words));

    let nodes = 0..network.node_count();
    let graph = Graph::directed(nodes.end as usize, list)?;
    let (labels, mut seen) = (nodes.clone().map_while(|node| network.label(node)), HashSet::new());
    let names: Labels = if !keeps_ids && labels.clone().all(|label| seen.insert(label)) {
        labels.collect()
    } else {
        nodes.map_while(|node| network.id(node)).collect()
    };
    Ok(if names.is_empty() { graph } else { graph.with_ids(names)? })
}
