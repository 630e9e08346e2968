mod datasets;

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use fiberlift_core::{Network, lock, shared_sort};

use self::datasets::PlannedRecord;
use super::dataset::{Dataset, lock_folder, records_digest, run_digest};
use super::fit::check_fit;
use super::output::Place;
use super::planned::{Planned, Sink};
use super::target::{Identity, is_stream, replaces, resolve};
use super::{compress, space};
use crate::hive::key_of;
use crate::names::{RECORD_FOLDER, node_table_beside};
use crate::write::subject::Subject;
use crate::{
    Abort, Error, Output, Part, Plot, PlotJob, Records, RecordsJob, Result, Table, Writing,
};

/// What decides the files of an output, beside its path and format.
struct Contents<'a> {
    tables: &'a [Table],
    /// The name of a document in a folder.
    stem: &'static str,
    /// The rows of the longer table.
    rows: u64,
    /// The digest of a dataset of so many parts.
    run: &'a dyn Fn(u64) -> Result<u64>,
    /// The network, if that is what is written.
    subject: Option<&'a Subject<'a>>,
}

/// All that one call is to write.
#[derive(Default)]
struct Plan<'a> {
    files: Vec<Planned<'a>>,
    records: Vec<PlannedRecord<'a>>,
}

/// The files of one run. They appear together at [`Batch::commit`]; dropping the batch before
/// that leaves the disk as it was. Devices, pipes and standard output are written at once.
#[derive(Default)]
pub struct Batch {
    staging: Abort,
    /// The files that no further output may be, and what each is.
    taken: HashMap<Identity, &'static str>,
    uses_standard_output: bool,
    datasets: Vec<Dataset>,
    paths: Vec<PathBuf>,
    /// How many networks the next space check must allow for.
    networks: u64,
}

impl Batch {
    /// A handle with which a signal handler can discard the batch.
    pub fn abort_handle(&self) -> Abort {
        self.staging.clone()
    }

    /// Refuses any output that would replace this input.
    pub fn protect(&mut self, input: &Path) {
        let file = input.is_file().then(|| Identity::of(input).ok()).flatten();
        self.taken.extend(file.map(|file| (file, "an input")));
    }

    /// Makes the next [`Batch::write`] check that the disk has room for so many like it.
    pub fn expect_networks(&mut self, count: u64) {
        self.networks = count;
    }

    /// Writes a network to each of the outputs, and returns warnings about what they leave out.
    pub fn write(
        &mut self,
        network: &dyn Network,
        outputs: &[Output],
        writing: &Writing,
    ) -> Result<Vec<String>> {
        let subject = Subject::new(network, writing);
        let mut plan = Plan::default();
        for output in outputs {
            check_fit(&subject, output)?;
            let contents = Contents {
                tables: match &writing.table {
                    Some(table) => std::slice::from_ref(table),
                    None => &[Table::Nodes, Table::Edges],
                },
                stem: if network.is_quotient() { "quotient" } else { "network" },
                rows: network.edge_count().max(network.node_count()),
                run: &|parts| Ok(run_digest(&subject, output, parts)),
                subject: Some(&subject),
            };
            self.plan(&contents, writing, output, &mut plan)?;
        }
        space::check(&plan.files, &subject, std::mem::take(&mut self.networks).max(1))?;
        for record in &plan.records {
            self.write_record(record, &subject)?;
        }
        for file in &plan.files {
            if let Sink::Partitioned(folders) = &file.sink {
                self.write_pieces(file, folders, &subject)?;
            }
        }
        self.write_files(plan.files, |file, out| {
            file.encode(&file.job(&subject, file.part, false), out)
        })?;
        Ok(std::mem::take(&mut lock(&subject.warnings)))
    }

