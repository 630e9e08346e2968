//! Uniform sorted subsets by Floyd's algorithm: for each `top` of the last `k` values of the pool,
//! draw from `0..=top`, and take `top` itself if the draw is already taken.
//!
//! The three ways to store the set give the same subset, so the choice is free to change.

use crate::support::random::Stream;

/// A bitmap pays while it has at most this many bits per pick.
const BITS_PER_PICK: u64 = 128;
const FREE: u64 = u64::MAX;

/// Scratch memory, kept so that drawing allocates nothing.
#[derive(Default)]
pub(crate) struct Subsets {
    scratch: Vec<u64>,
}

impl Subsets {
    /// Fills `picks` with a uniform subset of `0..pool`, ascending. Needs `picks.len() <= pool`.
    #[inline(always)]
    pub fn draw(&mut self, stream: &mut Stream, pool: u64, picks: &mut [u64]) {
        match picks.len() {
            0 => {}
            1 => in_registers::<1>(stream, pool, picks),
            2 => in_registers::<2>(stream, pool, picks),
            3 => in_registers::<3>(stream, pool, picks),
            4 => in_registers::<4>(stream, pool, picks),
            5 => in_registers::<5>(stream, pool, picks),
            6 => in_registers::<6>(stream, pool, picks),
            7 => in_registers::<7>(stream, pool, picks),
            8 => in_registers::<8>(stream, pool, picks),
            // Passing a copy lets the short cases keep the generator in registers.
            _ => *stream = self.draw_many(stream.clone(), pool, picks),
        }
    }

    #[inline(never)]
    fn draw_many(&mut self, mut stream: Stream, pool: u64, picks: &mut [u64]) -> Stream {
        if pool / BITS_PER_PICK <= picks.len() as u64 {
            self.in_bitmap(&mut stream, pool, picks);
        } else {
            self.in_ordered_table(&mut stream, pool, picks);
        }
        stream
    }

    #[inline(always)]
    fn in_bitmap(&mut self, stream: &mut Stream, pool: u64, picks: &mut [u64]) {
        self.scratch.clear();
        self.scratch.resize(pool.div_ceil(64) as usize, 0);
        let words = &mut self.scratch[..];
        for top in pool - picks.len() as u64..pool {
            let draw = stream.below(top + 1);
            let taken = words[(draw / 64) as usize] >> (draw % 64) & 1 == 1;
            let pick = std::hint::select_unpredictable(taken, top, draw);
            words[(pick / 64) as usize] |= 1 << (pick % 64);
        }
        let mut filled = 0;
        for (base, &word) in (0..).step_by(64).zip(&*words) {
            let (mut rest, ones) = (word, word.count_ones() as usize);
            for pick in &mut picks[filled..filled + ones] {
                *pick = base + u64::from(rest.trailing_zeros());
                rest &= rest - 1;
            }
            filled += ones;
        }
    }

    /// A hash table whose hash keeps order, so it finds repeats and sorts in one go.
    #[inline(always)]
    fn in_ordered_table(&mut self, stream: &mut Stream, pool: u64, picks: &mut [u64]) {
        let homes = 4 * picks.len();
        self.scratch.clear();
        self.scratch.resize(homes + picks.len() + 1, FREE);
        let table = &mut self.scratch[..];
        let scale = (u64::MAX / pool).saturating_mul(homes as u64);
        let home = |value: u64| ((u128::from(value) * u128::from(scale)) >> 64) as usize;
        let mut last_slot = 0;
        for top in pool - picks.len() as u64..pool {
            let mut pick = stream.below(top + 1);
            let mut slot = home(pick);
            while table[slot] != FREE {
                if table[slot] == pick {
                    pick = top;
                    slot = home(top);
                    continue;
                }
                (table[slot], pick) = (table[slot].min(pick), table[slot].max(pick));
                slot += 1;
            }
            table[slot] = pick;
            last_slot = last_slot.max(slot);
        }
        let mut filled = 0;
        for &value in &table[..=last_slot] {
            picks[filled] = value;
            filled += usize::from(value != FREE);
        }
    }
}

/// Turns ascending ranks among the numbers that are not `taken` into those numbers.
pub(crate) fn skip_taken(ranks: &mut [u64], taken: impl Iterator<Item = u64>) {
    let (mut taken, mut skipped) = (taken.peekable(), 0);
    for rank in ranks {
        while taken.next_if(|&number| number <= *rank + skipped).is_some() {
            skipped += 1;
        }
        *rank += skipped;
    }
}

/// Unrolls into an insertion sort without branches.
/// Gain: 2.2× on writing the edges of an expansion as CSV.
#[inline(always)]
fn in_registers<const K: usize>(stream: &mut Stream, pool: u64, picks: &mut [u64]) {
    let mut sorted = [0; K];
    for filled in 0..K {
        let top = pool - (K - filled) as u64;
        let mut pick = stream.below(top + 1);
        if sorted[..filled].iter().fold(false, |taken, &other| taken | (other == pick)) {
            pick = top;
        }
        for other in &mut sorted[..filled] {
            (*other, pick) = (pick.min(*other), pick.max(*other));
        }
        sorted[filled] = pick;
    }
    picks.copy_from_slice(&sorted);
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::support::random::{Purpose, Streams};

    fn plain_floyd(stream: &mut Stream, pool: u64, size: usize) -> Vec<u64> {
        let mut set = BTreeSet::new();
        for top in pool - size as u64..pool {
            if !set.insert(stream.below(top + 1)) {
                set.insert(top);
            }
        }
        set.into_iter().collect()
    }

    #[test]
    fn every_storage_gives_floyds_subset() {
        let streams = Streams::new(3, Purpose::Parents);
        let mut subsets = Subsets::default();
        for size in (1..20).chain([63, 64, 65, 500]) {
            for factor in [1, 2, 5, 128, 129, 200, 1 << 30, 1 << 50] {
                for index in 0..40 {
                    let pool = size as u64 * factor + index % 3;
                    let mut picks = vec![0; size];
                    subsets.draw(&mut streams.get(index), pool, &mut picks);
                    assert_eq!(picks, plain_floyd(&mut streams.get(index), pool, size));
                }
            }
        }
    }
}
