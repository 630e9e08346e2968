use std::path::PathBuf;

use fiberlift_core::{
    Change, Error as ModelError, MadeMinimal, Mode, Quotient, QuotientGraph, Violation,
};
use fiberlift_io::{Reading, Writing};
use serde::Serialize;

use crate::context::Run;
use crate::error::explain;
use crate::options::{Given, Job};
use crate::request::outputs::Holds;
use crate::writer::{Content, Writer};
use crate::{Context, Kind, Notice, Outputs, QuotientInput, Result, Sizes};

/// A request for [`check`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// The quotient.
    pub quotient: QuotientInput,
    /// How to read it.
    pub reading: Reading,
    /// The sizes to judge.
    pub sizes: Sizes,
    /// The kind of network.
    pub kind: Kind,
    /// Where to write or draw the quotient with those sizes; TOML unless a format is named.
    pub output: Outputs,
}

impl Check {
    /// Judges the quotient's own sizes, or else the least, for directed expansions.
    pub fn new(quotient: impl Into<QuotientInput>) -> Self {
        Self {
            quotient: quotient.into(),
            reading: Reading::default(),
            sizes: Sizes::default(),
            kind: Kind::default(),
            output: Outputs::default(),
        }
    }
}

/// What [`check`] found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CheckReport {
    /// The number of clusters.
    pub clusters: usize,
    /// Whether an expansion exists.
    pub feasible: bool,
    /// The sizes; absent where none are given and none work.
    pub sizes: Option<Vec<u64>>,
    /// The least sizes that work, if any do.
    pub minimal_sizes: Option<Vec<u64>>,
    /// Whether those are proved least.
    pub minimal_sizes_proved: Option<bool>,
    /// The nodes of an expansion.
    pub nodes: Option<u64>,
    /// The edges of an expansion.
    pub edges: Option<u64>,
    /// The number of expansions in decimal; absent past 1,000 digits, and for other kinds than the default.
    pub expansions: Option<String>,
    /// Its logarithm.
    pub log10_expansions: Option<f64>,
    /// Whether the clusters are the minimum balanced colouring.
    pub minimal_coloring: bool,
    /// The groups of clusters that merge in that colouring.
    pub merged: Vec<Vec<String>>,
    /// The entries to set so that none merge; empty if none do, and absent if none were found.
    pub make_minimal: Option<Vec<Entry>>,
    /// Whether no fewer entries would do.
    pub make_minimal_proved: bool,
    /// Whether those changes keep the sizes feasible. If not, other sizes are.
    pub make_minimal_fits: bool,
    /// Why no expansion exists.
    pub violations: Vec<Obstacle>,
    /// The nearest larger sizes that work, where these do not.
    #[serde(skip)]
    pub grown: Option<Vec<u64>>,
    /// The quotient.
    #[serde(skip)]
    pub quotient: Quotient,
    /// The files that were written.
    #[serde(skip)]
    pub written: Vec<PathBuf>,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

impl CheckReport {
    /// The first few violations, each on a new line, and the sizes that would work.
    pub fn explanation(&self) -> String {
        explain(
            &Vec::from_iter(self.violations.iter().map(|obstacle| &obstacle.message)),
            self.grown.as_deref(),
        )
    }
}

/// An entry of a quotient, with its new value.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// The name of the sending cluster.
    pub from: String,
    /// The name of the receiving cluster.
    pub to: String,
    /// The new count.
    pub count: u64,
    /// The edge type, if it has one.
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    pub edge_type: Option<String>,
    /// With weights, the new total.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_weight: Option<f64>,
    /// The numbers of the sending and the receiving cluster.
    #[serde(skip)]
    pub clusters: [usize; 2],
}

/// One reason why no expansion exists.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Obstacle {
    /// The condition on the sizes; none if only connectivity fails.
    #[serde(flatten)]
    pub violation: Option<Violation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<&'static str>,
    /// The reason in words.
    pub message: String,
}

/// Says whether sizes work, what the least are, and how many expansions there are.
pub fn check(request: Check, context: &Context) -> Result<CheckReport> {
    Run::perform(context, |run| work(request, run))
}

