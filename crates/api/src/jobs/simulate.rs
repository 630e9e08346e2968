use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use fiberlift_core::{Graph, Network, Partition};
use fiberlift_dynamics::{Model, SimulateOptions, Simulation};
use fiberlift_io::{Feed, Loader, ReadSummary, Reading, Writing, counted, quote};
use serde::Serialize;

use super::states::States;
use crate::context::Run;
use crate::description::of_synchrony;
use crate::names::{Names, from_one};
use crate::options::{Job, Opt};
use crate::plots::Shown;
use crate::request::model::numbers;
use crate::request::outputs::{Holds, tables_and_plots};
use crate::request::samples::seed_or_fresh;
use crate::request::system::Prepared;
use crate::writer::{Content, Writer};
use crate::{Context, Dynamics, Error, NetworkInput, Notice, Outputs, Result, System};

/// A network of up to so many nodes is looked at so often, which makes smooth plots.
const SMALL_NETWORK: u64 = 1000;
const FINE_SNAPSHOTS: f64 = 4000.0;
const USUAL_TIME: f64 = 1000.0;

/// Where a simulation starts.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Initial {
    /// Each cluster at a random state, and its members a little off it.
    #[default]
    Near,
    /// Each node at a random state of its own.
    Random,
    /// A table with the column `node` and one for each variable.
    Table(PathBuf),
    /// States that are at hand.
    States {
        /// The number of values of each node.
        variables: usize,
        /// The values, node after node.
        values: Vec<f64>,
    },
}

impl From<&Path> for Initial {
    /// `near`, `random`, or the path of a table.
    fn from(word: &Path) -> Self {
        match word.to_str() {
            Some("near") => Self::Near,
            Some("random") => Self::Random,
            _ => Self::Table(word.into()),
        }
    }
}

/// A request for [`simulate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulate {
    /// The network, or the quotient of which an expansion is drawn.
    pub system: System,
    /// The model.
    pub dynamics: Dynamics,
    /// Where to start.
    pub initial: Initial,
    /// The time between two states that are written.
    pub every: Option<f64>,
    /// Also returns those states, so that memory grows with time.
    pub keep_states: bool,
    /// Where to write the table of states, or its plot.
    pub output: Outputs,
    /// Where to write the network with the clusters that really formed.
    pub colored: Vec<PathBuf>,
}

impl Simulate {
    /// A run from near synchrony, with nothing written.
    pub fn new(system: System, dynamics: Dynamics) -> Self {
        Self {
            system,
            dynamics,
            initial: Initial::Near,
            every: None,
            keep_states: false,
            output: Outputs::default(),
            colored: Vec::new(),
        }
    }
}

/// What [`simulate`] found in the last tenth of its time.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct SimulateReport {
    /// The number of nodes.
    pub nodes: u64,
    /// The number of edges.
    pub edges: u64,
    /// Whether they have a direction.
    pub directed: bool,
    /// The names of the clusters, if a quotient gives any.
    pub names: Option<Vec<String>>,
    /// The variables of a node.
    pub variables: Vec<String>,
    /// Whether each cluster held.
    pub clusters: Vec<ClusterHeld>,
    /// The number of clusters that really formed; none if the run ended early.
    pub found_clusters: Option<usize>,
    /// The time that was reached.
    pub time: f64,
    /// The steps that were taken.
    pub steps: u64,
    /// The seed.
    pub seed: u64,
    /// Why the run ended early, or cannot be trusted.
    pub trouble: Option<String>,
    /// What the file of a network was taken for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read: Option<ReadSummary>,
    /// The network, with the clusters that were watched.
    #[serde(skip)]
    pub network: Arc<dyn Network + Send>,
    /// The cluster that each node was found in; empty if the run ended early.
    #[serde(skip)]
    pub found: Vec<u32>,
    /// With [`Simulate::keep_states`], the times of the states.
    #[serde(skip)]
    pub times: Vec<f64>,
    /// The states by time, then by node, then by variable.
    #[serde(skip)]
    pub states: Vec<f64>,
    /// The files that were written.
    #[serde(skip)]
    pub written: Vec<PathBuf>,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// Whether one cluster held.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClusterHeld {
    /// The cluster, from 0. Serialised, it counts from 1.
    #[serde(serialize_with = "from_one")]
    pub cluster: usize,
    /// Its nodes.
    pub size: u64,
    /// The largest difference between two of them in any variable; none if the run ended early.
    pub spread: Option<f64>,
    /// Whether they differ by less than 1e-5 of each variable's size.
    pub synchronized: bool,
    /// Whether they differ by more, but by less than 1%, so that a longer run may tell otherwise.
    pub unclear: bool,
}

