use std::sync::Arc;

use fiberlift_core::{
    Connectivity, LeastSizes, Mode, Network, OrbitExpansion, Quotient, connected_expansion,
    undirected_expansion,
};

use crate::context::Run;
use crate::{Context, Error, OutDegrees, Result};

/// The kind of expansion. The default is the paper's: directed, and uniform.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Kind {
    /// Edges have no direction.
    pub undirected: bool,
    /// Automorphisms map each node to every other of its cluster.
    pub orbits: bool,
    /// The network is in one piece.
    pub connected: Option<Connectivity>,
}

impl Kind {
    /// The conditions on the sizes, connectivity aside.
    pub(crate) fn mode(self) -> Mode {
        match self {
            Self { undirected: true, .. } => Mode::Undirected,
            Self { orbits: true, .. } => Mode::Orbits,
            _ => Mode::Directed,
        }
    }

    pub(crate) fn require_supported(self) -> Result<()> {
        if self.orbits && self.connected.is_some() {
            return Err(Error::refused(
                "`connected` does not combine with `symmetry=orbits`: joining the pieces would break the automorphisms",
            ));
        }
        Ok(())
    }

    pub(crate) fn is_streamed(self) -> bool {
        self.connected.is_none() && (self.orbits || !self.undirected)
    }

    pub(crate) fn compare_direction(self, quotient: &Quotient, run: &mut Run) {
        match (quotient.is_directed(), self.undirected) {
            (Some(false), false) => run.warn(
                "the quotient is that of an undirected network, but is taken as directed, with twice the edges; `undirected` changes that",
            ),
            (Some(true), true) => run.warn("the quotient says that it is directed, but is taken as undirected"),
            _ => {}
        }
    }

    /// Sizes that work and are nowhere below `sizes`.
    pub(crate) fn grow(
        self,
        quotient: &Quotient,
        sizes: &[u64],
    ) -> Result<LeastSizes, fiberlift_core::Error> {
        match self.connected {
            Some(connectivity) => quotient.grow_connectable(sizes, connectivity, !self.undirected),
            None => quotient.grow_sizes(sizes, self.mode()),
        }
    }

    /// What tells this kind's datasets from others'. Their part names hold its digest, so the
    /// text for a kind never changes.
    pub(crate) fn recipe(self) -> String {
        let orbits = if self.orbits { "true" } else { "false" };
        let connected = match self.connected {
            None => "None",
            Some(Connectivity::Weak) => "Some(Weak)",
            Some(Connectivity::Strong) => "Some(Strong)",
        };
        format!("orbits {orbits}, connected {connected}")
    }

    pub(crate) fn draw(
        self,
        quotient: &Quotient,
        sizes: &[u64],
        seed: u64,
        out_degrees: OutDegrees,
        context: &Context,
    ) -> Result<Arc<dyn Network + Send>> {
        Ok(match (self.connected, self.orbits, self.undirected) {
            (Some(connectivity), _, undirected) => {
                Arc::new(connected_expansion(quotient, sizes, seed, connectivity, !undirected)?)
            }
            (None, true, true) => {
                Arc::new(OrbitExpansion::undirected(quotient, sizes, seed)?.into_owned())
            }
            (None, true, false) => {
                Arc::new(OrbitExpansion::directed(quotient, sizes, seed)?.into_owned())
            }
            (None, false, true) => Arc::new(undirected_expansion(quotient, sizes, seed)?),
            (None, false, false) => out_degrees.draw(quotient, sizes, seed, context)?,
        })
    }
}
