//! The Markov chain on one block. Every step is as likely as its reverse, so it keeps the uniform
//! distribution. Changing any step or count here changes what a seed gives.

use foldhash::HashMap;

use crate::model::weight::Weight;
use crate::support::cache;
use crate::support::random::Stream;

/// Longer rows are looked up in a table, and not scanned.
const LONGEST_SCANNED: u32 = 128;
/// The partners that are drawn, and fetched into the cache, at once.
const BATCH: usize = 128;
const BATCHES_PER_REPORT: usize = 1024;
/// Up to this size, a block mixes by few of its trades and is cheap to give more.
const SMALL: usize = 64;
const MOST_EFFORT: u64 = 16;

/// The edges that may trade with each other, as slots in the rows of their owners.
#[derive(Clone, Debug)]
pub(super) struct Block {
    /// The end in each slot, which is all that a trade changes.
    others: Vec<u32>,
    rows: Vec<Row>,
    /// The graph's edge in each slot.
    edges: Vec<u32>,
    /// Where an edge has a slot at both its ends, the other one of each.
    twins: Vec<u32>,
    /// Where only equal weights may trade, that of each slot.
    weights: Vec<Weight>,
    /// How often each pair of owner and other end occurs, of those that no short row holds.
    in_long_rows: HashMap<[u32; 2], u32>,
    /// The factor on the trades, which depends on the degrees alone.
    effort: u64,
    /// Whether every owner has every other end already, so that each trade would be rejected.
    is_complete: bool,
}

#[derive(Clone, Copy, Debug)]
struct Row {
    owner: u32,
    start: u32,
    len: u32,
}

impl Block {
    /// `None` if no trade could change it. `is_two_way` gives each edge a slot at both its ends.
    pub fn new(
        edges: &[u32],
        [owners, others]: [&[u32]; 2],
        weights: &[Weight],
        is_two_way: bool,
    ) -> Option<Self> {
        let varies =
            |ends: &[u32]| edges.iter().any(|&edge| ends[edge as usize] != ends[edges[0] as usize]);
        if !varies(owners) || !varies(others) {
            return None;
        }
        let slot = |&edge: &u32| (owners[edge as usize], edge, others[edge as usize]);
        let mut slots: Vec<(u32, u32, u32)> = edges.iter().map(slot).collect();
        if is_two_way {
            slots.extend(edges.iter().map(slot).map(|(owner, edge, other)| (other, edge, owner)));
        }
        slots.sort_unstable();
        let (mut rows, mut owner_count) = (Vec::with_capacity(slots.len()), 0);
        for same in slots.chunk_by(|a, b| a.0 == b.0) {
            let row = Row { owner: same[0].0, start: rows.len() as u32, len: same.len() as u32 };
            rows.resize(rows.len() + same.len(), row);
            owner_count += 1;
        }
        let column = |pick: fn(&(u32, u32, u32)) -> u32| slots.iter().map(pick).collect::<Vec<_>>();
        let (edges, others) = (column(|slot| slot.1), column(|slot| slot.2));
        let mut distinct = others.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let mut block = Block {
            twins: if is_two_way { twins(&edges) } else { Vec::new() },
            weights: edges.iter().filter_map(|&edge| weights.get(edge as usize).copied()).collect(),
            effort: effort(owner_count * distinct.len() as u64, others.len()),
            is_complete: is_complete(&slots, &distinct),
            others,
            rows,
            edges,
            in_long_rows: HashMap::default(),
        };
        if !block.is_complete {
            (0..slots.len()).for_each(|slot| block.list(slot, 1));
        }
        Some(block)
    }

    fn sweeps(&self, trades_per_edge: u64) -> u64 {
        (trades_per_edge * self.effort).div_ceil(if self.twins.is_empty() { 1 } else { 2 })
    }

    pub fn trades(&self, trades_per_edge: u64) -> u64 {
        self.sweeps(trades_per_edge).saturating_mul(self.others.len() as u64)
    }

    /// Each slot in turn tries a trade with a random one. `advance` hears of it, and may end it.
    pub fn shuffle(
        &mut self,
        trades_per_edge: u64,
        mut stream: Stream,
        advance: impl Fn(u64) -> bool,
    ) {
        if self.is_complete {
            advance(self.trades(trades_per_edge));
            return;
        }
        let (slots, mut partners) = (self.others.len(), [0; BATCH]);
        let firsts = (0..self.sweeps(trades_per_edge)).flat_map(|_| (0..slots).step_by(BATCH));
        let mut unreported = 0;
        for (batch, first) in firsts.enumerate() {
            let partners = &mut partners[..BATCH.min(slots - first)];
            partners.fill_with(|| stream.index(slots));
            self.prefetch(first, partners);
            (first..).zip(&*partners).for_each(|(slot, &partner)| {
                if self.twins.is_empty() {
                    self.trade(slot, partner)
                } else {
                    self.trade_both_ways(slot, partner)
                }
            });
            unreported += partners.len() as u64;
            if (batch + 1) % BATCHES_PER_REPORT == 0 && !advance(std::mem::take(&mut unreported)) {
                return;
            }
        }
        advance(unreported);
    }

    fn prefetch(&self, first: usize, partners: &[usize]) {
        let ends = |slot: usize| {
            let Row { start, len, .. } = self.rows[slot];
            self.others[start as usize] ^ self.others[(start + len - 1) as usize]
        };
        cache::prefetch(partners.iter().map(|&slot| ends(slot)));
        if !self.twins.is_empty() {
            let slots = (first..first + partners.len()).chain(partners.iter().copied());
            let twins = slots.map(|slot| self.twins[slot] as usize);
            cache::prefetch(twins.map(|twin| ends(twin) ^ self.twins[twin] ^ self.edges[twin]));
        }
    }

