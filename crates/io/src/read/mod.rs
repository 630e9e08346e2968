//! From files to a network or a quotient.

mod decode;
mod decompress;
mod files;
pub(crate) mod load;
pub(crate) mod source;

use std::path::{Path, PathBuf};

use fiberlift_core::Control;

use self::source::Opened;
use crate::names::FileName;
use crate::{
    Error, Format, LoadedNetwork, LoadedQuotient, Loader, Match, Registry, Result, Sample, Shape,
    Table,
};

/// Extensions of graph formats that would pass for an edge list, with what to do instead.
const LOOKALIKES: [(&str, &str); 4] = [
    ("sif", "with one edge a line, pass `input_format=csv` `target_column=3` `edge_type=2`"),
    ("adjlist", "save the network as an edge list or as GraphML"),
    ("gml", "save the network as GraphML"),
    ("gdf", "save the network as GEXF"),
];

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
}

impl Input<'_> {
    fn path(&self) -> &Path {
        match self {
            Self::Path(path) => path,
            Self::Bytes { name, .. } => Path::new(name),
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
    /// Takes every edge of a network as undirected.
    pub undirected: bool,
    /// Turns every edge round.
    pub transpose: bool,
    /// The name of the text encoding, such as `windows-1251`.
    pub encoding: Option<String>,
    /// What separates the cells of a table. A space stands for any run of spaces and tabs.
    pub delimiter: Option<char>,
    /// Whether the first row of a table names the columns.
    pub header: Option<bool>,
    /// The node table that goes with an edge table.
    pub node_table: Option<PathBuf>,
    /// The number of threads; 0 counts as 1.
    pub threads: usize,
    /// Also keeps the ids and all other attributes of a network's nodes and edges.
    pub attributes: bool,
    /// Cancels the reading.
    pub control: Control,
}

impl Registry {
    /// Reads a network in any registered format.
    pub fn read_network(&self, input: Input, reading: &Reading) -> Result<LoadedNetwork> {
        self.load(input, Purpose::Network, reading)?
            .into_network()
            .map_err(|error| error.at(input.name()))
    }

    /// Reads a quotient from a quotient file, a matrix or a graph file.
    pub fn read_quotient(&self, input: Input, reading: &Reading) -> Result<LoadedQuotient> {
        self.load(input, Purpose::Quotient, reading)?
            .into_quotient()
            .map_err(|error| error.at(input.name()))
    }

    fn load<'a>(&self, input: Input, purpose: Purpose, reading: &'a Reading) -> Result<Loader<'a>> {
        let mut loader = Loader::new(purpose, reading);
        match input {
            Input::Path(folder) if folder.is_dir() && !input.is_standard() => {
                let (nodes, edges) =
                    files::in_folder(self, folder).map_err(|error| error.at(input.name()))?;
                let nodes = reading.node_table.clone().map_or(nodes, |table| vec![table]);
                for (table, files) in [(Table::Nodes, nodes), (Table::Edges, edges)] {
                    for file in files {
                        self.load_file(Input::Path(&file), table, &mut loader)?;
                    }
                }
            }
            _ => {
                let format = self.load_file(input, Table::Edges, &mut loader)?;
                let beside = match input {
                    Input::Path(path) if format.shape == Shape::Tables => {
                        files::node_table_of(path)
                    }
                    _ => None,
                };
                if let Some(nodes) = reading.node_table.clone().or(beside) {
                    self.load_file(Input::Path(&nodes), Table::Nodes, &mut loader)?;
                }
            }
        }
        Ok(loader)
    }

    fn load_file(&self, input: Input, table: Table, loader: &mut Loader) -> Result<&Format> {
        let mut load = || {
            let (purpose, reading) = (loader.purpose(), loader.reading());
            let opened = Opened::new(input, reading)?;
            let sample = opened.sample(purpose, reading);
            let format = match &reading.format {
                Some(name) if table == Table::Edges => self.find(name)?,
                _ => self.recognize(input.path(), table, &sample)?,
            };
            let Some(importer) = &format.importer else {
                return Err(Error::Refused(format!("{} can be written but not read", format.name)));
            };
            if format.shape != Shape::Tables
                && (reading.source_column.is_some() || reading.target_column.is_some())
            {
                let cause = format!(
                    "{} has no columns to choose with `source_column` or `target_column`",
                    format.name
                );
                return Err(Error::Refused(cause));
            }
            if let Input::Path(path) = input {
                // Standard input may be a file too.
                loader.files.push(if input.is_standard() {
                    "/dev/stdin".into()
                } else {
                    path.into()
                });
            }
            let (source, encoding_note) = opened.into_source(format.is_text, table);
            importer.read(source, loader)?;
            if let Some(note) = encoding_note.get() {
                loader.note(note.clone());
            }
            Ok(format)
        };
        load().map_err(|error: Error| error.at(input.name()))
    }

    /// A signature outweighs the extension, and the extension outweighs a guess, except among the
    /// formats that have no signature: a `.csv` may hold a matrix, and a `.txt` an edge list.
    fn recognize(&self, path: &Path, table: Table, sample: &Sample) -> Result<&Format> {
        let extension = FileName::of(path).extension.to_lowercase();
        let named = self.by_extension(&extension);
        let judge = |format: &Format| {
            format.importer.as_ref().map_or(Ok(Match::No), |importer| importer.recognize(sample))
        };
        let candidates = self
            .formats()
            .iter()
            .filter(|format| table == Table::Edges || format.shape == Shape::Tables);
        let (mut best, mut ambiguity) = (None, None);
        for format in candidates {
            match judge(format) {
                Ok(Match::Certain) => return Ok(format),
                Ok(found) if found > best.map_or(Match::No, |(best, _)| best) => {
                    best = Some((found, format))
                }
                Ok(_) => {}
                Err(error) => ambiguity = Some(error),
            }
        }
        if let Some(named) = named.filter(|named| matches!(judge(named), Ok(Match::No))) {
            return Ok(named);
        }
        if let Some((_, advice)) = LOOKALIKES.iter().find(|(known, _)| *known == extension) {
            return Err(Error::invalid(format!(
                "the format of .{extension} files is not read; {advice}"
            )));
        }
        let unknown =
            || Error::invalid("the format is not recognised; name it with `input_format`");
        ambiguity.map_or_else(|| best.map(|(_, format)| format).ok_or_else(unknown), Err)
    }
}
