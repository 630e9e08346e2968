//! One of the two things that are compared: a network, or a quotient that stands for its expansions.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fiberlift_core::{
    Direction, Graph, Network, Partition, Quotient, Reduced, Refinement, SourceRule,
};
use fiberlift_io::{Format, Input, LoadedNetwork, Purpose, ReadSummary, Reading, Shape};
use serde::Serialize;

use super::own_options::OwnOptions;
use crate::context::Run;
use crate::memory::costs;
use crate::{Coloring, Error, NetworkInput, QuotientInput, Result};

/// What a [`Side`] starts from.
#[derive(Clone, Debug)]
pub enum SideInput {
    /// A file of either kind, a dataset folder, or `-` for a network on standard input.
    Path(PathBuf),
    /// A network.
    Network(NetworkInput),
    /// A quotient.
    Quotient(QuotientInput),
}

impl From<&Path> for SideInput {
    fn from(path: &Path) -> Self {
        Self::Path(path.into())
    }
}

impl From<Graph> for SideInput {
    fn from(graph: Graph) -> Self {
        Self::Network(graph.into())
    }
}

impl From<Quotient> for SideInput {
    fn from(quotient: Quotient) -> Self {
        Self::Quotient(quotient.into())
    }
}

impl SideInput {
    pub(super) fn path(&self) -> Option<&Path> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }
}

/// One input of [`compare`](crate::compare).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Side {
    /// The network or the quotient.
    pub input: SideInput,
    /// How to read it. Beside a network, a quotient is read without options.
    pub reading: Reading,
}

impl Side {
    /// An input that is read without options.
    pub fn new(input: impl Into<SideInput>) -> Self {
        Self { input: input.into(), reading: Reading::default() }
    }
}

/// What one input of [`compare`](crate::compare) turned out to be.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Compared {
    /// The number of its clusters.
    pub clusters: usize,
    /// Their sizes, unless it is a quotient that gives none.
    pub sizes: Option<Vec<u64>>,
    /// Their names, if it is a quotient that gives any.
    pub names: Option<Vec<String>>,
    /// What the file of a network was taken for; absent for a quotient.
    pub read: Option<ReadSummary>,
    /// The network with its clusters.
    #[serde(skip)]
    pub network: Option<Arc<Partition>>,
}

impl Compared {
    pub(super) fn is_estimate(&self) -> bool {
        self.network.as_ref().is_some_and(|network| network.estimate().is_some())
    }
}

enum Found {
    Network(Box<LoadedNetwork>),
    Quotient(QuotientInput),
}

/// Reads and colours both sides.
pub(super) fn load(
    [a, b]: [Side; 2],
    coloring: &Coloring,
    run: &mut Run,
) -> Result<[(Compared, Reduced); 2]> {
    let is_weighted = a.reading.weighted || b.reading.weighted;
    let mut readings = [a.reading, b.reading];
    for reading in &mut readings {
        reading.weighted = is_weighted;
        reading.attributes = true;
    }
    let mut read = |input: SideInput, name: char, side: usize| {
        let options = OwnOptions::new(name, &readings[side], &readings[1 - side]);
        let found = find(input, &readings[side], run);
        let mut found = found.map_err(|error| options.reword_error(error))?;
        if let Found::Network(loaded) = &mut found {
            let messages = loaded.notes.iter_mut().chain(&mut loaded.warnings);
            messages.for_each(|message| options.reword(message));
            run.pass_on(&loaded.notes, &loaded.warnings);
        }
        Ok::<_, Error>(found)
    };
    let found = [read(a.input, 'a', 0)?, read(b.input, 'b', 1)?];
    let is_network = found.each_ref().map(|found| matches!(found, Found::Network(_)));
    if is_network == [false; 2] && coloring.approximate {
        run.warn("`approximate` has no effect, since neither is a network");
    }
    let mut prepare = |side: usize, found: Found| match found {
        Found::Network(loaded) => color(*loaded, &readings[side], coloring, run),
        Found::Quotient(input) => {
            let beside = is_network[1 - side].then_some(&readings[1 - side]);
            of_quotient(input, &quotient_reading(&readings[side], beside), coloring, run)
        }
    };
    let [a, b] = found;
    Ok([prepare(0, a)?, prepare(1, b)?])
}

