use std::collections::HashMap;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use fiberlift_core::Network;

use super::dataset::{Dataset, lock_folder, run_digest};
use super::output::Place;
use super::planned::{Planned, Sink};
use super::space;
use super::target::{Identity, is_stream, resolve};
use crate::names::{PartName, node_table_beside};
use crate::pipeline::lock;
use crate::write::subject::Subject;
use crate::{Abort, Error, Feature, Output, Part, Result, Shape, Table, Writing};

/// A dataset that one process writes whole gets a part for every so many edges.
const EDGES_PER_PART: u64 = 100_000_000;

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
        let mut files = Vec::new();
        for output in outputs {
            check_fit(&subject, output)?;
            self.plan(&subject, output, &mut files)?;
        }
        space::check(&files, &subject, std::mem::take(&mut self.networks).max(1))?;
        // A closed pipe ends the run, and streams cannot be taken back, so they come last.
        files.sort_by_key(|file| file.staged_path().is_none());
        for file in &files {
            self.write_file(file, &subject).map_err(|error| error.at(file.name()))?;
        }
        Ok(std::mem::take(&mut lock(&subject.warnings)))
    }

    /// Puts all files in place and returns their paths, a dataset as its folder.
    pub fn commit(mut self) -> Result<Vec<PathBuf>> {
        // Every process takes its locks in the same order.
        self.datasets.sort_by(|a, b| a.folder.cmp(&b.folder));
        self.datasets.dedup_by(|a, b| a.folder == b.folder);
        let _locks: Vec<_> =
            self.datasets.iter().map(|dataset| lock_folder(&dataset.folder)).collect();
        let mut outdated = Vec::new();
        for dataset in &self.datasets {
            outdated.extend(
                dataset
                    .outdated()?
                    .into_iter()
                    .map(|file| (file.clone(), dataset.scratch_for(&file))),
            );
        }
        lock(&self.staging.0).commit(&outdated)?;
        Ok(std::mem::take(&mut self.paths))
    }

    fn plan<'a>(
        &mut self,
        subject: &Subject,
        output: &'a Output,
        files: &mut Vec<Planned<'a>>,
    ) -> Result<()> {
        let writing = subject.writing;
        let tables = writing.table.map_or(vec![Table::Nodes, Table::Edges], |table| vec![table]);
        let only = writing.table.unwrap_or(Table::Edges);
        let part = writing.part.unwrap_or(Part::WHOLE);
        let paths = match &output.place {
            Place::Standard => {
                if std::mem::replace(&mut self.uses_standard_output, true) {
                    return Err(Error::Refused("only one output can go to standard output".into()));
                }
                files.push(Planned { output, table: only, part, sink: Sink::Standard });
                return Ok(());
            }
            Place::File(path) if !output.has_tables() || tables.len() == 1 || is_stream(path) => {
                vec![(only, path.clone())]
            }
            Place::File(path) => {
                vec![(Table::Edges, path.clone()), (Table::Nodes, node_table_beside(path))]
            }
            Place::Folder(folder) if !output.has_tables() => {
                let stem = if subject.network.is_quotient() { "quotient" } else { "network" };
                vec![(only, folder.join(format!("{stem}{}", output.ending())))]
            }
            Place::Folder(folder) if output.format.is_text && writing.part.is_none() => tables
                .iter()
                .map(|&table| (table, folder.join(format!("{}{}", table.list(), output.ending()))))
                .collect(),
            Place::Folder(folder) => {
                return self.plan_dataset(subject, output, folder, &tables, files);
            }
        };
        for (table, path) in paths {
            files.push(Planned { output, table, part, sink: self.claim(&path, None)? });
            self.paths.push(path);
        }
        Ok(())
    }

    fn plan_dataset<'a>(
        &mut self,
        subject: &Subject,
        output: &'a Output,
        folder: &Path,
        tables: &[Table],
        files: &mut Vec<Planned<'a>>,
    ) -> Result<()> {
        let writing = subject.writing;
        let rows = subject.network.edge_count().max(subject.network.node_count());
        // The cap keeps the plan small; so much output fails the space check anyway.
        let count = writing.part.map_or(rows.div_ceil(EDGES_PER_PART).clamp(1, 1000), Part::count);
        let indices = writing.part.map_or(1..=count, |part| part.index..=part.index);
        let run = run_digest(subject, output, count);
        let dataset = Dataset { folder: resolve(folder)?, run, force: writing.force };
        self.take(folder, "another output")?;
        for file in dataset.outdated()? {
            self.take(&file, "an outdated part")?;
        }
        for (index, &table) in
            tables.iter().flat_map(|table| indices.clone().map(move |index| (index, table)))
        {
            let part = Part::new(index, count)?;
            let name = format!("{}{}", PartName { part, run }, output.ending());
            let path = folder.join(table.folder()).join(name);
            let sink = self.claim(&path, Some(&dataset.scratch_for(&path)))?;
            files.push(Planned { output, table, part, sink });
        }
        self.datasets.push(dataset);
        self.paths.push(folder.into());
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
            Some(other) => {
                let cause =
                    format!("writing here would replace {other} of this run; choose another name");
                Err(Error::Refused(cause).at(path.display()))
            }
        }
    }

    fn write_file(&self, file: &Planned, subject: &Subject) -> Result<()> {
        let sink: Box<dyn Write + Send> = match &file.sink {
            Sink::Standard => standard_output()?,
            Sink::Stream(path) => Box::new(File::options().append(true).open(path)?),
            Sink::Staged { target, scratch, .. } => {
                Box::new(lock(&self.staging.0).create(target, scratch)?)
            }
        };
        let mut out = BufWriter::with_capacity(32 << 10, sink);
        file.encode(&file.job(subject, file.part, false), &mut out)?;
        Ok(out.flush()?)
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

/// Refuses what the format cannot be asked for, and warns of what it drops.
fn check_fit(subject: &Subject, output: &Output) -> Result<()> {
    let (network, format) = (subject.network, output.format);
    let name = format.name;
    if format.shape == Shape::Quotient && !network.is_quotient() {
        return Err(Error::Refused(format!(
            "{name} holds a quotient, not a network; choose another extension, or pass `format=csv`"
        )));
    }
    if !output.has_tables() && (subject.writing.part.is_some() || subject.writing.table.is_some()) {
        return Err(Error::Refused(format!(
            "`part` and `table` need a format of tables, but {name} is one document"
        )));
    }
    let has_attributes =
        !network.node_attributes().is_empty() || !network.edge_attributes().is_empty();
    // Nobody expects a picture to hold a table.
    let holds_data = format.shape != Shape::Picture;
    let features = [
        (Feature::EdgeTypes, !network.quotient().edge_types().is_empty()),
        (Feature::Labels, network.label(0).is_some()),
        (Feature::Clusters, true),
        (Feature::Weights, network.is_weighted()),
        (Feature::Attributes, holds_data && has_attributes),
        (
            Feature::Ids,
            holds_data
                && (subject.writing.keep_ids && network.id(0).is_some()
                    || subject.has_hidden_ids()),
        ),
    ];
    for (feature, _) in
        features.iter().filter(|&&(feature, is_present)| is_present && !format.holds(feature))
    {
        subject.warn(format!("{name} cannot carry {feature}, so they are left out"));
    }
    Ok(())
}
