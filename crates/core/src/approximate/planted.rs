//! The noise model: the whole-number counts behind a census, where all blocks suffer the same noise.
//!
//! Each member of a block was planted with `q` edges. Each was kept with the chance `r`, and stray
//! edges of the block's type fell on all pairs of nodes with the density `ρ`. With `n` senders, a
//! member then receives `Binomial(q, r) + Poisson(ρ n)` edges. `r` is taken from a grid, `ρ` from the
//! edges that the counts leave unexplained, and each `q` is the likeliest for its block's histogram.

use super::law::{Counts, Law, log_factorial};

/// The chances of keeping an edge that are tried. Below one half, counts would be guesswork.
const KEPT: [f64; 11] = [0.9999, 0.998, 0.99, 0.97, 0.94, 0.9, 0.85, 0.8, 0.7, 0.6, LEAST_KEPT];
const LEAST_KEPT: f64 = 0.5;
/// The share of stray edges has local optima. So it starts as that of the lost edges, and also as
/// these: next to none, and many.
const FEW_STRAYS: f64 = 1e-3;
const MANY_STRAYS: f64 = 0.2;
/// With more, the planted edges would be the exception.
const MOST_STRAYS: f64 = 0.5;
/// Counts and stray edges are fitted in turn so often. Whole numbers settle at once.
const ROUNDS: usize = 2;
/// Half an edge is added to what was counted, as by Jeffreys' prior, so that no density is 0.
const PRIOR_EDGES: f64 = 0.5;
/// The chance of a count that the law does not reach, which bounds what one odd node can cost.
const UNHEARD_OF: f64 = 1e-9;
/// The count is sought from so far below the one that the mean implies to so far above, each
/// rounded down. That is two candidates near a half, and mostly one.
const BELOW_MEAN: f64 = 0.3;
const ABOVE_MEAN: f64 = 0.8;
/// A histogram misses the law that it was drawn from by about so many nats for each of its entries:
/// twice the misfit is the G statistic, whose mean is its degrees of freedom (Wilks' theorem).
const MISFIT_PER_ENTRY: f64 = 0.5;
/// The nats for each edge by which histograms may miss their laws. Nodes in the wrong cluster
/// leave planted networks at up to 0.01, and small ones at 0.03; real ones mostly have 0.1 to 0.5.
const FAIR_MISFIT: f64 = 0.05;
const CLOSE_MISFIT: f64 = 0.02;
/// The search itself makes counts look regular, by sorting nodes by them. A few dozen nodes cannot
/// gain so many nats in that way.
const DECISIVE_ADVANTAGE: f64 = 50.0;

/// One block with edges.
pub(super) struct Received<'a> {
    pub counts: Counts<'a>,
    pub edges: f64,
    pub kind: usize,
    pub senders: u32,
    /// The largest count that an expansion allows.
    pub most: usize,
}

impl Received<'_> {
    fn members(&self) -> f64 {
        self.counts.members.into()
    }

    /// Σ ln Poisson(x; mean) over the members' counts x.
    fn poisson_log_likelihood(&self, mean: f64) -> f64 {
        let orders: f64 =
            self.counts.iter().map(|(count, times)| times * log_factorial(count)).sum();
        self.edges * mean.ln() - self.members() * mean - orders
    }

    /// Σ ln P(x) over the members' counts x.
    fn log_likelihood(&self, law: Law) -> f64 {
        if law.count == 0 {
            return self.poisson_log_likelihood(law.stray);
        }
        let chances = law.chances();
        self.counts.iter().map(|(count, times)| times * (chances.at(count) + UNHEARD_OF).ln()).sum()
    }

    /// By how many nats a law with this log-likelihood misses the histogram, beyond what chance
    /// explains. No law does better than the histogram's own shares, Σ t ln(t / members).
    fn misfit(&self, log_likelihood: f64) -> f64 {
        let own_share = |(_, times): (usize, f64)| times * (times / self.members()).ln();
        let attainable: f64 = self.counts.iter().map(own_share).sum();
        let entries = self.counts.iter().filter(|&(count, _)| count > 0).count();
        attainable - log_likelihood - MISFIT_PER_ENTRY * entries as f64
    }
}

/// The noise model, fitted to some blocks.
#[derive(Default)]
pub(super) struct Planted {
    /// The likeliest count of each block.
    pub counts: Vec<usize>,
    /// For each block, that of its histogram under its count.
    log_likelihoods: Vec<f64>,
    kept: f64,
    /// The log-likelihood of all blocks, the empty ones too, less the prices of their counts.
    score: f64,
}

