//! The Markov chain on one block. Every step is as likely as its reverse, so it keeps the uniform
//! distribution. Changing any step or count here changes what a seed gives.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use foldhash::HashMap;

use super::block::{TradeBlock, opposite};
use super::partners::Partners;
use super::rows::{Slot, prefetch_ends};
use super::sieve::{LOOKAHEAD, MARGIN, Sieve};
use crate::support::cache::{self, AHEAD};
use crate::support::random::Stream;

/// Longer rows are looked up in a table, and not scanned.
const LONGEST_SCANNED: u32 = 128;
/// For a sieve, so many partners are drawn at once. They fit the nearest cache.
const BATCH: usize = 512;
const TRADES_PER_REPORT: u64 = 1 << 17;

/// The state of a block in one draw.
pub(super) struct Chain<'a> {
    block: &'a TradeBlock,
    /// The end in each slot, between two margins.
    ends: Vec<u32>,
    /// Where an edge has two slots, the block's `twins` and `edges`, which trades then change.
    twins: Vec<u32>,
    edges: Vec<u32>,
    /// How often each pair of owner and other end occurs, of those that no short row holds.
    in_long_rows: HashMap<[u32; 2], u32>,
}

impl Slot {
    #[inline(always)]
    fn place(self) -> usize {
        MARGIN + self.index as usize
    }

    #[inline(always)]
    fn row_place(self) -> usize {
        MARGIN + self.row_start as usize
    }

    #[inline(always)]
    fn is_in_long_row(self) -> bool {
        self.row_len > LONGEST_SCANNED
    }
}

impl<'a> Chain<'a> {
    /// Starts from the graph whose edges have these two ends.
    pub fn new(block: &'a TradeBlock, [ones, others]: &[Vec<AtomicU32>; 2]) -> Self {
        let mut ends = Vec::with_capacity(block.edges.len() + 2 * MARGIN);
        ends.extend([u32::MAX; MARGIN]);
        for (owner, edges) in block.rows.split(&block.edges) {
            let both = |edge: u32| [ones, others].map(|side| side[edge as usize].load(Relaxed));
            ends.extend(edges.iter().map(|&edge| opposite(both(edge), owner)));
        }
        ends.extend([u32::MAX; MARGIN]);
        let mut chain = Chain {
            block,
            ends,
            twins: block.twins.clone(),
            edges: if block.twins.is_empty() { Vec::new() } else { block.edges.clone() },
            in_long_rows: HashMap::default(),
        };
        if block.rows.longest > LONGEST_SCANNED {
            (0..block.edges.len() as u32).for_each(|index| chain.list(block.rows.slot(index), 1));
        }
        chain
    }

    /// Each slot in turn tries a trade with a random one. `advance` hears of it, and may end it.
    pub fn run(&mut self, trades: u64, stream: Stream, advance: impl Fn(u64) -> bool) {
        match Sieve::new(self.block) {
            Some(sieve) => self.run_through(sieve, trades, stream, advance),
            None => self.run_exactly(trades, stream, advance),
        }
    }

    /// Makes the same trades as [`Chain::run_exactly`].
    fn run_through(
        &mut self,
        mut sieve: Sieve,
        trades: u64,
        mut stream: Stream,
        advance: impl Fn(u64) -> bool,
    ) {
        let (rows, slots) = (&self.block.rows, self.block.edges.len());
        let (mut partners, mut unreported) = (Vec::new(), 0);
        for first in (0..trades / slots as u64).flat_map(|_| (0..slots).step_by(BATCH)) {
            let count = BATCH.min(slots - first);
            draw_up_to(count + LOOKAHEAD, slots, &mut partners, &mut stream);
            let mut done = sieve.trade_while_free(&mut self.ends, first, &partners);
            while done < count {
                self.trade(rows.slot((first + done) as u32), rows.slot(partners[done]));
                done += 1;
                done += sieve.trade_while_free(&mut self.ends, first + done, &partners[done..]);
            }
            partners.drain(..count);
            unreported += count as u64;
            if unreported >= TRADES_PER_REPORT && !advance(std::mem::take(&mut unreported)) {
                return;
            }
        }
        advance(unreported);
    }

    fn run_exactly(&mut self, trades: u64, stream: Stream, advance: impl Fn(u64) -> bool) {
        let rows = &self.block.rows;
        let (mut slot, mut partners) = (rows.slot(0), Partners::new(rows, stream));
        for done in (0..trades).step_by(TRADES_PER_REPORT as usize) {
            let stretch = TRADES_PER_REPORT.min(trades - done);
            slot = if self.twins.is_empty() {
                self.trade_from(slot, stretch, &mut partners)
            } else {
                self.trade_both_ways_from(slot, stretch, &mut partners)
            };
            if !advance(stretch) {
                return;
            }
        }
    }

