//! Spreads a part of a table over one folder for each cluster. Its files are written in turn.

use std::collections::HashSet;
use std::ops::Range;
use std::path::PathBuf;

use fiberlift_core::Edges;

use crate::names::{PartName, PieceNumber};
use crate::write::piece::{Piece, Scattered};
use crate::write::subject::Subject;
use crate::{Error, Job, Result, Table, counted, grouped, hive, quote};

/// Beyond so many folders, engines spend more time on listing and opening files than on rows.
const MANY_CLUSTERS: u64 = 1_000;
/// All files of a run wait to be put in place together, which bounds their number.
const MOST_CLUSTERS: u64 = 100_000;
/// The bytes of a name that common file systems allow.
const LONGEST_FOLDER_NAME: usize = 255;

/// Where clusters interleave, so many edges and nodes are held at once and sorted by cluster.
/// That takes about 100 MB, and gives ten clusters files of nearly a million edges.
const HELD_EDGES: u64 = 8 << 20;
const HELD_NODES: u64 = 2 << 20;

/// What the folders inside a dataset's tables stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PartitionBy {
    /// A node's cluster, and that of an edge's receiver.
    Cluster,
}

/// Where the files of one part of a partitioned table go.
pub(super) struct Folders {
    /// The table, as the user would call it and free of links.
    pub(super) shown: PathBuf,
    pub(super) table: PathBuf,
    /// The folder for temporary names.
    pub(super) scratch: PathBuf,
    pub(super) name: PartName,
    pub(super) ending: String,
    pub(super) keeps_capitals: bool,
}

/// Refuses clusters that cannot be folders, and warns of those that readers may mistake.
/// Returns whether the names of the folders can keep their capitals.
pub(super) fn check_clusters(subject: &Subject) -> Result<bool> {
    let quotient = subject.network.quotient();
    let clusters = quotient.cluster_count() as u64;
    let advice = "`edge_clusters` gives the edges their clusters without any";
    if clusters > MOST_CLUSTERS {
        return Err(Error::Refused(format!(
            "`partition_by` would make {} for a table, and the limit is {}; {advice}",
            counted(clusters, "folder"),
            grouped(MOST_CLUSTERS)
        )));
    }
    if clusters > MANY_CLUSTERS {
        let folders = counted(clusters, "folder");
        subject.warn(format!(
            "`partition_by` makes {folders} for a table, which is slow to read; {advice}"
        ));
    }
    let names = quotient.names().unwrap_or_default();
    let folded: HashSet<String> = names.iter().map(|name| name.to_ascii_lowercase()).collect();
    let keeps_capitals = folded.len() == names.len();
    let key = Table::Edges.partition_key();
    let is_long =
        |name: &&String| hive::folder_name(key, name, keeps_capitals).len() > LONGEST_FOLDER_NAME;
    if let Some(name) = names.iter().find(is_long) {
        return Err(Error::Refused(format!(
            "the name of the cluster {} is too long for the folders of `partition_by`; {advice}",
            quote(name)
        )));
    }
    let are_numbers = names.iter().all(|name| name.trim().parse::<f64>().is_ok());
    let is_mistaken = |name: &&String| {
        let is_integer = name.parse::<i64>().is_ok_and(|number| number.to_string() == **name);
        are_numbers && !is_integer || hive::passes_for_missing(name)
    };
    if let Some(name) = names.iter().find(is_mistaken) {
        subject.warn(format!(
            "other programs guess a type from the names of folders, and may not read the cluster {} as that text",
            quote(name)
        ));
    }
    Ok(keeps_capitals)
}

impl Folders {
    /// Visits each file of the job's part, with its path inside the table.
    pub(super) fn each_piece(
        &self,
        job: &Job,
        mut visit: impl FnMut(PathBuf, &Piece) -> Result<()>,
    ) -> Result<()> {
        let (network, table) = (job.network(), job.table());
        let nodes = job.part().nodes(network, table);
        let mut rows_left = table.rows(network, &nodes);
        let is_empty = rows_left == 0;
        let mut index = 0;
        let mut emit = |cluster: usize, nodes: Range<u64>, scattered: Option<Scattered>| {
            job.writing().control.check()?;
            index += 1;
            rows_left -= scattered
                .map_or_else(|| table.rows(network, &nodes), |own| own.rows(table, &nodes));
            let piece = Some(PieceNumber { index, is_last: rows_left == 0 });
            let name = format!("{}{}", PartName { piece, ..self.name }, self.ending);
            let cluster = network.quotient().name(cluster);
            let folder = hive::folder_name(table.partition_key(), &cluster, self.keeps_capitals);
            visit(
                PathBuf::from(folder).join(name),
                &Piece { nodes, scattered, is_first: index == 1 },
            )
        };
        if is_empty {
            // Without a file, the part would look missing.
            let cluster = network.member(nodes.start.min(network.node_count() - 1)).cluster;
            return emit(cluster, nodes, None);
        }
        if !job.cluster_runs(nodes.clone()).is_sorted_by(|a, b| a.0 < b.0) {
            return each_scattered(job, nodes, emit);
        }
        let mut runs = job.cluster_runs(nodes).filter(|(_, run)| table.rows(network, run) > 0);
        runs.try_for_each(|(cluster, run)| emit(cluster, run, None))
    }
}

/// Goes through the nodes once, and emits the members that each cluster has in each stretch.
fn each_scattered(
    job: &Job,
    mut nodes: Range<u64>,
    mut emit: impl FnMut(usize, Range<u64>, Option<Scattered>) -> Result<()>,
) -> Result<()> {
    let (network, table) = (job.network(), job.table());
    let mut edges = Edges::default();
    while !nodes.is_empty() {
        let mut next = nodes.start..nodes.end.min(nodes.start + HELD_NODES);
        let stretch =
            table.take_chunk(network, &mut next, HELD_EDGES).unwrap_or(next.end..next.end);
        nodes.start = stretch.end;
        let mut edges_before = 0;
        if table == Table::Edges {
            edges_before = network.edges_before(stretch.start);
            network.edges(stretch.clone(), &mut edges);
        }
        let mut members: Vec<(u32, u32)> = (stretch.clone().zip(0..))
            .filter(|&(node, _)| table == Table::Nodes || !edges.places_of(node).is_empty())
            .map(|(node, offset)| (network.member(node).cluster as u32, offset))
            .collect();
        members.sort_unstable();
        for own in members.chunk_by(|a, b| a.0 == b.0) {
            let members: Vec<u64> =
                own.iter().map(|&(_, offset)| stretch.start + u64::from(offset)).collect();
            let scattered = Scattered { members: &members, edges: &edges, edges_before };
            emit(own[0].0 as usize, stretch.clone(), Some(scattered))?;
        }
    }
    Ok(())
}
