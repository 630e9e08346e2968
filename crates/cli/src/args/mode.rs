use clap::{Args, ValueEnum};
use fiberlift_core::{Connectivity, Mode};

use crate::failure::{Failure, Outcome};

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Kind of network")]
pub(crate) struct ModeArgs {
    /// Edges have no direction
    #[arg(long)]
    pub(crate) undirected: bool,

    /// What the nodes of a cluster have in common
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    symmetry: Symmetry,

    /// The network is in one piece
    #[arg(long, value_enum, value_name = "KIND")]
    connected: Option<Connected>,
}

#[derive(ValueEnum, Clone, Copy, Default, PartialEq)]
enum Symmetry {
    /// They receive the same inputs
    #[default]
    Fibers,
    /// Automorphisms also map each to every other
    Orbits,
}

#[derive(ValueEnum, Clone, Copy)]
enum Connected {
    /// Ignoring directions
    Weak,
    /// Every node reaches every other
    Strong,
}

impl ModeArgs {
    pub(crate) fn has_orbits(self) -> bool {
        self.symmetry == Symmetry::Orbits
    }

    pub(crate) fn connectivity(self) -> Option<Connectivity> {
        self.connected.map(|connected| match connected {
            Connected::Weak => Connectivity::Weak,
            Connected::Strong => Connectivity::Strong,
        })
    }

    /// The conditions on the sizes.
    pub(crate) fn mode(self) -> Mode {
        match (self.undirected, self.symmetry) {
            (true, _) => Mode::Undirected,
            (false, Symmetry::Orbits) => Mode::Orbits,
            (false, Symmetry::Fibers) => Mode::Directed,
        }
    }

    pub(crate) fn require_supported(self) -> Outcome {
        if self.has_orbits() && self.connected.is_some() {
            return Err(Failure::usage(
                "--connected does not combine with --symmetry orbits: joining the pieces would break the automorphisms",
            ));
        }
        Ok(())
    }
}
