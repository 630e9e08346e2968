//! Waiting for memory once, and not once for each value.

use std::ops::BitXor;

/// Draws the places that `loads` reads into the cache. No branch depends on what they hold, so the
/// cache misses overlap. In a loop that also acts on what it loads, each would wait for the last.
#[inline(always)]
pub fn prefetch<T: BitXor<Output = T> + Default>(loads: impl Iterator<Item = T>) {
    std::hint::black_box(loads.fold(T::default(), T::bitxor));
}
