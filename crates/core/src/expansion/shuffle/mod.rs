//! An expansion whose nodes are numbered at random.

mod deal;

use std::collections::VecDeque;
use std::mem::take;
use std::ops::{Deref, Range};
use std::sync::{Arc, Mutex, OnceLock};

use self::deal::Deal;
use crate::model::network::delegate;
use crate::support::sync::lock;
use crate::support::{parallel, sorting};
use crate::{ColoredGraph, Edges, Error, Graph, Member, Network, Quotient};

/// Threads draw a block in shares of so many nodes.
const SHARE_NODES: u64 = 4096;

/// The same expansion with its nodes renamed at random, so that a number gives no cluster away.
///
/// It streams: only a few blocks of about 250,000 edges are held. Asking for nodes in order is
/// fast, and asking for the edges of scattered nodes draws a block for each.
///
/// ```
/// use fiberlift_core::{Expansion, Network, Quotient, Shuffled};
///
/// let quotient = Quotient::from_matrix(&[[0, 1], [2, 0]])?;
/// let expansion = Expansion::new(&quotient, &[500, 500], 7)?;
/// let shuffled = Shuffled::new(&expansion, 7, 1);
/// assert_eq!(shuffled.edge_count(), expansion.edge_count());
/// assert!((0..500).any(|node| shuffled.member(node).cluster == 1));
/// # Ok::<(), fiberlift_core::Error>(())
/// ```
pub struct Shuffled<N> {
    expansion: N,
    deal: Deal,
    threads: usize,
    /// The blocks that were asked for last, the latest at the back.
    held: Mutex<VecDeque<(u64, Arc<OnceLock<Block>>)>>,
    /// The block that was let go last. Fresh memory for each would cost as much as drawing it.
    spare: Mutex<Block>,
}

/// The edges of one block, with their senders' old numbers.
#[derive(Default)]
struct Block {
    shares: Vec<Edges>,
    /// For each node, where its edges are, and how many the whole network has before it.
    rows: Vec<Row>,
    edges_before: Vec<u64>,
}

struct Row {
    share: usize,
    edges: Range<usize>,
}

impl<N: Deref<Target: Network> + Sync> Shuffled<N> {
    /// `expansion` points to an expansion of any kind. The threads never change the result.
    pub fn new(expansion: N, seed: u64, threads: usize) -> Self {
        let deal = Deal::new(&*expansion, seed);
        Shuffled { expansion, deal, threads, held: Mutex::default(), spare: Mutex::default() }
    }

    /// The same in memory, where an undirected edge belongs to its end with the higher new number.
    /// Otherwise its ends keep their order, which says which was in the earlier cluster.
    pub fn into_graph(self) -> Result<ColoredGraph, Error> {
        let graph = Graph::from_network(&self)?;
        let clusters = (0..self.node_count()).map(|node| self.member(node).cluster as u32);
        Ok(ColoredGraph::expansion_with(graph, self.quotient(), clusters.collect()))
    }

    fn with_block<T>(&self, number: u64, read: impl FnOnce(&Block) -> T) -> T {
        let mut held = lock(&self.held);
        let place = held.iter().position(|entry| entry.0 == number);
        let entry = place.and_then(|place| held.remove(place));
        let block = entry.map_or_else(Arc::default, |entry| entry.1);
        held.push_back((number, block.clone()));
        // Each thread may be in a block of its own, and the end of a chunk be sought in the next.
        if held.len() > self.threads + 2
            && let Some((_, oldest)) = held.pop_front()
            && let Some(oldest) = Arc::into_inner(oldest).and_then(OnceLock::into_inner)
        {
            *lock(&self.spare) = oldest;
        }
        drop(held);
        read(block.get_or_init(|| self.draw(number)))
    }

