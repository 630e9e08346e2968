//! Undirected expansions. Each pair of clusters is a regular or biregular block: pair up the ends
//! of edges at random, then switch away loops and repeats.

use super::pair_set::{Pair, PairSet};
use super::{first_nodes, require_holdable};
use crate::model::inputs::AT_ONCE;
use crate::support::interrupt::{checkpoint, checkpoint_at};
use crate::support::random::{Purpose, Stream, Streams};
use crate::{ColoredGraph, EdgeList, Error, Graph, Mode, Quotient};

/// Random switches after a repair, per repaired edge, to blur the repair's preferences.
const SWITCHES_PER_REPAIR: usize = 4;
const LEAST_SWITCHES: usize = 64;

/// A random simple undirected expansion (Klickstein and Sorrentino, 2018), built in memory.
///
/// Expected time and memory are linear in the edges, for dense blocks too. Every expansion can
/// occur, but not with exactly equal probability.
///
/// ```
/// use fiberlift_core::{Network, Quotient, undirected_expansion};
///
/// let cubic = undirected_expansion(&Quotient::from_matrix(&[[3]])?, &[10], 1)?;
/// assert_eq!(cubic.edge_count(), 15);
/// # Ok::<(), fiberlift_core::Error>(())
/// ```
pub fn undirected_expansion(
    quotient: &Quotient,
    sizes: &[u64],
    seed: u64,
) -> Result<ColoredGraph, Error> {
    require_holdable(quotient, sizes, Mode::Undirected)?;
    into_expansion(draw_edges(quotient, sizes, seed), quotient, sizes)
}

pub(super) fn into_expansion(
    edges: EdgeList,
    quotient: &Quotient,
    sizes: &[u64],
) -> Result<ColoredGraph, Error> {
    let graph = Graph::undirected(sizes.iter().sum::<u64>() as usize, edges)?;
    Ok(ColoredGraph::expansion(graph, quotient, sizes))
}

/// The edges block by block, each with its lower end as the source.
pub(super) fn draw_edges(quotient: &Quotient, sizes: &[u64], seed: u64) -> EdgeList {
    let (streams, firsts) = (Streams::new(seed, Purpose::UndirectedBlock), first_nodes(sizes));
    let mut edges = EdgeList { types: quotient.edge_types().to_vec(), ..EdgeList::default() };
    for (index, link) in (0..).zip(quotient.links()).filter(|(_, link)| link.from <= link.to) {
        let block = Block {
            sizes: [sizes[link.from], sizes[link.to]],
            degrees: [quotient.reverse_count(link), link.count],
            inside: link.from == link.to,
        };
        let pairs = block.draw(&mut streams.get(index));
        edges.sources.extend(pairs.iter().map(|[low, _]| firsts[link.from] as u32 + low));
        edges.targets.extend(pairs.iter().map(|[_, high]| firsts[link.to] as u32 + high));
        if !edges.types.is_empty() {
            edges.kinds.resize(edges.sources.len(), link.kind as u32);
        }
    }
    edges
}

/// The edges of one type between two clusters, or inside one.
#[derive(Clone, Copy)]
struct Block {
    sizes: [u64; 2],
    degrees: [u64; 2],
    inside: bool,
}

impl Block {
    fn draw(self, stream: &mut Stream) -> Vec<Pair> {
        let own = u64::from(self.inside);
        let missing = [0, 1].map(|side| self.sizes[1 - side] - own - self.degrees[side]);
        if missing[0] >= self.degrees[0] {
            return self.draw_sparse(stream).0;
        }
        // Switches rarely succeed in a dense block, so its complement is drawn.
        let (_, absent) = Block { degrees: missing, ..self }.draw_sparse(stream);
        let mut pairs = Vec::new();
        for high in 0..self.sizes[1] as u32 {
            checkpoint();
            let lows = 0..if self.inside { high } else { self.sizes[0] as u32 };
            pairs.extend(lows.map(|low| [low, high]).filter(|&pair| !absent.contains(pair)));
        }
        pairs
    }

