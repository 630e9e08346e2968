use std::ops::Range;

use super::hubs::Hubs;
use super::skeleton::{Skeleton, skeleton_methods};
use super::subset::Subsets;
use crate::support::random::{Purpose, Streams};
use crate::{Edges, Error, Mode, Network, Quotient};

/// A directed expansion, uniform among all that the quotient has at these sizes.
///
/// Each node takes a uniform subset of each sending cluster, itself left out (Martinez, Radice and
/// Sorrentino, 2025). So there are no loops, and no repeated edges of one type. A node's parents
/// depend only on the quotient, the sizes, the seed and the node. Nothing is stored: memory is
/// linear in the clusters, and time is linear in the edges asked for.
///
/// ```
/// use fiberlift_core::{Edges, Expansion, Network, Quotient};
///
/// let quotient = Quotient::from_matrix(&[[3]])?;
/// let expansion = Expansion::new(&quotient, &[1_000_000_000_000], 1)?;
/// let mut edges = Edges::default();
/// expansion.edges(999_999_999_999..1_000_000_000_000, &mut edges);
/// assert_eq!(edges.sources().len(), 3);
/// # Ok::<(), fiberlift_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Expansion<'a> {
    skeleton: Skeleton<'a>,
    streams: Streams,
    exponent: Option<f64>,
}

impl<'a> Expansion<'a> {
    /// Fails with [`Error::Infeasible`] if a cluster is too small.
    pub fn new(quotient: &'a Quotient, sizes: &[u64], seed: u64) -> Result<Self, Error> {
        quotient.require_feasible(sizes, Mode::Directed)?;
        let streams = Streams::new(seed, Purpose::Parents);
        Ok(Expansion { skeleton: Skeleton::directed(quotient, sizes), streams, exponent: None })
    }

    /// Gives the out-degrees within each cluster a tail with this exponent, which is above 1. The
    /// first members are then the hubs, and the expansion is no longer uniform.
    pub fn with_power_law(self, exponent: f64) -> Result<Self, Error> {
        if !(exponent > 1.0 && exponent.is_finite()) {
            return Err(Error::Unsupported("the exponent of a power law is above 1"));
        }
        Ok(Expansion { exponent: Some(exponent), ..self })
    }

    /// The same expansion, free of the borrow of its quotient.
    pub fn into_owned(self) -> Expansion<'static> {
        let Expansion { skeleton, streams, exponent } = self;
        Expansion { skeleton: skeleton.into_owned(), streams, exponent }
    }
}

impl Network for Expansion<'_> {
    skeleton_methods!();

    fn edges_before(&self, node: u64) -> u64 {
        self.skeleton.edges_before(node)
    }

    fn edges(&self, nodes: Range<u64>, edges: &mut Edges) {
        let begin = |node| self.streams.get(node);
        if let Some(mut hubs) = self.exponent.map(Hubs::new) {
            return self.skeleton.fill(nodes, edges, begin, |stream, block, picks| {
                hubs.draw(stream, block.pool, picks)
            });
        }
        let mut subsets = Subsets::default();
        self.skeleton.fill(nodes, edges, begin, |stream, block, picks| {
            subsets.draw(stream, block.pool, picks)
        });
    }
}
