//! Which sizes allow a connected expansion.

use super::spanning::Forest;
use crate::expansion::require_holdable;
use crate::support::disjoint_sets::DisjointSets;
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

/// The proof that no expansion is weakly connected: the edges that some clusters send can at best
/// span the clusters that they touch, and the other edges are too few to join what is left.
pub(super) struct Bottleneck {
    reason: String,
    missing: u64,
    /// How many of the missing edges one more node of each cluster makes up for.
    gains: Vec<u64>,
}

impl Bottleneck {
    pub fn new(quotient: &Quotient, sizes: &[u64], senders: &[bool]) -> Self {
        let clusters = 0..sizes.len();
        let mut groups = DisjointSets::new(sizes.len());
        let (mut touched, mut other_inputs) = (vec![false; sizes.len()], vec![0; sizes.len()]);
        for link in quotient.links() {
            if senders[link.from] {
                groups.join(link.from as u32, link.to as u32);
                (touched[link.from], touched[link.to]) = (true, true);
            } else {
                other_inputs[link.to] += link.count;
            }
        }
        let other_edges: u64 = clusters.clone().map(|k| sizes[k] * other_inputs[k]).sum();
        let loose: u64 = clusters.clone().filter(|&k| !touched[k]).map(|k| sizes[k] - 1).sum();
        let pieces = groups.count() as u64 + loose;
        let mut names: Vec<_> =
            clusters.clone().filter(|&k| senders[k]).take(9).map(|k| quotient.name(k)).collect();
        names.get_mut(8).into_iter().for_each(|ninth| *ninth = "…".into());
        let reason = match names.len() {
            0 => format!(
                "{pieces} nodes need at least {} edges, and there are {other_edges}",
                pieces - 1
            ),
            count => format!(
                "the edges sent by {} {} leave at least {pieces} pieces, and the other {other_edges} \
                 edges are too few to join them",
                if count == 1 { "cluster" } else { "clusters" },
                names.join(", "),
            ),
        };
        let gains =
            clusters.map(|k| other_inputs[k].saturating_sub(u64::from(!touched[k]))).collect();
        Bottleneck { reason, missing: pieces.saturating_sub(other_edges + 1).max(1), gains }
    }

    pub fn into_error(self) -> Error {
        Error::NotConnectable(self.reason)
    }
}
