//! A table as Arrow batches, for files and for programs that take them in memory.

use std::sync::Arc;

use arrow_array::{RecordBatch, StringArray};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use fiberlift_core::Edges;
use fiberlift_io::{Job, Result, Table};

use crate::tables::{Arrays, from_arrow, numbered_ends};

const ROWS_PER_BATCH: u64 = 65_536;
/// The column by which our readers know an undirected edge where there is no metadata.
const UNDIRECTED: (&str, &str) = ("type", "Undirected");

/// The table of a job, with the columns and the metadata that its Parquet file has.
pub struct TableBatches<'a> {
    job: &'a Job<'a>,
    arrays: Arrays<'a>,
    schema: SchemaRef,
}

impl<'a> TableBatches<'a> {
    /// With `direction_column`, the edges of an undirected network say so in a last column.
    pub fn new(job: &'a Job, direction_column: bool) -> Self {
        let is_undirected = job.table() == Table::Edges && !job.network().is_directed();
        let direction = (direction_column && is_undirected).then_some(UNDIRECTED.0);
        let arrays = Arrays::new(job, direction.as_slice());
        let last = direction.map(|name| Arc::new(Field::new(name, DataType::Utf8, false)));
        let fields: Vec<_> = arrays.schema.fields().iter().cloned().chain(last).collect();
        let schema = Schema::new_with_metadata(fields, arrays.schema.metadata().clone()).into();
        Self { job, arrays, schema }
    }

    /// The schema of every batch.
    pub fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }

    /// Visits the batches in order.
    pub fn each(&self, mut visit: impl FnMut(RecordBatch) -> Result<()> + Send) -> Result<()> {
        let Self { job, arrays, schema } = self;
        let encode = |nodes, edges: &mut Edges, batch: &mut Option<RecordBatch>| {
            let has_ends = arrays.has_numbered_ends();
            let mut columns = arrays.columns(nodes, if has_ends { 2 } else { 0 }, edges);
            if has_ends {
                columns.splice(..0, numbered_ends(edges));
            }
            if columns.len() < schema.fields().len() {
                columns.push(Arc::new(StringArray::new_repeated(UNDIRECTED.1, columns[0].len())));
            }
            *batch = Some(RecordBatch::try_new(schema.clone(), columns).map_err(from_arrow)?);
            Ok(())
        };
        let append = |batch: &mut Option<RecordBatch>| batch.take().map_or(Ok(()), &mut visit);
        job.encode(job.table(), job.rows_at_once(job.table(), ROWS_PER_BATCH), encode, append)
    }
}
