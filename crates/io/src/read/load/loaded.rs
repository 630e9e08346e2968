use std::path::PathBuf;

use fiberlift_core::{Graph, Labels, Quotient};

use super::directory::Directory;
use crate::{Reading, Result};

/// A network as a file gave it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedNetwork {
    /// Its nodes and edges. A node's label is its name in the file: its label there, or its id.
    pub graph: Graph,
    /// The clusters that the file claims, if it gives one for every node.
    pub clusters: Option<Clusters>,
    /// Choices made while reading, which the user should know of.
    pub notes: Vec<String>,
    /// Reasons why this may not be the network that the user means.
    pub warnings: Vec<String>,
    /// The files that were read.
    pub files: Vec<PathBuf>,
    /// How they were read.
    pub read: ReadSummary,
    /// The ids, where they are not the labels and not 1, 2, ….
    pub(super) ids: Option<Labels>,
    pub(super) has_plain_ids: bool,
}

/// What a file was taken for.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct ReadSummary {
    /// The name of the format; empty for a network that came from no file.
    pub format: String,
    /// In a table, the column of senders: its name, or without a header its number.
    pub source_column: Option<String>,
    /// The column of receivers.
    pub target_column: Option<String>,
    /// The lines of text that were skipped as comments, titles, counts or repeated headers.
    pub skipped_lines: u64,
    /// The names of the sender and the receiver of the first edge, if there is one.
    pub first_edge: Option<[String; 2]>,
    /// Whether the columns of the ends were chosen without evidence, though others could be meant.
    pub guessed: bool,
}

/// The clusters that a file assigns to its nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clusters {
    /// Their names.
    pub names: Vec<String>,
    /// For each node, an index into `names`.
    pub of_node: Vec<u32>,
}

/// A quotient as a file gave it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedQuotient {
    /// The quotient.
    pub quotient: Quotient,
    /// The size of each cluster, if the file gives them.
    pub sizes: Option<Vec<u64>>,
    /// Choices made while reading, which the user should know of.
    pub notes: Vec<String>,
    /// Reasons why this may not be the quotient that the user means.
    pub warnings: Vec<String>,
    /// The files that were read.
    pub files: Vec<PathBuf>,
}

impl LoadedQuotient {
    /// A quotient that came from no file.
    pub fn new(quotient: Quotient, sizes: Option<Vec<u64>>) -> Self {
        Self { quotient, sizes, notes: Vec::new(), warnings: Vec::new(), files: Vec::new() }
    }
}

impl From<Graph> for LoadedNetwork {
    /// A network that came from no file.
    fn from(graph: Graph) -> Self {
        let has_plain_ids = graph.label(0).is_none();
        Self {
            graph,
            clusters: None,
            notes: Vec::new(),
            warnings: Vec::new(),
            files: Vec::new(),
            read: ReadSummary::default(),
            ids: None,
            has_plain_ids,
        }
    }
}

impl LoadedNetwork {
    /// The node with this id in the file, or else the one node with this label.
    pub fn find(&self, name: &str) -> Result<u64> {
        let reading = Reading { by_id: true, ..Reading::default() };
        Ok(self.find_as_read(name, &reading)?.0)
    }

    /// The node that the user means by a name, and a note if another could be meant.
    #[doc(hidden)]
    pub fn find_as_read(&self, name: &str, reading: &Reading) -> Result<(u64, Option<String>)> {
        let label = |node: u64| self.graph.name(node);
        let id = |node: u64| match &self.ids {
            Some(ids) => ids.get(node as usize).unwrap_or_default().into(),
            None if self.has_plain_ids => (node + 1).to_string().into(),
            None => label(node),
        };
        Directory { nodes: self.graph.node_count(), id: &id, label: &label }.find(name, reading)
    }
}
