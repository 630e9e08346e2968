use std::io::Read;

use arrow_array::RecordBatch;
use fiberlift_io::{
    Error, Importer, Loader, Match, Result, Sample, Source, StoredCells, StoredColumns, Table,
    run_in_order,
};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::file::metadata::RowGroupMetaData;

use crate::load::Batches;
use crate::shared_file::SharedFile;
use crate::start::{Start, rows_judged};
use crate::{Parquet, scan};

const ROWS_PER_BATCH: usize = 32_768;
/// A wide table comes in batches of fewer rows, so that none takes much memory. Row groups of up to
/// so many cells are held whole, and decoded side by side.
const CELLS_PER_BATCH: usize = 1 << 22;
/// One thread loads what these decode, so more would only hold row groups.
const MOST_THREADS: usize = 4;

impl Importer for Parquet {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        // A name in an edge list could start with the same letters, but no control byte follows it.
        Ok(Match::by_signature(matches!(sample.bytes, [b'P', b'A', b'R', b'1', 0x15, ..])))
    }

    fn read(&self, mut source: Source, loader: &mut Loader) -> Result<()> {
        let table = source.table();
        fiberlift_io::guarded(|| match source.take_file() {
            Some(file) => read(SharedFile::new(file)?, table, loader),
            None => {
                let mut bytes = Vec::new();
                source.read_to_end(&mut bytes)?;
                read(SharedFile::in_memory(bytes), table, loader)
            }
        })
    }

    fn scan(
        &self,
        mut source: Source,
        columns: &StoredColumns,
        visit: &mut dyn FnMut(&[StoredCells]) -> Result<()>,
    ) -> Result<()> {
        let file = SharedFile::new(scan::file_of(&mut source)?)?;
        fiberlift_io::guarded(|| {
            let builder = ParquetRecordBatchReaderBuilder::try_new(file).map_err(Error::damaged)?;
            let schema = builder.schema().clone();
            let reader = builder.with_batch_size(ROWS_PER_BATCH).build().map_err(Error::damaged)?;
            scan::scan(&schema, reader, columns, visit)
        })
    }
}

fn read(file: SharedFile, table: Table, loader: &mut Loader) -> Result<()> {
    let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let footer = ArrowReaderMetadata::load(&file, options).map_err(Error::damaged)?;
    let open = || ParquetRecordBatchReaderBuilder::new_with_metadata(file.clone(), footer.clone());
    let judged = rows_judged(footer.schema().fields().len());
    let first = open()
        .with_limit(judged)
        .with_batch_size(judged)
        .build()
        .ok()
        .and_then(|mut batches| batches.next()?.ok());
    let about = footer.metadata().file_metadata();
    let rows = about.num_rows().unsigned_abs();
    let pairs = about.key_value_metadata().into_iter().flatten();
    let metadata = pairs.filter_map(|pair| Some((pair.key.as_str(), pair.value.as_deref()?)));
    let start = Start::new(footer.schema(), &metadata.collect(), first.as_slice(), Some(rows))?;
    let mut batches = Batches::new(start, table, loader)?;
    let columns = batches.project();
    let width = columns.len().max(1);
    let batch_size = (CELLS_PER_BATCH / width).clamp(1, ROWS_PER_BATCH);
    let projection = ProjectionMask::roots(footer.parquet_schema(), columns);
    let decode = |group: usize| -> Result<_> {
        let reader = open().with_projection(projection.clone()).with_row_groups(vec![group]);
        let reader = reader.with_batch_size(batch_size).build().map_err(Error::damaged)?;
        Ok(reader.map(|batch| batch.map_err(Error::damaged)))
    };
    let groups = footer.metadata().row_groups();
    let is_small = |group: &RowGroupMetaData| {
        group.num_rows().unsigned_abs() <= (CELLS_PER_BATCH / width) as u64
    };
    if groups.iter().all(is_small) {
        let threads = loader.reading().threads.min(MOST_THREADS);
        run_in_order(
            threads,
            0..groups.len(),
            |group, (): &mut (), decoded: &mut Option<Result<Vec<RecordBatch>>>| {
                // An error waits for its turn, so that an earlier one is reported first.
                *decoded = Some(fiberlift_io::guarded(|| decode(group)?.collect()));
                Ok(())
            },
            |decoded| {
                let decoded = decoded.take().transpose()?.unwrap_or_default();
                decoded.iter().try_for_each(|batch| batches.load(batch, loader))
            },
        )?;
    } else {
        for group in 0..groups.len() {
            decode(group)?.try_for_each(|batch| batches.load(&batch?, loader))?;
        }
    }
    if batches.rows() != rows {
        return Err(Error::damaged(format!(
            "the footer claims {rows} rows, but there are {}",
            batches.rows()
        )));
    }
    batches.finish(loader)
}
