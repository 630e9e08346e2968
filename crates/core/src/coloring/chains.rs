//! Which totals count as equal: they are sorted, and cut at every gap beyond the tolerance.

use crate::model::inputs::AT_ONCE;
use crate::model::weight::{Total, Weight};

/// Stands for the members of a colour that receive nothing.
const NOBODY: u32 = u32::MAX;

/// The totals that nodes receive from one colour, by one type.
pub(super) struct Chains {
    totals: Vec<Total>,
    touched: Vec<u32>,
    /// Weights that are yet to be added, with their nodes.
    waiting: Vec<(u32, f64)>,
    tolerance: f64,
    /// Whether a chain was too long for any one total to be within the tolerance of all.
    pub is_stretched: bool,
}

/// Colour, total, scale and node.
type Entry = (u32, Weight, f64, u32);

impl Chains {
    pub fn new(nodes: usize, tolerance: f64) -> Self {
        Chains {
            totals: vec![Total::default(); nodes],
            touched: Vec::new(),
            waiting: Vec::new(),
            tolerance,
            is_stretched: false,
        }
    }

    #[inline]
    pub fn add(&mut self, node: u32, weight: f64) {
        self.waiting.push((node, weight));
        if self.waiting.len() == AT_ONCE {
            self.add_waiting();
        }
    }

    fn add_waiting(&mut self) {
        // A loop without branches waits for all the cache misses at once.
        let counts = self.waiting.iter().map(|&(node, _)| self.totals[node as usize].count);
        std::hint::black_box(counts.fold(0, |all, count| all ^ count));
        for (node, weight) in self.waiting.drain(..) {
            let total = &mut self.totals[node as usize];
            self.touched.extend((total.count == 0).then_some(node));
            total.add(weight, 1);
        }
    }

    /// Takes out the totals, and numbers their chains from 1. Nodes in a chain with 0 are left out.
    pub fn number(&mut self, color_of: impl Fn(u32) -> u32) -> Vec<(u32, u32)> {
        self.add_waiting();
        self.touched.sort_unstable();
        let mut entries: Vec<Entry> = Vec::with_capacity(self.touched.len() + 1);
        for node in self.touched.drain(..) {
            let (total, color) = (std::mem::take(&mut self.totals[node as usize]), color_of(node));
            if entries.last().is_none_or(|last| last.0 != color) {
                entries.push((color, Weight(0.0), 0.0, NOBODY));
            }
            entries.push((color, Weight(total.value() + 0.0), total.scale(), node));
        }
        entries.sort_unstable_by_key(|entry| (entry.0, entry.1));
        for same in entries.chunk_by_mut(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let largest = same.iter().map(|entry| entry.2).fold(0.0, f64::max);
            same.iter_mut().for_each(|entry| entry.2 = largest);
        }
        let is_near = |low: &Entry, high: &Entry, times: f64| {
            low.0 == high.0 && high.1.0 - low.1.0 <= times * self.tolerance * low.2.max(high.2)
        };
        let mut numbered = Vec::with_capacity(entries.len());
        for (chain, number) in entries.chunk_by(|a, b| is_near(a, b, 1.0)).zip(1..) {
            self.is_stretched |= !is_near(&chain[0], &chain[chain.len() - 1], 2.0);
            if chain.iter().all(|entry| entry.3 != NOBODY) {
                numbered.extend(chain.iter().map(|entry| (entry.3, number)));
            }
        }
        numbered
    }
}
