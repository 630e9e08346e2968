use clap::Args;
use fiberlift_api::{self as api, Context, Keep};
use fiberlift_io::counted;

use crate::args::{ColoringArgs, NetworkArgs, OutputArgs, choice, hiding, positive};
use crate::console::{Console, Outcome, extent, prints_data, seeds};

/// Draw a random network on the same nodes, with the same degrees and colouring
#[derive(Args)]
#[command(after_help = "\
Examples:
  fiberlift rewire genes.csv --edge-type Type --seed 1 -o shuffled.graphml
  fiberlift rewire genes.csv --depth 2 --keep-ids -o shuffled.csv
  fiberlift rewire genes.csv --keep degrees --samples 100 -o 'null/{seed}.csv'")]
#[command(mut_args = hiding(&["laplacian"]))]
pub(crate) struct Rewire {
    /// What stays as it is [default: colors]
    #[arg(long, value_parser = choice::<Keep>(), value_name = "WHAT")]
    keep: Option<Keep>,
    /// The same seed gives the same network [default: a fresh one, which is reported]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Write K networks, for the seeds S to S+K-1, to paths that hold {seed}
    #[arg(long, value_name = "K", value_parser = positive)]
    samples: Option<u64>,
    /// The trades to try for each edge [default: 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    trades: Option<u32>,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    coloring: ColoringArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    network: NetworkArgs,
}

impl Rewire {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        let (network, reading, coloring) = self.coloring.into_parts(self.network);
        let mut request = api::Rewire::new(network);
        (request.reading, request.coloring, request.output) =
            (reading, coloring, self.output.into());
        (request.seed, request.samples, request.trades) =
            (self.seed, self.samples.unwrap_or(1), self.trades);
        request.keep = self.keep.unwrap_or_default();
        if request.output.paths.is_empty() && !self.json {
            request.output.paths.push("-".into());
        }
        let prints_data = prints_data(&request.output.paths, self.json)?;
        let report = api::rewire(request, context)?;
        let drawn = seeds(report.seed, report.networks);
        if self.json {
            console.json(&report)?;
        } else {
            console.read(&report.read, report.directed);
            let summary = format!(
                "{}, {}; {drawn}\n{:.1}% of the edges moved{}",
                extent(report.nodes, report.edges, report.directed),
                counted(report.clusters, "cluster"),
                100.0 * report.moved,
                if report.networks > 1 { " on average" } else { "" }
            );
            console.answer_beside(prints_data, &summary)?;
        }
        console.wrote(&report.written);
        if console.is_quiet && prints_data && self.seed.is_none() {
            console.tell(&drawn);
        }
        Ok(true)
    }
}
