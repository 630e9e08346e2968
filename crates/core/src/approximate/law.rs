//! How many edges a node receives from one cluster under noise: of `count` planted ones each is
//! kept by chance, and stray ones are added by a Poisson law.
//!
//! With q planted edges, each kept with the chance r, and μ stray ones on average, the count is
//! Binomial(q, r) + Poisson(μ). Its mean is q r + μ and its variance q r (1 − r) + μ, so the mean
//! exceeds the variance by q r². For a Poisson count that gap is 0.

use std::sync::LazyLock;

/// Chances beyond so many standard deviations, less than one in a million, are not worked out.
const REACH: f64 = 5.0;
/// Nearly all counts and degrees are below this, and their log-factorials are kept in a table.
const TABULATED: u32 = 1024;
/// A smaller gap between mean and variance is not worth a fit: one planted edge that is kept half
/// the time already gives 0.25.
const LEAST_GAP: f64 = 0.03;
/// Since r is at most 1, q is at least the gap. So many counts from there on are tried.
const COUNTS_TRIED: usize = 6;
/// Keeps a gap that is a whole number from being rounded down to the one below.
const ROUNDING: f64 = 1e-9;
/// Half an edge is taken as lost and half as stray in any block, so that no count is impossible.
const PRIOR_EDGES: f64 = 0.5;
/// The number of a block's members that are expected to ignore its law.
const OUTLIERS: f64 = 0.1;
/// The exponential of a larger number would come near the largest float, e^709.
const LARGEST_LOG_RATIO: f64 = 600.0;

#[inline]
pub(super) fn log_factorial(number: usize) -> f64 {
    static SMALL: LazyLock<Vec<f64>> =
        LazyLock::new(|| (1..=TABULATED).map(|next| libm::lgamma(next.into())).collect());
    SMALL.get(number).copied().unwrap_or_else(|| libm::lgamma(number as f64 + 1.0))
}

/// Values for the numbers from `first` on, and one for all others.
#[derive(Clone, Debug, Default)]
pub(super) struct Window<T> {
    pub first: usize,
    pub values: Vec<T>,
    pub elsewhere: T,
}

impl<T: Copy> Window<T> {
    #[inline(always)]
    pub fn at(&self, number: usize) -> T {
        self.values.get(number.wrapping_sub(self.first)).copied().unwrap_or(self.elsewhere)
    }
}

/// The chances of a law round its mean, from one's logarithm and the ratio of each to the last.
fn chances(
    mean: f64,
    variance: f64,
    most: usize,
    log_chance: impl Fn(usize) -> f64,
    ratio: impl Fn(f64) -> f64,
) -> Window<f64> {
    let reach = REACH * (variance.sqrt() + 1.0);
    let first = (mean - reach).max(0.0) as usize;
    let last = most.min((mean + reach) as usize);
    let mut chance = log_chance(first).exp();
    let step = |number: usize| {
        let next = chance * ratio(number as f64 + 1.0);
        std::mem::replace(&mut chance, next)
    };
    Window { first, values: (first..=last).map(step).collect(), elsewhere: 0.0 }
}

/// ln P(x) = x ln λ − λ − ln x!
fn log_poisson(number: usize, mean: f64, log_mean: f64) -> f64 {
    number as f64 * log_mean - mean - log_factorial(number)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Law {
    pub count: usize,
    /// The chance that a planted edge is kept; above 0 and below 1.
    pub kept: f64,
    /// The mean number of stray edges; above 0.
    pub stray: f64,
}

impl Law {
    /// The chance of each count: the convolution of the lost edges' law with the stray ones'.
    pub fn chances(self) -> Window<f64> {
        let Law { count, kept, stray } = self;
        let trials = count as f64;
        let loss = 1.0 - kept;
        let log_lost = |lost: usize| {
            let ways = log_factorial(count) - log_factorial(lost) - log_factorial(count - lost);
            ways + lost as f64 * loss.ln() + (count - lost) as f64 * kept.ln()
        };
        let lost = chances(trials * loss, trials * loss * kept, count, log_lost, |next| {
            (trials + 1.0 - next) / next * loss / kept
        });
        let added = chances(
            stray,
            stray,
            usize::MAX,
            |added| log_poisson(added, stray, stray.ln()),
            |next| stray / next,
        );
        let mut values = vec![0.0; lost.values.len() + added.values.len() - 1];
        for (shift, chance) in lost.values.iter().rev().enumerate() {
            values[shift..]
                .iter_mut()
                .zip(&added.values)
                .for_each(|(sum, other)| *sum += chance * other);
        }
        Window {
            first: count + 1 - lost.first - lost.values.len() + added.first,
            values,
            elsewhere: 0.0,
        }
    }
}

/// The members of a cluster by the edges that they receive in one block.
#[derive(Clone, Copy)]
pub(super) struct Counts<'a> {
    /// Its first entry is ignored: `members` implies it.
    pub histogram: &'a [u32],
    pub members: u32,
}

