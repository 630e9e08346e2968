//! Which clusters would be cheaper as one.

use super::census::{Block, Cluster};
use super::law::Counts;
use super::length::{Described, Ends};
use super::observed::{BINS, count_into};
use crate::model::inputs::add_up;
use crate::support::shared_sort;

/// Up to so many clusters every pair is priced, and beyond only each cluster's nearest few:
/// pricing a pair fits the laws of all its blocks anew.
const ALL_PAIRS: usize = 8;
const NEAREST: usize = 3;
/// A block whose density gains fewer nats is within two standard deviations of the background.
const STANDS_OUT: f64 = 2.0;

/// What merging would change the length by, and the two clusters.
pub(super) type Merge = (f64, [usize; 2]);

/// The merges of these pairs, or else of likely ones, the cheapest first. The census has samples.
pub(super) fn priced(described: &Described, pairs: Option<Vec<[usize; 2]>>) -> Vec<Merge> {
    let mut receivers = vec![Vec::new(); described.census.len()];
    let types = described.coder.observed.types;
    for (to, block, law) in described.blocks() {
        let saving = described.coder.saving(
            block.key,
            block.edges,
            described.ends(to, block.key),
            law.map_or(0.0, |law| law.gain),
        );
        receivers[block.key / types].push(Sent {
            to,
            block,
            saving: saving + described.coder.weight_gain(&block.weights),
            law_gain: law.map_or(0.0, |law| law.gain),
        });
    }
    let mut received = vec![0.0; described.census.len()];
    receivers.iter().flatten().for_each(|sent| received[sent.to] += sent.saving);
    let pricing = Pricing { described, receivers, received };
    let mut merges: Vec<Merge> = pairs
        .unwrap_or_else(|| pricing.candidates())
        .into_iter()
        .map(|pair| (pricing.change(pair), pair))
        .collect();
    shared_sort::by(&mut merges, |a, b| a.0.total_cmp(&b.0));
    merges
}

#[derive(Clone)]
struct Sent<'a> {
    to: usize,
    block: &'a Block,
    saving: f64,
    law_gain: f64,
}

struct Pricing<'a> {
    described: &'a Described<'a>,
    /// The blocks that each cluster sends, by receiver and type.
    receivers: Vec<Vec<Sent<'a>>>,
    /// What the blocks into each cluster save.
    received: Vec<f64>,
}

