//! Judges clusters as a colouring, by what their members receive.

use super::census::Block;
use super::law::Counts;
use super::length::Described;
use super::planted::{self, Received};

/// Mean counts that differ by less are the same: planted counts differ by 1, and at least half of
/// the planted edges are kept.
const LEAST_GAP: f64 = 0.35;
/// So are those that differ by fewer standard errors. Many blocks are compared, so two would not do.
const LEAST_ERRORS: f64 = 3.5;
/// The variance of a count is taken as at least this, since a few members may agree by chance.
const LEAST_VARIANCE: f64 = 0.1;
/// The nats that two clusters' own shares of weights may save by chance, and for each member of the
/// smaller, since the search has sorted the members by their weights.
const WEIGHT_SLACK: f64 = 3.0;
const WEIGHT_SLACK_PER_MEMBER: f64 = 0.02;
/// The nats by which a cluster's histograms may miss their laws by chance, and for each member,
/// since noise makes a share of the nodes look like members of another cluster.
const MISFIT_SLACK: f64 = 16.0;
const MISFIT_SLACK_PER_MEMBER: f64 = 0.004;
/// A [`misfit`] below this is within the slack.
pub(super) const EXPLAINED: f64 = 1.0;

/// How far the worst cluster is from what one noisy quotient explains, as a multiple of its slack.
pub(super) fn misfit(described: &Described) -> f64 {
    let observed = described.coder.observed;
    let census = &described.census;
    let blocks = described.blocks().map(|(to, block, _)| Received {
        counts: Counts { histogram: &block.histogram, members: census[to].size },
        edges: block.edges.into(),
        kind: block.key % observed.types,
        senders: described.ends(to, block.key).senders,
        most: usize::MAX,
    });
    let blocks: Vec<Received> = blocks.collect();
    let planted =
        planted::fit_with_background(&blocks, observed.nodes(), &described.coder.densities);
    let mut misfits = vec![0.0; census.len()];
    for ((to, ..), misfit) in described.blocks().zip(planted.misfits(&blocks)) {
        misfits[to] += misfit;
    }
    let shares = misfits.into_iter().zip(census).map(|(misfit, cluster)| {
        misfit / (MISFIT_SLACK + MISFIT_SLACK_PER_MEMBER * f64::from(cluster.size))
    });
    shares.fold(0.0, f64::max)
}

/// Whether two clusters receive alike once they are one, whatever they send.
///
/// Each block gets a two-sample z-test: the gap between the mean counts has the variance
/// s² (1/n₁ + 1/n₂), where s² is the pooled variance of the counts.
pub(super) fn receive_alike(described: &Described, pair: [usize; 2]) -> bool {
    let Described { coder, census, .. } = described;
    let blocks = described.joint_blocks(pair);
    let sizes = pair.map(|cluster| f64::from(census[cluster].size));
    blocks.chunk_by(|a, b| a.0 == b.0).all(|same| {
        let mut sides = [Block::default(), Block::default()];
        let mut both = Block::default();
        let mut squares = 0.0;
        for &(_, side, block) in same {
            let counts = Counts { histogram: &block.histogram, members: sizes[side] as u32 };
            let mean = f64::from(block.edges) / sizes[side];
            squares += counts
                .iter()
                .map(|(count, times)| times * (count as f64 - mean).powi(2))
                .sum::<f64>();
            sides[side].absorb(block);
            both.absorb(block);
        }
        let gap =
            (f64::from(sides[0].edges) / sizes[0] - f64::from(sides[1].edges) / sizes[1]).abs();
        let variance = (squares / (sizes[0] + sizes[1])).max(LEAST_VARIANCE)
            * (sizes[0].recip() + sizes[1].recip());
        let [apart, also_apart, together] =
            [&sides[0], &sides[1], &both].map(|block| coder.weight_gain(&block.weights));
        gap < LEAST_GAP.max(LEAST_ERRORS * variance.sqrt())
            && apart + also_apart - together
                < WEIGHT_SLACK + WEIGHT_SLACK_PER_MEMBER * sizes[0].min(sizes[1])
    })
}
