//! Connected expansions: a plain draw, repaired by moves that keep every count.

mod bottleneck;
mod conditions;
mod draft;
mod spanning;
mod strong;
mod swaps;
mod weak;

use self::draft::Draft;
use super::{require_holdable, undirected};
use crate::coloring::colored::clusters_in_order;
use crate::support::random::{Purpose, Streams};
use crate::{Claim, ColoredGraph, Connectivity, Error, Expansion, Graph, Mode, Quotient, Verdict};

/// A random connected expansion, directed or undirected, built in memory.
///
/// A plain draw that is already connected is returned as it is; any other is repaired, so the
/// result is not uniform among connected expansions. The result is verified before it is returned.
///
/// Fails with [`Error::NotConnectable`] exactly when none exists.
///
/// ```
/// use fiberlift_core::{Connectivity, Network, Quotient, connected_expansion};
///
/// let quotient = Quotient::from_matrix(&[[1]])?;
/// let cycle = connected_expansion(&quotient, &[5000], 1, Connectivity::Strong, true)?;
/// assert_eq!(cycle.edge_count(), 5000);
/// # Ok::<(), fiberlift_core::Error>(())
/// ```
pub fn connected_expansion(
    quotient: &Quotient,
    sizes: &[u64],
    seed: u64,
    connectivity: Connectivity,
    directed: bool,
) -> Result<ColoredGraph, Error> {
    let mode = if directed { Mode::Directed } else { Mode::Undirected };
    require_holdable(quotient, sizes, mode)?;
    let strong = directed && connectivity == Connectivity::Strong;
    conditions::rule_out(quotient, sizes, mode, strong)?;
    let stream = Streams::new(seed, Purpose::Connecting).get(0);
    let mut is_known_connected = false;
    let expansion = if directed {
        let plain = Graph::from_network(&Expansion::new(quotient, sizes, seed)?)?;
        let mut draft = Draft::new(plain.stored, sizes, stream);
        if strong {
            is_known_connected = strong::repair(&mut draft);
        } else if draft.inputs.separated_pair(connectivity).is_some() {
            weak::repair(&mut draft, quotient, sizes)?;
        }
        ColoredGraph::expansion(
            Graph::from_rows(draft.inputs.sorted(1), plain.types, true),
            quotient,
            sizes,
        )
    } else {
        let mut edges = undirected::draw_edges(quotient, sizes, seed);
        swaps::repair(&mut edges, &clusters_in_order(sizes), stream);
        undirected::into_expansion(edges, quotient, sizes)?
    };
    let claim = Claim::new(quotient, sizes);
    let claim = if is_known_connected { claim } else { claim.connected(connectivity) };
    match claim.verify(expansion.graph())? {
        Verdict::Yes => Ok(expansion),
        _ => Err(Error::GaveUp),
    }
}
