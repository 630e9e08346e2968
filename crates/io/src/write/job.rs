use std::io::Write;
use std::ops::Range;
use std::sync::Arc;

use fiberlift_core::{Control, Edges, Network};
use fiberlift_layout::Layout;

use super::part::first_where;
use super::piece::Piece;
use super::subject::Subject;
use super::template::{EdgeWriter, NodeWriter, Text};
use crate::pipeline;
use crate::{Error, Feature, Format, Options, Part, PartitionBy, Recorder, Result, Template};

/// Rows in a chunk of text: few enough to stay in the cache until they are written.
const TEXT_ROWS: u64 = 16_384;

/// One of the two tables of a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    /// One row per node.
    Nodes,
    /// One row per edge.
    Edges,
}

/// How to write a network, whatever the format.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Writing<'a> {
    /// The number of threads; 0 counts as 1.
    pub threads: usize,
    /// The seed that drew the network, for formats that record it.
    pub seed: Option<u64>,
    /// What else, beside quotient, sizes and seed, decided the network. It tells runs apart.
    pub recipe: String,
    /// A line for pictures to show in place of the counts of nodes and edges.
    pub caption: Option<String>,
    /// What a page calls the input, where the network has no description. It may be empty.
    #[doc(hidden)]
    pub input_name: String,
    /// Writes only this part of a table format.
    pub part: Option<Part>,
    /// Writes only this table of a table format.
    pub table: Option<Table>,
    /// The options of formats.
    pub options: Options,
    /// Replaces the parts of another run in a dataset folder.
    pub force: bool,
    /// Told how many more nodes or edges have been written.
    pub progress: Option<&'a (dyn Fn(u64) + Sync)>,
    /// Writes the user's own ids in place of 1, 2, ….
    pub keep_ids: bool,
    /// Gives each edge the clusters of its ends.
    pub edge_clusters: bool,
    /// Spreads the tables of a dataset over folders.
    pub partition_by: Option<PartitionBy>,
    /// Says what a dataset holds.
    #[doc(hidden)]
    pub recorder: Option<Arc<dyn Recorder>>,
    /// Writes the attributes alone, for a table that is no network.
    #[doc(hidden)]
    pub only_attributes: bool,
    /// Cancels the writing.
    pub control: Control,
}

impl Writing<'_> {
    pub(crate) fn provenance(&self) -> String {
        let program = concat!("fiberlift ", env!("CARGO_PKG_VERSION"));
        self.seed.map_or(program.into(), |seed| format!("{program}, seed {seed}"))
    }

    pub(crate) fn option<T: std::str::FromStr>(&self, format: &Format, key: &str) -> Result<T> {
        let setting = format.settings.iter().find(|setting| setting.key == key);
        let value = setting.map(|setting| {
            let chosen = self.options.0.get(&(format.name, setting.key));
            chosen.cloned().unwrap_or_else(|| setting.default_value())
        });
        let missing =
            || Error::Refused(format!("{} declares no such option as {key}", format.name));
        value.and_then(|value| value.parse().ok()).ok_or_else(missing)
    }
}

/// One file to write: what an [`Exporter`](crate::Exporter) is given.
pub struct Job<'a> {
    pub(crate) subject: &'a Subject<'a>,
    pub(crate) format: &'a Format,
    pub(crate) table: Table,
    pub(crate) part: Part,
    /// In a partitioned table, what this file holds of the part.
    pub(crate) piece: Option<&'a Piece<'a>>,
    pub(crate) extension: &'static str,
    pub(crate) is_stream: bool,
    /// A trial only measures the size, and reports no progress.
    pub(crate) is_trial: bool,
}

impl<'a> Job<'a> {
    /// Lends the job that writes a table, or a document, to a file that the caller keeps.
    #[doc(hidden)]
    pub fn lend<T>(
        network: &dyn Network,
        format: &Format,
        writing: &Writing,
        borrower: impl FnOnce(&Job) -> T,
    ) -> T {
        borrower(&Job {
            subject: &Subject::new(network, writing),
            format,
            table: writing.table.unwrap_or(Table::Edges),
            part: writing.part.unwrap_or(Part::WHOLE),
            piece: None,
            extension: format.extension(),
            is_stream: false,
            is_trial: false,
        })
    }

