use std::path::PathBuf;
use std::sync::Arc;

use fiberlift_core::{Excerpt, Fiber, Network, Partition};
use fiberlift_io::{ReadSummary, Reading, RecordColumn, Values, Writing, counted, quote};
use serde::Serialize;

use super::null::{Null, NullModel};
use crate::context::Run;
use crate::memory::costs;
use crate::names::from_one;
use crate::options::{Given, Job, Opt};
use crate::request::outputs::{Holds, tables_and_plots};
use crate::request::samples::require_samples;
use crate::writer::{Content, Writer};
use crate::{Coloring, Context, Error, NetworkInput, Notice, Outputs, Result};

/// A request for [`fibers`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fibers {
    /// The network.
    pub network: NetworkInput,
    /// How to read it.
    pub reading: Reading,
    /// How to colour it.
    pub coloring: Coloring,
    /// Lists only the fiber of this node, by its label or its id. A format of networks or a picture
    /// then gets that fiber with its regulators.
    pub of: Option<String>,
    /// Compares the fibers with those of so many rewirings that keep the degrees.
    pub null: Option<u64>,
    /// The seed of those. Without one, a fresh one is taken.
    pub seed: Option<u64>,
    /// Where to write the table of fibers; CSV unless a format is named.
    pub output: Outputs,
}

impl Fibers {
    /// The fibers of the paper's colouring, with nothing written.
    pub fn new(network: impl Into<NetworkInput>) -> Self {
        Self {
            network: network.into(),
            reading: Reading::default(),
            coloring: Coloring::default(),
            of: None,
            null: None,
            seed: None,
            output: Outputs::default(),
        }
    }
}

/// What [`fibers`] found.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct FibersReport {
    /// The number of nodes.
    pub nodes: u64,
    /// The number of edges.
    pub edges: u64,
    /// Whether they have a direction.
    pub directed: bool,
    /// The number of clusters, single nodes included.
    pub clusters: u64,
    /// Whether the clusters are balanced for inputs.
    pub balanced: bool,
    /// The clusters of more than one node, largest first; with `of`, that node's cluster alone.
    pub fibers: Vec<NamedFiber>,
    /// How they compare with chance, if that was asked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub null: Option<Null>,
    /// What the file was taken for.
    pub read: ReadSummary,
    /// The network with its clusters.
    #[serde(skip)]
    pub network: Arc<Partition>,
    /// The files that were written.
    #[serde(skip)]
    pub written: Vec<PathBuf>,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// A [`Fiber`] with the names of its nodes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NamedFiber {
    /// Its cluster, from 0. Serialised, it counts from 1 as files do.
    #[serde(serialize_with = "from_one")]
    pub cluster: usize,
    /// The number of its members.
    pub size: u64,
    /// Their names.
    pub members: Vec<String>,
    /// The names of the nodes of other clusters that send to it.
    pub regulators: Vec<String>,
    /// The branching of its input tree, if the clusters have a quotient.
    pub n: Option<f64>,
    /// The number of other clusters that send to it, if they have.
    pub l: Option<usize>,
    /// The numbers of the members.
    #[serde(skip)]
    pub member_nodes: Vec<u32>,
    /// The numbers of the regulators.
    #[serde(skip)]
    pub regulator_nodes: Vec<u32>,
}

/// Lists the clusters of more than one node with their building blocks, and compares them with chance.
pub fn fibers(request: Fibers, context: &Context) -> Result<FibersReport> {
    Run::perform(context, |run| work(request, run))
}

