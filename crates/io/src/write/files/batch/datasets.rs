//! The files that a batch writes into a dataset: its parts, their pieces, and its record.

use std::path::Path;

use super::{Batch, Contents, Plan};
use crate::names::{PartName, record_files, run_name};
use crate::write::files::dataset::{Dataset, DatasetRun};
use crate::write::files::partition::{Folders, check_clusters};
use crate::write::files::planned::{Planned, Sink};
use crate::write::files::target::resolve;
use crate::write::subject::Subject;
use crate::{Error, Feature, Job, Output, Part, Result, Writing};

/// A dataset that one process writes whole gets a part for every so many edges.
const EDGES_PER_PART: u64 = 100_000_000;

/// A record that a dataset is to get.
pub(super) struct PlannedRecord<'a> {
    run: DatasetRun<'a>,
    sinks: [Sink; 2],
}

impl Batch {
    pub(super) fn plan_dataset<'a>(
        &mut self,
        contents: &Contents,
        writing: &Writing,
        output: &'a Output,
        folder: &Path,
        plan: &mut Plan<'a>,
    ) -> Result<()> {
        let Contents { tables, rows, .. } = *contents;
        let suits_lakes = output.format.holds(Feature::Lakes);
        let partitioned = contents.subject.filter(|_| writing.partition_by.is_some());
        if partitioned.is_some() && !suits_lakes {
            let name = output.format.name;
            return Err(Error::Refused(format!("{name} cannot be written with `partition_by`")));
        }
        let keeps_capitals = partitioned.map(check_clusters).transpose()?;

        // The cap keeps the plan small; so much output fails the space check anyway.
        let count = writing.part.map_or(rows.div_ceil(EDGES_PER_PART).clamp(1, 1000), Part::count);
        let indices = writing.part.map_or(1..=count, |part| part.index..=part.index);
        let run = (contents.run)(count)?;
        let dataset = Dataset { folder: resolve(folder)?, run, force: writing.force };
        self.take(folder, "another output")?;
        let outdated = dataset.outdated()?;
        for file in &outdated {
            self.take(file, "an outdated part")?;
        }
        for (index, &table) in
            tables.iter().flat_map(|table| indices.clone().map(move |index| (index, table)))
        {
            let part = Part::new(index, count)?;
            let name = PartName { part, run, piece: None };
            let shown = folder.join(table.folder());
            let path = shown.join(format!("{name}{}", output.ending()));
            let scratch = dataset.scratch_for(&path);
            let sink = match keeps_capitals {
                Some(keeps_capitals) => Sink::Partitioned(Folders {
                    table: resolve(&shown)?,
                    shown,
                    scratch,
                    name,
                    ending: output.ending(),
                    keeps_capitals,
                }),
                None => self.claim(&path, Some(&scratch))?,
            };
            plan.files.push(Planned { output, table, part, sink });
        }

        let has_record =
            writing.recorder.is_some() && suits_lakes && dataset.has_both_tables(tables);
        // Every process of a run would write the same record, and a quotient may be large.
        if has_record && (writing.force || !dataset.is_recorded()) {
            let [quotient, of_run] =
                record_files(folder).map(|file| self.claim(&file, Some(&dataset.folder)));
            let run = DatasetRun { name: run_name(run), parts: count, format: output.format };
            plan.records.push(PlannedRecord { run, sinks: [quotient?, of_run?] });
        } else if !outdated.is_empty() {
            for file in dataset.outdated_record() {
                self.take(&file, "an outdated record")?;
            }
        }
        self.datasets.push(dataset);
        self.paths.push(folder.into());
        Ok(())
    }

    pub(super) fn write_record(&self, record: &PlannedRecord, subject: &Subject) -> Result<()> {
        let Some(recorder) = &subject.writing.recorder else { return Ok(()) };
        let contents = recorder.record(subject.network, subject.writing, &record.run)?;
        let mut files = record.sinks.iter().zip(contents);
        files.try_for_each(|(sink, bytes)| self.write_file(sink, |out| Ok(out.write_all(&bytes)?)))
    }

    pub(super) fn write_pieces(
        &self,
        file: &Planned,
        folders: &Folders,
        subject: &Subject,
    ) -> Result<()> {
        let whole = file.job(subject, file.part, false);
        folders.each_piece(&whole, |path, piece| {
            let sink = Sink::Staged {
                shown: folders.shown.join(&path),
                target: folders.table.join(&path),
                scratch: folders.scratch.clone(),
            };
            self.write_file(&sink, |out| file.encode(&Job { piece: Some(piece), ..whole }, out))
        })
    }
}
