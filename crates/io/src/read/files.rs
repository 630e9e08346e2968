//! Finds the files that make up one network.

use std::ops::Range;
use std::path::{Path, PathBuf};

use fiberlift_core::shared_sort;

use crate::hive::key_of;
use crate::names::{FileName, PartName, data_files, node_table_beside};
use crate::{Error, Registry, Result, Table};

/// Hive's folders nest once for each key; deeper ones are a loop of links.
const MOST_KEYS: usize = 32;

/// One file of a table, with what the names of its folders say, as in `kind=activates/`.
pub(super) struct TableFile {
    pub(super) path: PathBuf,
    pub(super) partition: Vec<(String, String)>,
}

/// The node table beside an edge table, either of which may be a folder: `net.nodes.csv` for
/// `net.csv`, and `node` in place of `edge` for names such as `edge_list.csv` and `edges.parquet/`.
pub(super) fn node_table_of(edges: &Path) -> Option<PathBuf> {
    let edges =
        &if edges.file_name().is_some() { edges.into() } else { edges.canonicalize().ok()? };
    // GraphFrames calls them vertices.
    let name = FileName::of(edges);
    let vertices = (edges.is_dir() && name.stem == "edges")
        .then(|| edges.with_file_name(format!("vertices{}", name.ending)));
    node_table_names(edges)
        .chain(vertices)
        .find(|table| table.is_file() || table.is_dir() && edges.is_dir())
}

/// What the node table of an edge table may be called, the likeliest first.
pub(super) fn node_table_names(edges: &Path) -> impl Iterator<Item = PathBuf> {
    let FileName { stem, ending, .. } = FileName::of(edges);
    let words = [("edge", "node"), ("Edge", "Node"), ("EDGE", "NODE")];
    let swapped = words.into_iter().filter_map(move |(edge, node)| {
        let (before, after) = stem.rsplit_once(edge)?;
        let is_word = !before.ends_with(char::is_alphabetic);
        is_word.then(|| edges.with_file_name(format!("{before}{node}{after}{ending}")))
    });
    std::iter::once(node_table_beside(edges)).chain(swapped)
}

/// The table that a file in an archive belongs to: the folder above any of Hive's if the file is
/// named like a part, and else the file itself.
pub(super) fn table_of_part(path: PathBuf) -> (PathBuf, TableFile) {
    let stem = FileName::of(&path).stem.to_lowercase();
    let number = stem.strip_prefix("part").or(stem.strip_prefix("data_"));
    let is_numbered = number.is_some_and(|number| {
        number.trim_start_matches(['-', '_', '.']).starts_with(|first: char| first.is_ascii_digit())
    });
    let folders = path.ancestors().skip(1).take(MOST_KEYS);
    let mut partition: Vec<_> = folders.map_while(key_of).collect();
    partition.reverse();
    if !is_numbered {
        return (path.clone(), TableFile { path, partition: Vec::new() });
    }
    let table = path.ancestors().nth(partition.len() + 1).unwrap_or(&path).into();
    (table, TableFile { path, partition })
}

/// The node table and the edge table that a folder holds or is.
pub(super) fn in_folder(registry: &Registry, folder: &Path) -> Result<(Option<PathBuf>, PathBuf)> {
    refuse_managed(folder)?;
    let files = data_files(folder)?;
    let stem = |file: &Path| FileName::of(file).stem.to_lowercase();
    let is_edge_table =
        |file: &Path| [Table::Edges.list(), Table::Edges.folder()].contains(&stem(file).as_str());
    let is_readable = |file: &&PathBuf| {
        let format = registry.by_extension(&FileName::of(file).extension);
        // An archive beside a file is most often the one that it came from.
        file.is_file()
            && format.is_some_and(|format| format.importer.is_some() && !format.is_archive())
    };
    let is_part = |file: &PathBuf| {
        stem(file).starts_with("part")
            || stem(file).starts_with("data_")
            || file.is_dir() && key_of(file).is_some()
    };
    let named: Vec<&PathBuf> = files.iter().filter(|file| is_edge_table(file)).collect();
    let readable: Vec<&PathBuf> =
        files.iter().filter(|file| is_readable(file) || is_part(file)).collect();
    let edges = match (&named[..], &readable[..]) {
        ([edges], _) => edges,
        ([first, second, ..], _) => {
            return Err(Error::invalid(format!(
                "the folder holds both {} and {}; name the one to read",
                first.display(),
                second.display()
            )));
        }
        ([], [_, ..]) if is_edge_table(folder) || readable.iter().all(|file| is_part(file)) => {
            folder
        }
        ([], [edges]) => edges,
        _ => {
            return Err(Error::invalid(
                "the folder holds no edge_list file and no edges/ folder; name the file to read",
            ));
        }
    };
    Ok((node_table_of(edges), edges.into()))
}

