//! Stability along one parameter.

use std::sync::atomic::{AtomicU64, Ordering};

use fiberlift_core::{Control, shared_sort};

use super::layout::Layout;
use super::measure::Job;
use super::threshold::{Probe, SCOPES, Scope, locate};
use super::{Stability, StabilityOptions, Verdict};
use crate::integrate::Method;
use crate::workers::{WORK_PER_THREAD, Workers};
use crate::{Error, Model, System, Values, limits};

/// As [`Job::budget`]: about a quarter of a second.
const BUDGET: f64 = 4e7;
/// The runs between two points. If many clusters have ends there, the rest are interpolated.
const MOST_PROBES: usize = 24;
/// Up to this many nodes and edges, each thread makes runs of its own. Larger runs share the
/// threads, and so are in memory one at a time.
pub(crate) const SIDE_BY_SIDE: usize = 20 * WORK_PER_THREAD;

/// Evenly spaced values of one parameter, from the first to the last.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    parameter: String,
    values: Vec<f64>,
}

impl Sweep {
    /// `from` and `to` must differ, and there must be at least two points.
    pub fn new(parameter: &str, from: f64, to: f64, points: usize) -> Result<Sweep, Error> {
        if !(to - from).is_finite() || from == to {
            let message =
                format!("a sweep runs between two different numbers, not from {from} to {to}");
            return Err(Error::Invalid(message));
        }
        if !(2..=limits::SWEEP_POINTS).contains(&points) {
            let message = format!("a sweep has 2 to {} points, not {points}", limits::SWEEP_POINTS);
            return Err(Error::Invalid(message));
        }
        let last = (points - 1) as f64;
        let between = |point: usize| from + (to - from) * point as f64 / last;
        let values = (0..points - 1).map(between).chain([to]).collect();
        Ok(Sweep { parameter: parameter.into(), values })
    }

    /// The name of the parameter.
    pub fn parameter(&self) -> &str {
        &self.parameter
    }

    /// Its values.
    pub fn values(&self) -> &[f64] {
        &self.values
    }
}

/// What a sweep found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Swept {
    /// One run for each of the [`Sweep::values`].
    pub runs: Vec<Stability>,
    /// Sorted by cluster and then by value. A range narrower than the spacing may be missed.
    pub stable_ranges: Vec<StableRange>,
    /// The same where a cluster's own exponent is negative, whatever happens upstream. Clusters
    /// that reach each other are stable together, so only these tell their order.
    pub own_ranges: Vec<StableRange>,
}

/// Values of the swept parameter at which a cluster is stable.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StableRange {
    /// The cluster.
    pub cluster: usize,
    /// The lower end: an estimate between two points, or an end of the sweep.
    pub from: f64,
    /// The upper end, likewise.
    pub to: f64,
}

/// Runs [`stability`](crate::stability) at each value, from the same seed, and refines the ends of
/// each cluster's stable ranges by further runs between the points.
///
/// Progress counts points under the stage `sweeping`, and then ends under `refining`.
pub fn sweep(
    system: &System,
    model: &Model,
    sweep: &Sweep,
    options: &StabilityOptions,
    control: &Control,
) -> Result<Swept, Error> {
    Method::choose(model, options.step, options.time)?;
    let parameter = model.parameter(&sweep.parameter)?;
    if !matches!(model.values[parameter], Values::All(_)) {
        let name = &sweep.parameter;
        return Err(Error::Invalid(format!(
            "{name:?} differs between nodes, so it cannot be swept"
        )));
    }
    let values = &sweep.values;
    let probes =
        [0, values.len() / 2, values.len() - 1].map(|point| Some((parameter, values[point])));
    let layout = &Layout::new(system, model, &probes, control)?;
    let (outer_threads, threads) =
        if system.work() <= SIDE_BY_SIDE { (options.threads, 1) } else { (1, options.threads) };
    let run = |value: f64| {
        let swept = Some((parameter, value));
        let job =
            Job { layout, options, swept, threads, budget: BUDGET, control, shows_progress: false };
        let measurement = job.measure()?;
        Ok((Stability::new(layout, &measurement), Probe::new(value, layout, &measurement)))
    };

    let points =
        each(values.len(), outer_threads, control, "sweeping", &|point| run(values[point]))?;
    let (runs, probes): (Vec<Stability>, Vec<Probe>) = points.into_iter().unzip();
    let mut gaps: Vec<Gap> = (1..runs.len()).map(|next| Gap::new(&runs, next - 1)).collect();
    gaps.retain(|gap| !gap.changes.is_empty());
    let refine = |index: usize| gaps[index].refine(&probes, &|value| Ok(run(value)?.1));
    let ends = each(gaps.len(), outer_threads, control, "refining", &refine)?;

    let ends = ends.concat();
    let [stable_ranges, own_ranges] = SCOPES.map(|scope| ranges(scope, values, &runs, &ends));
    Ok(Swept { runs, stable_ranges, own_ranges })
}

