mod dataset;
mod faults;
mod names;
mod rows;

use std::collections::HashMap;
use std::path::Path;

use fiberlift_core::{Claim, Graph, Network, Partition, Quotient, Refinement, SourceRule, Verdict};
use fiberlift_io::{LoadedNetwork, LoadedQuotient, Part, ReadSummary, Reading, quote};
use serde::Serialize;

use self::dataset::Dataset;
use crate::context::Run;
use crate::memory::costs;
use crate::options::{Given, Job, Opt};
use crate::{Coloring, Context, Error, Kind, NetworkInput, Notice, QuotientInput, Result, Sizes};

/// A request for [`verify`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verify {
    /// The network.
    pub network: NetworkInput,
    /// How to read it.
    pub reading: Reading,
    /// The quotient.
    pub quotient: QuotientInput,
    /// How to read that.
    pub quotient_reading: Reading,
    /// The sizes that its clusters should have.
    pub sizes: Sizes,
    /// The sizes that the network's clusters are known to have. They are meant where neither
    /// `sizes` nor the quotient says anything of sizes.
    pub own_sizes: Option<Vec<u64>>,
    /// The kind of network that it should be. One whose file says so is undirected anyway.
    pub kind: Kind,
    /// Allows loops and repeated edges, which then count as inputs.
    pub multigraph: bool,
    /// Claims nothing of the edges inside a cluster.
    pub laplacian: bool,
    /// Attributes of the nodes that the quotient's colouring started from, to find its clusters by.
    pub start: Vec<String>,
    /// Checks only this share of the parts of a dataset that records what it holds.
    pub part: Option<Part>,
}

impl Verify {
    /// The claim that the network is a simple expansion of the quotient.
    pub fn new(network: impl Into<NetworkInput>, quotient: impl Into<QuotientInput>) -> Self {
        Self {
            network: network.into(),
            reading: Reading::default(),
            quotient: quotient.into(),
            quotient_reading: Reading::default(),
            sizes: Sizes::default(),
            own_sizes: None,
            kind: Kind::default(),
            multigraph: false,
            laplacian: false,
            start: Vec::new(),
            part: None,
        }
    }
}

/// Whether a claim holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Answer {
    /// It does.
    Yes,
    /// It does not.
    No,
    /// Nothing was found against it, but it is not proved.
    Open,
}

/// What [`verify`] found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct VerifyReport {
    /// Whether the verdict is yes.
    pub valid: bool,
    /// The verdict.
    pub verdict: Answer,
    /// The number of nodes.
    pub nodes: u64,
    /// The number of edges.
    pub edges: u64,
    /// The name of a node at fault.
    pub node: Option<String>,
    /// Its number.
    #[serde(skip)]
    pub node_number: Option<u64>,
    /// Why the verdict is not yes.
    pub reason: Option<String>,
    /// Whether the network's edges have a direction.
    pub directed: bool,
    /// What its file was taken for.
    pub read: ReadSummary,
    /// Whether the rows were checked against the dataset's record as they were read. `nodes` and
    /// `edges` then count the rows that were checked.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub streamed: bool,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// Says whether a network is an expansion of a quotient.
pub fn verify(request: Verify, context: &Context) -> Result<VerifyReport> {
    Run::perform(context, |run| work(request, run))
}

fn work(mut request: Verify, mut run: Run) -> Result<VerifyReport> {
    let given = Given::to(Job::Verify)
        .network_reading(&request.reading)
        .quotient_reading(&request.quotient_reading)
        .sizes(&request.sizes)
        .kind(request.kind)
        .with(Opt::Part, request.part.is_some())
        .with(Opt::Multigraph, request.multigraph)
        .with(Opt::Laplacian, request.laplacian)
        .with(Opt::Start, !request.start.is_empty());
    run.validate(given)?;
    if let (NetworkInput::Path(network), QuotientInput::Path(quotient)) =
        (&request.network, &request.quotient)
        && [network, quotient] == [Path::new("-"); 2]
    {
        return Err(Error::refused(
            "only one of the network and the quotient can come from standard input",
        ));
    }
    request.quotient_reading.weighted |= request.reading.weighted;
    let dataset = Dataset::of(&request, &mut run)?;
    let loaded = match &dataset {
        Some(dataset) if matches!(request.quotient, QuotientInput::Recorded) => {
            dataset.complete(&mut request, &mut run)
        }
        _ => run.quotient(request.quotient.clone(), &request.quotient_reading)?,
    };
    if let Some(dataset) = dataset
        && let Some(report) = dataset.verify(&request, &loaded, &mut run)?
    {
        return Ok(VerifyReport { notices: run.notices, ..report });
    }
    verify_in_memory(request, &loaded, run)
}

