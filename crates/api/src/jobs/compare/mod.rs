mod agreement;
mod own_options;
mod side;

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Serialize, Serializer};

pub use self::agreement::{Agreement, FiberChange};
pub use self::side::{Compared, Side, SideInput};
use crate::context::Run;
use crate::options::{Given, Job};
use crate::{Coloring, Context, Error, Notice, Result, SourceRule};

/// A request for [`compare`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compare {
    /// One network or quotient.
    pub a: Side,
    /// The other.
    pub b: Side,
    /// How both are coloured.
    pub coloring: Coloring,
}

impl Compare {
    /// Compares the paper's colourings.
    pub fn new(a: Side, b: Side) -> Self {
        Self { a, b, coloring: Coloring::default() }
    }
}

/// What [`compare`] found.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct CompareReport {
    /// Whether both have the same minimal quotient, or at a limited depth the same input trees.
    pub same_quotient: bool,
    /// Whether its clusters also have the same sizes; absent if a quotient gives none.
    pub same_sizes: Option<bool>,
    /// The least depth at which one has an input tree that the other lacks.
    pub differ_at_depth: Option<usize>,
    /// Pairs of a cluster of `a` and one of `b` with the same input trees, from 0. Serialised,
    /// they count from 1 as files do.
    #[serde(serialize_with = "pairs_from_one")]
    pub matching: Vec<[usize; 2]>,
    /// Whether the quotients of the networks are estimates.
    pub estimated: bool,
    /// How the colourings agree, if two networks share names of nodes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub agreement: Option<Agreement>,
    /// What `a` is.
    pub a: Compared,
    /// What `b` is.
    pub b: Compared,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

fn pairs_from_one<S: Serializer>(pairs: &[[usize; 2]], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(pairs.iter().map(|pair| pair.map(|cluster| cluster + 1)))
}

/// Says whether two networks or quotients have the same structure, and where they differ.
pub fn compare(request: Compare, context: &Context) -> Result<CompareReport> {
    Run::perform(context, |run| work(request, run))
}

fn work(request: Compare, mut run: Run) -> Result<CompareReport> {
    let Compare { a, b, coloring } = request;
    let given = Given::to(Job::Compare).network_reading(&a.reading).network_reading(&b.reading);
    run.validate(given.coloring(&coloring))?;
    if [&a, &b].map(|side| side.input.path()) == [Some(Path::new("-")); 2] {
        return Err(Error::refused("only one of the two can come from standard input"));
    }
    if coloring.start_colors.is_some() {
        return Err(Error::refused("here `start` takes only the names of attributes of the nodes"));
    }
    let [(a, rows_of_a), (b, rows_of_b)] = side::load([a, b], &coloring, &mut run)?;
    let likeness = rows_of_a.compare(&rows_of_b);
    let [clusters_of_a, clusters_of_b] = likeness.colors.each_ref().map(|colors| by_color(colors));

    let same_quotient = likeness.differ_at_depth.is_none();
    let same_sizes = match (&a.sizes, &b.sizes) {
        _ if !same_quotient => Some(false),
        (Some(of_a), Some(of_b)) => {
            Some(total_sizes(&clusters_of_a, of_a).eq(total_sizes(&clusters_of_b, of_b)))
        }
        _ => None,
    };
    for (name, clusters, side) in [("A", &clusters_of_a, &a), ("B", &clusters_of_b, &b)] {
        if clusters.len() < side.clusters && coloring.depth.is_none() {
            run.warn(format!(
                "some clusters of {name} receive alike, so they are compared as one, as they are in every expansion"
            ));
        }
    }
    if !same_quotient && coloring.sources != SourceRule::Merged {
        run.note("the sources that `sources` keeps apart are matched by their names, and in no other way");
    }
    let agreement = match a.network.as_deref().zip(b.network.as_deref()) {
        Some((a, b)) => Agreement::of([a, b], &run)?,
        None => None,
    };
    Ok(CompareReport {
        same_quotient,
        same_sizes,
        differ_at_depth: likeness.differ_at_depth,
        matching: matching(&clusters_of_a, &clusters_of_b),
        estimated: [&a, &b].iter().any(|side| side.is_estimate()),
        agreement,
        a,
        b,
        notices: run.notices,
    })
}

/// The clusters of each colour: one, unless the quotient is not minimal.
type ByColor = BTreeMap<u32, Vec<usize>>;

fn by_color(colors: &[u32]) -> ByColor {
    let mut clusters = ByColor::new();
    for (cluster, &color) in colors.iter().enumerate() {
        clusters.entry(color).or_default().push(cluster);
    }
    clusters
}

fn total_sizes(clusters: &ByColor, sizes: &[u64]) -> impl Iterator<Item = u64> {
    clusters.values().map(|alike| alike.iter().map(|&cluster| sizes[cluster]).sum())
}

/// Each cluster that has a match is in a pair. Of several alike, the last takes the other side's rest.
fn matching(of_a: &ByColor, of_b: &ByColor) -> Vec<[usize; 2]> {
    let mut pairs = Vec::new();
    for (color, mine) in of_a {
        let Some(theirs) = of_b.get(color) else { continue };
        let pair = |place: usize| [mine, theirs].map(|alike| alike[place.min(alike.len() - 1)]);
        pairs.extend((0..mine.len().max(theirs.len())).map(pair));
    }
    pairs.sort_unstable();
    pairs
}