impl Counts<'_> {
    /// Each number of edges that occurs, with how often.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> + Clone {
        let others = self.histogram.iter().copied().enumerate().skip(1);
        let none = self.members - others.clone().map(|(_, times)| times).sum::<u32>();
        [(0, none)]
            .into_iter()
            .chain(others)
            .filter(|&(_, times)| times > 0)
            .map(|(count, times)| (count, times.into()))
    }
}

/// A law under which the counts vary less than by chance.
pub(super) struct Sharp {
    /// What it saves against a Poisson law, in nats.
    pub gain: f64,
    law: Law,
    mean: f64,
    /// The share of members that follow the Poisson law all the same, which bounds any loss.
    outliers: f64,
    pool: Option<f64>,
}

impl Sharp {
    /// Fits by the method of moments: for each q, r = √(gap / q) and μ = mean − q r. It takes the
    /// first q that the next does not beat.
    ///
    /// `pool` is the number of senders, if a node has each of them at most once.
    pub fn fit(counts: Counts, pool: Option<f64>) -> Option<Self> {
        let members = f64::from(counts.members);
        let seen = counts.iter();
        let moment = |power| {
            seen.clone().map(|(count, times)| times * (count as f64).powi(power)).sum::<f64>()
                / members
        };
        let mean = moment(1);
        let gap = mean + mean * mean - moment(2);
        if gap < LEAST_GAP || counts.members < 2 {
            return None;
        }
        let mut best: Option<Sharp> = None;
        for count in ((gap + ROUNDING) as usize).max(1)..gap as usize + COUNTS_TRIED {
            let trials = count as f64;
            let kept = (gap / trials)
                .sqrt()
                .min(mean / trials)
                .min(1.0 - PRIOR_EDGES / (members * trials + 1.0));
            let law = Law {
                count,
                kept,
                stray: (mean - trials * kept).max(PRIOR_EDGES / (members + 1.0)),
            };
            let mut sharp = Sharp { gain: 0.0, law, mean, outliers: OUTLIERS / members, pool };
            let chances = law.chances();
            let log_mean = mean.ln();
            sharp.gain = seen
                .clone()
                .map(|(count, times)| times * sharp.gain_at(count, chances.at(count), log_mean))
                .sum();
            if best.as_ref().is_some_and(|best| best.gain >= sharp.gain) {
                break;
            }
            best = Some(sharp);
        }
        best
    }

    /// ln(ε + (1 − ε) P(x) / Poisson(x)) for a count x and the share ε of outliers. Where a node's
    /// senders are distinct ones of n, naming them saves another ln(n^x (n − x)! / n!).
    fn gain_at(&self, count: usize, chance: f64, log_mean: f64) -> f64 {
        if chance == 0.0 {
            return self.outliers.ln();
        }
        let ratio =
            (chance.ln() - log_poisson(count, self.mean, log_mean)).min(LARGEST_LOG_RATIO).exp();
        // Distinct senders can be chosen in fewer ways than independent ones.
        let distinct =
            self.pool.filter(|&pool| count > 1 && count as f64 <= pool).map_or(0.0, |pool| {
                count as f64 * pool.ln() - log_factorial(pool as usize)
                    + log_factorial(pool as usize - count)
            });
        (self.outliers + (1.0 - self.outliers) * ratio).ln() + distinct
    }

    /// What it saves for a node, by the node's count.
    pub fn gains(&self) -> Window<f32> {
        let Window { first, values, .. } = self.law.chances();
        let log_mean = self.mean.ln();
        let values = (first..)
            .zip(values)
            .map(|(count, chance)| self.gain_at(count, chance, log_mean) as f32);
        Window { first, values: values.collect(), elsewhere: self.outliers.ln() as f32 }
    }
}
