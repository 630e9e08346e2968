//! Goes through the rows of a dataset that we wrote, without loading them. Its columns are known
//! beforehand, so nothing is guessed.

use std::ops::Range;
use std::path::Path;

use fiberlift_core::{Labels, ValueType};

use super::files::{self, TableFile};
use super::source::Opened;
use crate::names::{PartName, run_name};
use crate::{Error, Format, Input, Reading, Registry, Result, Table};

/// What a file must hold.
#[derive(Clone, Debug)]
pub struct StoredColumns {
    /// Each column's name as [`Job::fields`](crate::Job::fields) has it, and its type.
    pub columns: Vec<(&'static str, ValueType)>,
    /// Whether the network is directed.
    pub is_directed: bool,
}

/// The cells of one column in some rows, none of which is empty.
#[derive(Clone, Debug)]
pub enum StoredCells {
    /// Of [`ValueType::Integer`].
    Integers(Vec<i64>),
    /// Of [`ValueType::Real`].
    Reals(Vec<f64>),
    /// Of [`ValueType::Text`].
    Texts(Labels),
}

impl StoredColumns {
    /// The error for a file whose columns are `found`, and should be `expected`.
    pub fn mismatch(found: &[&str], expected: &[&str]) -> Error {
        let [found, expected] = [found, expected].map(crate::listed);
        Error::invalid(format!("its columns are {found}, but should be {expected}"))
    }
}

/// The files of some parts of one table.
pub struct StoredTable {
    table: Table,
    files: Vec<(PartName, TableFile)>,
}

impl StoredTable {
    /// Fails unless the folder holds all files of these among `count` parts, and none of another
    /// run than that named `run`.
    pub fn list(
        dataset: &Path,
        table: Table,
        run: &str,
        (indices, count): (Range<u64>, u64),
    ) -> Result<Self> {
        let folder = dataset.join(table.folder());
        let mut found = Vec::new();
        if folder.is_dir() {
            files::gather(&folder, &[], &mut found)?;
        }
        files::sort_parts(&mut found);
        let mut files = Vec::new();
        for file in found {
            let is_own = |name: &PartName| run_name(name.run) == run && name.part.count == count;
            let Some(name) = PartName::of(&file.path).filter(is_own) else {
                let cause = "this file is no part of the run that the dataset records";
                return Err(Error::invalid(cause).at(file.path.display()));
            };
            if indices.contains(&name.part.index) {
                files.push((name, file));
            }
        }
        let names: Vec<PartName> = files.iter().map(|(name, _)| *name).collect();
        files::require_parts(&names, indices, count).map_err(|error| error.at(folder.display()))?;
        Ok(Self { table, files })
    }

    /// Visits the rows of one part in batches, each with the cluster that its folder names.
    pub fn scan(
        &self,
        (registry, format): (&Registry, &Format),
        index: u64,
        columns: &StoredColumns,
        mut visit: impl FnMut(&[StoredCells], Option<&str>) -> Result<()>,
    ) -> Result<()> {
        let Some(importer) = &format.importer else {
            return Err(Error::Refused(format!("{} can be written but not read", format.name)));
        };
        let first = self.files.partition_point(|(name, _)| name.part.index < index);
        let files = self.files[first..].iter().take_while(|(name, _)| name.part.index == index);
        // We write nothing else, so a damaged byte must not pass for another encoding.
        let reading = Reading { encoding: Some("utf-8".into()), ..Reading::default() };
        for (name, file) in files {
            let mut scan_file = || {
                let cluster = match (&file.partition[..], name.piece) {
                    ([], None) => None,
                    ([(key, cluster)], Some(_)) if key == self.table.partition_key() => {
                        Some(cluster)
                    }
                    _ => return Err(Error::invalid("this file was written to another folder")),
                };
                let opened = Opened::perhaps_empty(Input::Path(&file.path), &reading)?;
                let (source, _) = opened.into_source(registry, format.is_text, self.table);
                importer
                    .scan(source, columns, &mut |cells| visit(cells, cluster.map(|name| &**name)))
            };
            scan_file().map_err(|error| error.at(file.path.display()))?;
        }
        Ok(())
    }
}
