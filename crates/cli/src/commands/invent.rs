use clap::Args;
use fiberlift_api::{self as api, Connectivity, Context};
use fiberlift_io::counted;

use crate::args::{OutputArgs, choice, hiding, positive, real};
use crate::console::{Console, Outcome, extent};

/// Draw a random quotient whose clusters are the minimum balanced colouring
#[derive(Args)]
#[command(after_help = "\
Examples:
  fiberlift invent --clusters 6 --in-degree 5 -o quotient.toml -o quotient.svg
  fiberlift invent --clusters 20 --in-degree 4 --undirected | fiberlift expand - --undirected --scale 50")]
#[command(mut_args = hiding(&["keep_ids"]))]
pub(crate) struct Invent {
    /// The number of clusters
    #[arg(long, value_name = "K", value_parser = positive, allow_negative_numbers = true)]
    clusters: u64,

    /// About how many edges a node receives, in the mean
    #[arg(long, value_name = "D", value_parser = real, allow_negative_numbers = true)]
    in_degree: f64,

    /// The quotient is that of undirected networks
    #[arg(long)]
    undirected: bool,

    /// It has an expansion in one piece
    #[arg(long, value_parser = choice::<Connectivity>(), value_name = "KIND")]
    connected: Option<Connectivity>,

    /// The same seed gives the same quotient [default: a fresh one, which is reported]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,

    #[command(flatten)]
    output: OutputArgs,
}

impl Invent {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        let clusters = self.clusters.try_into().unwrap_or(usize::MAX);
        let mut request = api::Invent::new(clusters, self.in_degree);
        request.undirected = self.undirected;
        request.connected = self.connected;
        request.seed = self.seed;
        request.output = self.output.into();
        if request.output.paths.is_empty() {
            request.output.paths.push("-".into());
        }
        let report = api::invent(request, context)?;

        let seed = format!("seed {}", report.seed);
        console.summary(&format!(
            "{} with a mean in-degree of {:.2}; {seed}",
            counted(self.clusters, "cluster"),
            report.in_degree
        ));
        console.summary(&format!(
            "feasible with {} in each: {}",
            counted(report.sizes[0], "node"),
            extent(report.nodes, report.edges, !self.undirected)
        ));
        console.wrote(&report.written);
        if console.is_quiet && self.seed.is_none() {
            console.tell(&seed);
        }
        Ok(true)
    }
}
