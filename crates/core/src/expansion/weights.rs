use std::ops::{Deref, Range};

use super::first_nodes;
use super::subset::Subsets;
use crate::model::network::delegate;
use crate::support::random::{Purpose, Stream, Streams};
use crate::{Edges, Error, Link, Member, Network, Quotient};

/// How the total weight of a link is shared among a node's edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Split {
    /// All weigh the same.
    #[default]
    Equal,
    /// Uniformly among the splits of one sign. They add up to the total without rounding.
    Random,
}

/// An expansion whose edges share the total weights of its quotient. The edges stay as they were.
///
/// ```
/// use fiberlift_core::{Edges, Expansion, Network, Quotient, Split, Weighted};
///
/// let mut builder = Quotient::builder(1);
/// builder.weighted_link(0, 0, 3, "", -1.5);
/// let quotient = builder.build()?;
/// let expansion = Expansion::new(&quotient, &[10], 7)?;
/// let mut edges = Edges::default();
/// Weighted::new(&expansion, Split::Random, 7)?.edges(4..5, &mut edges);
/// assert_eq!(edges.iter().map(|edge| edge.weight()).sum::<f64>(), -1.5);
/// # Ok::<(), fiberlift_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Weighted<N> {
    expansion: N,
    quotient: Quotient,
    first_nodes: Vec<u64>,
    split: Split,
    streams: Streams,
}

impl<N: Deref<Target: Network>> Weighted<N> {
    /// `expansion` points to an expansion of any kind. A link without a total weighs 1 an edge.
    pub fn new(expansion: N, split: Split, seed: u64) -> Result<Self, Error> {
        if split == Split::Random && !expansion.is_directed() {
            return Err(Error::Unsupported(
                "random weights need a directed network: an undirected edge counts for both its ends, whose totals a free split would not both meet",
            ));
        }
        let (quotient, first_nodes) =
            (expansion.quotient().with_weights(), first_nodes(expansion.sizes()));
        Ok(Weighted {
            expansion,
            quotient,
            first_nodes,
            split,
            streams: Streams::new(seed, Purpose::Weights),
        })
    }
}

impl<N: Deref<Target: Network> + Sync> Network for Weighted<N> {
    delegate! { expansion:
        node_count() -> u64;
        edges_before(node: u64) -> u64;
        sizes() -> &[u64];
        member(node: u64) -> Member;
        is_directed() -> bool;
        is_simple() -> bool;
    }

    fn quotient(&self) -> &Quotient {
        &self.quotient
    }

    fn is_weighted(&self) -> bool {
        true
    }

    fn edges(&self, nodes: Range<u64>, edges: &mut Edges) {
        self.expansion.edges(nodes, edges);
        let (mut weights, mut shares) = (std::mem::take(&mut edges.weights), Shares::default());
        weights.clear();
        for parents in edges.by_node() {
            if parents.target >= shares.end {
                let cluster = self.member(parents.target).cluster;
                shares.enter(self.quotient.links_into(cluster), self.first_nodes[cluster + 1]);
            }
            if self.split == Split::Random {
                shares.draw(&mut self.streams.get(parents.target));
            }
            if parents.kinds.is_empty() && parents.sources.len() == shares.weights.len() {
                weights.extend(&shares.weights);
                continue;
            }
            // Types interleave, and an undirected node holds only some of its edges.
            let (Shares { links, next, weights: drawn, starts, .. }, mut first) = (&mut shares, 0);
            next.clone_from(starts);
            for (edge, &source) in parents.sources.iter().enumerate() {
                first += links[first..]
                    .iter()
                    .take_while(|link| self.first_nodes[link.from + 1] <= source)
                    .count();
                let kind = parents.kinds.get(edge).map_or(0, |&kind| kind as usize);
                let link = first
                    + links[first..]
                        .partition_point(|link| (link.from, link.kind) < (links[first].from, kind));
                let place = next.get_mut(link).map(|next| std::mem::replace(next, *next + 1));
                weights.push(place.and_then(|place| drawn.get(place)).copied().unwrap_or(0.0));
            }
        }
        edges.weights = weights;
    }
}

/// The weights of one node's edges, link by link.
#[derive(Default)]
struct Shares {
    links: Vec<Link>,
    /// The node after the cluster that these links lead to.
    end: u64,
    starts: Vec<usize>,
    next: Vec<usize>,
    weights: Vec<f64>,
    cuts: Vec<u64>,
    subsets: Subsets,
}

impl Shares {
    fn enter(&mut self, links: impl Iterator<Item = Link>, end: u64) {
        (self.links, self.end) = (links.collect(), end);
        self.starts.clear();
        self.weights.clear();
        for link in &self.links {
            self.starts.push(self.weights.len());
            self.weights.extend(std::iter::repeat_n(link.mean_weight(), link.count as usize));
        }
    }

    /// Cuts each total at random multiples of its last bit, so that no sum of its pieces rounds.
    fn draw(&mut self, stream: &mut Stream) {
        for (link, &start) in self.links.iter().zip(&self.starts) {
            let (total, count) = (link.total_weight(), link.count as usize);
            let unit = (total.abs() - total.abs().next_down().max(0.0)).copysign(total);
            let units = (total / unit) as u64;
            if units < link.count {
                continue;
            }
            self.cuts.resize(count - 1, 0);
            self.subsets.draw(stream, units - 1, &mut self.cuts);
            let (ends, mut previous) = (self.cuts.iter().map(|cut| cut + 1).chain([units]), 0);
            for (weight, end) in self.weights[start..].iter_mut().zip(ends) {
                *weight = (end - std::mem::replace(&mut previous, end)) as f64 * unit;
            }
        }
    }
}

/// One edge's weight by itself, as `split` would give it, from a uniform `fraction`.
pub(super) fn one_weight(link: &Link, split: Split, fraction: f64) -> f64 {
    if split == Split::Equal || link.count == 1 {
        return link.mean_weight();
    }
    link.total_weight() * (1.0 - libm::pow(fraction, 1.0 / (link.count - 1) as f64))
}
