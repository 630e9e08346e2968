use clap::Args;
use fiberlift_api::options::Symmetry;
use fiberlift_api::{Connectivity, Kind, OutDegrees, Split};

use super::{choice, real};

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Kind of network")]
pub(crate) struct KindArgs {
    /// Edges have no direction
    #[arg(long)]
    undirected: bool,

    /// What the nodes of a cluster have in common [default: fibers]
    #[arg(long, value_parser = choice::<Symmetry>(), value_name = "KIND")]
    symmetry: Option<Symmetry>,

    /// The network is in one piece
    #[arg(long, value_parser = choice::<Connectivity>(), value_name = "KIND")]
    connected: Option<Connectivity>,
}

impl From<KindArgs> for Kind {
    fn from(args: KindArgs) -> Self {
        let mut kind = Kind::default();
        kind.undirected = args.undirected;
        kind.orbits = args.symmetry == Some(Symmetry::Orbits);
        kind.connected = args.connected;
        kind
    }
}

#[derive(Args)]
#[command(next_help_heading = "Kind of network")]
pub(crate) struct DrawingArgs {
    /// Drop each edge with this probability, and add as many between random nodes
    #[arg(long, value_name = "P", value_parser = real, allow_negative_numbers = true)]
    pub(crate) noise: Option<f64>,

    /// How many edges the members of a cluster send: random, even, or powerlaw:G for hubs
    #[arg(long, value_name = "HOW", default_value = "random")]
    pub(crate) out_degrees: OutDegrees,

    /// How a link's total weight is shared among its edges [default: equal]
    #[arg(long, value_parser = choice::<Split>(), value_name = "HOW")]
    pub(crate) weights: Option<Split>,
}
