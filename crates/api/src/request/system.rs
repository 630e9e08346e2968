//! The network that a model runs on: one that is read and coloured, or an expansion.

use std::path::PathBuf;
use std::sync::Arc;

use fiberlift_core::{Network, Partition, Quotient, Split};
use fiberlift_dynamics::Model;
use fiberlift_io::{ReadSummary, Reading, counted, listed, quote};

use crate::context::Run;
use crate::options::{Given, Job, Opt};
use crate::plan::{Drawn, Plan};
use crate::{
    Coloring, Dynamics, Error, Kind, NetworkInput, OutDegrees, QuotientInput, Result, Sizes,
};

/// What a [`System`] starts from.
#[derive(Clone, Debug)]
pub enum SystemInput {
    /// A network, whose clusters are found.
    Network(NetworkInput),
    /// A quotient, of which expansions are drawn.
    Quotient(QuotientInput),
}

/// The network of a job on dynamics. The options are those of `quotient`, or else of `expand`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct System {
    /// The network or the quotient.
    pub input: SystemInput,
    /// How to read it.
    pub reading: Reading,
    /// How to colour a network.
    pub coloring: Coloring,
    /// The sizes of an expansion.
    pub sizes: Sizes,
    /// Its kind. A network is read as undirected if this says so.
    pub kind: Kind,
    /// How many edges the members of its clusters send.
    pub out_degrees: OutDegrees,
    /// How its edges share each total weight.
    pub weights: Option<Split>,
    /// The chance that an edge of it is moved.
    pub noise: f64,
}

impl System {
    /// A network in the paper's colouring, or the plain expansions of a quotient.
    pub fn new(input: SystemInput) -> Self {
        Self {
            input,
            reading: Reading::default(),
            coloring: Coloring::default(),
            sizes: Sizes::default(),
            kind: Kind::default(),
            out_degrees: OutDegrees::Random,
            weights: None,
            noise: 0.0,
        }
    }

    pub(crate) fn given(&self, job: Job) -> Given {
        Given::to(job)
            .with(Opt::Quotient, matches!(self.input, SystemInput::Quotient(_)))
            .network_reading(&self.reading)
            .quotient_reading(&self.reading)
            .coloring(&self.coloring)
            .sizes(&self.sizes)
            .kind(self.kind)
            .drawing(self.out_degrees, self.weights, self.noise)
    }

    /// Reads the input, and gives the model the parameters that the nodes hold.
    pub(crate) fn prepare(
        self,
        run: &mut Run,
        dynamics: &Dynamics,
        model: &mut Model,
    ) -> Result<Prepared> {
        let Self { input, mut reading, mut coloring, sizes, mut kind, .. } = self;
        kind.undirected |= reading.undirected;
        let mut plan = Plan::new(kind, self.out_degrees, self.weights, self.noise)?;
        let mut files = Vec::from_iter(dynamics.file().map(PathBuf::from));
        let tolerance = reading.tolerance;
        let (source, read) = match input {
            SystemInput::Network(network) => {
                reading.undirected = kind.undirected;
                coloring.also_start.extend(dynamics.columns().map(|(_, column)| column.clone()));
                let (loaded, rules) = run.network_to_color(network, reading, &coloring, false)?;
                dynamics.set_columns(model, &loaded.graph)?;
                let network = run.color(loaded.graph, &coloring, &rules)?;
                let own = loaded.clusters.map_or(usize::MAX, |clusters| clusters.names.len());
                if own < network.sizes().len() && coloring == Coloring::default() {
                    run.note(format!(
                        "the file's {} are not balanced, so the {} that are found are used; `start` with their column and `depth=0` keeps the file's",
                        counted(own as u64, "cluster"),
                        network.sizes().len()
                    ));
                }
                files.extend(loaded.files);
                (Source::Colored(Arc::new(network)), Some(loaded.read))
            }
            SystemInput::Quotient(quotient) => {
                if let Some((name, _)) = dynamics.columns().next() {
                    return Err(Error::refused(format!(
                        "the nodes of an expansion have no attributes; give {} a value for each cluster",
                        quote(name)
                    )));
                }
                reading.undirected = false;
                let loaded = run.quotient(quotient, &reading)?;
                kind.compare_direction(&loaded.quotient, run);
                let sizes = sizes.choose(&loaded, kind)?.sizes;
                kind.require_feasible(&loaded.quotient, &sizes)?;
                plan.weigh_as(&loaded.quotient, &reading);
                files.extend(loaded.files);
                (Source::Expansions { quotient: loaded.quotient, sizes, kind, plan }, None)
            }
        };
        Ok(Prepared { source, read, files, tolerance })
    }
}

