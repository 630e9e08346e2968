//! The files of one run, with progress, warnings and cancellation seen to.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use fiberlift_core::Network;
use fiberlift_io::{Batch, Output, Writing};

use crate::Result;
use crate::context::Run;

pub(crate) struct Writer {
    batch: Batch,
    networks: u64,
    rows_done: AtomicU64,
    _watch: Box<dyn Send>,
}

impl Writer {
    /// `networks` is the number of like networks to come.
    pub(crate) fn new(run: &Run, inputs: &[PathBuf], networks: u64) -> Self {
        let mut batch = Batch::default();
        inputs.iter().for_each(|input| batch.protect(input));
        batch.expect_networks(networks);
        let staging = batch.abort_handle();
        let watch = run.context.control.on_cancel(move || staging.abort());
        Self { batch, networks, rows_done: AtomicU64::new(0), _watch: Box::new(watch) }
    }

    pub(crate) fn write(
        &mut self,
        run: &mut Run,
        network: &dyn Network,
        outputs: &[Output],
        writing: &Writing,
    ) -> Result<()> {
        let control = &run.context.control;
        let parts = writing.part.map_or(1, |part| part.count());
        let total = ((network.node_count() + network.edge_count()) / parts)
            .saturating_mul(outputs.len() as u64)
            .saturating_mul(self.networks);
        let advance = |rows| {
            let done = self.rows_done.fetch_add(rows, Ordering::Relaxed) + rows;
            control.report("writing", done.min(total), Some(total));
        };
        let mut writing = writing.clone();
        writing.progress = Some(&advance);
        let written = self.batch.write(network, outputs, &writing);
        control.check()?;
        // Streams are written last, so the files beside them are whole and are kept.
        if written.as_ref().is_err_and(fiberlift_io::Error::is_broken_pipe) && self.networks == 1 {
            std::mem::take(&mut self.batch).commit()?;
        }
        written?.into_iter().for_each(|warning| run.warn(warning));
        Ok(())
    }

    /// Puts the files in place and returns their paths.
    pub(crate) fn commit(self, run: &Run) -> Result<Vec<PathBuf>> {
        run.context.control.check()?;
        Ok(self.batch.commit()?)
    }
}
