use std::io::Read;

use bytes::Bytes;
use fiberlift_io::{
    Error, Importer, Loader, Match, Result, Sample, Source, StoredCells, StoredColumns, Table,
};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::file::reader::ChunkReader;

use crate::load::Batches;
use crate::start::{Start, rows_judged};
use crate::{Parquet, scan};

const ROWS_PER_BATCH: usize = 32_768;
/// A wide table comes in batches of fewer rows, so that none takes much memory.
const CELLS_PER_BATCH: usize = 1 << 22;

impl Importer for Parquet {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        // A name in an edge list could start with the same letters, but no control byte follows it.
        Ok(Match::by_signature(matches!(sample.bytes, [b'P', b'A', b'R', b'1', 0x15, ..])))
    }

    fn read(&self, mut source: Source, loader: &mut Loader) -> Result<()> {
        let table = source.table();
        fiberlift_io::guarded(|| match source.take_file() {
            Some(file) => read([file.try_clone()?, file], table, loader),
            None => {
                let mut bytes = Vec::new();
                source.read_to_end(&mut bytes)?;
                let bytes = Bytes::from(bytes);
                read([bytes.clone(), bytes], table, loader)
            }
        })
    }

    fn scan(
        &self,
        mut source: Source,
        columns: &StoredColumns,
        visit: &mut dyn FnMut(&[StoredCells]) -> Result<()>,
    ) -> Result<()> {
        let file = scan::file_of(&mut source)?;
        fiberlift_io::guarded(|| {
            let builder = ParquetRecordBatchReaderBuilder::try_new(file).map_err(Error::damaged)?;
            let schema = builder.schema().clone();
            let reader = builder.with_batch_size(ROWS_PER_BATCH).build().map_err(Error::damaged)?;
            scan::scan(&schema, reader, columns, visit)
        })
    }
}

/// One handle serves a look at the first rows.
fn read(
    [start, file]: [impl ChunkReader + 'static; 2],
    table: Table,
    loader: &mut Loader,
) -> Result<()> {
    let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let footer = ArrowReaderMetadata::load(&file, options).map_err(Error::damaged)?;
    let first = ParquetRecordBatchReaderBuilder::new_with_metadata(start, footer.clone());
    let judged = rows_judged(footer.schema().fields().len());
    let first = first
        .with_limit(judged)
        .with_batch_size(judged)
        .build()
        .ok()
        .and_then(|mut batches| batches.next()?.ok());
    let builder = ParquetRecordBatchReaderBuilder::new_with_metadata(file, footer);
    let about = builder.metadata().file_metadata();
    let rows = about.num_rows().unsigned_abs();
    let pairs = about.key_value_metadata().into_iter().flatten();
    let metadata = pairs.filter_map(|pair| Some((pair.key.as_str(), pair.value.as_deref()?)));
    let start = Start::new(builder.schema(), &metadata.collect(), first.as_slice(), Some(rows))?;
    let mut batches = Batches::new(start, table, loader)?;
    let columns = batches.project();
    let batch_size = (CELLS_PER_BATCH / columns.len().max(1)).clamp(1, ROWS_PER_BATCH);
    let projection = ProjectionMask::roots(builder.parquet_schema(), columns);
    for batch in builder
        .with_projection(projection)
        .with_batch_size(batch_size)
        .build()
        .map_err(Error::damaged)?
    {
        batches.load(&batch.map_err(Error::damaged)?, loader)?;
    }
    if batches.rows() != rows {
        return Err(Error::damaged(format!(
            "the footer claims {rows} rows, but there are {}",
            batches.rows()
        )));
    }
    batches.finish(loader)
}