/// Integrates a model on a whole network, and says which clusters held and which formed.
pub fn simulate(request: Simulate, context: &Context) -> Result<SimulateReport> {
    Run::perform(context, |run| work(request, run))
}

fn work(request: Simulate, mut run: Run) -> Result<SimulateReport> {
    let Simulate { mut system, dynamics, initial, every, keep_states, output, colored } = request;
    let given = system.given(Job::Simulate).outputs(&output);
    run.validate(given.with(Opt::Colored, !colored.is_empty()))?;
    let mut model = dynamics.load(&mut run)?;
    let mut options = SimulateOptions::default();
    options.time = dynamics.time;
    options.step = dynamics.step;
    options.every = every;
    options.seed = seed_or_fresh(dynamics.seed)?;
    options.threads = run.context.threads;
    options.snapshot_count(&model)?;
    let groups =
        [(&output.in_files("states")[..], Holds::TableOrPlot), (&colored[..], Holds::Network)];
    let ([outputs, of_network], mut writing) =
        output.prepare(&mut run, groups, Writing::default())?;
    let (of_table, of_plot) = tables_and_plots(outputs);
    writing.seed = Some(options.seed);
    if !of_table.is_empty() || matches!(initial, Initial::Table(_)) {
        require_free_names(&model)?;
    }

    system.reading.attributes |= !of_network.is_empty() || output.keep_ids;
    let mut prepared = system.prepare(&mut run, &dynamics, &mut model)?;
    let network = prepared.network(&run, options.seed)?;
    let nodes = network.node_count();
    if every.is_none() && nodes <= SMALL_NETWORK {
        options.every = fine_interval(&model, &options);
    }
    let values = nodes.saturating_mul(model.variables().len() as u64);
    let kept =
        if keep_states { values.saturating_mul(8 * options.snapshot_count(&model)?) } else { 0 };
    run.require_memory(
        if keep_states { "the simulation, with `keep_states`," } else { "the simulation" },
        options.bytes_needed(&*network, &model).saturating_add(kept),
    )?;
    options.initial = match initial {
        Initial::Near => fiberlift_dynamics::Initial::Near,
        Initial::Random => fiberlift_dynamics::Initial::Random,
        Initial::States { variables, .. } if variables != model.variables().len() => {
            return Err(Error::refused(format!(
                "`initial` has {} for each node, but the model has {}",
                counted(variables as u64, "value"),
                counted(model.variables().len() as u64, "variable")
            )));
        }
        Initial::States { values, .. } => fiberlift_dynamics::Initial::Given(values),
        Initial::Table(path) => {
            let names = Names::of(&*network, output.keep_ids);
            let states = read_states(&mut run, &path, &names, nodes, &model)?;
            prepared.files.push(path);
            fiberlift_dynamics::Initial::Given(states)
        }
    };

    let names = prepared.names();
    let shown =
        (!of_plot.is_empty()).then(|| Shown::new(&*network, network.sizes(), names.as_deref()));
    let states = States {
        system: &prepared.system(&mut run, &*network, &model)?,
        network: &*network,
        model: &model,
        options: &options,
        control: &run.context.control,
        shown: shown.as_ref(),
        keeps_ids: output.keep_ids,
        keeps_states: keep_states,
        outcome: OnceLock::new(),
    };
    let mut writer = Writer::new(&run, &prepared.files, 1);
    let mut written = writer.write(&mut run, Content::Table(&states), &of_table, &writing);
    if of_plot.is_empty() && of_network.is_empty() {
        written = written.and_then(|()| writer.stop_at_closed_pipe(&run));
    }
    let outcome = states.finish(written)?;
    let simulation = outcome.simulation;
    if let Some(trouble) = simulation.trouble {
        run.warn(format!("by the time {:.4}, {trouble}", simulation.time));
    }
    if let Some(shown) = &shown {
        let caption =
            format!("{} on {}, seed {}", dynamics.name(), counted(nodes, "node"), options.seed);
        writer.write(
            &mut run,
            Content::Plot(&shown.plot(outcome.panels, &caption)),
            &of_plot,
            &writing,
        )?;
    }
    if !of_network.is_empty() && simulation.found_clusters.is_empty() {
        run.warn("the run ended early, so no clusters formed, and `colored` is not written");
    } else if !of_network.is_empty() {
        let found = with_found_clusters(&prepared, &*network, &simulation)?
            .described(of_synchrony(&*network, &dynamics.name()));
        // No seed alone gives these clusters, so the parts of a dataset are named by their content.
        writing.seed = None;
        writer.write(&mut run, Content::Network(&found), &of_network, &writing)?;
    }

    let held = simulation.clusters.iter().enumerate().map(|(cluster, own)| ClusterHeld {
        cluster,
        size: own.size,
        spread: own.spread,
        synchronized: own.synchronized,
        unclear: own.is_unclear,
    });
    Ok(SimulateReport {
        nodes,
        edges: network.edge_count(),
        directed: network.is_directed(),
        names,
        variables: model.variables().into(),
        clusters: held.collect(),
        found_clusters: (!simulation.found_clusters.is_empty()).then_some(simulation.found_count),
        time: simulation.time,
        steps: simulation.steps,
        seed: options.seed,
        trouble: simulation.trouble.map(|trouble| trouble.to_string()),
        read: prepared.read,
        network,
        found: simulation.found_clusters,
        times: outcome.times,
        states: outcome.states,
        written: writer.commit(&run)?,
        notices: run.notices,
    })
}

