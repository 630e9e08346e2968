//! An expansion whose nodes are numbered at random.

mod deal;

use std::collections::VecDeque;
use std::ops::{Deref, Range};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use self::deal::Deal;
use crate::model::network::delegate;
use crate::model::weight::Weight;
use crate::support::{parallel, sorting};
use crate::{ColoredGraph, Edges, Error, Graph, Member, Network, Quotient};

/// Threads draw a block in shares of so many nodes.
const SHARE_NODES: u64 = 4096;

/// The same expansion with its nodes renamed at random, so that a number gives no cluster away.
///
/// It streams: only a few blocks of about a million edges are held. Asking for nodes in order is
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
}

/// The edges of one block, with their senders' old numbers.
struct Block {
    shares: Vec<Edges>,
    /// The slot of each node, and the edges of the whole network before it.
    slots: Vec<u32>,
    edges_before: Vec<u64>,
}

impl<N: Deref<Target: Network> + Sync> Shuffled<N> {
    /// `expansion` points to an expansion of any kind. The threads never change the result.
    pub fn new(expansion: N, seed: u64, threads: usize) -> Self {
        let deal = Deal::new(&*expansion, seed);
        Shuffled { expansion, deal, threads, held: Mutex::default() }
    }

    /// The same in memory, where an undirected edge belongs to its end with the higher new number.
    /// Otherwise its ends keep their order, which says which was in the earlier cluster.
    pub fn into_graph(self) -> Result<ColoredGraph, Error> {
        let graph = Graph::from_network(&self)?;
        let clusters = (0..self.node_count()).map(|node| self.member(node).cluster as u32);
        Ok(ColoredGraph::expansion_with(graph, self.quotient(), clusters.collect()))
    }

    fn with_block<T>(&self, number: u64, read: impl FnOnce(&Block) -> T) -> T {
        let mut held = self.held.lock().unwrap_or_else(PoisonError::into_inner);
        let place = held.iter().position(|entry| entry.0 == number);
        let entry = place.and_then(|place| held.remove(place));
        let block = entry.map_or_else(Arc::default, |entry| entry.1);
        held.push_back((number, block.clone()));
        // Each thread may be in a block of its own, and the end of a chunk be sought in the next.
        if held.len() > self.threads + 2 {
            held.pop_front();
        }
        drop(held);
        read(block.get_or_init(|| self.draw(number)))
    }

    fn draw(&self, number: u64) -> Block {
        let nodes = self.deal.nodes_of(number);
        let size = nodes.end - nodes.start;
        let mut shares = vec![Edges::default(); size.div_ceil(SHARE_NODES) as usize];
        parallel::for_each(self.threads, shares.iter_mut().enumerate(), |(index, share)| {
            let first = index as u64 * SHARE_NODES;
            let mut of_run = Edges::default();
            for run in self.deal.runs(number, first..size.min(first + SHARE_NODES)) {
                self.expansion.edges(run, &mut of_run);
                share.append(&of_run);
            }
        });
        let slots = nodes.map(|node| self.deal.slot_of(number, node) as u32).collect();
        let mut block = Block { shares, slots, edges_before: Vec::new() };

        let before = |node| self.expansion.edges_before(node);
        let earlier = self.deal.dealt_before(number);
        let mut edges: u64 = earlier.map(|old| before(old.end) - before(old.start)).sum();
        let count = |place: usize| {
            let degree = block.row(place).1.len() as u64;
            edges += degree;
            edges - degree
        };
        block.edges_before = (0..size as usize).map(count).collect();
        block
    }
}

impl Block {
    /// The edges of the node at a place of the block.
    fn row(&self, place: usize) -> (&Edges, Range<usize>) {
        let slot = self.slots[place] as usize;
        let (share, index) =
            (&self.shares[slot / SHARE_NODES as usize], slot % SHARE_NODES as usize);
        let start = index.checked_sub(1).map_or(0, |previous| share.ends[previous]);
        (share, start..share.ends[index])
    }
}

/// Puts each node's edges in the order of their senders and types.
fn sort_rows(edges: &mut Edges) {
    let Edges { ends, sources, kinds, weights, .. } = edges;
    let mut entries = Vec::new();
    let mut start = 0;
    for &end in ends.iter() {
        let row = std::mem::replace(&mut start, end)..end;
        if kinds.is_empty() && weights.is_empty() {
            sorting::sort(&mut sources[row]);
            continue;
        }
        entries.clear();
        entries.extend(row.clone().map(|edge| {
            (sources[edge], kinds.get(edge).copied(), weights.get(edge).copied().map(Weight))
        }));
        entries.sort_unstable_by_key(|entry| (entry.0, entry.1));
        for (edge, &(source, kind, weight)) in row.zip(&entries) {
            sources[edge] = source;
            kind.into_iter().for_each(|kind| kinds[edge] = kind);
            weight.into_iter().for_each(|weight| weights[edge] = weight.0);
        }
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
                for place in rest.start - own.start..end - own.start {
                    let (share, row) = block.row(place as usize);
                    edges.push_row(share, row);
                }
            });
            rest.start = end;
        }
        edges.sources.iter_mut().for_each(|source| *source = self.deal.renamed(*source));
        sort_rows(edges);
    }
}
