use num_bigint::BigUint;

use crate::{Error, Link, Mode, Quotient};

const EXACT_DIGITS: usize = 1_000;

/// How many directed expansions a quotient has at given sizes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExpansionCount {
    /// The number in decimal, if it has at most 1,000 digits.
    pub exact: Option<String>,
    /// Its logarithm to base 10.
    pub log10: f64,
}

impl Quotient {
    /// Counts the directed expansions, in time linear in the links. Fails if there are none.
    ///
    /// ```
    /// let quotient = fiberlift_core::Quotient::from_matrix(&[[0, 3, 2], [2, 0, 1], [0, 1, 0]])?;
    /// assert_eq!(quotient.count_expansions(&[2, 3, 2])?.exact.as_deref(), Some("72"));
    /// # Ok::<(), fiberlift_core::Error>(())
    /// ```
    pub fn count_expansions(&self, sizes: &[u64]) -> Result<ExpansionCount, Error> {
        self.require_feasible(sizes, Mode::Directed)?;
        let choices = || {
            self.links().filter_map(|link| {
                let pool = link.pool(sizes);
                let picks = link.count.min(pool - link.count);
                (picks > 0).then_some((pool, picks, sizes[link.to]))
            })
        };
        let ln = choices()
            .fold(0.0, |sum, (pool, picks, nodes)| sum + nodes as f64 * ln_binomial(pool, picks));
        let log10 = ln / std::f64::consts::LN_10;
        // Every factor is at least 2, so a short result also bounds picks and exponents.
        let exact = (log10 < EXACT_DIGITS as f64 + 1.0)
            .then(|| choices().map(|(pool, picks, nodes)| binomial(pool, picks).pow(nodes as u32)))
            .map(|factors| factors.product::<BigUint>().to_string())
            .filter(|digits| digits.len() <= EXACT_DIGITS);
        Ok(ExpansionCount { exact, log10 })
    }
}

impl Link {
    /// How many nodes a receiver may choose from: the sending cluster without the receiver.
    pub(crate) fn pool(self, sizes: &[u64]) -> u64 {
        sizes[self.from] - u64::from(self.from == self.to)
    }
}

fn binomial(pool: u64, picks: u64) -> BigUint {
    (0..picks).fold(BigUint::from(1u8), |value, taken| value * (pool - taken) / (taken + 1))
}

/// For `picks <= pool / 2`. A difference of log-gammas would lose every digit on a large pool.
fn ln_binomial(pool: u64, picks: u64) -> f64 {
    if picks <= 30 {
        return (0..picks).map(|taken| ((pool - taken) as f64 / (taken + 1) as f64).ln()).sum();
    }
    let (n, k, rest) = (pool as f64, picks as f64, (pool - picks) as f64);
    let stirling =
        |x: f64| 1.0 / (12.0 * x) - 1.0 / (360.0 * x.powi(3)) + 1.0 / (1260.0 * x.powi(5));
    k * (n / k).ln() - rest * (-k / n).ln_1p()
        + 0.5 * (n / (std::f64::consts::TAU * k * rest)).ln()
        + (stirling(n) - stirling(k) - stirling(rest))
}
