//! Plain loops over runs of floats, on the widest vector instructions that the processor has.
//!
//! Rust neither fuses nor reorders floating-point operations, so the width changes no result.
//! Gain: 1.2× on `simulate` of the Kuramoto model.

/// Compiles a block once more for AVX2, and runs that copy where it can. Whatever the block calls
/// must be `#[inline(always)]`. Other widths gain too little to be worth their time to build.
macro_rules! vectorized {
    ($body:block) => {{
        #[cfg(target_arch = "x86_64")]
        let result = match $crate::vectors::LEVEL.as_avx2() {
            Some(avx2) => fearless_simd::Simd::vectorize(
                avx2,
                #[inline(always)]
                || $body,
            ),
            None => $body,
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = $body;
        result
    }};
}
pub(crate) use vectorized;

#[cfg(target_arch = "x86_64")]
pub(crate) static LEVEL: std::sync::LazyLock<fearless_simd::Level> =
    std::sync::LazyLock::new(fearless_simd::Level::new);

/// So many partial results are kept, so that no addition waits for the one before.
const LANES: usize = 4;

/// The sum of `term` over the values, in an order that depends on their number alone.
#[inline(always)]
pub(crate) fn sum(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let (chunks, rest) = values.as_chunks::<LANES>();
    let mut totals = [0.0; LANES];
    for chunk in chunks {
        for (total, &value) in totals.iter_mut().zip(chunk) {
            *total += term(value);
        }
    }
    totals.iter().sum::<f64>() + rest.iter().map(|&value| term(value)).sum::<f64>()
}

/// The largest absolute value; infinity if one is not a number.
#[inline(always)]
pub(crate) fn largest(values: &[f64]) -> f64 {
    // Without their signs, floats are in the order of their bits, and NaN is above infinity.
    let bits = values.iter().map(|value| value.abs().to_bits() as i64).fold(0, i64::max);
    f64::from_bits(bits.min(f64::INFINITY.to_bits() as i64) as u64)
}

/// `out += factor × values`.
#[inline(always)]
pub(crate) fn add_multiple(out: &mut [f64], factor: f64, values: &[f64]) {
    for (place, value) in out.iter_mut().zip(values) {
        *place += factor * value;
    }
}

/// Copies values that are not in the cache. `memcpy` would read their end first and wait for it,
/// whereas the processor fetches ahead of this loop. Adding zero keeps it from becoming `memcpy`.
#[inline]
pub(crate) fn stream(out: &mut [f64], values: &[f64]) {
    vectorized!({
        for (place, value) in out.iter_mut().zip(values) {
            *place = value + 0.0;
        }
    });
}
