//! Judges clusters as a colouring, by what their members receive.

use super::census::Block;
use super::law::Counts;
use super::length::Described;
use super::planted::{self, Received};

/// Mean counts that differ by less, or by fewer standard errors, are the same.
const LEAST_GAP: f64 = 0.35;
const LEAST_ERRORS: f64 = 3.5;

/// How far the worst cluster is from what one noisy quotient explains. Below 1, chance may be why.
pub(super) fn misfit(described: &Described) -> f64 {
    let (observed, census) = (described.coder.observed, &described.census);
    let blocks = described.blocks().map(|(to, block, _)| Received {
        counts: Counts { histogram: &block.histogram, members: census[to].size },
        edges: block.edges.into(),
        kind: block.key % observed.types,
        senders: described.ends(to, block.key).senders,
        most: usize::MAX,
    });
    let planted = planted::fit_with_background(
        &Vec::from_iter(blocks),
        observed.nodes(),
        &described.coder.densities,
    );
    let mut misfits = vec![0.0; census.len()];
    for ((to, block, _), misfit) in described.blocks().zip(planted.misfits) {
        // A histogram misses its law by about half a nat for each of its entries.
        misfits[to] +=
            misfit - 0.5 * block.histogram.iter().filter(|&&members| members > 0).count() as f64;
    }
    let shares = misfits
        .into_iter()
        .zip(census)
        .map(|(misfit, cluster)| misfit / (16.0 + 0.004 * f64::from(cluster.size)));
    shares.fold(0.0, f64::max)
}

/// Whether two clusters receive alike once they are one, whatever they send.
pub(super) fn receive_alike(described: &Described, pair: [usize; 2]) -> bool {
    let Described { coder, census, .. } = described;
    let blocks = described.joint_blocks(pair);
    let sizes = pair.map(|cluster| f64::from(census[cluster].size));
    blocks.chunk_by(|a, b| a.0 == b.0).all(|same| {
        let (mut sides, mut squares, mut both) =
            ([Block::default(), Block::default()], 0.0, Block::default());
        for &(_, side, block) in same {
            let (counts, mean) = (
                Counts { histogram: &block.histogram, members: sizes[side] as u32 },
                f64::from(block.edges) / sizes[side],
            );
            squares += counts
                .iter()
                .map(|(count, times)| times * (count as f64 - mean).powi(2))
                .sum::<f64>();
            sides[side].absorb(block);
            both.absorb(block);
        }
        let gap =
            (f64::from(sides[0].edges) / sizes[0] - f64::from(sides[1].edges) / sizes[1]).abs();
        let variance =
            (squares / (sizes[0] + sizes[1])).max(0.1) * (sizes[0].recip() + sizes[1].recip());
        let [apart, also_apart, together] =
            [&sides[0], &sides[1], &both].map(|block| coder.weight_gain(&block.weights));
        gap < LEAST_GAP.max(LEAST_ERRORS * variance.sqrt())
            && apart + also_apart - together < 3.0 + 0.02 * sizes[0].min(sizes[1])
    })
}
