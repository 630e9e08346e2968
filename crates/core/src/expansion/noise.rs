//! Noise that streams. The nodes are cut into stretches, and each stretch loses and gains its
//! expected number of edges, rounded at random, at uniform places. So every edge and every free
//! pair has exactly its chance, and the edges before any node are known without drawing them.

use std::ops::{Deref, Range};

use super::subset::{Subsets, skip_taken};
use super::weights::one_weight;
use super::{Split, running_totals};
use crate::limits::{self, within};
use crate::model::network::delegate;
use crate::support::random::{Purpose, Stream, Streams};
use crate::{Edges, Error, Link, Member, Network, Parents, Quotient};

/// A stretch has about so many edges, but is never shorter or longer than these nodes.
const STRETCH_EDGES: u64 = 2048;
const STRETCH_NODES: (u64, u64) = (16, 256);

/// An expansion with edges dropped and as many added, whose nodes keep their planted clusters.
///
/// Each edge is dropped with the chance `noise`. The new ones are uniform among the pairs that are
/// neither loops nor edges, and take the type and the weight that a random edge might have.
#[derive(Clone, Debug)]
pub struct Noisy<N> {
    expansion: N,
    split: Split,
    is_typed: bool,
    is_weighted: bool,
    stretch: u64,
    dropping: Thinning,
    adding: Thinning,
    rooms: Vec<Room>,
    links: Vec<Link>,
    /// The edges of the links before each.
    link_starts: Vec<u64>,
    of_stretches: Streams,
    of_nodes: Streams,
}

/// Picks a share of many items, in fixed point.
#[derive(Clone, Copy, Debug)]
struct Thinning {
    rate: u128,
    offset: u128,
}

impl Thinning {
    /// With the limit on edges, products stay below 2^127.
    const POINT: u32 = 76;

    fn new(share: f64, stream: &mut Stream) -> Self {
        let fixed = |share: f64| (share * (1u128 << Self::POINT) as f64) as u128;
        Thinning { rate: fixed(share), offset: fixed(stream.fraction()) }
    }

    /// How many of the first `items` are picked.
    fn among(self, items: u128) -> u64 {
        ((items * self.rate + self.offset) >> Self::POINT) as u64
    }
}

/// From `first` on, each node has `each` free pairs; `before` are those of earlier nodes.
#[derive(Clone, Copy, Debug)]
struct Room {
    first: u64,
    each: u64,
    before: u128,
}

/// What one stretch loses and gains, as ascending places among its edges and its free pairs.
#[derive(Default)]
struct Changes {
    first_edge: u64,
    first_pair: u128,
    dropped: Vec<u64>,
    added: Vec<u64>,
    subsets: Subsets,
}

