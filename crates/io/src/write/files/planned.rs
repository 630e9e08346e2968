use std::io::Write;
use std::path::{Path, PathBuf};

use super::compress;
use super::partition::Folders;
use crate::write::subject::Subject;
use crate::{Job, Output, Part, Result, Table};

/// One file of a batch.
pub(super) struct Planned<'a> {
    pub(super) output: &'a Output<'a>,
    pub(super) table: Table,
    pub(super) part: Part,
    pub(super) sink: Sink,
}

pub(super) enum Sink {
    Standard,
    Stream(PathBuf),
    Staged {
        shown: PathBuf,
        target: PathBuf,
        scratch: PathBuf,
    },
    /// A staged file for each cluster.
    Partitioned(Folders),
}

impl Sink {
    pub(super) fn name(&self) -> String {
        match self {
            Sink::Standard => "standard output".into(),
            Sink::Stream(path) | Sink::Staged { shown: path, .. } => path.display().to_string(),
            Sink::Partitioned(folders) => folders.shown.display().to_string(),
        }
    }
}

impl Planned<'_> {
    pub(super) fn staged_path(&self) -> Option<&Path> {
        match &self.sink {
            Sink::Staged { target, .. } => Some(target),
            Sink::Partitioned(folders) => Some(&folders.table),
            Sink::Standard | Sink::Stream(_) => None,
        }
    }

    pub(super) fn job<'a>(
        &'a self,
        subject: &'a Subject<'a>,
        part: Part,
        is_trial: bool,
    ) -> Job<'a> {
        let is_stream = self.staged_path().is_none();
        let Output { format, extension, .. } = *self.output;
        Job {
            subject,
            format,
            extension,
            table: self.table,
            part,
            piece: None,
            is_stream,
            is_trial,
        }
    }

    pub(super) fn encode(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let Some(exporter) = &self.output.format.exporter else { return Ok(()) };
        compress::through(self.output.compression, job.writing().threads, out, |out| {
            exporter.write(job, out)
        })
    }
}
