//! The files of one run, with progress, warnings and cancellation seen to.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use fiberlift_core::{Control, Network, shared_sort};
use fiberlift_io::{Batch, Output, Plot, Records, Writing};

use crate::Result;
use crate::context::Run;

/// What an output receives.
#[derive(Clone, Copy)]
pub(crate) enum Content<'a> {
    Network(&'a dyn Network),
    Table(&'a dyn Records),
    Plot(&'a Plot),
}

pub(crate) struct Writer {
    batch: Batch,
    networks: u64,
    rows_done: AtomicU64,
    /// A reader that went away costs no other output, so this waits until those are in place.
    closed_pipe: Option<fiberlift_io::Error>,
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
        Self {
            batch,
            networks,
            rows_done: AtomicU64::new(0),
            closed_pipe: None,
            _watch: Box::new(watch),
        }
    }

    /// Writes all that a job has to write, puts it in place and returns the paths.
    pub(crate) fn deliver(
        run: &mut Run,
        inputs: &[PathBuf],
        mut contents: Vec<(Content, &[Output])>,
        writing: &Writing,
    ) -> Result<Vec<PathBuf>> {
        let mut writer = Self::new(run, inputs, 1);
        // A stream cannot be taken back if a later file fails.
        shared_sort::by_key(&mut contents, |(_, outputs)| outputs.iter().any(Output::is_stream));
        for (content, outputs) in contents {
            writer.write(run, content, outputs, writing)?;
        }
        writer.commit(run)
    }

    pub(crate) fn write(
        &mut self,
        run: &mut Run,
        content: Content,
        outputs: &[Output],
        writing: &Writing,
    ) -> Result<()> {
        if outputs.is_empty() {
            return Ok(());
        }
        let control = &run.context.control;
        // The pipeline's threads wait for each other, so it must stop by its own checks.
        let written = Control::default().interrupting(|| match content {
            Content::Network(network) => self.write_network(run, network, outputs, writing),
            Content::Plot(plot) => self.batch.write_plot(plot, outputs, writing),
            Content::Table(table) => {
                self.batch.write_records(table, outputs, writing).map(|()| Vec::new())
            }
        })?;
        control.check()?;
        match written {
            Ok(warnings) => warnings.into_iter().for_each(|warning| run.warn(warning)),
            Err(error) if error.is_broken_pipe() => self.closed_pipe = Some(error),
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }

    fn write_network(
        &mut self,
        run: &Run,
        network: &dyn Network,
        outputs: &[Output],
        writing: &Writing,
    ) -> fiberlift_io::Result<Vec<String>> {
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
        writing.input_name.clone_from(&run.input_name);
        self.batch.write(network, outputs, &writing)
    }

    /// If a reader has gone away, puts the files in place and fails with that.
    pub(crate) fn stop_at_closed_pipe(&mut self, run: &Run) -> Result<()> {
        let Some(error) = self.closed_pipe.take() else { return Ok(()) };
        run.context.control.check()?;
        std::mem::take(&mut self.batch).commit()?;
        Err(error.into())
    }

    /// Puts the files in place and returns their paths.
    pub(crate) fn commit(mut self, run: &Run) -> Result<Vec<PathBuf>> {
        self.stop_at_closed_pipe(run)?;
        run.context.control.check()?;
        Ok(self.batch.commit()?)
    }
}
