//! What the members of each cluster receive and send: all that a description needs to know.

use super::law::log_factorial;
use super::observed::{Observed, count_into, degree_bin, fetching};
use crate::model::inputs::Inputs;
use crate::support::parallel;
use crate::support::shared_sort;

/// Enough work to outweigh a task's own table of all keys.
const MEMBERS_PER_TASK: usize = 16_384;
/// Rough sums go by at least so many members, which gives a mean count to about a hundredth.
const ROUGH: usize = 8192;
/// Of a larger cluster, only about so many members are listed one by one. That shows
/// whether two senders' counts add up to a constant, at a cost that does not grow with the cluster.
const SAMPLED: usize = 2048;

/// The edges of one type into one cluster from another. Blocks without edges are not kept.
#[derive(Clone, Default)]
pub(super) struct Block {
    /// The sending cluster and the type.
    pub key: usize,
    pub edges: u32,
    /// The members by the number of edges that they receive; those with none are left at 0.
    pub histogram: Vec<u32>,
    /// The edges by the bins of their weights.
    pub weights: Vec<u32>,
    /// Each sampled member that receives any, with their number.
    pub sample: Vec<(u32, u32)>,
}

#[derive(Clone, Default)]
pub(super) struct Cluster {
    pub size: u32,
    pub sampled: u32,
    /// Sorted by key.
    pub blocks: Vec<Block>,
    pub sent: u32,
    /// The members by the bins of their out-degrees.
    pub degrees: Vec<u32>,
    /// The sum of the logarithms of those degrees' factorials.
    pub degree_orders: f64,
}

fn add_histogram(sum: &mut Vec<u32>, other: &[u32]) {
    other.iter().enumerate().rev().for_each(|(value, &times)| count_into(sum, value, times));
}

impl Block {
    /// Adds the block of other receivers, but not its sample.
    pub fn absorb(&mut self, other: &Block) {
        self.edges = self.edges.saturating_add(other.edges);
        add_histogram(&mut self.histogram, &other.histogram);
        add_histogram(&mut self.weights, &other.weights);
    }
}

impl Cluster {
    /// Adds other members, but not their blocks.
    pub fn absorb_members(&mut self, other: &Cluster) {
        self.size += other.size;
        self.sampled += other.sampled;
        self.sent = self.sent.saturating_add(other.sent);
        self.degree_orders += other.degree_orders;
        add_histogram(&mut self.degrees, &other.degrees);
    }
}

/// Counts by key, and forgets them in the time that counting took.
#[derive(Default)]
pub(super) struct Counter {
    pub counts: Vec<u32>,
    keys: Vec<u32>,
    used: usize,
}

impl Counter {
    pub fn new(keys: usize) -> Self {
        Counter { counts: vec![0; keys], keys: vec![0; keys + 1], used: 0 }
    }

    #[inline(always)]
    pub fn add(&mut self, key: usize) {
        self.keys[self.used] = key as u32;
        self.used += usize::from(self.counts[key] == 0);
        self.counts[key] += 1;
    }

    /// Counts a node's parents by cluster and type.
    #[inline(always)]
    pub fn add_parents(&mut self, observed: &Observed, node: usize, labels: &[u16]) {
        let rows = &*observed.parents;
        if observed.types == 1 {
            return rows
                .parents(node)
                .iter()
                .for_each(|&other| self.add(labels[other as usize].into()));
        }
        for edge in rows.row(node) {
            self.add(observed.key(labels[rows.sources[edge] as usize].into(), rows.kind(edge)));
        }
    }

    #[inline(always)]
    pub fn drain(&mut self, mut visit: impl FnMut(usize, u32)) {
        for &key in &self.keys[..std::mem::take(&mut self.used)] {
            visit(key as usize, std::mem::take(&mut self.counts[key as usize]));
        }
    }
}

/// The members of each cluster, as rows.
pub(super) fn members(labels: &[u16], clusters: usize) -> Inputs {
    Inputs::members(&Vec::from_iter(labels.iter().map(|&label| u32::from(label))), clusters)
}

