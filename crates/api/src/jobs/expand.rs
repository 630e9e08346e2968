use std::path::PathBuf;
use std::sync::Arc;

use fiberlift_core::{AllExpansions, Network, Quotient, Split, Weighted};
use fiberlift_io::{Part, PartitionBy, Reading, Table, Writing, listed};
use serde::Serialize;

use crate::context::Run;
use crate::options::{Given, Job, Opt};
use crate::plan::{Drawn, Plan};
use crate::request::outputs::Holds;
use crate::request::samples::{SEED, require_samples, seeds};
use crate::writer::{Content, Writer};
use crate::{Context, Error, Kind, Notice, OutDegrees, Outputs, QuotientInput, Result, Sizes};

const INDEX: &str = "{index}";

/// A request for [`expand`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expand {
    /// The quotient.
    pub quotient: QuotientInput,
    /// How to read it.
    pub reading: Reading,
    /// The sizes of its clusters.
    pub sizes: Sizes,
    /// The kind of network.
    pub kind: Kind,
    /// How many edges the members of a cluster send.
    pub out_degrees: OutDegrees,
    /// How each link's total weight is shared among its edges; equally, if there are weights.
    pub weights: Option<Split>,
    /// The chance that an edge is dropped. As many are added between random nodes.
    pub noise: f64,
    /// Numbers the nodes at random, so that an id does not give its cluster away.
    pub shuffle: bool,
    /// The same seed gives the same network. Without one, a fresh one is taken.
    pub seed: Option<u64>,
    /// Refuses a quotient whose clusters are not the minimum balanced colouring.
    pub strict: bool,
    /// Writes so many networks, for consecutive seeds, to paths that hold `{seed}`.
    pub samples: u64,
    /// Writes every directed expansion once, to paths that hold `{index}`.
    pub all: bool,
    /// Where to write; CSV unless a format is named.
    pub output: Outputs,
    /// Writes only this part of the tables.
    pub part: Option<Part>,
    /// Writes only this table.
    pub table: Option<Table>,
    /// Gives each edge the clusters of its ends.
    pub edge_clusters: bool,
    /// Spreads the tables of a dataset over folders.
    pub partition_by: Option<PartitionBy>,
}

/// What [`expand`] made.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct ExpandReport {
    /// The nodes of each network.
    pub nodes: u64,
    /// The edges of the last network.
    pub edges: u64,
    /// The size of each cluster.
    pub sizes: Vec<u64>,
    /// Whether the sizes are proved least, if they were searched for.
    pub proved_least: Option<bool>,
    /// The first seed; none where all expansions were listed.
    pub seed: Option<u64>,
    /// The number of networks.
    pub networks: u64,
    /// The files and datasets that were written.
    pub written: Vec<PathBuf>,
    /// The network of the last seed. Unless it had to be built whole, it is drawn as it is read.
    #[serde(skip)]
    pub network: Option<Arc<dyn Network + Send>>,
    /// What [`Write::recipe`](crate::Write::recipe) needs for that network.
    #[serde(skip)]
    pub recipe: String,
    /// A JSON object of the options that draw it again from its quotient, sizes and seed.
    #[serde(skip)]
    pub options: String,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// Generates random networks with exactly the clusters of a quotient.
pub fn expand(request: Expand, context: &Context) -> Result<ExpandReport> {
    Run::perform(context, |run| work(request, run))
}

fn work(request: Expand, mut run: Run) -> Result<ExpandReport> {
    request.validate(&mut run)?;
    let mut plan = Plan::new(request.kind, request.out_degrees, request.weights, request.noise)?;
    plan.is_shuffled = request.shuffle;
    let mut writing = Writing::default();
    writing.part = request.part;
    writing.table = request.table;
    writing.edge_clusters = request.edge_clusters;
    writing.partition_by = request.partition_by;
    writing.recipe = plan.recipe();
    let first_paths = request.output.numbered_paths(request.pattern(), 0);
    let (_, mut writing) =
        request.output.prepare(&mut run, [(&first_paths, Holds::Network)], writing)?;

    let loaded = run.quotient(request.quotient.clone(), &request.reading)?;
    let quotient = &loaded.quotient;
    request.kind.compare_direction(quotient, &mut run);
    let chosen = request.sizes.choose(&loaded, request.kind)?;
    request.examine(&mut run, quotient, &chosen.sizes)?;
    plan.weigh_as(quotient, &request.reading);
    writing.recorder = plan.recorder();
    let (nodes, edges) = quotient.totals(&chosen.sizes, request.kind.mode())?;
    plan.require_memory(&run, quotient, nodes, edges)?;

    let task =
        Task { request: &request, plan, quotient, sizes: &chosen.sizes, files: &loaded.files };
    let made =
        if request.all { task.list_all(&mut run, writing)? } else { task.draw(&mut run, writing)? };
    Ok(ExpandReport {
        nodes,
        edges: made.last.as_ref().map_or(edges, |network| network.edge_count()),
        proved_least: chosen.proved_least,
        sizes: chosen.sizes,
        seed: made.first_seed,
        networks: made.networks,
        written: made.written,
        network: made.last,
        recipe: plan.recipe(),
        options: plan.options().to_string(),
        notices: run.notices,
    })
}