impl<N: Deref<Target: Network>> Noisy<N> {
    /// `expansion` points to an expansion, plain or undirected, whose weights `split` made.
    pub fn new(expansion: N, noise: f64, split: Split, seed: u64) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&noise) {
            return Err(Error::Unsupported("noise is a probability, from 0 to 1"));
        }
        let nodes = within("nodes for noise", expansion.node_count().into(), limits::NOISY)?;
        let edges = within("edges for noise", expansion.edge_count().into(), limits::NOISY)?;
        let (rooms, (quotient, sizes)) =
            (rooms(&*expansion), (expansion.quotient(), expansion.sizes()));
        let (moved, free) = (noise * edges as f64, pairs_before(&rooms, nodes) as f64);
        if moved > free {
            return Err(Error::Unsupported(
                "the network is too dense for this much noise: it has fewer free pairs than edges to add",
            ));
        }
        let links: Vec<Link> = quotient.links().collect();
        let degree = (0..sizes.len()).map(|cluster| quotient.in_degree(cluster)).fold(1, u64::max);
        let of_stretches = Streams::new(seed, Purpose::NoiseCounts);
        let mut stream = of_stretches.get(u64::MAX);
        Ok(Noisy {
            split,
            is_typed: !quotient.edge_types().is_empty(),
            is_weighted: expansion.is_weighted(),
            stretch: (STRETCH_EDGES / degree).clamp(STRETCH_NODES.0, STRETCH_NODES.1),
            dropping: Thinning::new(noise, &mut stream),
            adding: Thinning::new(moved / free.max(1.0), &mut stream),
            rooms,
            link_starts: running_totals(links.iter().map(|link| link.count * sizes[link.to])),
            links,
            of_stretches,
            of_nodes: Streams::new(seed, Purpose::NoiseEdges),
            expansion,
        })
    }

    fn draw(&self, stretch: u64, changes: &mut Changes) {
        let ends = [stretch, stretch + 1]
            .map(|stretch| (stretch * self.stretch).min(self.expansion.node_count()));
        let (edges, pairs) = (
            ends.map(|node| self.expansion.edges_before(node)),
            ends.map(|node| pairs_before(&self.rooms, node)),
        );
        (changes.first_edge, changes.first_pair) = (edges[0], pairs[0]);
        let mut stream = self.of_stretches.get(stretch);
        for (thinning, [start, end], picks) in [
            (self.dropping, edges.map(u128::from), &mut changes.dropped),
            (self.adding, pairs, &mut changes.added),
        ] {
            picks.resize((thinning.among(end) - thinning.among(start)) as usize, 0);
            changes.subsets.draw(&mut stream, (end - start) as u64, picks);
        }
    }

    /// Appends one node: its edges but those in `dropped`, and new ones from `added` free senders.
    fn push(
        &self,
        parents: Parents,
        dropped: &[u64],
        added: &mut [u64],
        scratch: &mut (Subsets, Vec<u64>),
        out: &mut Edges,
    ) {
        let (node, sources) = (parents.target, parents.sources);
        let mut stream = None;
        if !added.is_empty() {
            let pool =
                if self.expansion.is_directed() { self.expansion.node_count() } else { node + 1 };
            // The node itself is as good as taken; types may take a sender twice.
            let (subsets, taken) = (&mut scratch.0, &mut scratch.1);
            let below = sources.iter().filter(|&&source| source < node).count();
            taken.clear();
            taken.extend_from_slice(sources);
            taken.insert(below, node);
            if !parents.kinds.is_empty() {
                taken.dedup();
            }
            subsets.draw(stream.insert(self.of_nodes.get(node)), pool - taken.len() as u64, added);
            match added {
                [rank] => taken.iter().for_each(|&number| *rank += u64::from(number <= *rank)),
                _ => skip_taken(added, taken.iter().copied()),
            }
        }
        let (mut next, mut dropped) = (0, dropped);
        let mut copy_until = |end: usize, out: &mut Edges| {
            while next < end {
                let gap = dropped.first().map_or(end, |&edge| end.min(edge as usize));
                out.sources.extend_from_slice(&sources[next..gap]);
                if !parents.kinds.is_empty() || !parents.weights.is_empty() {
                    out.kinds.extend_from_slice(parents.kinds.get(next..gap).unwrap_or_default());
                    out.weights
                        .extend_from_slice(parents.weights.get(next..gap).unwrap_or_default());
                }
                (next, dropped) =
                    (gap + usize::from(gap < end), &dropped[usize::from(gap < end)..]);
            }
        };
        if let Some(stream) = &mut stream {
            for &source in &*added {
                copy_until(sources.partition_point(|&old| old < source), out);
                self.push_new(source, stream, out);
            }
        }
        copy_until(sources.len(), out);
        out.ends.push(out.sources.len());
    }

    fn push_new(&self, source: u64, stream: &mut Stream, out: &mut Edges) {
        out.sources.push(source);
        let (is_typed, is_weighted) = (self.is_typed, self.is_weighted);
        if is_typed || is_weighted {
            let edge = stream.below(self.link_starts[self.links.len()]);
            let link = &self.links[self.link_starts.partition_point(|&start| start <= edge) - 1];
            out.kinds.extend(is_typed.then_some(link.kind as u32));
            // Drawn with or without weights, so that they do not change the types.
            let weight = one_weight(link, self.split, stream.fraction());
            out.weights.extend(is_weighted.then_some(weight));
        }
    }
}

