mod lattice;

use std::path::PathBuf;
use std::sync::Arc;

use fiberlift_core::{Direction, Network, Partition, PatternLimits, PatternList, SourceRule};
use fiberlift_io::{ReadSummary, Reading, RecordColumn, Values, Writing, counted};
use serde::Serialize;

use crate::context::Run;
use crate::memory::costs;
use crate::names::{Names, all_from_one};
use crate::options::{Given, Job};
use crate::request::outputs::{Holds, tables_and_plots};
use crate::writer::{Content, Writer};
use crate::{Coloring, Context, Error, NetworkInput, Notice, Outputs, Result};

/// A table with a column for each of these still opens in a spreadsheet.
const USUAL_LIMIT: usize = 1000;

/// A request for [`patterns`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Patterns {
    /// The network.
    pub network: NetworkInput,
    /// How to read it.
    pub reading: Reading,
    /// What counts as balanced, and which nodes stay apart. It takes no depth and no estimate.
    pub coloring: Coloring,
    /// Lists only the patterns with at most so many clusters.
    pub max_clusters: Option<usize>,
    /// The most patterns to list; 1,000 at first.
    pub limit: usize,
    /// How long to search, as a multiple of the usual, which is a minute or so.
    pub effort: f64,
    /// Where to write the table of the patterns, or their picture; CSV unless a format is named.
    pub output: Outputs,
}

impl Patterns {
    /// The balanced colourings, with nothing written.
    pub fn new(network: impl Into<NetworkInput>) -> Self {
        Self {
            network: network.into(),
            reading: Reading::default(),
            coloring: Coloring::default(),
            max_clusters: None,
            limit: USUAL_LIMIT,
            effort: 1.0,
            output: Outputs::default(),
        }
    }
}

/// What [`patterns`] found.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct PatternsReport {
    /// The number of patterns that are listed.
    pub count: usize,
    /// Whether there are no others, of at most `max_clusters` clusters.
    pub complete: bool,
    /// If there may be: all patterns with at most so many clusters are listed.
    pub complete_up_to: Option<usize>,
    /// The patterns, coarsest first.
    pub patterns: Vec<Pattern>,
    /// The name of each node, in the order of their colours.
    pub names: Vec<String>,
    /// The number of nodes.
    pub nodes: u64,
    /// The number of edges.
    pub edges: u64,
    /// Whether they have a direction.
    pub directed: bool,
    /// What the file was taken for.
    pub read: ReadSummary,
    /// The network with its coarsest pattern.
    #[serde(skip)]
    pub network: Arc<Partition>,
    /// The files that were written.
    #[serde(skip)]
    pub written: Vec<PathBuf>,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// One balanced colouring.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Pattern {
    /// The number of its clusters, single nodes included.
    pub clusters: usize,
    /// The cluster of each node, from 0. Serialised, they count from 1 as files do.
    #[serde(serialize_with = "all_from_one")]
    pub colors: Vec<u32>,
}

/// Lists every pattern in which a network can synchronise: its balanced colourings.
pub fn patterns(request: Patterns, context: &Context) -> Result<PatternsReport> {
    Run::perform(context, |run| work(request, run))
}

