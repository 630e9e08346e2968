use std::ops::Range;

use super::block::Block;
use super::skeleton::{Skeleton, skeleton_methods};
use crate::{Edges, Error, Network, Quotient, limits};

/// Every directed expansion of a quotient at given sizes, each once.
///
/// ```
/// use fiberlift_core::{AllExpansions, Quotient};
///
/// let quotient = Quotient::from_matrix(&[[0, 0, 0], [1, 2, 0], [0, 1, 0]])?;
/// assert_eq!(AllExpansions::new(&quotient, &[1, 3, 1])?.iter().count(), 3);
/// # Ok::<(), fiberlift_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AllExpansions<'a> {
    skeleton: Skeleton<'a>,
    count: u64,
    /// An index is a number in mixed radix, with a digit per node and link. These are the place
    /// values of the first digits of the few nodes that have a choice at all.
    place_values: Vec<(u64, u64)>,
}

impl<'a> AllExpansions<'a> {
    /// Fails if there are none, or more than [`limits::ENUMERATED`].
    pub fn new(quotient: &'a Quotient, sizes: &[u64]) -> Result<Self, Error> {
        let count = (quotient.count_expansions(sizes)?.exact)
            .and_then(|digits| digits.parse().ok())
            .filter(|&count| count <= limits::ENUMERATED)
            .ok_or(Error::TooLarge { what: "expansions to list", limit: limits::ENUMERATED })?;
        let skeleton = Skeleton::directed(quotient, sizes);
        let (mut place_values, mut place_value) = (Vec::new(), 1);
        for (cluster, members) in skeleton.runs(0..skeleton.node_count()) {
            let choices: u64 = skeleton.blocks(cluster).map(|block| choices(&block)).product();
            for node in members.take_while(|_| choices > 1) {
                place_values.push((node, place_value));
                place_value *= choices;
            }
        }
        Ok(AllExpansions { skeleton, count, place_values })
    }

    /// How many there are.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The expansions, in a fixed order.
    pub fn iter(&self) -> impl Iterator<Item = impl Network> {
        let (skeleton, place_values) = (&self.skeleton, &self.place_values[..]);
        (0..self.count).map(move |index| Numbered { skeleton, place_values, index })
    }
}

struct Numbered<'a> {
    skeleton: &'a Skeleton<'a>,
    place_values: &'a [(u64, u64)],
    index: u64,
}

impl Network for Numbered<'_> {
    skeleton_methods!();

    fn edges_before(&self, node: u64) -> u64 {
        self.skeleton.edges_before(node)
    }

    fn edges(&self, nodes: Range<u64>, edges: &mut Edges) {
        let digits_of = |node| {
            let place = self.place_values.iter().find(|&&(other, _)| other == node);
            place.map_or(0, |&(_, value)| self.index / value)
        };
        self.skeleton.fill(nodes, edges, digits_of, |digits, block, picks| {
            let radix = choices(block);
            nth_subset(*digits % radix, block.pool, picks);
            *digits /= radix;
        });
    }
}

fn choices(block: &Block) -> u64 {
    num_integer::binomial(block.pool, block.count as u64)
}

/// The subset of `0..pool` at `rank` in lexicographic order.
fn nth_subset(mut rank: u64, pool: u64, picks: &mut [u64]) {
    let mut candidate = 0;
    for (still_needed, pick) in (0..picks.len() as u64).rev().zip(picks) {
        loop {
            let starting_here = num_integer::binomial(pool - candidate - 1, still_needed);
            if rank < starting_here {
                break;
            }
            rank -= starting_here;
            candidate += 1;
        }
        *pick = candidate;
        candidate += 1;
    }
}
