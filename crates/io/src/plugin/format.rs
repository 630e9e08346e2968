use std::io::Write;

use crate::write::records::as_network;
use crate::{
    Error, Job, Loader, PlotJob, RecordsJob, Result, Sample, Setting, Source, StoredCells,
    StoredColumns,
};

/// Writes networks in one format.
pub trait Exporter: Send + Sync {
    /// Writes one whole file: the document, or for [`Shape::Tables`] the job's table.
    ///
    /// The bytes must not depend on the number of threads. After an error, the caller discards
    /// what was written. It may also call this for a small part first, to estimate the size.
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()>;

    /// Writes a table that is no network, for a format of [`Shape::Tables`].
    ///
    /// By default the rows are gathered in memory and go to [`Exporter::write`] as nodes or edges.
    fn write_records(&self, job: &RecordsJob, out: &mut (dyn Write + Send)) -> Result<()> {
        as_network::write(self, job, out)
    }

    /// Draws a plot, for a format that holds [`Feature::Plots`].
    #[doc(hidden)]
    fn write_plot(&self, _job: &PlotJob, _out: &mut (dyn Write + Send)) -> Result<()> {
        Err(Error::Refused("this format draws no plots".into()))
    }
}

/// Reads networks or quotients in one format.
pub trait Importer: Send + Sync {
    /// Judges from its start whether a file has this format. An error says that it is ambiguous.
    fn recognize(&self, sample: &Sample) -> Result<Match>;

    /// Passes all that one file holds to `loader`. A format of [`Shape::Tables`] is called once
    /// per file. The caller adds the file's name to any error.
    fn read(&self, source: Source, loader: &mut Loader) -> Result<()>;

    /// Visits the rows of a file that we wrote, in batches, for a format that holds
    /// [`Feature::Lakes`]. It fails unless the file has just these columns.
    #[doc(hidden)]
    fn scan(
        &self,
        _source: Source,
        _columns: &StoredColumns,
        _visit: &mut dyn FnMut(&[StoredCells]) -> Result<()>,
    ) -> Result<()> {
        Err(Error::Refused("this format can only be read whole".into()))
    }
}

/// How well the start of a file fits a format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Match {
    /// The format's signature is missing. Only the file's extension can still choose the format.
    No,
    /// The format has no signature, and the content speaks against it.
    Unlikely,
    /// The format has no signature, and the content could be it.
    Possible,
    /// The format has no signature, but the content speaks for it.
    Likely,
    /// The signature is there, which outweighs the extension.
    Certain,
}

impl Match {
    /// [`Match::Certain`] if the signature was found, else [`Match::No`].
    pub fn by_signature(found: bool) -> Self {
        if found { Self::Certain } else { Self::No }
    }
}

/// How a format spreads a network over files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// One file with all nodes and edges.
    Document,
    /// A node table and an edge table, which can be cut into parts.
    Tables,
    /// One file whose size does not grow with the network.
    Picture,
    /// One file that holds a quotient, and never a network.
    Quotient,
}

/// Something that a format may be unable to carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    /// The type of each edge.
    EdgeTypes,
    /// The name of each node.
    Labels,
    /// The cluster of each node.
    Clusters,
    /// What else is known of nodes and edges: the columns of [`Job::fields`].
    Attributes,
    /// The user's own ids in place of numbers.
    Ids,
    /// The weight of each edge, or the total weight of each link.
    Weights,
    /// Plots of results, in place of a network.
    #[doc(hidden)]
    Plots,
    /// Datasets that are partitioned, and that are verified as they stream.
    #[doc(hidden)]
    Lakes,
}

impl std::fmt::Display for Feature {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(match self {
            Self::EdgeTypes => "edge types",
            Self::Labels => "labels",
            Self::Clusters => "clusters",
            Self::Attributes => "other attributes",
            Self::Ids => "ids",
            Self::Weights => "weights",
            Self::Plots => "plots",
            Self::Lakes => "partitioned datasets",
        })
    }
}

/// A file format: all that the registry, the help and the command line know about it.
#[non_exhaustive]
pub struct Format {
    /// The name by which users choose it.
    pub name: &'static str,
    /// What it is good for, in one line.
    pub summary: &'static str,
    /// Its extensions in lower case without the dot, the usual one first.
    pub extensions: &'static [&'static str],
    /// How it spreads a network over files.
    pub shape: Shape,
    /// Whether it is text: decoded when read, and written compressed on request.
    pub is_text: bool,
    /// Its options.
    pub settings: Vec<Setting>,
    /// What it cannot carry. Writing a network that has any of it earns a warning.
    pub drops: Vec<Feature>,
    held: Vec<Feature>,
    pub(crate) inner: &'static [&'static str],
    /// Its writer.
    pub exporter: Option<Box<dyn Exporter>>,
    /// Its reader.
    pub importer: Option<Box<dyn Importer>>,
}

impl Format {
    /// A text document that can be neither read nor written yet.
    pub fn new(
        name: &'static str,
        extensions: &'static [&'static str],
        summary: &'static str,
    ) -> Self {
        Self {
            name,
            summary,
            extensions,
            shape: Shape::Document,
            is_text: true,
            settings: Vec::new(),
            drops: Vec::new(),
            held: Vec::new(),
            inner: &[],
            exporter: None,
            importer: None,
        }
    }

    /// Sets the shape.
    pub fn shaped(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    /// Marks the format as not text.
    pub fn binary(self) -> Self {
        Self { is_text: false, ..self }
    }

    /// Adds an option.
    pub fn setting(mut self, setting: Setting) -> Self {
        self.settings.push(setting);
        self
    }

    /// Adds something that the format cannot carry.
    pub fn dropping(mut self, feature: Feature) -> Self {
        self.drops.push(feature);
        self
    }

    /// Adds what the format carries beyond types, labels and clusters.
    pub fn holding(mut self, features: &[Feature]) -> Self {
        self.held.extend(features);
        self
    }

    /// Whether the format carries this. It carries types, labels and clusters unless it drops them,
    /// and anything else only if it says so.
    pub fn holds(&self, feature: Feature) -> bool {
        match feature {
            Feature::EdgeTypes | Feature::Labels | Feature::Clusters => {
                !self.drops.contains(&feature)
            }
            _ => self.held.contains(&feature),
        }
    }

    /// Names the formats that a user may call this one by, or that may lie inside it. A file with
    /// this format's signature is read by this format even then.
    pub fn standing_for(self, inner: &'static [&'static str]) -> Self {
        Self { inner, ..self }
    }

    /// Sets the writer.
    pub fn writes(self, exporter: impl Exporter + 'static) -> Self {
        Self { exporter: Some(Box::new(exporter)), ..self }
    }

    /// Sets the reader.
    pub fn reads(self, importer: impl Importer + 'static) -> Self {
        Self { importer: Some(Box::new(importer)), ..self }
    }

    pub(crate) fn extension(&self) -> &'static str {
        self.extensions.first().unwrap_or(&self.name)
    }
}
