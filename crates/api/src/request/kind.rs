use fiberlift_core::{Connectivity, LeastSizes, Mode, Quotient};

use crate::context::Run;
use crate::{Error, Result};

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

    /// Refuses sizes that do not work.
    pub(crate) fn require_feasible(self, quotient: &Quotient, sizes: &[u64]) -> Result<()> {
        let violations = quotient.violations(sizes, self.mode())?;
        if !violations.is_empty() {
            return Err(self.advise(
                Error::Infeasible { violations, grown: None },
                quotient,
                sizes,
            ));
        }
        Ok(())
    }

    /// Adds the sizes that would work.
    pub(crate) fn advise(self, error: Error, quotient: &Quotient, sizes: &[u64]) -> Error {
        let grown = || self.grow(quotient, sizes).ok().map(|grown| grown.sizes);
        match error {
            Error::Infeasible { violations, .. } => {
                Error::Infeasible { violations, grown: grown() }
            }
            Error::Impossible(reason) => {
                Error::Impossible(reason + &crate::error::explain(&[""; 0], grown().as_deref()))
            }
            other => other,
        }
    }
}
