//! What nodes receive from each colour, as sparse vectors with an order.

use std::cmp::Ordering;
use std::ops::Range;

use crate::model::inputs::Inputs;
use crate::support::interrupt::checkpoint;

/// The senders of so many rows are looked up together, so that their cache misses overlap.
const FETCHED_ROWS: usize = 256;

/// The place of a sending colour, an edge type, and a count that is not zero.
pub(super) type Entry = ((u32, u32), i64);

/// For some nodes, their entries in ascending order.
#[derive(Default)]
pub(super) struct Signatures {
    nodes: Vec<(u32, Range<usize>)>,
    entries: Vec<Entry>,
}

/// A node with a signature, in a list that is sorted by colour and signature.
pub(super) struct Touched {
    pub node: u32,
    pub color: u32,
    /// Whether it comes before the nodes without a signature.
    pub is_negative: bool,
    pub is_like_previous: bool,
}

impl Signatures {
    /// All that these nodes receive, by the `positions` of their senders' colours.
    pub fn of_rows(rows: &Inputs, nodes: &[u32], positions: &[u32]) -> Self {
        let mut signatures = Signatures::default();
        let mut entries = Vec::new();
        let mut senders = Vec::new();
        for batch in nodes.chunks(FETCHED_ROWS) {
            checkpoint();
            rows.sender_colors(batch, positions, &mut senders);
            let mut senders = senders.iter();
            for &node in batch {
                let edges = rows.row(node as usize).zip(senders.by_ref());
                entries.clear();
                entries.extend(edges.map(|(edge, &sender)| {
                    ((sender, rows.kind(edge)), i64::from(rows.count(edge)))
                }));
                signatures.push(node, &mut entries);
            }
        }
        signatures
    }

    /// The entries of each node that has any, in the order in which they were pushed.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &[Entry])> {
        self.nodes.iter().map(|(node, own)| (*node, &self.entries[own.clone()]))
    }

    pub fn sorted(self, colors: &[u32]) -> Vec<Touched> {
        let with_color = |(node, own)| (colors[node as usize], own, node);
        let mut nodes: Vec<_> = self.iter().map(with_color).collect();
        nodes.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| compare(a.1, b.1)));
        let mut previous: &[Entry] = &[];
        let touched = |(color, own, node)| {
            let is_like_previous = std::mem::replace(&mut previous, own) == own;
            Touched { node, color, is_negative: own[0].1 < 0, is_like_previous }
        };
        nodes.into_iter().map(touched).collect()
    }

    /// Adds up a node's entries, and keeps them unless they all cancel.
    pub fn push(&mut self, node: u32, entries: &mut [Entry]) {
        entries.sort_unstable_by_key(|entry| entry.0);
        let start = self.entries.len();
        let sums = entries.chunk_by(|a, b| a.0 == b.0);
        let sums = sums.map(|same| (same[0].0, same.iter().map(|entry| entry.1).sum()));
        self.entries.extend(sums.filter(|entry: &Entry| entry.1 != 0));
        if self.entries.len() > start {
            self.nodes.push((node, start..self.entries.len()));
        }
    }
}

/// Compares two sparse vectors at the first place where they differ.
fn compare(one: &[Entry], other: &[Entry]) -> Ordering {
    let same = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    match (one.get(same), other.get(same)) {
        (None, None) => Ordering::Equal,
        (Some(a), Some(b)) if a.0 == b.0 => a.1.cmp(&b.1),
        (Some(a), Some(b)) if a.0 > b.0 => 0.cmp(&b.1),
        (Some(a), _) => a.1.cmp(&0),
        (None, Some(b)) => 0.cmp(&b.1),
    }
}
