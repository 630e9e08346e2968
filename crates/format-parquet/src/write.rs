use std::io::{BufWriter, Write};
use std::ops::Range;

use fiberlift_core::Edges;
use fiberlift_io::{Exporter, Job, RecordsJob, Result, Table};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::ColumnDescPtr;

use crate::ends::Ends;
use crate::pages::Encoded;
use crate::tables::{Arrays, VERSION, from_parquet, metadata};
use crate::{Parquet, members, records};

/// Within what DuckDB asks for, and small enough for several threads to hold one each.
const EDGES_PER_GROUP: u64 = 1_000_000;
const NODES_PER_GROUP: u64 = 250_000;
/// The library stops at 32,767 row groups, so larger files get larger groups.
const MOST_GROUPS: u64 = 25_000;
const ROWS_PER_PAGE: u64 = 32_768;

impl Exporter for Parquet {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let arrays = Arrays::new(job, &[]);
        // The library copies in pieces of 8 KiB, which would each cost a system call.
        let mut buffered = BufWriter::with_capacity(256 << 10, out);
        // With the type that `write_records` has, the library's writer is compiled once.
        let out: &mut (dyn Write + Send) = &mut buffered;
        let opened = ArrowWriter::try_new(out, arrays.schema.clone(), Some(properties(job)));
        let (mut file, factory) =
            opened.and_then(ArrowWriter::into_serialized_writer).map_err(from_parquet)?;
        let encoder = Encoder {
            job,
            arrays,
            page_rows: job.rows_at_once(job.table(), ROWS_PER_PAGE),
            factory,
            columns: file.schema_descr().columns().to_vec(),
        };
        let (usual, total) = match job.table() {
            Table::Nodes => (NODES_PER_GROUP, job.network().node_count()),
            Table::Edges => (EDGES_PER_GROUP, job.network().edge_count()),
        };
        job.encode(
            job.table(),
            usual.max(total / job.part().count() / MOST_GROUPS),
            |nodes, (edges, ends), group| {
                encoder.encode(nodes, edges, ends, group).map_err(from_parquet)
            },
            |group: &mut RowGroup| group.append_to(&mut file).map_err(from_parquet),
        )?;
        file.finish().map_err(from_parquet)?;
        Ok(file.inner_mut().flush()?)
    }

    fn write_records(&self, job: &RecordsJob, out: &mut (dyn Write + Send)) -> Result<()> {
        let version = KeyValue::new(VERSION.0.into(), VERSION.1.to_owned());
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_key_value_metadata(Some(vec![version]))
            .build();
        records::write(job, |schema| {
            ArrowWriter::try_new(out, schema, Some(properties)).map_err(from_parquet)
        })
    }
}

fn properties(job: &Job) -> WriterProperties {
    WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true)
        .set_column_dictionary_enabled("id".into(), false)
        .set_column_dictionary_enabled("label".into(), false)
        .set_key_value_metadata(Some(
            metadata(job).into_iter().map(|(key, value)| KeyValue::new(key, value)).collect(),
        ))
        .build()
}

struct Encoder<'a> {
    job: &'a Job<'a>,
    arrays: Arrays<'a>,
    page_rows: u64,
    factory: ArrowRowGroupWriterFactory,
    columns: Vec<ColumnDescPtr>,
}

/// The columns that we encode ourselves, then those that the library does.
#[derive(Default)]
struct RowGroup {
    own: Vec<Encoded>,
    others: Vec<ArrowColumnChunk>,
    /// The memory of the first column, once that is written. Fresh megabytes for each row group
    /// would fragment the heap around the footer's entries, and memory would grow with the file.
    spare: Vec<u8>,
}

impl Encoder<'_> {
    fn encode(
        &self,
        nodes: Range<u64>,
        edges: &mut Edges,
        ends: &mut Ends,
        group: &mut RowGroup,
    ) -> Result<(), ParquetError> {
        let (job, table) = (self.job, self.job.table());
        let has_ends = self.arrays.has_numbered_ends();
        if table == Table::Nodes {
            group.own = members::encode(job, nodes.clone(), &self.columns)?;
        }
        if has_ends {
            ends.begin(std::mem::take(&mut group.spare));
        }
        let own = if has_ends { 2 } else { group.own.len() };
        // The index of the row group matters only to encryption.
        let mut writers = self.factory.create_column_writers(0)?.split_off(own);
        for page in job.cut(table, nodes, self.page_rows) {
            let arrays = self.arrays.columns(page, own, edges);
            if has_ends {
                ends.push(edges)?;
            }
            for ((writer, field), array) in
                writers.iter_mut().zip(&self.arrays.schema.fields()[own..]).zip(arrays)
            {
                compute_leaves(field, &array)?.iter().try_for_each(|leaf| writer.write(leaf))?;
            }
        }
        if has_ends {
            group.own = ends.finish(&self.columns)?;
        }
        group.others =
            writers.into_iter().map(|writer| writer.close()).collect::<Result<_, _>>()?;
        Ok(())
    }
}

impl RowGroup {
    fn append_to(
        &mut self,
        file: &mut SerializedFileWriter<impl Write + Send>,
    ) -> Result<(), ParquetError> {
        let mut group = file.next_row_group()?;
        for (place, column) in self.own.drain(..).enumerate() {
            group.append_column(&column.bytes, column.summary)?;
            if place == 0 {
                self.spare = column.bytes.into();
            }
        }
        self.others.drain(..).try_for_each(|column| column.append_to_row_group(&mut group))?;
        group.close().map(drop)
    }
}