impl Pricing<'_> {
    /// Ranks pairs by what a Poisson code would lose on the blocks that stand out.
    ///
    /// Pooling amounts a and b loses m(a, b) = (a + b) ln(a + b) − a ln a − b ln b nats of telling
    /// them apart. Two clusters of sizes n₁ and n₂ that receive r₁ and r₂ edges, and send s₁ and s₂,
    /// and have no trait in common, lose r₁ ln(1 + n₂/n₁) + r₂ ln(1 + n₁/n₂) + m(s₁, s₂) − m(n₁, n₂).
    /// Each trait that they share takes m of its two amounts off that.
    fn candidates(&self) -> Vec<[usize; 2]> {
        let census = &self.described.census;
        let types = self.described.coder.observed.types;
        let clusters = census.len();
        if clusters <= ALL_PAIRS {
            return (0..clusters).flat_map(|one| (0..one).map(move |other| [other, one])).collect();
        }
        // A trait is a side, a cluster at the other end, a type and a bin of weights.
        let mut traits = Vec::new();
        let mut totals = vec![[0.0; 2]; clusters];
        for (from, sent) in self
            .receivers
            .iter()
            .enumerate()
            .flat_map(|(from, all)| all.iter().map(move |sent| (from, sent)))
        {
            let block = sent.block;
            let to = sent.to;
            if sent.saving == 0.0
                && self.described.coder.density_gain(
                    block.key,
                    block.edges,
                    self.described.ends(to, block.key),
                ) < STANDS_OUT
            {
                continue;
            }
            let amounts = if block.weights.is_empty() {
                std::slice::from_ref(&block.edges)
            } else {
                &block.weights
            };
            for (bin, &amount) in amounts.iter().enumerate().filter(|(_, amount)| **amount > 0) {
                for (side, (owner, other)) in [(to, from), (from, to)].into_iter().enumerate() {
                    let name =
                        ((other * types + block.key % types) * BINS as usize + bin) * 2 + side;
                    traits.push((name, owner, f64::from(amount)));
                    totals[owner][side] += f64::from(amount);
                }
            }
        }
        traits.sort_unstable_by_key(|&(name, owner, _)| (name, owner));
        let mut owned = vec![Vec::new(); clusters];
        for sharers in traits.chunk_by(|a, b| a.0 == b.0) {
            sharers.iter().for_each(|&(_, owner, amount)| owned[owner].push((amount, sharers)));
        }
        let mixing = |one: f64, other: f64| xlnx(one + other) - xlnx(one) - xlnx(other);
        let mut pairs = Vec::new();
        for (one, mine) in owned.iter().enumerate() {
            let apart = |other: usize| {
                let [own, theirs] = [one, other].map(|cluster| f64::from(census[cluster].size));
                let inputs = totals[one][0] * (theirs / own).ln_1p()
                    + totals[other][0] * (own / theirs).ln_1p();
                (inputs + mixing(totals[one][1], totals[other][1]) - mixing(own, theirs), other)
            };
            let mut losses: Vec<(f64, usize)> = (0..clusters).map(apart).collect();
            for &(amount, sharers) in mine {
                sharers
                    .iter()
                    .for_each(|&(_, other, theirs)| losses[other].0 -= mixing(amount, theirs));
            }
            losses.swap_remove(one);
            losses.select_nth_unstable_by(NEAREST, |a, b| a.0.total_cmp(&b.0));
            pairs.extend(
                losses[..NEAREST].iter().map(|&(_, other)| [one.min(other), one.max(other)]),
            );
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    /// What merging two clusters adds to the length, with the background densities as they are.
    fn change(&self, pair @ [one, other]: [usize; 2]) -> f64 {
        let Described { coder, census, .. } = self.described;
        let types = self.described.coder.observed.types;
        let mut both = Cluster::default();
        pair.iter().for_each(|&cluster| both.absorb_members(&census[cluster]));
        let mut change = coder.members_length(&both)
            - coder.members_length(&census[one])
            - coder.members_length(&census[other]);
        change += self.received[one] + self.received[other];

        // What the two receive; from each other, too.
        let blocks = self.described.joint_blocks(pair);
        for same in blocks.chunk_by(|a, b| a.0 == b.0) {
            let key = same[0].0;
            let is_inner = same[0].0 / types == one;
            let ends = Ends {
                receivers: both.size,
                senders: if is_inner { both.size } else { census[key / types].size },
                is_inner,
            };
            let mut joined = Block::default();
            for parts in same.chunk_by(|a, b| a.1 == b.1) {
                match *parts {
                    [(_, side, first), (_, _, second)] => {
                        joined.absorb(&join_senders(&census[pair[side]], [first, second]))
                    }
                    _ => joined.absorb(parts[0].2),
                }
            }
            let law = coder.law(
                Counts { histogram: &joined.histogram, members: both.size },
                joined.edges,
                ends,
            );
            change -= coder.saving(key, joined.edges, ends, law.map_or(0.0, |law| law.gain))
                + coder.weight_gain(&joined.weights);
        }

        // What they send to the other clusters.
        let mut sent: Vec<&Sent> = pair
            .iter()
            .flat_map(|&from| &self.receivers[from])
            .filter(|sent| !pair.contains(&sent.to))
            .collect();
        sent.sort_by_key(|sent| (sent.to, sent.block.key % types));
        for same in sent.chunk_by(|a, b| (a.to, a.block.key % types) == (b.to, b.block.key % types))
        {
            let receivers = &census[same[0].to];
            let key = same[0].block.key;
            let ends = Ends { receivers: receivers.size, senders: both.size, is_inner: false };
            let joined = match *same {
                [first, second] => &join_senders(receivers, [first.block, second.block]),
                _ => same[0].block,
            };
            let is_known = same.len() == 1 && same[0].law_gain == 0.0;
            let counts = Counts { histogram: &joined.histogram, members: receivers.size };
            let law = if is_known { None } else { coder.law(counts, joined.edges, ends) };
            change += same.iter().map(|sent| sent.saving).sum::<f64>();
            change -= coder.saving(key, joined.edges, ends, law.map_or(0.0, |law| law.gain))
                + coder.weight_gain(&joined.weights);
        }
        change
    }
}

fn xlnx(number: f64) -> f64 {
    if number > 0.0 { number * number.ln() } else { 0.0 }
}

/// The block that two senders make together. Its histogram is that of the sample, scaled up.
fn join_senders(receivers: &Cluster, [first, second]: [&Block; 2]) -> Block {
    let mut joined = Block::default();
    [first, second].iter().for_each(|block| joined.absorb(block));
    let mut counts: Vec<(u32, u64)> = Vec::new();
    counts.extend(
        first.sample.iter().chain(&second.sample).map(|&(node, count)| (node, count.into())),
    );
    // Two sorted runs, which this sort merges.
    counts.sort_by_key(|entry| entry.0);
    add_up(&mut counts);
    joined.histogram.clear();
    counts.iter().for_each(|&(_, count)| count_into(&mut joined.histogram, count as usize, 1));
    let scale = |times: u32| {
        u64::from(times) * u64::from(receivers.size) / u64::from(receivers.sampled.max(1))
    };
    joined.histogram.iter_mut().for_each(|times| *times = scale(*times) as u32);
    joined
}