fn fine_interval(model: &Model, options: &SimulateOptions) -> Option<f64> {
    let interval = options.time.unwrap_or(USUAL_TIME) / FINE_SNAPSHOTS;
    let step = options.step.or(model.is_discrete().then_some(1.0));
    Some(step.map_or(interval, |step| step * (interval / step).ceil()))
}

fn require_free_names(model: &Model) -> Result<()> {
    let is_taken =
        |name: &&String| ["time", "node"].iter().any(|own| own.eq_ignore_ascii_case(name));
    match model.variables().iter().find(is_taken) {
        Some(name) => Err(Error::refused(format!(
            "a table of states has its own column {}, so give that variable another name",
            quote(name)
        ))),
        None => Ok(()),
    }
}

fn with_found_clusters(
    prepared: &Prepared,
    network: &dyn Network,
    found: &Simulation,
) -> Result<Partition> {
    let graph = match prepared.colored() {
        Some(colored) => colored.graph().clone(),
        None => Graph::from_network(network)?,
    };
    Ok(Partition::from_parts(graph, found.found_clusters.clone(), None)?)
}

/// Lets the readers of node tables read a table of states.
#[derive(Debug)]
struct NoEdges;

impl Feed for NoEdges {
    fn name(&self) -> &str {
        "`initial`"
    }

    fn feed(&self, _: &mut Loader) -> fiberlift_io::Result<()> {
        Ok(())
    }
}

fn read_states(
    run: &mut Run,
    path: &Path,
    names: &Names,
    nodes: u64,
    model: &Model,
) -> Result<Vec<f64>> {
    if !path.exists() && path.extension().is_none() && path != Path::new("-") {
        let word = quote(&path.to_string_lossy());
        return Err(Error::refused(format!(
            "`initial` takes near, random or a table, and there is no file {word}"
        )));
    }
    let mut reading = Reading::default();
    reading.node_table = Some(path.into());
    reading.attributes = true;
    let table = run.network(NetworkInput::Feed(Arc::new(NoEdges)), &reading)?.graph;
    let in_file =
        |cause: String| Error::from(fiberlift_io::Error::invalid(cause).at(path.display()));
    let columns = model.variables().iter().map(|name| numbers(&table, name));
    let columns =
        columns.collect::<Result<Vec<_>>>().map_err(|error| in_file(error.to_string()))?;

    let mut rows: HashMap<_, _> =
        (0..table.node_count()).map(|row| (table.name(row), row as usize)).collect();
    let mut states = Vec::new();
    for name in (0..nodes).map(|node| names.get(node)) {
        let missing = || in_file(format!("there is no row for the node {}", quote(&name)));
        let row = rows.remove(&*name).ok_or_else(missing)?;
        states.extend(columns.iter().map(|column| column[row]));
    }
    match rows.into_iter().min_by_key(|(_, row)| *row) {
        Some((name, _)) => Err(in_file(format!("the network has no node {}", quote(&name)))),
        None => Ok(states),
    }
}
