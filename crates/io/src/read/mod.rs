//! From files to a network or a quotient.

mod archive;
pub(crate) mod condition;
mod decode;
mod decompress;
mod files;
mod foreign;
pub(crate) mod load;
mod peek;
pub(crate) mod recognize;
pub(crate) mod source;
pub(crate) mod stored;
mod typed;
mod unused;

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fiberlift_core::Control;

use self::condition::Condition;
use self::files::TableFile;
use self::load::guard::MemoryGuard;
use self::source::Opened;
use crate::{
    Error, Format, LoadedNetwork, LoadedQuotient, Loader, Registry, Result, Shape, Table,
    parse_count,
};

/// What to read.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Input<'a> {
    /// A file, a folder that we wrote, or `-` for standard input.
    Path(&'a Path),
    /// The content itself.
    Bytes {
        /// What messages call it. An extension counts as that of a file.
        name: &'a str,
        /// The content.
        bytes: &'a [u8],
    },
    /// Data that a program holds in memory.
    Feed(&'a dyn Feed),
}

/// Data in memory, which gets the meaning that the same nodes and edges would have in a file.
pub trait Feed: Debug + Send + Sync + RefUnwindSafe {
    /// What messages and [`ReadSummary`](crate::ReadSummary) call it.
    fn name(&self) -> &str;

    /// Passes all of it to `loader`, as an [`Importer`](crate::Importer) does.
    fn feed(&self, loader: &mut Loader) -> Result<()>;
}

impl Input<'_> {
    fn path(&self) -> &Path {
        match self {
            Self::Path(path) => path,
            Self::Bytes { name, .. } => Path::new(name),
            Self::Feed(feed) => Path::new(feed.name()),
        }
    }

    fn is_standard(&self) -> bool {
        matches!(self, Self::Path(path) if *path == Path::new("-"))
    }

    fn name(&self) -> String {
        if self.is_standard() { "standard input".into() } else { self.path().display().to_string() }
    }
}

/// What the reader expects to find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Any network.
    Network,
    /// A quotient, which a graph file gives through counts on its edges.
    Quotient,
}

/// What the rows of a matrix stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MatrixRows {
    /// The entry in row `i` and column `j` is an edge from `j` to `i`, as in the paper.
    #[default]
    Receivers,
    /// It is an edge from `i` to `j`, as in most graph libraries.
    Senders,
}

/// The user's word on how to read. What is left unset is found out from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The name of the format.
    pub format: Option<String>,
    /// The name, or the number from 1, of the column of senders.
    pub source_column: Option<String>,
    /// The name, or the number from 1, of the column of receivers.
    pub target_column: Option<String>,
    /// The column or attribute that holds edge types.
    pub edge_type: Option<String>,
    /// Reads a network's weights. Takes the entries of a bare or a drawn quotient for total weights.
    pub weighted: bool,
    /// The column or attribute that holds the weights.
    pub weight_column: Option<String>,
    /// How far two total weights of a network may differ, as a share of the larger sum of absolute ones.
    pub tolerance: Option<f64>,
    /// The count of a quotient's links where only their total weights are given; else 1.
    pub edges_per_link: Option<u64>,
    /// Takes every edge of a network as undirected.
    pub undirected: bool,
    /// Turns every edge round.
    pub transpose: bool,
    /// Takes the rows and the columns of a network's matrix for two sets of nodes.
    pub two_mode: bool,
    /// What the rows of a matrix stand for. Other inputs are not turned by it.
    pub rows: Option<MatrixRows>,
    /// The name of the text encoding, such as `windows-1251`.
    pub encoding: Option<String>,
    /// What separates the cells of a table. A space stands for any run of spaces and tabs.
    pub delimiter: Option<char>,
    /// Whether the first row of a table names the columns.
    pub header: Option<bool>,
    /// The node table that goes with an edge table.
    pub node_table: Option<PathBuf>,
    /// Whether lines that start like `#tag` or `%tag`, and have the shape of a row, are comments.
    pub comments: Option<bool>,
    /// Takes ids that differ only in letter case for one node.
    pub ignore_case: bool,
    /// Keeps only the edges of a network that meet all of these. All nodes stay.
    pub conditions: Vec<Condition>,
    /// Leaves out the nodes with these labels or ids, and their edges.
    pub drop_nodes: Vec<String>,
    /// Drops a network's loops, and folds its repeated edges.
    pub simplify: bool,
    /// Takes a node that the user names for an id, where that is also another node's label.
    pub by_id: bool,
    /// The sheet of a workbook, by name or by number from 1.
    pub sheet: Option<String>,
    /// The array in a file that holds several, such as `Problem.A`.
    pub variable: Option<String>,
    /// The number of threads; 0 counts as 1.
    pub threads: usize,
    /// Also keeps the ids and all other attributes of a network's nodes and edges.
    pub attributes: bool,
    /// The bytes of memory that are free, if known. A network that clearly needs more is refused.
    pub memory: Option<u64>,
    /// Decides on memory in place of `memory`.
    #[doc(hidden)]
    pub guard: Option<Arc<dyn MemoryGuard>>,
    /// Sends every row and edge the plain way, against which tests check the fast ones.
    #[doc(hidden)]
    pub without_short_cuts: bool,
    /// Cancels the reading.
    pub control: Control,
}

impl Registry {
    /// Reads a network in any registered format.
    pub fn read_network(&self, input: Input, reading: &Reading) -> Result<LoadedNetwork> {
        let mut reading = reading.clone();
        reading.attributes |= !reading.conditions.is_empty();
        self.load(input, Purpose::Network, &reading)?
            .into_network()
            .map_err(|error| error.at(input.name()))
    }

