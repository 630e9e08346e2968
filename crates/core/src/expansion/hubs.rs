//! Subsets that favour the first of a pool. Rank `r` has the mass of x^(-1/(G-1)) between `r + 1`
//! and `r + 2`, so the number of times that ranks are taken has a tail with the exponent G.

use foldhash::HashSet;

use crate::support::random::Stream;

/// More picks than this are looked up in a set.
const MOST_SCANNED: usize = 32;

pub(super) struct Hubs {
    /// The exponent of the mass's integral.
    power: f64,
    taken: HashSet<u64>,
}

impl Hubs {
    pub fn new(exponent: f64) -> Self {
        Hubs { power: 1.0 - 1.0 / (exponent - 1.0), taken: HashSet::default() }
    }

    /// Fills `picks`, ascending, drawing each by its mass among the ranks that are left.
    pub fn draw(&mut self, stream: &mut Stream, pool: u64, picks: &mut [u64]) {
        let is_hashed = picks.len() > MOST_SCANNED;
        self.taken.clear();
        // Drawing from the first free rank on keeps rejections few, however steep the masses.
        let (mut filled, mut free) = (0, 0);
        let mut span = self.span(free, pool);
        while filled < picks.len() {
            let is_taken = |taken: &HashSet<u64>, picks: &[u64], rank: u64| {
                if is_hashed { taken.contains(&rank) } else { picks.contains(&rank) }
            };
            let pick = self.rank(free, span, stream.fraction()).clamp(free, pool - 1);
            if is_taken(&self.taken, &picks[..filled], pick) {
                continue;
            }
            self.taken.extend(is_hashed.then_some(pick));
            picks[filled] = pick;
            filled += 1;
            if pick == free {
                while is_taken(&self.taken, &picks[..filled], free) {
                    free += 1;
                }
                span = self.span(free, pool);
            }
        }
        picks.sort_unstable();
    }

    /// The mass from a rank on, in units that suit [`Hubs::rank`].
    fn span(&self, first: u64, pool: u64) -> f64 {
        let logarithm = libm::log((pool + 1) as f64 / (first + 1) as f64);
        if self.power == 0.0 { logarithm } else { libm::expm1(self.power * logarithm) }
    }

    /// The rank at which this fraction of that mass is reached.
    fn rank(&self, first: u64, span: f64, fraction: f64) -> u64 {
        let part = fraction * span;
        let logarithm = if self.power == 0.0 { part } else { libm::log1p(part) / self.power };
        ((first + 1) as f64 * libm::exp(logarithm) - 1.0) as u64
    }
}
