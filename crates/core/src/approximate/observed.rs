//! The network as the search sees it: types pooled, weights and out-degrees in bins.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ops::Range;

use crate::model::inputs::Inputs;
use crate::support::cache;
use crate::support::random::mix;
use crate::support::shared_sort;

/// The commonest types are told apart, and the rest share the last place. Tables grow with types.
const MOST_TYPES: usize = 64;
/// An edge's mark is its type times this, plus the bin of its weight.
pub(super) const BINS: u32 = 16;
/// Out-degrees up to this have a bin each, and larger ones share bins by their first four bits.
const EXACT_DEGREES: usize = 16;
/// A network counts as simple while at most one edge in so many repeats another.
const EDGES_PER_REPEAT: usize = 20;
/// Quantiles of weights come from about so many, which places them well within a bin.
const SAMPLED_WEIGHTS: usize = 100_000;
/// With fewer weights, blocks have too few for each bin, so there are half as many bins.
const WEIGHTS_FOR_ALL_BINS: usize = 20_000;
/// The share of an empty bin, whose logarithm must be finite.
const LEAST_SHARE: f64 = 1e-12;

pub(super) struct Observed<'a> {
    /// With marks in place of types.
    pub parents: Cow<'a, Inputs>,
    /// Absent where the network is undirected.
    children: Option<Inputs>,
    pub types: usize,
    /// The share of the edges in each bin of weights; empty unless weights differ.
    pub weight_shares: Vec<f64>,
    /// The share of the nodes in each bin of out-degrees.
    pub degree_shares: Vec<f64>,
    /// Whether a node seldom has the same parent twice.
    pub is_simple: bool,
    pub has_loops: bool,
}

impl<'a> Observed<'a> {
    pub fn new(inputs: &'a Inputs, is_directed: bool) -> Self {
        let mut parents = Cow::Borrowed(inputs);
        let mut types = 1;
        let mut weight_shares = Vec::new();
        if !inputs.kinds.is_empty() || !inputs.weights.is_empty() {
            let pools = pooled_types(&inputs.kinds);
            let cuts = weight_cuts(inputs);
            let bin = |edge| cuts.partition_point(|&cut| cut < inputs.weight(edge));
            let mark = |edge| pools[inputs.kind(edge) as usize] * BINS + bin(edge) as u32;
            let kinds: Vec<u32> = (0..inputs.sources.len()).map(mark).collect();
            types = pools.len().min(MOST_TYPES);
            if !cuts.is_empty() {
                weight_shares = shares(kinds.iter().map(|mark| (mark % BINS) as usize));
            }
            let starts = inputs.starts.clone();
            let sources = inputs.sources.clone();
            parents = Cow::Owned(Inputs { starts, sources, kinds, ..Inputs::new() });
        }
        let children = is_directed.then(|| parents.transposed());
        let degrees = children.iter().flat_map(|rows| rows.starts.windows(2));
        let degree_shares = shares(degrees.map(|ends| degree_bin((ends[1] - ends[0]) as usize)));
        let is_repeat = |edge: &usize| {
            (inputs.sources[*edge], inputs.kind(*edge))
                == (inputs.sources[edge - 1], inputs.kind(edge - 1))
        };
        let repeats: usize = (0..inputs.nodes())
            .map(|node| inputs.row(node).skip(1).filter(is_repeat).count())
            .sum();
        let is_simple = EDGES_PER_REPEAT * repeats <= inputs.sources.len();
        let has_loops =
            (0..inputs.nodes()).any(|node| inputs.parents(node).contains(&(node as u32)));
        Observed { has_loops, parents, children, types, weight_shares, degree_shares, is_simple }
    }

    pub fn nodes(&self) -> usize {
        self.parents.nodes()
    }

    /// What one pass over the network costs.
    pub fn volume(&self) -> usize {
        self.nodes() + self.parents.sources.len()
    }

    pub fn is_directed(&self) -> bool {
        self.children.is_some()
    }

    pub fn children(&self) -> &Inputs {
        self.children.as_ref().unwrap_or(&self.parents)
    }

    /// An undirected edge is seen from both its ends, but happened once.
    pub fn edge_share(&self) -> f64 {
        if self.is_directed() { 1.0 } else { 0.5 }
    }

    /// The number of bins of weights.
    pub fn bins(&self) -> usize {
        self.weight_shares.len().max(1)
    }

    /// One number for a cluster and a mark.
    #[inline(always)]
    pub fn sort(&self, cluster: u16, mark: u32) -> usize {
        self.key(cluster.into(), mark) * self.bins() + (mark % BINS) as usize
    }