/// `price` is that of a count other than 0, in nats.
pub(super) fn fit(blocks: &[Received], nodes: usize, types: usize, price: f64) -> Planted {
    let pairs = (nodes as f64).powi(2);
    let mut edges = vec![0.0; types];
    blocks.iter().for_each(|block| edges[block.kind] += block.edges);
    let mut best = Planted { score: f64::NEG_INFINITY, ..Planted::default() };
    for kept in KEPT {
        for share in [1.0 - kept, FEW_STRAYS, MANY_STRAYS] {
            let mut strays: Vec<f64> = edges.iter().map(|edges| share * edges).collect();
            for _ in 0..ROUNDS {
                let planted = with_noise(blocks, kept, &strays, pairs, price);
                strays = planted.strays(blocks, &edges);
                if planted.score > best.score {
                    best = planted;
                }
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
    let rough = KEPT.map(fit).into_iter().max_by(|a, b| a.score.total_cmp(&b.score));
    // The grid is too coarse for a large network, so the counts that it gives decide the chance.
    let mut kept = 0.0;
    let mut planted = 1.0;
    for (block, count) in blocks.iter().zip(rough.unwrap_or_default().counts) {
        if count > 0 {
            kept +=
                block.edges - densities[block.kind] * block.members() * f64::from(block.senders);
            planted += block.members() * count as f64;
        }
    }
    fit((kept / planted).clamp(LEAST_KEPT, 1.0 - UNHEARD_OF))
}

/// The likeliest counts, given the chance to keep an edge and each type's stray edges among `pairs`.
fn with_noise(blocks: &[Received], kept: f64, strays: &[f64], pairs: f64, price: f64) -> Planted {
    // A block without edges has the log-likelihood −(its expected strays). All start as such.
    let mut planted = Planted { kept, score: -strays.iter().sum::<f64>(), ..Planted::default() };
    for block in blocks {
        let stray = strays[block.kind] / pairs * f64::from(block.senders);
        let implied = ((block.edges / block.members() - stray) / kept).max(0.0);
        let tried = (implied - BELOW_MEAN).max(0.0) as usize..=(implied + ABOVE_MEAN) as usize;
        let scored = tried.map(|count| count.min(block.most)).map(|count| {
            let log_likelihood = block.log_likelihood(Law { count, kept, stray });
            let score = if count > 0 { log_likelihood - price } else { log_likelihood };
            (score, log_likelihood, count)
        });
        let (score, log_likelihood, count) =
            scored.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        planted.counts.push(count);
        planted.log_likelihoods.push(log_likelihood);
        planted.score += score + block.members() * stray;
    }
    planted
}

impl Planted {
    /// Of the `edges` of each type, those that the counts do not explain. They are at least those
    /// of the blocks whose count is 0.
    fn strays(&self, blocks: &[Received], edges: &[f64]) -> Vec<f64> {
        let mut strays = edges.to_vec();
        let mut least = vec![PRIOR_EDGES; edges.len()];
        for (block, &count) in blocks.iter().zip(&self.counts) {
            strays[block.kind] -= self.kept * count as f64 * block.members();
            if count == 0 {
                least[block.kind] += block.edges;
            }
        }
        for ((stray, least), edges) in strays.iter_mut().zip(least).zip(edges) {
            *stray = stray.max(least).min(MOST_STRAYS * edges + PRIOR_EDGES);
        }
        strays
    }

    /// For each block, the nats by which its histogram misses its law, beyond chance.
    pub fn misfits(&self, blocks: &[Received]) -> impl Iterator<Item = f64> {
        blocks.iter().zip(&self.log_likelihoods).map(|(block, &found)| block.misfit(found))
    }

    /// How well the model does on the blocks that it was fitted to, at that `price`.
    pub fn judge(&self, blocks: &[Received], price: f64) -> Fit {
        // The log-likelihood ratio of the links against Poisson counts with the same means.
        let mut advantage = 0.0;
        for ((block, &count), found) in blocks.iter().zip(&self.counts).zip(&self.log_likelihoods) {
            if count > 0 {
                let by_chance = block.poisson_log_likelihood(block.edges / block.members());
                advantage += found - by_chance - price;
            }
        }
        let edges: f64 = blocks.iter().map(|block| block.edges).sum();
        let misfit = self.misfits(blocks).sum::<f64>() / edges;
        // Counts that vary widely push the chance of keeping an edge to the end of its range.
        if self.kept <= LEAST_KEPT || advantage <= 0.0 || misfit > FAIR_MISFIT {
            return Fit::Poor;
        }
        if advantage < DECISIVE_ADVANTAGE || misfit > CLOSE_MISFIT {
            return Fit::Fair;
        }
        Fit::Close
    }
}

/// Whether a network looks like an expansion under noise.
pub(super) enum Fit {
    /// Its counts are no more regular than chance makes them, or they follow other laws.
    Poor,
    /// Well enough for a small correction.
    Fair,
    /// Well enough for any.
    Close,
}
