//! A summary of rows that any change to them alters, whatever their order.

use crate::support::random::mix;
use crate::{Edges, Quotient};

/// The number of some rows, and the sum of their hashes. Datasets store it, so it never changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Checksum {
    /// The number of rows.
    pub rows: u64,
    /// Two different sets of rows have the same with a chance of about one in 2^64.
    pub sum: u64,
}

fn hash(words: impl IntoIterator<Item = u64>) -> u64 {
    // Without the 1, a row of zeros would hash to zero.
    words.into_iter().fold(0, |hash, word| mix((hash ^ word).wrapping_add(1)))
}

/// A hash for each edge type. It goes by the name, since types that no link has may be left out.
pub(super) fn type_hashes(quotient: &Quotient) -> Vec<u64> {
    let kinds = 0..quotient.edge_types().len().max(1);
    kinds.map(|kind| hash(quotient.edge_type(kind).bytes().map(u64::from))).collect()
}

impl Checksum {
    /// Adds the id of a node.
    #[inline]
    pub fn add_node(&mut self, node: u64) {
        self.rows += 1;
        self.sum = self.sum.wrapping_add(hash([node]));
    }

    /// Adds edges of a network that has this quotient.
    pub fn add_edges(&mut self, edges: &Edges, quotient: &Quotient) {
        let types = type_hashes(quotient);
        for edge in edges.iter() {
            self.add_edge([edge.source, edge.target], types[edge.kind], edge.weight());
        }
    }

    #[inline]
    pub(super) fn add_edge(&mut self, [source, target]: [u64; 2], type_hash: u64, weight: f64) {
        self.rows += 1;
        self.sum = self.sum.wrapping_add(hash([source, target, type_hash ^ weight.to_bits()]));
    }
}
