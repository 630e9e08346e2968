//! Finds the one network among the files of an archive, by their names.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use fiberlift_core::shared_sort;

use super::files::{self, TableFile};
use super::foreign;
use super::recognize::MEMBER;
use crate::names::{Compression, FileName, RECORD_FOLDER};
use crate::{Error, Input, Loader, Registry, Result, Shape, Source, Table, listed, quote};

/// How the names of files start that speak of the data, or that a file manager leaves.
const LITTER: [&str; 9] = [
    "readme",
    "read_me",
    "read me",
    "license",
    "licence",
    "copying",
    "changelog",
    "thumbs.db",
    "desktop.ini",
];
/// The stems of files that speak of the data, unless they are all the data that there is.
const ABOUT: [&str; 5] = ["citation", "about", "description", "info", "notes"];
/// The extensions of prose and pictures.
const DOCUMENTS: [&str; 14] = [
    "md", "rst", "rtf", "doc", "docx", "tex", "bib", "pdf", "htm", "html", "png", "jpg", "jpeg",
    "svg",
];

/// How the name of an edge table ends, as in `lastfm_edges.csv`.
const EDGE_TABLES: [&str; 3] = ["edges", "edge_list", "edgelist"];

/// The files that make up the network.
struct Chosen {
    edges: Vec<TableFile>,
    nodes: Vec<TableFile>,
    /// Files that may hold data, and are no part of it.
    others: Vec<PathBuf>,
}

/// Each table, which is a file or a folder of parts, with its files.
type Tables = BTreeMap<PathBuf, Vec<TableFile>>;

impl Source<'_> {
    /// Reads the one network among the files of this archive, which has `size` bytes. `unpack`
    /// gives a file by its place in `names`.
    #[doc(hidden)]
    pub fn read_archive(
        &self,
        names: &[String],
        size: u64,
        unpack: &mut dyn FnMut(usize) -> Result<Vec<u8>>,
        loader: &mut Loader,
    ) -> Result<()> {
        if self.is_unpacked {
            return Err(Error::invalid("this archive is packed twice; unpack it once first"));
        }
        let chosen = choose(self.registry, names)?;
        let places: HashMap<_, _> = names.iter().map(|name| path_of(name)).zip(0..).collect();
        let mut tables = vec![(self.table(), chosen.edges), (Table::Nodes, chosen.nodes)];
        if self.table() == Table::Nodes && !tables[1].1.is_empty() {
            tables.remove(0);
        } else if loader.reading().node_table.is_some() {
            tables.pop();
        }
        let mut read = Vec::new();
        for (table, files) in tables {
            for TableFile { path, partition } in files {
                let name = format!("{MEMBER}{}", path.display());
                let bytes = unpack(places[&path])
                    .and_then(|bytes| refuse_packed_twice(bytes, size))
                    .map_err(|error| error.at(&name))?;
                loader.partition = partition;
                self.registry.load_file(
                    Input::Bytes { name: &name, bytes: &bytes },
                    table,
                    loader,
                )?;
                read.push(path);
            }
        }
        loader.partition.clear();
        if !chosen.others.is_empty() {
            let [read, others] = [read, chosen.others]
                .map(|paths| listed(paths.iter().map(|path| quote(&path.to_string_lossy()))));
            loader.note(format!("of the archive's files, this reads {read}, and not {others}"));
        }
        Ok(())
    }
}

/// A file that is compressed itself hardly shrinks in an archive. If it did, the two limits for
/// unpacking would multiply.
fn refuse_packed_twice(file: Vec<u8>, archive_size: u64) -> Result<Vec<u8>> {
    /// Small files of very regular data do shrink again.
    const SLACK: u64 = 64 << 10;
    /// The type of a compressed element, which follows the header of a MATLAB file.
    const COMPRESSED: u8 = 15;
    let is_packed = Compression::of(&file).is_some()
        || file.starts_with(foreign::ZIP)
        || file.starts_with(b"MATLAB")
            && file.get(128..132).is_some_and(|tag| tag.contains(&COMPRESSED));
    if is_packed && file.len() as u64 > 4 * archive_size + SLACK {
        return Err(Error::invalid("it is packed twice; unpack it once first"));
    }
    Ok(file)
}

/// The path of a member, which Windows may spell with backslashes.
fn path_of(name: &str) -> PathBuf {
    name.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect()
}

fn choose(registry: &Registry, names: &[String]) -> Result<Chosen> {
    let mut tables = tables(names)?;
    let node_table_of =
        |edges: &Path| files::node_table_names(edges).find(|nodes| tables.contains_key(nodes));
    let pairs: BTreeMap<&PathBuf, PathBuf> =
        tables.keys().filter_map(|edges| Some((edges, node_table_of(edges)?))).collect();
    let node_tables: BTreeSet<&PathBuf> = pairs.values().collect();
    let candidates: Vec<&PathBuf> =
        tables.keys().filter(|table| !node_tables.contains(table)).collect();
    let edges = the_network(registry, &candidates, &pairs)?.clone();
    let nodes = pairs.get(&edges).cloned();

    let mut take = |table: &Path| tables.remove(table).unwrap_or_default();
    let edge_files = take(&edges);
    let node_files = nodes.as_deref().map(take).unwrap_or_default();
    for (table, parts) in [(Some(&edges), &edge_files), (nodes.as_ref(), &node_files)] {
        if let Some(table) = table {
            files::require_all_parts(parts).map_err(|error| error.at(table.display()))?;
        }
    }
    files::require_one_run(edge_files.iter().chain(&node_files))?;
    Ok(Chosen { edges: edge_files, nodes: node_files, others: tables.into_keys().collect() })
}

