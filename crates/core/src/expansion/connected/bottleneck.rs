//! Why no expansion is weakly connected.

use crate::support::disjoint_sets::DisjointSets;
use crate::{Error, Quotient};

/// The proof that no expansion is weakly connected: the edges that some clusters send can at best
/// span the clusters that they touch, and the other edges are too few to join what is left.
pub(super) struct Bottleneck {
    pub reason: String,
    pub missing: u64,
    /// How many of the missing edges one more node of each cluster makes up for.
    pub gains: Vec<u64>,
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