    fn draw_sparse(self, stream: &mut Stream) -> (Vec<Pair>, PairSet) {
        loop {
            if let Some(drawn) = self.attempt(stream) {
                return drawn;
            }
        }
    }

    /// `None` if the repair gets stuck, which happens in tiny blocks.
    fn attempt(self, stream: &mut Stream) -> Option<(Vec<Pair>, PairSet)> {
        let mut pairs = self.pairing(stream);
        let mut present = PairSet::new(self.sizes, self.degrees[1], pairs.len());
        let (mut faulty, mut kept) = (Vec::new(), 0);
        for place in 0..pairs.len() {
            if place % AT_ONCE == 0 {
                checkpoint_at(place);
                present.prefetch(&pairs[place..pairs.len().min(place + AT_ONCE)]);
            }
            let pair = pairs[place];
            if !self.is_loop(pair) && present.insert(pair) {
                pairs[kept] = pair;
                kept += 1;
            } else {
                faulty.push(pair);
            }
        }
        pairs.truncate(kept);
        let repairs = faulty.len();
        let mut tries = 100 * (repairs + 10);
        while let Some(&pair) = faulty.last() {
            tries = tries.checked_sub(1).filter(|_| !pairs.is_empty())?;
            checkpoint_at(tries);
            if let Some(mended) = self.switch(pair, &mut pairs, &mut present, stream) {
                pairs.push(mended);
                faulty.pop();
            }
        }
        let switches = if repairs > 0 { LEAST_SWITCHES + SWITCHES_PER_REPAIR * repairs } else { 0 };
        for step in 0..switches {
            checkpoint_at(step);
            let index = stream.index(pairs.len());
            let old = pairs[index];
            if let Some(new) = self.switch(old, &mut pairs, &mut present, stream) {
                present.remove(old);
                pairs[index] = new;
            }
        }
        Some((pairs, present))
    }

    fn pairing(self, stream: &mut Stream) -> Vec<Pair> {
        let ends = |side: usize| {
            let degree = self.degrees[side] as usize;
            let mut ends = Vec::with_capacity(degree * self.sizes[side] as usize);
            for node in 0..self.sizes[side] as u32 {
                checkpoint_at(node as usize);
                ends.resize(ends.len() + degree, node);
            }
            ends
        };
        let mut shuffled = ends(0);
        stream.shuffle(&mut shuffled);
        if self.inside {
            shuffled.chunks_exact(2).map(|ends| self.pair(ends[0], ends[1])).collect()
        } else {
            shuffled.into_iter().zip(ends(1)).map(Pair::from).collect()
        }
    }

    /// Trades an end of `pair` with a random edge of `pairs` if both results are new edges.
    /// That edge is replaced in place; what becomes of `pair` is returned.
    fn switch(
        self,
        pair: Pair,
        pairs: &mut [Pair],
        present: &mut PairSet,
        stream: &mut Stream,
    ) -> Option<Pair> {
        let index = stream.index(pairs.len());
        let mut other = pairs[index];
        if self.inside && stream.below(2) == 1 {
            other.reverse();
        }
        let results = [self.pair(pair[0], other[1]), self.pair(other[0], pair[1])];
        let taken = |&result: &Pair| self.is_loop(result) || present.contains(result);
        if results[0] == results[1] || results.iter().any(taken) {
            return None;
        }
        present.remove(std::mem::replace(&mut pairs[index], results[1]));
        present.insert(results[0]);
        present.insert(results[1]);
        Some(results[0])
    }

    fn pair(self, one: u32, other: u32) -> Pair {
        if self.inside { [one.min(other), one.max(other)] } else { [one, other] }
    }

    fn is_loop(self, pair: Pair) -> bool {
        self.inside && pair[0] == pair[1]
    }
}
