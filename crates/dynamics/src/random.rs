//! The random numbers of a run. They are drawn by one thread, in a fixed order.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// What numbers are drawn for. Each purpose has its own stream.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    /// The same for simulation and stability, so that a seed leads both to the same attractor.
    ClusterStates = 1,
    Nodes = 2,
    Probes = 3,
}

pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64, purpose: Purpose) -> Self {
        let scrambled = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
        Random(Xoshiro256PlusPlus::seed_from_u64(scrambled ^ purpose as u64))
    }

    pub fn within(&mut self, [low, high]: [f64; 2]) -> f64 {
        let fraction = (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64;
        low + (high - low) * fraction
    }
}
