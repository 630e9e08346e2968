//! What a run found.

use super::growth::Estimate;
use super::layout::Layout;
use super::measure::Measurement;
use crate::Trouble;

/// Whether a cluster returns to synchrony after a small disturbance. Later ones are worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// The cluster has one node.
    Single,
    /// Its group's exponent is negative, and so are those of all clusters that reach it.
    Stable,
    /// Its own exponent is negative, but something upstream is not stable. It may break up, or
    /// stay whole on another trajectory; a simulation tells which.
    AtRisk,
    /// Its exponent is within its error of zero, or the run met some [`Trouble`].
    Undecided,
    /// Its group's exponent is positive.
    Unstable,
    /// The synchronous trajectory itself diverges.
    Diverges,
}

impl Verdict {
    /// Its name in reports, as in `at_risk`.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Single => "single",
            Verdict::Stable => "stable",
            Verdict::AtRisk => "at_risk",
            Verdict::Undecided => "undecided",
            Verdict::Unstable => "unstable",
            Verdict::Diverges => "diverges",
        }
    }
}

/// The stability of all clusters, on the one attractor that the seed led to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stability {
    /// One entry for each cluster.
    pub clusters: Vec<ClusterStability>,
    /// The largest of their exponents.
    pub exponent: Option<f64>,
    /// The error of that one.
    pub error: Option<f64>,
    /// The worst of their verdicts.
    pub verdict: Verdict,
    /// The sets of two or more clusters that synchronised with each other.
    pub merged: Vec<Vec<usize>>,
    /// The time that was reached.
    pub time: f64,
    /// The steps that were taken, without those that were rejected.
    pub steps: u64,
    /// Why there are no exponents.
    pub trouble: Option<Trouble>,
}

/// The stability of one cluster.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClusterStability {
    /// Its nodes.
    pub size: u64,
    /// Its group of intertwined clusters, which share an exponent. Groups are numbered from 0, in
    /// the order of their first clusters.
    pub group: usize,
    /// The transverse Lyapunov exponent: the rate at which differences within the group's clusters
    /// grow. It is always finite, and `None` for a single node or after [`Trouble`].
    pub exponent: Option<f64>,
    /// Half the width of a 95% interval, plus what the steps and the finite time may add.
    pub error: Option<f64>,
    /// What follows from that, and from the clusters upstream.
    pub verdict: Verdict,
}

impl Stability {
    pub(super) fn new(layout: &Layout, measurement: &Measurement) -> Self {
        let highest = measurement.upstream(layout, |estimate| estimate.exponent + estimate.error());
        let result = |(cluster, &group): (usize, &u32)| {
            let size = layout.system.members(cluster).len() as u64;
            let estimate = measurement.estimates[group as usize];
            let verdict = match estimate {
                _ if size == 1 => Verdict::Single,
                None if measurement.trouble == Some(Trouble::Diverges) => Verdict::Diverges,
                None => Verdict::Undecided,
                Some(estimate) if !estimate.is_decided() => Verdict::Undecided,
                Some(estimate) if estimate.exponent > 0.0 => Verdict::Unstable,
                Some(_) if highest[cluster] < 0.0 => Verdict::Stable,
                Some(_) => Verdict::AtRisk,
            };
            ClusterStability {
                size,
                group: group as usize,
                exponent: estimate.map(|estimate| estimate.exponent),
                error: estimate.as_ref().map(Estimate::error),
                verdict,
            }
        };
        let clusters: Vec<_> = layout.groups.iter().enumerate().map(result).collect();
        let estimates = measurement.estimates.iter().flatten();
        let largest = estimates.max_by(|a, b| a.exponent.total_cmp(&b.exponent));
        let worst = clusters.iter().map(|cluster| cluster.verdict).max().unwrap_or(Verdict::Single);
        Stability {
            exponent: largest.map(|estimate| estimate.exponent),
            error: largest.map(Estimate::error),
            verdict: if measurement.trouble == Some(Trouble::Diverges) {
                Verdict::Diverges
            } else {
                worst
            },
            clusters,
            merged: merged(&measurement.labels),
            time: measurement.time,
            steps: measurement.steps,
            trouble: measurement.trouble,
        }
    }
}

impl Measurement {
    /// For each cluster, the largest value of its own estimate and of those upstream.
    pub fn upstream(&self, layout: &Layout, value: fn(&Estimate) -> f64) -> Vec<f64> {
        layout.upstream.largest(|cluster| self.own(layout, cluster, value))
    }

    pub fn own(&self, layout: &Layout, cluster: usize, value: fn(&Estimate) -> f64) -> f64 {
        self.estimates[layout.groups[cluster] as usize].as_ref().map_or(f64::NEG_INFINITY, value)
    }
}

fn merged(labels: &[u32]) -> Vec<Vec<usize>> {
    let mut sets = vec![Vec::new(); labels.len()];
    for (cluster, &label) in labels.iter().enumerate() {
        sets[label as usize].push(cluster);
    }
    sets.retain(|set| set.len() > 1);
    sets
}
