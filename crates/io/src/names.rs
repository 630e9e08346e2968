//! What a file's name says: its format, its compression and its place in a dataset.

use std::path::{Path, PathBuf};

use fiberlift_core::shared_sort;

use crate::{Error, Part, Result, Table};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Zstd,
}

impl Compression {
    pub(crate) fn suffix(compression: Option<Self>) -> &'static str {
        match compression {
            None => "",
            Some(Self::Gzip) => ".gz",
            Some(Self::Zstd) => ".zst",
        }
    }

    /// Splits `net.csv.gz` into `net.csv` and gzip.
    pub(crate) fn split(name: &str) -> (&str, Option<Self>) {
        match name.rsplit_once('.').map(|(rest, last)| (rest, last.to_ascii_lowercase())) {
            Some((rest, last)) if last == "gz" => (rest, Some(Self::Gzip)),
            Some((rest, last)) if last == "zst" => (rest, Some(Self::Zstd)),
            _ => (name, None),
        }
    }
}

/// A file name cut into `stem`, `.extension` and compression.
pub(crate) struct FileName {
    pub(crate) stem: String,
    pub(crate) extension: String,
    pub(crate) compression: Option<Compression>,
    /// All that follows the stem.
    pub(crate) ending: String,
}

impl FileName {
    pub(crate) fn of(path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let (plain, compression) = Compression::split(&name);
        let (stem, extension) = plain.rsplit_once('.').unwrap_or((plain, ""));
        Self {
            stem: stem.into(),
            extension: extension.into(),
            compression,
            ending: name[stem.len()..].into(),
        }
    }
}

/// Refuses a URL, which the system would take for a path below a folder such as `s3:`.
pub fn refuse_url(path: &Path) -> Result<()> {
    // Python's paths and Hadoop's URLs have only one slash after the scheme.
    let text = path.to_string_lossy();
    let Some((scheme, _)) = text.split_once(":/") else { return Ok(()) };
    let is_allowed = |found: char| found.is_ascii_alphanumeric() || "+-.:".contains(found);
    // A single letter is a drive of Windows.
    let is_scheme = scheme.len() > 1
        && scheme.starts_with(|first: char| first.is_ascii_alphabetic())
        && scheme.chars().all(is_allowed);
    if !is_scheme {
        return Ok(());
    }
    let advice = if scheme.eq_ignore_ascii_case("file") {
        "give the plain path, without file://"
    } else {
        "use a local file and copy it with that service's own tool, or pipe through -"
    };
    Err(Error::Refused(format!("this is a URL, but fiberlift works on local paths; {advice}")))
}

/// The node table that we write beside an edge table: `net.nodes.csv` for `net.csv`.
pub(crate) fn node_table_beside(edges: &Path) -> PathBuf {
    let name = FileName::of(edges);
    edges.with_file_name(format!("{}.nodes{}", name.stem, name.ending))
}

impl Table {
    /// The folder of this table's parts in a dataset.
    pub(crate) fn folder(self) -> &'static str {
        if self == Self::Nodes { "nodes" } else { "edges" }
    }

    /// The column by which this table is partitioned.
    pub(crate) fn partition_key(self) -> &'static str {
        if self == Self::Nodes { "cluster" } else { "dst_cluster" }
    }

    /// The stem of this table's file in a folder, as the paper's script names it.
    pub(crate) fn list(self) -> &'static str {
        if self == Self::Nodes { "node_list" } else { "edge_list" }
    }
}

/// The folder, beside a dataset's tables, in which it says what it holds.
pub(crate) const RECORD_FOLDER: &str = "_fiberlift";

/// The files in which a dataset says what it holds: its quotient, and how it was drawn and written.
pub fn record_files(dataset: &Path) -> [PathBuf; 2] {
    ["quotient.json", "run.json"].map(|name| dataset.join(RECORD_FOLDER).join(name))
}

/// The digest of a run as the names of its parts and its record spell it.
pub(crate) fn run_name(run: u64) -> String {
    format!("{run:016x}")
}

/// The stem of a part file of ours: `part-00001-of-00004-RUN`. In a partitioned table a part has
/// several files, whose stems go on with `-00001`, `-00002` and `-00003-last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PartName {
    pub(crate) part: Part,
    pub(crate) run: u64,
    pub(crate) piece: Option<PieceNumber>,
}

/// The place of a file among those of its part, which shows a reader if one is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PieceNumber {
    pub(crate) index: u64,
    pub(crate) is_last: bool,
}

impl PartName {
    pub(crate) fn of(path: &Path) -> Option<Self> {
        let stem = FileName::of(path).stem;
        let ["part", index, "of", count, run, ref rest @ ..] =
            stem.split('-').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let part = Part::new(index.parse().ok()?, count.parse().ok()?).ok()?;
        let piece = match rest.first() {
            Some(index) => {
                Some(PieceNumber { index: index.parse().ok()?, is_last: rest.len() > 1 })
            }
            None => None,
        };
        Some(Self { part, run: u64::from_str_radix(run, 16).ok()?, piece })
            .filter(|name| name.to_string() == stem)
    }

    /// What puts the files of a table in the order in which they were written.
    pub(crate) fn order(self) -> (u64, PieceNumber) {
        (self.part.index, self.piece.unwrap_or(PieceNumber { index: 1, is_last: true }))
    }
}

impl std::fmt::Display for PartName {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Part { index, count } = self.part;
        // Equal widths make the order of the names the order of the parts.
        let width = count.to_string().len().max(5);
        write!(out, "part-{index:0width$}-of-{count:05}-{}", run_name(self.run))?;
        let Some(PieceNumber { index, is_last }) = self.piece else { return Ok(()) };
        write!(out, "-{index:05}{}", if is_last { "-last" } else { "" })
    }
}

/// The files of a folder that a lake reader takes for data, in order of name.
pub(crate) fn data_files(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().to_string_lossy().starts_with(['.', '_']) {
            files.push(entry.path());
        }
    }
    shared_sort::by(&mut files, Ord::cmp);
    Ok(files)
}
