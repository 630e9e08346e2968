//! A random renaming of the nodes that streams. Changing anything here changes what a seed gives.
//!
//! Short runs of nodes are dealt round to blocks, as cards are to players, and each block is then
//! shuffled. So every block has its share of every cluster, and can be drawn by itself.

use std::ops::Range;

use crate::Network;
use crate::support::random::{Purpose, Streams, mix};

/// The most nodes and edges of a mean block, which is drawn whole. A smaller network is one block,
/// and all its renamings are equally likely. Larger blocks would leave the cache.
const BLOCK_ROWS: u64 = 1 << 18;
/// Runs of this length are drawn nearly as fast as the whole, even with noise.
const LONGEST_RUN: u64 = 128;
/// With fewer runs in a block, its shares of the clusters would be rough.
const FEWEST_RUNS: u64 = 256;
/// Looking up a block's hand is faster than working it out, as long as the list stays in the cache.
const MOST_LISTED: u64 = 1 << 14;

#[derive(Clone, Debug)]
pub(super) struct Deal {
    nodes: u64,
    /// The base-2 logarithms of the nodes in a run, and of the blocks.
    run_bits: u32,
    block_bits: u32,
    /// The nodes that every block gets from the whole laps, and all those of the last lap.
    least_size: u64,
    left_over: u64,
    /// Two uniform permutations of a block's slots. Each block turns them by its own amounts.
    forward: [Vec<u32>; 2],
    backward: [Vec<u32>; 2],
    key: u64,
    /// The first blocks, which all but huge networks have no more of.
    listed: Vec<Hand>,
}

/// What one block is dealt: its new numbers, and how far it turns the two permutations.
#[derive(Clone, Copy, Debug)]
struct Hand {
    first: u64,
    size: u64,
    turns: [u64; 2],
}

impl Deal {
    /// It depends on the quotient, the sizes and the seed, and so not on weights or noise.
    pub fn new(network: &(impl Network + ?Sized), seed: u64) -> Self {
        let (nodes, sizes) = (network.node_count(), network.sizes());
        let degrees = (0..sizes.len()).map(|cluster| network.quotient().in_degree(cluster));
        let rows = degrees.clone().zip(sizes).map(|(degree, size)| size.saturating_mul(1 + degree));
        let rows = rows.fold(0, u64::saturating_add);
        let block_bits = rows.div_ceil(BLOCK_ROWS).next_power_of_two().min(nodes).ilog2();
        // A cluster of the mean size should reach every block, and a run of hubs fit into one.
        let limits = [
            if block_bits == 0 { 1 } else { LONGEST_RUN },
            (nodes / sizes.len() as u64) >> block_bits,
            BLOCK_ROWS / degrees.fold(1, u64::max),
            (nodes >> block_bits) / FEWEST_RUNS,
        ];
        let run_bits = limits.into_iter().fold(u64::MAX, u64::min).max(1).ilog2();

        let lap = 1 << (run_bits + block_bits);
        let slots = (nodes.div_ceil(lap) << run_bits) as u32;
        let mut stream = Streams::new(seed, Purpose::Shuffle).get(0);
        let forward = [(); 2].map(|()| {
            let mut table: Vec<u32> = (0..slots).collect();
            stream.shuffle(&mut table);
            table
        });
        let mut deal = Deal {
            nodes,
            run_bits,
            block_bits,
            least_size: (nodes / lap) << run_bits,
            left_over: nodes % lap,
            backward: forward.each_ref().map(|table| inverse(table)),
            forward,
            key: stream.below(u64::MAX),
            listed: Vec::new(),
        };
        deal.listed = (0..MOST_LISTED.min(1 << block_bits)).map(|block| deal.hand(block)).collect();
        deal
    }

    /// The new numbers of a block's nodes.
    #[inline]
    pub fn nodes_of(&self, block: u64) -> Range<u64> {
        let start =
            |block: u64| block * self.least_size + self.left_over.min(block << self.run_bits);
        start(block)..start(block + 1)
    }

    /// The block of a node, by its new number.
    #[inline]
    pub fn block_of(&self, node: u64) -> u64 {
        let among_larger = node / (self.least_size + (1 << self.run_bits));
        among_larger.max(node.saturating_sub(self.left_over) / self.least_size)
    }

    /// The old number of the node in a slot. A block's slots are in the order of those numbers.
    #[inline]
    pub fn in_slot(&self, block: u64, slot: u64) -> u64 {
        let run = (slot >> self.run_bits << self.block_bits) + block;
        (run << self.run_bits) + slot % (1 << self.run_bits)
    }

    /// The old numbers in some slots of a block, as runs.
    pub fn runs(&self, block: u64, mut slots: Range<u64>) -> impl Iterator<Item = Range<u64>> {
        std::iter::from_fn(move || {
            let run_end = (slots.start + 1).next_multiple_of(1 << self.run_bits);
            let end = if self.block_bits == 0 { slots.end } else { run_end.min(slots.end) };
            let first = (!slots.is_empty()).then(|| self.in_slot(block, slots.start))?;
            let length = end - std::mem::replace(&mut slots.start, end);
            Some(first..first + length)
        })
    }

    /// For each lap, the old numbers that went to the blocks before this one.
    pub fn dealt_before(&self, block: u64) -> impl Iterator<Item = Range<u64>> {
        let laps = 0..if block == 0 { 0 } else { self.slots() >> self.run_bits };
        laps.map(move |lap| {
            let first = lap << (self.run_bits + self.block_bits);
            first..self.nodes.min(first + (block << self.run_bits))
        })
    }

    /// The new number of a node.
    #[inline]
    pub fn renamed(&self, old: u64) -> u64 {
        let block = (old >> self.run_bits) % (1 << self.block_bits);
        let lap = old >> (self.run_bits + self.block_bits);
        let Hand { first, size, turns } = self.hand(block);
        let mut place = (lap << self.run_bits) + old % (1 << self.run_bits);
        // A block may lack the last slots. Going on until a place fits is still a permutation.
        loop {
            for (table, turn) in self.forward.iter().zip(turns) {
                place = table[self.wrapped(place + turn)].into();
            }
            if place < size {
                return first + place;
            }
        }
    }

    /// The slot of a node of this block, by its new number.
    #[inline(always)]
    pub fn slot_of(&self, block: u64, node: u64) -> u64 {
        let Hand { first, size, turns } = self.hand(block);
        let mut slot = node - first;
        loop {
            for (table, turn) in self.backward.iter().zip(turns).rev() {
                slot = self.wrapped(u64::from(table[slot as usize]) + self.slots() - turn) as u64;
            }
            if slot < size {
                return slot;
            }
        }
    }

    #[inline]
    fn slots(&self) -> u64 {
        self.forward[0].len() as u64
    }

    #[inline(always)]
    fn hand(&self, block: u64) -> Hand {
        self.listed.get(block as usize).copied().unwrap_or_else(|| {
            let (nodes, random) = (self.nodes_of(block), mix(self.key ^ block));
            let halves = [random >> 32, random & u64::from(u32::MAX)];
            let turns = halves.map(|half| (half * self.slots()) >> 32);
            Hand { first: nodes.start, size: nodes.end - nodes.start, turns }
        })
    }

    /// The remainder of a number below twice the slots.
    #[inline]
    fn wrapped(&self, number: u64) -> usize {
        number.min(number.wrapping_sub(self.slots())) as usize
    }
}

fn inverse(permutation: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; permutation.len()];
    (0..).zip(permutation).for_each(|(from, &to)| inverse[to as usize] = from);
    inverse
}
