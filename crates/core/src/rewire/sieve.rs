//! Trades in a large sparse block with short rows, made without finding the rows.
//!
//! There nearly every trade is free, and a few cheap tests can show so. The tests may doubt a free
//! trade, which the chain then tries exactly, but they never pass one that it would reject.
//! Gain: 1.4× on `rewire`.

use std::cell::Cell;

use super::block::TradeBlock;
use super::rows::prefetch_ends;
use crate::support::cache::AHEAD;

/// The spare places before and after the ends of a block, so that every slot has a whole window.
pub(super) const MARGIN: usize = WIDEST / 2;
/// These trades are brief, so they prefetch further than other loops.
pub(super) const LOOKAHEAD: usize = 2 * AHEAD;
/// A window is centred on a slot, so it covers any row of half its length. Longer rows are found
/// sooner than a window is read.
const WIDEST: usize = 64;
/// Both tables then stay in a processor's nearest caches.
const TABLE_LEN: usize = 4096;
/// With fewer distinct ends, too many trades would be doubted.
const FEWEST_ENDS: usize = 512;

/// The tests, with what they remember of one block.
pub(super) struct Sieve {
    longest_row: u32,
    /// A slot's stretch is its index without so many low bits.
    stretch_bits: u32,
    /// The owners in each stretch of slots.
    owners: Box<[NodeRange; TABLE_LEN]>,
    /// By the low bits of an end: the slot whose turn it was when that end last entered its window.
    last_seen: Box<[u32; TABLE_LEN]>,
}

#[derive(Clone, Copy, Default)]
struct NodeRange {
    least: u32,
    width: u32,
}

impl NodeRange {
    #[inline(always)]
    fn contains(self, node: u32) -> bool {
        node.wrapping_sub(self.least) <= self.width
    }
}

impl Sieve {
    /// `None` for a block that it cannot judge, or where it would not pay.
    pub fn new(block: &TradeBlock) -> Option<Self> {
        let (rows, slots) = (&block.rows, block.edges.len());
        let is_plain = block.twins.is_empty() && block.weights.is_empty();
        let is_large = slots >= TABLE_LEN && block.distinct_ends >= FEWEST_ENDS;
        if !is_plain || !is_large || rows.longest as usize > WIDEST / 2 {
            return None;
        }
        let stretch = slots.div_ceil(TABLE_LEN).next_power_of_two();
        let owner = |index: usize| rows.owners[rows.slot(index as u32).row as usize];
        let mut owners = Box::new([NodeRange::default(); TABLE_LEN]);
        for (range, first) in owners.iter_mut().zip((0..slots).step_by(stretch)) {
            let (least, greatest) = (owner(first), owner(slots.min(first + stretch) - 1));
            *range = NodeRange { least, width: greatest - least };
        }
        Some(Sieve {
            longest_row: rows.longest,
            stretch_bits: stretch.ilog2(),
            owners,
            last_seen: Box::new([0; TABLE_LEN]),
        })
    }

    /// Trades the slots from `first` on with `partners`, until a trade is in doubt. Returns how many
    /// it made. The last `LOOKAHEAD` partners are only prefetched.
    pub fn trade_while_free(&mut self, ends: &mut [u32], first: usize, partners: &[u32]) -> usize {
        // Gain over the next wider window: 1.06× at in-degree 4, and 1.2× at 10.
        match self.longest_row {
            0..=8 => self.trade_in_windows::<16>(ends, first, partners),
            9..=16 => self.trade_in_windows::<32>(ends, first, partners),
            _ => self.trade_in_windows::<WIDEST>(ends, first, partners),
        }
    }

    #[inline(never)]
    fn trade_in_windows<const WINDOW: usize>(
        &mut self,
        ends: &mut [u32],
        first: usize,
        partners: &[u32],
    ) -> usize {
        // Here the window of each slot starts at the slot's index.
        let ends = Cell::from_mut(&mut ends[MARGIN - WINDOW / 2..]).as_slice_of_cells();
        let (last_seen, stretch_bits) = (&mut *self.last_seen, self.stretch_bits);
        let owners = &*self.owners;
        let may_own = |slot: usize, node| owners[(slot >> stretch_bits) % TABLE_LEN].contains(node);
        // The chain may have changed any end since the last call.
        for end in &ends[first..first + WINDOW] {
            last_seen[end.get() as usize % TABLE_LEN] = first as u32;
        }
        let turns = partners.iter().zip(&partners[LOOKAHEAD..]).zip(ends[first..].windows(WINDOW));
        for (slot, ((&partner, &later), my_window)) in (first..).zip(turns) {
            prefetch_ends(ends, later as usize, WINDOW);
            let partner = partner as usize;
            let their_window = &ends[partner..partner + WINDOW];
            let (mine, theirs) = (my_window[WINDOW / 2].get(), their_window[WINDOW / 2].get());
            last_seen[my_window[WINDOW - 1].get() as usize % TABLE_LEN] = slot as u32;
            let seen = &mut last_seen[theirs as usize % TABLE_LEN];
            // A scan of this slot's window must wait for the last trade's store, so the table goes first.
            // Gain: 1.2× on `rewire`.
            let is_recent = (slot as u32).wrapping_sub(*seen) <= WINDOW as u32;
            let may_repeat = holds(their_window, mine) || is_recent && holds(my_window, theirs);
            if may_repeat || may_own(partner, mine) || may_own(slot, theirs) {
                return slot - first;
            }
            my_window[WINDOW / 2].set(theirs);
            their_window[WINDOW / 2].set(mine);
            *seen = slot as u32;
        }
        partners.len() - LOOKAHEAD
    }
}

/// Without an early exit, the compiler compares several ends at once.
#[inline(always)]
fn holds(window: &[Cell<u32>], node: u32) -> bool {
    window.iter().fold(false, |any, end| any | (end.get() == node))
}
