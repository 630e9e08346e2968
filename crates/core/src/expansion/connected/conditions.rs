//! Which sizes allow a connected expansion.

use super::bottleneck::Bottleneck;
use super::spanning::Forest;
use crate::expansion::require_holdable;
use crate::{Connectivity, Error, LeastSizes, Mode, Quotient};

impl Quotient {
    /// Decides whether a connected expansion exists, and if not, fails with
    /// [`Error::NotConnectable`] or [`Error::Infeasible`].
    pub fn require_connectable(
        &self,
        sizes: &[u64],
        connectivity: Connectivity,
        directed: bool,
    ) -> Result<(), Error> {
        let mode = if directed { Mode::Directed } else { Mode::Undirected };
        self.require_feasible(sizes, mode)?;
        rule_out(self, sizes, mode, directed && connectivity == Connectivity::Strong)?;
        if directed && connectivity == Connectivity::Weak {
            require_holdable(self, sizes, mode)?;
            Forest::spanning(self, sizes).map_err(Bottleneck::into_error)?;
        }
        Ok(())
    }

    /// Sizes that are nowhere below `sizes` and allow a connected expansion. Fails with
    /// [`Error::NotConnectable`] if there are none.
    ///
    /// They are proved least only where connecting needs no more nodes than expanding does.
    pub fn grow_connectable(
        &self,
        sizes: &[u64],
        connectivity: Connectivity,
        directed: bool,
    ) -> Result<LeastSizes, Error> {
        let mode = if directed { Mode::Directed } else { Mode::Undirected };
        let LeastSizes { mut sizes, .. } = self.grow_sizes(sizes, mode)?;
        let plain = sizes.clone();
        require_paths(self, directed && connectivity == Connectivity::Strong)?;
        match connectivity {
            Connectivity::Weak if directed => widen_bottlenecks(self, &mut sizes)?,
            Connectivity::Strong if directed => give_senders_receivers(self, &mut sizes),
            // All undirected sizes are multiples of one list, and larger ones only lack more edges.
            _ => rule_out(self, &sizes, mode, false)?,
        }
        self.check_sizes(&sizes)?;
        Ok(LeastSizes { proved_least: sizes == plain, sizes })
    }
}

fn require_paths(quotient: &Quotient, strong: bool) -> Result<(), Error> {
    let connectivity = if strong { Connectivity::Strong } else { Connectivity::Weak };
    let Some((from, to)) = quotient.inputs.separated_pair(connectivity) else { return Ok(()) };
    let (from, to) = (quotient.name(from), quotient.name(to));
    Err(Error::NotConnectable(format!(
        "the quotient has no path from cluster {from} to cluster {to}"
    )))
}

/// The obstacles that the quotient shows. They are the only ones, except for weak connectivity
/// of a directed expansion.
pub(super) fn rule_out(
    quotient: &Quotient,
    sizes: &[u64],
    mode: Mode,
    strong: bool,
) -> Result<(), Error> {
    let impossible = |reason: String| Err(Error::NotConnectable(reason));
    require_paths(quotient, strong)?;
    let (nodes, edges) = quotient.totals(sizes, mode)?;
    if edges < nodes - 1 {
        let least = nodes - 1;
        return impossible(format!(
            "{nodes} nodes need at least {least} edges, and there are {edges}"
        ));
    }
    if strong && nodes > 1 {
        let mut sent = vec![0; sizes.len()];
        quotient.links().for_each(|link| sent[link.from] += sizes[link.to] * link.count);
        if let Some(cluster) = (0..sizes.len()).find(|&cluster| sent[cluster] < sizes[cluster]) {
            return impossible(format!(
                "each of the {} nodes of cluster {} must send an edge, but the cluster sends only {}",
                sizes[cluster],
                quotient.name(cluster),
                sent[cluster],
            ));
        }
    }
    Ok(())
}

/// Raises receivers until every cluster sends as many edges as it has nodes. No cluster grows past
/// the largest, since equal sizes always do.
fn give_senders_receivers(quotient: &Quotient, sizes: &mut [u64]) {
    let outputs = quotient.inputs.transposed();
    let mut pending: Vec<usize> = (0..sizes.len()).collect();
    while let Some(cluster) = pending.pop() {
        let links = outputs
            .row(cluster)
            .map(|link| (u64::from(outputs.count(link)), outputs.sources[link] as usize));
        let sent = links
            .clone()
            .fold(0u64, |sum, (count, to)| sum.saturating_add(count.saturating_mul(sizes[to])));
        if let Some((count, receiver)) = links.max().filter(|_| sent < sizes[cluster]) {
            sizes[receiver] += (sizes[cluster] - sent).div_ceil(count);
            pending.push(receiver);
        }
    }
}

/// Only clusters with inputs grow, which never narrows another bottleneck.
fn widen_bottlenecks(quotient: &Quotient, sizes: &mut [u64]) -> Result<(), Error> {
    loop {
        require_holdable(quotient, sizes, Mode::Directed)?;
        let Err(bottleneck) = Forest::spanning(quotient, sizes) else { return Ok(()) };
        match bottleneck.gains.iter().copied().zip(0..).max() {
            Some((gain @ 1.., cluster)) => sizes[cluster] += bottleneck.missing.div_ceil(gain),
            _ => {
                return Err(Error::NotConnectable(
                    bottleneck.reason + ", at these sizes or larger ones",
                ));
            }
        }
    }
}