fn ranges(
    scope: Scope,
    values: &[f64],
    runs: &[Stability],
    ends: &[(Change, f64)],
) -> Vec<StableRange> {
    let mut bounds = vec![Vec::new(); runs[0].clusters.len()];
    for (change, value) in ends.iter().filter(|(change, _)| change.scope == scope) {
        bounds[change.cluster].push(*value);
    }
    let mut ranges = Vec::new();
    for (cluster, mut bounds) in bounds.into_iter().enumerate() {
        let outermost = [0, values.len() - 1].into_iter();
        let open = outermost.filter(|&point| is_stable(&runs[point], scope, cluster));
        bounds.extend(open.map(|point| values[point]));
        // In their order, a cluster's ends are in turn where it enters and where it leaves.
        shared_sort::by(&mut bounds, f64::total_cmp);
        let pairs = bounds.as_chunks().0.iter();
        ranges.extend(pairs.map(|&[from, to]| StableRange { cluster, from, to }));
    }
    ranges
}

fn is_stable(run: &Stability, scope: Scope, cluster: usize) -> bool {
    let verdict = run.clusters[cluster].verdict;
    verdict == Verdict::Stable || (scope == Scope::Own && verdict == Verdict::AtRisk)
}

/// A cluster that is stable at just one of two neighbouring points.
#[derive(Clone, Copy)]
struct Change {
    scope: Scope,
    cluster: usize,
    /// Whether that is the first.
    leaves: bool,
}

/// The space between a point and the next.
struct Gap {
    point: usize,
    changes: Vec<Change>,
}

impl Gap {
    fn new(runs: &[Stability], point: usize) -> Self {
        let mut changes = Vec::new();
        for scope in SCOPES {
            for cluster in 0..runs[point].clusters.len() {
                let leaves = is_stable(&runs[point], scope, cluster);
                if leaves != is_stable(&runs[point + 1], scope, cluster) {
                    changes.push(Change { scope, cluster, leaves });
                }
            }
        }
        Gap { point, changes }
    }

    /// The end of each cluster that changes. A probe for one cluster serves all.
    fn refine(
        &self,
        points: &[Probe],
        run: &dyn Fn(f64) -> Result<Probe, Error>,
    ) -> Result<Vec<(Change, f64)>, Error> {
        let mut probes = points[self.point..][..2].to_vec();
        let start = probes[0].value;
        let end = |probes: &[Probe], Change { scope, cluster, leaves }| {
            let mut outwards: Vec<&Probe> = probes.iter().collect();
            if !leaves {
                outwards.reverse();
            }
            locate(scope, cluster, &outwards)
        };
        for &change in &self.changes {
            while probes.len() < 2 + MOST_PROBES
                && let Some(value) = end(&probes, change).next_probe
            {
                let place = probes
                    .partition_point(|probe| (probe.value - start).abs() < (value - start).abs());
                probes.insert(place, run(value)?);
            }
        }
        Ok(self.changes.iter().map(|&change| (change, end(&probes, change).value)).collect())
    }
}

/// The results of `count` tasks in their order, or the error of the first that failed.
fn each<T: Send>(
    count: usize,
    threads: usize,
    control: &Control,
    stage: &'static str,
    task: &(dyn Fn(usize) -> Result<T, Error> + Sync),
) -> Result<Vec<T>, Error> {
    let mut results: Vec<Option<Result<T, Error>>> = (0..count).map(|_| None).collect();
    let done = AtomicU64::new(0);
    let first_failure = AtomicU64::new(u64::MAX);
    control.report(stage, 0, Some(count as u64));
    Workers::<()>::new(threads.min(count)).for_each(
        results.iter_mut().enumerate(),
        |(index, result), ()| {
            if index as u64 > first_failure.load(Ordering::Relaxed) {
                return;
            }
            if result.insert(task(index)).is_err() {
                first_failure.fetch_min(index as u64, Ordering::Relaxed);
                return;
            }
            control.report(stage, done.fetch_add(1, Ordering::Relaxed) + 1, Some(count as u64));
        },
    );
    results.into_iter().flatten().collect()
}
