use clap::Args;
use fiberlift_api::options::Symmetry;
use fiberlift_api::{Connectivity, Kind};

use super::choice;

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
