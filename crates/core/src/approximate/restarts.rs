//! Several searches where they are cheap: the best is kept, and the others show how sure it is.

use std::sync::atomic::AtomicU64;

use super::account::Restarts;
use super::labels::Labels;
use super::length::Code;
use super::observed::Observed;
use super::scale::{MEDIUM, TINY};
use super::search::Search;
use crate::support::agreement::adjusted_rand_index;
use crate::support::parallel;
use crate::support::shared_sort;
use crate::{Control, Error};

/// The searches on a tiny network, where chance decides most and they cost least, and on a small one.
const MANY_RUNS: u64 = 5;
const FEW_RUNS: u64 = 3;
/// Forcing clusters takes time in proportion to their number times the volume. Beyond this
/// product, one search takes seconds.
const MOST_FORCING: usize = 4_000_000;
/// Searches that agree so well have the same clusters, and differ in the nodes at their borders.
/// Where they agree better still, a vote would add more chance than it takes away.
const BORDERS_ONLY: std::ops::Range<f64> = 0.95..0.995;

/// What a search ended with.
pub(super) struct Found {
    pub labels: Labels,
    /// The length of their description.
    pub length: f64,
    /// The number of clusters before any were forced.
    pub unforced_clusters: usize,
    unforced_length: f64,
}

/// The best result of all searches, and how well they agree if there were several.
pub(super) fn search_repeatedly(
    observed: &Observed,
    clusters: Option<usize>,
    steps: &AtomicU64,
    threads: usize,
    control: &Control,
) -> Result<(Found, Option<Restarts>), Error> {
    let runs = match observed.volume() {
        volume if volume.saturating_mul(clusters.unwrap_or(0)) > MOST_FORCING => 1,
        ..TINY => MANY_RUNS,
        TINY..MEDIUM => FEW_RUNS,
        _ => 1,
    };
    let search = |run| search_once(Search::new(observed, run, steps, threads, control), clusters);
    let results = parallel::map(threads, Vec::from_iter(0..runs).into_iter(), search);
    let mut results: Vec<Found> = results.into_iter().collect::<Result<_, _>>()?;

    let unforced = results.iter().min_by(|a, b| a.unforced_length.total_cmp(&b.unforced_length));
    let unforced_clusters = unforced.map_or(1, |found| found.unforced_clusters);
    // The sort is stable, so of equal lengths the earliest run's wins.
    shared_sort::by(&mut results, |a, b| a.length.total_cmp(&b.length));
    let mut best = Found { unforced_clusters, ..results.remove(0) };
    let restarts = (!results.is_empty()).then(|| compare(&best.labels, &results));
    if clusters.is_none() && restarts.is_some_and(|found| BORDERS_ONLY.contains(&found.agreement)) {
        let mut search = Search::new(observed, runs, steps, threads, control);
        let voted = search.vote(best.labels.clone())?;
        if voted.clusters == best.labels.clusters {
            best.length = search.describe(&voted, Code::Sharp)?.length;
            best.labels = voted;
        }
    }
    Ok((best, restarts))
}

fn search_once(mut search: Search, clusters: Option<usize>) -> Result<Found, Error> {
    let labels = search.find()?;
    let length = search.describe(&labels, Code::Sharp)?.length;
    let mut found =
        Found { unforced_clusters: labels.clusters, unforced_length: length, labels, length };
    if let Some(clusters) = clusters {
        found.labels = search.resize(found.labels, clusters)?;
        found.length = search.describe(&found.labels, Code::Sharp)?.length;
    }
    Ok(found)
}

fn compare(best: &Labels, others: &[Found]) -> Restarts {
    let indices =
        others.iter().map(|other| adjusted_rand_index(&best.of_node, &other.labels.of_node));
    let clusters = others.iter().map(|other| other.labels.clusters);
    Restarts {
        runs: 1 + others.len(),
        agreement: indices.sum::<f64>() / others.len() as f64,
        fewest_clusters: clusters.clone().fold(best.clusters, usize::min),
        most_clusters: clusters.fold(best.clusters, usize::max),
    }
}
