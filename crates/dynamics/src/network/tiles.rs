//! The edges once more, in an order that spares the cache.
//!
//! Row by row, every edge reads a random place among all that was emitted. A *tile* holds the
//! edges of a few thousand rows sorted by source, so reading runs from one end to the other, and
//! the random accesses go to the tile's few totals. A row's edges are still added in their order.

use std::ops::{Range, RangeInclusive};

use super::Adjacency;

/// A tile's totals fill 32 kB.
const ROW_BITS: u32 = 12;
pub(crate) const TILE: usize = 1 << ROW_BITS;
/// With fewer nodes all fits the cache anyway. With more, a tile's sources lie too far apart to
/// gain, and do not fit beside the row in 32 bits.
pub(crate) const TILED_NODES: RangeInclusive<usize> = 1 << 15..=1 << (u32::BITS - ROW_BITS);

#[derive(Clone, Debug)]
pub(super) struct Tiles {
    /// The source, above the row within its tile.
    edges: Vec<u32>,
    weights: Vec<f64>,
}

impl Tiles {
    pub fn new(adjacency: &Adjacency) -> Self {
        let mut tiles = Tiles {
            edges: Vec::with_capacity(adjacency.sources.len()),
            weights: Vec::with_capacity(adjacency.weights.len()),
        };
        for first in (0..adjacency.rows()).step_by(TILE) {
            let start = tiles.edges.len();
            for (row, node) in (first..adjacency.rows().min(first + TILE)).enumerate() {
                let packed = |source: &u32| source << ROW_BITS | row as u32;
                tiles.edges.extend(adjacency.parents(node).iter().map(packed));
            }
            let edges = &mut tiles.edges[start..];
            if !adjacency.weights.is_empty() {
                let mut order: Vec<(u32, usize)> = edges.iter().copied().zip(start..).collect();
                order.sort_unstable();
                tiles.weights.extend(order.iter().map(|&(_, edge)| adjacency.weights[edge]));
            }
            edges.sort_unstable();
        }
        tiles
    }

    /// Adds `value(source)` over the edges of one tile.
    #[inline(never)]
    pub fn add_up<const N: usize>(
        &self,
        edges: Range<usize>,
        totals: &mut [[f64; N]],
        value: impl Fn(usize) -> [f64; N],
    ) {
        let totals = &mut totals[..TILE];
        totals.fill([0.0; N]);
        let mut add = |edge: u32, weight: f64| {
            let values = value((edge >> ROW_BITS) as usize);
            for (total, value) in totals[edge as usize % TILE].iter_mut().zip(values) {
                *total += weight * value;
            }
        };
        if !self.weights.is_empty() {
            let weighted = self.edges[edges.clone()].iter().zip(&self.weights[edges]);
            return weighted.for_each(|(&edge, &weight)| add(edge, weight));
        }
        // The compiler does not unroll this loop by itself.
        let (chunks, rest) = self.edges[edges].as_chunks::<4>();
        for &[a, b, c, d] in chunks {
            add(a, 1.0);
            add(b, 1.0);
            add(c, 1.0);
            add(d, 1.0);
        }
        rest.iter().for_each(|&edge| add(edge, 1.0));
    }
}