    /// Writes a plain table to each of the outputs, whose formats must be of [`Shape::Tables`](crate::Shape::Tables).
    /// In a folder, it takes the place of the table of edges.
    pub fn write_records(
        &mut self,
        records: &dyn Records,
        outputs: &[Output],
        writing: &Writing,
    ) -> Result<()> {
        let mut plan = Plan::default();
        for output in outputs {
            if !output.has_tables() {
                return Err(Error::Refused(format!("{} holds no table", output.format.name)));
            }
            let run = |_| records_digest(records, output);
            let contents =
                Contents { tables: &[Table::Edges], stem: "", rows: 0, run: &run, subject: None };
            self.plan(&contents, writing, output, &mut plan)?;
        }
        self.write_files(plan.files, |file, out| {
            let Output { format, extension, compression, .. } = *file.output;
            let Some(exporter) = &format.exporter else { return Ok(()) };
            let is_stream = file.staged_path().is_none();
            let job = RecordsJob { records, writing, format, extension, is_stream };
            compress::through(compression, writing.threads, out, |out| {
                exporter.write_records(&job, out)
            })
        })
    }

    /// Draws a plot to each of the outputs, and returns warnings about what they leave out.
    #[doc(hidden)]
    pub fn write_plot(
        &mut self,
        plot: &Plot,
        outputs: &[Output],
        writing: &Writing,
    ) -> Result<Vec<String>> {
        let warnings = std::cell::RefCell::default();
        let mut plan = Plan::default();
        let contents = Contents {
            tables: &[Table::Edges],
            stem: "plot",
            rows: 0,
            run: &|_| Ok(0),
            subject: None,
        };
        for output in outputs {
            self.plan(&contents, writing, output, &mut plan)?;
        }
        self.write_files(plan.files, |file, out| {
            let Output { format, compression, .. } = *file.output;
            let Some(exporter) = &format.exporter else { return Ok(()) };
            let job = PlotJob { plot, writing, format, warnings: &warnings };
            compress::through(compression, writing.threads, out, |out| {
                exporter.write_plot(&job, out)
            })
        })?;
        Ok(warnings.into_inner())
    }

    /// Puts all files in place and returns their paths, a dataset as its folder.
    pub fn commit(mut self) -> Result<Vec<PathBuf>> {
        // Every process takes its locks in the same order.
        shared_sort::by(&mut self.datasets, |a, b| a.folder.cmp(&b.folder));
        // Where letter case is ignored, two names may have turned out to be one folder.
        let mut folders = HashSet::new();
        for dataset in &self.datasets {
            if !folders.insert(Identity::of(&dataset.folder)?) {
                return Err(replaces("another output").at(dataset.folder.display()));
            }
        }
        let _locks: Vec<_> =
            self.datasets.iter().map(|dataset| lock_folder(&dataset.folder)).collect();
        let mut outdated = Vec::new();
        for dataset in &self.datasets {
            let parts = dataset.outdated()?;
            // Only `force` removes anything, and then the record goes with its parts.
            let record = dataset.outdated_record().filter(|_| !parts.is_empty());
            let files: Vec<PathBuf> = record.chain(parts.iter().cloned()).collect();
            outdated
                .extend(files.into_iter().map(|file| (file.clone(), dataset.scratch_for(&file))));
        }
        lock(&self.staging.0).commit(&outdated)?;
        for folder in outdated.iter().filter_map(|(file, _)| file.parent()) {
            if key_of(folder).is_some() || folder.ends_with(RECORD_FOLDER) {
                // This fails, rightly, if the folder holds anything.
                let _ = std::fs::remove_dir(folder);
            }
        }
        Ok(std::mem::take(&mut self.paths))
    }