/// A request with all that it has resolved to.
struct Task<'a> {
    request: &'a Expand,
    plan: Plan,
    quotient: &'a Quotient,
    sizes: &'a [u64],
    files: &'a [PathBuf],
}

struct Made {
    networks: u64,
    first_seed: Option<u64>,
    last: Option<Drawn>,
    written: Vec<PathBuf>,
}

impl Task<'_> {
    fn draw(&self, run: &mut Run, mut writing: Writing) -> Result<Made> {
        let Self { request, plan, quotient, sizes, files } = *self;
        let seeds = seeds(request.seed, request.samples)?;
        let first_seed = Some(*seeds.start());
        let mut writer = Writer::new(run, files, request.samples);
        let mut last = None;
        for seed in seeds {
            // Two networks need not be in memory at once.
            drop(last.take());
            let drawn = plan
                .draw(quotient, sizes, seed, run.context)
                .map_err(|error| request.kind.advise(error, quotient, sizes))?;
            let outputs = request.output.numbered(run, SEED, seed)?;
            writing.seed = Some(seed);
            writer.write(run, Content::Network(&*drawn), &outputs, &writing)?;
            last = Some(drawn);
        }
        Ok(Made { networks: request.samples, first_seed, last, written: writer.commit(run)? })
    }

    fn list_all(&self, run: &mut Run, writing: Writing) -> Result<Made> {
        let all = AllExpansions::new(self.quotient, self.sizes)
            .map_err(|error| fiberlift_io::Error::from(error).at("`all`"))?;
        let networks = all.count();
        let mut writer = Writer::new(run, self.files, networks);
        for (expansion, index) in all.iter().zip(1..) {
            let weigh = |split| Weighted::new(&expansion, split, 0);
            let weighted = self.plan.weights.map(weigh).transpose()?;
            let network: &dyn Network = match &weighted {
                Some(weighted) => weighted,
                None => &expansion,
            };
            let outputs = self.request.output.numbered(run, INDEX, index)?;
            writer.write(run, Content::Network(network), &outputs, &writing)?;
        }
        Ok(Made { networks, first_seed: None, last: None, written: writer.commit(run)? })
    }
}

impl Expand {
    /// One directed expansion for a fresh seed, which is not written.
    pub fn new(quotient: impl Into<QuotientInput>) -> Self {
        Self {
            quotient: quotient.into(),
            reading: Reading::default(),
            sizes: Sizes::default(),
            kind: Kind::default(),
            out_degrees: OutDegrees::Random,
            weights: None,
            noise: 0.0,
            shuffle: false,
            seed: None,
            strict: false,
            samples: 1,
            all: false,
            output: Outputs::default(),
            part: None,
            table: None,
            edge_clusters: false,
            partition_by: None,
        }
    }

    fn validate(&self, run: &mut Run) -> Result<()> {
        let given = Given::to(Job::Expand)
            .quotient_reading(&self.reading)
            .sizes(&self.sizes)
            .kind(self.kind)
            .outputs(&self.output)
            .drawing(self.out_degrees, self.weights, self.noise)
            .with(Opt::Seed, self.seed.is_some())
            .with(Opt::Samples, self.samples > 1)
            .with(Opt::All, self.all)
            .with(Opt::Shuffle, self.shuffle)
            .with(Opt::Part, self.part.is_some())
            .with(Opt::EdgeClusters, self.edge_clusters)
            .with(Opt::Table, self.table.is_some());
        run.validate(given)?;
        if self.all || self.samples > 1 {
            self.output.require_pattern(self.pattern())?;
        }
        require_samples(self.samples)
    }

    fn pattern(&self) -> &'static str {
        if self.all { INDEX } else { SEED }
    }

    /// Refuses sizes that do not work, and warns of clusters that merge.
    fn examine(&self, run: &mut Run, quotient: &Quotient, sizes: &[u64]) -> Result<()> {
        self.kind.require_feasible(quotient, sizes)?;
        let merged = quotient.merged_clusters();
        if !merged.is_empty() {
            let group = |group: &Vec<usize>| {
                format!("{{{}}}", listed(group.iter().map(|&cluster| quotient.name(cluster))))
            };
            let finding = format!(
                "the clusters are not the minimum balanced colouring; these receive alike and merge: {}",
                listed(merged.iter().map(group))
            );
            if self.strict {
                return Err(Error::Impossible(finding));
            }
            run.warn(finding);
        }
        Ok(())
    }
}