/// Leaves the notes and warnings of a network to the caller.
fn find(input: SideInput, reading: &Reading, run: &mut Run) -> Result<Found> {
    let path = match input {
        SideInput::Path(path) => path,
        SideInput::Quotient(quotient) => return Ok(Found::Quotient(quotient)),
        SideInput::Network(network) => {
            return Ok(Found::Network(run.read_quietly(network, reading)?.into()));
        }
    };
    if is_quotient_file(&path, reading, run) {
        return Ok(Found::Quotient(QuotientInput::Path(path)));
    }
    // Only reading it tells a quotient that is drawn as a graph from a network.
    let loaded = run.read_quietly(NetworkInput::Path(path.clone()), reading)?;
    let mut columns = loaded.graph.node_attributes().iter();
    if path.exists() && columns.any(|column| column.name() == "cluster_size") {
        run.note(format!("{} has a cluster_size, so it is taken for a quotient", path.display()));
        return Ok(Found::Quotient(QuotientInput::Path(path)));
    }
    Ok(Found::Network(loaded.into()))
}

fn is_quotient_file(path: &Path, reading: &Reading, run: &mut Run) -> bool {
    let registry = run.context.registry;
    let is_matrix = |format: &&Format| format.name == fiberlift_spec::matrix().name;
    // The options may be meant for the other file alone.
    let mut plain = Reading::default();
    plain.weighted = reading.weighted;
    let [as_network, as_quotient] =
        [Purpose::Network, Purpose::Quotient].map(|kind| registry.format_of(path, kind, &plain));
    let asked = reading.format.as_ref().and_then(|name| registry.find(name).ok());
    let mut formats = as_network.iter().chain(&asked);
    if formats.any(|format| format.shape == Shape::Quotient && !is_matrix(format)) {
        return true;
    }
    // A bare matrix is a network, unless it has what only a quotient has.
    if !as_network.or(asked).or(as_quotient).as_ref().is_some_and(is_matrix) {
        return false;
    }
    let Ok(loaded) = registry.read_quotient(Input::Path(path), &plain) else { return false };
    let is_simple = loaded.quotient.links().all(|link| link.count == 1 && link.from != link.to);
    if loaded.sizes.is_none() && !is_simple {
        let name = path.display();
        run.note(format!("{name} has a diagonal or counts above 1, so it is taken for a quotient"));
    }
    loaded.sizes.is_some() || !is_simple
}

fn color(
    loaded: LoadedNetwork,
    reading: &Reading,
    coloring: &Coloring,
    run: &mut Run,
) -> Result<(Compared, Reduced)> {
    run.mention_symmetry(&loaded.graph, reading, false);
    let rules = run.rules(&loaded, reading, coloring)?;
    let network = run.color(loaded.graph, coloring, &rules)?;
    let clusters = network.sizes().len();
    run.require_memory("comparing", 2 * costs::structure(network.graph(), clusters))?;
    let rows = if coloring.approximate {
        Reduced::of_quotient(network.quotient(), &rules, tolerance(reading))
    } else {
        coloring.reduce(&network, &rules)
    };
    let compared = Compared {
        clusters,
        sizes: Some(network.sizes().to_vec()),
        names: None,
        read: Some(loaded.read),
        network: Some(Arc::new(network)),
    };
    Ok((compared, rows))
}

/// The options that both sides share are the network's, if the other side is one.
fn quotient_reading(own: &Reading, of_network: Option<&Reading>) -> Reading {
    let Some(of_network) = of_network else { return own.clone() };
    let mut reading = Reading::default();
    reading.weighted = own.weighted;
    reading.tolerance = own.tolerance;
    // What is asked of the quotient alone is kept, and so refused.
    if !of_network.conditions.starts_with(&own.conditions) {
        reading.conditions.clone_from(&own.conditions);
    }
    if !of_network.drop_nodes.starts_with(&own.drop_nodes) {
        reading.drop_nodes.clone_from(&own.drop_nodes);
    }
    reading
}

fn of_quotient(
    input: QuotientInput,
    reading: &Reading,
    coloring: &Coloring,
    run: &mut Run,
) -> Result<(Compared, Reduced)> {
    if coloring.has_start()
        || coloring.sources != SourceRule::Merged
        || coloring.direction != Direction::In
    {
        return Err(Error::refused(
            "`start`, `sources` and `direction` need two networks: a quotient has only the inputs of its clusters",
        ));
    }
    let loaded = run.quotient(input, reading)?;
    let quotient = &loaded.quotient;
    if quotient.is_weighted() && !reading.weighted {
        run.warn("only the counts are compared; `weighted` compares the quotient's total weights");
    }
    let mut rules = Refinement::default();
    rules.depth = coloring.depth;
    rules.laplacian = coloring.laplacian;
    let compared = Compared {
        clusters: quotient.cluster_count(),
        names: quotient.names().map(Vec::from),
        sizes: loaded.sizes,
        read: None,
        network: None,
    };
    Ok((compared, Reduced::of_quotient(quotient, &rules, tolerance(reading))))
}

fn tolerance(reading: &Reading) -> Option<f64> {
    reading.weighted.then(|| reading.tolerance.unwrap_or(Reduced::USUAL_TOLERANCE))
}