    /// The network.
    pub fn network(&self) -> &'a dyn Network {
        self.subject.network
    }

    /// The colours and positions, worked out on first use.
    pub fn layout(&self) -> &'a Layout<'a> {
        self.subject.layout()
    }

    /// The settings of the run.
    pub fn writing(&self) -> &'a Writing<'a> {
        self.subject.writing
    }

    /// The table to write, for a format of tables.
    pub fn table(&self) -> Table {
        self.table
    }

    /// The part to write; 1 of 1 for the whole.
    pub fn part(&self) -> Part {
        self.part
    }

    /// Whether the output is standard output, a pipe or a device.
    pub fn is_stream(&self) -> bool {
        self.is_stream
    }

    /// Which of the format's extensions the output has, or else the usual one.
    pub fn extension(&self) -> &'static str {
        self.extension
    }

    /// Whether the user's own ids stand for the nodes.
    pub fn keeps_ids(&self) -> bool {
        self.kept_id(0).is_some()
    }

    pub(crate) fn kept_id(&self, node: u64) -> Option<&'a str> {
        (self.writing().keep_ids && self.format.holds(Feature::Ids))
            .then(|| self.network().id(node))?
    }

    /// `usual`, or fewer rows where long names would make a chunk of so many large.
    pub fn rows_at_once(&self, table: Table, usual: u64) -> u64 {
        const USUAL_NAME: usize = 64;
        let longest = self.subject.longest_name(table).max(USUAL_NAME);
        (usual / (longest / USUAL_NAME) as u64).max(1)
    }

    /// Whether edges have types.
    pub fn is_typed(&self) -> bool {
        !self.network().quotient().edge_types().is_empty()
    }

    /// Whether edges have weights, and the format holds them.
    pub fn is_weighted(&self) -> bool {
        self.network().is_weighted() && self.format.holds(Feature::Weights)
    }

    /// The template text for what people should see on an edge, if anything: its count, its type.
    pub fn edge_caption(&self) -> Option<&'static str> {
        match (self.network().is_quotient(), self.is_typed()) {
            (true, true) if self.is_weighted() => Some("{weight} ({count}) {kind}"),
            (true, false) if self.is_weighted() => Some("{weight} ({count})"),
            (true, true) => Some("{count} {kind}"),
            (true, false) => Some("{count}"),
            (false, true) => Some("{kind}"),
            (false, false) => None,
        }
    }

    /// The program, its version and any seed, as a line that needs no escaping.
    pub fn provenance(&self) -> String {
        self.writing().provenance()
    }

    /// The value of one of the format's own [`Setting`](crate::Setting)s.
    pub fn option<T: std::str::FromStr>(&self, key: &str) -> Result<T> {
        self.writing().option(self.format, key)
    }

    /// Tells the user of something that the file leaves out.
    pub fn warn(&self, warning: impl Into<String>) {
        self.subject.warn(warning.into());
    }

    /// Cuts `nodes` into runs of consecutive members of one cluster.
    pub fn cluster_runs(
        &self,
        nodes: Range<u64>,
    ) -> impl Iterator<Item = (usize, Range<u64>)> + use<'a> {
        let (network, mut start) = (self.network(), nodes.start);
        let is_shuffled = network.is_shuffled();
        std::iter::from_fn(move || {
            let first = (start < nodes.end).then(|| network.member(start))?;
            if is_shuffled {
                start += 1;
                return Some((first.cluster, start - 1..start));
            }
            let breaks = |node| {
                let member = network.member(node);
                (member.cluster, member.rank) != (first.cluster, first.rank + (node - start))
            };
            let left = network.sizes()[first.cluster].saturating_sub(first.rank).max(1);
            let last = nodes.end.min(start.saturating_add(left));
            let end = if last > start + 1 && breaks(start + 1) {
                start + 1
            } else {
                first_where(start + 1..last, breaks)
            };
            Some((first.cluster, std::mem::replace(&mut start, end)..end))
        })
    }

    /// Writes `template` once for each node of this part.
    pub fn write_nodes(&self, template: &Template, out: &mut (dyn Write + Send)) -> Result<()> {
        let writer = NodeWriter::new(self, template);
        let fill = |nodes, _: &mut (), text: &mut Text| {
            writer.fill(nodes, text);
            Ok(())
        };
        self.encode(Table::Nodes, self.rows_at_once(Table::Nodes, TEXT_ROWS / 2), fill, |text| {
            drain(text, out)
        })
    }

    /// Writes `template` once for each edge of this part.
    pub fn write_edges(&self, template: &Template, out: &mut (dyn Write + Send)) -> Result<()> {
        let writer = EdgeWriter::new(self, template);
        let fill = |nodes: Range<u64>, edges: &mut Edges, text: &mut Text| {
            self.each_run(Table::Edges, nodes, edges, |_, edges, before| {
                writer.fill(edges, before, text)
            });
            Ok(())
        };
        self.encode(Table::Edges, self.rows_at_once(Table::Edges, TEXT_ROWS), fill, |text| {
            drain(text, out)
        })
    }

    /// The ordered parallel pipeline, for formats that a [`Template`] cannot express.
    ///
    /// This part of `table` is cut into ranges of nodes with about `rows` rows each, however many
    /// threads there are. Workers `encode` ranges side by side, and `append` gets the chunks in
    /// order. Scratch space and chunks are reused as they were left. The first error ends the run.
    pub fn encode<Scratch: Default, Chunk: Default + Send>(
        &self,
        table: Table,
        rows: u64,
        encode: impl Fn(Range<u64>, &mut Scratch, &mut Chunk) -> Result<()> + Sync,
        mut append: impl FnMut(&mut Chunk) -> Result<()> + Send,
    ) -> Result<()> {
        let progress = self.writing().progress.filter(|_| !self.is_trial);
        pipeline::run(
            self.writing().threads,
            self.cut(table, self.nodes(table), rows),
            |nodes, scratch, (size, chunk): &mut (u64, Chunk)| {
                *size = self.rows_among(table, &nodes);
                encode(nodes, scratch, chunk)
            },
            |(size, chunk)| {
                self.writing().control.check()?;
                progress.inspect(|progress| progress(*size));
                append(chunk)
            },
        )
    }

    /// Cuts `nodes` into ranges with about `rows` rows of `table` each, and never none.
    pub fn cut(
        &self,
        table: Table,
        mut nodes: Range<u64>,
        rows: u64,
    ) -> impl Iterator<Item = Range<u64>> + Send {
        let (network, scattered) = (self.network(), self.scattered());
        std::iter::from_fn(move || match scattered {
            Some(scattered) => scattered.take_chunk(table, &mut nodes, rows),
            None => table.take_chunk(network, &mut nodes, rows),
        })
    }

    /// A range that holds the nodes whose rows of `table` are in this file.
    fn nodes(&self, table: Table) -> Range<u64> {
        self.piece
            .map_or_else(|| self.part.nodes(self.network(), table), |piece| piece.nodes.clone())
    }

    /// The rows of `table` in this file.
    pub(crate) fn rows(&self, table: Table) -> u64 {
        self.rows_among(table, &self.nodes(table))
    }

    fn rows_among(&self, table: Table, nodes: &Range<u64>) -> u64 {
        match self.scattered() {
            Some(scattered) => scattered.rows(table, nodes),
            None => table.rows(self.network(), nodes),
        }
    }
}

fn drain(text: &mut Text, out: &mut dyn Write) -> Result<()> {
    out.write_all(text.as_bytes())?;
    text.clear();
    Ok(())
}
