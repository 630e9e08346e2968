use std::path::PathBuf;

use fiberlift_core::{Connectivity, Invention, Quotient, QuotientGraph};
use fiberlift_io::Writing;
use serde::Serialize;

use crate::context::Run;
use crate::memory::costs;
use crate::options::{Given, Job};
use crate::request::outputs::Holds;
use crate::request::samples::seed_or_fresh;
use crate::writer::{Content, Writer};
use crate::{Context, Kind, Notice, Outputs, Result};

/// A request for [`invent`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Invent {
    /// The number of clusters.
    pub clusters: usize,
    /// About how many edges a node receives, in the mean.
    pub in_degree: f64,
    /// The quotient is that of undirected networks.
    pub undirected: bool,
    /// It has such an expansion.
    pub connected: Option<Connectivity>,
    /// The same seed gives the same quotient. Without one, a fresh one is taken.
    pub seed: Option<u64>,
    /// Where to write it; TOML unless a format is named.
    pub output: Outputs,
}

impl Invent {
    /// A directed quotient for a fresh seed, which is not written.
    pub fn new(clusters: usize, in_degree: f64) -> Self {
        let output = Outputs::default();
        Self { clusters, in_degree, undirected: false, connected: None, seed: None, output }
    }
}

/// What [`invent`] drew.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct InventReport {
    /// The quotient, whose clusters are the minimum balanced colouring.
    #[serde(skip)]
    pub quotient: Quotient,
    /// Sizes at which it has an expansion of the kind that was asked for. They are all equal.
    pub sizes: Vec<u64>,
    /// The nodes of that expansion.
    pub nodes: u64,
    /// Its edges.
    pub edges: u64,
    /// Its mean in-degree.
    pub in_degree: f64,
    /// The seed.
    pub seed: u64,
    /// The files that were written.
    pub written: Vec<PathBuf>,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// Draws a random quotient that is minimal.
pub fn invent(request: Invent, context: &Context) -> Result<InventReport> {
    Run::perform(context, |run| work(request, run))
}

fn work(request: Invent, mut run: Run) -> Result<InventReport> {
    let Invent { clusters, in_degree, undirected, connected, ref output, .. } = request;
    let kind = Kind { undirected, connected, orbits: false };
    run.validate(Given::to(Job::Invent).kind(kind).outputs(output))?;
    let groups = [(&output.paths[..], Holds::Quotient)];
    let ([outputs], mut writing) = output.prepare(&mut run, groups, Writing::default())?;
    let invention = Invention { clusters, in_degree, is_directed: !undirected, connected };
    let total = invention.total()?;
    run.require_memory("the quotient", costs::INVENTING.of(clusters as u64, total))?;

    let seed = seed_or_fresh(request.seed)?;
    let (quotient, size) = invention.draw(seed)?;
    let sizes = vec![size; clusters];
    let (nodes, edges) = quotient.totals(&sizes, kind.mode())?;
    writing.seed = Some(seed);
    let drawn = QuotientGraph::new(&quotient, &sizes)?;
    let contents = vec![(Content::Network(&drawn), &outputs[..])];
    let written = Writer::deliver(&mut run, &[], contents, &writing)?;
    let in_degree = total as f64 / clusters as f64;
    Ok(InventReport {
        quotient,
        sizes,
        nodes,
        edges,
        in_degree,
        seed,
        written,
        notices: run.notices,
    })
}
