//! Arithmetic modulo a prime. An equation that holds for whole numbers holds for their residues,
//! so ruling a subset out here is exact. What is not ruled out, refinement checks.

use num_integer::Integer;

use crate::model::inputs::Inputs;

/// The largest prime for which a product and a sum fit 32 bits.
const PRIME: u32 = 65_521;
/// A weight this near to a fraction, relative to its size, is that fraction but for rounding.
const ROUNDING: f64 = 1e-13;
/// No tolerance that is in use lets a larger common denominator pass.
const MOST_DENOMINATOR: u64 = 1 << 32;

pub(super) fn negative(residue: u32) -> u32 {
    (PRIME - residue) % PRIME
}

/// `sum + factor * term`.
#[inline]
pub(super) fn plus_times(sum: u32, factor: u32, term: u32) -> u32 {
    (sum + factor * term) % PRIME
}

/// Takes `factor` times a row off another.
pub(super) fn subtract(from: &mut [u32], factor: u32, row: &[u32]) {
    let factor = negative(factor);
    from.iter_mut().zip(row).for_each(|(sum, &term)| *sum = plus_times(*sum, factor, term));
}

/// Scales a row so that its last entry that is not zero is 1. Returns that place and the factor.
pub(super) fn normalize(row: &mut [u32]) -> Option<(usize, u32)> {
    let pivot = row.iter().rposition(|&entry| entry != 0)?;
    let factor = inverse(row[pivot]);
    row.iter_mut().for_each(|entry| *entry = plus_times(0, factor, *entry));
    Some((pivot, factor))
}

/// By Fermat's little theorem.
fn inverse(residue: u32) -> u32 {
    (0..u16::BITS).rev().fold(1, |power, bit| {
        let squared = plus_times(0, power, power);
        if (PRIME - 2) >> bit & 1 == 1 { plus_times(0, squared, residue) } else { squared }
    })
}

/// The residue of each edge's count or weight. Weights have one only if they are whole multiples
/// of some unit that is too large for the tolerance to bridge: then equal totals are equal exactly.
pub(super) fn residues(rows: &Inputs, tolerance: f64) -> Option<Vec<u32>> {
    let edges = 0..rows.sources.len();
    if rows.weights.is_empty() {
        return Some(edges.map(|edge| rows.count(edge) % PRIME).collect());
    }
    let sizes = edges.clone().map(|edge| rows.weight(edge).abs()).filter(|&size| size > 0.0);
    let lightest = sizes.clone().fold(f64::INFINITY, f64::min);
    let mut common = 1u64;
    for size in sizes {
        common = common.lcm(&denominator(size / lightest)?);
        if common >= MOST_DENOMINATOR {
            return None;
        }
    }
    let unit = lightest / common as f64;
    let received = |node| rows.row(node).map(|edge| rows.weight(edge).abs()).sum::<f64>();
    let most_received = (0..rows.nodes()).map(received).fold(0.0, f64::max);
    if 2.0 * most_received * (tolerance + 2.0 * ROUNDING) >= unit {
        return None;
    }
    let residue = |edge| ((rows.weight(edge) / unit).round() as i64).rem_euclid(PRIME.into());
    Some(edges.map(|edge| residue(edge) as u32).collect())
}

/// The least denominator of a fraction that is this ratio but for rounding, by continued fractions.
fn denominator(ratio: f64) -> Option<u64> {
    let mut rest = ratio;
    let (mut earlier, mut latest) = (0.0, 1.0);
    while latest < MOST_DENOMINATOR as f64 {
        let scaled = ratio * latest;
        if (scaled - scaled.round()).abs() <= ROUNDING * scaled {
            return Some(latest as u64);
        }
        rest = rest.fract().recip();
        (earlier, latest) = (latest, rest.floor() * latest + earlier);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::weight::Weight;

    fn of_weights(weights: &[f64], tolerance: f64) -> Option<Vec<u32>> {
        let mut rows = Inputs::new();
        rows.sources.resize(weights.len(), 0);
        rows.weights.extend(weights.iter().copied().map(Weight));
        rows.end_row();
        residues(&rows, tolerance)
    }

    #[test]
    fn weights_have_residues_only_where_equal_totals_are_exactly_equal() {
        assert_eq!(of_weights(&[0.2, 0.1 + 0.2, -0.5], 1e-9), Some(vec![2, 3, PRIME - 5]));
        assert_eq!(of_weights(&[1.0 / 3.0, 0.5, 0.0], 1e-9), Some(vec![2, 3, 0]));
        assert_eq!(of_weights(&[2f64.sqrt(); 2], 1e-9), Some(vec![1, 1]));
        assert_eq!(of_weights(&[1.0, 1.01], 0.05), None);
        assert_eq!(of_weights(&[1.0, 2f64.sqrt(), 3f64.sqrt()], 1e-9), None);
    }

    #[test]
    fn every_residue_but_zero_has_its_inverse() {
        assert!((1..PRIME).all(|residue| plus_times(0, residue, inverse(residue)) == 1));
    }
}
