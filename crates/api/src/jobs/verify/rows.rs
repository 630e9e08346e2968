//! Checks the rows of a dataset against its record, one batch at a time.
//!
//! Two things are checked. Each node's edges are counted against the quotient. And the checksum of
//! each part must be that of the part as it was drawn, which catches a change that keeps the counts.

use std::ops::Range;
use std::path::Path;

use fiberlift_core::ValueType::{Integer, Real, Text};
use fiberlift_core::{Audit, Checksum, Control, Counting, EdgeRow, Network, Verdict};
use fiberlift_io::{
    Format, Part, ReadSummary, Registry, StoredCells, StoredColumns, StoredTable, Table,
};

use super::faults::{Stop, fault, require_labels, require_rows, require_sum};
use super::names::Names;
use crate::context::Run;
use crate::record::{Record, checksum_of, receivers_of};
use crate::{Context, Error, Result};

/// What the rows showed.
pub(super) struct Checked {
    pub(super) verdict: Verdict,
    /// The rows that were read.
    pub(super) nodes: u64,
    pub(super) edges: u64,
    /// Whether each node's edges were counted, and not only compared with those that were drawn.
    pub(super) is_counted: bool,
    /// Whether they were, and no edge can be repeated either.
    pub(super) is_simple: bool,
    pub(super) read: ReadSummary,
}

/// Checks the parts with these numbers.
pub(super) fn check_rows(
    folder: &Path,
    record: &Record,
    parts: Range<u64>,
    run: &Run,
) -> Result<Checked> {
    let (quotient, sizes, plan) = (&record.loaded.quotient, &record.sizes, record.plan);
    let counting = match record.kind.undirected {
        false => Counting::Directed,
        true if parts == (1..record.file.parts + 1) => Counting::Undirected,
        true => Counting::Never,
    };
    let (nodes, edges) = quotient.totals(sizes, record.kind.mode())?;
    let plan = if record.file.checksums.is_some() { plan.with_same_clusters() } else { plan };
    plan.require_memory(run, quotient, nodes, edges)?;
    // A shuffled network holds a block of edges for each thread, and only one reads here.
    let context = Context { threads: 1, ..run.context.clone() };
    let drawn = plan.draw(quotient, sizes, record.file.seed.unwrap_or(0), &context)?;
    run.require_memory("counting the edges of each node", Audit::bytes(quotient, sizes, counting))?;

    let format = run.context.registry.find(&record.file.format)?;
    let mut read = ReadSummary::default();
    read.format = format.name.into();
    let ends = if format.is_text { ["Source", "Target"] } else { ["src", "dst"] };
    [read.source_column, read.target_column] = ends.map(|name| Some(name.into()));
    let is_counted = counting != Counting::Never;
    let mut checker = Checker {
        record,
        drawn: &*drawn,
        formats: (run.context.registry, format),
        control: &run.context.control,
        clusters: Names::of((0..sizes.len()).map(|cluster| quotient.name(cluster))),
        types: Names::of(
            (0..quotient.edge_types().len().max(1)).map(|kind| quotient.edge_type(kind).into()),
        ),
        all_rows: (nodes + edges) / record.file.parts * (parts.end - parts.start),
        checked: Checked {
            verdict: Verdict::Yes,
            nodes: 0,
            edges: 0,
            is_counted,
            is_simple: is_counted,
            read,
        },
    };
    match checker.check(folder, parts, Audit::new(&*drawn, counting)) {
        Ok(()) => Ok(checker.checked),
        Err(Stop::Fault(verdict)) => Ok(Checked { verdict, ..checker.checked }),
        Err(Stop::Failure(error)) => Err(Error::from(error)),
    }
}

struct Checker<'a> {
    record: &'a Record,
    /// The network, or where the record has checksums, any with the same clusters.
    drawn: &'a dyn Network,
    formats: (&'a Registry, &'a Format),
    control: &'a Control,
    clusters: Names<'a>,
    types: Names<'a>,
    /// About as many as are to be read.
    all_rows: u64,
    checked: Checked,
}