    fn plan<'a>(
        &mut self,
        contents: &Contents,
        writing: &Writing,
        output: &'a Output,
        plan: &mut Plan<'a>,
    ) -> Result<()> {
        let Contents { tables, stem, .. } = *contents;
        let only = if let [table] = *tables { table } else { Table::Edges };
        let part = writing.part.unwrap_or(Part::WHOLE);
        let paths = match &output.place {
            Place::Standard => {
                if std::mem::replace(&mut self.uses_standard_output, true) {
                    return Err(Error::Refused("only one output can go to standard output".into()));
                }
                plan.files.push(Planned { output, table: only, part, sink: Sink::Standard });
                return Ok(());
            }
            Place::File(path) if !output.has_tables() || tables.len() == 1 || is_stream(path) => {
                vec![(only, path.clone())]
            }
            Place::File(path) => {
                vec![(Table::Edges, path.clone()), (Table::Nodes, node_table_beside(path))]
            }
            Place::Folder(folder) if !output.has_tables() => {
                vec![(only, folder.join(format!("{stem}{}", output.ending())))]
            }
            Place::Folder(folder)
                if output.format.is_text
                    && writing.part.is_none()
                    && writing.partition_by.is_none() =>
            {
                tables
                    .iter()
                    .map(|&table| {
                        (table, folder.join(format!("{}{}", table.list(), output.ending())))
                    })
                    .collect()
            }
            Place::Folder(folder) => {
                return self.plan_dataset(contents, writing, output, folder, plan);
            }
        };
        for (table, path) in paths {
            plan.files.push(Planned { output, table, part, sink: self.claim(&path, None)? });
            self.paths.push(path);
        }
        Ok(())
    }

    /// `scratch` is the folder for temporary names, if not the file's own.
    fn claim(&mut self, path: &Path, scratch: Option<&Path>) -> Result<Sink> {
        if is_stream(path) {
            if path.is_file() {
                self.take(path, "another output")?;
            }
            return Ok(Sink::Stream(path.into()));
        }
        if path.is_dir() {
            return Err(Error::Refused("a folder is in the way".into()).at(path.display()));
        }
        self.take(path, "another output")?;
        let target = resolve(path).map_err(|error| Error::from(error).at(path.display()))?;
        let scratch = scratch.or(target.parent()).unwrap_or(&target).into();
        Ok(Sink::Staged { shown: path.into(), target, scratch })
    }

    fn take(&mut self, path: &Path, role: &'static str) -> Result<()> {
        let identity = Identity::of(path).map_err(|error| Error::from(error).at(path.display()))?;
        match self.taken.insert(identity, role) {
            None => Ok(()),
            Some(other) => Err(replaces(other).at(path.display())),
        }
    }

    /// A pipe that closes costs no other output, and is reported at the end.
    fn write_files(
        &self,
        mut files: Vec<Planned>,
        encode: impl Fn(&Planned, &mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<()> {
        files.retain(|file| !matches!(file.sink, Sink::Partitioned(_)));
        // Streams cannot be taken back, so they come last.
        shared_sort::by_key(&mut files, |file| file.staged_path().is_none());
        let mut outcome = Ok(());
        for file in &files {
            match self.write_file(&file.sink, |out| encode(file, out)) {
                Err(error) if error.is_broken_pipe() => outcome = Err(error),
                written => written?,
            }
        }
        outcome
    }

    fn write_file(
        &self,
        sink: &Sink,
        encode: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<()> {
        let write = || {
            let file: Box<dyn Write + Send> = match sink {
                Sink::Standard => standard_output()?,
                Sink::Stream(path) => Box::new(File::options().append(true).open(path)?),
                Sink::Staged { target, scratch, .. } => {
                    Box::new(lock(&self.staging.0).create(target, scratch)?)
                }
                Sink::Partitioned(_) => return Err(Error::Refused("this is no one file".into())),
            };
            let mut out = BufWriter::with_capacity(32 << 10, file);
            encode(&mut out)?;
            Ok(out.flush()?)
        };
        write().map_err(|error: Error| error.at(sink.name()))
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        self.staging.abort();
    }
}

/// Standard output without its line buffer, which would search every chunk for line ends.
fn standard_output() -> std::io::Result<Box<dyn Write + Send>> {
    #[cfg(unix)]
    let out = File::from(std::os::fd::AsFd::as_fd(&std::io::stdout()).try_clone_to_owned()?);
    #[cfg(not(unix))]
    let out = std::io::stdout();
    Ok(Box::new(out))
}
