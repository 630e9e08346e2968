//! Sines and cosines of many angles at once. Unlike libm's, this code has no branch, so it runs
//! on vector instructions; it is most of the work of a phase oscillator.

use std::f64::consts::{FRAC_1_PI, PI};

use super::Unary;

/// π in three parts (Cody and Waite). The first two have so few bits that their products with
/// the number of half turns are exact.
const PI_HIGH: f64 = f64::from_bits(PI.to_bits() & !0x7ff_ffff);
const PI_MIDDLE: f64 = PI - PI_HIGH;
const PI_LOW: f64 = 1.224_646_799_147_353_2e-16;
/// Those products are exact for angles below this.
const LARGEST: f64 = 5e7;
/// Adding 1.5 × 2^52 rounds to a whole number, whose parity is then the lowest bit.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// Taylor's coefficients of r³, r⁵, …, r²¹. The next term is below 2e-18 for |r| ≤ π/2.
const TAYLOR: [f64; 10] = {
    let mut coefficients = [0.0; 10];
    let mut term = 1.0;
    let mut index = 0;
    while index < coefficients.len() {
        term /= -(((2 * index + 2) * (2 * index + 3)) as f64);
        coefficients[index] = term;
        index += 1;
    }
    coefficients
};

/// Applies [`Unary::Sin`] or [`Unary::Cos`], to within 5e-16.
#[inline(always)]
pub(super) fn apply(operator: Unary, angles: &[f64], results: &mut [f64]) {
    // With angle = (k − shift) π + r, both functions are (−1)^k sin r.
    let shift = if operator == Unary::Sin { 0.0 } else { 0.5 };
    let mut any_large = false;
    for (result, &angle) in results.iter_mut().zip(angles) {
        any_large |= angle.abs() > LARGEST;
        let rounded = angle * FRAC_1_PI + shift + ROUNDER;
        let half_turns = rounded - ROUNDER - shift;
        let rest = angle - half_turns * PI_HIGH - half_turns * PI_MIDDLE - half_turns * PI_LOW;
        let sine = near_zero(rest).clamp(-1.0, 1.0);
        *result = f64::from_bits(sine.to_bits() ^ (rounded.to_bits() << 63));
    }
    if any_large {
        for (result, &angle) in results.iter_mut().zip(angles) {
            *result = operator.apply(angle);
        }
    }
}

/// Estrin's scheme, whose chains of dependent operations are shorter than Horner's.
#[inline(always)]
fn near_zero(r: f64) -> f64 {
    let r2 = r * r;
    let r4 = r2 * r2;
    let r8 = r4 * r4;
    let pair = |index: usize| TAYLOR[index] + TAYLOR[index + 1] * r2;
    let high = pair(4) + r4 * pair(6) + r8 * pair(8);
    r + r * r2 * (pair(0) + r4 * pair(2) + r8 * high)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_libm_at_every_scale() {
        for scale in [1e-9, 1e-3, PI / 2.0, 1.0, 977.7, 4.9e4, 1e9] {
            let angles: Vec<f64> = (-1000..1000).map(|step| f64::from(step) * scale).collect();
            let mut results = angles.clone();
            for operator in [Unary::Sin, Unary::Cos] {
                apply(operator, &angles, &mut results);
                for (&angle, result) in angles.iter().zip(&results) {
                    assert!((result - operator.apply(angle)).abs() < 5e-16, "{operator:?} {angle}");
                }
            }
        }
    }
}
