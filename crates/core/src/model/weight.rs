//! Weights, and sums of them that do not depend on the order of the edges.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

/// Two totals are equal if they differ by this share of the larger sum of absolute weights.
pub(crate) const TOLERANCE: f64 = 1e-9;

/// A float that is compared by its bits, so that what holds it can be `Eq`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Weight(pub f64);

impl Ord for Weight {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Weight {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Weight {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Weight {}

impl Hash for Weight {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

/// A sum with its rounding error beside it, which makes 106 bits.
#[derive(Clone, Copy, Debug, Default)]
struct Sum(f64, f64);

impl Sum {
    #[inline]
    fn add(&mut self, term: f64) {
        let sum = self.0 + term;
        let taken = sum - self.0;
        self.1 += (self.0 - (sum - taken)) + (term - taken);
        self.0 = sum;
    }
}

/// What a node receives over some of its edges.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Total {
    signed: Sum,
    absolute: Sum,
    pub count: u32,
}

impl Total {
    /// `count` edges that weigh this much together.
    pub fn of(weight: f64, count: u32) -> Self {
        Total { signed: Sum(weight, 0.0), absolute: Sum(weight.abs(), 0.0), count }
    }

    #[inline]
    pub fn add(&mut self, weight: f64, count: u32) {
        self.signed.add(weight);
        self.absolute.add(weight.abs());
        self.count += count;
    }

    #[inline]
    pub fn value(&self) -> f64 {
        self.signed.0 + self.signed.1
    }

    /// The sum of absolute weights.
    #[inline]
    pub fn scale(&self) -> f64 {
        self.absolute.0 + self.absolute.1
    }

    pub fn equals(&self, other: &Total, tolerance: f64) -> bool {
        (self.value() - other.value()).abs() <= tolerance * self.scale().max(other.scale())
    }

    /// The value without the last digits that adding up may have spoilt: 0.3 for 0.1 + 0.2.
    pub fn tidy(&self, value: f64, tolerance: f64) -> f64 {
        let slack = tolerance.min(2.0 * f64::EPSILON) * self.scale();
        let short = format!("{value:.11e}").parse().unwrap_or(value);
        if self.signed.1 == 0.0 {
            return value;
        }
        if value.abs() <= slack {
            return 0.0;
        }
        Some(short).filter(|short| (short - value).abs() <= slack).unwrap_or(value)
    }
}

/// Totals by (colour of the source, type), in that order.
pub(crate) type Totals = Vec<((u32, u32), Total)>;

/// The entries of `one` that `other` does not match. What is absent is 0.
pub(crate) fn unmatched<'a>(
    one: &'a Totals,
    other: &'a Totals,
    tolerance: f64,
) -> impl Iterator<Item = &'a ((u32, u32), Total)> {
    one.iter().filter(move |(key, total)| !total.equals(&total_at(other, *key), tolerance))
}

pub(crate) fn total_at(totals: &Totals, key: (u32, u32)) -> Total {
    totals.binary_search_by_key(&key, |entry| entry.0).map_or(Total::default(), |at| totals[at].1)
}

pub(crate) fn are_alike(one: &Totals, other: &Totals, tolerance: f64) -> bool {
    let mut in_step = one.iter().zip(other);
    one.len() == other.len() && in_step.all(|(a, b)| a.0 == b.0 && a.1.equals(&b.1, tolerance))
        || unmatched(one, other, tolerance).chain(unmatched(other, one, tolerance)).next().is_none()
}
