//! Stability along one parameter.

use std::sync::atomic::{AtomicU64, Ordering};

use fiberlift_core::Control;

use super::layout::Layout;
use super::measure::Job;
use super::threshold::{Probe, locate};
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
}

/// Values of the swept parameter at which a cluster is [`Verdict::Stable`].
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

    // Each cluster's ends, in the order of the sweep, are in turn where it enters and leaves.
    let mut bounds = vec![Vec::new(); system.cluster_count()];
    let at_point = |point: usize| {
        let stable =
            (0..system.cluster_count()).filter(|&cluster| is_stable(&runs[point], cluster));
        stable.map(|cluster| (cluster, values[point])).collect::<Vec<_>>()
    };
    for (cluster, value) in [at_point(0), ends.concat(), at_point(values.len() - 1)].concat() {
        bounds[cluster].push(value);
    }
    let mut stable_ranges = Vec::new();
    for (cluster, bounds) in bounds.iter_mut().enumerate() {
        bounds.sort_by(f64::total_cmp);
        let ranges =
            bounds.as_chunks().0.iter().map(|&[from, to]| StableRange { cluster, from, to });
        stable_ranges.extend(ranges);
    }
    Ok(Swept { runs, stable_ranges })
}

fn is_stable(run: &Stability, cluster: usize) -> bool {
    run.clusters[cluster].verdict == Verdict::Stable
}

/// The space between a point and the next.
struct Gap {
    point: usize,
    /// The clusters that are stable at just one of the two, and whether that is the first.
    changes: Vec<(usize, bool)>,
}

impl Gap {
    fn new(runs: &[Stability], point: usize) -> Self {
        let change = |cluster| {
            let before = is_stable(&runs[point], cluster);
            (before != is_stable(&runs[point + 1], cluster)).then_some((cluster, before))
        };
        Gap { point, changes: (0..runs[point].clusters.len()).filter_map(change).collect() }
    }

    /// The end of each cluster that changes. A probe for one cluster serves all.
    fn refine(
        &self,
        points: &[Probe],
        run: &dyn Fn(f64) -> Result<Probe, Error>,
    ) -> Result<Vec<(usize, f64)>, Error> {
        let mut probes = points[self.point..][..2].to_vec();
        let start = probes[0].value;
        let end = |probes: &[Probe], (cluster, leaves): (usize, bool)| {
            let mut outwards: Vec<&Probe> = probes.iter().collect();
            if !leaves {
                outwards.reverse();
            }
            locate(cluster, &outwards)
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
        Ok(self.changes.iter().map(|&change| (change.0, end(&probes, change).value)).collect())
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
