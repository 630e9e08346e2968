//! The fast start of refinement by total weights.
//!
//! Near-equal totals have no common hash, but they lie in one cell of a coarse grid unless a line of
//! it passes between them. So colours are split by cells, as long as no total is near a line. The
//! result counts only if members then agree far more closely than the tolerance asks. Any doubt
//! leaves the whole job to [`Rounds`](super::rounds::Rounds).
//! Gain: 2.8× on `quotient --weighted` of ten clusters.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use super::color_count;
use super::hashing::{NODES_PER_TASK, PASSES};
use super::split::Splitter;
use crate::model::inputs::Inputs;
use crate::model::weight::Weight;
use crate::support::parallel;
use crate::support::random::mix;

/// The cells from 0 to the largest sum of absolute weights that any node receives. Fewer would tell
/// fewer totals apart; with more, one of a few hundred totals would often be near a line.
const CELLS: f64 = 4096.0;
/// Lines are shifted by an irrational share of a cell, which keeps them clear of round numbers.
const SHIFT: f64 = std::f64::consts::FRAC_1_PI;
/// A total is near a line within so many tolerances, and members agree closely within so small a part of one.
const CLEARANCE: f64 = 16.0;
/// A node's totals are held in a table with a slot for each colour and type, which must fit the cache.
const MOST_SLOTS: usize = 4096;

/// The coarsest refinement of `colors` that is balanced in its totals, if that is beyond doubt.
pub(super) fn settle(
    inputs: &Inputs,
    colors: &[u32],
    tolerance: f64,
    threads: usize,
) -> Option<Vec<u32>> {
    let grid = Grid::new(inputs, tolerance)?;
    let kinds = color_count(&inputs.kinds).max(1);
    let nodes: Vec<u32> = (0..colors.len() as u32).collect();
    let mut colors = colors.to_vec();
    let mut hashes = vec![0; colors.len()];
    for _ in 0..PASSES {
        let count = color_count(&colors);
        if count.saturating_mul(kinds) > MOST_SLOTS {
            return None;
        }
        let narrow = colors.iter().map(|&color| color as u16).collect();
        let round = Round { inputs, colors: narrow, color_count: count, kinds };
        if round.check_and_hash(&grid, &mut hashes, threads)? {
            return Some(colors);
        }
        let mut splitter = Splitter::new(&colors);
        let is_open = |&node: &u32| splitter.is_shared(colors[node as usize]);
        let open: Vec<u32> = nodes.iter().copied().filter(is_open).collect();
        let of_open: Vec<u64> = open.iter().map(|&node| hashes[node as usize]).collect();
        splitter.split(&mut colors, &open, &of_open);
        if splitter.color_count() == count {
            return None;
        }
    }
    None
}

struct Grid {
    cells_per_unit: f64,
    /// The share of a cell, at each of its ends, that is near a line.
    margin: f64,
    /// The share of their scale within which two totals agree closely.
    closeness: f64,
}

impl Grid {
    /// `None` if plain sums are too rough for the tolerance.
    fn new(inputs: &Inputs, tolerance: f64) -> Option<Self> {
        let (mut largest, mut longest) = (0.0_f64, 0);
        for row in (0..inputs.nodes()).map(|node| &inputs.weights[inputs.row(node)]) {
            largest = largest.max(row.iter().map(|weight| weight.0.abs()).sum());
            longest = longest.max(row.len());
        }
        let grid = Grid {
            cells_per_unit: CELLS / largest,
            margin: CLEARANCE * tolerance * CELLS,
            closeness: tolerance / CLEARANCE,
        };
        let is_exact_enough = longest as f64 * f64::EPSILON <= grid.closeness;
        (is_exact_enough && grid.cells_per_unit.is_normal() && grid.margin < SHIFT).then_some(grid)
    }

    /// `None` near a line. Zero, like no input at all, is in cell 0.
    #[inline]
    fn cell(&self, total: f64) -> Option<i64> {
        // Moving all places above 0 lets a cast round them down.
        let place = total * self.cells_per_unit + SHIFT + 2.0 * CELLS;
        let cell = place as i64;
        let inside = place - cell as f64;
        (inside > self.margin && inside < 1.0 - self.margin).then_some(cell - 2 * CELLS as i64)
    }
}

/// What a node receives from one colour by one type.
#[derive(Clone, Copy, Default)]
struct Slot {
    total: f64,
    /// The sum of absolute weights.
    scale: f64,
}

struct Round<'a> {
    inputs: &'a Inputs,
    colors: Vec<u16>,
    color_count: usize,
    kinds: usize,
}

