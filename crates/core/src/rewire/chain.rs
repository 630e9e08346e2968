//! The Markov chain on one block. Every step is as likely as its reverse, so it keeps the uniform
//! distribution. Changing any step or count here changes what a seed gives.

use foldhash::HashMap;

use super::block::{TradeBlock, opposite};
use super::partners::Partners;
use super::rows::Slot;
use crate::support::cache::{self, AHEAD};
use crate::support::random::Stream;

/// Longer rows are looked up in a table, and not scanned.
const LONGEST_SCANNED: u32 = 128;
/// So many cells, a cache line, are compared at once.
const WINDOW: usize = 16;
const TRADES_PER_REPORT: u64 = 1 << 17;

/// The state of a block in one draw.
pub(super) struct Chain<'a> {
    block: &'a TradeBlock,
    /// Row after row: the owner, and then the end in each slot. A trade finds both in one place.
    cells: Vec<u32>,
    /// Where an edge has two slots, the block's `twins` and `edges`, which trades then change.
    twins: Vec<u32>,
    edges: Vec<u32>,
    /// How often each pair of owner and other end occurs, of those that no short row holds.
    in_long_rows: HashMap<[u32; 2], u32>,
}

impl Slot {
    #[inline(always)]
    fn owner_cell(self) -> usize {
        self.row_start as usize + self.row as usize
    }

    #[inline(always)]
    fn cell(self) -> usize {
        self.index as usize + self.row as usize + 1
    }

    #[inline(always)]
    fn is_in_long_row(self) -> bool {
        self.row_len > LONGEST_SCANNED
    }
}

impl<'a> Chain<'a> {
    /// Starts from the graph whose edges have these two ends.
    pub fn new(block: &'a TradeBlock, [ones, others]: &[Vec<u32>; 2]) -> Self {
        let mut cells = Vec::with_capacity(block.edges.len() + block.rows.owners.len() + WINDOW);
        let mut has_long_rows = false;
        for (owner, edges) in block.rows.split(&block.edges) {
            let end = |&edge: &u32| opposite([ones[edge as usize], others[edge as usize]], owner);
            cells.push(owner);
            cells.extend(edges.iter().map(end));
            has_long_rows |= edges.len() > LONGEST_SCANNED as usize;
        }
        // The window of the last row must fit too.
        cells.extend([u32::MAX; WINDOW]);
        let mut chain = Chain {
            block,
            cells,
            twins: block.twins.clone(),
            edges: if block.twins.is_empty() { Vec::new() } else { block.edges.clone() },
            in_long_rows: HashMap::default(),
        };
        if has_long_rows {
            (0..block.edges.len() as u32).for_each(|index| chain.list(block.rows.slot(index), 1));
        }
        chain
    }

    /// Each slot in turn tries a trade with a random one. `advance` hears of it, and may end it.
    pub fn run(&mut self, trades: u64, stream: Stream, advance: impl Fn(u64) -> bool) {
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
        let (rows, has_weights) = (&self.block.rows, !self.block.weights.is_empty());
        for _ in 0..trades {
            let partner = partners.take();
            self.prefetch(partners.upcoming(AHEAD));
            if has_weights || !trade_if_plainly_free(&mut self.cells, slot, partner) {
                self.trade(slot, partner);
            }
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

    /// Gain: 3.4× on `rewire`.
    #[inline(always)]
    fn prefetch(&self, slot: Slot) {
        cache::prefetch(&self.cells, slot.owner_cell());
        cache::prefetch(&self.cells, slot.owner_cell() + (slot.row_len as usize).max(WINDOW - 1));
    }

    #[inline(always)]
    fn trade(&mut self, one: Slot, other: Slot) {
        let (mine, theirs) = (self.cells[one.cell()], self.cells[other.cell()]);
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
            self.cells[slot.cell()] = self.owner(new_twin);
            self.list(slot, 1);
        }
    }

    /// Trades alone cannot turn a directed triangle round. The slots hold a → b and b → c.
    #[cold]
    fn turn_triangle(&mut self, into_b: Slot, into_c: Slot) {
        let (a, b, c) = (self.cells[into_b.cell()], self.owner(into_b), self.owner(into_c));
        let Some(of_a) = self.block.rows.first_slot_of(a) else {
            return;
        };
        let has_reverse_edge =
            || self.row_has(of_a, b) || self.row_has(into_b, c) || self.row_has(into_c, a);
        if !self.row_has(of_a, c) || has_reverse_edge() || !self.weigh_alike(into_b, into_c) {
            return;
        }
        let mut slots = (of_a.index..of_a.index + of_a.row_len).map(|index| Slot { index, ..of_a });
        let closes = |&slot: &Slot| self.cells[slot.cell()] == c && self.weigh_alike(slot, into_b);
        if let Some(into_a) = slots.find(closes) {
            self.set(into_a, b);
            self.set(into_b, c);
            self.set(into_c, a);
        }
    }

    #[inline(always)]
    fn owner(&self, slot: Slot) -> u32 {
        self.cells[slot.owner_cell()]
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
        let ends = &self.cells[slot.owner_cell() + 1..][..slot.row_len as usize];
        ends.iter().fold(false, |any, &other| any | (other == end))
    }

    #[inline(never)]
    fn long_row_has(&self, slot: Slot, end: u32) -> bool {
        self.in_long_rows.contains_key(&[self.owner(slot), end])
    }

    #[inline(always)]
    fn set(&mut self, slot: Slot, end: u32) {
        self.list(slot, -1);
        self.cells[slot.cell()] = end;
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
            let pair = [self.owner(slot), self.cells[slot.cell()]];
            let count = self.in_long_rows.remove(&pair).unwrap_or(0).saturating_add_signed(change);
            self.in_long_rows.extend((count > 0).then_some((pair, count)));
        }
    }

    /// Writes the ends of its edges, as owners and others.
    pub fn store(self, [owners, others]: &mut [Vec<u32>; 2]) {
        let edges = if self.twins.is_empty() { &self.block.edges } else { &self.edges };
        let mut cells = &self.cells[..];
        for (owner, edges) in self.block.rows.split(edges) {
            let (row, rest) = cells.split_at(1 + edges.len());
            for (&edge, &other) in edges.iter().zip(&row[1..]) {
                owners[edge as usize] = owner;
                others[edge as usize] = other;
            }
            cells = rest;
        }
    }
}

/// The usual case of [`Chain::trade`] in a large sparse block: both rows, with their owners, fit a
/// window, and neither window holds the end that it would get. Returns whether that was so.
/// Gain: 1.25× on `rewire` and `--out-degrees even`; none on `--keep degrees` of ten clusters.
#[inline(always)]
fn trade_if_plainly_free(cells: &mut [u32], one: Slot, other: Slot) -> bool {
    if one.row_len.max(other.row_len) as usize >= WINDOW {
        return false;
    }
    let (mine, theirs) = (cells[one.cell()], cells[other.cell()]);
    let window = |slot: Slot| &cells[slot.owner_cell()..][..WINDOW];
    let pairs = window(one).iter().zip(window(other));
    if pairs.fold(false, |any, (&my, &their)| any | (my == theirs) | (their == mine)) {
        return false;
    }
    cells[one.cell()] = theirs;
    cells[other.cell()] = mine;
    true
}
