//! What a dataset of an expansion says about itself: a quotient file with the sizes, and beside it
//! how the network was drawn and written.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use fiberlift_core::{Checksum, Connectivity, Control, Edges, Network, QuotientGraph, Split};
use fiberlift_io::{
    DatasetRun, Job, LoadedQuotient, Part, PartitionBy, Reading, Recorder, Table, Writing,
    record_files,
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::context::Run;
use crate::options::{Choice, Symmetry};
use crate::plan::Plan;
use crate::{Error, Kind, OutDegrees, QuotientInput, Result};

const VERSION: u64 = 1;
/// Few enough to stay in the cache until they are added up.
const EDGES_AT_ONCE: u64 = 65_536;

/// The keys of `run.json`.
#[derive(Serialize, Deserialize)]
pub(crate) struct RunFile {
    version: u64,
    /// The digest in the names of the parts.
    pub(crate) run: String,
    pub(crate) format: String,
    pub(crate) parts: u64,
    partition_by: Option<String>,
    pub(crate) edge_clusters: bool,
    /// Whether the edges have a column of types.
    pub(crate) typed: bool,
    pub(crate) seed: Option<u64>,
    /// As [`Plan::options`] gives them.
    options: Value,
    /// One for each part, unless a part can be drawn again by itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) checksums: Option<Vec<EdgesOfPart>>,
}

/// What one part of the edges holds.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct EdgesOfPart {
    /// The nodes whose edges it has, counted from 0.
    pub(crate) receivers: Range<u64>,
    pub(crate) rows: u64,
    pub(crate) sum: u64,
}

/// The nodes whose edges are in a part. The last also takes those that have none.
pub(crate) fn receivers_of(network: &dyn Network, part: Part) -> Range<u64> {
    let nodes = part.nodes(network, Table::Edges);
    nodes.start..if part.index() == part.count() { network.node_count() } else { nodes.end }
}

/// Draws the edges of these nodes, and adds them up.
pub(crate) fn checksum_of(
    network: &dyn Network,
    mut nodes: Range<u64>,
    control: &Control,
) -> Result<Checksum, fiberlift_core::Error> {
    let (mut checksum, mut edges) = (Checksum::default(), Edges::default());
    while let Some(chunk) = Table::Edges.take_chunk(network, &mut nodes, EDGES_AT_ONCE) {
        control.check()?;
        network.edges(chunk, &mut edges);
        checksum.add_edges(&edges, network.quotient());
    }
    Ok(checksum)
}

impl Plan {
    /// What gives the datasets of this plan their record.
    pub(crate) fn recorder(self) -> Option<Arc<dyn Recorder>> {
        Some(Arc::new(self))
    }
}

impl Recorder for Plan {
    fn record(
        &self,
        network: &dyn Network,
        writing: &Writing,
        run: &DatasetRun,
    ) -> fiberlift_io::Result<[Vec<u8>; 2]> {
        let edges_of = |index| {
            let receivers = receivers_of(network, Part::new(index, run.parts)?);
            let Checksum { rows, sum } = checksum_of(network, receivers.clone(), &writing.control)?;
            fiberlift_io::Result::Ok(EdgesOfPart { receivers, rows, sum })
        };
        let can_be_drawn_again = self.streams() && writing.seed.is_some();
        let checksums = (!can_be_drawn_again)
            .then(|| (1..=run.parts).map(edges_of).collect::<fiberlift_io::Result<_>>());
        let file = RunFile {
            version: VERSION,
            run: run.name.clone(),
            format: run.format.name.into(),
            parts: run.parts,
            partition_by: writing.partition_by.map(|key| key.word().into()),
            edge_clusters: writing.edge_clusters,
            typed: !network.quotient().edge_types().is_empty(),
            seed: writing.seed,
            options: self.options(),
            checksums: checksums.transpose()?,
        };
        let mut text = serde_json::to_vec_pretty(&file).map_err(fiberlift_io::Error::invalid)?;
        text.push(b'\n');
        Ok([quotient_file(network)?, text])
    }
}