impl Round<'_> {
    /// Says whether all nodes agree closely with the first of their colour, and hashes their cells.
    fn check_and_hash(&self, grid: &Grid, hashes: &mut [u64], threads: usize) -> Option<bool> {
        let empty = vec![Slot::default(); self.color_count * self.kinds];
        let mut of_first = vec![None; self.color_count];
        let mut table = empty.clone();
        for (node, &color) in self.colors.iter().enumerate() {
            of_first[usize::from(color)].get_or_insert_with(|| {
                let mut received = Vec::new();
                let places = self.places(self.inputs.row(node));
                self.add_up(node, &places, &mut table, &mut received);
                received
            });
        }
        let is_balanced = AtomicBool::new(true);
        let tasks = hashes.chunks_mut(NODES_PER_TASK).enumerate();
        let is_doubtful = parallel::any(threads, tasks, |(task, hashes)| {
            let (mut table, mut received, mut agrees) = (empty.clone(), Vec::new(), true);
            let nodes = task * NODES_PER_TASK..task * NODES_PER_TASK + hashes.len();
            let first_edge = self.inputs.row(nodes.start).start;
            let places = self.places(first_edge..self.inputs.row(nodes.end - 1).end);
            for (node, hash) in nodes.zip(hashes) {
                let own = &places[self.inputs.row(node).start - first_edge..];
                self.add_up(node, own, &mut table, &mut received);
                let first = of_first[usize::from(self.colors[node])].as_deref().unwrap_or_default();
                agrees = agrees && are_close(&received, first, grid.closeness);
                *hash = 0;
                for &(index, slot) in &received {
                    let Some(cell) = grid.cell(slot.total) else { return true };
                    let token = mix(u64::from(index) << 32 | u64::from(cell as u32));
                    *hash = hash.wrapping_add(if cell == 0 { 0 } else { token });
                }
            }
            is_balanced.fetch_and(agrees, Ordering::Relaxed);
            false
        });
        (!is_doubtful).then(|| is_balanced.into_inner())
    }

    /// The slot that each of these edges adds to. In a loop of their own, the cache misses overlap.
    fn places(&self, edges: Range<usize>) -> Vec<u16> {
        let sources = self.inputs.sources[edges.clone()].iter();
        let mut places: Vec<u16> = sources.map(|&source| self.colors[source as usize]).collect();
        for (place, &kind) in
            places.iter_mut().zip(self.inputs.kinds.get(edges).unwrap_or_default())
        {
            *place = *place * self.kinds as u16 + kind as u16;
        }
        places
    }

    /// Replaces `received` with the slots that a node's weights reach, in order. `places` starts with
    /// those of its edges. `table` is left empty.
    #[inline]
    fn add_up(
        &self,
        node: usize,
        places: &[u16],
        table: &mut [Slot],
        received: &mut Vec<(u32, Slot)>,
    ) {
        received.clear();
        for (&index, &Weight(weight)) in
            places.iter().zip(&self.inputs.weights[self.inputs.row(node)])
        {
            let slot = &mut table[usize::from(index)];
            if slot.scale == 0.0 && weight != 0.0 {
                received.push((index.into(), Slot::default()));
            }
            slot.total += weight;
            slot.scale += weight.abs();
        }
        received.sort_unstable_by_key(|entry| entry.0);
        for (index, slot) in received {
            *slot = std::mem::take(&mut table[*index as usize]);
        }
    }
}

fn are_close(one: &[(u32, Slot)], other: &[(u32, Slot)], closeness: f64) -> bool {
    let is_close = |((index, a), (other, b)): (&(u32, Slot), &(u32, Slot))| {
        index == other && (a.total - b.total).abs() <= closeness * a.scale.min(b.scale)
    };
    one.len() == other.len() && one.iter().zip(other).all(is_close)
}

#[cfg(test)]
mod tests {
    use super::super::number_by_first_node;
    use super::super::rounds::Rounds;
    use super::*;
    use crate::model::weight::TOLERANCE;
    use crate::support::random::{Purpose, Streams};

    /// Small networks whose weights are equal, nearly equal, tiny, or cancel.
    #[test]
    fn a_result_beyond_doubt_is_that_of_exact_rounds() {
        let plain = [1.0, 2.0, 0.1, 0.2, 0.3];
        let awkward = [1.0, -1.0, 0.0, 1.0 + 5e-10, 1.0 + 3e-9, 1e-7, 1e9, -1e9, 1.0 + 1e-12];
        let mut stream = Streams::new(1, Purpose::Parents).get(0);
        let (mut settled, mut left) = (0, 0);
        for case in 0..20_000 {
            let weights = if case % 2 == 0 { &plain[..] } else { &awkward[..] };
            let (nodes, choices) = (2 + stream.below(9), 1 + stream.below(weights.len() as u64));
            let mut inputs = Inputs::new();
            for _ in 0..nodes {
                for _ in 0..1 + stream.below(2) {
                    inputs.sources.push(stream.below(nodes) as u32);
                    inputs.kinds.extend((case % 3 == 0).then(|| stream.below(2) as u32));
                    inputs.weights.push(Weight(weights[stream.below(choices) as usize]));
                }
                inputs.end_row();
            }
            let start = vec![0; nodes as usize];
            let Some(mut found) = settle(&inputs, &start, TOLERANCE, 1) else {
                left += 1;
                continue;
            };
            let mut rounds = Rounds::new(&inputs, start, TOLERANCE);
            while rounds.advance() {}
            assert!(!rounds.is_stretched(), "{inputs:?}");
            let mut expected = rounds.into_colors();
            number_by_first_node(&mut expected);
            number_by_first_node(&mut found);
            assert_eq!(found, expected, "{inputs:?}");
            settled += 1;
        }
        assert!(settled > 10_000 && left > 1000, "{settled}, {left}");
    }
}
