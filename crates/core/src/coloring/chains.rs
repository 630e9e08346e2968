//! Which totals count as equal.
//!
//! A total's scale is the sum of the absolute weights behind it. Where weights cancel, the scale is
//! large and the total is vague: it may be within the tolerance of two totals that differ plainly.
//! So each total joins only one other: the nearest of those with no larger scale, if that is within
//! the tolerance. Totals that are joined, directly or through others, form a chain.

use crate::model::weight::{Total, Weight};

/// Stands for the members of a colour that receive nothing.
const NOBODY: u32 = u32::MAX;
/// The share of its scale by which the few operations that give a link its total may miss.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The totals that nodes receive from one colour, by one type.
pub(super) struct Chains {
    totals: Vec<Total>,
    touched: Vec<u32>,
    /// The places of entries whose neighbour above is not yet known, by ascending scale.
    unjoined: Vec<usize>,
    tolerance: f64,
    /// Whether a chain was too long for any one number to be within the tolerance of all its totals.
    pub is_stretched: bool,
}

/// A node's total.
struct Entry {
    color: u32,
    node: u32,
    value: f64,
    scale: f64,
    /// The place of the last entry that a join from or to this one reaches.
    reach: usize,
}

impl Chains {
    pub fn new(nodes: usize, tolerance: f64) -> Self {
        Chains {
            totals: vec![Total::default(); nodes],
            touched: Vec::new(),
            unjoined: Vec::new(),
            tolerance,
            is_stretched: false,
        }
    }

    #[inline]
    pub fn add(&mut self, node: u32, weight: f64) {
        let total = &mut self.totals[node as usize];
        self.touched.extend((total.count == 0).then_some(node));
        total.add(weight, 1);
    }

    /// Takes out the totals, and numbers their chains from 1. Nodes in a chain with 0 are left out.
    pub fn number(&mut self, color_of: impl Fn(u32) -> u32) -> Vec<(u32, u32)> {
        self.touched.sort_unstable();
        let mut entries: Vec<Entry> = Vec::with_capacity(self.touched.len() + 1);
        for node in self.touched.drain(..) {
            let (total, color) = (std::mem::take(&mut self.totals[node as usize]), color_of(node));
            if entries.last().is_none_or(|last| last.color != color) {
                entries.push(Entry { color, node: NOBODY, value: 0.0, scale: 0.0, reach: 0 });
            }
            // Adding zero turns -0 into 0, which would sort apart.
            let value = total.value() + 0.0;
            entries.push(Entry { color, node, value, scale: total.scale(), reach: 0 });
        }
        entries.sort_unstable_by_key(|entry| (entry.color, Weight(entry.value)));
        let mut numbered = Vec::with_capacity(entries.len());
        let mut number = 0;
        for of_color in entries.chunk_by_mut(|a, b| a.color == b.color) {
            self.join(of_color);
            for chain in cut_into_chains(of_color) {
                number += 1;
                self.is_stretched |= !self.has_common_value(chain);
                if chain.iter().all(|entry| entry.node != NOBODY) {
                    numbered.extend(chain.iter().map(|entry| (entry.node, number)));
                }
            }
        }
        numbered
    }

    /// Sets the reach of sorted entries. One pass with a stack finds each one's nearest neighbours
    /// of smaller scale on both sides; of two equal scales, the lower total's counts as smaller.
    fn join(&mut self, entries: &mut [Entry]) {
        for next in 0..=entries.len() {
            let above = entries.get(next).map(|entry| (entry.value, entry.scale));
            while let Some(&place) = self.unjoined.last()
                && above.is_none_or(|(_, scale)| scale < entries[place].scale)
            {
                self.unjoined.pop();
                let Entry { value, scale, .. } = entries[place];
                let below = self.unjoined.last().copied();
                let gap_below = below.map_or(f64::INFINITY, |below| value - entries[below].value);
                let gap_above = above.map_or(f64::INFINITY, |(above, _)| above - value);
                if gap_below.min(gap_above) > self.tolerance * scale {
                    continue;
                }
                let (first, last) = match below {
                    Some(below) if gap_below <= gap_above => (below, place),
                    _ => (place, next),
                };
                entries[first].reach = entries[first].reach.max(last);
            }
            self.unjoined.extend(above.map(|_| next));
        }
    }

    /// Whether some number is within the tolerance of every total, with room for rounding it.
    fn has_common_value(&self, chain: &[Entry]) -> bool {
        let tolerance = (self.tolerance - ROUNDING).max(0.0);
        let lower_ends = chain.iter().map(|entry| entry.value - tolerance * entry.scale);
        let upper_ends = chain.iter().map(|entry| entry.value + tolerance * entry.scale);
        lower_ends.fold(f64::NEG_INFINITY, f64::max) <= upper_ends.fold(f64::INFINITY, f64::min)
    }
}

/// Cuts sorted entries wherever no join passes.
fn cut_into_chains(entries: &[Entry]) -> impl Iterator<Item = &[Entry]> {
    let mut start = 0;
    let mut reach = 0;
    entries.iter().enumerate().filter_map(move |(place, entry)| {
        reach = reach.max(entry.reach);
        if reach > place {
            return None;
        }
        let chain = &entries[start..=place];
        start = place + 1;
        Some(chain)
    })
}