fn tables(names: &[String]) -> Result<Tables> {
    let files = names.iter().filter(|name| !name.ends_with(['/', '\\']));
    let mut paths: Vec<PathBuf> = files.map(|name| path_of(name)).collect();
    shared_sort::by(&mut paths, Ord::cmp);
    if paths.iter().flatten().any(|part| part == "_delta_log" || part == ".hoodie") {
        return Err(Error::invalid(
            "it holds a table with a log, whose files may be outdated; export its current rows as plain Parquet",
        ));
    }
    paths.retain(|path| !is_hidden(path));
    if let Some(twice) = paths.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(Error::invalid(format!("it holds two files called {}", twice[0].display())));
    }
    paths.retain(|path| !is_litter(path));
    if !paths.iter().all(|path| is_about(path)) {
        paths.retain(|path| !is_about(path));
    }
    let mut tables = Tables::new();
    for path in paths {
        let (table, file) = files::table_of_part(path);
        tables.entry(table).or_default().push(file);
    }
    tables.values_mut().for_each(|files| files::sort_parts(files));
    Ok(tables)
}

/// This covers macOS's `__MACOSX/`, `._net.csv` and `.DS_Store`, and Spark's `_SUCCESS`.
fn is_hidden(path: &Path) -> bool {
    let starts_with = |part: &std::ffi::OsStr, start| part.to_string_lossy().starts_with(start);
    let is_marker =
        path.file_name().is_none_or(|name| starts_with(name, "_")) && path.extension().is_none();
    is_marker
        || path.iter().any(|part| {
            part != ".." && starts_with(part, ".")
                || ["__MACOSX", "_temporary", RECORD_FOLDER].iter().any(|name| part == *name)
        })
}

fn is_litter(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let mut rests = LITTER.iter().filter_map(|word| name.strip_prefix(word));
    let is_named = rests.any(|rest| !rest.starts_with(char::is_alphabetic));
    DOCUMENTS.contains(&&*extension(path)) || is_named && is_plain_text(path)
}

fn is_about(path: &Path) -> bool {
    ABOUT.contains(&&*FileName::of(path).stem.to_lowercase()) && is_plain_text(path)
}

/// `notes.txt` is prose, but `notes.csv` may be a network.
fn is_plain_text(path: &Path) -> bool {
    ["", "txt", "cff", "db", "ini"].contains(&&*extension(path))
}

fn extension(path: &Path) -> String {
    FileName::of(path).extension.to_lowercase()
}

fn the_network<'a>(
    registry: &Registry,
    candidates: &[&'a PathBuf],
    pairs: &BTreeMap<&PathBuf, PathBuf>,
) -> Result<&'a PathBuf> {
    let is_edge_table = |path: &Path| {
        let stem = FileName::of(path).stem.to_lowercase();
        let mut prefixes = EDGE_TABLES.iter().filter_map(|word| stem.strip_suffix(word));
        prefixes.any(|prefix| !prefix.ends_with(char::is_alphabetic))
    };
    // Collections ship `karate.gml` with its story in `karate.txt`, and `x.edges` with `x.labels`.
    let is_network = |path: &Path| match registry.by_extension(&extension(path)) {
        Some(format) => format.importer.is_some() && extension(path) != "txt",
        None => ["edges", "edgelist"].contains(&&*extension(path)),
    };
    let is_document = |path: &Path| {
        let format = registry.by_extension(&extension(path));
        format.is_some_and(|format| format.importer.is_some() && format.shape == Shape::Document)
    };
    let only = |is_wanted: &dyn Fn(&Path) -> bool| {
        let mut wanted = candidates.iter().filter(|path| is_wanted(path));
        wanted.next().filter(|_| wanted.next().is_none()).copied()
    };
    let has_one_stem = || {
        let stem = |path: &Path| FileName::of(path).stem;
        candidates.windows(2).all(|pair| stem(pair[0]) == stem(pair[1]))
    };
    // A table with a node table of its own, or a document, is a network beside the edge table.
    let has_rival = |edges: &PathBuf| {
        let mut others = candidates.iter().filter(|path| **path != edges);
        others.any(|path| pairs.contains_key(path) || is_document(path))
    };
    let found = match candidates {
        [] => return Err(Error::invalid("the archive holds no network")),
        [one] => Some(*one),
        _ => only(&is_edge_table)
            .filter(|edges| !has_rival(edges))
            .or_else(|| only(&is_network).filter(|_| has_one_stem())),
    };
    found.ok_or_else(|| {
        let names = listed(candidates.iter().map(|path| quote(&path.to_string_lossy())));
        Error::invalid(format!(
            "the archive holds several files that may be networks: {names}; unpack it, and name the one to read"
        ))
    })
}