    /// Visits the sort of each edge of a row, by the cluster at its other end.
    #[inline(always)]
    pub fn visit(&self, rows: &Inputs, node: usize, labels: &[u16], mut visit: impl FnMut(usize)) {
        let others = rows.parents(node).iter().map(|&other| labels[other as usize]);
        match rows.kinds.get(rows.row(node)) {
            Some(marks) => {
                others.zip(marks).for_each(|(cluster, &mark)| visit(self.sort(cluster, mark)))
            }
            None => others.for_each(|cluster| visit(cluster.into())),
        }
    }

    /// One number for a cluster and the type in a mark.
    #[inline]
    pub fn key(&self, cluster: u32, mark: u32) -> usize {
        cluster as usize * self.types + (mark / BINS) as usize
    }
}

#[inline]
pub(super) fn degree_bin(degree: usize) -> usize {
    let shift = (degree | EXACT_DEGREES >> 1).ilog2() - (EXACT_DEGREES >> 1).ilog2();
    shift as usize * (EXACT_DEGREES / 2) + (degree >> shift)
}

/// The logarithm of the number of degrees in a bin.
pub(super) fn degree_bin_width(bin: usize) -> f64 {
    (bin / (EXACT_DEGREES / 2)).saturating_sub(1) as f64 * std::f64::consts::LN_2
}

pub(super) fn count_into(histogram: &mut Vec<u32>, value: usize, times: u32) {
    if histogram.len() <= value {
        histogram.resize(value + 1, 0);
    }
    histogram[value] += times;
}

fn shares(values: impl Iterator<Item = usize>) -> Vec<f64> {
    let mut histogram = Vec::new();
    values.for_each(|value| count_into(&mut histogram, value, 1));
    let total: f64 = histogram.iter().map(|&count| f64::from(count)).sum();
    histogram.into_iter().map(|count| (f64::from(count) / total).max(LEAST_SHARE)).collect()
}

fn pooled_types(kinds: &[u32]) -> Vec<u32> {
    let mut uses = vec![0];
    kinds.iter().for_each(|&kind| count_into(&mut uses, kind as usize, 1));
    let mut order: Vec<usize> = (0..uses.len()).collect();
    shared_sort::by_key(&mut order, |&kind| Reverse(uses[kind]));
    let mut pools = vec![0; uses.len()];
    order
        .into_iter()
        .enumerate()
        .for_each(|(rank, kind)| pools[kind] = rank.min(MOST_TYPES - 1) as u32);
    pools
}

/// The upper ends of all bins but the last: each distinct weight if they are few, else quantiles.
fn weight_cuts(inputs: &Inputs) -> Vec<f64> {
    let step = inputs.weights.len() / SAMPLED_WEIGHTS + 1;
    let sample = inputs
        .weights
        .chunks(step)
        .zip(0..)
        .map(|(chunk, index): (_, u64)| chunk[mix(index) as usize % chunk.len()].0);
    let mut sample: Vec<f64> = sample.collect();
    sample.sort_unstable_by(f64::total_cmp);
    let mut cuts = sample.clone();
    cuts.dedup();
    if cuts.len() > BINS as usize {
        let bins =
            if sample.len() < WEIGHTS_FOR_ALL_BINS { BINS as usize / 2 } else { BINS as usize };
        cuts = (1..=bins).map(|bin| sample[bin * sample.len() / bins - 1]).collect();
        cuts.dedup();
    }
    cuts.pop();
    cuts
}

/// Nodes are fetched for in groups of this size.
pub(super) const FETCHED: usize = 64;

/// Draws the values at the other ends of some rows into the cache.
/// Gain: 1.4× on `quotient --approximate` of 20 million edges, and hardly any on 5 million.
#[inline]
pub(super) fn prefetch(rows: &Inputs, nodes: Range<usize>, values: &[u16], width: usize) {
    /// So many values, 256 KiB, stay in a core's own cache anyway.
    const CACHED: usize = 1 << 17;
    if values.len() > CACHED {
        let others =
            &rows.sources[rows.starts[nodes.start] as usize..rows.starts[nodes.end] as usize];
        others.iter().for_each(|&other| cache::prefetch(values, other as usize * width));
    }
}

/// The nodes, with the labels of their neighbours on these sides fetched ahead.
#[inline]
pub(super) fn fetching<'a>(
    nodes: &'a [u32],
    sides: &'a [&Inputs],
    labels: &'a [u16],
) -> impl Iterator<Item = usize> + 'a {
    nodes.chunks(FETCHED).flat_map(move |group| {
        for (rows, run) in sides
            .iter()
            .flat_map(|rows| group.chunk_by(|a, b| a + 1 == *b).map(move |run| (rows, run)))
        {
            prefetch(rows, run[0] as usize..run[0] as usize + run.len(), labels, 1);
        }
        group.iter().map(|&node| node as usize)
    })
}
