//! Moves each node to a cluster that suits what it receives, and what its children do.

use std::ops::Range;

use super::census::Counter;
use super::evidence::Scores;
use super::model::Model;
use super::observed::{BINS, FETCHED, prefetch};
use super::scale::MEDIUM;
use crate::support::parallel;
use crate::support::random::mix;

/// Clusters that are less likely than the best by this many nats are never drawn. Their chance
/// is below 1 in 2,900, and an exponential is saved for each.
const HOPELESS: f32 = 8.0;
/// From a medium volume on, nodes move in so many batches, whose members are scored side by side.
/// With fewer, too many would move on stale news of each other.
const BATCHES: usize = 6;
/// A batch has at least so many runs of nodes, for threads to share, and a run at most so many nodes.
const LEAST_RUNS: usize = 8;
const LONGEST_RUN: usize = 4096;
/// Enough work to outweigh handing it to a thread.
const NODES_PER_TASK: usize = 256;
/// The random bits of a draw, as many as an `f32` holds.
const DRAWN_BITS: u32 = f32::MANTISSA_DIGITS;

/// The labels, and for each node its counts in the slots of its cluster.
pub(super) struct Sweeper<'a> {
    model: &'a Model<'a>,
    labels: &'a mut [u16],
    counts: Vec<u16>,
    /// The room for each node in `counts`.
    width: usize,
    sizes: Vec<u32>,
    /// The fewest members that a cluster keeps.
    least_size: u32,
    threads: usize,
}

impl<'a> Sweeper<'a> {
    pub fn new(
        model: &'a Model<'a>,
        labels: &'a mut [u16],
        least_size: u32,
        threads: usize,
    ) -> Self {
        let mut sizes = vec![0; model.clusters];
        let width = model.slots.iter().map(Vec::len).max().unwrap_or(0);
        labels.iter().for_each(|&label| sizes[usize::from(label)] += 1);
        let mut counts = vec![0; labels.len() * width];
        parallel::for_each(
            threads,
            counts.chunks_mut(NODES_PER_TASK * width.max(1)).enumerate(),
            |(task, rows)| {
                let mut counter = model.counter();
                let first = task * NODES_PER_TASK;
                prefetch(&model.observed.parents, first..first + rows.len() / width, labels, 1);
                for (node, row) in (first..).zip(rows.chunks_mut(width)) {
                    count_slots(model, node, labels, &mut counter, row);
                }
            },
        );
        Sweeper { model, labels, counts, width, sizes, least_size, threads }
    }

    /// Moves every node once: at random by its chances if there is a seed, else to its likeliest
    /// cluster. Returns the number that moved.
    pub fn sweep(&mut self, seed: Option<u64>) -> usize {
        let nodes = self.labels.len();
        let model = self.model;
        let mut counter = model.counter();
        let mut scores = model.base.clone();
        let mut moved = 0;
        if model.observed.volume() < MEDIUM {
            for node in 0..nodes {
                let cluster = self.choose(node, seed, &mut counter, &mut scores);
                moved += usize::from(self.shift(node, cluster, &mut counter));
            }
            return moved;
        }
        // A batch takes runs from all over, since neighbours in number are often in one cluster.
        let length = nodes.div_ceil(LEAST_RUNS * BATCHES).min(LONGEST_RUN);
        for batch in 0..BATCHES {
            let starts = (batch * length..nodes).step_by(BATCHES * length);
            let mut tasks: Vec<_> =
                starts.map(|start| (start..nodes.min(start + length), Vec::new())).collect();
            parallel::for_each(self.threads, tasks.iter_mut(), |(run, chosen)| {
                let mut counter = model.counter();
                let mut scores = model.base.clone();
                for node in run.clone() {
                    if node.is_multiple_of(FETCHED) {
                        self.prefetch(node..nodes.min(node + FETCHED));
                    }
                    chosen.push(self.choose(node, seed, &mut counter, &mut scores));
                }
            });
            for (node, cluster) in tasks.into_iter().flat_map(|(run, chosen)| run.zip(chosen)) {
                moved += usize::from(self.shift(node, cluster, &mut counter));
            }
        }
        moved
    }

    fn prefetch(&self, nodes: Range<usize>) {
        let observed = self.model.observed;
        prefetch(&observed.parents, nodes.clone(), self.labels, 1);
        prefetch(observed.children(), nodes.clone(), self.labels, 1);
        prefetch(observed.children(), nodes, &self.counts, self.width);
    }

