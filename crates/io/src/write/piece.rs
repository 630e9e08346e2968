//! The rows of one file of a partitioned table: those of one cluster, among some nodes of a part.

use std::ops::Range;

use fiberlift_core::Edges;

use crate::{Job, Table};

pub(crate) struct Piece<'a> {
    /// A range that holds its nodes.
    pub(crate) nodes: Range<u64>,
    /// Which of those are its own, unless all are.
    pub(crate) scattered: Option<Scattered<'a>>,
    /// Whether it is the first of its part.
    pub(crate) is_first: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Scattered<'a> {
    /// Ascending, and each with a row.
    pub(crate) members: &'a [u64],
    /// For a table of edges, those of the members and of the nodes between them.
    pub(crate) edges: &'a Edges,
    /// The edges of the network before those.
    pub(crate) edges_before: u64,
}

impl<'a> Scattered<'a> {
    fn among(self, nodes: &Range<u64>) -> &'a [u64] {
        let [start, end] = [nodes.start, nodes.end]
            .map(|bound| self.members.partition_point(|&member| member < bound));
        &self.members[start..end]
    }

    fn rows_of(self, table: Table, member: u64) -> u64 {
        if table == Table::Nodes { 1 } else { self.edges.places_of(member).len() as u64 }
    }

    /// As [`Table::rows`].
    pub(crate) fn rows(self, table: Table, nodes: &Range<u64>) -> u64 {
        self.among(nodes).iter().map(|&member| self.rows_of(table, member)).sum()
    }

    /// As [`Table::take_chunk`].
    pub(crate) fn take_chunk(
        self,
        table: Table,
        nodes: &mut Range<u64>,
        rows: u64,
    ) -> Option<Range<u64>> {
        let members = self.among(nodes);
        let start = *members.first()?;
        let mut taken = 0;
        for &member in members {
            nodes.start = member + 1;
            taken += self.rows_of(table, member);
            if taken >= rows {
                break;
            }
        }
        Some(start..nodes.start)
    }
}

impl<'a> Job<'a> {
    pub(crate) fn scattered(&self) -> Option<Scattered<'a>> {
        self.piece?.scattered
    }

    /// Whether the name of the file's folder says its cluster, so that no column does.
    #[doc(hidden)]
    pub fn is_partitioned(&self) -> bool {
        self.piece.is_some()
    }

    /// Whether only some nodes of a range have their rows in this file. See [`Job::each_run`].
    #[doc(hidden)]
    pub fn is_scattered(&self) -> bool {
        self.scattered().is_some()
    }

    /// Whether this is the first file of its table.
    #[doc(hidden)]
    pub fn is_first_file(&self) -> bool {
        self.part.index() == 1 && self.piece.is_none_or(|piece| piece.is_first)
    }

    /// As [`Job::cluster_runs`], but only those whose rows are in this file.
    pub(crate) fn own_cluster_runs(
        &self,
        nodes: Range<u64>,
    ) -> impl Iterator<Item = (usize, Range<u64>)> {
        let (members, others) = match self.scattered() {
            Some(scattered) => (scattered.among(&nodes), 0..0),
            None => (&[][..], nodes),
        };
        let single = |&node: &u64| (self.network().member(node).cluster, node..node + 1);
        members.iter().map(single).chain(self.cluster_runs(others))
    }

    /// Visits the runs among `nodes` whose rows are in this file. For a table of edges, a run
    /// comes with its edges and the number of those before them.
    #[doc(hidden)]
    pub fn each_run(
        &self,
        table: Table,
        nodes: Range<u64>,
        edges: &mut Edges,
        mut visit: impl FnMut(Range<u64>, &Edges, u64),
    ) {
        match (self.scattered(), table) {
            (None, Table::Nodes) => visit(nodes, edges, 0),
            (None, Table::Edges) => {
                let before = self.network().edges_before(nodes.start);
                self.network().edges(nodes.clone(), edges);
                visit(nodes, edges, before);
            }
            (Some(scattered), Table::Nodes) => {
                scattered.among(&nodes).iter().for_each(|&node| visit(node..node + 1, edges, 0));
            }
            (Some(scattered), Table::Edges) => {
                for &node in scattered.among(&nodes) {
                    edges.copy_node(scattered.edges, node);
                    let place = scattered.edges.places_of(node).start as u64;
                    visit(node..node + 1, edges, scattered.edges_before + place);
                }
            }
        }
    }
}
