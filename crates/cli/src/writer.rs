//! The files of one run, with progress, warnings and signals seen to.

use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use fiberlift_core::Network;
use fiberlift_io::{Batch, Output, Writing};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::console::Console;
use crate::failure::Outcome;
use crate::signals::Watch;

const PATIENCE: Duration = Duration::from_secs(1);

pub(crate) struct Writer {
    batch: Batch,
    console: Console,
    warnings: Vec<String>,
    progress: Progress,
    networks: u64,
    _watch: Watch,
}

impl Writer {
    /// `networks` is the number of like networks to come.
    pub(crate) fn new(console: Console, inputs: &[PathBuf], networks: u64) -> Self {
        let mut batch = Batch::default();
        inputs.iter().for_each(|input| batch.protect(input));
        batch.expect_networks(networks);
        let progress =
            Progress { start: Instant::now(), done: AtomicU64::new(0), bar: OnceLock::new() };
        Self {
            _watch: Watch::new(batch.abort_handle()),
            batch,
            console,
            warnings: Vec::new(),
            progress,
            networks,
        }
    }

    pub(crate) fn write(
        &mut self,
        network: &dyn Network,
        outputs: &[Output],
        writing: &Writing,
    ) -> Outcome {
        let parts = writing.part.map_or(1, |part| part.count());
        let total = ((network.node_count() + network.edge_count()) / parts)
            .saturating_mul(outputs.len() as u64)
            .saturating_mul(self.networks);
        let advance = |rows| self.progress.advance(rows, total);
        let mut writing = writing.clone();
        writing.progress = Some(&advance as _).filter(|_| !self.console.is_quiet);
        let warnings = match self.batch.write(network, outputs, &writing) {
            // Streams are written last, so the files beside them are whole and are kept.
            Err(error) if error.is_broken_pipe() && self.networks == 1 => {
                std::mem::take(&mut self.batch).commit()?;
                return Err(error.into());
            }
            other => other?,
        };
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        Ok(())
    }

    /// Puts the files in place and returns their names.
    pub(crate) fn commit(self) -> Outcome<Vec<String>> {
        drop(self.progress);
        let paths = self.batch.commit()?;
        self.warnings.iter().for_each(|warning| self.console.warn(warning));
        Ok(paths.iter().map(|path| path.display().to_string()).collect())
    }
}

struct Progress {
    start: Instant,
    done: AtomicU64,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    fn advance(&self, rows: u64, total: u64) {
        let done = self.done.fetch_add(rows, Ordering::Relaxed) + rows;
        if self.start.elapsed() > PATIENCE {
            // This target draws nothing unless standard error is a terminal.
            let bar = self.bar.get_or_init(|| {
                let style = ProgressStyle::with_template("{bar:40} {percent}%, {eta} left")
                    .unwrap_or_else(|_| ProgressStyle::default_bar());
                ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::stderr())
                    .with_style(style)
                    .with_position(done)
            });
            bar.set_position(done.min(total));
        }
    }
}