    fn draw(&self, number: u64) -> Block {
        let nodes = self.deal.nodes_of(number);
        let size = nodes.end - nodes.start;
        let Block { mut shares, mut rows, mut edges_before } = take(&mut *lock(&self.spare));
        shares.resize_with(size.div_ceil(SHARE_NODES) as usize, Edges::default);
        parallel::for_each(self.threads, shares.iter_mut().enumerate(), |(index, share)| {
            let first = index as u64 * SHARE_NODES;
            let mut of_run = Edges::default();
            share.restart(first);
            for run in self.deal.runs(number, first..size.min(first + SHARE_NODES)) {
                self.expansion.edges(run, &mut of_run);
                share.append(&of_run);
            }
        });
        let slots: Vec<u64> = nodes.map(|node| self.deal.slot_of(number, node)).collect();
        rows.clear();
        rows.extend(slots.into_iter().map(|slot| Row::in_slot(&shares, slot)));

        let before = |node| self.expansion.edges_before(node);
        let earlier = self.deal.dealt_before(number);
        let mut edges: u64 = earlier.map(|old| before(old.end) - before(old.start)).sum();
        edges_before.clear();
        for row in &rows {
            edges_before.push(edges);
            edges += row.edges.len() as u64;
        }
        Block { shares, rows, edges_before }
    }
}

impl Row {
    #[inline]
    fn in_slot(shares: &[Edges], slot: u64) -> Self {
        let (share, index) = ((slot / SHARE_NODES) as usize, (slot % SHARE_NODES) as usize);
        let ends = &shares[share].ends;
        let start = index.checked_sub(1).map_or(0, |previous| ends[previous]);
        Row { share, edges: start..ends[index] }
    }
}

/// Puts each node's edges in the order of their senders. Those of one sender keep their order.
fn sort_rows(edges: &mut Edges) {
    let Edges { ends, sources, kinds, weights, .. } = edges;
    let (mut keys, mut old_kinds, mut old_weights) = (Vec::new(), Vec::new(), Vec::new());
    let mut start = 0;
    for &end in ends.iter() {
        let row = std::mem::replace(&mut start, end)..end;
        if kinds.is_empty() && weights.is_empty() {
            sorting::sort(&mut sources[row]);
            continue;
        }
        // The sender in the upper half, and the place in the row in the lower.
        keys.clear();
        let key = |(place, &source): (u128, &u64)| u128::from(source) << u64::BITS | place;
        keys.extend((0..).zip(&sources[row.clone()]).map(key));
        sorting::sort(&mut keys);
        for (source, key) in sources[row.clone()].iter_mut().zip(&keys) {
            *source = (key >> u64::BITS) as u64;
        }
        reorder(kinds.get_mut(row.clone()).unwrap_or_default(), &keys, &mut old_kinds);
        reorder(weights.get_mut(row).unwrap_or_default(), &keys, &mut old_weights);
    }
}

/// Gives each value the one at the place in its key's lower half.
fn reorder<T: Copy>(values: &mut [T], keys: &[u128], old: &mut Vec<T>) {
    old.clear();
    old.extend(values.iter().copied());
    for (value, &key) in values.iter_mut().zip(keys) {
        *value = old[key as u64 as usize];
    }
}

impl<N: Deref<Target: Network> + Sync> Network for Shuffled<N> {
    delegate! { expansion:
        node_count() -> u64;
        edge_count() -> u64;
        quotient() -> &Quotient;
        sizes() -> &[u64];
        is_directed() -> bool;
        is_simple() -> bool;
        is_weighted() -> bool;
    }

    fn is_shuffled(&self) -> bool {
        true
    }

    fn member(&self, node: u64) -> Member {
        let node = node.min(self.node_count() - 1);
        let block = self.deal.block_of(node);
        self.expansion.member(self.deal.in_slot(block, self.deal.slot_of(block, node)))
    }

    fn edges_before(&self, node: u64) -> u64 {
        if node == 0 {
            return 0;
        }
        if node >= self.node_count() {
            return self.edge_count();
        }
        let number = self.deal.block_of(node);
        let place = node - self.deal.nodes_of(number).start;
        self.with_block(number, |block| block.edges_before[place as usize])
    }

    fn edges(&self, nodes: Range<u64>, edges: &mut Edges) {
        edges.restart(nodes.start);
        let mut rest = nodes.start..nodes.end.min(self.node_count());
        while !rest.is_empty() {
            let number = self.deal.block_of(rest.start);
            let own = self.deal.nodes_of(number);
            let end = own.end.min(rest.end);
            self.with_block(number, |block| {
                let places = (rest.start - own.start) as usize..(end - own.start) as usize;
                for row in &block.rows[places] {
                    edges.push_row(&block.shares[row.share], row.edges.clone());
                }
            });
            rest.start = end;
        }
        edges.sources.iter_mut().for_each(|source| *source = self.deal.renamed(*source));
        sort_rows(edges);
    }
}
