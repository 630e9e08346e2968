//! How likely a node is in each cluster, given the clusters of all others.
//!
//! With λ[k][l] the density of the block into k from l, and ρ the background's, a node scores for
//! cluster k, up to a term that is the same for all k:
//!
//! ```text
//!   ln n[k] − Σ clusters l  n[l] (λ[k][l] − ρ + λ[l][k] − ρ)
//! + Σ parents  ln(λ[k][parent's cluster] / ρ)  +  Σ children  ln(λ[child's cluster][k] / ρ)
//! + the gains of its weights, its out-degree, and its counts under the sharp laws of k
//! ```
//!
//! The first line is `base`. Blocks at the background density add nothing, so only the others are
//! stored. What the node's move does to its children's counts is added by the sweep.

use super::census::Counter;
use super::evidence::{Evidence, LANES, Scores};
use super::law::{Window, log_factorial};
use super::length::{DEGREE_PRIOR, Described, WEIGHT_PRIOR};
use super::observed::{BINS, Observed, degree_bin, degree_bin_width};

/// A block that gains fewer nats is taken for background. That is less than a block's price, so
/// that sweeps can strengthen one that does not pay yet.
const FAINT: f64 = 1.5;
/// Slots take memory for every node, so a node has at most so many for each unit of its mean volume.
const SLOTS_PER_VOLUME: usize = 4;
/// A slot has 16 bits, and its count needs room to grow during a sweep.
const LARGEST_SLOT_COUNT: usize = u16::MAX as usize / 2;

/// A block with a sharp law.
#[derive(Clone)]
pub(super) struct Link {
    pub key: usize,
    pub from: usize,
    pub kind: u32,
    to: usize,
    pub gains: Window<f32>,
}

pub(super) struct Model<'a> {
    pub observed: &'a Observed<'a>,
    pub clusters: usize,
    /// For a node without edges.
    pub base: Vec<[f32; LANES]>,
    of_parents: Evidence,
    of_children: Evidence,
    /// By the mark of a loop, which comes from whichever cluster its node is in.
    of_loops: Evidence,
    /// By key; none at all without sharp laws.
    links_from: Vec<Vec<Link>>,
    inner_links: Vec<Link>,
    /// For each cluster, the links whose counts are kept for its members.
    pub slots: Vec<Vec<Link>>,
    /// Clusters with a law of out-degrees: the log of their mean, and what each bin gains.
    degrees: Vec<(usize, f32, Vec<f32>)>,
}

impl<'a> Model<'a> {
    pub fn new(described: &Described<'a>) -> Self {
        let Described { coder, census, .. } = described;
        let observed = coder.observed;
        let clusters = census.len();
        let types = observed.types;
        let bins = observed.bins();
        let table = |others: usize| Evidence::new(others * types * bins, clusters);
        let mut model = Model {
            observed,
            clusters,
            base: vec![[f32::NEG_INFINITY; LANES]; clusters.div_ceil(LANES)],
            of_parents: table(clusters),
            of_children: table(clusters),
            of_loops: table(1),
            links_from: Vec::new(),
            inner_links: Vec::new(),
            slots: vec![Vec::new(); clusters],
            degrees: degree_laws(described),
        };
        let mut base: Vec<f64> =
            census.iter().map(|cluster| f64::from(cluster.size).ln()).collect();
        for (to, block, law) in described.blocks() {
            let ends = described.ends(to, block.key);
            let from = block.key / types;
            let kind = block.key % types;
            let has_weights = coder.weight_gain(&block.weights) > 0.0;
            if law.is_none()
                && !has_weights
                && coder.density_gain(block.key, block.edges, ends) < FAINT * observed.edge_share()
            {
                continue;
            }
            let edges = f64::from(block.edges);
            let expected = coder.densities[kind] * ends.pairs();
            base[to] -= (edges - expected) / f64::from(ends.receivers);
            if observed.is_directed() {
                base[from] -= (edges - expected) / f64::from(ends.senders);
            }
            for bin in 0..bins {
                let weight = if has_weights {
                    smoothed(&block.weights, bin, observed.weight_shares[bin], WEIGHT_PRIOR, edges)
                } else {
                    0.0
                };
                let score = (edges / expected).ln() + weight;
                model.of_parents.set(block.key * bins + bin, to, score);
                model.of_children.set((to * types + kind) * bins + bin, from, score);
                if ends.is_inner {
                    model.of_loops.set(kind * bins + bin, to, score);
                }
            }
            if let Some(law) = law {
                let link = Link { key: block.key, from, kind: kind as u32, to, gains: law.gains() };
                base[to] += f64::from(link.gains.at(0));
                model.add_link(link, block.histogram.len());
            }
        }
        model
            .base
            .as_flattened_mut()
            .iter_mut()
            .zip(base)
            .for_each(|(score, base)| *score = base as f32);
        model
    }