    /// Returns the slot whose turn is next.
    #[inline(never)]
    fn trade_from(&mut self, mut slot: Slot, trades: u64, partners: &mut Partners) -> Slot {
        let rows = &self.block.rows;
        for _ in 0..trades {
            let partner = partners.take();
            self.prefetch(partners.upcoming(AHEAD));
            self.trade(slot, partner);
            slot = rows.after(slot);
        }
        slot
    }

    #[inline(never)]
    fn trade_both_ways_from(
        &mut self,
        mut slot: Slot,
        trades: u64,
        partners: &mut Partners,
    ) -> Slot {
        for _ in 0..trades {
            let partner = partners.take();
            cache::prefetch(&self.twins, partners.newest() as usize);
            self.prefetch(partners.upcoming(AHEAD));
            self.prefetch_twins(|later| partners.upcoming(later).index as usize);
            self.prefetch_twins(|later| slot.index as usize + later);
            self.trade_both_ways(slot, partner);
            slot = self.block.rows.after(slot);
        }
        slot
    }

    /// `slot_at` gives the slot of so many trades later. Its twin's row takes two steps to find.
    /// Gain: 2.1× on `rewire` of an undirected network.
    #[inline(always)]
    fn prefetch_twins(&self, slot_at: impl Fn(usize) -> usize) {
        if let Some(&twin) = self.twins.get(slot_at(AHEAD)) {
            self.block.rows.prefetch(twin);
            cache::prefetch(&self.twins, twin as usize);
            cache::prefetch(&self.edges, twin as usize);
        }
        if let Some(&twin) = self.twins.get(slot_at(AHEAD / 2)) {
            self.prefetch(self.block.rows.slot(twin));
        }
    }

    /// Gain: 5× on `rewire` at in-degree 40.
    #[inline(always)]
    fn prefetch(&self, slot: Slot) {
        cache::prefetch(&self.block.rows.owners, slot.row as usize);
        if slot.is_in_long_row() {
            cache::prefetch(&self.ends, slot.place());
        } else {
            prefetch_ends(&self.ends, slot.row_place(), slot.row_len as usize);
        }
    }

    #[inline(always)]
    fn trade(&mut self, one: Slot, other: Slot) {
        let (mine, theirs) = (self.ends[one.place()], self.ends[other.place()]);
        if theirs == self.owner(one) {
            return self.turn_triangle(one, other);
        }
        if mine == self.owner(other)
            || self.row_has(one, theirs)
            || self.row_has(other, mine)
            || !self.weigh_alike(one, other)
        {
            return;
        }
        self.set(one, theirs);
        self.set(other, mine);
    }

    #[inline]
    fn trade_both_ways(&mut self, one: Slot, other: Slot) {
        let (my_twin, their_twin) = (self.twin(one), self.twin(other));
        let clashes = |a: Slot, b: Slot| {
            let (shorter, longer) = if a.row_len <= b.row_len { (a, b) } else { (b, a) };
            a.row == b.row || self.row_has(shorter, self.owner(longer))
        };
        if clashes(one, their_twin) || clashes(other, my_twin) || !self.weigh_alike(one, other) {
            return;
        }
        let slots = [one, other, my_twin, their_twin];
        slots.into_iter().for_each(|slot| self.list(slot, -1));
        self.twins.swap(one.index as usize, other.index as usize);
        self.twins.swap(my_twin.index as usize, their_twin.index as usize);
        self.edges.swap(my_twin.index as usize, their_twin.index as usize);
        for (slot, new_twin) in slots.into_iter().zip([their_twin, my_twin, other, one]) {
            self.ends[slot.place()] = self.owner(new_twin);
            self.list(slot, 1);
        }
    }

    /// Trades alone cannot turn a directed triangle round. The slots hold a → b and b → c.
    #[cold]
    fn turn_triangle(&mut self, into_b: Slot, into_c: Slot) {
        let (a, b, c) = (self.ends[into_b.place()], self.owner(into_b), self.owner(into_c));
        let Some(of_a) = self.block.rows.first_slot_of(a) else {
            return;
        };
        let has_reverse_edge =
            || self.row_has(of_a, b) || self.row_has(into_b, c) || self.row_has(into_c, a);
        if !self.row_has(of_a, c) || has_reverse_edge() || !self.weigh_alike(into_b, into_c) {
            return;
        }
        let mut slots = (of_a.index..of_a.index + of_a.row_len).map(|index| Slot { index, ..of_a });
        let closes = |&slot: &Slot| self.ends[slot.place()] == c && self.weigh_alike(slot, into_b);
        if let Some(into_a) = slots.find(closes) {
            self.set(into_a, b);
            self.set(into_b, c);
            self.set(into_c, a);
        }
    }