    /// With a seed, cluster k is drawn with a chance in proportion to exp(its score), in one pass:
    /// each candidate replaces the one before with its share of the chances so far.
    fn choose(
        &self,
        node: usize,
        seed: Option<u64>,
        counter: &mut Counter,
        scores: &mut Scores,
    ) -> u16 {
        self.model.score(node, self.labels, counter, scores);
        if self.width > 0 {
            self.score_childrens_counts(node, scores.as_flattened_mut());
        }
        let peaks = scores.iter().fold(scores[0], |peaks, group| {
            std::array::from_fn(|lane| larger(peaks[lane], group[lane]))
        });
        let best = peaks.into_iter().fold(f32::NEG_INFINITY, larger);
        let own = self.labels[node];
        if seed.is_none() && scores.as_flattened()[usize::from(own)] >= best {
            return own;
        }
        let least = if seed.is_some() { best - HOPELESS } else { best };
        let mut total = 0.0;
        let mut chosen = own;
        let mut luck = seed.unwrap_or(0) ^ node as u64;
        for (group, scores) in scores.iter().enumerate() {
            let mut likely = scores
                .iter()
                .rev()
                .fold(0u32, |bits, &score| bits << 1 | u32::from(score >= least));
            while likely != 0 {
                let lane = likely.trailing_zeros() as usize;
                let chance = (scores[lane] - best).exp();
                total += chance;
                luck = mix(luck);
                likely &= likely - 1;
                let is_drawn = (luck >> (u64::BITS - DRAWN_BITS)) as f32 * total
                    < chance * (1 << DRAWN_BITS) as f32;
                chosen = std::hint::select_unpredictable(
                    is_drawn,
                    (group * scores.len() + lane) as u16,
                    chosen,
                );
            }
        }
        chosen
    }

    /// In cluster l, the node would raise each child's count from l, which a sharp law rewards or
    /// punishes by gain(count with the node) − gain(count without it).
    fn score_childrens_counts(&self, node: usize, scores: &mut [f32]) {
        let children = self.model.observed.children();
        let own = usize::from(self.labels[node]);
        let mut edge = children.row(node).start;
        let end = children.row(node).end;
        let end_of = |edge: usize| (children.sources[edge] as usize, children.kind(edge) / BINS);
        while edge < end {
            let (child, kind) = end_of(edge);
            let repeats =
                1 + (edge + 1..end).take_while(|&next| end_of(next) == (child, kind)).count();
            edge += repeats;
            let slots = self.model.slots[usize::from(self.labels[child])]
                .iter()
                .zip(&self.counts[child * self.width..]);
            for (link, &count) in slots.filter(|(link, _)| link.kind == kind && child != node) {
                let others =
                    usize::from(count).wrapping_sub(usize::from(link.from == own) * repeats);
                scores[link.from] +=
                    link.gains.at(others.wrapping_add(repeats)) - link.gains.at(others);
            }
        }
    }

    #[inline]
    fn shift(&mut self, node: usize, cluster: u16, counter: &mut Counter) -> bool {
        let model = self.model;
        let old = self.labels[node];
        if old == cluster || self.sizes[usize::from(old)] <= self.least_size {
            return false;
        }
        self.sizes[usize::from(old)] -= 1;
        self.sizes[usize::from(cluster)] += 1;
        self.labels[node] = cluster;
        if self.width > 0 {
            let children = model.observed.children();
            for edge in children.row(node) {
                let child = children.sources[edge] as usize;
                let [from, to] = [old, cluster]
                    .map(|label| model.observed.key(label.into(), children.kind(edge)));
                for (link, count) in model.slots[usize::from(self.labels[child])]
                    .iter()
                    .zip(&mut self.counts[child * self.width..])
                {
                    *count = count
                        .wrapping_add((link.key == to).into())
                        .wrapping_sub((link.key == from).into());
                }
            }
            count_slots(model, node, self.labels, counter, &mut self.counts[node * self.width..]);
        }
        true
    }
}

/// Unlike `f32::max`, one instruction.
#[inline(always)]
fn larger(one: f32, other: f32) -> f32 {
    if one > other { one } else { other }
}

fn count_slots(model: &Model, node: usize, labels: &[u16], counter: &mut Counter, row: &mut [u16]) {
    counter.add_parents(model.observed, node, labels);
    for (link, count) in model.slots[usize::from(labels[node])].iter().zip(row) {
        *count = counter.counts[link.key] as u16;
    }
    counter.drain(|_, _| ());
}