fn verify_in_memory(
    mut request: Verify,
    loaded: &LoadedQuotient,
    mut run: Run,
) -> Result<VerifyReport> {
    request.reading.undirected |= request.kind.undirected;
    let coloring =
        Coloring { also_start: request.start, laplacian: request.laplacian, ..Coloring::default() };
    request.reading.attributes |= coloring.has_start();
    let network = run.network(request.network, &request.reading)?;
    let rules = run.rules(&network, &request.reading, &coloring)?;
    let (graph, quotient) = (&network.graph, &loaded.quotient);
    let kind = Kind { undirected: !graph.is_directed(), ..request.kind };
    kind.compare_direction(quotient, &mut run);
    if quotient.is_weighted() && !graph.is_weighted() && graph.edge_count() > 0 {
        run.note("only the counts are compared; `weighted` compares the quotient's total weights");
    }

    if !request.sizes.are_given(loaded) {
        request.sizes.given =
            request.own_sizes.filter(|sizes| sizes.len() == quotient.cluster_count());
    }
    run.require_memory("verifying", costs::verifying(graph, &rules))?;

    let verdict = match request.sizes.choose(loaded, kind) {
        Err(error @ fiberlift_core::Error::Infeasible(_)) => {
            Verdict::No { node: None, reason: error.to_string() }
        }
        chosen => {
            let sizes = chosen?.sizes;
            if !request.sizes.are_given(loaded) && sizes.iter().sum::<u64>() != graph.node_count() {
                run.note("no sizes are given, so the minimal ones are meant; `sizes` gives others");
            }
            let mut claim = Claim::new(quotient, &sizes);
            claim = kind.connected.map_or(claim, |connectivity| claim.connected(connectivity));
            claim = if kind.orbits { claim.orbits() } else { claim };
            claim = if request.multigraph { claim.multigraph() } else { claim };
            claim = if request.laplacian { claim.laplacian() } else { claim };
            decide(&mut run, claim, (&coloring, rules), &network, quotient, &sizes)?
        }
    };
    let (verdict, node, reason) = answer_of(verdict);
    if verdict == Answer::No && !request.multigraph && !graph.is_weighted() && !graph.is_simple() {
        run.note("an expansion has no loops or repeated edges; `multigraph` allows them");
    }
    let (nodes, edges) = (graph.node_count(), graph.edge_count());
    Ok(VerifyReport {
        valid: verdict == Answer::Yes,
        verdict,
        nodes,
        edges,
        node: node.map(|node| graph.name(node).into()),
        node_number: node,
        reason,
        directed: graph.is_directed(),
        read: network.read,
        streamed: false,
        notices: run.notices,
    })
}

/// The answer, any node at fault, and the reason.
fn answer_of(verdict: Verdict) -> (Answer, Option<u64>, Option<String>) {
    match verdict {
        Verdict::Yes => (Answer::Yes, None, None),
        Verdict::No { node, reason } => (Answer::No, node, Some(reason)),
        Verdict::Open(reason) => (Answer::Open, None, Some(reason)),
    }
}

