//! The volumes, nodes plus edges, at which the search changes its effort. The larger a network,
//! the more its counts say in one sweep, and the more a sweep costs.

/// Below this, chance decides much and a search takes a fraction of a second, so there are many.
pub(super) const TINY: usize = 20_000;
/// Below this, a cut gets more sweeps to settle.
pub(super) const SMALL: usize = 50_000;
/// From here on there is one search, on all threads, and it ends as soon as the noise model fits.
pub(super) const MEDIUM: usize = 100_000;
/// From here on, so many nodes agree that fewer sweeps do.
pub(super) const LARGE: usize = 1_000_000;