    #[inline]
    fn trade(&mut self, one: usize, other: usize) {
        let (mine, theirs) = (self.others[one], self.others[other]);
        let (my_row, their_row) = (self.rows[one], self.rows[other]);
        if theirs == my_row.owner {
            return self.turn_triangle(one, other);
        }
        if mine == their_row.owner
            || self.has(my_row, theirs)
            || self.has(their_row, mine)
            || self.weights.get(one) != self.weights.get(other)
        {
            return;
        }
        self.set([one, other], [theirs, mine]);
    }

    #[inline]
    fn trade_both_ways(&mut self, one: usize, other: usize) {
        let [my_twin, their_twin] = [one, other].map(|slot| self.twins[slot] as usize);
        let [me, them, mine, theirs] =
            [one, other, my_twin, their_twin].map(|slot| self.rows[slot]);
        let clashes = |a: Row, b: Row| {
            a.owner == b.owner
                || if a.len <= b.len { self.has(a, b.owner) } else { self.has(b, a.owner) }
        };
        if clashes(me, theirs)
            || clashes(them, mine)
            || self.weights.get(one) != self.weights.get(other)
        {
            return;
        }
        let slots = [one, other, my_twin, their_twin];
        slots.into_iter().for_each(|slot| self.list(slot, -1));
        self.twins.swap(one, other);
        self.twins.swap(my_twin, their_twin);
        self.edges.swap(my_twin, their_twin);
        for (slot, end) in slots.into_iter().zip([theirs, mine, them, me]) {
            self.others[slot] = end.owner;
            self.list(slot, 1);
        }
    }

    /// Trades alone cannot turn a directed triangle round. The slots hold a → b and b → c.
    #[cold]
    fn turn_triangle(&mut self, into_b: usize, into_c: usize) {
        let (a, of_b, of_c) = (self.others[into_b], self.rows[into_b], self.rows[into_c]);
        let (b, c) = (of_b.owner, of_c.owner);
        let Ok(of_a) =
            self.rows.binary_search_by_key(&a, |row| row.owner).map(|slot| self.rows[slot])
        else {
            return;
        };
        if !self.has(of_a, c) || self.has(of_a, b) || self.has(of_b, c) || self.has(of_c, a) {
            return;
        }
        let mut slots = of_a.start as usize..(of_a.start + of_a.len) as usize;
        let weighs_alike = |slot| {
            [into_b, into_c].iter().all(|&other| self.weights.get(other) == self.weights.get(slot))
        };
        if let Some(into_a) = slots.find(|&slot| self.others[slot] == c && weighs_alike(slot)) {
            self.set([into_a, into_b, into_c], [b, c, a]);
        }
    }

    #[inline]
    fn has(&self, row: Row, end: u32) -> bool {
        if row.len > LONGEST_SCANNED {
            return self.in_long_rows.contains_key(&[row.owner, end]);
        }
        let ends = &self.others[row.start as usize..][..row.len as usize];
        ends.iter().fold(false, |any, &other| any | (other == end))
    }

    #[inline]
    fn set<const N: usize>(&mut self, slots: [usize; N], ends: [u32; N]) {
        for (slot, end) in slots.into_iter().zip(ends) {
            self.list(slot, -1);
            self.others[slot] = end;
            self.list(slot, 1);
        }
    }

    /// Counts a slot's pair into the table or out of it, if it belongs there.
    #[inline]
    fn list(&mut self, slot: usize, change: i32) {
        let is_long = |slot: usize| self.rows[slot].len > LONGEST_SCANNED;
        if is_long(slot) && self.twins.get(slot).is_none_or(|&twin| is_long(twin as usize)) {
            let pair = [self.rows[slot].owner, self.others[slot]];
            let count = self.in_long_rows.remove(&pair).unwrap_or(0).saturating_add_signed(change);
            self.in_long_rows.extend((count > 0).then_some((pair, count)));
        }
    }

    /// Writes the ends of its edges, as owners and others.
    pub fn store(self, [owners, others]: &mut [Vec<u32>; 2]) {
        for (slot, &edge) in self.edges.iter().enumerate() {
            (owners[edge as usize], others[edge as usize]) =
                (self.rows[slot].owner, self.others[slot]);
        }
    }
}

/// For each slot, the other one of its edge.
fn twins(edges: &[u32]) -> Vec<u32> {
    let mut by_edge: Vec<(u32, u32)> = edges.iter().copied().zip(0..).collect();
    by_edge.sort_unstable();
    let mut twins = vec![0; edges.len()];
    for pair in by_edge.chunks_exact(2) {
        (twins[pair[0].1 as usize], twins[pair[1].1 as usize]) = (pair[1].1, pair[0].1);
    }
    twins
}

/// Whether each owner among these sorted slots has all `distinct` ends but itself.
fn is_complete(slots: &[(u32, u32, u32)], distinct: &[u32]) -> bool {
    slots.chunk_by(|a, b| a.0 == b.0).all(|row| {
        let mut own: Vec<u32> = row.iter().map(|slot| slot.2).collect();
        own.sort_unstable();
        own.dedup();
        own.iter().eq(distinct.iter().filter(|&&end| end != row[0].0))
    })
}

/// In a dense block most trades are rejected, so it gets more of them. `pairs` counts those of an
/// owner and another end.
fn effort(pairs: u64, slots: usize) -> u64 {
    let free = pairs.saturating_sub(slots as u64).max(1);
    (pairs / free).clamp(if slots <= SMALL { 4 } else { 1 }, MOST_EFFORT)
}
