use std::io::{BufRead, Cursor, Read, Write};

use arrow_array::{RecordBatchReader, RecordBatchWriter};
use arrow_ipc::reader::{FileReader, StreamReader};
use arrow_ipc::writer::{FileWriter, StreamWriter};
use fiberlift_io::{
    Error, Exporter, Importer, Job, Loader, Match, RecordsJob, Result, Sample, Source, StoredCells,
    StoredColumns, Table,
};

use crate::load::Batches;
use crate::start::{Start, rows_judged};
use crate::tables::from_arrow;
use crate::{TableBatches, records, scan};

const FILE_MAGIC: &[u8] = b"ARROW1\0\0";
/// Starts every message of a stream. A length of zero after it ends the stream.
const CONTINUATION: [u8; 4] = [0xFF; 4];

pub(crate) struct Ipc;

impl Exporter for Ipc {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let batches = TableBatches::new(job, false);
        if job.is_stream() || job.extension() == "arrows" {
            write(&batches, StreamWriter::try_new(out, &batches.schema()).map_err(from_arrow)?)
        } else {
            write(&batches, FileWriter::try_new(out, &batches.schema()).map_err(from_arrow)?)
        }
    }

    fn write_records(&self, job: &RecordsJob, out: &mut (dyn Write + Send)) -> Result<()> {
        if job.is_stream() || job.extension() == "arrows" {
            records::write(job, |schema| StreamWriter::try_new(out, &schema).map_err(from_arrow))
        } else {
            records::write(job, |schema| FileWriter::try_new(out, &schema).map_err(from_arrow))
        }
    }
}

fn write(batches: &TableBatches, mut writer: impl RecordBatchWriter + Send) -> Result<()> {
    batches.each(|batch| writer.write(&batch).map_err(from_arrow))?;
    writer.close().map_err(from_arrow)
}

impl Importer for Ipc {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        Ok(Match::by_signature(
            sample.bytes.starts_with(FILE_MAGIC) || sample.bytes.starts_with(&CONTINUATION),
        ))
    }

    fn read(&self, mut source: Source, loader: &mut Loader) -> Result<()> {
        let table = source.table();
        fiberlift_io::guarded(|| {
            if !source.fill_buf()?.starts_with(FILE_MAGIC) {
                return load_streams(source, table, loader);
            }
            if let Some(file) = source.take_file() {
                return load_batches(
                    FileReader::try_new_buffered(file, None).map_err(Error::damaged)?,
                    table,
                    loader,
                );
            }
            let mut bytes = Vec::new();
            source.read_to_end(&mut bytes)?;
            load_batches(
                FileReader::try_new(Cursor::new(bytes), None).map_err(Error::damaged)?,
                table,
                loader,
            )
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
            let reader = FileReader::try_new_buffered(file, None).map_err(Error::damaged)?;
            scan::scan(&reader.schema(), reader, columns, visit)
        })
    }
}

/// Several streams follow each other where parts were joined end to end.
fn load_streams(mut source: Source, table: Table, loader: &mut Loader) -> Result<()> {
    while !source.fill_buf()?.is_empty() {
        let mut watched = Watched { source: &mut source, ran_dry: false };
        load_batches(
            StreamReader::try_new(&mut watched, None).map_err(Error::damaged)?,
            table,
            loader,
        )?;
        // The library takes a stream that breaks off between two batches for whole.
        if watched.ran_dry {
            return Err(Error::damaged("the stream has no end mark"));
        }
    }
    Ok(())
}

struct Watched<R> {
    source: R,
    ran_dry: bool,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let size = self.source.read(buffer)?;
        self.ran_dry |= size == 0 && !buffer.is_empty();
        Ok(size)
    }
}

/// Passes Arrow batches to a loader, with the meaning that they would have in a file, and that
/// their CSV would have. Where edges are expected, the table may be a matrix.
pub fn load_batches(
    reader: impl RecordBatchReader,
    table: Table,
    loader: &mut Loader,
) -> Result<()> {
    let schema = reader.schema();
    let metadata = schema.metadata().iter().map(|(key, value)| (key.as_str(), value.as_str()));
    let mut reader = reader.map(|batch| batch.map_err(Error::damaged)).fuse();
    // One row more than a square has shows that the table is none.
    let width = schema.fields().len();
    let wanted = rows_judged(width).max(width + 1);
    let mut first = Vec::new();
    let mut rows = 0;
    while rows <= wanted
        && let Some(batch) = reader.next().transpose()?
    {
        rows += batch.num_rows();
        first.push(batch);
    }
    let length = (rows <= wanted).then_some(rows as u64);
    let start = Start::new(&schema, &metadata.collect(), &first, length)?;
    let mut batches = Batches::new(start, table, loader)?;
    for batch in first.into_iter().map(Ok).chain(reader) {
        batches.load(&batch?, loader)?;
    }
    batches.finish(loader)
}
