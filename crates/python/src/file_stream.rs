//! A network's tables as Arrow streams that have the ids and the columns of its files.

use std::sync::mpsc::{Receiver, sync_channel};

use arrow_array::RecordBatch;
use arrow_schema::{ArrowError, SchemaRef};
use fiberlift_format_parquet::{TableBatches, parquet};
use fiberlift_io::{Error, Job, Writing, guarded};
use pyo3::prelude::*;

use crate::keywords::Keywords;
use crate::network::{Network, Shared};

type Batch = Result<RecordBatch, ArrowError>;

/// One part of one table, as Parquet would get it.
#[derive(Clone)]
pub(crate) struct FileTable {
    network: Shared,
    writing: Writing<'static>,
    direction_column: bool,
}

impl FileTable {
    /// `writing` says which part of which table.
    pub(crate) fn new(
        network: &Network,
        mut writing: Writing<'static>,
        keywords: &mut Keywords,
    ) -> PyResult<Self> {
        writing.seed = network.seed;
        writing.edge_clusters = keywords.switch("edge_clusters")?;
        writing.keep_ids = keywords.switch("keep_ids")?;
        let direction_column = keywords.switch("direction_column")?;
        Ok(Self { network: network.network.clone(), writing, direction_column })
    }

    fn with_batches<T>(&self, read: impl FnOnce(&TableBatches) -> T) -> T {
        let lend = |job: &Job| read(&TableBatches::new(job, self.direction_column));
        Job::lend(&*self.network, &parquet(), &self.writing, lend)
    }

    pub(crate) fn schema(&self) -> SchemaRef {
        self.with_batches(|batches| batches.schema())
    }

    /// The batches, none of which is made before the first is asked for.
    pub(crate) fn batches(&self) -> impl Iterator<Item = Batch> + Send + use<> {
        std::iter::once(self.clone()).flat_map(Self::start)
    }

    /// Writers push their rows and Arrow's readers pull them, so a thread stands between. It stays
    /// one batch ahead, and ends when its reader is dropped.
    fn start(self) -> Receiver<Batch> {
        let (sender, receiver) = sync_channel(1);
        let fail = |error: Error| Err(ArrowError::ExternalError(error.into()));
        let of_thread = sender.clone();
        let started = std::thread::Builder::new().spawn(move || {
            let send = |batch| of_thread.send(Ok(batch)).map_err(Error::invalid);
            // A stream that only ended early would pass for the whole table.
            if let Err(error) = guarded(|| self.with_batches(|batches| batches.each(send))) {
                let _ = of_thread.send(fail(error));
            }
        });
        if let Err(error) = started {
            let _ = sender.send(fail(error.into()));
        }
        receiver
    }
}
