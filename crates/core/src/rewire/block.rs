//! The edges that may trade with each other, and what stays the same in every draw.

use super::rows::Rows;
use crate::model::weight::Weight;

/// Up to this size, a block mixes by few of its trades and is cheap to give more.
const SMALL: usize = 64;
const SMALL_EFFORT: u64 = 4;
const MOST_EFFORT: u64 = 16;

/// Each edge has a slot at its *owner*, the end that it keeps. The slot holds the other end.
#[derive(Clone, Debug)]
pub(super) struct TradeBlock {
    pub rows: Rows,
    /// The graph's edge in each slot.
    pub edges: Vec<u32>,
    /// Where an edge has a slot at both its ends, the other one of each.
    pub twins: Vec<u32>,
    /// Where only equal weights may trade, that of each slot.
    pub weights: Vec<Weight>,
    /// How many different nodes the slots hold.
    pub distinct_ends: usize,
    /// The factor on the trades, which depends on the degrees alone.
    effort: u64,
    /// Whether every owner has every other end already, so that each trade would be rejected.
    pub is_complete: bool,
}

/// Builds one block after another.
pub(super) struct BlockBuilder<'a> {
    /// The owner and the other end of each edge.
    owners: &'a [u32],
    others: &'a [u32],
    /// Those of all edges where only equal ones may trade, or else none.
    weights: &'a [Weight],
    /// For each node, the last block in which a slot held it, counted from 1.
    last_blocks: Vec<u32>,
    block_count: u32,
}

impl<'a> BlockBuilder<'a> {
    pub fn new(nodes: usize, [owners, others]: [&'a [u32]; 2], weights: &'a [Weight]) -> Self {
        BlockBuilder { owners, others, weights, last_blocks: vec![0; nodes], block_count: 0 }
    }

    /// For ascending edges; `None` if no trade could change them. `is_two_way` gives each edge a
    /// slot at both its ends.
    pub fn build(&mut self, edges: Vec<u32>, is_two_way: bool) -> Option<TradeBlock> {
        let varies =
            |side: &[u32]| edges.iter().any(|&edge| side[edge as usize] != side[edges[0] as usize]);
        if !varies(self.owners) || !varies(self.others) {
            return None;
        }
        let (rows, edges) = self.slots(edges, is_two_way);
        let held = self.mark_held_ends(&edges, is_two_way);
        let weight = |&edge: &u32| self.weights.get(edge as usize).copied();
        Some(TradeBlock {
            twins: if is_two_way { twins(&edges) } else { Vec::new() },
            weights: edges.iter().map_while(weight).collect(),
            effort: effort(rows.owners.len() as u64 * held as u64, edges.len()),
            is_complete: self.is_complete(&rows, &edges, held),
            distinct_ends: held,
            rows,
            edges,
        })
    }

    /// The rows and the edge in each slot, ordered by owner and then by edge.
    fn slots(&self, mut edges: Vec<u32>, is_two_way: bool) -> (Rows, Vec<u32>) {
        let owners = edges.iter().map(|&edge| self.owners[edge as usize]);
        if !is_two_way && owners.clone().is_sorted() {
            let rows = Rows::new(owners);
            edges.shrink_to_fit();
            return (rows, edges);
        }
        let mut slots: Vec<(u32, u32)> = owners.zip(edges.iter().copied()).collect();
        if is_two_way {
            slots.extend(edges.iter().map(|&edge| (self.others[edge as usize], edge)));
        }
        slots.sort_unstable();
        (Rows::new(slots.iter().map(|slot| slot.0)), slots.iter().map(|slot| slot.1).collect())
    }

    /// Marks the nodes that the slots hold, and counts them.
    fn mark_held_ends(&mut self, edges: &[u32], is_two_way: bool) -> usize {
        self.block_count += 1;
        let sides = if is_two_way { &[self.others, self.owners][..] } else { &[self.others] };
        let mut held = 0;
        for side in sides {
            for &edge in edges {
                let last = &mut self.last_blocks[side[edge as usize] as usize];
                held += usize::from(*last != self.block_count);
                *last = self.block_count;
            }
        }
        held
    }

    /// Whether each row has all of the `held` nodes but its owner.
    fn is_complete(&self, rows: &Rows, edges: &[u32], held: usize) -> bool {
        rows.split(edges).all(|(owner, edges)| {
            let is_held = self.last_blocks[owner as usize] == self.block_count;
            let other = |&edge: &u32| {
                opposite([self.owners, self.others].map(|side| side[edge as usize]), owner)
            };
            let mut others: Vec<u32> = edges.iter().map(other).collect();
            others.sort_unstable();
            others.dedup();
            others.len() + usize::from(is_held) == held
        })
    }
}

impl TradeBlock {
    /// The number of trades to try: whole sweeps over the slots.
    pub fn trades(&self, trades_per_edge: u64) -> u64 {
        let slots_per_edge = if self.twins.is_empty() { 1 } else { 2 };
        let sweeps = (trades_per_edge * self.effort).div_ceil(slots_per_edge);
        sweeps.saturating_mul(self.edges.len() as u64)
    }
}

/// The end of an edge that is not `owner`.
#[inline]
pub(super) fn opposite([one, other]: [u32; 2], owner: u32) -> u32 {
    if one == owner { other } else { one }
}

/// For each slot, the other one of its edge.
fn twins(edges: &[u32]) -> Vec<u32> {
    let mut by_edge: Vec<(u32, u32)> = edges.iter().copied().zip(0..).collect();
    by_edge.sort_unstable();
    let mut twins = vec![0; edges.len()];
    for pair in by_edge.chunks_exact(2) {
        twins[pair[0].1 as usize] = pair[1].1;
        twins[pair[1].1 as usize] = pair[0].1;
    }
    twins
}

/// In a dense block most trades are rejected, so it gets more of them. `pairs` counts those of an
/// owner and another end.
fn effort(pairs: u64, slots: usize) -> u64 {
    let free = pairs.saturating_sub(slots as u64).max(1);
    (pairs / free).clamp(if slots <= SMALL { SMALL_EFFORT } else { 1 }, MOST_EFFORT)
}
