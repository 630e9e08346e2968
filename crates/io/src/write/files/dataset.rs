//! A dataset folder holds the parts of one run, in `nodes/` and `edges/`.

use std::fs::File;
use std::path::{Path, PathBuf};

use fiberlift_core::Edges;

use super::target::{disk_of, resolve};
use crate::names::{PartName, data_files};
use crate::write::subject::Subject;
use crate::{Error, Output, Records, Result, Table};

pub(super) struct Dataset {
    pub(super) folder: PathBuf,
    pub(super) run: u64,
    pub(super) force: bool,
}

impl Dataset {
    /// Where a part waits under a temporary name: outside its table, unless that is a link or a
    /// mount, since a file cannot be renamed onto another disk.
    pub(super) fn scratch_for(&self, part: &Path) -> PathBuf {
        let table = part.parent().and_then(|table| resolve(table).ok());
        let is_apart = |table: &PathBuf| {
            table.parent() != Some(&self.folder) || disk_of(table) != disk_of(&self.folder)
        };
        table.filter(is_apart).unwrap_or_else(|| self.folder.clone())
    }

    /// The parts of other runs, which must go. Without `force`, finding any is an error.
    pub(super) fn outdated(&self) -> Result<Vec<PathBuf>> {
        let mut outdated = Vec::new();
        for table in [Table::Nodes, Table::Edges].map(|table| self.folder.join(table.folder())) {
            let files = if table.is_dir() { data_files(&table)? } else { Vec::new() };
            for file in files {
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
