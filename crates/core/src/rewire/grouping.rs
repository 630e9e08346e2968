//! Sorting a graph's edges into the blocks within which they may trade.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;

use super::block::{BlockBuilder, TradeBlock};
use crate::support::cache::{self, AHEAD};
use crate::support::parallel;
use crate::{Direction, Graph};

/// What the edges of a block share: their type, the class of their other end, and, where both ends
/// are bound, that of their owner.
type Key = (u32, u32, u32);

/// A graph's edges, each seen from its owner.
struct Sides<'a> {
    graph: &'a Graph,
    /// Without classes, all nodes are in one.
    classes: &'a [u32],
    /// For each node, whether it is known to be the only one in its class. Empty if none is.
    is_alone: Vec<bool>,
    owners: Cow<'a, [u32]>,
    others: Cow<'a, [u32]>,
    binds_both: bool,
}

/// The edges of each key, in the order in which the keys appear.
#[derive(Default)]
struct Groups {
    numbers: HashMap<Key, u32>,
    edges: Vec<Vec<u32>>,
}

/// The blocks in which a trade could change something, in the order of their first edges.
/// `keeps_totals` also keeps the weight that each node gets from each class.
pub(super) fn blocks(
    graph: &Graph,
    classes: Option<&[u32]>,
    direction: Direction,
    keeps_totals: bool,
    threads: usize,
) -> Vec<TradeBlock> {
    let rows = &graph.stored;
    let sides = Sides::new(graph, classes.unwrap_or_default(), direction);
    // Where a weight counts for both ends, only equal ones can be traded.
    let weights = if sides.binds_both && keeps_totals { &rows.weights[..] } else { &[] };
    let build = |groups: Vec<Vec<u32>>| {
        let ends = [&sides.owners[..], &sides.others[..]];
        let mut builder = BlockBuilder::new(rows.nodes(), ends, weights);
        let block = |edges: Vec<u32>| {
            let (_, other_class, owner_class) = sides.key(edges[0] as usize);
            builder.build(edges, !graph.is_directed() && owner_class == other_class)
        };
        groups.into_iter().filter_map(block).collect::<Vec<_>>()
    };
    // A builder keeps a mark for each node, so its share must be worth that.
    let shares = share_out(sides.groups(threads), parallel::PIECE.max(rows.nodes() / 2));
    parallel::map(threads, shares.into_iter(), build).into_iter().flatten().collect()
}

impl<'a> Sides<'a> {
    fn new(graph: &'a Graph, classes: &'a [u32], direction: Direction) -> Self {
        let mut sides = Sides {
            graph,
            classes,
            is_alone: alone_in_class(classes),
            owners: graph.stored.targets().into(),
            others: (&graph.stored.sources).into(),
            binds_both: !graph.is_directed() || direction == Direction::Both,
        };
        if direction == Direction::Out {
            std::mem::swap(&mut sides.owners, &mut sides.others);
        } else if !graph.is_directed() && !classes.is_empty() {
            for (owner, other) in sides.owners.to_mut().iter_mut().zip(sides.others.to_mut()) {
                if classes[*other as usize] > classes[*owner as usize] {
                    std::mem::swap(owner, other);
                }
            }
        }
        sides
    }

    #[inline(always)]
    fn key(&self, edge: usize) -> Key {
        let class = |node: u32| self.classes.get(node as usize).copied().unwrap_or(0);
        let owner_class = if self.binds_both { class(self.owners[edge]) } else { 0 };
        (self.graph.stored.kind(edge), class(self.others[edge]), owner_class)
    }

    /// Loops stay. So do edges at a node alone in its class, and most edges of a real network are such.
    /// Gain: 4× on `rewire` of a random digraph.
    #[inline(always)]
    fn may_move(&self, edge: usize) -> bool {
        let (owner, other) = (self.owners[edge], self.others[edge]);
        let is_alone = |node: u32| self.is_alone.get(node as usize) == Some(&true);
        let is_fixed = owner == other || is_alone(other) || self.binds_both && is_alone(owner);
        !is_fixed
    }

    /// The edges of each key that may move.
    fn groups(&self, threads: usize) -> Vec<Vec<u32>> {
        let edge_count = self.owners.len();
        let part_len = edge_count.div_ceil(threads.max(1)).max(parallel::PIECE);
        let group_part = |first: usize| self.group(first..edge_count.min(first + part_len));
        let parts = parallel::map(threads, (0..edge_count).step_by(part_len), group_part);
        let append = |mut groups: Groups, later: Groups| {
            for edges in later.edges {
                groups.edges_of(self.key(edges[0] as usize)).extend(edges);
            }
            groups
        };
        parts.into_iter().reduce(append).unwrap_or_default().edges
    }

    fn group(&self, edges: Range<usize>) -> Groups {
        let mut groups = Groups::default();
        for edge in edges.filter(|&edge| self.may_move(edge)) {
            // Gain: 1.1× on `rewire`.
            if let Some(&later) = self.others.get(edge + AHEAD) {
                cache::prefetch(self.classes, later as usize);
            }
            groups.edges_of(self.key(edge)).push(edge as u32);
        }
        groups
    }
}

impl Groups {
    #[inline(always)]
    fn edges_of(&mut self, key: Key) -> &mut Vec<u32> {
        let number = *self.numbers.entry(key).or_insert(self.edges.len() as u32) as usize;
        if number == self.edges.len() {
            self.edges.push(Vec::new());
        }
        &mut self.edges[number]
    }
}

/// Classes may have any numbers. Where two share a counter, neither is known to be alone.
fn alone_in_class(classes: &[u32]) -> Vec<bool> {
    let mut sizes = vec![0u8; (2 * classes.len()).next_power_of_two()];
    let mask = sizes.len() - 1;
    for &class in classes {
        let size = &mut sizes[class as usize & mask];
        *size = size.saturating_add(1);
    }
    if !sizes.contains(&1) {
        return Vec::new();
    }
    classes.iter().map(|&class| sizes[class as usize & mask] == 1).collect()
}

/// Cuts the groups into runs with at least so many edges, but for the last.
fn share_out(groups: Vec<Vec<u32>>, least_edges: usize) -> Vec<Vec<Vec<u32>>> {
    let (mut shares, mut share, mut edges) = (Vec::new(), Vec::new(), 0);
    for group in groups.into_iter().filter(|group| group.len() > 1) {
        edges += group.len();
        share.push(group);
        if edges >= least_edges {
            shares.push(std::mem::take(&mut share));
            edges = 0;
        }
    }
    shares.push(share);
    shares
}
