//! A dataset folder holds the parts of one run, in `nodes/` and `edges/`, and any record of it
//! beside them. Lake readers take every file inside a table for data.

use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use fiberlift_core::{Edges, Network};

use super::target::{disk_of, resolve};
use crate::hive::key_of;
use crate::names::{PartName, data_files, record_files, run_name};
use crate::write::subject::Subject;
use crate::{Error, Format, Output, PartitionBy, Records, Result, Table, Writing};

/// How a dataset is written.
pub struct DatasetRun<'a> {
    /// The digest in the names of its parts.
    pub name: String,
    /// Their number.
    pub parts: u64,
    /// Their format.
    pub format: &'a Format,
}

/// Says what a dataset holds.
pub trait Recorder: Send + Sync {
    /// The contents of the [`record_files`]. The second must hold the name of the run.
    fn record(
        &self,
        network: &dyn Network,
        writing: &Writing,
        run: &DatasetRun,
    ) -> Result<[Vec<u8>; 2]>;
}

pub(super) struct Dataset {
    pub(super) folder: PathBuf,
    pub(super) run: u64,
    pub(super) force: bool,
}

impl Dataset {
    /// Where a part waits under a temporary name: outside its table, unless that is a link or a
    /// mount, since a file cannot be renamed onto another disk.
    pub(super) fn scratch_for(&self, part: &Path) -> PathBuf {
        let table = part.ancestors().skip(1).find(|folder| key_of(folder).is_none());
        let table = table.and_then(|table| resolve(table).ok());
        let is_apart = |table: &PathBuf| {
            table.parent() != Some(&self.folder) || disk_of(table) != disk_of(&self.folder)
        };
        table.filter(is_apart).unwrap_or_else(|| self.folder.clone())
    }

    /// The parts of other runs, which must go. Without `force`, finding any is an error.
    pub(super) fn outdated(&self) -> Result<Vec<PathBuf>> {
        let mut outdated = Vec::new();
        for table in [Table::Nodes, Table::Edges] {
            for file in self.files_of(table)? {
                let cause = match PartName::of(&file) {
                    Some(name) if name.run == self.run => continue,
                    Some(_) if self.force => {
                        outdated.push(file);
                        continue;
                    }
                    None if self.force => continue,
                    Some(_) => {
                        "this part is from another run; choose another folder, or pass `force` to replace that run"
                    }
                    None => {
                        "readers would take this file for a part; choose another folder, or pass `force` to write beside it"
                    }
                };
                return Err(Error::Refused(cause.into()).at(file.display()));
            }
        }
        Ok(outdated)
    }

    /// What a table holds, also inside its folders of clusters.
    fn files_of(&self, table: Table) -> Result<Vec<PathBuf>> {
        let folder = self.folder.join(table.folder());
        let mut files = Vec::new();
        for path in if folder.is_dir() { data_files(&folder)? } else { Vec::new() } {
            if key_of(&path).is_some_and(|(key, _)| key == table.partition_key()) && path.is_dir() {
                match data_files(&path) {
                    // Another process of the run has just replaced an earlier run.
                    Err(error) if error.kind() == ErrorKind::NotFound => {}
                    inside => files.extend(inside?),
                }
            } else {
                files.push(path);
            }
        }
        Ok(files)
    }

    /// Whether the folder has the record of this run.
    pub(super) fn is_recorded(&self) -> bool {
        let [quotient, run] = record_files(&self.folder);
        let names_run = |text: String| text.contains(&run_name(self.run));
        quotient.is_file() && std::fs::read_to_string(run).is_ok_and(names_run)
    }

    /// The files of the record of another run.
    pub(super) fn outdated_record(&self) -> impl Iterator<Item = PathBuf> {
        let is_outdated = !self.is_recorded();
        record_files(&self.folder).into_iter().filter(move |file| is_outdated && file.is_file())
    }

    /// Whether the folder will hold both tables once these are written. If not, the folder can
    /// be read as a table itself, which Polars would refuse if it held a record.
    pub(super) fn has_both_tables(&self, written: &[Table]) -> bool {
        let is_there = |table: &Table| self.folder.join(table.folder()).is_dir();
        [Table::Nodes, Table::Edges].iter().all(|table| written.contains(table) || is_there(table))
    }
}

/// Keeps other processes from changing the folder until the result is dropped.
/// Some network file systems have no locks; there the check before the commit must do.
pub(super) fn lock_folder(folder: &Path) -> Option<File> {
    File::open(folder).ok().filter(|handle| handle.lock().is_ok())
}

/// A digest of all that decides the bytes of a dataset, the same in every process of a run.
pub(super) fn run_digest(subject: &Subject, output: &Output, parts: u64) -> u64 {
    let (network, writing) = (subject.network, subject.writing);
    let quotient = network.quotient();
    let mut digest = Digest(0);
    for text in [&writing.recipe, &output.ending()].into_iter().chain(quotient.edge_types()) {
        digest.add_text(text);
    }
    let options = writing.options.0.iter().filter(|((format, _), _)| *format == output.format.name);
    options.for_each(|((_, key), value)| digest.add_text(&format!("{key}={value}")));
    quotient.names().unwrap_or_default().iter().for_each(|name| digest.add_text(name));
    for link in quotient.links() {
        digest.add([link.from as u64, link.to as u64, link.kind as u64, link.count]);
        digest.add(network.is_weighted().then(|| link.total_weight().to_bits()));
    }
    digest.add(network.sizes().iter().copied().chain(writing.seed));
    digest.add([parts, network.is_directed().into(), network.is_quotient().into()]);
    if writing.edge_clusters {
        digest.add_text("edge clusters");
    }
    match writing.partition_by {
        Some(PartitionBy::Cluster) => digest.add_text("partition by cluster"),
        None => {}
    }
    if writing.seed.is_none() {
        let mut edges = Edges::default();
        for node in 0..network.node_count() {
            network.edges(node..node + 1, &mut edges);
            edges.iter().for_each(|edge| digest.add([edge.source, edge.kind as u64]));
            digest.add(
                edges.by_node().flat_map(|parents| parents.weights).map(|weight| weight.to_bits()),
            );
            digest.add_text(network.label(node).unwrap_or_default());
        }
        for column in network.node_attributes().iter().chain(network.edge_attributes()) {
            [column.name()]
                .into_iter()
                .chain(column.values())
                .for_each(|text| digest.add_text(text));
        }
        if writing.keep_ids || subject.has_hidden_ids() {
            digest.add([writing.keep_ids.into()]);
            subject.ids().for_each(|(_, id)| digest.add_text(id));
        }
    }
    digest.0
}

/// The same for a plain table.
pub(super) fn records_digest(records: &dyn Records, output: &Output) -> Result<u64> {
    let mut digest = Digest(0);
    digest.add_text(&output.ending());
    let mut cell = String::new();
    records.each_batch(&mut |batch| {
        for column in batch {
            for row in 0..column.values.rows() {
                cell.clear();
                column.values.spell(row, &mut cell);
                digest.add_text(&cell);
            }
        }
        Ok(())
    })?;
    Ok(digest.0)
}

struct Digest(u64);

impl Digest {
    fn add(&mut self, words: impl IntoIterator<Item = u64>) {
        for word in words {
            let mixed = (self.0 ^ word).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            self.0 = mixed ^ mixed >> 29;
        }
    }

    fn add_text(&mut self, text: &str) {
        self.add(text.bytes().map(u64::from).chain([u64::MAX]));
    }
}
