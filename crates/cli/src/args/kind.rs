use clap::{Args, ValueEnum};
use fiberlift_api::{Connectivity, Kind};

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Kind of network")]
pub(crate) struct KindArgs {
    /// Edges have no direction
    #[arg(long)]
    undirected: bool,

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

impl From<KindArgs> for Kind {
    fn from(args: KindArgs) -> Self {
        let mut kind = Kind::default();
        kind.undirected = args.undirected;
        kind.orbits = args.symmetry == Symmetry::Orbits;
        kind.connected = args.connected.map(|connected| match connected {
            Connected::Weak => Connectivity::Weak,
            Connected::Strong => Connectivity::Strong,
        });
        kind
    }
}
