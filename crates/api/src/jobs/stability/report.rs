use std::path::PathBuf;
use std::sync::Arc;

use fiberlift_core::Partition;
use fiberlift_dynamics::Verdict;
use fiberlift_io::ReadSummary;
use serde::{Serialize, Serializer};

use crate::Notice;
use crate::names::from_one;

/// What [`stability`](crate::stability) found. Clusters and groups count from 0, and serialised from 1.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StabilityReport {
    /// The number of nodes.
    pub nodes: u64,
    /// The number of edges.
    pub edges: u64,
    /// Whether they have a direction.
    pub directed: bool,
    /// The names of the clusters, if a quotient gives any.
    pub names: Option<Vec<String>>,
    /// The first seed.
    pub seed: u64,
    /// One for each seed and swept value, in that order.
    pub runs: Vec<StabilityRun>,
    /// With a sweep, the values at which each cluster is stable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stable_ranges: Option<Vec<StableRange>>,
    /// The same where its own exponent is negative, whatever happens upstream.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub own_ranges: Option<Vec<StableRange>>,
    /// With several samples, how each cluster's exponent varies among them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub across_samples: Option<Vec<SampledExponent>>,
    /// Whether a smaller expansion stood in.
    pub estimated: bool,
    /// Its sizes, if so.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stand_in_sizes: Option<Vec<u64>>,
    /// What the file of a network was taken for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read: Option<ReadSummary>,
    /// The network that was read, with its clusters.
    #[serde(skip)]
    pub network: Option<Arc<Partition>>,
    /// The files that were written.
    #[serde(skip)]
    pub written: Vec<PathBuf>,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// The stability of all clusters, for one seed and one value of a swept parameter.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StabilityRun {
    /// The value, in a sweep.
    pub value: Option<f64>,
    /// The seed.
    pub seed: u64,
    /// The largest exponent of any cluster.
    pub exponent: Option<f64>,
    /// The error of that.
    pub error: Option<f64>,
    /// The worst verdict of any cluster.
    #[serde(serialize_with = "verdict_name")]
    pub verdict: Verdict,
    /// The sets of clusters that synchronised with each other.
    #[serde(serialize_with = "sets_from_one")]
    pub merged: Vec<Vec<usize>>,
    /// Each cluster.
    pub clusters: Vec<ClusterExponent>,
}

/// The stability of one cluster.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClusterExponent {
    /// The cluster.
    #[serde(serialize_with = "from_one")]
    pub cluster: usize,
    /// Its nodes.
    pub size: u64,
    /// Its group of intertwined clusters, which share an exponent.
    #[serde(serialize_with = "from_one")]
    pub group: usize,
    /// The transverse Lyapunov exponent; none for a single node, or where the run failed.
    pub exponent: Option<f64>,
    /// Half the width of its 95% interval, and what the steps and the finite time may add.
    pub error: Option<f64>,
    /// What follows from that, and from the clusters upstream.
    #[serde(serialize_with = "verdict_name")]
    pub verdict: Verdict,
}

/// Values of the swept parameter at which a cluster is stable. An end is an estimate between two
/// points, or an end of the sweep.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StableRange {
    /// The cluster.
    #[serde(serialize_with = "from_one")]
    pub cluster: usize,
    /// The seed.
    pub seed: u64,
    /// The lower end.
    pub from: f64,
    /// The upper end.
    pub to: f64,
}

/// One cluster at one value, over all samples.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SampledExponent {
    /// The value, in a sweep.
    pub value: Option<f64>,
    /// The cluster.
    #[serde(serialize_with = "from_one")]
    pub cluster: usize,
    /// The mean of the exponents, if any sample has one.
    pub mean: Option<f64>,
    /// Their sample standard deviation, if several have.
    pub sd: Option<f64>,
    /// The share of the samples in which it is stable.
    pub stable_share: f64,
}

fn verdict_name<S: Serializer>(verdict: &Verdict, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_str(verdict.name())
}

fn sets_from_one<S: Serializer>(sets: &[Vec<usize>], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(sets.iter().map(|set| Vec::from_iter(set.iter().map(|cluster| cluster + 1))))
}