    /// Reads a quotient from a quotient file, a matrix or a graph file.
    pub fn read_quotient(&self, input: Input, reading: &Reading) -> Result<LoadedQuotient> {
        self.load(input, Purpose::Quotient, reading)?
            .into_quotient()
            .map_err(|error| error.at(input.name()))
    }

    fn load<'a>(
        &'a self,
        input: Input,
        purpose: Purpose,
        reading: &'a Reading,
    ) -> Result<Loader<'a>> {
        let mut loader = Loader::new(self, purpose, reading);
        let node_table = match input {
            Input::Path(folder) if folder.is_dir() && !input.is_standard() => {
                return self.load_folder(folder, loader);
            }
            Input::Feed(feed) => {
                feed.feed(&mut loader).map_err(|error| error.at(input.name()))?;
                loader.summary.format = feed.name().into();
                None
            }
            _ => {
                let format = self.load_file(input, Table::Edges, &mut loader)?;
                if format.shape == Shape::Tables && format.is_text {
                    let used = ["header", "delimiter", "comments", "encoding"];
                    loader.warn_of_unused_options("a table of text", &used);
                }
                match input {
                    Input::Path(path) if format.shape == Shape::Tables => {
                        files::lone_part(path).into_iter().for_each(|note| loader.note(note));
                        self.load_graph_indicator(path, &mut loader)?;
                        files::node_table_of(path)
                    }
                    _ => None,
                }
            }
        };
        loader.separate_modes().map_err(|error| error.at(input.name()))?;
        let nodes = parts_of(reading.node_table.clone().or(node_table))?;
        files::require_one_run(nodes.iter()).map_err(|error| error.at(input.name()))?;
        self.load_parts(nodes, Table::Nodes, &mut loader)?;
        Ok(loader)
    }

    /// Edges come first, since they show which column of the node table holds the ids.
    fn load_folder<'a>(&self, folder: &Path, mut loader: Loader<'a>) -> Result<Loader<'a>> {
        let in_folder = |error: Error| error.at(folder.display());
        let (nodes, edges) = files::in_folder(self, folder).map_err(in_folder)?;
        let nodes = parts_of(loader.reading().node_table.clone().or(nodes))?;
        let edges = files::parts(&edges)?;
        files::require_one_run(nodes.iter().chain(&edges)).map_err(in_folder)?;
        self.load_parts(edges, Table::Edges, &mut loader)?;
        loader.separate_modes().map_err(in_folder)?;
        self.load_parts(nodes, Table::Nodes, &mut loader)?;
        Ok(loader)
    }

    fn load_parts(&self, parts: Vec<TableFile>, table: Table, loader: &mut Loader) -> Result<()> {
        for part in parts {
            loader.partition = part.partition;
            self.load_file(Input::Path(&part.path), table, loader)?;
        }
        Ok(())
    }

    /// The TUDatasets keep edges in `NAME_A.txt`, and give each node, isolated or not, one line of
    /// `NAME_graph_indicator.txt`.
    fn load_graph_indicator(&self, edges: &Path, loader: &mut Loader) -> Result<()> {
        let name = edges.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        let Some((dataset, compression)) = name.rsplit_once("_A.txt") else { return Ok(()) };
        let name = format!("{dataset}_graph_indicator.txt{compression}");
        let path = edges.with_file_name(&name);
        if !path.is_file() || loader.reading().node_table.is_some() {
            return Ok(());
        }
        let mut nodes = 0;
        let mut load = || {
            let opened = Opened::new(Input::Path(&path), loader.reading())?;
            opened.into_source(self, true, Table::Nodes).0.each_line(|line| {
                if !line.trim().is_empty() {
                    parse_count(line)?;
                    nodes += 1;
                }
                Ok(())
            })?;
            loader.numbered_nodes(nodes)
        };
        load().map_err(|error| error.at(path.display()))?;
        loader.expect_listed_nodes();
        loader.note(format!("the nodes run from 1 to {nodes}, one for each line of {name}"));
        loader.files.push(path);
        Ok(())
    }

    fn load_file(&self, input: Input, table: Table, loader: &mut Loader) -> Result<&Format> {
        let mut load = || {
            let (purpose, reading) = (loader.purpose(), loader.reading());
            let opened = Opened::new(input, reading)?;
            let format = self.recognize(input.path(), table, &opened.sample(purpose, reading))?;
            let Some(importer) = &format.importer else {
                return Err(Error::Refused(format!("{} can be written but not read", format.name)));
            };
            if let Input::Path(path) = input {
                // Standard input may be a file too.
                loader.files.push(if input.is_standard() {
                    "/dev/stdin".into()
                } else {
                    path.into()
                });
            }
            let (source, encoding_note) = opened.into_source(self, format.is_text, table);
            importer.read(source, loader)?;
            encoding_note.get().into_iter().for_each(|note| loader.note(note));
            if table == Table::Edges {
                loader.summary.format = format.name.into();
                if loader.summary.source_column.is_none()
                    && (reading.source_column.is_some() || reading.target_column.is_some())
                {
                    return Err(Error::Refused(format!(
                        "{} has no columns to choose with `source_column` or `target_column`",
                        format.name
                    )));
                }
            }
            Ok(format)
        };
        load().map_err(|error: Error| error.at(input.name()))
    }
}

fn parts_of(table: Option<PathBuf>) -> Result<Vec<TableFile>> {
    table.map_or(Ok(Vec::new()), |table| files::parts(&table))
}