enum Source {
    Colored(Arc<Partition>),
    Expansions { quotient: Quotient, sizes: Vec<u64>, kind: Kind, plan: Plan },
}

/// A [`System`] whose input is read.
pub(crate) struct Prepared {
    source: Source,
    pub(crate) read: Option<ReadSummary>,
    pub(crate) files: Vec<PathBuf>,
    tolerance: Option<f64>,
}

impl Prepared {
    pub(crate) fn sizes(&self) -> &[u64] {
        match &self.source {
            Source::Colored(network) => network.sizes(),
            Source::Expansions { sizes, .. } => sizes,
        }
    }

    /// The network, if one was read.
    pub(crate) fn colored(&self) -> Option<Arc<Partition>> {
        let Source::Colored(network) = &self.source else { return None };
        Some(network.clone())
    }

    /// The nodes and edges, and whether those have a direction.
    pub(crate) fn extent(&self) -> Result<(u64, u64, bool)> {
        Ok(match &self.source {
            Source::Colored(network) => {
                (network.node_count(), network.edge_count(), network.is_directed())
            }
            Source::Expansions { quotient, sizes, kind, .. } => {
                let (nodes, edges) = quotient.totals(sizes, kind.mode())?;
                (nodes, edges, !kind.undirected)
            }
        })
    }

    /// The names of the clusters, where a quotient gives any.
    pub(crate) fn names(&self) -> Option<Vec<String>> {
        let Source::Expansions { quotient, .. } = &self.source else { return None };
        quotient.names().map(Vec::from)
    }

    /// Replaces huge sizes with smaller ones that have nearly the same exponents, and returns those.
    pub(crate) fn stand_in(&mut self, run: &mut Run) -> Result<Option<Vec<u64>>> {
        let Source::Expansions { quotient, sizes, kind, plan } = &mut self.source else {
            return Ok(None);
        };
        let Some(smaller) = fiberlift_dynamics::stand_in_sizes(quotient, sizes, kind.mode())?
        else {
            return Ok(None);
        };
        *sizes = kind.grow(quotient, &smaller)?.sizes;
        run.note(format!(
            "an estimate: a smaller expansion stands in, with the sizes {}",
            listed(sizes.iter())
        ));
        if !plan.mixes_alike_at_any_size() {
            run.warn("the exponents of such expansions can depend on their size, so the smaller one may mislead");
        }
        Ok(Some(sizes.clone()))
    }

    pub(crate) fn network(&self, run: &Run, seed: u64) -> Result<Drawn> {
        match &self.source {
            Source::Colored(network) => Ok(network.clone()),
            Source::Expansions { quotient, sizes, kind, plan } => {
                let (nodes, edges, _) = self.extent()?;
                plan.require_memory(run, quotient, nodes, edges)?;
                let drawn = plan.draw(quotient, sizes, seed, run.context);
                drawn.map_err(|error| kind.advise(error, quotient, sizes))
            }
        }
    }

    /// The network in the form that models run on.
    pub(crate) fn system(
        &self,
        run: &mut Run,
        network: &dyn Network,
        model: &Model,
    ) -> Result<fiberlift_dynamics::System> {
        let mut system = fiberlift_dynamics::System::new(network)?;
        if let Some(tolerance) = self.tolerance {
            system = system.with_tolerance(tolerance)?;
        }
        system.notes(model)?.into_iter().for_each(|note| run.note(note));
        Ok(system)
    }
}
