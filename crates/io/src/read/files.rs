//! Finds the files that make up one network.

use std::path::{Path, PathBuf};

use crate::names::{FileName, PartName, data_files, node_table_beside};
use crate::{Error, Registry, Result, Table};

/// The node table beside an edge table: `net.nodes.csv` for `net.csv`, and `node` in place of
/// `edge` for names such as `edge_list.csv` and `net-edges.csv`.
pub(super) fn node_table_of(edges: &Path) -> Option<PathBuf> {
    let name = FileName::of(edges);
    let swapped = [("edge", "node"), ("Edge", "Node"), ("EDGE", "NODE")].into_iter().filter_map(
        |(edge, node)| {
            let (before, after) = name.stem.rsplit_once(edge)?;
            let is_word = !before.ends_with(char::is_alphabetic);
            is_word.then(|| edges.with_file_name(format!("{before}{node}{after}{}", name.ending)))
        },
    );
    std::iter::once(node_table_beside(edges)).chain(swapped).find(|table| table.is_file())
}

/// The node tables and the edge tables in a folder.
pub(super) fn in_folder(
    registry: &Registry,
    folder: &Path,
) -> Result<(Vec<PathBuf>, Vec<PathBuf>)> {
    let files = data_files(folder)?;
    let is_readable = |file: &&PathBuf| {
        let format = registry.by_extension(&FileName::of(file).extension);
        file.is_file() && format.is_some_and(|format| format.importer.is_some())
    };
    let stem = |file: &PathBuf| FileName::of(file).stem.to_lowercase();
    let is_edge_table = |file: &&PathBuf| {
        [Table::Edges.list(), Table::Edges.folder()].contains(&stem(file).as_str())
    };
    let readable: Vec<&PathBuf> = files.iter().filter(is_readable).collect();
    match (&files.iter().filter(is_edge_table).collect::<Vec<_>>()[..], &readable[..]) {
        ([edges], _) if edges.is_dir() => {
            let nodes = folder.join(Table::Nodes.folder());
            let nodes = if nodes.is_dir() { parts(&nodes)? } else { Vec::new() };
            let edges = parts(edges)?;
            let run = |files: &[PathBuf]| Some(PartName::of(files.first()?)?.run);
            if run(&nodes).zip(run(&edges)).is_some_and(|(nodes, edges)| nodes != edges) {
                return Err(Error::invalid("its nodes and its edges come from different runs"));
            }
            Ok((nodes, edges))
        }
        ([edges], _) | ([], [edges]) => {
            Ok((node_table_of(edges).into_iter().collect(), vec![edges.into()]))
        }
        ([first, second, ..], _) => Err(Error::invalid(format!(
            "the folder holds both {} and {}; name the one to read",
            first.display(),
            second.display()
        ))),
        ([], [_, ..]) if readable.iter().all(|file| stem(file).starts_with("part")) => {
            let nodes = folder.with_file_name(Table::Nodes.folder());
            let has_nodes = folder.ends_with(Table::Edges.folder()) && nodes.is_dir();
            Ok((if has_nodes { parts(&nodes)? } else { Vec::new() }, parts(folder)?))
        }
        _ => Err(Error::invalid(
            "the folder holds no edge_list file and no edges/ folder; name the file to read",
        )),
    }
}

/// The files of one table. If they are ours, they must be all the parts of one run.
fn parts(folder: &Path) -> Result<Vec<PathBuf>> {
    let files = data_files(folder)?;
    let refuse = |cause: String| {
        Err(Error::Invalid(format!(
            "{}: {cause}",
            folder.file_name().unwrap_or_default().display()
        )))
    };
    let names: Vec<PartName> = files.iter().filter_map(|file| PartName::of(file)).collect();
    let Some(first) = names.first() else {
        return if files.is_empty() { refuse("the folder is empty".into()) } else { Ok(files) };
    };
    if names.len() < files.len() || names.iter().any(|name| name.run != first.run) {
        return refuse("the folder mixes files of different runs".into());
    }
    let is_missing =
        |&index: &u64| names.get(index as usize - 1).is_none_or(|name| name.part.index != index);
    match (1..=first.part.count).find(is_missing) {
        Some(index) => refuse(format!("part {index} of {} is missing", first.part.count)),
        None => Ok(files),
    }
}
