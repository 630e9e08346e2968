use std::path::PathBuf;
use std::sync::Arc;

use fiberlift_core::{Network, Partition, Refinement, Rewiring};
use fiberlift_io::{ReadSummary, Reading, Writing};
use serde::Serialize;

use crate::context::Run;
use crate::description::of_rewiring;
use crate::memory::costs;
use crate::options::{Given, Job, Opt};
use crate::request::outputs::Holds;
use crate::request::samples::{SEED, require_samples, seeds};
use crate::writer::{Content, Writer};
use crate::{Coloring, Context, NetworkInput, Notice, Outputs, Result};

/// What a rewiring keeps beside the nodes and the edge types.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keep {
    /// The colouring, and every in- and out-degree.
    #[default]
    Colors,
    /// The degrees alone, and with starting colours each node's edges from each of those.
    Degrees,
}

/// A request for [`rewire`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rewire {
    /// The network.
    pub network: NetworkInput,
    /// How to read it.
    pub reading: Reading,
    /// The colouring to keep, or else to find in the result.
    pub coloring: Coloring,
    /// What to keep.
    pub keep: Keep,
    /// The trades to try for each edge; 10 if none is given.
    pub trades: Option<u32>,
    /// The same seed gives the same network. Without one, a fresh one is taken.
    pub seed: Option<u64>,
    /// Writes so many networks, for consecutive seeds, to paths that hold `{seed}`.
    pub samples: u64,
    /// Where to write; CSV unless a format is named.
    pub output: Outputs,
}

impl Rewire {
    /// One network with the same minimum balanced colouring, for a fresh seed, which is not written.
    pub fn new(network: impl Into<NetworkInput>) -> Self {
        Self {
            network: network.into(),
            reading: Reading::default(),
            coloring: Coloring::default(),
            keep: Keep::Colors,
            trades: None,
            seed: None,
            samples: 1,
            output: Outputs::default(),
        }
    }
}

/// What [`rewire`] made.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct RewireReport {
    /// The number of nodes.
    pub nodes: u64,
    /// The number of edges.
    pub edges: u64,
    /// Whether they have a direction.
    pub directed: bool,
    /// The clusters of the last network.
    pub clusters: u64,
    /// The share of the edges that the input did not have, from 0 to 1; the mean over the networks.
    pub moved: f64,
    /// The trades that were tried for each network.
    pub trades: u64,
    /// The first seed.
    pub seed: u64,
    /// The number of networks.
    pub networks: u64,
    /// What the file was taken for.
    pub read: ReadSummary,
    /// The network of the last seed, with its clusters.
    #[serde(skip)]
    pub network: Arc<Partition>,
    /// The files and datasets that were written.
    #[serde(skip)]
    pub written: Vec<PathBuf>,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// Draws random networks on the nodes of a given one, with its degrees and perhaps its colouring.
pub fn rewire(request: Rewire, context: &Context) -> Result<RewireReport> {
    Run::perform(context, |run| work(request, run))
}

fn work(mut request: Rewire, mut run: Run) -> Result<RewireReport> {
    let context = run.context;
    let output = &request.output;
    let mut coloring = request.coloring.clone();
    let given = Given::to(Job::Rewire)
        .network_reading(&request.reading)
        .coloring(&coloring)
        .outputs(output)
        .with(Opt::Samples, request.samples > 1);
    run.validate(given)?;
    require_samples(request.samples)?;
    if request.samples > 1 {
        output.require_pattern(SEED)?;
    }
    let seeds = seeds(request.seed, request.samples)?;
    let groups = [(&output.numbered_paths(SEED, *seeds.start())[..], Holds::Network)];
    let (_, mut writing) = output.prepare(&mut run, groups, Writing::default())?;
    writing.recipe = format!(
        "rewired, degrees only {}, trades {:?}",
        request.keep == Keep::Degrees,
        request.trades
    );
    request.reading.attributes |= !output.paths.is_empty();

    let (loaded, mut rules) =
        run.network_to_color(request.network, request.reading, &coloring, true)?;
    let mut graph = loaded.graph;
    let mut kept = rules.clone();
    if coloring.approximate && request.keep == Keep::Colors {
        // Every node keeps its counts from the estimated clusters, which then need no second search.
        let clusters;
        (graph, clusters) = run.approximate(graph, coloring.clusters)?.into_parts();
        kept = Refinement::default();
        (kept.start, kept.depth) = (Some(clusters), Some(1));
        (rules.start, rules.depth, coloring) = (kept.start.clone(), Some(0), Coloring::default());
    }
    let needed = costs::rewiring(&graph).max(costs::coloring(&graph, &kept));
    run.require_memory("rewiring", needed)?;
    let mut rewiring = match request.keep {
        Keep::Colors => Rewiring::keeping_colors(&graph, &kept, context.threads)?,
        Keep::Degrees => Rewiring::keeping_start(&graph, &rules)?,
    };
    if let Some(trades) = request.trades {
        rewiring = rewiring.with_trades(trades);
    }

    let (mut writer, mut moved) = (Writer::new(&run, &loaded.files, request.samples), 0);
    let mut draw = |seed| -> Result<_> {
        let drawn = rewiring.draw(seed, context.threads, &context.control)?;
        let network = run.color(drawn.graph, &coloring, &rules)?;
        let colored = run.describe_coloring(&network, &request.coloring, &rules);
        let network = network.described(of_rewiring(colored, request.keep == Keep::Colors));
        (moved, writing.seed) = (moved + drawn.moved, Some(seed));
        let outputs = output.numbered(&run, SEED, seed)?;
        if !outputs.is_empty() {
            let needed = costs::quotient(network.graph(), network.sizes().len());
            run.require_memory("the quotient", needed)?;
        }
        writer.write(&mut run, Content::Network(&network), &outputs, &writing)?;
        Ok((network, drawn.trades))
    };
    (*seeds.start()..*seeds.end()).try_for_each(|seed| draw(seed).map(drop))?;
    let (network, trades) = draw(*seeds.end())?;
    if trades == 0 && request.keep == Keep::Colors {
        run.note("the colouring leaves no edge free to move; `depth` or `keep=degrees` keeps less");
    }
    Ok(RewireReport {
        nodes: network.node_count(),
        edges: network.edge_count(),
        directed: network.is_directed(),
        clusters: network.sizes().len() as u64,
        moved: moved as f64 / (network.edge_count() * request.samples).max(1) as f64,
        trades,
        seed: *seeds.start(),
        networks: request.samples,
        read: loaded.read,
        network: Arc::new(network),
        written: writer.commit(&run)?,
        notices: run.notices,
    })
}
