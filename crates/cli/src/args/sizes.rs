use clap::Args;
use fiberlift_api::Sizes;
use fiberlift_io::parse_count;

use super::positive;

#[derive(Args)]
#[command(next_help_heading = "Sizes")]
pub(crate) struct SizeArgs {
    /// Nodes in each cluster, as 10,20,1e6; one number serves all [default: the file's, or minimal]
    #[arg(long, value_name = "N,...", value_parser = list, allow_hyphen_values = true)]
    sizes: Option<List>,

    /// The least sizes that work, whatever the file says
    #[arg(long)]
    minimal: bool,

    /// Multiply the sizes
    #[arg(long, value_name = "K", value_parser = positive, allow_negative_numbers = true)]
    scale: Option<u64>,

    /// Keep the sizes' proportions at exactly this many nodes
    #[arg(long, value_name = "N", value_parser = positive, allow_negative_numbers = true)]
    nodes: Option<u64>,

    /// Then raise the sizes that do not work
    #[arg(long)]
    grow: bool,
}

#[derive(Clone)]
struct List(Vec<u64>);

fn list(text: &str) -> Result<List, String> {
    let sizes = text.trim_matches(['[', ']']).split([',', ' ']).filter(|size| !size.is_empty());
    sizes.map(parse_count).collect::<Result<_, _>>().map(List).map_err(|error| error.to_string())
}

impl From<SizeArgs> for Sizes {
    fn from(args: SizeArgs) -> Self {
        let mut sizes = Sizes::default();
        (sizes.given, sizes.minimal) = (args.sizes.map(|list| list.0), args.minimal);
        (sizes.scale, sizes.nodes, sizes.grow) = (args.scale, args.nodes, args.grow);
        sizes
    }
}