/// A table with a log keeps files that are no longer part of it.
fn refuse_managed(folder: &Path) -> Result<()> {
    let folder = folder.canonicalize()?;
    for table in folder.ancestors() {
        let is_iceberg = std::fs::read_dir(table.join("metadata"))
            .into_iter()
            .flatten()
            .flatten()
            .any(|entry| entry.file_name().to_string_lossy().ends_with(".metadata.json"));
        let kinds = [
            (table.join("_delta_log").is_dir(), "a Delta"),
            (table.join(".hoodie").is_dir(), "a Hudi"),
            (is_iceberg, "an Iceberg"),
        ];
        if let Some((_, kind)) = kinds.into_iter().find(|&(is_found, _)| is_found) {
            return Err(Error::invalid(format!(
                "this is {kind} table, whose folder may hold outdated files; export its current rows as plain Parquet"
            )));
        }
        if key_of(table).is_none() && !table.ends_with("data") {
            break;
        }
    }
    if folder.join("_temporary").is_dir() {
        return Err(Error::invalid(
            "the table is incomplete: the job that writes it has left _temporary/",
        ));
    }
    Ok(())
}

/// The files of one table. If they are ours, they must be all the parts of one run.
pub(super) fn parts(table: &Path) -> Result<Vec<TableFile>> {
    let mut files = Vec::new();
    if !table.is_dir() {
        return Ok(vec![TableFile { path: table.into(), partition: Vec::new() }]);
    }
    refuse_managed(table)
        .and_then(|()| gather(table, &[], &mut files))
        .and_then(|()| require_all_parts(&files))
        .map_err(|error| error.at(table.display()))?;
    sort_parts(&mut files);
    Ok(files)
}

/// Puts files of ours in the order in which they were written, which folders of clusters lose.
pub(super) fn sort_parts(files: &mut [TableFile]) {
    shared_sort::by_key(files, |file| PartName::of(&file.path).map(PartName::order));
}

pub(super) fn gather(
    folder: &Path,
    partition: &[(String, String)],
    files: &mut Vec<TableFile>,
) -> Result<()> {
    for path in data_files(folder)? {
        match key_of(&path).filter(|_| partition.len() < MOST_KEYS) {
            _ if !path.is_dir() => files.push(TableFile { path, partition: partition.into() }),
            Some(key) => gather(&path, &[partition, &[key]].concat(), files)?,
            None => {
                return Err(Error::invalid(format!(
                    "{} is a folder, but not one named KEY=VALUE",
                    path.display()
                )));
            }
        }
    }
    Ok(())
}

pub(super) fn require_all_parts(files: &[TableFile]) -> Result<()> {
    let mut names: Vec<PartName> =
        files.iter().filter_map(|file| PartName::of(&file.path)).collect();
    let Some(&first) = names.first() else {
        return if files.is_empty() { Err(Error::invalid("the folder is empty")) } else { Ok(()) };
    };
    if names.len() < files.len() || names.iter().any(|name| name.run != first.run) {
        return Err(Error::invalid("the folder mixes files of different runs"));
    }
    shared_sort::by_key(&mut names, |name| name.order());
    require_parts(&names, 1..first.part.count.saturating_add(1), first.part.count)
}

/// Checks that the sorted names are those of each file of these parts, once.
pub(super) fn require_parts(names: &[PartName], indices: Range<u64>, count: u64) -> Result<()> {
    let mut parts = names.chunk_by(|a, b| a.part.index == b.part.index);
    for index in indices {
        let Some(names) = parts.next().filter(|names| names[0].part.index == index) else {
            return Err(Error::invalid(format!("part {index} of {count} is missing")));
        };
        let pieces: Vec<_> = names.iter().map(|name| name.order().1).collect();
        if pieces.windows(2).any(|pair| pair[0].is_last || pair[0].index == pair[1].index) {
            return Err(Error::invalid(format!(
                "a file of part {index} of {count} is there twice"
            )));
        }
        if !pieces.last().is_some_and(|last| last.is_last && last.index == pieces.len() as u64) {
            return Err(Error::invalid(format!("a file of part {index} of {count} is missing")));
        }
    }
    Ok(())
}

pub(super) fn require_one_run<'a>(files: impl Iterator<Item = &'a TableFile>) -> Result<()> {
    let mut runs = files.filter_map(|file| Some(PartName::of(&file.path)?.run));
    match runs.next() {
        Some(first) if runs.any(|run| run != first) => {
            Err(Error::invalid("its nodes and its edges come from different runs"))
        }
        _ => Ok(()),
    }
}

/// A note on a file that is one part of several.
pub(super) fn lone_part(file: &Path) -> Option<String> {
    let name = PartName::of(file)?;
    let part = name.part;
    if name.piece.is_some() {
        return Some("this is only one file of a partitioned table; name the dataset's folder to read it all".into());
    }
    if part.count == 1 {
        return None;
    }
    Some(format!(
        "this is only part {} of {}; name the dataset's folder to read it all",
        part.index, part.count
    ))
}