/// How much a census records of the counts that members receive.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Detail {
    /// Sums, of a large cluster estimated from some of its members.
    RoughSums,
    Sums,
    Histograms,
    Samples,
}

pub(super) fn take(
    observed: &Observed,
    labels: &[u16],
    clusters: usize,
    detail: Detail,
    threads: usize,
) -> Vec<Cluster> {
    let members = members(labels, clusters);
    let mut tasks: Vec<(usize, &[u32])> = Vec::new();
    for cluster in 0..clusters {
        let chunks = members.parents(cluster).chunks(MEMBERS_PER_TASK);
        tasks.extend(chunks.map(|chunk| (cluster, chunk)));
    }
    let parts = parallel::map(threads, tasks.into_iter(), |(cluster, chunk)| {
        let size = members.row(cluster).len();
        let step = if detail == Detail::RoughSums { (size / ROUGH).max(1) } else { 1 };
        let mut found = sum_up(observed, labels, clusters, chunk, step);
        if detail >= Detail::Histograms {
            let step = (detail == Detail::Samples).then(|| size.div_ceil(SAMPLED));
            add_histograms(observed, labels, clusters, chunk, step, &mut found);
        }
        (cluster, found)
    });
    let mut census = vec![Cluster::default(); clusters];
    for (cluster, mut found) in parts {
        census[cluster].absorb_members(&found);
        census[cluster].blocks.append(&mut found.blocks);
    }
    for cluster in &mut census {
        shared_sort::by_key(&mut cluster.blocks, |block| block.key);
        cluster.blocks.dedup_by(|next, kept| {
            (next.key == kept.key)
                .then(|| {
                    kept.absorb(next);
                    kept.sample.append(&mut next.sample);
                })
                .is_some()
        });
    }
    census
}

/// Every `step`th member stands for so many.
fn sum_up(
    observed: &Observed,
    labels: &[u16],
    clusters: usize,
    members: &[u32],
    step: usize,
) -> Cluster {
    let parents = &*observed.parents;
    let bins = observed.bins();
    let mut found = Cluster::default();
    let mut edges = vec![0u32; clusters * observed.types * bins];
    let counted = Vec::from_iter(members.iter().copied().skip(step / 2).step_by(step));
    let times = step as u32;
    for node in fetching(&counted, &[parents], labels) {
        observed
            .visit(parents, node, labels, |sort| edges[sort] = edges[sort].saturating_add(times));
        let degree = observed.children().row(node).len();
        found.sent = found.sent.saturating_add(times.saturating_mul(degree as u32));
        found.degree_orders += f64::from(times) * log_factorial(degree);
        count_into(&mut found.degrees, degree_bin(degree), times);
    }
    for (key, of_bins) in edges.chunks(bins).enumerate() {
        if let edges @ 1.. = of_bins.iter().sum() {
            let weights = if bins > 1 { of_bins.to_vec() } else { Vec::new() };
            found.blocks.push(Block { key, edges, weights, ..Block::default() });
        }
    }
    Cluster { size: members.len() as u32, ..found }
}

/// Every `step`th member is sampled.
fn add_histograms(
    observed: &Observed,
    labels: &[u16],
    clusters: usize,
    members: &[u32],
    step: Option<usize>,
    found: &mut Cluster,
) {
    let mut counter = Counter::new(clusters * observed.types);
    let mut places = vec![0; clusters * observed.types];
    found.blocks.iter().enumerate().for_each(|(place, block)| places[block.key] = place);
    let mut next_sampled = if step.is_some() { 0 } else { usize::MAX };
    for (index, node) in fetching(members, &[&observed.parents], labels).enumerate() {
        let is_sampled = index == next_sampled;
        next_sampled += step.filter(|_| is_sampled).unwrap_or(0);
        found.sampled += u32::from(is_sampled);
        counter.add_parents(observed, node, labels);
        counter.drain(|key, count| {
            let block = &mut found.blocks[places[key]];
            count_into(&mut block.histogram, count as usize, 1);
            if is_sampled {
                block.sample.push((node as u32, count));
            }
        });
    }
}
