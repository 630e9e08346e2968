//! Formats of other crates may be older than [`Records`](super::Records), and know only networks.

use std::io::Write;

use fiberlift_core::{Column, EdgeList, Graph, Labels, SourceRule, ValueType};

use super::RecordsJob;
use crate::write::subject::Subject;
use crate::{Exporter, Interner, Job, Part, Result, Table};

/// Hands over rows about edges as edges, and any others as nodes of which only attributes count.
pub(crate) fn write<E: Exporter + ?Sized>(
    exporter: &E,
    job: &RecordsJob,
    out: &mut (dyn Write + Send),
) -> Result<()> {
    let (columns, has_ends) = gather(job)?;
    let mut writing = job.writing.clone();
    writing.keep_ids = has_ends;
    writing.only_attributes = !has_ends;
    let (table, graph) = match &columns[..] {
        [sources, targets, others @ ..] if has_ends => {
            (Table::Edges, as_edges(&sources.cells, &targets.cells, others)?)
        }
        _ => (Table::Nodes, as_nodes(&columns)?),
    };
    writing.table = Some(table);
    // A graph needs a node, so a table without rows is the empty part of one that has a row.
    let is_empty = columns.iter().all(|column| column.cells.is_empty());
    let part = if is_empty { Part::new(1, 2)? } else { Part::WHOLE };

    let network = graph.color(SourceRule::Merged, 1);
    let subject = Subject::new(&network, &writing);
    let RecordsJob { format, extension, is_stream, .. } = *job;
    let job = Job {
        subject: &subject,
        format,
        table,
        part,
        piece: None,
        extension,
        is_stream,
        is_trial: false,
    };
    exporter.write(&job, out)
}

struct Gathered {
    name: String,
    value_type: ValueType,
    cells: Labels,
}

impl Gathered {
    fn column(&self) -> Column {
        Column::new(&self.name, self.value_type, self.cells.iter())
    }
}

/// All rows as text, and whether they start with the ends of edges.
fn gather(job: &RecordsJob) -> Result<(Vec<Gathered>, bool)> {
    let mut columns: Vec<Gathered> = Vec::new();
    let mut has_ends = false;
    let mut cell = String::new();
    job.each_batch(|batch| {
        for (index, column) in batch.iter().enumerate() {
            if index == columns.len() {
                has_ends |= column.is_end;
                columns.push(Gathered {
                    name: column.name.clone(),
                    value_type: column.values.value_type(),
                    cells: Labels::default(),
                });
            }
            for row in 0..column.values.rows() {
                cell.clear();
                column.values.spell(row, &mut cell);
                columns[index].cells.push(&cell);
            }
        }
        Ok(())
    })?;
    Ok((columns, has_ends))
}

fn as_nodes(columns: &[Gathered]) -> Result<Graph> {
    let rows = columns.first().map_or(0, |column| column.cells.len());
    let graph = Graph::directed(rows.max(1), EdgeList::default())?;
    Ok(graph.with_attributes(columns.iter().map(Gathered::column).collect()))
}

fn as_edges(sources: &Labels, targets: &Labels, others: &[Gathered]) -> Result<Graph> {
    let mut ids = Interner::default();
    let mut list = EdgeList::default();
    // Edges are written by target, so numbering those first keeps the order of the rows.
    list.targets = targets.iter().map(|id| ids.intern(id)).collect();
    list.sources = sources.iter().map(|id| ids.intern(id)).collect();
    for column in others {
        if column.name == "kind" {
            let mut types = Interner::default();
            list.kinds = column.cells.iter().map(|name| types.intern(name)).collect();
            list.types = types.strings();
        } else {
            list.attributes.push(column.column());
        }
    }
    if sources.is_empty() {
        return Ok(Graph::directed(1, list)?);
    }
    Ok(Graph::directed(ids.texts().len(), list)?.with_ids(ids.texts().clone())?)
}