fn work(mut request: Patterns, mut run: Run) -> Result<PatternsReport> {
    let limits = request.limits()?;
    let (output, coloring) = (&request.output, &request.coloring);
    let given = Given::to(Job::Patterns).network_reading(&request.reading).coloring(coloring);
    run.validate(given.outputs(output))?;
    let groups = [(&output.in_files("patterns")[..], Holds::TableOrPlot)];
    let ([outputs], writing) = output.prepare(&mut run, groups, Writing::default())?;
    let (tables, pictures) = tables_and_plots(outputs);

    // The table names the nodes by their ids.
    request.reading.attributes |= !tables.is_empty();
    let loaded = run.network(request.network, &request.reading)?;
    run.mention_symmetry(&loaded.graph, &request.reading, false);
    let rules = run.rules(&loaded, &request.reading, coloring)?;
    let network = run.color(loaded.graph, coloring, &rules)?;
    let (graph, context) = (network.graph(), run.context);
    let list = graph.patterns(&rules, limits, (context.threads, &context.control), |shared| {
        run.require_memory(
            "the search",
            costs::patterns(limits.patterns.min(USUAL_LIMIT), shared, false),
        )
    })?;
    let nodes = graph.node_count() as usize;
    run.require_memory("the list of patterns", costs::patterns(list.count(), nodes, true))?;
    explain_the_end(&mut run, &list, network.sizes().len(), limits);

    let pattern = |colors: Vec<u32>| Pattern {
        clusters: colors.iter().max().map_or(0, |&last| last as usize + 1),
        colors,
    };
    let patterns: Vec<Pattern> = list.colorings().map(pattern).collect();
    let table = if tables.is_empty() { Vec::new() } else { table(&network, &patterns) };
    let mut contents = vec![(Content::Table(&table), &tables[..])];
    let picture;
    if !pictures.is_empty() {
        picture = lattice::plot(&network, &patterns, list.missing_from.is_none(), noun(coloring));
        contents.push((Content::Plot(&picture), &pictures[..]));
    }
    let written = Writer::deliver(&mut run, &loaded.files, contents, &writing)?;
    Ok(PatternsReport {
        count: patterns.len(),
        complete: list.missing_from.is_none(),
        complete_up_to: list.missing_from.map(|clusters| clusters - 1),
        patterns,
        names: (0..graph.node_count()).map(|node| graph.name(node).into()).collect(),
        nodes: network.node_count(),
        edges: network.edge_count(),
        directed: network.is_directed(),
        read: loaded.read,
        network: Arc::new(network),
        written,
        notices: run.notices,
    })
}

impl Patterns {
    fn limits(&self) -> Result<PatternLimits> {
        let Coloring { depth, approximate, clusters, .. } = self.coloring;
        if depth.is_some() || approximate || clusters.is_some() {
            return Err(Error::refused("patterns are exact, and take no `depth` or `approximate`"));
        }
        if self.limit == 0 || self.max_clusters == Some(0) {
            return Err(Error::refused("`limit` and `max_clusters` are at least 1"));
        }
        if !(self.effort > 0.0 && self.effort.is_finite()) {
            return Err(Error::refused("`effort` is a number above 0"));
        }
        let max_clusters = self.max_clusters.unwrap_or(usize::MAX);
        Ok(PatternLimits { max_clusters, patterns: self.limit, effort: self.effort })
    }
}

fn explain_the_end(run: &mut Run, list: &PatternList, coarsest: usize, limits: PatternLimits) {
    if coarsest > limits.max_clusters {
        run.note(format!("even the coarsest pattern has {}", counted(coarsest as u64, "cluster")));
    }
    match (list.missing_from, list.is_at_limit) {
        (None, _) => {}
        (_, true) => run.warn(format!(
            "there are more than {}; `limit` lists more, and `max_clusters` or `start` narrows the search",
            counted(limits.patterns as u64, "pattern")
        )),
        (_, false) => run.warn(
            "the search gave up before it had tried everything; a larger `effort` searches longer",
        ),
    }
}

/// What a caption calls the patterns.
fn noun(coloring: &Coloring) -> &'static str {
    let is_plain = coloring.direction == Direction::In
        && coloring.sources == SourceRule::Merged
        && !coloring.has_start();
    match (coloring.laplacian, is_plain) {
        (true, true) => "Laplacian pattern",
        (true, false) => "restricted Laplacian pattern",
        (false, true) => "pattern",
        (false, false) => "restricted pattern",
    }
}

/// A table of the nodes, so that `node_table` and `start` can choose a pattern from it.
fn table(network: &Partition, patterns: &[Pattern]) -> Vec<RecordColumn> {
    let nodes = 0..network.node_count() as u32;
    let ids = Names::of(network, true);
    let mut columns = vec![RecordColumn::new("id", ids.column(nodes.clone()))];
    let label = |node: u32| network.label(node.into());
    if nodes.clone().any(|node| label(node).is_some_and(|label| label != ids.get(node.into()))) {
        let labels = nodes.map(|node| label(node).map(String::from)).collect();
        columns.push(RecordColumn::new("label", Values::Text(labels)));
    }
    for (number, pattern) in (1..).zip(patterns) {
        let clusters = pattern.colors.iter().map(|&color| Some(i64::from(color) + 1)).collect();
        columns.push(RecordColumn::new(format!("pattern{number}"), Values::Integer(clusters)));
    }
    columns
}
