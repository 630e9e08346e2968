use std::ops::Range;

use num_integer::Integer;

use super::kinds::sort_typed;
use super::running_totals;
use super::skeleton::{Skeleton, skeleton_methods};
use super::subset::Subsets;
use crate::support::random::{Purpose, Stream, Streams};
use crate::{Edges, Error, Link, Member, Mode, Network, Quotient};

/// An expansion in which shifting every cluster by one node is an automorphism.
///
/// If the quotient is minimal, the orbits of the automorphism group are exactly the clusters.
/// Each link is a circulant block: member `j` sends to member `i` when `j - i`, modulo the greatest
/// common divisor of the two sizes, is one of the link's random residues. There are no loops or
/// repeated edges. Memory is linear in the sum of the quotient's entries; edges stream.
///
/// ```
/// use fiberlift_core::{Network, OrbitExpansion, Quotient};
///
/// let quotient = Quotient::from_matrix(&[[2, 1], [2, 0]])?;
/// assert_eq!(OrbitExpansion::undirected(&quotient, &[8, 4], 1)?.edge_count(), 16);
/// # Ok::<(), fiberlift_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct OrbitExpansion<'a> {
    skeleton: Skeleton<'a>,
    directed: bool,
    /// Ascending for each link, in the order of the quotient's links.
    residues: Vec<u64>,
    first_residues: Vec<u64>,
}

impl<'a> OrbitExpansion<'a> {
    /// A directed expansion, for sizes that are feasible in [`Mode::Orbits`].
    pub fn directed(quotient: &'a Quotient, sizes: &[u64], seed: u64) -> Result<Self, Error> {
        quotient.require_feasible(sizes, Mode::Orbits)?;
        Ok(OrbitExpansion::draw(Skeleton::directed(quotient, sizes), true, seed))
    }

    /// An undirected expansion, for sizes that are feasible in [`Mode::Undirected`].
    pub fn undirected(quotient: &'a Quotient, sizes: &[u64], seed: u64) -> Result<Self, Error> {
        quotient.require_feasible(sizes, Mode::Undirected)?;
        let edges_of = |cluster| undirected_edges_before(quotient, sizes, cluster, sizes[cluster]);
        Ok(OrbitExpansion::draw(Skeleton::new(quotient, sizes, edges_of), false, seed))
    }

    /// The same expansion, free of the borrow of its quotient.
    pub fn into_owned(self) -> OrbitExpansion<'static> {
        let OrbitExpansion { skeleton, directed, residues, first_residues } = self;
        OrbitExpansion { skeleton: skeleton.into_owned(), directed, residues, first_residues }
    }

    fn draw(skeleton: Skeleton<'a>, directed: bool, seed: u64) -> Self {
        let streams = Streams::new(seed, Purpose::Residues);
        let (mut residues, mut subsets) = (Vec::new(), Subsets::default());
        let counts = (0..).zip(skeleton.quotient.links()).map(|(index, link)| {
            let mut draw = |stream: &mut Stream, count: u64, range: Range<u64>| {
                let start = residues.len();
                residues.resize(start + count as usize, 0);
                subsets.draw(stream, range.end - range.start, &mut residues[start..]);
                residues[start..].iter_mut().for_each(|residue| *residue += range.start);
                count
            };
            let senders = skeleton.sizes[link.from];
            let modulus = senders.gcd(&skeleton.sizes[link.to]);
            let stream = &mut streams.get(index);
            if link.from != link.to {
                let owned = directed || link.from < link.to;
                draw(stream, if owned { link.count / (senders / modulus) } else { 0 }, 0..modulus)
            } else if directed {
                draw(stream, link.count, 1..modulus)
            } else {
                // One of each pair r and -r; the other is the same edge seen from its other end.
                draw(stream, link.count / 2, 1..modulus.div_ceil(2))
            }
        });
        let first_residues = running_totals(counts);
        OrbitExpansion { skeleton, directed, residues, first_residues }
    }

    /// Appends, in ascending order, the senders of the link at `entry` to member `rank`.
    fn push_senders(&self, entry: usize, link: Link, modulus: u64, rank: u64, out: &mut Vec<u64>) {
        let span = self.first_residues[entry] as usize..self.first_residues[entry + 1] as usize;
        let residues = &self.residues[span];
        let (first, senders) =
            (self.skeleton.first_nodes[link.from], self.skeleton.sizes[link.from]);
        let shift = rank % modulus;
        let (plain, wrapped) = residues.split_at(residues.partition_point(|r| r + shift < modulus));
        let start = out.len();
        for lap in 0..if residues.is_empty() { 0 } else { senders / modulus } {
            let base = first + lap * modulus + shift;
            out.extend(wrapped.iter().map(|residue| base + residue - modulus));
            out.extend(plain.iter().map(|residue| base + residue));
        }
        if !self.directed && link.from == link.to && link.count.is_odd() && rank >= senders / 2 {
            let opposite = first + rank - senders / 2;
            out.insert(start + out[start..].partition_point(|&other| other < opposite), opposite);
        }
    }
}

/// An undirected edge belongs to its end in the later cluster. Inside a cluster each node has one
/// edge per residue, and the edges between opposite nodes belong to the second half.
fn undirected_edges_before(quotient: &Quotient, sizes: &[u64], cluster: usize, rank: u64) -> u64 {
    let in_second_half = rank.saturating_sub(sizes[cluster] / 2);
    let edges = |link: Link| match link.from.cmp(&cluster) {
        std::cmp::Ordering::Less => rank * link.count,
        std::cmp::Ordering::Equal => rank * (link.count / 2) + in_second_half * (link.count % 2),
        std::cmp::Ordering::Greater => 0,
    };
    quotient.links_into(cluster).map(edges).sum()
}

impl Network for OrbitExpansion<'_> {
    skeleton_methods!();

    fn is_directed(&self) -> bool {
        self.directed
    }

    fn edges_before(&self, node: u64) -> u64 {
        if self.directed {
            return self.skeleton.edges_before(node);
        }
        let Member { cluster, rank } = self.member(node);
        self.skeleton.first_edge(cluster)
            + undirected_edges_before(self.quotient(), self.sizes(), cluster, rank)
    }

    fn edges(&self, nodes: Range<u64>, edges: &mut Edges) {
        edges.restart(nodes.start);
        let (quotient, sizes) = (self.quotient(), self.sizes());
        let typed = !quotient.edge_types().is_empty();
        let (mut links, mut keys) = (Vec::new(), Vec::new());
        for (cluster, run) in self.skeleton.runs(nodes) {
            links.clear();
            let entries = quotient.inputs.row(cluster).zip(quotient.links_into(cluster));
            links.extend(
                entries.map(|(entry, link)| (entry, link, sizes[link.from].gcd(&sizes[cluster]))),
            );
            for node in run {
                let (start, rank) =
                    (edges.sources.len(), node - self.skeleton.first_nodes[cluster]);
                for &(entry, link, modulus) in &links {
                    self.push_senders(entry, link, modulus, rank, &mut edges.sources);
                    if typed {
                        edges.kinds.resize(edges.sources.len(), link.kind as u32);
                    }
                }
                if typed {
                    sort_typed(&mut edges.sources[start..], &mut edges.kinds[start..], &mut keys);
                }
                edges.ends.push(edges.sources.len());
            }
        }
    }
}