fn work(request: Fibers, mut run: Run) -> Result<FibersReport> {
    let output = &request.output;
    let coloring = &request.coloring;
    let given = Given::to(Job::Fibers)
        .network_reading(&request.reading)
        .coloring(coloring)
        .outputs(output)
        .with(Opt::Null, request.null.is_some())
        .with(Opt::Seed, request.seed.is_some());
    run.validate(given)?;
    request.null.map(require_samples).transpose()?;
    let groups = [(&output.in_files("fibers")[..], Holds::Network)];
    let ([outputs], mut writing) = output.prepare(&mut run, groups, Writing::default())?;
    let (outputs, drawings) = tables_and_plots(outputs);
    if let Some(drawing) = drawings.first().filter(|_| request.of.is_none()) {
        return Err(Error::refused(format!(
            "`output` needs a format of tables, such as csv, but {} is none; `of` draws one fiber",
            drawing.format().name
        )));
    }

    let reading = request.reading.clone();
    let (loaded, rules) =
        run.network_to_color(request.network, reading, coloring, request.null.is_some())?;
    let chosen = request.of.as_ref().map(|name| loaded.find_as_read(name, &request.reading));
    let (chosen, note) = chosen.transpose().map_err(|error| error.at("`of`"))?.unzip();
    note.flatten().into_iter().for_each(|note| run.note(note));
    let network = run.color(loaded.graph, coloring, &rules)?;
    if !network.has_quotient() {
        run.note(
            "these clusters are not balanced for inputs, so they have no quotient, and no n or l",
        );
    } else if !network.is_balanced() && coloring.laplacian {
        run.note("these clusters are balanced only between each other, so they have no n or l");
    } else if !network.is_balanced() {
        run.note("the clusters and their quotient are estimates, and so are n and l");
    }
    let graph = network.graph();
    let needed = costs::quotient(graph, network.sizes().len()) + costs::fibers(graph);
    run.require_memory("listing the fibers", needed)?;
    let is_all_needed = chosen.is_none() || request.null.is_some();
    let mut found = if is_all_needed { network.fibers(&run.context.control)? } else { Vec::new() };
    let null = match request.null {
        Some(samples) => {
            let model = NullModel { coloring, rules: &rules, samples, seed: request.seed };
            Some(model.compare(&mut run, graph, &found)?)
        }
        None => None,
    };
    let mut excerpt = None;
    if let Some(node) = chosen {
        let fiber = network.fiber_of(node, &run.context.control)?;
        if fiber.members.len() == 1 {
            run.note(format!("{} is alone in its cluster", quote(&graph.name(node))));
        }
        writing.caption = Some(caption(&graph.name(node), &fiber));
        excerpt = (!drawings.is_empty()).then(|| Excerpt::new(&network, &fiber));
        found = vec![fiber];
    }
    if coloring.laplacian && !network.is_balanced() {
        found.iter_mut().for_each(|fiber| fiber.block = None);
    }

    let listed: usize =
        found.iter().map(|fiber| fiber.members.len() + fiber.regulators.len()).sum();
    run.require_memory("naming the fibers", costs::naming(graph, found.len(), listed))?;
    let names = |nodes: &[u32]| {
        nodes.iter().map(|&node| network.graph().name(node.into()).into()).collect()
    };
    let named = |fiber: Fiber| NamedFiber {
        cluster: fiber.cluster,
        size: fiber.members.len() as u64,
        members: names(&fiber.members),
        regulators: names(&fiber.regulators),
        n: fiber.block.map(|block| block.n),
        l: fiber.block.map(|block| block.l),
        member_nodes: fiber.members,
        regulator_nodes: fiber.regulators,
    };
    let fibers: Vec<NamedFiber> = found.into_iter().map(named).collect();
    let table = if outputs.is_empty() { Vec::new() } else { table(&fibers) };
    let mut contents = vec![(Content::Table(&table), &outputs[..])];
    contents.extend(excerpt.as_ref().map(|excerpt| (Content::Network(excerpt), &drawings[..])));
    let written = Writer::deliver(&mut run, &loaded.files, contents, &writing)?;
    Ok(FibersReport {
        nodes: network.node_count(),
        edges: network.edge_count(),
        directed: network.is_directed(),
        clusters: network.sizes().len() as u64,
        balanced: network.is_balanced(),
        fibers,
        null,
        read: loaded.read,
        network: Arc::new(network),
        written,
        notices: run.notices,
    })
}

fn caption(name: &str, fiber: &Fiber) -> String {
    let members = counted(fiber.members.len() as u64, "member");
    let regulators = counted(fiber.regulators.len() as u64, "regulator");
    format!("The fiber of {name}: {members} and {regulators}")
}

fn table(fibers: &[NamedFiber]) -> Vec<RecordColumn> {
    let integers = |cell: fn(&NamedFiber) -> Option<usize>| {
        Values::Integer(fibers.iter().map(|fiber| Some(cell(fiber)? as i64)).collect())
    };
    let names = |list: fn(&NamedFiber) -> &[String]| {
        let cell = |fiber| Some(joined(list(fiber))).filter(|cell| !cell.is_empty());
        Values::Text(fibers.iter().map(cell).collect())
    };
    vec![
        RecordColumn::new("cluster", integers(|fiber| Some(fiber.cluster + 1))),
        RecordColumn::new("size", integers(|fiber| Some(fiber.members.len()))),
        RecordColumn::new("members", names(|fiber| &fiber.members)),
        RecordColumn::new("regulators", names(|fiber| &fiber.regulators)),
        RecordColumn::new("n", Values::Real(fibers.iter().map(|fiber| fiber.n).collect())),
        RecordColumn::new("l", integers(|fiber| fiber.l)),
    ]
}

/// Names between semicolons, quoted as in CSV where they hold one.
fn joined(names: &[String]) -> String {
    let spelled = |name: &String| {
        if name.contains([';', '"']) {
            format!("\"{}\"", name.replace('"', "\"\""))
        } else {
            name.clone()
        }
    };
    names.iter().map(spelled).collect::<Vec<_>>().join(";")
}