/// The claim holds if it does for any clusters. The file's come first, and explain a failure.
fn decide(
    run: &mut Run,
    claim: Claim,
    (coloring, mut rules): (&Coloring, Refinement),
    network: &LoadedNetwork,
    quotient: &Quotient,
    sizes: &[u64],
) -> Result<Verdict> {
    let graph = &network.graph;
    let of_file = match claimed_clusters(run, network, quotient) {
        Some(Ok(clusters)) => Some(claim.with_clusters(&clusters).verify(graph)?),
        other => other.and_then(|matched| matched.err()),
    };
    if of_file == Some(Verdict::Yes) {
        return Ok(Verdict::Yes);
    }
    let mut of_any = claim.verify(graph)?;
    if matches!(of_any, Verdict::Open(_)) {
        for sources in [SourceRule::Merged, SourceRule::Distinct, SourceRule::Autonomous] {
            rules.sources = sources;
            if holds_for_own_clusters(claim, graph, (coloring, &rules), sizes, run.context.threads)?
            {
                of_any = Verdict::Yes;
                break;
            }
        }
    }
    Ok(match (of_file, of_any) {
        (Some(Verdict::No { reason, .. }), Verdict::Yes) => {
            run.warn(format!("the file's clusters are not the quotient's, so they are not used; by them, {reason}"));
            Verdict::Yes
        }
        (of_file, of_any) => of_file.unwrap_or(of_any),
    })
}

/// Whether the claim holds for the graph's own clusters under these rules, numbered by their first
/// nodes or else canonically.
fn holds_for_own_clusters(
    claim: Claim,
    graph: &Graph,
    (coloring, rules): (&Coloring, &Refinement),
    sizes: &[u64],
    threads: usize,
) -> Result<bool> {
    let colored = graph.clone().partition(rules, threads).ok();
    let Some(colored) = colored.filter(|colored| colored.sizes().len() == sizes.len()) else {
        return Ok(false);
    };
    let holds = |colored: &Partition| -> Result<bool> {
        if colored.sizes() != sizes {
            return Ok(false);
        }
        let cluster = |node| colored.member(node).cluster as u32;
        let clusters: Vec<u32> = (0..graph.node_count()).map(cluster).collect();
        Ok(claim.with_clusters(&clusters).verify(graph)? == Verdict::Yes)
    };
    if holds(&colored)? {
        return Ok(true);
    }
    let canonical = coloring.reduce(&colored, rules).canonical(threads);
    canonical.map_or(Ok(false), |canonical| holds(&canonical.apply(colored)))
}

/// The quotient's cluster for each node, as the file names or numbers them, unless it names none of them.
fn claimed_clusters(
    run: &mut Run,
    network: &LoadedNetwork,
    quotient: &Quotient,
) -> Option<Result<Vec<u32>, Verdict>> {
    let clusters = network.clusters.as_ref()?;
    let known: HashMap<_, u32> = (0..quotient.cluster_count())
        .map(|cluster| (quotient.name(cluster), cluster as u32))
        .collect();
    let by_name: Vec<Option<u32>> =
        clusters.names.iter().map(|name| known.get(name.as_str()).copied()).collect();
    // Python and its libraries number clusters from 0.
    let place = |name: &String| name.parse().ok().filter(|&place| (place as usize) < known.len());
    let by_place: Vec<Option<u32>> = clusters.names.iter().map(place).collect();
    let unmatched =
        |matched: &[Option<u32>]| matched.iter().filter(|found| found.is_none()).count();
    let has_zero = by_place.contains(&Some(0));
    let matched =
        if has_zero && unmatched(&by_place) < unmatched(&by_name) { by_place } else { by_name };
    if matched.iter().all(Option::is_none) {
        run.note("the file's clusters have other names than the quotient's, so they are not used");
        return None;
    }
    let of_node = clusters.of_node.iter().zip(0..).map(|(&cluster, node)| {
        matched[cluster as usize].ok_or_else(|| {
            let (name, cluster) =
                (network.graph.name(node), quote(&clusters.names[cluster as usize]));
            let reason =
                format!("node {name} is in cluster {cluster}, which the quotient does not have");
            Verdict::No { node: Some(node), reason }
        })
    });
    Some(of_node.collect())
}