fn work(request: Check, mut run: Run) -> Result<CheckReport> {
    let kind = request.kind;
    let mode = kind.mode();
    let given = Given::to(Job::Check).quotient_reading(&request.reading);
    let output = &request.output;
    run.validate(given.sizes(&request.sizes).kind(kind).outputs(output))?;
    let groups = [(&output.paths[..], Holds::Quotient)];
    let ([outputs], writing) = output.prepare(&mut run, groups, Writing::default())?;
    let loaded = run.quotient(request.quotient, &request.reading)?;
    let quotient = &loaded.quotient;
    kind.compare_direction(quotient, &mut run);
    let (sizes, violations) = match request.sizes.choose(&loaded, kind) {
        Ok(chosen) => (Some(chosen.sizes.clone()), quotient.violations(&chosen.sizes, mode)?),
        Err(ModelError::Infeasible(violations)) => (None, violations),
        Err(error) => return Err(error.into()),
    };
    let expandable = sizes.as_ref().filter(|_| violations.is_empty());
    let count = expandable
        .filter(|_| kind == Kind::default())
        .map(|sizes| quotient.count_expansions(sizes))
        .transpose()?;
    let obstacle = |violation: Violation| Obstacle {
        message: violation.to_string(),
        violation: Some(violation),
        kind: None,
    };
    let mut obstacles: Vec<Obstacle> = violations.into_iter().map(obstacle).collect();
    if let Some((sizes, connectivity)) = expandable.zip(kind.connected) {
        match quotient.require_connectable(sizes, connectivity, !kind.undirected) {
            Err(error @ ModelError::NotConnectable(_)) => obstacles.push(Obstacle {
                violation: None,
                kind: Some("not_connectable"),
                message: error.to_string(),
            }),
            other => other?,
        }
    }
    let totals = sizes.as_ref().map(|sizes| quotient.totals(sizes, mode)).transpose()?;
    let minimal = kind.grow(quotient, &vec![1; quotient.cluster_count()]).ok();
    let names = |group: Vec<usize>| {
        group.into_iter().map(|cluster| quotient.name(cluster).into()).collect()
    };
    let merged: Vec<Vec<String>> = quotient.merged_clusters().into_iter().map(names).collect();
    let grown = sizes
        .as_ref()
        .filter(|_| !obstacles.is_empty())
        .and_then(|sizes| kind.grow(quotient, sizes).ok());
    let (made, fits) = match merged[..] {
        [] => (None, obstacles.is_empty()),
        _ => make_minimal(quotient, expandable, request.sizes.are_given(&loaded), kind)?,
    };
    let entries = |made: &MadeMinimal| {
        made.changes.iter().map(|change| Entry::new(quotient, change)).collect()
    };
    let mut written = Vec::new();
    if !outputs.is_empty() {
        let sizes = sizes_to_write(&mut run, quotient, sizes.as_deref())?;
        // The file then warns whoever expands it as directed.
        let stated = kind.undirected.then(|| quotient.clone().stating_direction(Some(false)));
        let drawn = QuotientGraph::new(stated.as_ref().unwrap_or(quotient), &sizes)?;
        let contents = vec![(Content::Network(&drawn), &outputs[..])];
        written = Writer::deliver(&mut run, &loaded.files, contents, &writing)?;
    }
    Ok(CheckReport {
        written,
        make_minimal: made.as_ref().map(entries).or(merged.is_empty().then(Vec::new)),
        make_minimal_proved: made.map_or(merged.is_empty(), |made| made.proved_fewest),
        make_minimal_fits: fits,
        clusters: quotient.cluster_count(),
        feasible: obstacles.is_empty(),
        minimal_sizes_proved: minimal.as_ref().map(|least| least.proved_least),
        minimal_sizes: minimal.map(|least| least.sizes),
        nodes: totals.map(|(nodes, _)| nodes),
        edges: totals.map(|(_, edges)| edges),
        log10_expansions: count.as_ref().map(|count| count.log10),
        expansions: if expandable.is_some() {
            count.and_then(|count| count.exact)
        } else {
            Some("0".into())
        },
        minimal_coloring: merged.is_empty(),
        merged,
        violations: obstacles,
        grown: grown.map(|grown| grown.sizes),
        sizes,
        quotient: loaded.quotient,
        notices: run.notices,
    })
}

fn sizes_to_write(run: &mut Run, quotient: &Quotient, sizes: Option<&[u64]>) -> Result<Vec<u64>> {
    if let Some(sizes) = sizes {
        return Ok(sizes.to_vec());
    }
    run.note("no sizes work, so the quotient is written with the least for a directed network");
    Ok(quotient.minimal_sizes(Mode::Directed)?.sizes)
}

/// The changes, and whether they fit the sizes. Sizes that the
/// user gave count for more than few changes do.
fn make_minimal(
    quotient: &Quotient,
    sizes: Option<&Vec<u64>>,
    are_given: bool,
    kind: Kind,
) -> Result<(Option<MadeMinimal>, bool)> {
    // More edges never make a network harder to connect.
    let search = |sizes| quotient.make_minimal(sizes, kind.mode(), kind.connected.is_some());
    let mut made = sizes.map(|sizes| search(Some(sizes))).transpose()?.flatten();
    let mut fits = made.is_some();
    if made.as_ref().is_none_or(|made| !are_given && !made.proved_fewest)
        && let Some(free) = search(None)?
        && made.as_ref().is_none_or(|made| free.changes.len() < made.changes.len())
    {
        (made, fits) = (Some(free), false);
    }
    Ok((made, fits))
}

impl Entry {
    fn new(quotient: &Quotient, change: &Change) -> Self {
        Entry {
            from: quotient.name(change.from).into(),
            to: quotient.name(change.to).into(),
            count: change.count,
            edge_type: Some(change.edge_type.clone()).filter(|name| !name.is_empty()),
            total_weight: change.total_weight,
            clusters: [change.from, change.to],
        }
    }
}
