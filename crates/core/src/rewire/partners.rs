//! The random partners of trades, drawn early so that their rows can be prefetched.

use super::rows::{Rows, Slot};
use crate::support::cache::AHEAD;
use crate::support::random::Stream;

/// Two rings: a partner is drawn `2 * AHEAD` trades early, and its row is found `AHEAD` early.
pub(super) struct Partners<'a> {
    rows: &'a Rows,
    slot_count: usize,
    stream: Stream,
    drawn: [u32; AHEAD],
    found: [Slot; AHEAD],
    /// The place of the oldest in both rings.
    turn: usize,
}

impl<'a> Partners<'a> {
    pub fn new(rows: &'a Rows, mut stream: Stream) -> Self {
        let slot_count = rows.slot_count();
        let found = std::array::from_fn(|_| rows.slot(stream.index(slot_count) as u32));
        let drawn = std::array::from_fn(|_| stream.index(slot_count) as u32);
        Partners { rows, slot_count, stream, drawn, found, turn: 0 }
    }

    #[inline(always)]
    pub fn take(&mut self) -> Slot {
        let place = self.turn % AHEAD;
        self.turn = place + 1;
        let partner = self.found[place];
        self.found[place] = self.rows.slot(self.drawn[place]);
        self.drawn[place] = self.stream.index(self.slot_count) as u32;
        self.rows.prefetch(self.drawn[place]);
        partner
    }

    /// The partner of so many trades later, from 1 to `AHEAD`.
    #[inline(always)]
    pub fn upcoming(&self, trades: usize) -> Slot {
        self.found[(self.turn + trades - 1) % AHEAD]
    }

    /// The slot that was drawn last.
    #[inline(always)]
    pub fn newest(&self) -> u32 {
        self.drawn[(self.turn + AHEAD - 1) % AHEAD]
    }
}
