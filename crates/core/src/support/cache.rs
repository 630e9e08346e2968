//! Waiting for memory once, and not once for each value.

/// How far a tight loop prefetches: so many of its steps take about as long as a cache miss.
pub const AHEAD: usize = 32;

/// Has the processor start to load `values[index]`, and goes on without waiting. An index out of
/// range is harmless.
///
/// A loop that acts on each value that it loads waits for one cache miss after another. With the
/// next places prefetched, the misses overlap.
#[inline(always)]
pub fn prefetch<T>(values: &[T], index: usize) {
    prefetch_index::prefetch_index(values, index);
}
