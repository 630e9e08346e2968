//! The whole-number counts behind a census, where all blocks suffer the same noise.

use super::law::{Counts, Law};

/// The chances of keeping an edge that are tried. Below one half, counts would be guesswork.
const KEPT: [f64; 11] = [0.9999, 0.998, 0.99, 0.97, 0.94, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5];
/// The chance of a count that the law does not reach.
const UNHEARD_OF: f64 = 1e-9;

/// One block with edges.
pub(super) struct Received<'a> {
    pub counts: Counts<'a>,
    pub edges: f64,
    pub kind: usize,
    pub senders: u32,
    /// The largest count that an expansion allows.
    pub most: usize,
}

/// For each block its likeliest count, and by how many nats its histogram misses that law.
#[derive(Default)]
pub(super) struct Planted {
    pub counts: Vec<usize>,
    pub misfits: Vec<f64>,
    log_likelihood: f64,
}

/// `price` is that of a count other than 0, in nats.
pub(super) fn fit(blocks: &[Received], nodes: usize, types: usize, price: f64) -> Planted {
    let (pairs, mut edges) = ((nodes as f64).powi(2), vec![0.0; types]);
    blocks.iter().for_each(|block| edges[block.kind] += block.edges);
    let mut best =
        Planted { counts: Vec::new(), misfits: Vec::new(), log_likelihood: f64::NEG_INFINITY };
    // The stray edges are at first as many as the lost ones, few, or many.
    for (kept, stray) in
        KEPT.into_iter().flat_map(|kept| [1.0 - kept, 1e-3, 0.2].map(|stray| (kept, stray)))
    {
        let mut strays: Vec<f64> = edges.iter().map(|edges| stray * edges).collect();
        for _ in 0..2 {
            let planted = with_noise(blocks, kept, &strays, pairs, price);
            strays.clone_from(&edges);
            for (block, &count) in blocks.iter().zip(&planted.counts) {
                strays[block.kind] -= kept * count as f64 * f64::from(block.counts.members);
            }
            let empty = blocks.iter().zip(&planted.counts).filter(|(_, count)| **count == 0);
            let mut least = vec![0.5; types];
            empty.for_each(|(block, _)| least[block.kind] += block.edges);
            for ((stray, least), edges) in strays.iter_mut().zip(least).zip(&edges) {
                *stray = stray.max(least).min(0.5 * edges + 0.5);
            }
            if planted.log_likelihood > best.log_likelihood {
                best = planted;
            }
        }
    }
    best
}

/// The same where the density of stray edges is known for each type.
pub(super) fn fit_with_background(blocks: &[Received], nodes: usize, densities: &[f64]) -> Planted {
    let pairs = (nodes as f64).powi(2);
    let strays: Vec<f64> = densities.iter().map(|density| density * pairs).collect();
    let fit = |kept: f64| with_noise(blocks, kept, &strays, pairs, 0.0);
    let rough = KEPT
        .map(fit)
        .into_iter()
        .max_by(|a, b| a.log_likelihood.total_cmp(&b.log_likelihood))
        .unwrap_or_default();
    let (mut kept, mut planted) = (0.0, 1.0);
    for (block, &count) in blocks.iter().zip(&rough.counts).filter(|(_, count)| **count > 0) {
        let members = f64::from(block.counts.members);
        kept += block.edges - densities[block.kind] * members * f64::from(block.senders);
        planted += members * count as f64;
    }
    fit((kept / planted).clamp(0.5, 1.0 - 1e-9))
}

/// `strays` are the stray edges of each type, among `pairs`.
fn with_noise(blocks: &[Received], kept: f64, strays: &[f64], pairs: f64, price: f64) -> Planted {
    let mut planted = Planted {
        counts: Vec::new(),
        misfits: Vec::new(),
        log_likelihood: -strays.iter().sum::<f64>(),
    };
    for block in blocks {
        let (members, stray) = (
            f64::from(block.counts.members),
            strays[block.kind] / pairs * f64::from(block.senders),
        );
        let log_likelihood = |count: usize| -> f64 {
            if count == 0 {
                let orders: f64 = block
                    .counts
                    .iter()
                    .map(|(count, times)| times * super::law::log_factorial(count))
                    .sum();
                return block.edges * stray.ln() - members * stray - orders;
            }
            let chances = Law { count, kept, stray }.chances();
            block
                .counts
                .iter()
                .map(|(count, times)| times * (chances.at(count) + UNHEARD_OF).ln())
                .sum::<f64>()
                - price
        };
        let estimate = ((block.edges / members - stray) / kept).max(0.0);
        let tried = (estimate - 0.3).max(0.0) as usize..=(estimate + 0.8) as usize;
        let scored =
            tried.map(|count| count.min(block.most)).map(|count| (log_likelihood(count), count));
        let (found, count) = scored.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let attainable: f64 =
            block.counts.iter().map(|(_, times)| times * (times / members).ln()).sum();
        planted.counts.push(count);
        planted.misfits.push(attainable - found);
        planted.log_likelihood += found + members * stray;
    }
    planted
}