/// An undirected pair belongs to its higher end, as its edge does.
fn rooms(expansion: &(impl Network + ?Sized)) -> Vec<Room> {
    let (mut rooms, mut first, mut before) = (Vec::new(), 0, 0);
    while first < expansion.node_count() {
        let (nodes, others) = if expansion.is_directed() {
            (expansion.sizes()[expansion.member(first).cluster], expansion.node_count() - 1)
        } else {
            (1, first)
        };
        let each = others
            .saturating_sub(expansion.edges_before(first + 1) - expansion.edges_before(first));
        rooms.push(Room { first, each, before });
        (first, before) = (first + nodes, before + u128::from(nodes) * u128::from(each));
    }
    rooms
}

fn pairs_before(rooms: &[Room], node: u64) -> u128 {
    let room = rooms[..rooms.partition_point(|room| room.first <= node)].last();
    room.map_or(0, |room| room.before + u128::from(node - room.first) * u128::from(room.each))
}

impl<N: Deref<Target: Network> + Sync> Network for Noisy<N> {
    delegate! { expansion:
        node_count() -> u64;
        quotient() -> &Quotient;
        sizes() -> &[u64];
        member(node: u64) -> Member;
        is_directed() -> bool;
        is_simple() -> bool;
        is_weighted() -> bool;
    }

    fn edges_before(&self, node: u64) -> u64 {
        let node = node.min(self.node_count());
        let (edges, pairs) = (self.expansion.edges_before(node), pairs_before(&self.rooms, node));
        let mut changes = Changes { first_edge: edges, first_pair: pairs, ..Changes::default() };
        if !node.is_multiple_of(self.stretch) {
            self.draw(node / self.stretch, &mut changes);
        }
        let dropped = changes.dropped.partition_point(|&edge| edge < edges - changes.first_edge);
        let added =
            changes.added.partition_point(|&pair| u128::from(pair) < pairs - changes.first_pair);
        edges + self.adding.among(changes.first_pair) + added as u64
            - self.dropping.among(changes.first_edge.into())
            - dropped as u64
    }

    fn edges(&self, nodes: Range<u64>, edges: &mut Edges) {
        let (mut clean, mut changes, mut senders) =
            (Edges::default(), Changes::default(), Vec::new());
        let mut scratch = Default::default();
        self.expansion.edges(nodes.clone(), &mut clean);
        edges.restart(nodes.start);
        // The node's first edge within its stretch, and the changes that are done.
        let (mut edge, mut dropped, mut added) = (0, 0, 0);
        for parents in clean.by_node() {
            let node = parents.target;
            if node == nodes.start || node.is_multiple_of(self.stretch) {
                self.draw(node / self.stretch, &mut changes);
                edge = self.expansion.edges_before(node) - changes.first_edge;
                let pair = (pairs_before(&self.rooms, node) - changes.first_pair) as u64;
                dropped = changes.dropped.partition_point(|&place| place < edge);
                added = changes.added.partition_point(|&place| place < pair);
            }
            let (end, pair_end) = (
                edge + parents.sources.len() as u64,
                (pairs_before(&self.rooms, node + 1) - changes.first_pair) as u64,
            );
            let lost = changes.dropped[dropped..].iter().take_while(|&&place| place < end).count();
            let gained =
                changes.added[added..].iter().take_while(|&&place| place < pair_end).count();
            let places = &mut changes.dropped[dropped..][..lost];
            places.iter_mut().for_each(|place| *place -= edge);
            senders.resize(gained, 0);
            self.push(parents, places, &mut senders, &mut scratch, edges);
            (edge, dropped, added) = (end, dropped + lost, added + gained);
        }
    }
}