    #[inline(always)]
    fn owner(&self, slot: Slot) -> u32 {
        self.block.rows.owners[slot.row as usize]
    }

    #[inline(always)]
    fn twin(&self, slot: Slot) -> Slot {
        self.block.rows.slot(self.twins[slot.index as usize])
    }

    #[inline(always)]
    fn weigh_alike(&self, one: Slot, other: Slot) -> bool {
        let weights = &self.block.weights;
        weights.is_empty() || weights[one.index as usize] == weights[other.index as usize]
    }

    /// Whether any slot in the row of this one holds `end`.
    #[inline(always)]
    fn row_has(&self, slot: Slot, end: u32) -> bool {
        if slot.is_in_long_row() {
            return self.long_row_has(slot, end);
        }
        let ends = &self.ends[slot.row_place()..][..slot.row_len as usize];
        ends.iter().fold(false, |any, &other| any | (other == end))
    }

    #[inline(never)]
    fn long_row_has(&self, slot: Slot, end: u32) -> bool {
        self.in_long_rows.contains_key(&[self.owner(slot), end])
    }

    #[inline(always)]
    fn set(&mut self, slot: Slot, end: u32) {
        self.list(slot, -1);
        self.ends[slot.place()] = end;
        self.list(slot, 1);
    }

    /// Counts a slot's pair into the table or out of it, if it belongs there.
    #[inline(always)]
    fn list(&mut self, slot: Slot, change: i32) {
        if slot.is_in_long_row() {
            self.list_in_long_row(slot, change);
        }
    }

    #[inline(never)]
    fn list_in_long_row(&mut self, slot: Slot, change: i32) {
        if self.twins.is_empty() || self.twin(slot).is_in_long_row() {
            let pair = [self.owner(slot), self.ends[slot.place()]];
            let count = self.in_long_rows.remove(&pair).unwrap_or(0).saturating_add_signed(change);
            self.in_long_rows.extend((count > 0).then_some((pair, count)));
        }
    }

    /// Writes the ends of its edges, as owners and others.
    pub fn store(self, [owners, others]: &[Vec<AtomicU32>; 2]) {
        let edges = if self.twins.is_empty() { &self.block.edges } else { &self.edges };
        let rows = &self.block.rows;
        for ((owner, edges), (_, ends)) in rows.split(edges).zip(rows.split(&self.ends[MARGIN..])) {
            for (&edge, &end) in edges.iter().zip(ends) {
                owners[edge as usize].store(owner, Relaxed);
                others[edge as usize].store(end, Relaxed);
            }
        }
    }
}

/// Adds random slots to `partners` until it has `len`.
#[inline(never)]
fn draw_up_to(len: usize, slots: usize, partners: &mut Vec<u32>, stream: &mut Stream) {
    partners.resize_with(len, || stream.index(slots) as u32);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::{Purpose, Streams};
    use crate::{Graph, Rewiring};

    /// With few nodes, many trades would make a loop or repeat an edge. With many, a stretch of the
    /// sieve holds several rows.
    #[test]
    fn a_sieve_changes_no_trade() {
        let streams = Streams::new(1, Purpose::Trades);
        let shapes = [
            (600, 8..9),
            (600, 9..10),
            (600, 16..17),
            (600, 17..18),
            (600, 32..33),
            (700, 1..17),
            (1100, 1..9),
            (9000, 0..9),
        ];
        for (index, (nodes, degrees)) in (0..).zip(shapes) {
            let (mut stream, mut edges) = (streams.get(index), Vec::new());
            for target in 0..nodes {
                let degree = degrees.start + stream.index(degrees.len());
                // Near neighbours make triangles, and a few repeated edges.
                edges.extend(
                    (0..degree)
                        .map(|_| ((target + 1 + stream.index(40) + nodes - 20) % nodes, target)),
                );
            }
            let edges = edges.into_iter().map(|(source, target)| (source as u32, target as u32));
            let graph =
                Graph::directed(nodes, edges.filter(|(source, target)| source != target).collect())
                    .unwrap();
            let sides = [graph.stored.targets(), graph.stored.sources.clone()];
            let sides = sides.map(|side| side.into_iter().map(AtomicU32::new).collect());
            let block = &Rewiring::keeping_degrees(&graph).blocks[0];
            let (mut sieved, mut exact) = (Chain::new(block, &sides), Chain::new(block, &sides));
            let trades = block.trades(20);
            sieved.run_through(Sieve::new(block).unwrap(), trades, stream.clone(), |_| true);
            exact.run_exactly(trades, stream, |_| true);
            assert!(sieved.ends == exact.ends, "{nodes} nodes of in-degree {degrees:?}");
        }
    }
}