fn quotient_file(network: &dyn Network) -> fiberlift_io::Result<Vec<u8>> {
    let quotient = network.quotient().clone().stating_direction(Some(network.is_directed()));
    let graph = QuotientGraph::new(&quotient, network.sizes())?;
    let (format, mut text) = (fiberlift_spec::json(), Vec::new());
    let write = |job: &Job| format.exporter.iter().try_for_each(|json| json.write(job, &mut text));
    Job::lend(&graph, &format, &Writing::default(), write)?;
    Ok(text)
}

/// The keys of [`Plan::options`]. One that is unknown would be of a network that we cannot draw.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct PlanOptions {
    undirected: bool,
    symmetry: Option<String>,
    connected: Option<String>,
    out_degrees: Option<String>,
    weights: Option<String>,
    noise: f64,
    shuffle: bool,
}

fn invalid(cause: impl std::fmt::Display) -> Error {
    fiberlift_io::Error::invalid(cause).into()
}

fn choice<T: Choice>(word: Option<&str>) -> Result<Option<T>> {
    let unknown = |word| invalid(format!("{} is unknown here", fiberlift_io::quote(word)));
    word.map(|word| T::named(word).ok_or_else(|| unknown(word))).transpose()
}

/// The kind of network and the plan that these options resolve to.
pub(crate) fn plan_of(options: &Value) -> Result<(Kind, Plan)> {
    let options = PlanOptions::deserialize(options).map_err(invalid)?;
    let kind = Kind {
        undirected: options.undirected,
        orbits: choice(options.symmetry.as_deref())? == Some(Symmetry::Orbits),
        connected: choice::<Connectivity>(options.connected.as_deref())?,
    };
    let out_degrees = options.out_degrees.map_or(Ok(OutDegrees::Random), |text| text.parse())?;
    let weights = choice::<Split>(options.weights.as_deref())?;
    let mut plan = Plan::new(kind, out_degrees, weights, options.noise)?;
    plan.is_shuffled = options.shuffle;
    Ok((kind, plan))
}

/// A record that has been read.
pub(crate) struct Record {
    pub(crate) file: RunFile,
    pub(crate) kind: Kind,
    pub(crate) plan: Plan,
    pub(crate) is_partitioned: bool,
    pub(crate) loaded: LoadedQuotient,
    pub(crate) sizes: Vec<u64>,
}

impl Record {
    /// The record of a dataset, if it has one.
    pub(crate) fn read(run: &mut Run, dataset: &Path) -> Result<Option<Self>> {
        let [of_quotient, of_run] = record_files(dataset);
        if !of_run.is_file() {
            return Ok(None);
        }
        let loaded = run.quotient(QuotientInput::Path(of_quotient), &Reading::default())?;
        match Self::with_run_file(loaded, &of_run) {
            Err(Error::Failed(error)) => Err(error.at(of_run.display()).into()),
            other => other.map(Some),
        }
    }

    fn with_run_file(loaded: LoadedQuotient, path: &Path) -> Result<Self> {
        let text = std::fs::read(path).map_err(fiberlift_io::Error::from)?;
        let keys: Value = serde_json::from_slice(&text).map_err(invalid)?;
        if keys["version"].as_u64() > Some(VERSION) {
            return Err(invalid("a later version of fiberlift wrote this record"));
        }
        let file = RunFile::deserialize(keys).map_err(invalid)?;
        let (kind, plan) = plan_of(&file.options)?;
        let is_complete = match &file.checksums {
            Some(checksums) => checksums.len() as u64 == file.parts,
            None => plan.streams() && file.seed.is_some(),
        };
        let sizes =
            loaded.sizes.clone().filter(|_| is_complete && (1..u64::MAX).contains(&file.parts));
        let sizes = sizes.ok_or_else(|| invalid("the record is incomplete"))?;
        let is_partitioned = choice::<PartitionBy>(file.partition_by.as_deref())?.is_some();
        Ok(Self { file, kind, plan, is_partitioned, loaded, sizes })
    }
}