    fn add_link(&mut self, link: Link, largest_count: usize) {
        let most_slots = SLOTS_PER_VOLUME * self.observed.volume() / self.observed.nodes();
        if self.slots[link.to].len() < most_slots && largest_count < LARGEST_SLOT_COUNT {
            self.slots[link.to].push(link.clone());
        }
        self.inner_links
            .extend((link.from == link.to && self.observed.has_loops).then(|| link.clone()));
        self.links_from.resize(self.clusters * self.observed.types, Vec::new());
        self.links_from[link.key].push(link);
    }

    pub fn counter(&self) -> Counter {
        Counter::new(self.links_from.len())
    }

    /// Scores a node by its own edges and counts.
    #[inline]
    pub fn score(&self, node: usize, labels: &[u16], counter: &mut Counter, scores: &mut Scores) {
        let observed = self.observed;
        scores.copy_from_slice(&self.base);
        self.of_parents.add_row(observed, &observed.parents, node, labels, scores);
        if observed.is_directed() {
            self.of_children.add_row(observed, observed.children(), node, labels, scores);
        }
        if !self.links_from.is_empty() {
            counter.add_parents(observed, node, labels);
        }
        if observed.has_loops {
            self.move_loops(node, labels[node], counter, scores);
        }
        let scores = scores.as_flattened_mut();
        counter.drain(|key, count| {
            self.links_from[key].iter().for_each(|link| {
                scores[link.to] += link.gains.at(count as usize) - link.gains.at(0)
            });
        });
        let degree = observed.children().row(node).len();
        for (cluster, log_mean, gains) in &self.degrees {
            scores[*cluster] +=
                gains[degree_bin(degree)] + log_factorial(degree) as f32 - degree as f32 * log_mean;
        }
    }

    /// Loops were counted as edges from the node's present cluster, but would move with it.
    fn move_loops(&self, node: usize, own: u16, counter: &mut Counter, scores: &mut Scores) {
        let observed = self.observed;
        let parents = &*self.observed.parents;
        let loops = || {
            parents
                .row(node)
                .filter(|&edge| parents.sources[edge] as usize == node)
                .map(|edge| parents.kind(edge))
        };
        for mark in loops() {
            self.of_parents.add(observed.sort(own, mark), -1.0, scores);
            self.of_children.add(
                observed.sort(own, mark),
                -f32::from(observed.is_directed()),
                scores,
            );
            self.of_loops.add(observed.sort(0, mark), 1.0, scores);
            counter
                .counts
                .get_mut(observed.key(own.into(), mark))
                .into_iter()
                .for_each(|count| *count -= 1);
        }
        for link in
            self.inner_links.iter().take(if loops().next().is_some() { usize::MAX } else { 0 })
        {
            let others = counter.counts[link.key] as usize;
            let loops = loops().filter(|mark| mark / BINS == link.kind).count();
            scores.as_flattened_mut()[link.to] +=
                link.gains.at(others + loops) - link.gains.at(others);
        }
    }
}

/// For each cluster with a law of out-degrees, what turns a Poisson chance into that law's.
fn degree_laws(described: &Described) -> Vec<(usize, f32, Vec<f32>)> {
    let Described { coder, census, .. } = described;
    let with_laws =
        census.iter().enumerate().filter(|(_, cluster)| coder.degree_gain(cluster) > 0.0);
    let laws = with_laws.map(|(index, cluster)| {
        let size = f64::from(cluster.size);
        let mean = f64::from(cluster.sent) / size;
        let gain = |(bin, &share): (usize, &f64)| {
            (smoothed(&cluster.degrees, bin, share, DEGREE_PRIOR, size) + share.ln()
                - degree_bin_width(bin)
                + mean) as f32
        };
        (
            index,
            mean.ln() as f32,
            coder.observed.degree_shares.iter().enumerate().map(gain).collect(),
        )
    });
    laws.collect()
}

/// The logarithm of a bin's share in a histogram over its usual share s. With t of T observations
/// in the bin, its share is the Dirichlet posterior mean (t + α s) / (T + α).
fn smoothed(histogram: &[u32], bin: usize, share: f64, prior: f64, total: f64) -> f64 {
    ((f64::from(histogram.get(bin).copied().unwrap_or(0)) / share + prior) / (total + prior)).ln()
}
