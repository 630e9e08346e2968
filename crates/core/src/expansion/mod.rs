//! The ways to turn a quotient into a network, one per module.

mod all;
mod block;
mod connected;
mod even;
mod hubs;
mod kinds;
mod noise;
mod orbits;
mod pair_set;
mod shuffle;
mod skeleton;
pub(crate) mod subset;
mod undirected;
mod uniform;
mod weights;

pub use all::AllExpansions;
pub use connected::connected_expansion;
pub use even::even_expansion;
pub use noise::Noisy;
pub use orbits::OrbitExpansion;
pub use shuffle::Shuffled;
pub use undirected::undirected_expansion;
pub use uniform::Expansion;
pub use weights::{Split, Weighted};

use crate::limits::{self, within};
use crate::{Error, Mode, Quotient};

/// Checks that an expansion exists and may be built in memory.
fn require_holdable(quotient: &Quotient, sizes: &[u64], mode: Mode) -> Result<(), Error> {
    quotient.require_feasible(sizes, mode)?;
    let (nodes, edges) = quotient.totals(sizes, mode)?;
    within("nodes for an expansion that is built in memory", nodes.into(), limits::HELD)?;
    within("edges for an expansion that is built in memory", edges.into(), limits::HELD).map(drop)
}

/// The first node of each cluster, and then the number of nodes.
fn first_nodes(sizes: &[u64]) -> Vec<u64> {
    running_totals(sizes.iter().copied())
}

fn running_totals(values: impl Iterator<Item = u64>) -> Vec<u64> {
    let mut totals = vec![0];
    values.for_each(|value| totals.push(totals[totals.len() - 1] + value));
    totals
}
