//! The random numbers behind every expansion. Changing anything here changes what a seed gives.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::interrupt::checkpoint_at;

const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// The SplitMix64 finaliser: a bijection in which every input bit affects every output bit.
#[inline]
pub(crate) fn mix(mut word: u64) -> u64 {
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// What numbers are drawn for. Each purpose has its own streams.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Parents = 0,
    UndirectedBlock = 1,
    Residues = 2,
    Connecting = 3,
    Weights = 4,
    NoiseCounts = 5,
    NoiseEdges = 6,
    Search = 7,
    Repair = 8,
    Trades = 9,
    EvenOrder = 10,
    Invention = 11,
    Shuffle = 12,
}

/// A family of unrelated streams, one per index.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Streams([u64; 4]);

impl Streams {
    pub fn new(seed: u64, purpose: Purpose) -> Self {
        let word = |place: u64| (purpose as u64 * 4 + place).wrapping_mul(GOLDEN);
        Streams([1, 2, 3, 4].map(|place| mix(mix(seed).wrapping_add(word(place)))))
    }

    /// All 256 bits of state depend on both seed and index, so no two seeds share a stream.
    #[inline]
    pub fn get(&self, index: u64) -> Stream {
        let step = index.wrapping_mul(GOLDEN);
        let mut state = [0; 32];
        for (bytes, key) in state.chunks_exact_mut(8).zip(self.0) {
            bytes.copy_from_slice(&mix(key.wrapping_add(step)).to_le_bytes());
        }
        Stream(Xoshiro256PlusPlus::from_seed(state))
    }
}

#[derive(Clone)]
pub(crate) struct Stream(Xoshiro256PlusPlus);

impl Stream {
    /// Exactly uniform on `0..bound` (Lemire's method). rand's own ranges may change between
    /// its versions.
    #[inline(always)]
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.0.next_u64()) * u128::from(bound);
            let fraction = product as u64;
            if fraction >= bound || fraction >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    /// Uniform on the multiples of 2^-53 in `0.0..1.0`.
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn index(&mut self, len: usize) -> usize {
        self.below(len as u64) as usize
    }

    pub fn shuffle<T: Copy>(&mut self, items: &mut [T]) {
        // With the places drawn first, the cache misses of a batch overlap.
        let (mut places, mut unshuffled) = ([0; 64], items.len());
        while unshuffled > 1 {
            checkpoint_at(items.len() - unshuffled);
            let lasts = (1..unshuffled).rev().take(places.len());
            for (place, last) in places.iter_mut().zip(lasts.clone()) {
                *place = self.index(last + 1);
            }
            lasts.zip(&places).for_each(|(last, &place)| items.swap(last, place));
            unshuffled = unshuffled.saturating_sub(places.len());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounded_draws_have_no_bias_where_scaling_alone_would() {
        // Scaling 2^64 words onto 3 * 2^62 values would make every third value twice as likely.
        let mut stream = Streams::new(1, Purpose::Parents).get(0);
        let thirds = (0..30_000).filter(|_| stream.below(3 << 62).is_multiple_of(3)).count();
        assert!((9_700..10_300).contains(&thirds), "{thirds}");
    }
}