/// A batch of rows: each column with its name, and the cluster that the file's folder names.
struct Batch<'a> {
    columns: Vec<(&'static str, &'a StoredCells)>,
    rows: usize,
    folder: Option<usize>,
}

impl Checker<'_> {
    fn check(&mut self, folder: &Path, parts: Range<u64>, mut audit: Audit) -> Result<(), Stop> {
        let (run, count) = (&self.record.file.run, self.record.file.parts);
        let list = |table| StoredTable::list(folder, table, run, (parts.clone(), count));
        let (nodes, edges) = (list(Table::Nodes)?, list(Table::Edges)?);
        for index in parts {
            let part = Part::new(index, count)?;
            self.check_nodes(&nodes, part)?;
            self.check_edges(&edges, part, &mut audit)?;
        }
        Ok(audit.finish()?)
    }

    fn columns(&self, table: Table) -> StoredColumns {
        let Record { file, kind, plan, is_partitioned, .. } = self.record;
        let columns: &[_] = match table {
            Table::Nodes => {
                &[("id", Integer, true), ("label", Text, true), ("cluster", Text, !is_partitioned)]
            }
            Table::Edges => &[
                ("src", Integer, true),
                ("dst", Integer, true),
                ("kind", Text, file.typed),
                ("weight", Real, plan.weights.is_some()),
                ("src_cluster", Text, file.edge_clusters),
                ("dst_cluster", Text, file.edge_clusters && !is_partitioned),
            ],
        };
        let present = columns.iter().filter(|column| column.2);
        let columns = present.map(|&(name, value_type, _)| (name, value_type)).collect();
        StoredColumns { columns, is_directed: !kind.undirected }
    }

    /// Visits the batches of a part, and counts their rows.
    fn scan(
        &mut self,
        (table, files): (Table, &StoredTable),
        part: Part,
        mut visit: impl FnMut(&Self, &Batch) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let stored = self.columns(table);
        let formats = self.formats;
        let mut check = |cells: &[StoredCells], folder: Option<&str>| {
            self.control.check()?;
            let rows = if let StoredCells::Integers(ids) = &cells[0] { ids.len() } else { 0 };
            let columns = stored.columns.iter().map(|column| column.0).zip(cells).collect();
            let folder = folder.map(|name| self.clusters.number(name)).transpose()?;
            let Checked { nodes, edges, .. } = &mut self.checked;
            *(if table == Table::Nodes { &mut *nodes } else { &mut *edges }) += rows as u64;
            let done = (*nodes + *edges).min(self.all_rows);
            self.control.report("verifying", done, Some(self.all_rows));
            visit(self, &Batch { columns, rows, folder })
        };
        let mut stop = None;
        let scanned = files.scan(formats, part.index(), &stored, |cells, folder| {
            stop = check(cells, folder).err();
            if stop.is_some() { Err(fiberlift_core::Error::Cancelled.into()) } else { Ok(()) }
        });
        stop.map_or_else(|| Ok(scanned?), Err)
    }

    fn check_nodes(&mut self, files: &StoredTable, part: Part) -> Result<(), Stop> {
        let own = part.nodes(self.drawn, Table::Nodes);
        let mut found = Checksum::default();
        self.scan((Table::Nodes, files), part, |checker, batch| {
            checker.check_batch_of_nodes(batch, &mut found)
        })?;
        require_rows("nodes", part, found.rows, own.end - own.start)?;
        let mut expected = Checksum::default();
        own.for_each(|node| expected.add_node(node));
        require_sum("nodes", part, found.sum, expected.sum)
    }

    fn check_batch_of_nodes(&self, batch: &Batch, checksum: &mut Checksum) -> Result<(), Stop> {
        let mut nodes = Vec::new();
        let mut clusters = vec![batch.folder; batch.rows];
        for &(name, cells) in &batch.columns {
            match (name, cells) {
                ("id", StoredCells::Integers(ids)) => nodes = self.nodes_of(ids)?,
                ("label", StoredCells::Texts(labels)) => require_labels(&nodes, labels)?,
                ("cluster", StoredCells::Texts(names)) => {
                    self.clusters.each(names, |row, cluster| clusters[row] = Some(cluster))?;
                }
                _ => {}
            }
        }
        for (node, stated) in nodes.into_iter().zip(clusters) {
            let own = self.drawn.member(node).cluster;
            if stated != Some(own) {
                let own = self.drawn.quotient().name(own);
                return Err(fault(
                    Some(node),
                    format!("node {} should be in cluster {own}", node + 1),
                ));
            }
            checksum.add_node(node);
        }
        Ok(())
    }

    /// The nodes, counted from 0, that have these ids.
    fn nodes_of(&self, ids: &[i64]) -> Result<Vec<u64>, Stop> {
        let last = self.drawn.node_count();
        if let Some(id) = ids.iter().find(|&&id| id < 1 || id as u64 > last) {
            return Err(fault(
                None,
                format!("a row has the id {id}, but they run from 1 to {last}"),
            ));
        }
        Ok(ids.iter().map(|&id| id as u64 - 1).collect())
    }

    fn check_edges(
        &mut self,
        files: &StoredTable,
        part: Part,
        audit: &mut Audit,
    ) -> Result<(), Stop> {
        let checksums = self.record.file.checksums.as_ref();
        let recorded = checksums.map(|checksums| &checksums[part.index() as usize - 1]);
        let receivers = match recorded {
            Some(recorded) => {
                recorded.receivers.start..recorded.receivers.end.min(self.drawn.node_count())
            }
            None => receivers_of(self.drawn, part),
        };
        audit.begin_part(receivers.clone());
        let (mut rows, mut first_edge) = (Vec::new(), None);
        let scanned = self.scan((Table::Edges, files), part, |checker, batch| {
            checker.read_edges(batch, &mut rows)?;
            first_edge = first_edge.or(rows.first().map(|row| row.ends));
            Ok(audit.add(&rows)?)
        });
        if self.checked.read.first_edge.is_none() {
            self.checked.read.first_edge =
                first_edge.map(|ends| ends.map(|node| (node + 1).to_string()));
        }
        scanned?;
        let found = audit.end_part()?;
        self.checked.is_counted &= audit.was_in_order();
        self.checked.is_simple &= audit.was_simple();

        let rows =
            recorded.map_or_else(|| Table::Edges.rows(self.drawn, &receivers), |part| part.rows);
        require_rows("edges", part, found.rows, rows)?;
        audit.require_all_receivers()?;
        let sum = match recorded {
            Some(recorded) => recorded.sum,
            None => checksum_of(self.drawn, receivers, self.control)?.sum,
        };
        require_sum("edges", part, found.sum, sum)
    }

    fn read_edges(&self, batch: &Batch, rows: &mut Vec<EdgeRow>) -> Result<(), Stop> {
        rows.clear();
        let blank = EdgeRow { ends: [0; 2], clusters: [None, batch.folder], kind: 0, weight: 1.0 };
        rows.resize(batch.rows, blank);
        for &(name, cells) in &batch.columns {
            let end = usize::from(name.starts_with("dst"));
            match (name, cells) {
                (_, StoredCells::Integers(ids)) => {
                    rows.iter_mut()
                        .zip(self.nodes_of(ids)?)
                        .for_each(|(row, node)| row.ends[end] = node);
                }
                (_, StoredCells::Reals(weights)) => {
                    rows.iter_mut().zip(weights).for_each(|(row, &weight)| row.weight = weight);
                }
                ("kind", StoredCells::Texts(names)) => {
                    self.types.each(names, |row, kind| rows[row].kind = kind)?;
                }
                (_, StoredCells::Texts(names)) => {
                    self.clusters
                        .each(names, |row, cluster| rows[row].clusters[end] = Some(cluster))?;
                }
            }
        }
        Ok(())
    }
}
