use std::ops::Range;
use std::str::FromStr;

use fiberlift_core::Network;

use crate::{Error, Result, Table};

/// One of several consecutive shares of a table. In order, they make up the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl Part {
    pub(crate) const WHOLE: Self = Self { index: 1, count: 1 };

    /// Part `index` of `count`, counted from 1.
    pub fn new(index: u64, count: u64) -> Result<Self> {
        if !(1..=count).contains(&index) {
            return Err(Error::Refused(format!(
                "there is no part {index} of {count}: parts count from 1"
            )));
        }
        Ok(Self { index, count })
    }

    /// This part's number, from 1.
    pub fn index(self) -> u64 {
        self.index
    }

    /// The number of parts.
    pub fn count(self) -> u64 {
        self.count
    }

    /// The nodes whose rows make up this part of a table.
    pub fn nodes(self, network: &dyn Network, table: Table) -> Range<u64> {
        match table {
            Table::Nodes => self.share(network.node_count()),
            Table::Edges => self.targets(network),
        }
    }

    fn share(self, total: u64) -> Range<u64> {
        let bound = |index| (u128::from(total) * u128::from(index) / u128::from(self.count)) as u64;
        bound(self.index - 1)..bound(self.index)
    }

    /// The nodes whose edges make up this part. A node's edges are never divided.
    fn targets(self, network: &dyn Network) -> Range<u64> {
        let (total, nodes) = (network.edge_count(), network.node_count());
        let share = self.share(total);
        let bound = |edge: u64| {
            let is_past = |node| network.edges_before(node) >= edge;
            let guess = u128::from(nodes) * u128::from(edge) / u128::from(total.max(1));
            let guess = guess as u64;
            if !is_past(guess) {
                return first_near_start(guess..nodes, is_past);
            }
            guess - first_near_start(0..guess, |back| !is_past(guess - 1 - back))
        };
        bound(share.start)..bound(share.end)
    }
}

impl FromStr for Part {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index), Ok(count))) => Self::new(index, count),
            _ => Err(Error::Refused("write a part as I/N, such as 3/8".into())),
        }
    }
}

impl Table {
    /// The rows that belong to these nodes.
    pub fn rows(self, network: &dyn Network, nodes: &Range<u64>) -> u64 {
        self.rows_before(network, nodes.end) - self.rows_before(network, nodes.start)
    }

    /// Takes a range with about `rows` rows, and never none, off the start of `nodes`.
    pub fn take_chunk(
        self,
        network: &dyn Network,
        nodes: &mut Range<u64>,
        rows: u64,
    ) -> Option<Range<u64>> {
        let before = |node| self.rows_before(network, node);
        // Nodes without edges take room in a chunk too, so long stretches of them are skipped.
        let done = before(nodes.start);
        let start = first_near_start(nodes.clone(), |node| before(node + 1) > done);
        let last = nodes.end.min(start.saturating_add(rows.saturating_mul(8).max(1)));
        nodes.start = first_near_start(start + 1..last, |node| before(node) - done >= rows);
        (start < nodes.end).then_some(start..nodes.start)
    }

    fn rows_before(self, network: &dyn Network, node: u64) -> u64 {
        if self == Table::Nodes { node } else { network.edges_before(node) }
    }
}

/// The first number of `range` from which on `holds` is true, or else its end.
pub(crate) fn first_where(mut range: Range<u64>, holds: impl Fn(u64) -> bool) -> u64 {
    while range.start < range.end {
        let middle = range.start + (range.end - range.start) / 2;
        if holds(middle) { range.end = middle } else { range.start = middle + 1 }
    }
    range.end
}

/// The same, looking only about twice as far as the answer. A shuffled network counts its edges
/// quickly near where it was last asked, and slowly elsewhere.
fn first_near_start(mut range: Range<u64>, holds: impl Fn(u64) -> bool) -> u64 {
    let mut stride = 1;
    while range.start + stride < range.end && !holds(range.start + stride - 1) {
        range.start += stride;
        stride *= 2;
    }
    first_where(range.start..range.end.min(range.start + stride), holds)
}
